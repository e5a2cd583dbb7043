/* MoveIt's scenes and requests. The robot's tip is a ball at the x and y of its two sliders, so
 * that each answer can be worked out by hand. */
#include "problems/problem.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static const char request[] =
    "group_name: both\n"
    "start_state: {joint_state: {name: [x, y, grip], position: [0, 0, 0.25]}}\n"
    "goal_constraints:\n"
    "  - joint_constraints: [{joint_name: y, position: 0}, {joint_name: x, position: 1}]\n";

static void enter(void)
{
#define SLIDER(name, parent, child, axis)                                                          \
    "<joint name='" name "' type='prismatic'><parent link='" parent "'/><child link='" child       \
    "'/><axis xyz='" axis "'/><limit lower='-2' upper='2' velocity='1'/></joint>"
#define BALL(name, z)                                                                              \
    "<link name='" name "'><collision><origin xyz='0 0 " z                                         \
    "'/><geometry><sphere radius='0.05'/></geometry></collision></link>"
    sandbox_enter();
    /* clang-format off */
    write_file("r.urdf", "<robot name='r'>" BALL("base", "-1") "<link name='carriage'/>"
               BALL("tip", "0") BALL("finger", "0") SLIDER("x", "base", "carriage", "1 0 0")
               SLIDER("y", "carriage", "tip", "0 1 0") SLIDER("grip", "tip", "finger", "0 0 1")
               "</robot>");
    /* clang-format on */
    write_file("r.srdf", "<robot><group name='first'><joint name='x'/></group>"
                         "<group name='both'><group name='first'/><link name='tip'/></group>"
                         "<group name='all'><chain base_link='base' tip_link='finger'/></group>"
                         "<group name='round'><group name='round'/></group></robot>");
    write_file("p.yaml", "arm: {file: r.urdf, srdf: r.srdf}\n"
                         "moveit: {scene: scene.yaml, request: request.yaml}\n");
    write_file("scene.yaml", "name: empty");
    write_file("request.yaml", request);
}

TestSuite(moveit, .init = enter, .fini = sandbox_leave);

/* The resolved problem must stand alone too. */
static kb_resolved_problem *load(const char *scene)
{
    kb_resolved_problem *resolved, *again;
    kb_error error;
    write_file("scene.yaml", scene);
    cr_assert_eq(kb_problem_load("p.yaml", NULL, &resolved, &error), KB_OK, "%s", error.message);
    cr_assert_eq(kb_problem_parse(resolved->json, NULL, &again, &error), KB_OK, "%s",
                 error.message);
    cr_assert_str_eq(again->json, resolved->json);
    cr_assert_eq(again->hash, resolved->hash);
    kb_problem_free(again);
    return resolved;
}

static void expect_refusal(const char *file, const char *text, const char *message)
{
    kb_resolved_problem *resolved;
    kb_error error;
    write_file(file, text);
    cr_assert_eq(kb_problem_load("p.yaml", NULL, &resolved, &error), KB_BAD_INPUT, "%s", text);
    assert_contains(error.message, message);
}

static void expect_at(const kb_obstacle *obstacle, double x, double y, double z)
{
    const double *c = obstacle->center;
    cr_expect_lt(fabs(c[0] - x) + fabs(c[1] - y) + fabs(c[2] - z), 1e-9, "%g %g %g", c[0], c[1],
                 c[2]);
}

static const char *ball(const char *id, const char *position, const char *more)
{
    return formatted("{id: %s, primitives: [{type: sphere, dimensions: [0.1]}], "
                     "primitive_poses: [{position: [%s]}], %s}",
                     id, position, more);
}

static const char *world_of(const char *objects)
{
    return formatted("world: {collision_objects: [%s]}\n", objects);
}

/* Whether the checker passes the straight line from the start to the goal. */
static bool line_is_free(const char *scene)
{
    kb_problem_free(load(scene));
    write_file("line.json", "{edges: [{control: [1, 0], duration: 1}]}");
    const outcome result = shell("kinobench check p.yaml line.json");
    cr_assert_lt(result.code, 2, "%s", result.err);
    return result.code == 0;
}

