/* The acrobot's equations and shape, for the models that differ in their defaults and their step.
 *
 * Two links from a free shoulder at the origin, driven at the elbow. At theta1 = 0 the first hangs
 * along -y; theta2 is the second's angle from the first. */
#ifndef KB_MODELS_ACROBOT_H
#define KB_MODELS_ACROBOT_H

#include "models/model.h"

enum { THETA1, THETA2, OMEGA1, OMEGA2, STATE_SIZE };

typedef struct acrobot {
    double mass1, mass2, length1, length2, center1, center2, inertia1, inertia2;
    double width, gravity, damping, max_torque, max_speed;

    /* Derived. With k = coupling·cos(theta2), the mass matrix is
     * [upper + lower + 2k, lower + k; lower + k, lower]. */
    double upper, lower, coupling;
    double weight1, weight2; /* the torque of gravity on each link when it is level */
    double reach1, reach2;   /* from each joint to the farthest point that it moves */
    double max_gain;         /* of speed, in a second, at any point */
} acrobot;

// clang-format off
#define KB_ACROBOT_PARAMETERS(INERTIA1, INERTIA2, GRAVITY, DAMPING, MAX_TORQUE, MAX_SPEED)         \
    {KB_PARAMETER(acrobot, mass1), KB_POSITIVE, 1, 0, 1e6, .help = "of the upper link, in kg"},    \
    {KB_PARAMETER(acrobot, mass2), KB_POSITIVE, 1, 0, 1e6, .help = "of the lower link, in kg"},    \
    {KB_PARAMETER(acrobot, length1), KB_POSITIVE, 1, 0, 1e3,                                       \
     .help = "from shoulder to elbow, in m"},                                                      \
    {KB_PARAMETER(acrobot, length2), KB_POSITIVE, 1, 0, 1e3, .help = "from elbow to tip, in m"},   \
    {KB_PARAMETER(acrobot, center1), KB_REAL, 0.5, 0, 1e3,                                         \
     .help = "from the shoulder to its link's centre of mass, in m"},                              \
    {KB_PARAMETER(acrobot, center2), KB_REAL, 0.5, 0, 1e3,                                         \
     .help = "from the elbow to its link's centre of mass, in m"},                                 \
    {KB_PARAMETER(acrobot, inertia1), KB_POSITIVE, (INERTIA1), 0, 1e6,                             \
     .help = "about the centre of mass, in kg m^2"},                                               \
    {KB_PARAMETER(acrobot, inertia2), KB_POSITIVE, (INERTIA2), 0, 1e6,                             \
     .help = "about the centre of mass, in kg m^2"},                                               \
    {KB_PARAMETER(acrobot, width), KB_POSITIVE, 0.1, 0, 1e3,                                       \
     .help = "of the links, for collision, in m"},                                                 \
    {KB_PARAMETER(acrobot, gravity), KB_REAL, (GRAVITY), 0, 1e3, .help = "in m/s^2"},              \
    {KB_PARAMETER(acrobot, damping), KB_REAL, (DAMPING), 0, 1e6,                                   \
     .help = "at each joint, in N m s/rad"},                                                       \
    {KB_PARAMETER(acrobot, max_torque), KB_POSITIVE, (MAX_TORQUE), 0, 1e6,                         \
     .help = "limit on torque, in N m"},                                                           \
    {KB_PARAMETER(acrobot, max_speed), KB_POSITIVE, (MAX_SPEED), 0, 1e6,                           \
     .help = "limit on omega1 and omega2, in rad/s"}
// clang-format on

/* Bounds each term of `derivative`, at twice the speed limit to cover the inside of a step. */
static inline double max_gain(const acrobot *p)
{
    const double speed = 2 * p->max_speed, swing = p->coupling * speed * speed;
    const double shared = p->weight2 + p->damping * speed;
    const double force1 = 3 * swing + p->weight1 + shared, force2 = p->max_torque + swing + shared;
    const double m11 = p->upper + p->lower + 2 * p->coupling, m12 = p->lower + p->coupling;
    const double determinant = p->upper * p->lower - p->coupling * p->coupling;
    return (p->reach1 * (p->lower * force1 + m12 * force2) +
            p->reach2 * (m12 * force1 + m11 * force2)) /
           determinant;
}

