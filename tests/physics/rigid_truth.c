/* The engines against the robots' equations, and against statics. */
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include "core/base/array.h"
#include "support/extremes.h"

#include <criterion/criterion.h>

static const kb_edge *edge_on(const char *engine, const char *keys, const double *control,
                              double seconds)
{
    return propagate_from_start(
        test_problem(formatted("{engine: %s, edge_steps: 1, %s}", engine, keys)), control, seconds);
}

static double largest_gap(const double *a, const double *b, size_t size)
{
    double most = 0;
    for (size_t i = 0; i < size; i++)
        most = greater(most, fabs(a[i] - b[i]));
    return most;
}

/* No parameter is left at a default that could hide its being ignored. */
TestOnEngines(rigid_truth, the_error_against_the_equations_halves_with_the_step)
{
    static const struct {
        const char *keys;
        size_t size;
        double control[4];
    } cases[] = {
        {"use: pendulum-swingup, start: [0.5, 1], parameters: {mass: 2, length: 1.5, gravity: 7, "
         "damping: 0.4}",
         2,
         {0.7}},
        {"use: acrobot-swingup, start: [0.5, -0.7, 1, -1], parameters: {mass1: 2, mass2: 0.7, "
         "length1: 1.2, center1: 0.4, center2: 0.7, inertia2: 0.6, damping: 0.3}",
         4,
         {2}},
        {"robot: quadrotor, start: {yaw: 1, vx: 1, wx: 1, wy: -2, wz: 1.5}, goal: {state: {x: 1}, "
         "radius: 1}, parameters: {mass: 1.1, arm: 0.2, inertia_y: 0.02, torque_ratio: 0.05}",
         13,
         {2.7, 2.5, 2.4, 2.3}},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_edge *truth = edge_on("analytic", cases[i].keys, cases[i].control, 0.48);
        double errors[3];
        for (int k = 0; k < 3; k++) {
            const kb_edge *edge =
                edge_on(engine, formatted("time_step: %g, %s", 0.008 / (1 << k), cases[i].keys),
                        cases[i].control, 0.48);
            cr_assert(truth->valid && edge->valid, "%s", cases[i].keys);
            errors[k] = largest_gap(edge->to, truth->to, cases[i].size);
        }
        cr_expect_lt(errors[2], 0.01, "%s: %g", cases[i].keys, errors[2]);
        for (int k = 0; k < 2; k++)
            cr_expect_float_eq(errors[k] / errors[k + 1], 2, 0.2, "%s: %g, then %g", cases[i].keys,
                               errors[k], errors[k + 1]);
    }
}

static const char *car(const char *parameters, double speed, double steer)
{
    return formatted("robot: car, parameters: {%s}, start: {v: %g, phi: %g}, world: {min: [-30, "
                     "-30], max: [30, 30]}, goal: {state: {x: 20}, radius: 1}",
                     parameters, speed, steer);
}

TestOnEngines(rigid_truth, a_slow_car_turns_on_the_circle_of_its_equations)
{
    for (int wheelbase = 1; wheelbase <= 2; wheelbase++) {
        const double steer = wheelbase == 1 ? 0.5 : -0.3, radius = wheelbase / tan(steer);
        const kb_edge *edge = edge_on(
            engine, car(formatted("wheelbase: %d", wheelbase), 0.5, steer), (double[]){0, 0}, 8);
        cr_assert(edge->valid);
        cr_expect_float_eq(hypot(edge->to[0], edge->to[1] - radius), fabs(radius),
                           0.02 * fabs(radius));
        cr_expect_float_eq(edge->to[2], 8 * 0.5 * sin(steer) / wheelbase, 0.03);
    }
}

TestOnEngines(rigid_truth, the_car_obeys_its_controls_until_its_tyres_slip)
{
    const double *steered = edge_on(engine, car("", 0, 0), (double[]){0.8, -0.3}, 1.5)->to;
    cr_expect_lt(
        largest_gap(steered, edge_on("analytic", car("", 0, 0), (double[]){0.8, -0.3}, 1.5)->to, 5),
        0.03);

    /* On ice the driven axle, with over half the weight, pulls less than friction allows. */
    const double x = edge_on(engine, car("friction: 0.05", 0, 0), (double[]){1, 0}, 1.5)->to[0];
    const double most = 0.5 * 0.05 * 9.81 * 1.5 * 1.5;
    cr_expect(x > 0.4 * most && x < 0.6 * most, "%g of %g", x, most);
}

