/* Robots of meshes: an arm's two tests against closed forms and each other, and the ground. */
#include "support/meshes.h"

#include "core/base/isa.h"
#include "core/search/lines.h"
#include "models/articulated/articulated.h"
#include "physics/arm/gaps.h"
#include "problems/problem.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static kb_error error;

static void write_meshes(void)
{
    kb_mesh cube = box_mesh(1, 1, 1), tyre = torus_mesh(0.08, 0.02, 32, 8);
    sandbox_enter();
    cr_assert(write_obj("cube.obj", &cube) && write_obj("tyre.obj", &tyre));
    kb_mesh_free(&cube);
    kb_mesh_free(&tyre);
}

TestSuite(mesh_robot, .init = write_meshes, .fini = sandbox_leave);

#define SHAPE(origin, geometry)                                                                    \
    "<collision><origin " origin "/><geometry>" geometry "</geometry></collision>"
#define CUBE(origin, size) SHAPE(origin, "<mesh filename='cube.obj' scale='" size "'/>")
#define JOINT(name, type, parent, rest)                                                            \
    "<joint name='" name "' type='" type "'><parent link='" parent "'/><child link='" name         \
    "'/>" rest "<limit lower='-3' upper='3' velocity='20' effort='9'/></joint>"

/* A cube with sides of 0.1 m slides along x, on a carriage that parts it from the base. */
static const char *slider_among(const char *on_base, const char *obstacles, double start)
{
    const char *ball = SHAPE("xyz='0 0 1'", "<sphere radius='0.01'/>");
    const char *lift = JOINT("lift", "prismatic", "base", "<axis xyz='0 0 1'/>");
    write_file("r.urdf",
               formatted("<robot name='r'><link name='base'>%s</link><link name='lift'>%s</link>"
                         "<link name='x'>%s</link>%s%s</robot>",
                         on_base, ball, CUBE("", "0.1"), lift,
                         JOINT("x", "prismatic", "lift", "")));
    return formatted("{robot: arm, arm: ./r.urdf, start: [0, %g], time_step: 2, goal: {state: "
                     "[0, 1], radius: 0.1}, world: {min: [-2, -2, -2], max: [2, 2, 2], "
                     "obstacles: [%s]}}",
                     start, obstacles);
}

/* The cube's side passes each at a known gap, in the middle of one step. */
Test(mesh_robot, the_checker_goes_by_the_triangles_and_the_planners_by_the_tolerance)
{
    static const char *const things[] = {
        "{type: sphere, center: [0, %.7f, 0.02], radius: 0.01}",
        "{type: box, center: [0, %.7f, 0.02], size: [0.02, 0.02, 0.02]}",
        "{type: cylinder, center: [0, %.7f, 0], radius: 0.01, height: 1}",
        SHAPE("xyz='0 %.7f 0.02'", "<sphere radius='0.01'/>"),
        CUBE("xyz='0 %.7f 0.02' rpy='0 1 0'", "0.02")};
    static const double gaps[] = {-1e-4, 1e-4, 0.021};
    for (size_t i = 0; i < 15; i++) {
        const char *thing = formatted(things[i / 3], 0.06 + gaps[i % 3]);
        const kb_resolved_problem *resolved =
            test_problem(slider_among(i < 9 ? "" : thing, i < 9 ? thing : "", -1));
        const double control[2] = {0, 1};
        cr_expect_eq(propagate_from_start(resolved, control, 2)->valid, i % 3 == 2, "%s", thing);
        cr_expect_eq(verdict_on(resolved, plan_of_one_edge(resolved, control, 2)).valid, i % 3 > 0,
                     "%s", thing);
    }
}

Test(mesh_robot, a_start_that_only_the_capsules_rule_out_says_so)
{
    kb_resolved_problem *resolved;
    const char *inside = slider_among("", "{type: sphere, center: [0, 0, 0], radius: 0.01}", 0);
    cr_expect_eq(kb_problem_parse(inside, NULL, &resolved, &error), KB_BAD_INPUT);
    assert_contains(error.message, "the capsules around the meshes touch an obstacle");
    const char *near = slider_among(CUBE("xyz='0 0.101 0'", "0.1"), "", 0);
    cr_expect_eq(kb_problem_parse(near, NULL, &resolved, &error), KB_BAD_INPUT);
    assert_contains(error.message, "add to \"allowed\": [base, x]");
}

/* At the goal, the cube's side is 1 mm clear of a ball, 3 cm clear, or inside it. */
Test(mesh_robot, a_goal_that_the_meshes_or_their_capsules_rule_out_is_a_warning)
{
    static const double gaps[] = {0.001, 0.03, -0.005};
    for (size_t i = 0; i < 3; i++) {
        const char *ball =
            formatted("{type: sphere, center: [1, %g, 0], radius: 0.01}", 0.06 + gaps[i]);
        const kb_resolved_problem *resolved = test_problem(slider_among("", ball, 0));
        cr_assert_eq(resolved->warning_count, i != 1, "%s", ball);
        if (i != 1)
            assert_contains(resolved->warnings[0], i == 0 ? "the meshes are clear, but the capsules"
                                                          : "its centre is in collision");
    }
}

