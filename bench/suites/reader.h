/* The stages of reading a suite, for suite.c and the files beside it. */
#ifndef KB_BENCH_SUITES_READER_H
#define KB_BENCH_SUITES_READER_H

#include "bench/suites/suite.h"
#include "bench/suites/variants.h"
#include "solve/execution/robustness.h"
#include "solve/refine_key.h"

/* A problem or a planner, before the two are paired. */
typedef struct kb_entry {
    const char *label;
    const kb_yaml *place;
    const kb_yaml *map;            /* the flattened problem, or the planner's parameters */
    const kb_algorithm *algorithm; /* of a planner */
    const kb_program *program;     /* of a planner that is a command */
    kb_refine_key refine;          /* of a planner */
    kb_ranges ranges;              /* of a planner */
    bool paired;

    /* Of a problem: */
    const kb_yaml *written;      /* its entry in the suite */
    struct kb_entries *planners; /* that entry's own, or else the suite's */
    kb_budget budget;
    bool own_budget;
    bool optional;                 /* as its variant */
    kb_resolved_problem *resolved; /* NULL if it is left out */
    kb_problem_trials *execution;  /* NULL if it has no trials */
} kb_entry;

typedef struct kb_entries {
    kb_entry *items;
    size_t count;
} kb_entries;

/* A set of trials, under the key `execute`. */
typedef struct kb_suite_trials {
    kb_trial_set written;
    kb_labelled_trials *kept;
    const kb_yaml *problems; /* globs, or NULL for all */
    bool used;
} kb_suite_trials;

typedef struct kb_suite_reader {
    kb_suite *suite;
    kb_suite_flags flags;
    bool single;          /* a family stands for its first instance alone */
    kb_document scratch;  /* the trees, which the suite does not keep */
    const kb_yaml *batch; /* the suite's, for the planners that give none */
    kb_variants variants;
    kb_entries problems, planners;
    kb_suite_trials *trials;
    size_t trials_count;
    kb_error *error;
    size_t passed_over; /* problems that could not be used, and were optional */
} kb_suite_reader;

/* Sets `key` to a flag's text, if any, so that it is read and refused like the key itself. */
kb_status kb_suite_apply_flag(kb_suite_reader *in, const kb_yaml **map, const char *key,
                              const char *text);

/* The flags over the map's budget, over what `budget` holds already. */
kb_status kb_suite_read_budget(kb_suite_reader *in, const kb_yaml *map, kb_budget *budget);

/* The map of a suite with one run of that planner on that problem, changed by the settings. */
kb_status kb_suite_compose_single(kb_suite_reader *in, const char *problem_name,
                                  const char *planner_name, const kb_yaml **map);

/* In this order, each with the suite's map: its problems and planners, with sweeps, globs and
 * families expanded; the experiments of the pairs that the flags select; and the suite's `json`. */
kb_status kb_suite_read_entries(kb_suite_reader *in, const kb_yaml *map);
kb_status kb_suite_pair(kb_suite_reader *in, const kb_yaml *map);
kb_status kb_suite_write_json(kb_suite_reader *in, const kb_yaml *map);

/* The key `execute`: read after the entries, given to the problems once they are resolved, and
 * written with its sweeps expanded. */
kb_status kb_suite_read_execute(kb_suite_reader *in, const kb_yaml *value);
kb_status kb_suite_assign_trials(kb_suite_reader *in);
void kb_suite_write_execute(const kb_suite_reader *in, kb_text *json);

/* Whether a glob matches a problem's label, or its family's. */
bool kb_glob_selects_problem(const char *glob, const char *problem);

#endif
