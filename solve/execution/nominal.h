/* The robot as a controller knows it: a problem's, with the whole of its limits and goals, and no
 * clearance. What a plan left unused is there for feedback to use. */
#ifndef KB_SOLVE_EXECUTION_NOMINAL_H
#define KB_SOLVE_EXECUTION_NOMINAL_H

#include "physics/checker/replay.h"
#include "planners/optimiser/plant.h"
#include "problems/keys/resolved.h"

/* It points into itself, so it does not move. */
typedef struct kb_nominal {
    kb_simulator by_replay; /* free motion for a robot whose simulator has none */
    kb_problem problem;
    kb_world world;
    kb_goal *targets;
    kb_simulator *simulator;
    kb_replay *replay;
    kb_plant plant;
    size_t axes; /* the plant's, without those that the problem adds */
} kb_nominal;

/* `resolved` outlives it. Free it after a failure too. */
kb_status kb_nominal_init(kb_nominal *nominal, const kb_resolved_problem *resolved,
                          kb_error *error);
void kb_nominal_free(kb_nominal *nominal);

#endif
