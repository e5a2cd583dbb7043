/* The acrobot under RK4, and as rigid bodies. */
#include "models/acrobot.h"

static const kb_parameter parameters[] = {KB_ACROBOT_PARAMETERS(0.2, 1, 9.8, 0.1, 4, 6), {0}};

static void assemble(const kb_robot *robot, kb_mechanism *m)
{
    const double *p = robot->parameters;
    m->gravity.y = -p[GRAVITY];
    kb_mechanism_add_link(m, (kb_link){.joint = KB_WELD});
    for (size_t i = 0; i < 2; i++) {
        const double top = i == 0 ? 0 : -p[LENGTH1], moment = p[INERTIA1 + i];
        kb_mechanism_add_link(m, (kb_link){.parent = i,
                                           .joint = KB_HINGE,
                                           .anchor = {0, top, 0},
                                           .axis = {0, 0, 1},
                                           .damping = p[DAMPING],
                                           .mass = p[MASS1 + i],
                                           .center = {0, top - p[CENTER1 + i], 0},
                                           .inertia = {moment, moment, moment}});
    }
    for (size_t i = 0; i < STATE_SIZE; i++)
        kb_mechanism_add_readout(m, i < OMEGA1 ? KB_JOINT_POSITION : KB_JOINT_SPEED, 1 + i % 2);
    kb_mechanism_add_actuator(m, (kb_actuator){KB_EFFORT, .link = 2});
}

KB_MODEL(acrobot) = {
    .name = "acrobot",
    .summary = "two links, driven at the elbow alone",
    .parameters = parameters,
    .state_size = STATE_SIZE,
    .control_size = 1,
    .world_dimensions = 2,
    .path_size = 2,
    .time_step = 0.01,
    .min_steps = 10,
    .max_steps = 100,
    .describe = describe,
    .derivative = derivative,
    .normalize = normalize,
    .place = place,
    .travel = travel,
    .assemble = assemble,
};
