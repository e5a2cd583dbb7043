/* What a run advances round by round: a planner, another program (solve/programs/), or an episode
 * (solve/episodes/). The run keeps the budget, refines and checks the plans, and counts. */
#ifndef KB_SOLVE_JOB_DRIVER_H
#define KB_SOLVE_JOB_DRIVER_H

#include "solve/job/job.h"
#include "solve/job/observer.h"
#include "solve/job/searcher.h"
#include "solve/job/tally.h"

/* The run's, and they outlive the driver. */
typedef struct kb_driver_setup {
    const kb_job *job;
    kb_searcher *searcher; /* with the run's simulator, whose steps are the run's, but no planner */
    kb_tally *tally;
    const kb_observer *observer;
} kb_driver_setup;

/* A kind puts this first in its own struct. */
typedef struct kb_driver kb_driver;
struct kb_driver {
    kb_report report; /* written anew by each round; the run may add measurements */
    bool over;        /* no further round would do anything */
    /* It reports a plan after the batch that found it, so it is advanced once its iterations are
     * spent, until it asks for more. */
    bool reports_late;

    /* The first round, and each later one. Both are on the planner's clock. */
    kb_status (*start)(kb_driver *driver, kb_error *error);
    kb_status (*advance)(kb_driver *driver, uint64_t max_iterations, kb_error *error);
    void (*destroy)(kb_driver *driver);

    /* Optional. The planner's clock is about to stop, or has started again. */
    void (*hold)(kb_driver *driver, bool held);
    /* Optional. The last round was within the budget, and is about to count as `round` says. */
    kb_status (*count)(kb_driver *driver, kb_round *round, bool solved, kb_error *error);
    /* Optional. Says why the run has no plan; true if that is for an invalid one. */
    bool (*explain)(const kb_driver *driver, kb_error *why);
    /* Optional. The searcher's problem has changed: `changes` is a set of kb_change. */
    kb_status (*change)(kb_driver *driver, unsigned changes, kb_error *error);
};

/* Makes a kind of driver, off the clock. If it sets `*driver`, destroy that after a failure too. */
typedef kb_status kb_driver_create(const kb_driver_setup *setup, kb_driver **driver,
                                   kb_error *error);

/* For a planner in this process. */
kb_driver_create kb_planner_driver_create;

#endif
