/* Robots from URDF files on both engines, against their equations and against statics. */
#include "support/urdf.h"
#include "support/engines.h"
#include "support/extremes.h"
#include "support/planning.h"
#include "support/sandbox.h"
#include "support/worlds.h"

#include "core/base/array.h"

#include <criterion/criterion.h>

#define EXAMPLES KB_TEST_SOURCE "/examples/urdf/"

TestSuite(urdf, .init = sandbox_enter, .fini = sandbox_leave);

static const kb_resolved_problem *problem_on(const char *engine, const char *keys)
{
    return test_problem(formatted("{engine: %s, edge_steps: 1, %s}", engine, keys));
}

/* Lagrange's equations, for x, theta and their rates, with the numbers of cart-pole.urdf. */
static void cart_pole_rates(const double *s, double force, double *rates)
{
    const double cart = 1, pole = 0.2, arm = 0.5, moment = 0.0167, damping = 0.005, g = 9.81;
    const double a = cart + pole, b = pole * arm * cos(s[1]), c = moment + pole * arm * arm;
    const double along = force + pole * arm * s[3] * s[3] * sin(s[1]);
    const double around = pole * g * arm * sin(s[1]) - damping * s[3];
    rates[0] = s[2];
    rates[1] = s[3];
    rates[2] = (c * along - b * around) / (a * c - b * b);
    rates[3] = (a * around - b * along) / (a * c - b * b);
}

/* By the midpoint rule, with steps so short that its own error is nothing. */
static void move_cart_pole(double *s, double force, double seconds)
{
    enum { STEPS = 10000 };
    for (int step = 0; step < STEPS; step++) {
        double rates[4], middle[4];
        cart_pole_rates(s, force, rates);
        for (size_t i = 0; i < 4; i++)
            middle[i] = s[i] + rates[i] * seconds / STEPS / 2;
        cart_pole_rates(middle, force, rates);
        for (size_t i = 0; i < 4; i++)
            s[i] += rates[i] * seconds / STEPS;
    }
}

TestOnEngines(urdf, the_cart_poles_error_against_its_equations_halves_with_the_step)
{
    double truth[4] = {-0.5, 0.8, 0.3, -1}, errors[3] = {0};
    move_cart_pole(truth, -2, 0.48);
    for (int k = 0; k < 3; k++) {
        const char *keys = formatted("use: '" EXAMPLES
                                     "cart-pole.yaml', start: [-0.5, 0.8, 0.3, -1], time_step: %g",
                                     0.004 / (1 << k));
        const double *end = end_of(problem_on(engine, keys), (double[]){-2}, 0.48);
        for (size_t i = 0; i < 4; i++)
            errors[k] = greater(errors[k], fabs(end[i] - truth[i]));
    }
    cr_expect_lt(errors[2], 0.01, "%g", errors[2]);
    for (int k = 0; k < 2; k++)
        cr_expect_float_eq(errors[k] / errors[k + 1], 2, 0.2, "%g, then %g", errors[k],
                           errors[k + 1]);
}

/* The joint's frame is rolled, so that its z is the world's -y, and gravity acts along its -y. The
 * arm's inertial frame is pitched, so that the joint's axis is its x. The load slides along the arm
 * and is locked 1.5 m out. */
TestOnEngines(urdf, turned_frames_and_welded_and_locked_loads_add_up)
{
    const char *elements = LINK("stand", "")
        LINK("arm", INERTIAL("xyz='0.5 0 0.3' rpy='0 pi/2 0'", "2",
                             "ixx='0.3' ixy='0.05' ixz='-0.02' iyy='0.2' iyz='0.04' izz='0.15'"))
            LINK("clamp", "") LINK("load", INERTIAL("", "1", EVEN("0.05")))
                JOINT("j", "continuous", "stand", "arm",
                      "<origin xyz='1 2 3' rpy='pi/2 0 0'/><axis xyz='0 0 1'/>")
                    JOINT("f", "fixed", "arm", "clamp", "<origin xyz='1 0 0' rpy='0 0 pi/2'/>")
                        JOINT("s", "prismatic", "clamp", "load",
                              "<axis xyz='0 -1 0'/><limit upper='1'/>");
    const kb_resolved_problem *problem =
        robot_of(engine, elements,
                 "locked: {s: 0.5}, controls: {u: {joints: {j: -2}, max_torque: 50}}", "{}");
    const double moment = 0.3 + 2 * 0.25 + 0.05 + 1.5 * 1.5, weight = 9.81 * (2 * 0.5 + 1.5);
    cr_expect_float_eq(end_of(problem, (double[]){-15}, 0.1)[1], 0.1 * (30 - weight) / moment,
                       2e-4);
}

