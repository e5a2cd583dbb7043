/* The columns of a run and of its lists, each declared once, in columns.c. Storing a run, the files
 * of Slurm's tasks and the comparison of `rerun` follow from that. */
#ifndef KB_RESULTS_STORE_COLUMNS_H
#define KB_RESULTS_STORE_COLUMNS_H

#include "results/store/record.h"
#include "results/store/value.h"

/* Of the member that holds a column. */
typedef enum kb_column_type {
    KB_COLUMN_BOOL,
    KB_COLUMN_ENUM,
    KB_COLUMN_INTEGER, /* int64_t */
    KB_COLUMN_COUNT,   /* uint64_t */
    KB_COLUMN_REAL,
    KB_COLUMN_TEXT,
} kb_column_type;

typedef struct kb_column {
    const char *name;
    size_t offset, size; /* of its member */
    kb_column_type type;
    unsigned format; /* of the database, that added it; 0 if the store works it out */
    /* 0 if a repetition may differ in it, as in a time. `rerun` compares the others in the order of
     * this number, and then of their names. */
    unsigned compared;
    const char *(*enum_name)(unsigned value);
    const char *sql; /* what is stored, if that is not just "?" */
} kb_column;

typedef struct kb_run_table {
    const char *name;
    const kb_column *columns; /* ended by one with no name */
    unsigned format;          /* that added it */
    size_t row_size;

    /* Only for a list. */
    size_t rows_offset, count_offset; /* of its members in kb_run_record */
    const char *number;               /* the column that counts its rows from 1, or NULL */
    size_t max_rows;                  /* more are thinned evenly; 0 for no limit */
} kb_run_table;

/* A row of `stored_runs`. */
typedef struct kb_run_row {
    kb_run_record run; /* first, so that a record alone serves for the columns that it holds */
    int64_t experiment_id, launch_id;
    double first_seconds, first_cost, cost;
} kb_run_row;

/* The first is `stored_runs`, and the others are a run's lists. */
enum { KB_RUN_TABLE_COUNT = 6 };
extern const kb_run_table kb_run_tables[KB_RUN_TABLE_COUNT];

kb_value kb_column_value(const kb_column *column, const void *row);

/* Sets each column of a record, or of a row of a list, to NULL, or to 0 if its type has no NULL. */
void kb_columns_clear(const kb_run_table *table, void *row);

/* The rows of one of a run's lists. */
const char *kb_run_list(const kb_run_record *run, const kb_run_table *table, size_t *count);

#endif
