/* Position servos, stops, mimic joints and thrusters, against their closed forms. */
#include "support/engines.h"
#include "support/sandbox.h"
#include "support/urdf.h"
#include "support/worlds.h"

#include "core/base/array.h"

#include <criterion/criterion.h>

#define EXAMPLES KB_TEST_SOURCE "/examples/urdf/"
#define UPRIGHT "<axis xyz='0 0 1'/>"
#define DISC(name, moment) LINK(name, INERTIAL("", "2", EVEN(moment)))

TestSuite(urdf_joints, .init = sandbox_enter, .fini = sandbox_leave);

static const char *one_joint(const char *type, const char *rest)
{
    return formatted(LINK("a", "") DISC("b", "2") JOINT("j", "%s", "a", "b", "%s"), type, rest);
}

/* At its top speed until the error is max_speed / gain, and from there the error decays. */
TestOnEngines(urdf_joints, a_position_servo_cruises_and_then_closes_in)
{
    static const char *const types[] = {"revolute", "prismatic"};
    for (size_t i = 0; i < KB_COUNT(types); i++) {
        const kb_resolved_problem *problem = robot_of(
            engine, one_joint(types[i], "<limit lower='-1' upper='5' effort='1e5' velocity='4'/>"),
            "controls: {j: {drive: position, gain: 8}}", "{}");
        const kb_coordinate *range = problem->problem.controls.coordinates;
        cr_expect(range->min == -1 && range->max == 5);
        cr_expect_float_eq(end_of(problem, (double[]){4.5}, 0.5)[0], 2, 1e-3);
        cr_expect_float_eq(end_of(problem, (double[]){4.5}, 1.25)[0], 4.5 - 0.5 * exp(-2), 3e-3);
        cr_expect_float_eq(end_of(problem, (double[]){-1}, 2)[0], -1, 1e-4);
    }
}

TestOnEngines(urdf_joints, a_position_servo_goes_the_short_way_and_yields_to_too_much_weight)
{
    const kb_resolved_problem *problem =
        robot_of(engine, one_joint("continuous", ""),
                 "controls: {u: {joints: {j: -2}, drive: position, max_torque: 4}}", "{j: 3}");
    cr_expect_float_eq(end_of(problem, (double[]){1.4}, 0.2)[1], 0.2 * 4 / 2, 1e-4);

    const char *lift = one_joint("prismatic", UPRIGHT "<limit lower='-1' upper='1'/>");
    problem = robot_of(engine, lift, "controls: {j: {drive: position, max_torque: 20}}", "{}");
    cr_expect_float_eq(end_of(problem, (double[]){0}, 0.5)[0], 0, 1e-4);
    problem = robot_of(engine, lift, "controls: {j: {drive: position, max_torque: 19}}", "{}");
    cr_expect_float_eq(end_of(problem, (double[]){0}, 0.5)[1], 0.5 * (19.0 / 2 - 9.81), 1e-4);
}

TestOnEngines(urdf_joints, a_stop_holds_an_effort_or_a_servo_and_lets_go)
{
    static const char *const types[] = {"revolute", "prismatic"};
    for (size_t i = 0; i < KB_COUNT(types); i++) {
        const char *robot =
            one_joint(types[i], "<limit lower='-0.2' upper='4' effort='40' velocity='30'/>");
        expect_fault(robot_of(engine, robot, "controls: {j: {}}", "{}"), (double[]){-4}, 0.6,
                     "bound");
        for (int servo = 0; servo < 2; servo++) {
            const kb_resolved_problem *problem = robot_of(
                engine, robot,
                formatted("stops: true, controls: {j: {drive: %s}}", servo ? "velocity" : "torque"),
                "{}");
            for (int up = 0; up < 2; up++) {
                const double *end = end_of(problem, (double[]){up ? 30 : -4}, 1);
                cr_expect_float_eq(end[0], up ? 4 : -0.2, 1e-3, "%s %d: %g", types[i], servo,
                                   end[0]);
                cr_expect_float_eq(end[1], 0, 1e-3);
            }
        }
        const kb_resolved_problem *held =
            robot_of(engine, robot, "stops: j, controls: {j: {}}", "{j: 4}");
        cr_expect_float_eq(end_of(held, (double[]){-4}, 0.1)[1], -0.2, 1e-4);
    }
}

