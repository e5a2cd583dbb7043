/* Polygons, meshes and the clearance, as a user meets them. */
#include "support/shapes.h"
#include "core/base/array.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(world_shapes, .init = sandbox_enter, .fini = sandbox_leave);

#define CAR "robot: car\nstart: {x: -4, y: 0}\ngoal: {state: {x: 4, y: 0}, radius: 1}\n"

Test(world_shapes, bad_geometry_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"polygon, points: [[0, 0], [1, 1], [1, 0], [0, 1]]", "must not cross"},
        {"polygon, points: [[0, 0], [1, 1], [0, 0]]", "3 different points"},
        {"polygon, points: [[0, 0], [1, 1], [2, 2]]", "in a line"},
        {"polygon, points: [[0, 0], [1, .nan], [2, 0]]", "points"},
        {"box, center: [0, 0], size: [1, 1], rpy: [1, 0, 0]", "cannot tilt"},
        {"box, center: [0, 0], size: [1, 1], quaternion: [0, 0, 0, 0]", "must not be 0"},
        {"box, center: [0, 0], size: [1, 1], yaw: 1, rpy: [0, 0, 1]", "only one"},
        {"capsule, center: [0, 0], radius: 1", "height"},
        {"mesh, file: missing.obj", "missing.obj"},
        {"mesh, file: p.yaml", ".stl"},
        {"mesh, file: missing.obj, scale: 0", "scale"},
        {"mesh, vertices: [[0, 0, 0]], triangles: [[0, 0, 1]]", "no vertex 1"},
        {"mesh, vertices: [], triangles: []", "from 1 to"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        write_file("p.yaml",
                   formatted(CAR "world:\n  obstacles:\n    - {type: %s}\n", cases[i][0]));
        const outcome result = shell("kinobench solve p.yaml --iterations 1");
        assert_exit(result, 2);
        assert_contains(result.err, "p.yaml:6:");
        assert_contains(result.err, cases[i][1]);
    }
}

Test(world_shapes, every_kind_reads_back_to_the_same_hash)
{
    kb_random random = kb_random_seeded(1, 0);
    for (size_t i = 0; i < 2 * (size_t)SHAPE_KINDS; i++) {
        const kb_resolved_problem *first = test_problem(
            formatted("{robot: %s, start: {x: -4}, goal: {state: {x: 4}, radius: 1}, clearance: "
                      "0.1, world: {obstacles: [%s, "
                      "{type: polygon, points: [[7, 0], [8, 1], [9, 0]]}, {type: mesh, scale: [1, "
                      "-2, 1], center: [0, 5, -0.5], "
                      "vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 1]], triangles: [[0, 1, 2]]}]}}",
                      i % 2 ? "quadrotor" : "car",
                      random_obstacle(&random, i / 2, 2 + i % 2, (double[3]){0}, 2)));
        const kb_resolved_problem *second = test_problem(first->json);
        cr_expect_str_eq(first->json, second->json);
        cr_expect_eq(first->hash, second->hash);
    }
}

Test(world_shapes, a_family_of_them_is_run_drawn_and_repeated_without_its_files)
{
    kb_random random = kb_random_seeded(1, 0);
    write_file(
        "p.yaml",
        formatted(CAR
                  "clearance: 0.1\nworld: {min: [-6, -6], max: [6, 6], obstacles: [%s]}\n"
                  "generate: {obstacles: [{type: mesh, file: ring.obj, count: 3, yaw: {between: "
                  "[0, 3]}},\n"
                  "  {type: polygon, count: 2, points: [[0, 0], [1, 0], [0.3, 0.3], [0, 1]]}]}\n",
                  random_obstacle(&random, 5, 2, (double[3]){0}, 2)));
    write_file("s.yaml", "{problems: [{use: p.yaml, instances: 2}], planners: [dirt, kinopt], "
                         "runs: 1, budget: {iterations: 20000}}");
    assert_exit(shell("kinobench run s.yaml -j 1 && rm *.obj && kinobench rerun s.db 1 && "
                      "kinobench report s.db -o r.html"),
                0);
    assert_contains(output_of("kinobench query s.db \"SELECT 'solved ' || count(*) FROM runs WHERE "
                              "status = 'solved'\""),
                    "solved 4");
}

Test(world_shapes, every_instruction_set_gives_the_same_plan)
{
    kb_random random = kb_random_seeded(3, 0);
    const char *obstacles = "";
    for (size_t i = 0; i < SHAPE_KINDS; i++)
        obstacles = formatted(
            "%s%s, ", obstacles,
            random_obstacle(&random, i, 3,
                            (double[]){0.65 * cos((double)i), 0.65 * sin((double)i), 0.5}, 0.3));
    write_file(
        "p.yaml",
        formatted("{robot: arm, start: [0, -1.57, 0, -1.57, 0, 0], clearance: 0.01, goal: {state: "
                  "[3, -0.2, 0.3, 0, 0, 0], radius: 0.01}, world: {obstacles: [%s]}}",
                  obstacles));
    assert_exit(shell("kinobench solve p.yaml -p rrt-connect --iterations 20000 -o a.json && "
                      "KINOBENCH_ISA=baseline "
                      "kinobench solve p.yaml -p rrt-connect --iterations 20000 -o b.json && cmp "
                      "a.json b.json"),
                0);
}

Test(world_shapes, a_mesh_is_the_ground)
{
    write_file("ramp.obj", "v 0 0 0\nv 10 0 1\nv 10 6 1\nv 0 6 0\nf 1 2 3 4\n");
    const kb_resolved_problem *resolved =
        test_problem("{robot: rover, start: {x: 2, y: 3}, goal: {state: {x: 8, y: 3}, radius: 1},"
                     " world: {terrain: {file: ramp.obj, center: [-1, 0, 2], cell_size: 0.5}}}");
    cr_expect_float_eq(kb_terrain_height(resolved->world.terrain, 3.3, 1.7), 2.43, 1e-6);
    cr_expect_eq(resolved->world.terrain->unknown_count, 0);
    cr_expect_eq(test_problem(resolved->json)->hash, resolved->hash);
}

Test(world_shapes, published_meshes_are_planned_among)
{
    write_file(
        "p.yaml",
        formatted(
            "{robot: rover, start: {x: -3, y: -3}, goal: {state: {x: 1, y: -3}, radius: 1},"
            " world: {terrain: '%s', obstacles: [{type: mesh, file: '%s', center: [5, 5, 1]}]}}",
            test_data("scenes/meshes/terrain.obj"), test_data("scenes/meshes/concave_box.obj")));
    assert_exit(shell("kinobench solve p.yaml -p dirt --iterations 300"), 0);
}

Test(world_shapes, a_command_with_its_own_model_must_say_that_it_understands_them)
{
    write_file(
        "p.yaml",
        "{robot: car, start: {x: 0}, goal: {state: {x: 0.5}, radius: 0.4}, world: {obstacles: "
        "[{type: polygon, points: [[7, 0], [8, 1], [9, 0]]}]}}");
    static const char script[] =
        "read task; echo '{%s\"plan\": {\"edges\": [{\"control\": [0.5, 0], "
        "\"duration\": 1.4}]}}'\n";
    const char *command = "kinobench solve p.yaml -p command --set 'command=[sh, own.sh]' 2>&1";
    write_file("own.sh", formatted(script, ""));
    assert_contains(shell("%s", command).out, "the world has a polygon");
    write_file("own.sh", formatted(script, "\"understands_shapes\": true, "));
    assert_exit(shell("%s", command), 0);
}
