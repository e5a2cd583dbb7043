/* Measures a problem, so that planners can derive their defaults from it. */
#ifndef KB_PHYSICS_SURVEY_H
#define KB_PHYSICS_SURVEY_H

#include "physics/engine.h"
#include "physics/plausible.h"

/* A copy that tests bounds only where steps end. Derived defaults are part of an experiment's hash,
 * so the survey keeps to that one rule. */
kb_problem kb_problem_to_survey(const kb_problem *problem);

/* For such a copy and a simulator of it. Fills in its `batch` and `edge_length`, from a few random
 * edges with a fixed seed, and narrows the ranges of its samples by where those got, `visited`. */
kb_status kb_survey_on(kb_simulator *simulator, kb_problem *problem, const kb_engine *engine,
                       kb_extent *visited, kb_error *error);

#endif
