/* The parts of core/search/free_motion.h that a robot's model answers, whatever its engine. */
#ifndef KB_PHYSICS_FREE_MOTION_H
#define KB_PHYSICS_FREE_MOTION_H

#include "core/search/free_motion.h"
#include "models/model.h"

static inline void kb_model_place(const kb_simulator *simulator, const double *state,
                                  kb_pose *poses)
{
    const kb_robot *robot = simulator->problem->robot;
    robot->model->place(robot->constants, state, poses);
}

static inline kb_surroundings kb_surroundings_of(const kb_simulator *simulator,
                                                 const kb_broad_phase *grid,
                                                 const kb_terrain_pyramid *ground,
                                                 const kb_traffic *traffic)
{
    const kb_problem *problem = simulator->problem;
    return (kb_surroundings){&problem->robot->shape, problem->world ? grid : NULL,
                             ground->terrain ? ground : NULL, traffic, problem->time_step};
}

#endif
