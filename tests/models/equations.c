/* Each robot's motion against a closed form or a conserved quantity. */
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static const double *fly(const char *problem, const double *control, double duration)
{
    const kb_edge *edge = propagate_from_start(
        test_problem(formatted("{%s, goal: {state: {%s: 0.123}, radius: 1e-9}}", problem,
                               strstr(problem, "pendulum")  ? "omega"
                               : strstr(problem, "acrobot") ? "omega1"
                                                            : "x")),
        control, duration);
    cr_assert(edge->valid);
    return edge->to;
}

Test(equations, the_double_integrator_follows_its_parabola_through_a_shorter_last_step)
{
    const double t = 1.2345,
                 *x = fly("robot: double-integrator, start: [1, -2]", (double[]){0.5}, t);
    cr_assert_float_eq(x[0], 1 - 2 * t + 0.25 * t * t, 1e-13);
    cr_assert_float_eq(x[1], -2 + 0.5 * t, 1e-13);
}

static double pendulum_energy(const double *x, double mass, double length)
{
    return mass * length * length * x[1] * x[1] / 6 + mass * 9.81 * length * sin(x[0]) / 2;
}

Test(equations, the_undamped_pendulum_keeps_its_energy)
{
    const double *x = fly("robot: pendulum, parameters: {mass: 2, length: 1.5}, start: [0.7, 1]",
                          (double[]){0}, 20);
    cr_assert_gt(fabs(x[0] - 0.7), 0.1);
    cr_assert_float_eq(pendulum_energy(x, 2, 1.5), pendulum_energy((double[]){0.7, 1}, 2, 1.5),
                       1e-8);
}

Test(equations, torque_does_its_work_on_the_pendulum_and_damping_decays_its_speed)
{
    const double *x = fly("robot: pendulum, start: [0, 0]", (double[]){0.8}, 0.5);
    cr_assert_float_eq(pendulum_energy(x, 1, 1), 0.8 * x[0], 1e-9);
    x = fly("robot: pendulum, parameters: {gravity: 0, damping: 0.2}, start: [0, 3]", (double[]){0},
            2);
    cr_assert_float_eq(x[1], 3 * exp(-3 * 0.2 * 2), 1e-10);
}

/* From the motion of the two centres of mass, not from the mass matrix. */
static double acrobot_energy(const double *x)
{
    const double a1 = x[0], a2 = x[0] + x[1], w1 = x[2], w2 = x[2] + x[3];
    const double vx = w1 * cos(a1) + 0.5 * w2 * cos(a2), vy = w1 * sin(a1) + 0.5 * w2 * sin(a2);
    return (0.25 * w1 * w1 + vx * vx + vy * vy + 0.2 * w1 * w1 + 1.0 * w2 * w2) / 2 -
           9.8 * (0.5 * cos(a1) + cos(a1) + 0.5 * cos(a2));
}

Test(equations, the_undamped_acrobot_keeps_its_energy_less_the_work_of_its_elbow)
{
    const char *problem =
        "robot: acrobot, parameters: {damping: 0, max_speed: 50}, time_step: 0.001, "
        "start: [2, -1, 0.5, 1]";
    const double start = acrobot_energy((double[]){2, -1, 0.5, 1});
    cr_assert_float_eq(acrobot_energy(fly(problem, (double[]){0}, 10)), start, 1e-7);
    const double *x = fly(problem, (double[]){3}, 0.3);
    cr_assert_float_eq(acrobot_energy(x), start + 3 * (x[1] + 1), 1e-8);
}

Test(equations, damping_takes_energy_from_the_acrobot_at_both_joints)
{
    const double start[] = {0.3, 0.2, 2, -3}, t = 1e-5;
    const double *x = fly("robot: acrobot, start: [0.3, 0.2, 2, -3]", (double[]){0}, t);
    cr_assert_float_eq((acrobot_energy(x) - acrobot_energy(start)) / t, -0.1 * (4 + 9), 1e-3);
}