/* Its rotor is too light to count. */
TestOnEngines(urdf, a_lopsided_body_tumbles_with_constant_momentum)
{
    const char *elements =
        LINK("body", INERTIAL("xyz='0.2 -0.1 0.3'", "5",
                              "ixx='3' ixy='0.5' ixz='-0.4' iyy='2' iyz='0.3' izz='1.5'"))
            LINK("rotor", INERTIAL("", "0.001", EVEN("0.0001")))
                JOINT("j", "continuous", "body", "rotor", "");
    const kb_resolved_problem *problem =
        robot_of(engine, elements, "base: floating, gravity: 0, controls: {j: {max_torque: 1}}",
                 "{wx: 1, wy: -1, wz: 2}");
    const double *end = end_of(problem, (double[]){0}, 1);
    const kb_vector rows[] = {{3, 0.5, -0.4}, {0.5, 2, 0.3}, {-0.4, 0.3, 1.5}},
                    spin = kb_vector_of(end + 10);
    const kb_vector own = {kb_dot(rows[0], spin), kb_dot(rows[1], spin), kb_dot(rows[2], spin)};
    const kb_rotation attitude = kb_rotation_of(end + 3);
    cr_expect_gt(kb_norm(kb_minus(spin, (kb_vector){1, -1, 2})), 0.3);
    cr_expect_lt(kb_norm(kb_minus(kb_rotate(attitude, own), (kb_vector){1.7, -0.9, 2.3})), 0.02);

    /* Its centre of mass goes straight on, at spin × its offset. */
    const kb_vector center =
        kb_plus(kb_vector_of(end), kb_rotate(attitude, (kb_vector){0.2, -0.1, 0.3}));
    cr_expect_lt(kb_norm(kb_minus(center, (kb_vector){0.2 - 0.1, -0.1 + 0.1, 0.3 + 0.1})), 0.002);
}

#define ROTOR(moment, type, rest)                                                                  \
    LINK("stand", "")                                                                              \
    LINK("rotor", INERTIAL("", "1", EVEN(moment))) JOINT("j", type, "stand", "rotor", rest)

TestOnEngines(urdf, a_servo_gains_speed_within_its_torque_and_turns_past_pi_up_to_its_limit)
{
    const kb_resolved_problem *problem = robot_of(
        engine, ROTOR("0.5", "revolute", "<limit lower='-1' upper='8' effort='2' velocity='4'/>"),
        "controls: {j: {drive: velocity}}", "{j: 3.5}");
    cr_expect_float_eq(end_of(problem, (double[]){4}, 0.5)[1], 0.5 * 2 / 0.5, 0.01);
    cr_expect_float_eq(end_of(problem, (double[]){4}, 1.5)[0], 3.5 + 2 + 2, 0.01);
    expect_fault(problem, (double[]){4}, 1.7, "out of bounds: j is 8.0");
}

TestOnEngines(urdf, joint_friction_holds_and_heavy_damping_is_stable)
{
    const char *keys = "controls: {j: {max_torque: 3}}";
    const kb_resolved_problem *rubbing =
        robot_of(engine, ROTOR("0.5", "continuous", "<dynamics friction='1'/>"), keys, "{}");
    cr_expect_float_eq(end_of(rubbing, (double[]){0.9}, 1)[1], 0, 1e-4);
    cr_expect_float_eq(end_of(rubbing, (double[]){-3}, 1)[1], -(3 - 1) / 0.5, 0.01);

    /* As a plain torque, this damping would reverse the speed and multiply it by 19 in each step.
     */
    const kb_resolved_problem *light = robot_of(
        engine, ROTOR("1e-4", "continuous", "<dynamics damping='1'/>"), keys, "{j_speed: 5}");
    cr_expect_float_eq(end_of(light, (double[]){0}, 0.1)[1], 0, 1e-3);
}

