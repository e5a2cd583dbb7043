/* Robots that move in closed form. Under the engine `analytic` each brings its own simulator, which
 * may offer capabilities, and its own replay for the checker. */
#ifndef KB_PHYSICS_KINEMATIC_KINEMATIC_H
#define KB_PHYSICS_KINEMATIC_KINEMATIC_H

#include "physics/checker/replay.h"

/* physics/kinematic/NAME.c defines a `const kb_kinematics kb_kinematics_NAME` for each robot in
 * KB_KINEMATIC_MODELS (models/CMakeLists.txt). The calls are those of a kb_engine. */
typedef struct kb_kinematics {
    kb_status (*create_simulator)(const kb_problem *problem, kb_simulator **simulator,
                                  kb_error *error);
    /* NULL if the checker is to take the model's steps one by one. */
    kb_status (*create_replay)(const kb_problem *problem, kb_replay **replay, kb_error *error);
} kb_kinematics;

/* NULL unless the model is kinematic. */
const kb_kinematics *kb_kinematics_of(const kb_model *model);

#endif
