/* The stage between a run's search and its checks. A refiner that the problem asks for changes each
 * new plan of the search at once. The job's optimiser then takes turns with the search, by their
 * iterations alone. It leaves its plan for a newer one of the search's if that is better, and else
 * once it has converged. */
#ifndef KB_SOLVE_REFINEMENT_H
#define KB_SOLVE_REFINEMENT_H

#include "solve/job/job.h"

typedef struct kb_live_refiner {
    const kb_refiner *refiner; /* NULL if the run has none */
    kb_planner_setup setup;
    void *state; /* from the first plan on */
    kb_report report;
} kb_live_refiner;

typedef struct kb_refinement {
    kb_live_refiner asked_for, optimiser;
    const kb_problem *problem;
    double smoothness;
    uint64_t earlier_iterations; /* of the optimisers before a reset */

    uint64_t search_iterations, search_revision; /* when last seen */
    const kb_plan *waiting; /* the search's best, until the optimiser is given it */
    bool working;           /* on a plan, on which it has not converged */
    double objective;       /* of that plan, as claimed */
    double credit;          /* iterations that the optimiser is owed */

    /* The best that the optimiser claims to have made since the run last cleared `offers`. */
    kb_plan offer;
    bool offers;
} kb_refinement;

/* For one that is {0}, or whose job has a new problem or simulator. Keeps its iterations. */
void kb_refinement_reset(kb_refinement *stage, const kb_job *job, kb_simulator *simulator);
void kb_refinement_free(kb_refinement *stage);

/* What plans are ranked by: the cost that this one states, plus any price of its roughness. */
double kb_refinement_objective(const kb_refinement *stage, const kb_plan *plan);

static inline uint64_t kb_refinement_iterations(const kb_refinement *stage)
{
    return stage->earlier_iterations + stage->optimiser.report.iterations;
}

static inline bool kb_refinement_has_work(const kb_refinement *stage)
{
    return stage->working || stage->waiting;
}

/* Whether the next round is the optimiser's. A search that counts no iterations, as another program
 * need not, would never give it a turn, so that one waits. */
static inline bool kb_refinement_is_due(const kb_refinement *stage, bool search_is_over)
{
    return kb_refinement_has_work(stage) &&
           (search_is_over || stage->credit > 0 || stage->search_iterations == 0);
}

kb_status kb_refinement_advance(kb_refinement *stage, uint64_t max_iterations, kb_error *error);

/* After every round, with a copy of the search's report, whose plans must last until its next
 * round. Adds the optimiser's counts, but not its plan: that is the `offer`. */
kb_status kb_refinement_apply(kb_refinement *stage, kb_report *report, kb_error *error);

#endif
