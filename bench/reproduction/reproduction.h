/* A paper as data: the suites that repeat its experiments, its claims, its tables and its figures.
 * docs/guides/reproduce.md describes the file. */
#ifndef KB_BENCH_REPRODUCTION_REPRODUCTION_H
#define KB_BENCH_REPRODUCTION_REPRODUCTION_H

#include "bench/suites/suite.h"
#include "figures/presentation.h"

extern const kb_embedded kb_builtin_papers[];

/* A quantity, pooled over the runs that a filter keeps. */
typedef struct kb_population {
    kb_filter filter;
    const kb_yaml *quantity;
    const kb_yaml *sql; /* if the paper defines the quantity */
} kb_population;

typedef enum kb_statistic { KB_MEDIAN, KB_MEAN, KB_SHARE } kb_statistic;
typedef enum kb_contrast { KB_ALONE, KB_RATIO, KB_DIFFERENCE } kb_contrast;

/* A number to estimate, and what the paper says of it. */
typedef struct kb_estimand {
    const char *label;
    kb_population of, against;
    kb_statistic statistic;
    kb_contrast contrast;
    double paper, above, below; /* NaN if not given */
} kb_estimand;

typedef struct kb_claim {
    const char *text, *note; /* the note may be NULL */
    kb_estimand *cases;
    size_t case_count;
} kb_claim;

/* A query, or else an estimand a cell. */
typedef struct kb_table_spec {
    const char *title;
    const kb_yaml *sql;
    kb_words rows, columns;
    kb_estimand *cells; /* row by row */
} kb_table_spec;

typedef struct kb_paper_part {
    kb_suite suite;
    double run_seconds; /* what a run is expected to take, or 0 */
} kb_paper_part;

typedef struct kb_reproduction {
    const char *name, *title, *about, *scale;
    bool is_default_scale;
    kb_paper_part *parts; /* of that scale, but for optional ones that could not be loaded */
    size_t part_count;
    kb_claim *claims;
    size_t claim_count;
    kb_table_spec *tables;
    size_t table_count;
    kb_presentation presentation;
    const char **captions; /* one a figure */

    kb_files files;
    kb_document memory;
} kb_reproduction;

/* A built-in paper or a file, at the scale of that name, or with NULL at its first. Of `flags`,
 * `runs`, the plugins, `files` and `log` apply. Free it even on failure. */
kb_status kb_reproduction_load(const char *name, const char *scale, const kb_suite_flags *flags,
                               kb_reproduction *paper, kb_error *error);
void kb_reproduction_free(kb_reproduction *paper);

/* The experiment that has those labels at this scale, or NULL. */
const kb_experiment *kb_reproduction_find(const kb_reproduction *paper, const char *problem,
                                          const char *planner);

#endif
