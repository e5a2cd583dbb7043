/* Measures a problem, so that planners can derive their defaults from it. */
#ifndef KB_PHYSICS_SURVEY_H
#define KB_PHYSICS_SURVEY_H

#include "physics/engine.h"

/* Fills in the problem's `batch` and `edge_length`, from a few random edges with a fixed seed. */
kb_status kb_survey(kb_problem *problem, const kb_engine *engine, kb_error *error);

/* A copy that tests bounds only where steps end. Derived defaults are part of an experiment's hash,
 * so the survey keeps to that one rule. */
kb_problem kb_problem_to_survey(const kb_problem *problem);

/* As kb_survey, for such a copy and a simulator of it which is at hand. */
kb_status kb_survey_on(kb_simulator *simulator, kb_problem *problem, const kb_engine *engine,
                       kb_error *error);

#endif
