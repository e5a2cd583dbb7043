/* How a plan fares in a simulation other than the one that made it: another engine's, or its own
 * engine's without a restore between edges. */
#ifndef KB_PHYSICS_CHECKER_TRANSFER_H
#define KB_PHYSICS_CHECKER_TRANSFER_H

#include "physics/checker/checker.h"

/* A replay has departed from a plan once their gap is above this. */
#define KB_DEPARTURE 0.01

/* A gap is the distance, at the end of an edge, from the state that the plan gives: between
 * positions in metres, or for a robot that stays in place between joint angles in radians. */
typedef struct kb_drift {
    double max_gap; /* NaN if the plan gives no states; infinite if the replay blew up */
    size_t edge;    /* the first that ends departed, counted from 1; or 0 */
    double seconds; /* into the plan, at that edge's end */
} kb_drift;

/* That gap, between any two states. */
double kb_path_gap(const kb_problem *problem, const double *a, const double *b);

/* Follows the controls to their end, through any obstacle or bound. It stops short only at a
 * duration that the checker would refuse. */
kb_status kb_measure_drift(const kb_problem *problem, const kb_engine *engine, const kb_plan *plan,
                           bool unbroken, kb_drift *drift, kb_error *error);

/* The checker's verdict on the controls of a plan that another engine made, whose states and cost
 * are no claims about this one. The named coordinates of its start are still compared. */
kb_status kb_check_transfer(const kb_problem *problem, const kb_engine *engine, const kb_plan *plan,
                            kb_verdict *verdict, kb_drift *drift, kb_error *error);

/* A plan that fails on its own engine at a step so many times shorter is an artefact of the step.
 */
enum { KB_FINE_DIVISOR = 10 };

/* The problem at that step. It points to all that `problem` points to. */
kb_problem kb_problem_at_fine_step(const kb_problem *problem, const kb_engine *engine);

#endif
