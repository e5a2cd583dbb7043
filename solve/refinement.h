/* The stage between a run's search and its checks. The refiner is restarted from each new plan of
 * the search, and then takes turns with it, by their iterations alone. */
#ifndef KB_SOLVE_REFINEMENT_H
#define KB_SOLVE_REFINEMENT_H

#include "solve/job/job.h"

typedef struct kb_refinement {
    const kb_refiner *refiner; /* NULL if the run has none */
    kb_planner_setup setup;
    void *state; /* the refiner's, from the first plan on */
    kb_report report;
    uint64_t earlier_iterations; /* of the refiners before a reset */

    uint64_t search_iterations, search_revision; /* when last seen */
    bool has_work;
    double credit; /* iterations that it is owed */
} kb_refinement;

/* For one that is {0}, or whose job has a new problem or simulator. Keeps its iterations. */
void kb_refinement_reset(kb_refinement *stage, const kb_job *job, kb_simulator *simulator);
void kb_refinement_free(kb_refinement *stage);

/* Whether the next round is the refiner's. */
static inline bool kb_refinement_is_due(const kb_refinement *stage, bool search_is_over)
{
    return stage->has_work && (search_is_over || stage->credit > 0);
}

kb_status kb_refinement_advance(kb_refinement *stage, uint64_t max_iterations, kb_error *error);

/* After every round, if there is a refiner: turns the search's report into that of both. */
kb_status kb_refinement_apply(kb_refinement *stage, kb_report *report, kb_error *error);

#endif
