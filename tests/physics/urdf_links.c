/* Inertias that come from shapes, and links that must not touch. */
#include "support/engines.h"
#include "support/sandbox.h"
#include "support/urdf.h"
#include "support/worlds.h"

#include "core/base/array.h"

#include <criterion/criterion.h>

#define SHAPE(origin, geometry)                                                                    \
    "<collision><origin " origin "/><geometry>" geometry "</geometry></collision>"
#define BALL(at, radius) SHAPE("xyz='" at "'", "<sphere radius='" radius "'/>")
#define UPRIGHT "<axis xyz='0 0 1'/>"
#define BRICK SHAPE("xyz='0.2 0 0' rpy='pi/2 0 0'", "<box size='0.1 0.2 0.3'/>")
#define MASS(value) "<inertial><mass value='" value "'/></inertial>"

TestSuite(urdf_links, .init = sandbox_enter, .fini = sandbox_leave);

static const char *warnings_of(const char *keys)
{
    write_file(
        "p.yaml",
        formatted("{robot: {urdf: r.urdf, %s}, start: {}, goal: {state: {j: 1}, radius: 0.1}}",
                  keys));
    const outcome shown = shell("kinobench show p.yaml");
    assert_exit(shown, 0);
    return shown.err;
}

TestOnEngines(urdf_links, a_missing_or_impossible_inertia_is_that_of_the_shape)
{
    const double own = (0.1 * 0.1 + 0.3 * 0.3) / 12, ball = cbrt(3 * 0.005 / (4 * KB_PI));
    const struct {
        const char *link, *keys, *warning;
        double moment;
    } cases[] = {
        {BRICK, "", "solid of its collision shape", 6 * (own + 0.04)},
        {BRICK, "density: 500,", "at 500 kg/m^3", 3 * (own + 0.04)},
        {BRICK MASS("5"), "", "missing or impossible", 5 * own},
        {BRICK INERTIAL("", "0", EVEN("0")), "", "missing or impossible", 6 * (own + 0.04)},
        {BRICK INERTIAL("", "5", EVEN("1") " ixy='2'"), "", "missing or impossible", 5 * own},
        {MASS("5"), "", "uniform ball", 0.4 * 5 * ball * ball},
        {BRICK INERTIAL("xyz='0.2 0 0'", "5", EVEN("0")), "", "\"inertia: fill\"", 5 * 0.04},
        {BRICK INERTIAL("", "5", "ixx='0.1' iyy='0.1' izz='1'"), "", "an impossible inertia", 1},
        {BRICK INERTIAL("xyz='0.2 0 0'", "5", EVEN("0")), "inertia: fill,", NULL, 5 * (own + 0.04)},
        {BRICK INERTIAL("", "5", EVEN("1")), "inertia: fill,", NULL, 1},
        {BRICK INERTIAL("", "5", EVEN("1")), "inertia: shapes,", NULL, 5 * own},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const char *keys = formatted("%s controls: {j: {max_torque: 1}}", cases[i].keys);
        const kb_resolved_problem *problem = robot_of(
            engine,
            formatted(LINK("a", "") LINK("b", "%s") JOINT("j", "continuous", "a", "b", UPRIGHT),
                      cases[i].link),
            keys, "{}");
        const double speed = end_of(problem, (double[]){cases[i].moment}, 0.1)[1];
        cr_expect_float_eq(speed, 0.1, 1e-4, "%zu: %g", i, speed);
        if (strcmp(engine, "ode") == 0 && cases[i].warning)
            assert_contains(warnings_of(keys), cases[i].warning);
        else if (strcmp(engine, "ode") == 0)
            cr_expect_str_empty(warnings_of(keys));
    }
}

TestOnEngines(urdf_links, a_link_with_neither_mass_nor_shape_is_locked_or_follows_its_servo)
{
    const char *robot = LINK("a", "") LINK("b", "") LINK("c", "")
        JOINT("j", "continuous", "a", "b", "") JOINT("k", "continuous", "b", "c", UPRIGHT);
    const char *keys = "controls: {j: {drive: position, max_torque: 1}}";
    const kb_resolved_problem *problem = robot_of(engine, robot, keys, "{}");
    cr_expect_eq(problem->problem.states.size, 2);
    cr_expect_float_eq(end_of(problem, (double[]){1}, 1)[0], 1, 1e-4);
    assert_contains(warnings_of(keys), "joint \"k\" is locked");
}

