/* What the optimiser minimises: the cost, as a share of what it was, plus quadratic penalties on
 * defects and on missing the goal, and barriers at the limits. */
#ifndef KB_PLANNERS_OPTIMISER_MERIT_H
#define KB_PLANNERS_OPTIMISER_MERIT_H

#include "core/search/via.h"
#include "planners/optimiser/knots.h"
#include "planners/optimiser/riccati.h"

typedef struct kb_merit_weights {
    /* Defects that add a share e to every typical rate cost stiffness·e²/2. So the cost comes out
     * too low by a share of about 1/stiffness. Limits are as stiff. */
    double stiffness;
    double barrier;    /* the cost comes out too high by about this share for each active limit */
    double margin;     /* kept from limits, as a share of their scales */
    double smoothness; /* core/search/refiner.h */
} kb_merit_weights;

/* The goal's penalty is a quadratic about its centre, whose weights adapt until the last knot rests
 * just inside its ball. */
typedef struct kb_goal_pull {
    const kb_goal *goal;
    double strength;
    double shares[KB_MAX_COORDINATES]; /* of the distance, for each axis's group */
} kb_goal_pull;

/* A limit's term, as a function of its slack in units of its scale. It is 0 from `range` on, rises
 * like a logarithm towards a slack of 0, and goes on from there as a parabola. The logarithm shows
 * the model a limit before a step runs into it. */
typedef struct kb_soft_barrier {
    double weight, range, per_width; /* the logarithm's argument is 1 - (range - slack)·per_width */
    double min_argument;
} kb_soft_barrier;

/* Start from {0}, with the plant. Each guess needs kb_choose_goal, and the next two members. */
typedef struct kb_merit {
    const kb_plant *plant;
    kb_goal_pull pull;
    double max_duration;
    /* A factor on the limits, which falls to 1 with the defects. Without it the first steps would
     * close large defects by going through walls. Set it to INFINITY for a new guess. */
    double caution;

    /* From kb_merit_rescale. */
    kb_merit_weights weights;
    size_t steps;
    double duration, cost_scale, length_scale;
    double scales[KB_MAX_COORDINATES], defect_weights[KB_MAX_COORDINATES]; /* for each axis */

    kb_soft_barrier barrier;

    /* From kb_merit_update. Limits are tested at every step, where the state is taken to be as far
     * from the line between its knots as it was. */
    double *bulges;
    double *max_bulges; /* for each interval */
    double *clearances; /* that each interval needs */
    size_t capacity;
    size_t via_knots[KB_MAX_VIA]; /* that each region holds */
    double *via_sums;
    size_t via_capacity;
} kb_merit;

void kb_merit_free(kb_merit *m);

/* Takes new weights, and scales from the trajectory. Values before and after do not compare. */
kb_status kb_merit_rescale(kb_merit *m, const kb_knots *t, kb_merit_weights weights,
                           kb_error *error);

/* Between iterations: adapts to a simulated trajectory. Values before and after do not compare. */
void kb_merit_update(kb_merit *m, const kb_knots *t, bool free_time);

/* A pass over a simulated trajectory's intervals, from the last to the first. Set the first three
 * members, and leave the rest 0. */
typedef struct kb_merit_pass {
    const kb_merit *merit;
    const kb_knots *trajectory;
    kb_riccati *model; /* or NULL. It gets every term but the defects */

    /* Sums so far. Defects and excesses are the penalties on what is not yet valid. */
    double cost, defects, excesses, rest;
    double product; /* of the barriers' arguments, until kb_merit_total takes its logarithm */

    size_t interval, steps_done;
    double slack; /* the shape may move this far before it comes near anything */
    kb_pose poses[2][KB_MAX_PARTS];
} kb_merit_pass;

/* After the last interval. */
double kb_merit_total(const kb_merit_pass *pass);

/* Also gives the interval's defect. */
void kb_merit_add_interval(kb_merit_pass *pass, size_t interval, double *defect);

/* For the terms: a quantity's slopes along some of the interval's variables. */
typedef struct kb_slopes {
    size_t count;
    size_t variables[2 * KB_MAX_COORDINATES];
    double values[2 * KB_MAX_COORDINATES];
} kb_slopes;

static inline void kb_slopes_add(kb_slopes *slopes, size_t variable, double value)
{
    slopes->variables[slopes->count] = variable;
    slopes->values[slopes->count++] = value;
}

/* Adds to the model a function of that quantity, given its first two derivatives. */
void kb_merit_model(const kb_merit_pass *pass, const kb_slopes *slopes, double first,
                    double second);

/* The terms, in costs.c, limits.c and goal.c. */
void kb_add_costs(kb_merit_pass *pass);
void kb_add_limits(kb_merit_pass *pass);
void kb_update_limits(kb_merit *m, const kb_knots *t);
void kb_add_via_regions(kb_merit_pass *pass);
kb_status kb_reserve_via(kb_merit *m, const kb_knots *t, kb_error *error);
void kb_update_via(kb_merit *m, const kb_knots *t);
void kb_add_goal(kb_merit_pass *pass);
void kb_update_goal(kb_merit *m, const kb_knots *t, bool may_weaken);

/* Aims at the goal nearest to `end`, and moves `end` into it. */
void kb_choose_goal(kb_merit *m, double *end);

#endif
