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

    /* Where a control leads in so many seconds, with no test. */
    void (*move)(const kb_problem *problem, const double *from, const double *control,
                 double seconds, double *to);
    /* Optional. In place of the model's shape and `place`, for obstacles that move. */
    const kb_shape *(*outline)(const kb_simulator *simulator, const double *state, kb_pose *poses);
    /* No part of that shape goes faster. */
    double (*speed)(const kb_simulator *simulator, const double *control);
} kb_kinematics;

/* The simulator of such a robot in a problem that adds to its state (core/search/added.h). */
kb_status kb_carrier_create(const kb_problem *problem, kb_simulator **simulator, kb_error *error);

/* NULL unless the model is kinematic. */
const kb_kinematics *kb_kinematics_of(const kb_model *model);

#endif