/* A kilogram, or a thousandth of a kg m², against a damping that is up to 250 times too much for an
 * explicit step. */
TestOnEngines(urdf, a_damped_joint_settles_at_the_speed_that_its_effort_pays_for)
{
    static const struct {
        const char *drive;
        double friction, control, speed;
    } cases[] = {
        {"torque", 0, 5, 5 / 5.0},
        {"torque", 2, -5, -(5 - 2) / 5.0},
        {"velocity", 0, -1, -1},
        {"velocity", 0, 2.9, 10 / 5.0},
        {"velocity", 4, 2.9, (10 - 4) / 5.0},
        {"velocity", 4, 0.5, 0.5},
        {"velocity", 11, 1, 0},
    };
    for (size_t i = 0; i < 2 * KB_COUNT(cases); i++) {
        write_file("r.urdf", formatted("<robot>" ROTOR(
                                           "0.001", "%s",
                                           "<limit lower='-9' upper='9' effort='10' velocity='3'/>"
                                           "<dynamics damping='5' friction='%g'/>") "</robot>",
                                       i % 2 ? "prismatic" : "revolute", cases[i / 2].friction));
        const char *keys = formatted("robot: {urdf: r.urdf, controls: {j: {drive: %s}}}, "
                                     "time_step: %g, start: {}, goal: {state: {j: 1}, radius: 9}",
                                     cases[i / 2].drive, i % 3 ? 0.05 : 0.01);
        const double speed = end_of(problem_on(engine, keys), &cases[i / 2].control, 2)[1];
        cr_expect_float_eq(speed, cases[i / 2].speed, 1e-3, "case %zu: %g", i, speed);
    }
}

TestOnEngines(urdf, very_light_and_very_heavy_links_obey_their_drives)
{
    for (int power = -11; power <= 7; power += 6) {
        const double moment = pow(10, power);
        const char *rotor = formatted(ROTOR("%g", "continuous", ""), moment, moment, moment);
        for (int servo = 0; servo < 2; servo++) {
            const char *keys = formatted("controls: {j: {drive: %s, max_torque: %g, max_speed: 5}}",
                                         servo ? "velocity" : "torque", 2 * moment);
            const double control = servo ? 4 : 2 * moment;
            const double speed = end_of(robot_of(engine, rotor, keys, "{}"), &control, 0.1)[1];
            cr_expect_float_eq(speed, 0.2, 1e-3, "%s: %g", keys, speed);
        }
    }
}

TestOnEngines(urdf, a_slider_that_is_carried_round_has_no_speed_of_its_own)
{
    const char *elements = ROTOR("0.2", "continuous", "<axis xyz='0 0 1'/>")
        LINK("sledge", INERTIAL("xyz='0 0.3 0'", "1", EVEN("0.01")))
            JOINT("s", "prismatic", "rotor", "sledge",
                  "<origin xyz='0.2 0.4 0'/><limit lower='-1' upper='1'/>");
    const char *keys = "controls: {j: {drive: velocity, max_speed: 2, max_torque: 99}, "
                       "s: {drive: velocity, max_speed: 0.2, max_torque: 99}}";
    const double *end = end_of(robot_of(engine, elements, keys, "{}"), (double[]){1.5, 0}, 0.2);
    cr_expect_float_eq(end[2], 1.5, 1e-3);
    cr_expect_float_eq(end[3], 0, 1e-3);
}

static const kb_resolved_problem *six_wheeler(const char *engine, const char *robot,
                                              const char *terrain)
{
    return problem_on(engine,
                      formatted("use: '" EXAMPLES
                                "six-wheeler.yaml', robot: {%s}, start: {x: 8, y: 4, yaw: 0}, "
                                "world: {obstacles: [], terrain: {perlin: null, %s}}",
                                robot, terrain));
}

TestOnEngines(urdf, the_six_wheeler_rolls_and_climbs_what_its_friction_allows)
{
    const double ahead[] = {2, 2};
    const kb_resolved_problem *level = six_wheeler(engine, "", "");
    const double *rolled = end_of(level, ahead, 1);
    cr_expect_eq(level->problem.states.size, 13 + 2 * 3);
    cr_expect_float_eq(rolled[7], 2 * 0.25, 0.005);
    cr_expect_float_eq(rolled[2], 0.25 + 0.25 - 0.003, 0.001);
    cr_expect_gt(end_of(level, (double[]){-2, 2}, 1)[12], 0.1);

    cr_expect_gt(end_of(six_wheeler(engine, "friction: 0.3", "slope: [0.28, 0]"), ahead, 2)[7],
                 0.2);
    cr_expect_lt(end_of(six_wheeler(engine, "friction: 0.3", "slope: [0.32, 0]"), ahead, 2)[7],
                 -0.2);
}