/* Facing up a slope that rises to the north-east. */
static const char *rover_on(double slope, const char *parameters)
{
    return formatted("robot: rover, parameters: {%s}, start: {x: 10, y: 10, yaw: %.17g}, "
                     "world: {terrain: {size: 20, cell_size: 1, slope: [%g, %g]}}, "
                     "goal: {state: {x: 1}, radius: 0.1}",
                     parameters, atan2(0.6, 0.8), 0.8 * slope, 0.6 * slope);
}

static double speed_uphill(const char *engine, double slope, const char *parameters, double wheels)
{
    const kb_edge *edge =
        edge_on(engine, rover_on(slope, parameters), (double[]){wheels, wheels}, 2);
    cr_assert(edge->valid);
    return 0.8 * edge->to[7] + 0.6 * edge->to[8];
}

TestOnEngines(rigid_truth, the_rover_slips_where_the_slope_passes_its_friction)
{
    const char *parameters = "friction: 0.5, max_torque: 100";
    cr_expect_gt(speed_uphill(engine, 0.47, parameters, 2), 0.2);
    cr_expect_lt(speed_uphill(engine, 0.53, parameters, 2), -0.2);
}

TestOnEngines(rigid_truth, the_rover_stalls_where_the_slope_passes_its_torque)
{
    const double limit = tan(asin(4 * 3 / 0.15 / (28 * 9.81)));
    const char *parameters = "friction: 1.5, max_torque: 3";
    cr_expect_gt(speed_uphill(engine, 0.95 * limit, parameters, 2), 0.1);
    cr_expect_lt(speed_uphill(engine, 1.05 * limit, parameters, 2), -0.1);
}

/* With Coulomb friction, the slips' moments cancel at rim·(track/2) / ((track/2)² + (base/2)²). */
TestOnEngines(rigid_truth, the_rover_skids_round_on_the_spot)
{
    const double coulomb = 0.75 * 0.35 / (0.35 * 0.35 + 0.3 * 0.3);
    const double *end = edge_on(engine, rover_on(0, ""), (double[]){-5, 5}, 1)->to;
    cr_expect_lt(hypot(end[0] - 10, end[1] - 10), 0.02);
    cr_expect_float_eq(end[12], coulomb, 0.01);
}

TestOnEngines(rigid_truth, a_turn_is_the_same_from_every_heading)
{
    static const struct {
        const char *keys, *heading;
        double control[2], seconds;
    } cases[] = {
        {"robot: rover", "yaw", {6, 10}, 1},
        {"robot: rover", "yaw", {9, 10}, 1},
        {"robot: rover", "yaw", {-5, 5}, 0.2},
        {"robot: car", "v: 1.5, phi: 0.5, theta", {0.4, 0}, 0.3},
        {"robot: car, parameters: {friction: 0.05}", "phi: 0.5, theta", {1, 0}, 0.3},
        {"use: '" KB_TEST_SOURCE "/examples/urdf/six-wheeler.yaml'", "yaw", {2, 6}, 0.3},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        double turns[3];
        for (int k = 0; k < 3; k++) {
            const char *keys = formatted(
                "%s, start: {x: 4, y: 4, %s: %g}, goal: {state: {x: 1}, radius: 0.1}, world: "
                "{obstacles: [], terrain: {size: 8, cell_size: 1, perlin: null}}",
                cases[i].keys, cases[i].heading, 0.8 * k);
            const double *end = edge_on(engine, keys, cases[i].control, cases[i].seconds)->to;
            const bool planar = strstr(cases[i].heading, "theta");
            turns[k] = (planar ? end[2] : kb_yaw(kb_rotation_of(end + 3))) - 0.8 * k;
            cr_expect(turns[0] > 0.005 && fabs(turns[k] / turns[0] - 1) < 0.01, "%s: %g, then %g",
                      keys, turns[0], turns[k]);
        }
    }
}

/* Coarse oblong cells, so that a ground laid with the wrong diagonal or axis would show. */
TestOnEngines(rigid_truth, a_settled_rover_stays_where_it_is)
{
    for (int i = 0; i < 4; i++) {
        const kb_resolved_problem *problem = test_problem(formatted(
            "{robot: rover, engine: %s, edge_steps: 1, start: {x: %g, y: 5003.3, z: 50, yaw: %d}, "
            "goal: {state: {x: 9001}, radius: 0.1}, world: {terrain: {origin: [9000, 5000], "
            "size: [12, 9], cell_size: [1, 1.5], perlin: {amplitude: 0.5, wavelength: 3}}}}",
            engine, 9002.2 + 2.1 * i, i));
        const double *start = test_simulator(problem)->start;
        const kb_edge *edge = propagate_from_start(problem, (double[]){0, 0}, 1);
        cr_assert(edge->valid);
        cr_expect_float_eq(
            start[2], kb_terrain_height(problem->world.terrain, start[0], start[1]) + 0.225, 0.1);
        cr_expect_lt(largest_gap(edge->to, start, 7), 0.01, "start %d moved %g", i,
                     largest_gap(edge->to, start, 7));
    }
}

