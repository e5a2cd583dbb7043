/* Robots whose files are as their makers published them, against their kinematics. */
#include "support/engines.h"
#include "support/sandbox.h"
#include "support/urdf.h"

#include <criterion/criterion.h>

TestSuite(urdf_published, .init = sandbox_enter, .fini = sandbox_leave);

enum { X, Y, Z, VX = 7, VY, VZ, WX, WY, WZ };

static const kb_resolved_problem *published(const char *engine, const char *file, const char *keys)
{
    return test_problem(formatted(
        "{engine: %s, robot: {urdf: '%s', base: floating, %s}, time_step: 0.02, edge_steps: 1, "
        "start: {}, goal: {state: {x: 9}, radius: 99}, world: {min: [-9, -9, -9], max: [9, 9, 9]}}",
        engine, test_data(formatted("robots/%s", file)), keys));
}

static const char *sides(const char *left, const char *right, double max_torque)
{
    return formatted(
        "controls: {left: {joints: %s, drive: velocity, max_speed: 20, max_torque: %g}, "
        "right: {joints: %s, drive: velocity, max_speed: 20, max_torque: %g}}",
        left, max_torque, right, max_torque);
}

/* A skid makes it turn more slowly than two wheels on the same track would. */
static void expect_to_skid_steer(const kb_resolved_problem *problem, size_t ahead, double speed,
                                 double radius, double track)
{
    cr_expect_float_eq(end_of(problem, (double[]){speed, speed}, 2.5)[ahead], speed * radius,
                       0.005);
    const double share =
        end_of(problem, (double[]){-speed, speed}, 2.5)[WZ] / (2 * speed * radius / track);
    cr_expect(share > 0.5 && share < 1, "%g", share);
}

TestOnEngines(urdf_published, the_husky_skid_steers)
{
    const char *keys = formatted(
        "%s, ground_links: [front_left_wheel_link, rear_left_wheel_link, front_right_wheel_link, "
        "rear_right_wheel_link]",
        sides("[front_left_wheel, rear_left_wheel]", "[front_right_wheel, rear_right_wheel]", 40));
    expect_to_skid_steer(published(engine, "husky/husky.urdf", keys), VX, 3, 0.17775, 0.5708);
}

TestOnEngines(urdf_published, r2d2_skid_steers_along_its_y_axis)
{
    const char *keys = formatted(
        "%s, ground_links: [left_front_wheel, left_back_wheel, right_front_wheel, "
        "right_back_wheel], "
        "locked: [gripper_extension, left_gripper_joint, right_gripper_joint, head_swivel]",
        sides("{left_front_wheel_joint: -1, left_back_wheel_joint: -1}",
              "{right_front_wheel_joint: -1, right_back_wheel_joint: -1}", 8));
    expect_to_skid_steer(published(engine, "r2d2/r2d2.urdf", keys), VY, 8, 0.035, 0.44);
}

TestOnEngines(urdf_published, the_turtlebot_is_a_differential_drive)
{
    const char *keys = formatted("%s, sag: 0.0005, ground_links: {wheel_left_link: 1, "
                                 "wheel_right_link: 1, caster_back_link: 0}",
                                 sides("wheel_left_joint", "wheel_right_joint", 0.015));
    const double *end =
        end_of(published(engine, "turtlebot3_description/urdf/turtlebot3_burger.urdf", keys),
               (double[]){3, 6}, 1);
    cr_expect_float_eq(hypot(end[VX], end[VY]), 0.033 * 4.5, 0.002);
    cr_expect_float_eq(end[WZ], 0.033 * 3 / 0.16, 0.005);
}

/* Its parallel front wheels scrub a little. */
TestOnEngines(urdf_published, the_racecar_turns_as_a_bicycle_does)
{
    const double *end = end_of(
        published(
            engine, "racecar/racecar.urdf",
            "controls: {drive: {joints: left_rear_wheel_joint, drive: velocity, max_torque: 0.3}, "
            "steer: {joints: [left_steering_hinge_joint, right_steering_hinge_joint], drive: "
            "position, max_speed: 3}}, "
            "ground_links: [left_rear_wheel, right_rear_wheel, left_front_wheel, "
            "right_front_wheel]"),
        (double[]){20, 0.2}, 2);
    const double share = end[WZ] / hypot(end[VX], end[VY]) / (tan(0.2) / 0.325);
    cr_expect(share > 0.9 && share < 1, "%g", share);
}

TestOnEngines(urdf_published, the_crazyflie_climbs_pitches_and_yaws)
{
    const kb_resolved_problem *problem =
        published(engine, "crazyflie/cf2x.urdf",
                  "thrusters: {prop0_link: {max_thrust: 0.149, torque_per_thrust: -0.025}, "
                  "prop1_link: {max_thrust: 0.149, torque_per_thrust: 0.025}, "
                  "prop2_link: {max_thrust: 0.149, torque_per_thrust: -0.025}, prop3_link: "
                  "{max_thrust: 0.149, torque_per_thrust: 0.025}}");
    const double *end = end_of(problem, (double[]){0.07, 0.071, 0.07, 0.071}, 0.2);
    cr_expect_float_eq(end[VZ], 0.2 * (0.282 / 0.027 - 9.81), 1e-4);
    cr_expect_float_eq(end[WZ], 0.2 * 0.002 * 0.025 / 2.17e-5, 1e-4);
    end = end_of(problem, (double[]){0.07, 0.071, 0.071, 0.07}, 0.2);
    cr_expect_float_eq(end[WY], 0.2 * 0.002 * 0.028 / 1.4e-5, 1e-4);
    cr_expect_gt(end[VX], 0);
}

/* Its second finger mimics the first. Folding its elbow and wrist brings the hand to the upper arm.
 */
TestOnEngines(urdf_published, the_panda_holds_a_pose_and_may_not_fold_onto_itself)
{
    const char *controls = "panda_finger_joint1: {drive: position}";
    for (int i = 1; i <= 7; i++)
        controls = formatted("%s, panda_joint%d: {drive: position, max_speed: 1.5}", controls, i);
    const kb_resolved_problem *problem = test_problem(
        formatted("{engine: %s, edge_steps: 1, robot: {urdf: '%s', srdf: '%s', controls: {%s}}, "
                  "start: {panda_joint4: -2.5, panda_joint6: 1.5}, goal: {state: {panda_joint1: "
                  "1}, radius: 9}}",
                  engine, test_data("robots/panda/panda.urdf"),
                  test_data("motion-bench-maker/panda/panda.srdf"), controls));
    const double pose[] = {0.03, 0.3, 0.2, -0.3, -2, 0.1, 2, 0.5},
                 *end = end_of(problem, pose, 0.8);
    for (size_t i = 0; i < 8; i++)
        cr_expect_float_eq(end[i], pose[(i + 1) % 8], 1e-3);
    expect_fault(problem, (double[]){0, 0, 0, 0, -3.1, 0, 0.2, 0}, 1, "self-collision");
}
