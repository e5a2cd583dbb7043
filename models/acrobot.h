/* The acrobot's equations and shape, for the models that differ in their defaults and their step.
 *
 * Two links from a free shoulder at the origin, driven at the elbow. At theta1 = 0 the first hangs
 * along -y; theta2 is the second's angle from the first. */
#ifndef KB_MODELS_ACROBOT_H
#define KB_MODELS_ACROBOT_H

#include "models/model.h"

enum { THETA1, THETA2, OMEGA1, OMEGA2, STATE_SIZE };

enum {
    MASS1,
    MASS2,
    LENGTH1,
    LENGTH2,
    CENTER1,
    CENTER2,
    INERTIA1,
    INERTIA2,
    WIDTH,
    GRAVITY,
    DAMPING,
    MAX_TORQUE,
    MAX_SPEED
};

// clang-format off
#define KB_ACROBOT_PARAMETERS(inertia1, inertia2, gravity, damping, max_torque, max_speed) \
    {"mass1", KB_POSITIVE, 1, 0, 1e6, .help = "of the upper link, in kg"}, \
    {"mass2", KB_POSITIVE, 1, 0, 1e6, .help = "of the lower link, in kg"}, \
    {"length1", KB_POSITIVE, 1, 0, 1e3, .help = "from shoulder to elbow, in m"}, \
    {"length2", KB_POSITIVE, 1, 0, 1e3, .help = "from elbow to tip, in m"}, \
    {"center1", KB_REAL, 0.5, 0, 1e3, \
     .help = "from the shoulder to its link's centre of mass, in m"}, \
    {"center2", KB_REAL, 0.5, 0, 1e3, .help = "from the elbow to its link's centre of mass, in m"}, \
    {"inertia1", KB_POSITIVE, (inertia1), 0, 1e6, \
     .help = "about the centre of mass, in kg m^2"}, \
    {"inertia2", KB_POSITIVE, (inertia2), 0, 1e6, \
     .help = "about the centre of mass, in kg m^2"}, \
    {"width", KB_POSITIVE, 0.1, 0, 1e3, .help = "of the links, for collision, in m"}, \
    {"gravity", KB_REAL, (gravity), 0, 1e3, .help = "in m/s^2"}, \
    {"damping", KB_REAL, (damping), 0, 1e6, .help = "at each joint, in N m s/rad"}, \
    {"max_torque", KB_POSITIVE, (max_torque), 0, 1e6, .help = "limit on torque, in N m"}, \
    {"max_speed", KB_POSITIVE, (max_speed), 0, 1e6, \
     .help = "limit on omega1 and omega2, in rad/s"}
// clang-format on

/* Constants. With k = COUPLING·cos(theta2), the mass matrix is
 * [UPPER + LOWER + 2k, LOWER + k; LOWER + k, LOWER]. */
enum {
    UPPER,
    LOWER,
    COUPLING,
    WEIGHT1, /* the torque of gravity on each link when it is level */
    WEIGHT2,
    FRICTION,
    LINK1,
    LINK2,
    REACH1, /* from each joint to the farthest point that it moves */
    REACH2,
    MAX_GAIN /* of speed, in a second, at any point */
};

/* Bounds each term of `derivative`, at twice the speed limit to cover the inside of a step. */
static inline double max_gain(const double *c, const double *p)
{
    const double speed = 2 * p[MAX_SPEED], swing = c[COUPLING] * speed * speed;
    const double shared = c[WEIGHT2] + c[FRICTION] * speed;
    const double force1 = 3 * swing + c[WEIGHT1] + shared, force2 = p[MAX_TORQUE] + swing + shared;
    const double m11 = c[UPPER] + c[LOWER] + 2 * c[COUPLING], m12 = c[LOWER] + c[COUPLING];
    const double determinant = c[UPPER] * c[LOWER] - c[COUPLING] * c[COUPLING];
    return (c[REACH1] * (c[LOWER] * force1 + m12 * force2) +
            c[REACH2] * (m12 * force1 + m11 * force2)) /
           determinant;
}