/* Two rings in a chain, whose tubes are 0.12 m apart less the pull. */
Test(mesh_robot, the_checkers_gap_between_linked_rings_is_near_its_closed_form)
{
    kb_mesh ring = torus_mesh(0.08, 0.02, 32, 8);
    kb_triangle_tree trees[2];
    for (size_t i = 0; i < 2; i++)
        assert_ok(kb_triangle_tree_init(&trees[i], &ring, &error), error);
    for (int step = 0; step <= 8; step++) {
        const double pull = 0.09 + 0.005 * step, truth = 0.12 - pull;
        trees[1].frame = (kb_transform){{pull, 0, 0}, kb_turn((kb_vector){1, 0, 0}, M_PI / 2)};
        const double gap = kb_gap_between_meshes(&trees[0], &trees[1], 0, 1);
        cr_expect(truth > 1e-9 ? gap <= truth + 1e-9 && gap >= 0.75 * truth : gap < KB_ARM_CONTACT,
                  "%g for %g", gap, truth);
    }
    for (size_t i = 0; i < 2; i++)
        kb_triangle_tree_free(&trees[i]);
    kb_mesh_free(&ring);
}

static bool checker_frees(kb_replay *replay, const double *from, const double *to)
{
    double control[KB_MAX_COORDINATES];
    for (size_t i = 0; i < replay->state_size; i++)
        control[i] = (to[i] - from[i]) / 4;
    kb_replay_restart(replay, from, replay->state_size);
    kb_replay_hold(replay, control, 4);
    kb_replay_step(replay);
    return !kb_replay_fault(replay, &error);
}

static void expect_safe_and_tight(const char *arm, const char *start)
{
    enum { TRIALS = 70 };
    const kb_resolved_problem *resolved = test_problem(formatted(
        "{robot: arm, arm: %s, start: %s, time_step: 4, edge_steps: 1, goal: {state: %s, radius: "
        "1}, world: {min: [-0.7, -1, -1], max: [1, 1, 1.5], obstacles: ["
        "{type: box, center: [0.3, 0.4, 0.4], size: [0.3, 0.01, 0.5], yaw: 0.6},"
        "{type: sphere, center: [0, -0.5, 0.4], radius: 0.15},"
        "{type: cylinder, center: [-0.4, 0.1, 0.3], radius: 0.03, height: 0.6}]}}",
        arm, start, start));
    kb_replay *replay = test_replay(resolved);
    uint64_t hashes[KB_ISA_COUNT] = {0};
    int passed = 0, truly_free = 0;
    for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
        setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
        kb_simulator *simulator = test_simulator(resolved);
        kb_random random = kb_random_seeded(5, 0);
        for (int trial = 0; trial < TRIALS; trial++) {
            double from[KB_MAX_COORDINATES], to[KB_MAX_COORDINATES];
            kb_space_sample(&resolved->problem.states, &random, from);
            kb_space_sample(&resolved->problem.states, &random, to);
            for (size_t i = 0; i < simulator->state_size; i++)
                to[i] = from[i] + 0.2 * (to[i] - from[i]);
            const bool passes = kb_lines_of(simulator)->test_line(simulator, from, to);
            hashes[isa] = kb_hash_number(hashes[isa], 2 * simulator->steps + passes);
            const bool truth = isa == 0 && checker_frees(replay, from, to);
            cr_assert(isa > 0 || passes <= truth, "trial %d", trial);
            passed += isa == 0 && passes;
            truly_free += truth;
        }
        cr_expect_eq(hashes[isa], hashes[0], "%s", kb_isa_name(isa));
    }
    cr_expect(passed > 0.75 * truly_free && truly_free > TRIALS / 5 && truly_free < 0.9 * TRIALS,
              "%d of %d", passed, truly_free);
}