Test(moveit, poses_chain_from_the_frame_through_the_object_to_the_shape)
{
    kb_resolved_problem *p = load(formatted(
        "robot_state:\n"
        "  joint_state: {name: [x], position: [0.5]}\n"
        "  multi_dof_joint_state: {joint_names: [v], transforms: [{translation: [0, 0, 1]}]}\n"
        "fixed_frame_transforms:\n"
        "  - {header: {frame_id: shelf}, child_frame_id: world,\n"
        "     transform: {translation: [3, 0, 0], rotation: [0, 0, 1, 1]}}\n%s",
        world_of(formatted("%s, %s, %s, {id: d, planes: [{coef: [0, 0, -2, 8]}], pose: {}}",
                           ball("a", "0, 0, 2",
                                "header: {frame_id: /shelf}, "
                                "pose: {position: [1, 0, 0], orientation: [0, 1, 0, 1]}"),
                           ball("b", "0, 1, 0", "header: {frame_id: tip}"),
                           ball("c", "0, 0, 1", "header: {frame_id: a}")))));
    cr_assert_eq(p->world.obstacle_count, 4);
    expect_at(&p->world.obstacles[0], 3, 3, -1);
    expect_at(&p->world.obstacles[1], 0.5, 1, 0); /* where the scene has the tip */
    expect_at(&p->world.obstacles[2], 3, 2, -1);
    expect_at(&p->world.obstacles[3], 0, 0, 3);
    kb_problem_free(p);
}

Test(moveit, robowflex_and_ros_spell_the_same_problem)
{
    kb_resolved_problem *lists =
        load(world_of("{id: can, primitives: [{type: cylinder, dimensions: [0.5, 0.1]}], "
                      "primitive_poses: [{position: [0, 1, 2], orientation: [0.6, 0, 0, 0.8]}]}"));
    kb_resolved_problem *maps = load(
        "link_scale: [{link_name: tip, scale: 1.0}]\nis_diff: False\n"
        "world:\n  octomap: {octomap: {data: []}}\n  collision_objects:\n"
        "  - header: {seq: 0, stamp: {secs: 0, nsecs: 0}, frame_id: ''}\n    id: \"can\"\n"
        "    pose: {position: {x: 0, y: 0, z: 0}, orientation: {x: 0, y: 0, z: 0, w: 0}}\n"
        "    primitives: [{type: 3, dimensions: [0.5, 0.1, 0.0]}]\n    meshes: []\n"
        "    primitive_poses: [{position: {x: 0, y: 1, z: 2}, orientation: {w: 0.8, x: 0.6}}]\n"
        "    operation: \"\\0\"\n---\n");
    const kb_obstacle *can = lists->world.obstacles;
    cr_expect(can->kind == KB_CYLINDER && can->size[2] == 0.5 && can->radius == 0.1);
    cr_expect_float_eq(can->attitude[1], 0.6, 1e-12);
    cr_expect_eq(lists->hash, maps->hash);
    kb_problem_free(lists);
    kb_problem_free(maps);
}

Test(moveit, the_group_moves_and_other_joints_stay_at_the_start)
{
    cr_expect_not(line_is_free(world_of(ball("high", "0.5, 0, 0.3", ""))));
    cr_expect(line_is_free(world_of(ball("low", "0.5, 0, -0.3", ""))));
    output_of("sed -i s/0.25/2.25/ request.yaml");
    kb_resolved_problem *wide = load("name: empty");
    assert_contains(wide->warnings[0], "\"grip\" cannot be at 2.25, so it stays at its limit of 2");
    kb_problem_free(wide);
    output_of("sed -i 's/both/all/; s/2.25/0.25/' request.yaml");
    kb_resolved_problem *p = load("name: empty");
    cr_expect_eq(p->problem.states.size, 3);
    cr_expect_eq(p->problem.start[2], 0.25);
    cr_expect_eq(p->problem.goals[0].metric.weights[2], 0);
    kb_problem_free(p);
}

Test(moveit, a_goal_is_the_largest_ball_within_its_tolerances)
{
    write_file("request.yaml",
               formatted("%s  - joint_constraints:\n"
                         "    - {joint_name: x, position: 1, tolerance_above: 0.5}\n"
                         "    - {joint_name: y, position: 1, tolerance_above: 1, "
                         "tolerance_below: 1}\n",
                         request));
    kb_resolved_problem *p = load("name: empty");
    const kb_goal *goals = p->problem.goals;
    cr_assert_eq(p->problem.goal_count, 2);
    cr_expect(goals[0].radius == 1e-6 && goals[0].state[0] == 1);
    cr_expect(goals[1].radius == 0.25 && goals[1].state[0] == 1.25 && goals[1].state[1] == 1);
    kb_problem_free(p);
}