TestOnEngines(urdf, the_six_wheeler_tips_strikes_and_races)
{
    const double ahead[] = {6, 6};
    const char *bump =
        "cell_size: 0.2, size: [16, 8], craters: [{center: [10, 4.65], radius: 0.6, depth: -0.15}]";
    const double *crossed = end_of(six_wheeler(engine, "", bump), ahead, 1);
    cr_expect_lt(crossed[13], -0.1, "the left bogie lifts its front wheel: %g", crossed[13]);
    expect_fault(six_wheeler(engine, "max_tilt: 1deg", bump), ahead, 2, "tipped over");
    expect_fault(six_wheeler(engine, "",
                             "cell_size: 0.2, size: [16, 8], craters: [{center: [10, 4], radius: "
                             "0.2, depth: -0.5}]"),
                 ahead, 2, "link \"chassis\" strikes");
    expect_fault(six_wheeler(engine, "friction: 0.1, controls: {left: {drive: torque}}", ""),
                 (double[]){60, 0}, 1, "_drive\" is past its top speed of 8");
}

#define SHAPE(origin, shape)                                                                       \
    "<collision><origin " origin "/><geometry>" shape "</geometry></collision>"
#define WHEEL(name, y, axis)                                                                       \
    LINK(name, INERTIAL("", "0.2", EVEN("0.001"))                                                  \
                   SHAPE("rpy='1.57 0 0'", "<cylinder radius='0.1' length='0.03'/>"))              \
    JOINT(name, "continuous", "body", name, "<origin xyz='0 " y " 0'/><axis xyz='0 " axis " 0'/>")

/* The right wheel's axis points the other way, as exporters leave it. */
TestOnEngines(urdf, two_wheels_and_a_slippery_caster_turn_as_a_differential_drive)
{
    write_file("r.urdf",
               "<robot>" LINK("body", INERTIAL("xyz='0.05 0 0'", "3", EVEN("0.03")))
                   LINK("caster", SHAPE("", "<sphere radius='0.03'/>"))
                       JOINT("f", "fixed", "body", "caster", "<origin xyz='0.3 0 -0.07'/>")
                           WHEEL("l", "0.2", "1") WHEEL("r", "-0.2", "-1") "</robot>");
    const kb_resolved_problem *problem = problem_on(
        engine,
        "robot: {urdf: r.urdf, base: floating, ground_links: {l: 1, r: 1, caster: 0}, controls: {"
        "l: {drive: velocity, max_speed: 5, max_torque: 1}, "
        "r: {joints: {r: -1}, drive: velocity, max_speed: 5, max_torque: 1}}}, "
        "start: {}, goal: {state: {x: 1}, radius: 0.1}");
    const double *end = end_of(problem, (double[]){2, 4}, 2);
    cr_expect_float_eq(hypot(end[7], end[8]), 0.1 * (2 + 4) / 2, 0.01);
    cr_expect_float_eq(end[12], 0.1 * (4 - 2) / 0.4, 0.02);
}

/* The robot of r.urdf slides on ice, towards a spike on one sample. */
static const kb_resolved_problem *sliding_at_spike(const char *engine, double x, double y,
                                                   double height, double speed)
{
    return problem_on(
        engine,
        formatted("robot: {urdf: r.urdf, base: floating, ground_links: {hull: 0}, max_spin: "
                  "99, controls: {j: {drive: velocity, max_speed: 1, max_torque: 9}}}, "
                  "start: {vx: %g}, goal: {state: {x: 3}, radius: 0.1}, world: {terrain: "
                  "{origin: [-2, -2], size: [6, 4], cell_size: 0.04, craters: [{center: "
                  "[%g, %g], radius: 0.02, depth: %g}]}}",
                  speed, x, y, -height));
}

