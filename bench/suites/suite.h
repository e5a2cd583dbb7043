/* Reads suites into experiments. docs/reference/suites.md describes their files. */
#ifndef KB_BENCH_SUITES_SUITE_H
#define KB_BENCH_SUITES_SUITE_H

#include "bench/suites/slurm_settings.h"
#include "core/base/embedded.h"
#include "core/base/log.h"
#include "solve/experiment.h"

extern const kb_embedded kb_builtin_suites[];

enum { KB_MAX_EXPERIMENTS = 100000, KB_MAX_RUNS = 10000000 };

/* What the command line changes, as it was typed; NULL where it says nothing. */
typedef struct kb_suite_flags {
    const char *runs, *seed;
    const char *time, *iterations; /* either one drops the suite's time, iterations and steps */
    char *const *only;             /* globs, for a problem, a planner or "problem/planner" */
    size_t only_count;
    char *const *plugins;
    size_t plugin_count;
    bool takes_ranges;   /* a planner's parameter may be {tune: ...} */
    bool skips_failures; /* a problem whose engine fails is left out, unless all do */
    const kb_log *log;   /* for warnings about the file */
    kb_files *files;     /* files to start with, such as sealed ones; they move into the suite */

    /* For kb_suite_single alone. */
    const char *engine, *refine;
    char *const *settings; /* KEY=VALUE: a key of the problem, or else the planner's parameter */
    size_t setting_count;
} kb_suite_flags;

/* Owns all that it points to. */
typedef struct kb_suite {
    const char *name;
    uint64_t runs, seed;
    kb_budget budget;           /* of the problems that have none of their own */
    unsigned replays;           /* solve/replays.h */
    const char *after_planning; /* the keys `replay` and `execute`, as a JSON object */
    kb_slurm_settings slurm;
    kb_experiment *experiments; /* at least one; by problem, then by planner, in the file's order */
    size_t experiment_count;
    kb_resolved_problem **problems;
    size_t problem_count;
    const char **failures; /* a message for each problem that was left out for that */
    size_t failure_count;
    const char *json; /* a suite with its problems inline, and its sweeps and globs expanded */

    kb_files files; /* all that was read from the disk */
    kb_document memory;
} kb_suite;

/* Each fills in `suite`, which is to be freed even on failure. `flags` may be NULL. Engines run
 * in child processes alone. */

/* A built-in suite by its name, or a file. */
kb_status kb_suite_load(const char *name, const kb_suite_flags *flags, kb_suite *suite,
                        kb_error *error);

/* From a value in another document: such a name, or a suite's map. */
kb_status kb_suite_read(const kb_yaml *value, const kb_suite_flags *flags, kb_suite *suite,
                        kb_error *error);

/* From YAML or JSON in memory, which messages call "suite". */
kb_status kb_suite_parse(const char *text, const kb_suite_flags *flags, kb_suite *suite,
                         kb_error *error);

/* The one experiment of a problem, built in or a file, and a planner. */
kb_status kb_suite_single(const char *problem, const char *planner, const kb_suite_flags *flags,
                          kb_suite *suite, kb_error *error);

void kb_suite_free(kb_suite *suite);

/* The most threads that one of its runs has. */
size_t kb_suite_threads(const kb_suite *suite);

/* The family of the experiment's problem, or else that problem's label. */
static inline const char *kb_family_or_problem(const kb_experiment *experiment)
{
    return experiment->problem->family ? experiment->problem->family
                                       : experiment->problem->problem.name;
}

/* Whether a glob matches the problem's label, the planner's, or "problem/planner". */
bool kb_glob_selects(const char *glob, const char *problem, const char *planner);

#endif
