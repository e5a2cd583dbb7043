/* From a guess to plans. The guess is optimised with a free duration in stages, each stiffer than
 * the last, first on a coarse grid and then on a fine one. After the last stage on each grid, the
 * duration is fixed at a whole number of steps, and the defects are closed until a rollout arrives.
 */
#ifndef KB_PLANNERS_OPTIMISER_OPTIMISER_H
#define KB_PLANNERS_OPTIMISER_OPTIMISER_H

#include "core/search/planner.h"
#include "planners/optimiser/tracking.h"

/* It points into itself, so it does not move. */
typedef struct kb_optimiser {
    kb_plant plant;
    double smoothness;
    bool hasty; /* a guess that leads far below the best plan is left on the coarse grid */
    bool rough; /* stages end sooner, since any plan is wanted */

    /* The best plan so far. A guess is given up once it cannot beat that. */
    kb_plan best;
    double objective; /* infinite if there is none */

    /* The attempt on the last guess. */
    bool busy, stays_coarse;
    unsigned fixings, iterations, slow_iterations;
    size_t stage;           /* those before it went well */
    double estimate;        /* of the objective that it leads to, by the last of those */
    kb_knots relaxed;       /* where that one ended */
    double relaxed_damping; /* and how */
    size_t fixed_steps;     /* or 0 while the duration is free */
    double last_fall;
    double estimates_seen[16];
    uint64_t novel, familiar; /* estimates so far */

    /* What a report says. It lags behind the work while that is more than the budget allows. */
    uint64_t counted, revision;
    kb_plan reported;
    bool changed;

    kb_descent descent;
    kb_tracking tracking;
    kb_plan candidate;
} kb_optimiser;

/* For a simulator with the capability of free motion. Start from {0}. */
void kb_optimiser_init(kb_optimiser *o, kb_simulator *simulator, double smoothness);
void kb_optimiser_free(kb_optimiser *o);

/* Begins an attempt, unless the guess is too long. To stay `close` to it, the softest stage is left
 * out. */
kb_status kb_optimiser_start(kb_optimiser *o, const kb_knots *guess, bool close, kb_error *error);

/* Whether the attempt has got far enough for `relaxed` to be nearly a motion of the robot. */
static inline bool kb_optimiser_is_sound(const kb_optimiser *o)
{
    return o->stage >= 2 && o->estimate < INFINITY;
}

/* A short piece of the attempt, with at least one edge. Only while it is busy. */
kb_status kb_optimiser_advance(kb_optimiser *o, kb_error *error);

/* Keeps a valid plan, which states its cost, if it is the best. */
kb_status kb_optimiser_offer(kb_optimiser *o, const kb_plan *plan, kb_error *error);

/* A piece of work cannot be cut short, so a round may do more edges than it may count. Later rounds
 * count the rest before they do any more, and only then is a plan reported. */
static inline bool kb_optimiser_is_in_debt(const kb_optimiser *o)
{
    return o->counted < o->plant.edges;
}

kb_status kb_optimiser_end_round(kb_optimiser *o, uint64_t max_iterations, kb_error *error);

/* Its iterations, plan and revision. */
void kb_optimiser_report(const kb_optimiser *o, kb_report *report);

#endif