/* It has a bar 2 mm thick across its top. */
static const kb_resolved_problem *sledge(const char *engine, const char *shape, double x, double y,
                                         double height, double speed)
{
    write_file("r.urdf",
               formatted("<robot>" LINK("hull", INERTIAL("", "5", EVEN("0.5")) SHAPE("", "%s"))
                             LINK("bar", INERTIAL("", "0.1", EVEN("0.01"))
                                             SHAPE("", "<box size='0.002 2 0.002'/>"))
                                 JOINT("j", "continuous", "hull", "bar",
                                       "<origin xyz='0 0 0.2'/>") "</robot>",
                         shape));
    return sliding_at_spike(engine, x, y, height, speed);
}

TestOnEngines(urdf, neither_a_link_that_bears_nor_a_thin_one_passes_through_a_narrow_rock)
{
    const char *shapes[] = {"<box size='0.6 0.6 0.2'/>", "<cylinder radius='0.3' length='0.2'/>"};
    const double still[] = {0};
    for (size_t i = 0; i < 2; i++) {
        cr_expect_float_eq(end_of(sledge(engine, shapes[i], 0.6, 0.6, 0.15, 1), still, 1)[0], 1,
                           0.01);
        const double x = end_of(sledge(engine, shapes[i], 0.6, 0, 0.15, 1), still, 1)[0];
        cr_expect_lt(x, 0.33, "%s: %g", shapes[i], x);
    }
    for (int i = 0; i < 4; i++)
        expect_fault(sledge(engine, shapes[0], 0.6 + 0.04 * i, 0.8, 0.32, 3.3), still, 0.4,
                     "link \"bar\" strikes");
}

#define SKID(x) SHAPE("xyz='" x " 0 0' rpy='1.5707963 0 0'", "<capsule radius='0.1' length='1'/>")

TestOnEngines(urdf, a_rock_does_not_pass_between_the_ends_of_a_capsule_that_bears)
{
    write_file("r.urdf",
               "<robot>" LINK("hull", INERTIAL("", "5", EVEN("0.5")) SKID("0.2") SKID("-0.2"))
                   LINK("top", INERTIAL("", "0.1", EVEN("0.01")))
                       JOINT("j", "continuous", "hull", "top", "") "</robot>");
    const double still[] = {0};
    expect_fault(sliding_at_spike(engine, 0.6, 0, 0.15, 1), still, 1,
                 "passes through link \"hull\"");
    cr_expect_float_eq(end_of(sliding_at_spike(engine, 0.6, 0.8, 0.15, 1), still, 1)[0], 1, 0.01);
}

/* It moves 33 mm a step, and no step ends in the spike, which is 16 mm wide at its height. */
TestOnEngines(urdf, a_thin_bar_that_bears_does_not_step_over_a_narrow_rock)
{
    write_file("r.urdf",
               "<robot>" LINK("hull",
                              INERTIAL("", "5", EVEN("0.5")) SHAPE("", "<box size='0.6 0.6 0.2'/>")
                                  SHAPE("xyz='0 0 0.2'", "<box size='0.002 2 0.002'/>"))
                   LINK("top", INERTIAL("", "0.1", EVEN("0.01")))
                       JOINT("j", "continuous", "hull", "top", "") "</robot>");
    for (int i = 0; i < 3; i++)
        expect_fault(sliding_at_spike(engine, 0.64 + 0.04 * i, 0.8, 0.37, 3.3), (double[]){0}, 0.4,
                     "passes through link \"hull\"");
}

TestOnEngines(urdf, a_thin_blade_that_turns_about_its_middle_strikes_a_narrow_rock)
{
    write_file(
        "r.urdf",
        "<robot>" LINK("hull",
                       INERTIAL("", "50", EVEN("50")) "<collision><geometry><box "
                                                      "size='0.4 0.4 0.2'/></geometry></collision>")
            LINK("blade",
                 INERTIAL("", "0.1", EVEN("0.01")) "<collision><geometry><box "
                                                   "size='2 0.01 0.01'/></geometry></collision>")
                JOINT("j", "continuous", "hull", "blade",
                      "<origin xyz='0 0 0.2'/><axis xyz='0 0 1'/>") "</robot>");
    for (int i = 0; i < 4; i++)
        expect_fault(
            problem_on(engine,
                       formatted("robot: {urdf: r.urdf, base: floating, ground_links: [hull], "
                                 "controls: {j: {drive: velocity, max_speed: 20, max_torque: 9}}}, "
                                 "start: {j: %g}, goal: {state: {x: 1}, radius: 0.1}, world: "
                                 "{terrain: {origin: [-2, -2], size: 4, cell_size: 0.04, craters: "
                                 "[{center: [0, 0.88], radius: 0.02, depth: -0.4}]}}",
                                 0.05 * i)),
            (double[]){19}, 0.15, "link \"blade\" strikes");
}

