/* A benchmark log of OMPL, the Open Motion Planning Library, as it is written: what its values mean
 * is for runs.h. */
#ifndef KB_RESULTS_EXCHANGE_LOG_H
#define KB_RESULTS_EXCHANGE_LOG_H

#include "core/base/text.h"

#include <stdint.h>

/* Values of the property `status`. */
enum { KB_OMPL_TIMEOUT = 4, KB_OMPL_EXACT = 6, KB_OMPL_CRASH = 7, KB_OMPL_ABORT = 8 };

/* In the logs that we write, the set-up text and a planner's settings have the label under this
 * key, with %XX for every byte that is not plain. */
#define KB_OMPL_LABEL_KEY "kinobench_label"
#define KB_OMPL_MEGABYTE 1048576.0

/* Rows of numbers; NaN where a value is missing or is of a type for text. */
typedef struct kb_ompl_table {
    struct kb_ompl_column {
        const char *name; /* with underscores between its words */
        bool is_number, is_real;
    } * columns;
    size_t width, column_capacity;
    double *cells;
    size_t height, cell_capacity;
} kb_ompl_table;

typedef struct kb_ompl_place {
    size_t line;
    size_t first_sample, sample_count; /* its rows in `progress` */
} kb_ompl_place;

typedef struct kb_ompl_planner {
    const char *name, *label;
    kb_text settings; /* a JSON object */
    kb_ompl_table runs, progress;
    kb_ompl_place *places; /* a run each */
    size_t place_capacity;
} kb_ompl_planner;

typedef struct kb_ompl_log {
    const char *path; /* borrowed */
    char *text;       /* what the strings point into */
    const char *version, *label, *host, *date, *seed, *cpu, *cost_name, *cost_unit;
    kb_text properties;        /* a JSON object */
    uint64_t query_hash;       /* of what the set-up text says of the start and the goal */
    double seconds, megabytes; /* a run's limits */
    const char *cost_property; /* the reader's own choice, or NULL; borrowed */
    bool maximizes;            /* the reader's word, or what kb_ompl_check finds */
    kb_ompl_planner *planners;
    size_t planner_count, planner_capacity;
} kb_ompl_log;

/* Reads the whole of `text`, whose lines end in line feeds. A log that is cut short or malformed is
 * KB_BAD_INPUT, with `path` and the line. Free the log even on failure. */
kb_status kb_ompl_log_read(const char *path, const char *text, kb_ompl_log *log, kb_error *error);
void kb_ompl_log_free(kb_ompl_log *log);

/* NaN if the table has no such column. A space in the name stands for an underscore. */
double kb_ompl_value(const kb_ompl_table *table, size_t row, const char *name);

#endif
