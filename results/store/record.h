/* What a database is told: plain structs that borrow everything they point to. A NULL string, a
 * number that is not finite, or a count of UINT64_MAX is stored as NULL. */
#ifndef KB_RESULTS_STORE_RECORD_H
#define KB_RESULTS_STORE_RECORD_H

#include "core/search/cycle.h"
#include "core/search/planner.h"
#include "solve/job/outcome.h"

#include <stdint.h>

/* The program, and the machine that it runs on. */
typedef struct kb_build {
    const char *version, *commit, *compiler;
    const char *engines; /* a JSON object: each engine's version, by name */
    const char *cpu, *host, *isa;
    unsigned corrections; /* of wrong results: how many it has */
} kb_build;

typedef struct kb_file_record {
    const char *name; /* as the problem names it */
    const void *bytes;
    size_t size;
} kb_file_record;

typedef struct kb_problem_record {
    const char *label;
    const char *family; /* NULL unless the problem was generated */
    int64_t instance;   /* read only with a family */
    const char *robot, *engine;
    const char *definition; /* the resolved problem, as JSON */
    const char *cost_unit;  /* for axes, such as "m"; may be NULL, and a time is then in "s" */
    const kb_file_record *files;
    size_t file_count;
    /* Equal for problems whose runs may be compared, as those that differ in hints or paths alone.
     * With 0, that takes the same definition and files. */
    uint64_t version;
    unsigned correction; /* the number of the last that touches its runs, or 0 */
} kb_problem_record;

/* A labelled planner on a labelled problem. Two of these may have the same hash. */
typedef struct kb_experiment_record {
    uint64_t hash;  /* shown as 16 hexadecimal digits */
    size_t problem; /* an index into the launch's problems */
    size_t planner; /* an index into the launch's planners */
    const char *algorithm;
    const char *planner_parameters;   /* a JSON object */
    const char *budget;               /* a JSON object */
    double budget_seconds;            /* 0 or infinite if time is not limited */
    uint64_t first_trial, trial_step; /* a shard's share of the trials; 0 and 0 for all */
} kb_experiment_record;

/* One start of a suite. Problems and planners are in the order that tables and figures show. */
typedef struct kb_launch {
    const char *suite;      /* its name */
    const char *definition; /* the resolved suite, as JSON */
    kb_build build;
    const kb_problem_record *problems;
    size_t problem_count;
    const char *const *planners; /* labels */
    size_t planner_count;
    const kb_experiment_record *experiments; /* at most one for a problem and a planner */
    size_t experiment_count;
} kb_launch;

/* The seed of a trial, the same for every problem and planner. It is below 2^53, so that it
 * survives a program that reads it as a double. */
uint64_t kb_trial_seed(uint64_t suite_seed, uint64_t trial);

/* As the column `status` has it. */
const char *kb_run_status_name(kb_run_status status);

/* The columns `first_seconds`, `first_cost` and `cost` come from the first and last improvement, so
 * that a row and its curve cannot disagree. They are NULL for an invalid run.
 * results/store/columns.c says which members are columns. */
typedef struct kb_run_record {
    size_t experiment; /* an index into the launch's experiments */
    int64_t trial;
    uint64_t seed; /* below 2^63 */
    kb_run_status status;
    bool checked, repeatable;
    double started; /* seconds since 1970; 0 if unknown */
    double goal_distance, seconds, cpu_seconds, check_seconds;
    uint64_t iterations, steps, nodes, peak_bytes;
    const char *message;

    const kb_improvement *improvements; /* in the order found */
    size_t improvement_count;
    const kb_progress_sample *progress; /* thinned evenly if over KB_MAX_PROGRESS_SAMPLES */
    size_t progress_count;
    const kb_measurement *measurements;
    size_t measurement_count;
    const char *const *plans; /* JSON, best first; the best has rank 1 */
    size_t plan_count;
    const kb_cycle *cycles; /* in their order; the first is number 1 */
    size_t cycle_count;
    bool shared_core; /* there were fewer physical cores than runs at a time */
} kb_run_record;

#endif
