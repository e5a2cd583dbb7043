/* The acrobot under RK4, and as rigid bodies. */
#include "models/acrobot.h"

#include "core/base/elementary.h"
#include "models/metrics.h"

static const kb_parameter parameters[] = {KB_ACROBOT_PARAMETERS(0.2, 1, 9.8, 0.1, 4, 6), {0}};

static void assemble(const kb_robot *robot, kb_mechanism *m)
{
    const acrobot *p = kb_constants_of(robot);
    const double masses[] = {p->mass1, p->mass2}, centers[] = {p->center1, p->center2};
    m->gravity.y = -p->gravity;
    kb_mechanism_add_link(m, (kb_link){.joint = KB_WELD});
    for (size_t i = 0; i < 2; i++) {
        const double top = i == 0 ? 0 : -p->length1, moment = i == 0 ? p->inertia1 : p->inertia2;
        kb_mechanism_add_link(m, (kb_link){.parent = i,
                                           .joint = KB_HINGE,
                                           .anchor = {0, top, 0},
                                           .axis = {0, 0, 1},
                                           .damping = p->damping,
                                           .mass = masses[i],
                                           .center = {0, top - centers[i], 0},
                                           .inertia = {moment, moment, moment}});
    }
    for (size_t i = 0; i < STATE_SIZE; i++)
        kb_mechanism_add_readout(m, i < OMEGA1 ? KB_JOINT_POSITION : KB_JOINT_SPEED, 1 + i % 2);
    kb_mechanism_add_actuator(m, (kb_actuator){KB_EFFORT, .link = 2});
}

#if KB_LANES == 1
/* SPARSE-RRT's metric (Littlefield, Li and Bekris, 2013): the acrobot as one pendulum, from its
 * shoulder to its tip. */
enum { TIP_ANGLE, TIP_REACH, TIP_RATE, TIP_UNUSED };
enum { UPPER_LENGTH, LOWER_LENGTH };

static void project_tip(const double *constants, const double *state, double *point)
{
    const double upper = constants[UPPER_LENGTH], lower = constants[LOWER_LENGTH];
    const double along = upper + lower * kb_cos(state[THETA2]);
    const double across = lower * kb_sin(state[THETA2]);
    const double square = along * along + across * across;
    /* Only equal links can put the tip on the shoulder, and for them this is 0 throughout. */
    const double skew = upper == lower ? 0 : (lower * lower - upper * upper) / square;
    point[TIP_ANGLE] = state[THETA1] + kb_atan2(across, along);
    point[TIP_REACH] = sqrt(square);
    point[TIP_RATE] = state[OMEGA1] + state[OMEGA2] * (1 + skew) / 2;
    point[TIP_UNUSED] = 0;
}

static void fit_tip(kb_metric *metric, const kb_robot *robot)
{
    const acrobot *p = kb_constants_of(robot);
    metric->constants[UPPER_LENGTH] = p->length1;
    metric->constants[LOWER_LENGTH] = p->length2;
    for (size_t i = 0; i < metric->size; i++) {
        metric->weights[i] = i != TIP_UNUSED;
        metric->kinds[i] = i == TIP_ANGLE ? KB_ANGLE : KB_LINEAR;
    }
}

static const kb_named_metric end_effector = {{"end-effector", project_tip, .manhattan = true},
                                             fit_tip};
#endif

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
#if KB_LANES == 1
    .metric = &end_effector,
#endif
};