Test(equations, the_car_drives_round_its_circle)
{
    const double *x = fly("robot: car, parameters: {wheelbase: 2}, start: [0, 0, 0, 1.5, 0.4], "
                          "world: {min: [-20, -20], max: [20, 20]}",
                          (double[]){0, 0}, 12);
    const double radius = 2 / tan(0.4), turned = 1.5 * sin(0.4) / 2 * 12;
    cr_assert_float_eq(x[0], radius * sin(turned), 1e-9);
    cr_assert_float_eq(x[1], radius * (1 - cos(turned)), 1e-9);
    cr_assert_float_eq(x[2], turned - 2 * M_PI, 1e-12);
}

#define SKY "robot: quadrotor, world: {min: [-50, -50, -50], max: [50, 50, 50]}, "

Test(equations, the_quadrotor_hovers_and_falls)
{
    const double share = 9.81 / 4;
    const double *x =
        fly(SKY "start: {x: 1, y: 2, z: 3}", (double[]){share, share, share, share}, 5);
    const double still[13] = {1, 2, 3, 1};
    for (int i = 0; i < 13; i++)
        cr_assert_float_eq(x[i], still[i], 1e-12);

    x = fly(SKY "start: {z: 3, vx: 1}", (double[]){0, 0, 0, 0}, 0.4);
    cr_assert_float_eq(x[0], 0.4, 1e-12);
    cr_assert_float_eq(x[2], 3 - 9.81 * 0.16 / 2, 1e-12);
}

Test(equations, the_quadrotor_is_pushed_along_its_own_axis_and_turned_by_each_rotor)
{
    /* Pitched 0.5 rad about y, its z axis leans towards +x. */
    const double *x =
        fly(formatted(SKY "start: {qw: %.17g, qx: 0, qy: %.17g, qz: 0}", cos(0.25), sin(0.25)),
            (double[]){2, 2, 2, 2}, 0.5);
    cr_assert_float_eq(x[7], 8 * sin(0.5) * 0.5, 1e-12);
    cr_assert_float_eq(x[9], (8 * cos(0.5) - 9.81) * 0.5, 1e-12);

    const double arms[4][2] = {{0.17, 0}, {0, 0.17}, {-0.17, 0}, {0, -0.17}}, t = 1e-4;
    for (int rotor = 0; rotor < 4; rotor++) {
        double thrusts[4] = {0};
        thrusts[rotor] = 1;
        x = fly(SKY "start: {z: 0}", thrusts, t);
        cr_assert_float_eq(x[10] / t, arms[rotor][1] / 0.015, 1e-6);
        cr_assert_float_eq(x[11] / t, -arms[rotor][0] / 0.015, 1e-6);
        cr_assert_float_eq(x[12] / t, (rotor % 2 ? -0.016 : 0.016) / 0.025, 1e-6);
    }
}

Test(equations, the_tumbling_quadrotor_keeps_its_angular_momentum_in_the_world)
{
    const double inertia[3] = {0.01, 0.02, 0.025}, spin[3] = {1, 3, -2};
    const double *x = fly(SKY "parameters: {gravity: 0, inertia_x: 0.01, inertia_y: 0.02}, "
                              "time_step: 0.002, start: {wx: 1, wy: 3, wz: -2}",
                          (double[]){0, 0, 0, 0}, 4);
    const double w = x[3], *q = x + 4;
    double body[3], twice[3];
    for (int i = 0; i < 3; i++)
        body[i] = inertia[i] * x[10 + i];
    for (int i = 0; i < 3; i++)
        twice[i] = 2 * (q[(i + 1) % 3] * body[(i + 2) % 3] - q[(i + 2) % 3] * body[(i + 1) % 3]);
    for (int i = 0; i < 3; i++) {
        const double world = body[i] + w * twice[i] + q[(i + 1) % 3] * twice[(i + 2) % 3] -
                             q[(i + 2) % 3] * twice[(i + 1) % 3];
        cr_assert_float_eq(world, inertia[i] * spin[i], 1e-9);
    }
    cr_assert_gt(fabs(x[10] - 1), 0.1);
}
