/* The plans that a planner has to report. The planner offers each plan that it finds. This keeps
 * the best, and alternates too if the planner declares KB_ROUTE_PARAMETERS and several are wanted.
 */
#ifndef KB_PLANNERS_SOLUTIONS_H
#define KB_PLANNERS_SOLUTIONS_H

#include "core/search/cheaper.h"
#include "planners/routes.h"

typedef struct kb_solutions {
    kb_plan best;   /* its cost is infinite until there is one */
    kb_id best_tag; /* as it was offered */
    double factor;  /* by which a plan must be cheaper, for kb_is_cheaper */
    kb_routes routes;
    uint64_t revision; /* of the best */
    kb_plan draft;     /* room in which the planner puts together a plan to offer */
} kb_solutions;

/* Free them after a failure too. */
kb_status kb_solutions_init(kb_solutions *solutions, const kb_planner_setup *setup, double factor,
                            kb_error *error);
void kb_solutions_free(kb_solutions *solutions);

static inline bool kb_solutions_wants_alternates(const kb_solutions *solutions)
{
    return solutions->routes.settings.routes > 1;
}

/* A search may drop whatever leads only to plans that cost more than this. */
static inline double kb_solutions_bound(const kb_solutions *solutions)
{
    return kb_solutions_wants_alternates(solutions) ? kb_routes_bound(&solutions->routes)
                                                    : solutions->best.cost;
}

/* Whether a plan of that cost would be the new best. */
static inline bool kb_solutions_improved_by(const kb_solutions *solutions, double cost)
{
    return kb_is_cheaper(cost, solutions->best.cost, solutions->factor);
}

/* Whether a plan of that finite cost may be kept, and so is worth putting together. */
bool kb_solutions_wants(const kb_solutions *solutions, double cost);

/* Offers the draft, which gives its cost and all its states. The tag is the planner's own. */
kb_status kb_solutions_offer(kb_solutions *solutions, kb_id tag, kb_error *error);

/* Forgets every plan, as for a new start. */
void kb_solutions_clear(kb_solutions *solutions);

/* Forgets all but the best, for a planner that offers the others afresh. There must be a best, and
 * alternates must be wanted. */
kb_status kb_solutions_drop_alternates(kb_solutions *solutions, kb_error *error);

/* Rises whenever the plans change. */
static inline uint64_t kb_solutions_revision(const kb_solutions *solutions)
{
    return solutions->revision + solutions->routes.revision;
}

/* Where alternates are wanted: the tag of the plan of that rank, or KB_NO_ID past the last. */
static inline kb_id kb_solutions_tag(const kb_solutions *solutions, size_t rank)
{
    return rank < solutions->routes.count ? solutions->routes.chosen[rank]->tag : KB_NO_ID;
}

/* Fills in the report's plans and their revision. */
void kb_solutions_report(const kb_solutions *solutions, kb_report *report);

#endif