static inline kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    const double *p = robot->parameters;
    kb_space_add_angle(&robot->states, "theta1", 1);
    kb_space_add_angle(&robot->states, "theta2", 1);
    kb_space_add(&robot->states, "omega1", "rad/s", -p[MAX_SPEED], p[MAX_SPEED], 0.5);
    kb_space_add(&robot->states, "omega2", "rad/s", -p[MAX_SPEED], p[MAX_SPEED], 0.5);
    kb_space_add(&robot->controls, "torque", "N m", -p[MAX_TORQUE], p[MAX_TORQUE], 1);
    robot->shape = (kb_shape){2,
                              {{.half_length = p[LENGTH1] / 2, .half_width = p[WIDTH] / 2},
                               {.half_length = p[LENGTH2] / 2, .half_width = p[WIDTH] / 2}}};

    double *c = robot->constants;
    c[UPPER] =
        p[INERTIA1] + p[MASS1] * p[CENTER1] * p[CENTER1] + p[MASS2] * p[LENGTH1] * p[LENGTH1];
    c[LOWER] = p[INERTIA2] + p[MASS2] * p[CENTER2] * p[CENTER2];
    c[COUPLING] = p[MASS2] * p[LENGTH1] * p[CENTER2];
    c[WEIGHT1] = (p[MASS1] * p[CENTER1] + p[MASS2] * p[LENGTH1]) * p[GRAVITY];
    c[WEIGHT2] = p[MASS2] * p[CENTER2] * p[GRAVITY];
    c[FRICTION] = p[DAMPING];
    c[LINK1] = p[LENGTH1];
    c[LINK2] = p[LENGTH2];
    c[REACH2] = p[LENGTH2] + p[WIDTH] / 2;
    c[REACH1] = p[LENGTH1] + c[REACH2];
    c[MAX_GAIN] = max_gain(c, p);
    robot->mobility.rate_coordinates[THETA1] = OMEGA1;
    robot->mobility.rate_coordinates[THETA2] = OMEGA2;
    return KB_OK;
}

static inline void derivative(const double *c, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    const kb_lane k = c[COUPLING] * kb_cos(x[THETA2]), swing = c[COUPLING] * kb_sin(x[THETA2]);
    const kb_lane lower_weight = c[WEIGHT2] * kb_sin(x[THETA1] + x[THETA2]);
    const kb_lane force1 = swing * x[OMEGA2] * (2 * x[OMEGA1] + x[OMEGA2]) -
                           c[FRICTION] * x[OMEGA1] -
                           (c[WEIGHT1] * kb_sin(x[THETA1]) + lower_weight);
    const kb_lane force2 =
        u[0] - c[FRICTION] * x[OMEGA2] - swing * x[OMEGA1] * x[OMEGA1] - lower_weight;

    const kb_lane m11 = (c[UPPER] + c[LOWER]) + 2 * k, m12 = c[LOWER] + k;
    const kb_lane inverse = 1 / (c[UPPER] * c[LOWER] - k * k);
    rate[THETA1] = x[OMEGA1];
    rate[THETA2] = x[OMEGA2];
    rate[OMEGA1] = (c[LOWER] * force1 - m12 * force2) * inverse;
    rate[OMEGA2] = (m11 * force2 - m12 * force1) * inverse;
}

static inline void normalize(kb_lane *x)
{
    x[THETA1] = kb_wrap(x[THETA1]);
    x[THETA2] = kb_wrap(x[THETA2]);
}

static inline void place(const double *c, const kb_lane *x, kb_pose *poses)
{
    const kb_lane angles[2] = {x[THETA1], x[THETA1] + x[THETA2]};
    kb_lane joint_x = kb_splat(0), joint_y = kb_splat(0);
    for (size_t i = 0; i < 2; i++) {
        const kb_lane right = kb_sin(angles[i]), up = -kb_cos(angles[i]);
        const double length = c[LINK1 + i];
        poses[i] = (kb_pose){.x = joint_x + 0.5 * length * right,
                             .y = joint_y + 0.5 * length * up,
                             .cos = right,
                             .sin = up};
        joint_x += length * right;
        joint_y += length * up;
    }
}

static inline kb_lane fastest_point(const double *c, const kb_lane *x)
{
    return c[REACH1] * kb_abs(x[OMEGA1]) + c[REACH2] * kb_abs(x[OMEGA2]);
}

/* At worst, speed rises as fast as it can from both ends of the step towards the middle. */
static inline kb_lane travel(const double *c, const kb_lane *before, const kb_lane *after,
                             kb_lane seconds)
{
    const kb_lane mean = 0.5 * (fastest_point(c, before) + fastest_point(c, after));
    return seconds * (mean + 0.25 * c[MAX_GAIN] * seconds);
}

#endif
