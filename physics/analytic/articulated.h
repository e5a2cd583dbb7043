/* The analytic engine for an articulated robot from a file. It derives the robot's equations, and
 * runs those on a copy of the problem, so one problem serves every engine. */
#ifndef KB_PHYSICS_ANALYTIC_ARTICULATED_H
#define KB_PHYSICS_ANALYTIC_ARTICULATED_H

#include "physics/checker/replay.h"

bool kb_is_articulated(const kb_model *model);

/* Both refuse a robot with contact. */
kb_status kb_articulated_create(const kb_problem *problem, kb_simulator **simulator,
                                kb_error *error);
kb_status kb_articulated_create_replay(const kb_problem *problem, kb_replay **created,
                                       kb_error *error);

#endif