Test(moveit, the_matrix_lets_a_link_through_an_object_for_planner_and_checker)
{
    const char *world =
        world_of(formatted("%s, %s", ball("far", "0, 3, 0", ""), ball("curtain", "1, 0, 0", "")));
    static const char entries[] = "%sallowed_collision_matrix: {entry_names: [curtain, %s], "
                                  "entry_values: [[false, %s], [%s, false]], %s}";
    static const char by_default[] = "default_entry_names: [curtain], default_entry_values: [true]";
    static const char blocked[] = "request.yaml:4:24: invalid problem: the goal is in collision "
                                  "with \"curtain\" (a sphere), at the link \"tip\"";
    expect_refusal("scene.yaml", formatted(entries, world, "finger", "true", "true", ""), blocked);
    expect_refusal("scene.yaml", formatted(entries, world, "tip", "false", "false", by_default),
                   blocked);
    cr_expect(line_is_free(formatted(entries, world, "finger", "false", "false", by_default)));
    cr_expect(line_is_free(formatted(entries, world, "tip", "true", "true", "")));
    output_of("kinobench solve p.yaml -p rrt-connect --iterations 200");
}

Test(moveit, the_matrix_decides_for_adjacent_links_if_they_are_tested)
{
    static const char matrix[] = "allowed_collision_matrix: {entry_names: [base, tip, finger], "
                                 "entry_values: [[0, 0, 0], [0, 0, %d], [0, %d, 0]]}";
    output_of("sed -i 's/both/all/; s/0.25/0.05/' request.yaml");
    kb_problem_free(load(formatted(matrix, 0, 0)));
    output_of("sed -i 's/r.srdf/r.srdf, test_adjacent: true/' p.yaml");
    kb_problem_free(load(formatted(matrix, 1, 1)));
    expect_refusal("scene.yaml", formatted(matrix, 0, 0), "\"tip\" and \"finger\" touch");
}

static const char *holding(const char *object, const char *touch_links)
{
    return formatted("robot_state: {attached_collision_objects: [{link_name: tip, object: %s, "
                     "touch_links: [%s]}]}\n",
                     object, touch_links);
}

Test(moveit, an_attached_object_moves_with_its_link_and_touches_only_its_touch_links)
{
    static const char rod[] = "{id: rod, header: {frame_id: tip}, primitive_poses: "
                              "[{position: [0, 0, -0.3]}], primitives: [{type: %s}]}";
    static const char *const shapes[] = {"box, dimensions: [0.04, 0.04, 0.2]",
                                         "cylinder, dimensions: [0.2, 0.02]",
                                         "cone, dimensions: [0.2, 0.02]"};
    for (size_t i = 0; i < 3; i++) {
        const char *held = holding(formatted(rod, shapes[i]), "");
        cr_expect(line_is_free(formatted("%s%s", held, world_of(ball("b", ".5, 0, -.501", "")))));
        cr_expect(!line_is_free(formatted("%s%s", held, world_of(ball("b", ".5, 0, -.499", "")))));
    }

    /* With no shapes it is taken from the world. */
    const char *world = world_of(ball("cup", "0, 0, -0.9", ""));
    expect_refusal("scene.yaml", formatted("%s%s", world, holding("{id: cup}", "finger")),
                   "the links \"base\" and \"cup\" touch");
    kb_resolved_problem *p = load(formatted("%s%s", world, holding("{id: cup}", "base")));
    cr_expect_eq(p->world.obstacle_count, 0);
    kb_problem_free(p);
}

Test(moveit, a_mesh_is_listed_or_is_a_scaled_file)
{
    static const char object[] = "{id: m, meshes: [%s], mesh_poses: [{position: [0.5, %g, 0]}]}";
    static const char *const meshes[] = {
        "{vertices: [[0, 0, -1], [0, 0, 1], {y: 1}], triangles: [{vertex_indices: [0, 1, 2]}]}",
        "{resource: sail.obj, dimensions: [1, 0.5, 1]}"};
    write_file("sail.obj", "v 0 0 -1\nv 0 0 1\nv 0 2 0\nf 1 2 3\n");
    for (size_t i = 0; i < 2; i++) {
        cr_expect_not(line_is_free(world_of(formatted(object, meshes[i], -1.04))));
        cr_expect(line_is_free(world_of(formatted(object, meshes[i], -1.06))));
    }
}

