/* A rigid body with four rotors, for the models that differ in their rotors and their step. z is
 * up, and the spins are about the body's axes. */
#ifndef KB_MODELS_QUADROTOR_H
#define KB_MODELS_QUADROTOR_H

#include "models/model.h"

enum { X, Y, Z, QW, QX, QY, QZ, VX, VY, VZ, WX, WY, WZ, STATE_SIZE };

typedef struct quadrotor {
    double mass, arm, inertia_x, inertia_y, inertia_z, torque_ratio, radius, gravity;
    double min_thrust, max_thrust, max_speed, max_spin;
    double unit_torque, max_torque; /* 0 unless its controls are a thrust and three torques */

    /* Derived. */
    double per_mass;
    double max_acceleration; /* along any axis, apart from the mobility's drift */
    /* The angular acceleration about each axis: for a difference of 1 between controls, and for the
     * product of the other two spins. */
    double lever[3], gyro[3];
} quadrotor;

/* Of the coordinates in the default metric; a position's is 1. */
typedef struct quadrotor_weights {
    double attitude, speed, spin;
} quadrotor_weights;

/* The states, the shape, the mobility and the angular accelerations, once `max_acceleration` is
 * set. A control of 1 gives a torque of `tilting` about x or y, and of `yawing` about z. */
static inline void describe_body(kb_robot *robot, quadrotor *p, quadrotor_weights weights,
                                 double tilting, double yawing)
{
    static const char *const positions[] = {"x", "y", "z"}, *const speeds[] = {"vx", "vy", "vz"};
    static const char *const spins[] = {"wx", "wy", "wz"};
    for (size_t i = 0; i < 3; i++)
        kb_space_add(&robot->states, positions[i], "m", -INFINITY, INFINITY, 1);
    kb_space_add_attitude(&robot->states, weights.attitude);
    for (size_t i = 0; i < 3; i++)
        kb_space_add(&robot->states, speeds[i], "m/s", -p->max_speed, p->max_speed, weights.speed);
    for (size_t i = 0; i < 3; i++)
        kb_space_add(&robot->states, spins[i], "rad/s", -p->max_spin, p->max_spin, weights.spin);
    robot->shape = (kb_shape){1, {{.radius = p->radius}}};

    const double inertia[3] = {p->inertia_x, p->inertia_y, p->inertia_z};
    kb_mobility *m = &robot->mobility;
    for (size_t i = 0; i < 3; i++) {
        p->lever[i] = (i == 2 ? yawing : tilting) / inertia[i];
        p->gyro[i] = (inertia[(i + 1) % 3] - inertia[(i + 2) % 3]) / inertia[i];
        m->rate_coordinates[X + i] = VX + i;
        m->top_rates[VX + i] = p->max_acceleration;
    }
    m->top_speed = sqrt(3) * p->max_speed;
    m->inner_radius = p->radius;
}

/* `scale` times the product of the attitude and the spin, as quaternions. */
KB_INLINE void attitude_times_spin(const kb_lane *x, kb_lane scale, kb_lane product[4])
{
    product[0] = -scale * (x[QX] * x[WX] + x[QY] * x[WY] + x[QZ] * x[WZ]);
    product[1] = scale * (x[QW] * x[WX] + x[QY] * x[WZ] - x[QZ] * x[WY]);
    product[2] = scale * (x[QW] * x[WY] + x[QZ] * x[WX] - x[QX] * x[WZ]);
    product[3] = scale * (x[QW] * x[WZ] + x[QX] * x[WY] - x[QY] * x[WX]);
}

/* Under gravity and `lift`, the thrust over the mass, which acts along the body's z axis. */
KB_INLINE void accelerate(const quadrotor *p, const kb_lane *x, kb_lane lift,
                          kb_lane acceleration[3])
{
    const kb_lane twice = lift + lift;
    acceleration[0] = twice * (x[QX] * x[QZ] + x[QW] * x[QY]);
    acceleration[1] = twice * (x[QY] * x[QZ] - x[QW] * x[QX]);
    acceleration[2] = (lift - p->gravity) - twice * (x[QX] * x[QX] + x[QY] * x[QY]);
}

/* Euler's equation about one axis, for a difference between the controls on its two sides. */
KB_INLINE kb_lane spin_rate(const quadrotor *p, const kb_lane *x, size_t axis, kb_lane difference)
{
    return p->lever[axis] * difference +
           p->gyro[axis] * x[WX + (axis + 1) % 3] * x[WX + (axis + 2) % 3];
}

KB_INLINE kb_lane speed_of(const kb_lane *x)
{
    return kb_sqrt(x[VX] * x[VX] + x[VY] * x[VY] + x[VZ] * x[VZ]);
}

static inline void normalize(kb_lane *x)
{
    kb_rescale_attitude(x + QW);
}

#endif
