/* A run brought back from the database alone, to repeat it or to draw it. */
#ifndef KB_RESULTS_STORED_RUN_H
#define KB_RESULTS_STORED_RUN_H

#include "results/store/origin.h"
#include "solve/experiment.h"
#include "solve/run.h"

/* Owns all that it points to. */
typedef struct kb_stored_run {
    int64_t id;
    kb_origin origin;
    kb_resolved_problem *problem;
    kb_plan plan;             /* the best, if origin.plan is not NULL */
    kb_experiment experiment; /* once kb_stored_run_job has succeeded */

    kb_files files; /* sealed: the database's copies */
    kb_document memory;
} kb_stored_run;

/* Loads the problem and the plan, which need no planner. Free the run even on failure. */
kb_status kb_stored_run_load(kb_store *store, int64_t id, kb_stored_run *run, kb_error *error);
/* The same, but runs the database's copies of plugins even if the disk lacks them. */
kb_status kb_stored_run_load_trusted(kb_store *store, int64_t id, kb_stored_run *run,
                                     kb_error *error);
void kb_stored_run_free(kb_stored_run *run);

/* The job that repeats the run: its planner, parameters and seed, with its recorded iterations in
 * place of its limits on time, steps and memory. It points into `run`. */
kb_status kb_stored_run_job(kb_stored_run *run, kb_job *job, kb_error *error);

#endif
