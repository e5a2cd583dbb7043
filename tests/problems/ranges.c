/* Limits that are equal, or too wide to matter; and robots that lack shapes. */
#include "core/base/array.h"
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"
#include "support/worlds.h"

#include <criterion/criterion.h>

TestSuite(ranges, .init = sandbox_enter, .fini = sandbox_leave);

#define BALL                                                                                       \
    "<collision><origin xyz='0.4 0 0'/><geometry><sphere radius='0.1'/></geometry></collision>"
#define MESH "<collision><geometry><mesh filename='none.stl'/></geometry></collision>"
#define DYNAMIC "robot: {urdf: r.urdf, gravity: 0, controls: {a: {}}}"
#define DRIVEN "robot: {urdf: r.urdf, gravity: 0, controls: {a: {}, b: {}}}"
#define ARM "robot: arm, arm: ./r.urdf"
#define USUAL "lower='-3' upper='3' velocity='5'"

/* Two links in a plane, each with that shape. */
static void write_robot(const char *base, const char *shape, const char *first, const char *second)
{
    const char *link = formatted("<inertial><origin xyz='0.25 0 0'/><mass value='1'/><inertia "
                                 "ixx='0.02' iyy='0.02' izz='0.02'/></inertial>%s",
                                 shape);
    write_file(
        "r.urdf",
        formatted("<robot><link name='o'>%s</link><link name='p'>%s</link><link name='q'>%s"
                  "</link><joint name='a' type='revolute'><parent link='o'/><child link='p'/>"
                  "<axis xyz='0 0 1'/><limit effort='1' %s/></joint><joint name='b' "
                  "type='revolute'><parent link='p'/><child link='q'/><origin xyz='0.5 0 0'/>"
                  "<axis xyz='0 0 1'/><limit effort='0.3' %s/></joint></robot>",
                  base, link, link, first, second));
}

static const char *task(const char *robot, const char *goal)
{
    return formatted("{%s, start: {a: -1}, goal: {state: {%s}, radius: 0.3}}", robot, goal);
}

static size_t solved_of(size_t seeds, const char *problem, const char *planner, uint64_t iterations)
{
    size_t solved = 0;
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        test_planner *p = start_planner(problem, planner, seed);
        for (uint64_t n = 64; n <= iterations && p->report.plan_count == 0; n += 64)
            advance_to(p, n);
        solved += p->report.plan_count > 0;
    }
    return solved;
}

Test(ranges, limits_that_never_bind_do_not_stop_a_search)
{
    static const char *const limits[] = {USUAL, "lower='-100' upper='100' velocity='5'",
                                         "lower='-3' upper='3' velocity='100'",
                                         "lower='-1e16' upper='inf' velocity='1e16'"};
    for (size_t i = 0; i < KB_COUNT(limits); i++) {
        write_robot("", BALL, limits[i], limits[i]);
        cr_expect_eq(solved_of(4, task(ARM, "a: 2, b: 1"), "rrt", 640), 4, "%s", limits[i]);
        cr_expect_eq(solved_of(2, task(DRIVEN, "a: 1, a_speed: 0"), "rrt", 1920), 2, "%s",
                     limits[i]);
    }
    cr_expect_eq(
        solved_of(4, "{use: pendulum-swingup, parameters: {max_speed: 1000}}", "rrt", 20000), 4);
}

Test(ranges, only_a_wide_range_is_narrowed_and_it_holds_the_task)
{
    write_robot("", BALL, "lower='-12.6' upper='12.6' velocity='40'", USUAL);
    const kb_problem *usual = &test_problem(task(DRIVEN, "a: 1"))->problem;
    cr_assert_not(usual->states.narrowed || usual->controls.narrowed);

    write_robot("", BALL, "lower='-100' upper='100' velocity='200'", USUAL);
    const kb_space *states = &test_problem(task(DRIVEN, "a: 9, a_speed: 30"))->problem.states;
    const kb_coordinate *c = states->coordinates;
    cr_assert(kb_sample_min(c) == -1 - KB_PI && kb_sample_max(c) == 9 + KB_PI && c->max == 100);
    cr_assert(kb_sample_max(&c[2]) == 45 && c[2].max == 200 && !c[1].narrowed && !c[3].narrowed);

    /* One in 32 is over all 200 rad, of which 50 are past 50: 100 are expected, give or take 10. */
    kb_random random = kb_random_seeded(1, 0);
    size_t far = 0;
    for (size_t i = 0; i < 12800; i++) {
        double state[4];
        kb_space_sample(states, &random, state);
        far += state[0] > 50;
    }
    cr_assert(far > 60 && far < 140, "%zu", far);
}