/* The hand circles the elbow at 1 m, and the elbow is 1 m from the post. So the two balls of 1 mm
 * touch within 2 mrad of half a turn, which is a tenth of a step. The upper arm holds both. */
#define FOLDING_ARM                                                                                \
    LINK("post", BALL("0 0 0", "0.001"))                                                           \
    LINK("upper", BALL("0.5 0 0", "0.6") INERTIAL("", "1", EVEN("1")))                             \
    LINK("hand", BALL("1 0 0", "0.001") INERTIAL("", "1", EVEN("1")))                              \
    JOINT("j", "continuous", "post", "upper", UPRIGHT)                                             \
    JOINT("k", "continuous", "upper", "hand", "<origin xyz='1 0 0'/>" UPRIGHT)
#define SERVOS                                                                                     \
    "controls: {j: {drive: velocity, max_speed: 10, max_torque: 1e6}, k: {drive: velocity, "       \
    "max_speed: 10, max_torque: 1e6}}"

TestOnEngines(urdf_links, links_touch_within_a_step_unless_they_are_neighbours_or_allowed)
{
    const double fold[] = {1, 10};
    const char *start = "{k: 2.95, k_speed: 10, j_speed: 1}";
    const kb_resolved_problem *problem =
        robot_of(engine, FOLDING_ARM, "self_collision: true, " SERVOS, start);
    cr_expect_float_eq(end_of(problem, fold, 0.018)[1], 3.13, 1e-3);
    expect_fault(problem, fold, 0.02, "the links \"post\" and \"hand\" touch");
    cr_expect(verdict_on(problem, plan_of_one_edge(problem, fold, 0.018)).valid);

    write_file("r.srdf", "<robot><disable_collisions link1='hand' link2='post'/></robot>");
    static const char *const lenient[] = {"", "srdf: r.srdf,", "allowed: [[post, hand]],"};
    for (size_t i = 0; i < KB_COUNT(lenient); i++) {
        problem = robot_of(engine, FOLDING_ARM, formatted("%s " SERVOS, lenient[i]), start);
        end_of(problem, fold, 0.03);
        cr_expect(verdict_on(problem, plan_of_one_edge(problem, fold, 0.03)).valid);
    }
    assert_problem_refused("{robot: {urdf: r.urdf, self_collision: true, " SERVOS
                           "}, start: {k: pi}, "
                           "goal: {state: {j: 1}, radius: 0.1}}",
                           "the start is in self-collision");
}

Test(urdf_links, links_touch_within_a_step_in_the_lanes_too)
{
    links_touch_within_a_step_unless_they_are_neighbours_or_allowed("analytic");
}

/* Each finger's ball is 0.1 m from the middle less the joint's position, and has a radius of 0.02.
 */
TestOnEngines(urdf_links, a_floating_grippers_fingers_meet_where_the_mimic_joint_takes_them)
{
    const char *robot =
        LINK("world", "") LINK("palm", BALL("0 0 0.2", "0.05") INERTIAL("", "1", EVEN("1")))
            LINK("left", BALL("-0.1 0 0", "0.02") INERTIAL("", "1", EVEN("1")))
                LINK("right", BALL("0.1 0 0", "0.02") INERTIAL("", "1", EVEN("1")))
                    JOINT("free", "floating", "world", "palm", "")
                        JOINT("j", "prismatic", "palm", "left",
                              "<limit lower='0' upper='0.1' effort='99' velocity='1'/>")
                            JOINT("k", "prismatic", "palm", "right",
                                  "<limit/><mimic joint='j' multiplier='-1'/>");
    const kb_resolved_problem *problem = robot_of(
        engine, robot, "gravity: 0, self_collision: true, controls: {j: {drive: position}}", "{}");
    const double *end = end_of(problem, (double[]){0.079}, 0.6);
    cr_expect_float_eq(end[13], 0.079, 1e-4);
    cr_expect_float_eq(end[0], 0, 1e-4);
    expect_fault(problem, (double[]){0.081}, 0.6, "the links \"left\" and \"right\" touch");
}