static inline kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    acrobot *p = KB_BIND_ROBOT(acrobot, robot);
    kb_space_add_angle(&robot->states, "theta1", 1);
    kb_space_add_angle(&robot->states, "theta2", 1);
    kb_space_add(&robot->states, "omega1", "rad/s", -p->max_speed, p->max_speed, 0.5);
    kb_space_add(&robot->states, "omega2", "rad/s", -p->max_speed, p->max_speed, 0.5);
    kb_space_add(&robot->controls, "torque", "N m", -p->max_torque, p->max_torque, 1);
    robot->shape = (kb_shape){2,
                              {{.half_length = p->length1 / 2, .half_width = p->width / 2},
                               {.half_length = p->length2 / 2, .half_width = p->width / 2}}};

    p->upper =
        p->inertia1 + p->mass1 * p->center1 * p->center1 + p->mass2 * p->length1 * p->length1;
    p->lower = p->inertia2 + p->mass2 * p->center2 * p->center2;
    p->coupling = p->mass2 * p->length1 * p->center2;
    p->weight1 = (p->mass1 * p->center1 + p->mass2 * p->length1) * p->gravity;
    p->weight2 = p->mass2 * p->center2 * p->gravity;
    p->reach2 = p->length2 + p->width / 2;
    p->reach1 = p->length1 + p->reach2;
    p->max_gain = max_gain(p);
    robot->mobility.rate_coordinates[THETA1] = OMEGA1;
    robot->mobility.rate_coordinates[THETA2] = OMEGA2;
    return KB_OK;
}

static inline void derivative(const void *constants, const kb_lane *x, const kb_lane *u,
                              kb_lane *rate)
{
    const acrobot *p = constants;
    const kb_lane k = p->coupling * kb_cos(x[THETA2]), swing = p->coupling * kb_sin(x[THETA2]);
    const kb_lane lower_weight = p->weight2 * kb_sin(x[THETA1] + x[THETA2]);
    const kb_lane force1 = swing * x[OMEGA2] * (2 * x[OMEGA1] + x[OMEGA2]) -
                           p->damping * x[OMEGA1] - (p->weight1 * kb_sin(x[THETA1]) + lower_weight);
    const kb_lane force2 =
        u[0] - p->damping * x[OMEGA2] - swing * x[OMEGA1] * x[OMEGA1] - lower_weight;

    const kb_lane m11 = (p->upper + p->lower) + 2 * k, m12 = p->lower + k;
    const kb_lane inverse = 1 / (p->upper * p->lower - k * k);
    rate[THETA1] = x[OMEGA1];
    rate[THETA2] = x[OMEGA2];
    rate[OMEGA1] = (p->lower * force1 - m12 * force2) * inverse;
    rate[OMEGA2] = (m11 * force2 - m12 * force1) * inverse;
}

static inline void normalize(kb_lane *x)
{
    x[THETA1] = kb_wrap(x[THETA1]);
    x[THETA2] = kb_wrap(x[THETA2]);
}

static inline void place(const void *constants, const kb_lane *x, kb_pose *poses)
{
    const acrobot *p = constants;
    const kb_lane angles[2] = {x[THETA1], x[THETA1] + x[THETA2]};
    kb_lane joint_x = kb_splat(0), joint_y = kb_splat(0);
    for (size_t i = 0; i < 2; i++) {
        const kb_lane right = kb_sin(angles[i]), up = -kb_cos(angles[i]);
        const double length = i == 0 ? p->length1 : p->length2;
        poses[i] = (kb_pose){.x = joint_x + 0.5 * length * right,
                             .y = joint_y + 0.5 * length * up,
                             .cos = right,
                             .sin = up};
        joint_x += length * right;
        joint_y += length * up;
    }
}

static inline kb_lane fastest_point(const acrobot *p, const kb_lane *x)
{
    return p->reach1 * kb_abs(x[OMEGA1]) + p->reach2 * kb_abs(x[OMEGA2]);
}

/* At worst, speed rises as fast as it can from both ends of the step towards the middle. */
static inline kb_lane travel(const void *constants, const kb_lane *before, const kb_lane *after,
                             kb_lane seconds)
{
    const acrobot *p = constants;
    const kb_lane mean = 0.5 * (fastest_point(p, before) + fastest_point(p, after));
    return seconds * (mean + 0.25 * p->max_gain * seconds);
}

#endif