Test(ranges, a_wide_limit_still_binds)
{
    write_robot("", BALL, "lower='-40' upper='40' velocity='100'", USUAL);
    const kb_resolved_problem *arm = test_problem(task(ARM, "a: 1"));
    cr_assert(arm->problem.states.narrowed && arm->problem.controls.narrowed);
    cr_assert(propagate_from_start(arm, (double[]){100, 0}, 0.4)->valid);
    cr_assert_not(propagate_from_start(arm, (double[]){100, 0}, 0.42)->valid);
}

#define STEADY(robot)                                                                              \
    "{" robot                                                                                      \
    ", parameters: {min_speed: 0.7, max_speed: 0.7}, world: {min: [-6, -6], max: [6, 6]},"         \
    " start: {x: 0}, goal: {state: {x: 2, y: 1}, radius: 0.5}}"

Test(ranges, equal_bounds_are_a_constant)
{
    static const char *const problems[] = {STEADY("robot: unicycle1_v0"), STEADY("robot: car1_v0"),
                                           STEADY("robot: car")};
    static const char *const planners[] = {"rrt", "sst", "dirt"};
    for (size_t i = 0; i < 9; i++)
        cr_expect_eq(solved_of(1, problems[i / 3], planners[i % 3], 20000), 1, "%zu", i);
    write_file("p.yaml", problems[0]);
    cr_expect_eq(solved_of(8, "{use: ./p.yaml, goal: {state: {y: -3, theta: 3}}}", "rrt", 20000),
                 8);
    const kb_edge *edge = propagate_from_start(test_problem(problems[2]), (double[]){0, 0}, 2);
    cr_assert(edge->valid && fabs(edge->to[0] - 1.4) < 1e-12 && edge->to[3] == 0.7);
    assert_problem_refused("{robot: car1_v0, parameters: {min_speed: 1}}", "must not be above");

    write_robot("", BALL, USUAL, "lower='0.5' upper='0.5'");
    cr_assert_eq(solved_of(1, task(ARM, "a: 2"), "rrt", 640), 1);
    const kb_resolved_problem *locked = test_problem(task(DYNAMIC, "a: 1"));
    assert_contains(locked->json, "\"locked\":{\"b\":0.5}");
    cr_assert(locked->problem.states.size == 2 && locked->warning_count == 1);
}

TestOnEngines(ranges, a_car_of_rigid_bodies_keeps_a_constant_speed)
{
    const kb_resolved_problem *car =
        test_problem(formatted(STEADY("robot: car, engine: %s"), engine));
    const kb_edge *edge = propagate_from_start(car, (double[]){0, 0}, 2);
    cr_assert(edge->valid && edge->to[3] == 0.7);
    cr_assert_float_eq(edge->to[0], 1.4, 0.03);
}

#define AMONG ", world: {obstacles: [{type: sphere, center: [0, 0, 3], radius: 1}]}"

Test(ranges, a_robot_without_shapes_is_named_once_by_each_command)
{
    write_robot("", "", USUAL, USUAL);
    cr_assert_eq(test_problem(task(DYNAMIC, "a: 1"))->warning_count, 0);
    assert_contains(test_problem(task(DYNAMIC AMONG, "a: 1"))->warnings[0], "centres of mass");
    write_file("p.yaml", task(ARM AMONG, "a: 1"));
    write_file("s.yaml", "{problems: [p.yaml, {use: p.yaml, name: q}], planners: [rrt, sst]}");
    static const char *const commands[] = {"show p.yaml",
                                           "solve p.yaml -p rrt-connect --iterations 99",
                                           "run s.yaml --dry-run", "simulate p.yaml u.csv"};
    write_file("u.csv", "duration,a,b\n1,0,0\n");
    for (size_t i = 0; i < KB_COUNT(commands); i++)
        cr_assert_str_eq(
            shell("kinobench %s 2>&1 | grep -c 'no link has a <coll'", commands[i]).out, "1\n");

    write_robot(BALL, "", USUAL, USUAL);
    assert_contains(test_problem(task(ARM, "a: 1"))->warnings[0], "no link that moves");
    write_robot("", BALL, USUAL, USUAL);
    cr_assert_eq(test_problem(task(ARM AMONG, "a: 1"))->warning_count, 0);
    cr_assert_eq(test_problem(task(DYNAMIC AMONG, "a: 1"))->warning_count, 0);
}

Test(ranges, a_mesh_is_passed_over_only_where_shapes_are)
{
    write_robot(MESH, BALL, USUAL, USUAL);
    cr_assert_eq(test_problem(task(DYNAMIC, "a: 1"))->problem.states.size, 4);
    assert_problem_refused(task(ARM, "a: 1"), "the mesh of link \"o\"");
    assert_problem_refused(task("robot: {urdf: r.urdf, base: floating, controls: {a: {}}}", "a: 1"),
                           "the mesh of link \"o\"");
}