/* The impact is inelastic, so the two go on together with the momentum that one had. */
TestOnEngines(urdf_joints, a_stop_passes_momentum_to_the_link_that_carries_it)
{
    static const char *const types[] = {"revolute", "prismatic"};
    for (size_t i = 0; i < KB_COUNT(types); i++) {
        const char *robot =
            formatted(LINK("a", "") LINK("b", INERTIAL("", "6", EVEN("6"))) DISC("c", "2")
                          JOINT("j", "%s", "a", "b", "<limit lower='-9' upper='9'/>")
                              JOINT("k", "%s", "b", "c", "<limit lower='-1' upper='0.3'/>"),
                      types[i], types[i]);
        const double *end = end_of(
            robot_of(engine, robot, "stops: [k], controls: {j: {max_torque: 1}}", "{k_speed: 2}"),
            (double[]){0}, 0.5);
        cr_expect_float_eq(end[1], 0.3, 1e-3);
        cr_expect_float_eq(end[2], 2 * 2.0 / (6 + 2), 1e-3);
    }
}

/* A pinion lifts a rack, and turns a gear through a second mimic joint. The pinion's angle does not
 * wrap, since the rack goes by it. */
TestOnEngines(urdf_joints, mimic_joints_add_their_inertia_and_weight_to_their_leaders)
{
    const char *robot = LINK("a", "") DISC("gear", "0.1") DISC("rack", "1") DISC("pinion", "0.5")
        JOINT("g", "continuous", "a", "gear", "<mimic joint='r' multiplier='-10'/>")
            JOINT("r", "prismatic", "a", "rack",
                  UPRIGHT "<limit/><mimic joint='j' multiplier='0.2' offset='1'/>")
                JOINT("j", "continuous", "a", "pinion", "");
    const kb_resolved_problem *problem =
        robot_of(engine, robot, "max_joint_speed: 20, controls: {j: {max_torque: 20}}", "{j: 1}");
    const double acceleration = (12 - 0.2 * 2 * 9.81) / (0.5 + 2 * 0.2 * 0.2 + 0.1 * 2 * 2);
    const double *end = end_of(problem, (double[]){12}, 1);
    cr_expect_eq(problem->problem.states.size, 2);
    cr_expect_float_eq(end[1], acceleration, 2e-3);
    cr_expect_float_eq(end[0], 1 + acceleration / 2, 0.015);

    kb_pose poses[KB_MAX_PARTS];
    const kb_robot *described = problem->problem.robot;
    double highest = 0;
    described->model->place(described->constants, end, poses);
    for (size_t i = 0; i < described->shape.part_count; i++)
        highest = fmax(highest, poses[i].z);
    cr_expect_float_eq(highest, 1 + 0.2 * end[0], 1e-9);
}

/* The second link turns back as far as the first turns on, so it keeps its attitude, and swings as
 * a point mass at the first one's end would. */
TestOnEngines(urdf_joints, a_parallelogram_swings_as_a_simple_pendulum)
{
    const char *robot =
        LINK("a", "") LINK("b", "") LINK("c", INERTIAL("xyz='0 0.4 -0.1'", "3", EVEN("0.2")))
            JOINT("j", "continuous", "a", "b", "")
                JOINT("k", "continuous", "b", "c",
                      "<origin xyz='0 0 -0.5'/><mimic joint='j' multiplier='-1'/>");
    const kb_resolved_problem *problem =
        robot_of(engine, robot, "inertia: fill, controls: {j: {max_torque: 1}}", "{j: 0.1}");
    const double rate = sqrt(9.81 / 0.5) * (1 - 0.01 / 16);
    cr_expect_float_eq(end_of(problem, (double[]){0}, 1)[0], 0.1 * cos(rate), 1e-3);
}

