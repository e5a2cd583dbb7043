/* A pilot for any multirotor, so that its maneuvers can be velocities. */
#include "models/articulated/articulated.h"
#include "models/bodies/dynamics.h"

enum { ATTITUDE = 3, VELOCITY = 7, SPIN = 10 }; /* in a state */
enum { EFFECTS = 4, FIRST_EFFECT = 2 };         /* among the base's degrees of freedom */

/* Tilts the thrust towards the acceleration that it wants. Sideways, the robot is a triple
 * integrator under a held control; these gains put its three poles at 0.4 a maneuver. */
static void pilot(const kb_robot *robot, const double *state, const double velocity[3],
                  double seconds, double *control)
{
    const kb_articulated *own = robot->description;
    const double speed_gain = 0.216, tilt_gain = 0.864, spin_gain = 1.332, climb_gain = 0.6;
    const kb_vector lack =
        kb_times(1 / seconds, kb_minus(kb_vector_of(velocity), kb_vector_of(state + VELOCITY)));
    const kb_vector wanted = {speed_gain / tilt_gain * lack.x, speed_gain / tilt_gain * lack.y,
                              climb_gain * lack.z - own->mechanism.gravity.z};
    const kb_rotation attitude = kb_rotation_of(state + ATTITUDE);
    const kb_vector tilt = kb_rotate(
        kb_inverse(attitude), kb_times(tilt_gain / seconds / fmax(kb_norm(wanted), 1e-9), wanted));
    const double effects[EFFECTS] = {
        wanted.z / fmax(kb_rotate(attitude, (kb_vector){0, 0, 1}).z, 0.5),
        (-tilt.y - spin_gain * state[SPIN]) / seconds,
        (tilt.x - spin_gain * state[SPIN + 1]) / seconds, -state[SPIN + 2] / seconds};
    for (size_t i = 0; i < own->controls.size; i++) {
        control[i] = 0;
        for (size_t k = 0; k < EFFECTS; k++)
            control[i] += effects[k] * own->mixes[k][i];
    }
}

static bool is_multirotor(const kb_mechanism *m)
{
    bool is = m->links[0].joint == KB_FREE && m->gravity.z < 0;
    for (const kb_thruster *t = m->thrusters; t < m->thrusters + m->thruster_count; t++)
        is = is && t->link == 0 && fabs(t->axis.z) > 0.9;
    return is;
}

/* The base's accelerations for a unit of each control, at home and with the joints held. */
static bool find_effects(const kb_articulated *robot, double effects[EFFECTS][KB_MAX_COORDINATES])
{
    const kb_mechanism *m = &robot->mechanism;
    kb_dynamics d;
    kb_dynamics_at(m, &(kb_configuration){.base.attitude.w = 1}, &d);
    if (kb_matrix_factor(&d.mass, KB_BASE_FREEDOMS, 0) < KB_BASE_FREEDOMS)
        return false;
    for (const kb_thruster *t = m->thrusters; t < m->thrusters + m->thruster_count; t++) {
        double row[KB_MAX_FREEDOMS];
        kb_dynamics_project(&d, 0, t->point, t->axis, kb_times(t->torque_per_thrust, t->axis), row);
        kb_matrix_solve(&d.mass, KB_BASE_FREEDOMS, row);
        for (size_t k = 0; k < EFFECTS; k++) {
            for (size_t i = 0; i < robot->controls.size; i++)
                effects[k][i] += t->weights[i] * row[FIRST_EFFECT + k];
        }
    }
    return true;
}

/* The mixes are the pseudo-inverse of the effects. */
void kb_articulate_pilot(kb_articulated *robot)
{
    const size_t count = robot->controls.size;
    double effects[EFFECTS][KB_MAX_COORDINATES] = {0};
    if (!is_multirotor(&robot->mechanism) || !find_effects(robot, effects))
        return;
    kb_matrix gram;
    for (size_t k = 0; k < EFFECTS; k++) {
        for (size_t j = 0; j <= k; j++)
            gram.at[k][j] = kb_inner_product(effects[k], effects[j], count);
    }
    if (kb_matrix_factor(&gram, EFFECTS, 1e-9) < EFFECTS)
        return;
    for (size_t i = 0; i < count; i++) {
        double column[EFFECTS] = {effects[0][i], effects[1][i], effects[2][i], effects[3][i]};
        kb_matrix_solve(&gram, EFFECTS, column);
        for (size_t k = 0; k < EFFECTS; k++)
            robot->mixes[k][i] = column[k];
    }
    robot->mobility.pilot = pilot;
}
