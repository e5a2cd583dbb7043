/* Measures a problem, so that planners can derive their defaults from it. */
#ifndef KB_PHYSICS_SURVEY_H
#define KB_PHYSICS_SURVEY_H

#include "physics/engine.h"

/* Fills in the problem's `batch` and `edge_length`, from a few random edges with a fixed seed. */
kb_status kb_survey(kb_problem *problem, const kb_engine *engine, kb_error *error);

/* The same, on a simulator of that problem which is at hand. */
kb_status kb_survey_on(kb_simulator *simulator, kb_problem *problem, const kb_engine *engine,
                       kb_error *error);

#endif