/* As in the Crazyflie's file, the rotor's frame is at the centre, and only its <inertial> is not.
 */
TestOnEngines(urdf_joints, a_rotor_pushes_at_its_inertial_origin_and_twists_the_body)
{
    write_file("r.urdf",
               "<robot>" LINK("body", INERTIAL("xyz='0.1 0 0'", "2", "ixx='3' iyy='4' izz='5'"))
                   LINK("prop", INERTIAL("xyz='0.4 0.2 0'", "0", EVEN("0")))
                       JOINT("spin", "continuous", "body", "prop", UPRIGHT) "</robot>");
    const kb_resolved_problem *problem = test_problem(formatted(
        "{engine: %s, robot: {urdf: r.urdf, base: floating, thrusters: {prop: {max_thrust: 40, "
        "torque_per_thrust: -0.05}}}, time_step: 0.002, start: {}, goal: {state: {z: 1}, radius: "
        "9}}",
        engine));
    const double *end = end_of(problem, (double[]){30}, 0.01);
    cr_expect_eq(problem->problem.states.size, 13);
    const double spin[] = {0.3 * 0.2 / 3, -0.3 * 0.3 / 4, -0.3 * 0.05 / 5};
    for (size_t i = 0; i < 3; i++)
        cr_expect_float_eq(end[10 + i], spin[i], 1e-5);
    cr_expect_float_eq(end[9], 0.01 * (30.0 / 2 - 9.81) + 0.1 * spin[1], 1e-5);
}

/* The link is turned so that its x is the world's y. Two controls add up, within its limits. */
TestOnEngines(urdf_joints, a_thruster_on_a_moving_link_works_its_joints)
{
    const char *robot =
        LINK("a", "") DISC("b", "1") LINK("c", INERTIAL("xyz='0 -0.5 0'", "2", EVEN("0.1")))
            JOINT("j", "continuous", "a", "b", UPRIGHT)
                JOINT("f", "fixed", "b", "c", "<origin rpy='0 0 pi/2'/>");
    const kb_resolved_problem *problem =
        robot_of(engine, robot,
                 "thrusters: {c: {axis: [2, 0, 0], min_thrust: -1, max_thrust: 6}}, controls: "
                 "{u: {thrusters: c}, v: {thrusters: {c: -2}}}",
                 "{}");
    const double moment = 1 + 0.1 + 2 * 0.25;
    cr_expect_float_eq(end_of(problem, (double[]){2, -1}, 0.5)[1], 0.5 * 4 * 0.5 / moment, 1e-3);
    cr_expect_float_eq(end_of(problem, (double[]){5, -2}, 0.5)[1], 0.5 * 6 * 0.5 / moment, 1e-3);
}

TestOnEngines(urdf_joints,
              the_pilot_brings_a_multirotor_to_a_velocity_however_its_thrusts_are_mixed)
{
    static const char *const mixes[] = {
        "{}", "{controls: {lift: null, roll: null, pitch: null, yaw: null}}"};
    for (size_t i = 0; i < KB_COUNT(mixes); i++) {
        const kb_resolved_problem *resolved = test_problem(formatted(
            "{engine: %s, use: '" EXAMPLES
            "quadcopter.yaml', robot: %s, start: {x: 0.5, y: 0.5, z: 1, yaw: 1, wz: 0.3}, "
            "maneuvers: [{velocity: [0.4, 0.5, 0.2], duration: 0.3}]}",
            engine, mixes[i]));
        kb_simulator *simulator = test_simulator(resolved);
        kb_edge *edges = test_edges(simulator, 12)->edge;
        for (size_t k = 0; k < 12; k++) {
            edges[k].from = k > 0 ? edges[k - 1].to : simulator->start;
            kb_edge_maneuver(&edges[k], simulator->problem, simulator->problem->maneuvers);
            kb_propagate(simulator, &(kb_edges){&edges[k], 1, 1});
            cr_assert(edges[k].valid);
        }
        for (size_t k = 0; k < 6; k++)
            cr_expect_float_eq(edges[11].to[7 + k],
                               k < 3 ? simulator->problem->maneuvers->velocity[k] : 0, 0.01);
    }
}