Test(moveit, what_cannot_be_honoured_is_refused_with_its_place)
{
    static const char *const scenes[][2] = {
        {"world:\n  octomap: {octomap: {data: 78DA}}", "scene.yaml:2:29: an octomap is not"},
        {"link_padding: [{link_name: tip, padding: 0.01}]", "scene.yaml:1:42: a link's padding"},
        {"goal_constraints: []", "scene.yaml:1:1: unknown key"},
        {"world: {collision_objects: [{id: a, header: {frame_id: odom}}]}", "frame \"odom\""},
        {"world: {collision_objects: [{id: a}]}", "\"a\" has no shapes"},
        {"world: {collision_objects: [{id: a, primitives: [{}]}]}", "primitive_poses has 0"},
        {"world: {collision_objects: [{id: a, pose: {}, primitives: [{type: 5, dimensions: "
         "[1]}]}]}",
         "scene.yaml:1:67: unknown type"},
        {"allowed_collision_matrix: {entry_names: [tip], entry_values: [[]]}", "row has 0 values"},
    };
    static const char *const requests[][2] = {
        {"  - position_constraints: [{}]", "request.yaml:5:27: position_constraints: a goal for"},
        {"path_constraints: {orientation_constraints: [{}]}", "request.yaml:5:45: orientation_"},
        {"trajectory_constraints: {constraints: [{joint_constraints: [{}]}]}", "not supported"},
        {"  - joint_constraints: [{joint_name: grip, position: 1}]", "stays at 0.25"},
        {"  - joint_constraints: [{joint_name: x, position: 3}]", "outside [-2, 2]"},
    };
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++)
        expect_refusal("request.yaml", formatted("%s%s", request, requests[i][0]), requests[i][1]);
    expect_refusal("request.yaml", "group_name: legs", "1:13: r.srdf has no group \"legs\"");
    expect_refusal("request.yaml", "group_name: round", "in a circle");
    for (size_t i = 0; i < sizeof scenes / sizeof *scenes; i++)
        expect_refusal("scene.yaml", scenes[i][0], scenes[i][1]);
}

Test(moveit, the_suite_takes_any_robot_passes_over_invalid_problems_and_keeps_the_files)
{
    output_of("mkdir -p sets/r/problems/room && mv r.urdf sets/r/r_spherized.urdf && mv r.srdf "
              "sets/r && for i in 1 2 3; do cp request.yaml sets/r/problems/room/request$i.yaml; "
              "done");
    write_file("sets/r/problems/room/scene1.yaml", world_of(ball("a", "0.5, 0, 0", "")));
    write_file("sets/r/problems/room/scene2.yaml", world_of(ball("b", "0, 0, 0", "")));
    write_file("sets/r/problems/room/scene3.yaml", world_of(ball("c", "1, 0, 0", "")));
    setenv("MOTION_BENCH_MAKER", "sets", 1);
    write_file("s.yaml", output_of("kinobench show motion-bench-maker"));
    output_of("kinobench show s.yaml --resolved > s.json && kinobench show s.json | cmp - s.json");
    const outcome run = shell("kinobench run s.yaml -o r.db -j 1 --iterations 1000");
    assert_exit(run, 0);
    assert_contains(run.err, "invalid problem: the start is in collision with \"b\"");
    assert_contains(run.err, "invalid problem: the goal is in collision with \"c\"");
    assert_contains(run.err, "passed over 2 of 3 problems");
    output_of("mv sets gone && kinobench rerun r.db 1 && kinobench export r.db --suite out");
    output_of("cmp out/files/*/scene1.yaml gone/r/problems/room/scene1.yaml && "
              "cmp out/files/*/request1.yaml request.yaml");
}

Test(moveit, motion_bench_makers_files_are_solved_as_they_are)
{
    output_of(formatted("cp -r '%s' sets && chmod -R u+w sets && for r in panda ur5; do tar xjf "
                        "sets/$r/problems.tar.bz2 -C sets/$r --wildcards '*0001.yaml'; done",
                        test_data("motion-bench-maker")));
    setenv("MOTION_BENCH_MAKER", "sets", 1);
    output_of("kinobench run motion-bench-maker -o r.db -j 1 --iterations 1000000");
    assert_contains(output_of("kinobench query r.db 'select count(*), count(cost) from runs' "
                              "--format csv"),
                    "14,14");
}