#define POINT(origin, mass) INERTIAL("xyz='" origin "'", mass, EVEN("0"))
#define AXIS(xyz) "<axis xyz='" xyz "'/>"

TestOnEngines(urdf, a_point_mass_swings_on_a_massless_gimbal)
{
    const char *elements = LINK("stand", "") LINK("ring", "") LINK("bob", POINT("0.5 0 0", "2"))
        JOINT("j", "continuous", "stand", "ring", AXIS("0 0 1"))
            JOINT("k", "continuous", "ring", "bob", AXIS("0 1 0"));
    const kb_resolved_problem *problem =
        robot_of(engine, elements, "gravity: 0, controls: {j: {max_torque: 1}}", "{}");
    cr_expect_float_eq(end_of(problem, (double[]){1}, 0.1)[2], 0.1 / (2 * 0.5 * 0.5), 1e-5);
}

Test(urdf, a_robot_whose_motion_is_not_defined_is_refused)
{
    static const char *const cases[][3] = {
        {LINK("b", ""), "fixed", "joint \"j\" moves no mass or inertia, so"},
        {LINK("b", "") LINK("c", INERTIAL("", "1", EVEN("1")))
             JOINT("k", "continuous", "b", "c", ""),
         "fixed", "cannot keep still, so its motion is not defined; give link \"b\""},
        {LINK("b", INERTIAL("", "1", EVEN("1"))), "floating", "give link \"a\""},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        write_file("r.urdf", formatted("<robot>" LINK("a", "") "%s" JOINT("j", "continuous", "a",
                                                                          "b", "") "</robot>",
                                       cases[i][0]));
        assert_problem_refused(
            formatted("{robot: {urdf: r.urdf, base: %s, controls: {j: {max_torque: "
                      "1}}}, start: {}, goal: {state: {j: 1}, radius: 1}}",
                      cases[i][1]),
            cases[i][2]);
    }
}

TestOnEngines(urdf, a_swinging_pole_cannot_pass_a_wall_thinner_than_its_step)
{
    const char *keys =
        "use: '" EXAMPLES "cart-pole.yaml', time_step: 0.05, start: {hinge: -0.5, hinge_speed: 8}, "
        "world: {obstacles: [{type: box, center: [0, 0, %g], size: [0.001, 1, 0.2]}]}";
    expect_fault(problem_on(engine, formatted(keys, 1.05)), (double[]){0}, 0.1, "obstacle 1");
    end_of(problem_on(engine, formatted(keys, 1.2)), (double[]){0}, 0.1);
}

/* ODE has a body for each link and Bullet has joint coordinates, so they share no dynamics. */
Test(urdf, the_engines_agree_on_a_real_arm_that_falls)
{
    require_engine("bullet");
    const char *keys = formatted("robot: {urdf: '%s', locked: head_pan, controls: {right_j0: {}, "
                                 "right_j3: {}}}, time_step: 0.0005, "
                                 "start: {right_j1: -1.2, right_j2: 0.5, right_j3: 1, right_j6: "
                                 "4}, goal: {state: {right_j0: 1}, radius: 0.1}",
                                 test_data("robots/sawyer/sawyer.urdf"));
    const kb_resolved_problem *problem = problem_on("ode", keys);
    const double *ode = end_of(problem, (double[]){5, -3}, 0.04);
    const double *bullet = end_of(problem_on("bullet", keys), (double[]){5, -3}, 0.04);
    cr_assert(problem->problem.states.size == 14 && fabs(ode[8]) > 0.2);
    for (size_t i = 0; i < 14; i++)
        cr_expect_float_eq(ode[i], bullet[i], 0.01, "%zu: %g and %g", i, ode[i], bullet[i]);
}