TestOnEngines(urdf_joints, light_steering_that_mimics_stays_steady_under_fast_wheels)
{
    const kb_resolved_problem *problem = test_problem(formatted(
        "{engine: %s, use: '" EXAMPLES "steered-car.yaml', robot: {controls: {drive: {max: 60}}}, "
        "world: {min: [-20, -20, 0], max: [20, 20, 1], obstacles: []}}",
        engine));
    const double *end = end_of(problem, (double[]){55, 0.1}, 6);
    cr_expect_float_eq(end[13], 0.1, 1e-4);
    cr_expect_float_eq(end[12], 55 * 0.06 * tan(0.1) / 0.4, 0.08, "%g", end[12]);
}

/* With one steering joint locked, the car has no mimic joint, and ODE finds the forces itself. */
Test(urdf_joints, the_engines_agree_on_a_steered_car_and_a_quadcopter)
{
    require_engine("bullet");
    static const char *const cases[] = {
        "steered-car.yaml', start: {x: 1, y: 1}", "quadcopter.yaml'",
        "steered-car.yaml', robot: {locked: {right_steering: 0.3}}"};
    static const double controls[][4] = {{10, 0.3}, {2.5, 0.01, 0.02, 0.2}, {10, 0.3}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const double *ends[2];
        for (size_t k = 0; k < 2; k++)
            ends[k] = end_of(test_problem(formatted("{engine: %s, use: '" EXAMPLES "%s}",
                                                    k ? "bullet" : "ode", cases[i])),
                             controls[i], 1);
        for (size_t k = 0; k < 7; k++)
            cr_expect_float_eq(ends[0][k], ends[1][k], 0.01, "%s, %zu: %g and %g", cases[i], k,
                               ends[0][k], ends[1][k]);
        cr_expect_gt(ends[0][12], 0.2, "%s: %g", cases[i], ends[0][12]);
    }
}

Test(urdf_joints, the_resolved_problem_reads_back_and_faults_say_what_to_change)
{
    static const char *const files[] = {"steered-car.yaml', robot: {allowed: [[chassis, "
                                        "left_front_wheel], [chassis, right_front_wheel]]}",
                                        "quadcopter.yaml'"};
    for (size_t i = 0; i < KB_COUNT(files); i++) {
        const kb_resolved_problem *plain =
            test_problem(formatted("{use: '" EXAMPLES "%s}", files[i]));
        cr_expect_str_eq(test_problem(plain->json)->json, plain->json);
    }
    static const char *const cases[][3] = {
        {"quadcopter", "base: fixed", "needs \"base: floating\""},
        {"quadcopter", "controls: {roll: {max: null}}", "\"roll\" needs \"max\""},
        {"quadcopter", "controls: {lift: {min: 4}}", "not under its max"},
        {"quadcopter", "controls: {lift: {gain: 4}}", "a control of thrust"},
        {"quadcopter", "controls: {more: {thrusters: frame}}",
         "not among the robot's \"thrusters\""},
        {"quadcopter", "thrusters: {frame: {}}", "needs \"max_thrust\""},
        {"quadcopter", "thrusters: {frame: {max_thrust: 1, axis: [0, 0, 0]}}", "has no length"},
        {"quadcopter", "thrusters: [frame]", "expected links by name"},
        {"steered-car", "stops: left_rear_axle", "has no limits"},
        {"steered-car", "stops: right_steering", "mimics another"},
        {"steered-car", "controls: {drive: {max: 99}}", "past its max_speed"},
        {"steered-car", "controls: {drive: {gain: 9}}", "is for \"drive: position\""},
        {"steered-car", "allowed: [chassis]", "expected pairs of links"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++)
        assert_problem_refused(
            formatted("{use: '" EXAMPLES "%s.yaml', robot: {%s}}", cases[i][0], cases[i][1]),
            cases[i][2]);
}