/* Mechanisms that no built-in robot is: sliders, welds, cylinders, boxes and turned inertias. */
static const kb_edge *edge_as(const char *engine, const char *keys,
                              void (*assemble)(const kb_robot *, kb_mechanism *),
                              const double *control, double seconds)
{
    static kb_model model;
    kb_resolved_problem *problem = (kb_resolved_problem *)test_problem(
        formatted("{engine: %s, edge_steps: 1, %s}", engine, keys));
    model = *problem->robot.model;
    model.assemble = assemble;
    problem->robot.model = &model;
    return propagate_from_start(problem, control, seconds);
}

static void assemble_loaded_slider(const kb_robot *robot, kb_mechanism *m)
{
    (void)robot;
    m->gravity.z = -10;
    kb_mechanism_add_link(m, (kb_link){.joint = KB_WELD});
    kb_mechanism_add_link(
        m, (kb_link){0, KB_SLIDER, .axis = {0.8, 0, 0.6}, .mass = 1, .inertia = {1, 1, 1}});
    kb_mechanism_add_link(m, (kb_link){1, KB_WELD, .mass = 3, .center = {0, 1, 0},
                                       .inertia = {1, 2, 2}, .principal = {0.6, 0, 0.8, 0}});
    kb_mechanism_add_readout(m, KB_JOINT_POSITION, 1);
    kb_mechanism_add_readout(m, KB_JOINT_SPEED, 1);
    kb_mechanism_add_actuator(m, (kb_actuator){KB_EFFORT, .link = 1});
}

TestOnEngines(rigid_truth, a_slider_carries_a_welded_load_up_an_incline)
{
    const double *end = edge_as(engine, "use: pendulum-swingup, start: [0.2, 0.5]",
                                assemble_loaded_slider, (double[]){28}, 1)
                            ->to;
    cr_expect_float_eq(end[0], 0.2 + 0.5 + 0.5, 0.002);
    cr_expect_float_eq(end[1], 0.5 + (28.0 / 4 - 6), 0.002);
}

static void assemble_on_cylinders(const kb_robot *robot, kb_mechanism *m)
{
    kb_model_find("rover")->assemble(robot, m);
    for (size_t i = 1; i < m->hull_count; i++) {
        m->hulls[i].kind = KB_HULL_CYLINDER;
        m->hulls[i].half.z = 0.04;
        m->hulls[i].attitude = kb_turn((kb_vector){1, 0, 0}, KB_PI / 2);
    }
}

static void assemble_sledge(const kb_robot *robot, kb_mechanism *m)
{
    (void)robot;
    m->gravity.z = -10;
    kb_mechanism_add_link(
        m, (kb_link){.joint = KB_FREE, .mass = 5, .inertia = {1, 1, 2}, .friction = 0.2});
    kb_mechanism_add_hull(m, (kb_hull){0, KB_HULL_BOX, .half = {0.4, 0.4, 0.1}, .bears = true});
    kb_mechanism_read_base(m);
    kb_mechanism_ground(m, 0.002, 1);
}

TestOnEngines(rigid_truth, cylinders_roll_and_boxes_slide_on_a_terrain)
{
    const double *rolled =
        edge_as(engine, rover_on(0.2, ""), assemble_on_cylinders, (double[]){4, 4}, 2)->to;
    const double along =
        hypot(hypot(rolled[0] - 10, rolled[1] - 10), 0.2 * hypot(rolled[0] - 10, rolled[1] - 10));
    cr_expect_float_eq(along, 2 * 4 * 0.15, 0.1, "%g", along);

    const char *ramp = "robot: rover, start: {x: 15, y: 5}, goal: {state: {x: 1}, radius: 0.1}, "
                       "world: {terrain: {size: 20, cell_size: 0.25, slope: [0.32, 0.24]}}";
    const double angle = atan(0.4);
    const double *slid = edge_as(engine, ramp, assemble_sledge, (double[]){0, 0}, 1)->to;
    const double speed = kb_norm(kb_vector_of(slid + 7));
    cr_expect_float_eq(speed, 10 * (sin(angle) - 0.2 * cos(angle)), 0.03, "%g", speed);
}
