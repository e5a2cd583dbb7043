/* Measures a problem, so that planners can derive their defaults from it. */
#ifndef KB_PHYSICS_SURVEY_H
#define KB_PHYSICS_SURVEY_H

#include "physics/engine.h"
#include "physics/plausible.h"

/* Fills in the `batch` and `edge_length` of the simulator's problem, from a few random edges with a
 * fixed seed, and narrows the ranges of its samples by where those got, `visited`. The problem has
 * the rule `bounds_at_ends`: derived defaults are part of an experiment's hash, so the survey keeps
 * to that one rule. */
kb_status kb_survey_on(kb_simulator *simulator, kb_problem *problem, const kb_engine *engine,
                       kb_extent *visited, kb_error *error);

#endif