Test(mesh_robot, an_arms_lines_are_safe_and_the_same_on_every_instruction_set)
{
    write_file(
        "r.urdf",
        "<robot name='r'><link name='base'>" CUBE(
            "",
            "0.2 0.2 0.1") "</link>"
                           "<link name='a'>" CUBE(
                               "xyz='0 0 0.2'",
                               "0.05 0.05 0.3") "</link>"
                                                "<link name='b'>" CUBE(
                                                    "xyz='0 0 0.15'",
                                                    "0.04 0.08 0.3") "</link>"
                                                                     "<link name='c'>" SHAPE(
                                                                         "xyz='0 0 0.1' rpy='1 "
                                                                         "1 0'",
                                                                         "<mesh "
                                                                         "filename='tyre.obj'/"
                                                                         ">") "</link>" JOINT("a",
                                                                                              "revo"
                                                                                              "lut"
                                                                                              "e",
                                                                                              "bas"
                                                                                              "e",
                                                                                              "<axi"
                                                                                              "s "
                                                                                              "xyz="
                                                                                              "'0 "
                                                                                              "0 "
                                                                                              "1'/"
                                                                                              ">")
                                                                         JOINT("b", "revolute", "a",
                                                                               "<origin xyz='0 "
                                                                               "0 0.35'/>")
                                                                             JOINT("c", "revolute",
                                                                                   "b",
                                                                                   "<origin "
                                                                                   "xyz='0 0 "
                                                                                   "0.3'/>") "</"
                                                                                             "rob"
                                                                                             "ot"
                                                                                             ">");
    expect_safe_and_tight("./r.urdf", "[0, 0, 0]");
}

Test(mesh_robot, so_are_the_published_pandas)
{
    expect_safe_and_tight(formatted("{file: '%s', locked: {panda_finger_joint1: 0.04}}",
                                    test_data("robots/panda/panda.urdf")),
                          "[0, -0.785, 0, -2.356, 0, 1.571, 0.785]");
}

#define WHEEL(name, xyz)                                                                           \
    "<link name='" name                                                                            \
    "'>" SHAPE("rpy='1.5708 0 0'", "<mesh filename='tyre.obj'/>") "</link>" JOINT(                 \
        name, "continuous", "body", "<origin xyz='" xyz "'/><axis xyz='0 1 0'/>")

Test(mesh_robot, wheels_that_are_meshes_roll_at_their_radius)
{
    write_file("r.urdf",
               "<robot name='r'><link name='body'>" CUBE("", "0.4 0.2 0.05") "</link>" WHEEL(
                   "a", "0.2 0.2 0") WHEEL("b", "0.2 -0.2 0") WHEEL("c", "-0.2 0.2 0")
                   WHEEL("d", "-0.2 -0.2 0") "</robot>");
    const kb_resolved_problem *resolved = test_problem(
        "{robot: {urdf: r.urdf, base: floating, balls: 12, ground_links: [a, b, c, d], controls: "
        "{all: {joints: [a, b, c, d], drive: velocity, max_speed: 5}}}, start: {x: 0}, goal: "
        "{state: {x: 2}, radius: 0.1}, world: {min: [-3, -3, -1], max: [3, 3, 1]}}");
    cr_assert_eq(resolved->problem.states.size, 13);
    const kb_edge *edge = propagate_from_start(resolved, (double[]){5}, 1);
    cr_assert(edge->valid);
    cr_expect_float_eq(edge->to[2], 0.1 - 0.003, 1e-3);
    cr_expect_float_eq(edge->to[7], 0.5, 0.02);
}

Test(mesh_robot, a_foot_that_is_a_mesh_stands_on_its_sole_and_balls_enclose_it)
{
    write_file(
        "r.urdf",
        "<robot name='r'><link name='foot'>" CUBE(
            "xyz='0 0 -0.2'",
            "0.4 0.3 0.1") "</link><link name='a'>" CUBE("",
                                                         "0.05") "</link>" JOINT("a", "revolute",
                                                                                 "foot",
                                                                                 "<axis xyz='0 0 "
                                                                                 "1'/>") "</"
                                                                                         "robot>");
    const kb_resolved_problem *resolved = test_problem(
        "{robot: {urdf: r.urdf, base: floating, balls: 40, ground_links: foot, controls: {a: {}}}, "
        "start: {x: 0}, goal: {state: {a: 2}, radius: 0.1}, world: {min: [-3, -3, -1], max: [3, 3, "
        "1]}}");
    const kb_edge *edge = propagate_from_start(resolved, (double[]){0}, 1);
    cr_assert(edge->valid);
    cr_expect_float_eq(edge->to[2], 0.25, 0.004);

    const kb_articulated *robot = resolved->robot.description;
    kb_capsule balls[40];
    cr_assert(robot->ball_count > 20 && robot->ball_count <= 40);
    for (size_t i = 0; i < robot->ball_count; i++)
        balls[i] =
            (kb_capsule){{robot->balls[i].center, robot->balls[i].center}, robot->balls[i].radius};
    for (int i = 0; i < 1000; i++) {
        const div_t row = div(i, 10), layer = div(row.quot, 10);
        const kb_vector point = {0.4 * row.rem / 9 - 0.2, 0.3 * layer.rem / 9 - 0.15,
                                 0.1 * layer.quot / 9 - 0.25};
        cr_assert_leq(distance_to_capsules(balls, robot->ball_count, point), 0);
    }
}
