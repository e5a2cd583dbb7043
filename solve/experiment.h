/* One planner on one problem, with every parameter settled. */
#ifndef KB_SOLVE_EXPERIMENT_H
#define KB_SOLVE_EXPERIMENT_H

#include "core/search/planner.h"
#include "problems/problem.h"
#include "solve/job/job.h"
#include "solve/programs/program.h"
#include "solve/ranges.h"

/* Of a single run that names none. */
#define KB_DEFAULT_PLANNER "sst"

typedef struct kb_experiment {
    const kb_resolved_problem *problem;
    const char *planner; /* its label */
    const kb_algorithm *algorithm;
    const kb_program *program;                /* of the algorithm `command`; else NULL */
    const kb_refiner *refiner;                /* of the key `refine`, or NULL */
    double parameters[2 * KB_MAX_PARAMETERS]; /* the planner's, then from halfway the refiner's */
    const char *planner_parameters;           /* the same, and a program's keys, as a JSON object */
    kb_ranges ranges;                         /* of parameters that are still to be tuned */
    kb_budget budget;
    const char *budget_json;
    unsigned replays; /* solve/replays.h; they count in the hash, if there are any */
    const struct kb_problem_trials *execution; /* solve/execution/robustness.h, or NULL; likewise */
    /* In hexadecimal, of the problem's hash, the algorithm, the refiner, the parameters and the
     * budget. Labels do not count, so two experiments of a suite that differ in nothing else share
     * one. */
    char hash[17];
    size_t place; /* in its suite, counting those of problems that failed */
} kb_experiment;

/* Fills in the rest of an experiment whose problem, planner, algorithm and budget are set. A
 * parameter comes from the map `given`, or else from the problem's hints, or else is the default.
 * `given` may have the key `refine` too. Refuses a robot that lacks what the planner needs. The
 * JSON lives in `document`. */
kb_status kb_experiment_settle(kb_experiment *experiment, const kb_yaml *given,
                               kb_document *document, kb_error *error);

/* Fills in the JSON and the hash anew, after a change to the parameters. */
kb_status kb_experiment_seal(kb_experiment *experiment, kb_document *document, kb_error *error);

kb_job kb_experiment_job(const kb_experiment *experiment, uint64_t seed);

#endif
