#include "support/sandbox.h"
#include "support/worlds.h"

#include <criterion/criterion.h>

TestSuite(terrain_keys, .init = sandbox_enter, .fini = sandbox_leave);

#define FLIGHT                                                                                     \
    "robot: quadrotor, start: {x: 5, y: 5, z: 9}, goal: {state: {x: 5, z: 8.5}, radius: 0.3}"

static const kb_resolved_problem *flight_in(const char *world)
{
    return test_problem(formatted("{" FLIGHT ", world: %s}", world));
}

static void assert_same_world(const kb_resolved_problem *a, const kb_resolved_problem *b)
{
    const kb_terrain *s = a->world.terrain, *t = b->world.terrain;
    cr_assert_str_eq(a->json, b->json);
    cr_assert(a->hash == b->hash && s->columns == t->columns && s->rows == t->rows);
    cr_assert_arr_eq(s->origin, t->origin, sizeof s->origin);
    cr_assert_arr_eq(s->spacing, t->spacing, sizeof s->spacing);
    cr_assert_arr_eq(s->heights, t->heights, s->columns * s->rows * sizeof *s->heights);
    cr_assert_eq(a->world.obstacle_count, b->world.obstacle_count);
    if (a->world.obstacle_count > 0)
        cr_assert_arr_eq(a->world.obstacles, b->world.obstacles,
                         a->world.obstacle_count * sizeof(kb_obstacle));
}

Test(terrain_keys, the_world_takes_the_terrain_s_extent_and_flat_obstacles_its_height)
{
    const kb_resolved_problem *problem = flight_in(
        "{terrain: {size: [20, 10], cell_size: 0.5, slope: [1, 0], origin: [-2, 0]}, obstacles: ["
        "{type: box, center: [9, 2], size: [1, 2]}, {type: sphere, center: [9, 8], radius: 1}]}");
    const kb_world *world = &problem->world;
    cr_assert(world->terrain->columns == 41 && world->terrain->rows == 21);
    cr_assert_arr_eq(world->min, ((double[]){-2, 0, -7}), sizeof world->min);
    cr_assert_arr_eq(world->max, ((double[]){18, 10, 23}), sizeof world->max);
    cr_assert_eq(world->obstacles[1].kind, KB_CYLINDER);
    for (size_t i = 0; i < 2; i++)
        cr_assert(world->obstacles[i].center[2] == 8 && world->obstacles[i].size[2] == 30);
    assert_same_world(problem, test_problem(problem->json));
}

Test(terrain_keys, a_terrain_with_no_size_covers_the_world_and_its_seed_counts)
{
    const char *world = "{min: [0.1, -0.7], max: [10.3, 9.1], terrain: {perlin: {seed: %d}, "
                        "craters: [{center: [1, 1], radius: 2, depth: 1}]}}";
    const kb_resolved_problem *problem = flight_in(formatted(world, 1));
    cr_assert_float_eq(kb_terrain_end(problem->world.terrain, 1), 9.1, 1e-9);
    cr_assert(problem->world.terrain->origin[0] == 0.1 && problem->world.terrain->columns == 129);
    assert_same_world(problem, test_problem(problem->json));
    cr_assert_neq(problem->hash, flight_in(formatted(world, 2))->hash);
}

Test(terrain_keys, what_cannot_be_is_refused_with_the_reason)
{
    assert_terrain_refused("{perlin: {}}", "needs \"file\" or \"size\"");
    assert_terrain_refused("{size: 9, perlin: {octaves: 0}}", "octaves: must be from 1 to 16");
    assert_terrain_refused("{size: 9, holes: fill}", "only a terrain with a file");
    assert_terrain_refused("{size: 1e6, cell_size: 1}", "past the limit of 100000000");
    assert_terrain_refused("{size: 1e6, slope: [1e6, 0]}", "heights");
    assert_terrain_refused("{size: 9, crater: []}", "did you mean \"craters\"");
    assert_terrain_refused("$NO_SUCH_FOLDER/g.asc", "set the environment variable NO_SUCH_FOLDER");
    assert_problem_refused("{use: car-walls, world: {map: $NO_SUCH_FOLDER/m.yaml}}",
                           "set the environment variable NO_SUCH_FOLDER");
    assert_problem_refused("{" FLIGHT ", world: {min: [0, 0], max: [9, 11], terrain: {size: 10}}}",
                           "which spans 0 to 10 in y");
    assert_problem_refused("{" FLIGHT ", world: {terrain: {size: 10, slope: [2, 0]}}}",
                           "the start is in collision with the ground, which is at z = 10 there");
    assert_problem_refused("{use: car-walls, world: {terrain: {perlin: {}}}}", "moves in a plane");
    assert_problem_refused("{use: pendulum-swingup, world: {terrain: {size: 1}}}", "does not move");
    assert_problem_refused("{use: car-walls, cost: height}", "needs a robot with a z");
}

static void write_site(const char *folder, int height, int shade)
{
    assert_exit(shell("mkdir -p %s/maps", folder), 0);
    write_file(formatted("%s/g.asc", folder),
               formatted("ncols 2 nrows 2 xllcorner 0 yllcorner 0 cellsize 10 1 2 3 %d", height));
    write_file(formatted("%s/maps/m.pgm", folder), formatted("P2 3 1 255 0 254 %d", shade));
    write_file(formatted("%s/maps/m.yaml", folder),
               "{image: m.pgm, resolution: 3, origin: [1, 4, 0.1], negate: 0, occupied_thresh: "
               "0.65, free_thresh: 0.2}");
    write_file(formatted("%s/p.yaml", folder),
               "{" FLIGHT ", world: {terrain: g.asc, map: maps/m.yaml,"
               " obstacles: [{type: cylinder, center: [1, 1], radius: 1}]}}");
}

Test(terrain_keys, the_hash_has_the_files_contents_and_not_their_folder)
{
    write_site("a", 4, 0);
    write_site("b", 4, 0);
    write_site("c", 5, 0);
    write_site("d", 4, 254);
    const uint64_t hash = test_problem("a/p.yaml")->hash;
    cr_assert_eq(hash, test_problem("b/p.yaml")->hash);
    cr_assert_neq(hash, test_problem("c/p.yaml")->hash);
    cr_assert_neq(hash, test_problem("d/p.yaml")->hash);
}

Test(terrain_keys, the_json_and_the_listed_files_read_back_with_no_disk)
{
    write_site("a", 4, 0);
    const kb_resolved_problem *first = test_problem("a/p.yaml");
    kb_files stored = {.sealed = true};
    kb_error error;
    cr_assert_eq(first->file_count, 3);
    for (size_t i = 0; i < first->file_count; i++) {
        const char *text = read_file(first->files[i]);
        assert_ok(kb_files_add(&stored, first->files[i], text, strlen(text), &error), error);
    }
    assert_exit(shell("rm -r a"), 0);
    kb_resolved_problem *second = NULL;
    assert_ok(kb_problem_parse(first->json, &stored, &second, &error), error);
    kb_files_free(&stored);
    assert_same_world(first, second);
    kb_problem_free(second);
}

Test(terrain_keys, the_variants_of_a_sweep_share_each_terrain)
{
    kb_suite suite;
    kb_error error;
    assert_ok(kb_suite_parse(
                  "{planners: [rrt], budget: {iterations: 1}, problems: [{" FLIGHT
                  ", cost: {sweep: [time, height, effort]},"
                  " world: {terrain: {size: 10, cell_size: 1, perlin: {seed: {sweep: [1, 2]}}}}}]}",
                  NULL, &suite, &error),
              error);
    cr_assert_eq(suite.problem_count, 6);
    for (size_t i = 0; i < 6; i++) {
        size_t sharers = 0;
        for (size_t k = 0; k < 6; k++)
            sharers += suite.problems[i]->world.terrain == suite.problems[k]->world.terrain;
        cr_assert_eq(sharers, 3);
    }
    kb_suite_free(&suite);
}

Test(terrain_keys, the_database_alone_draws_a_plan_on_its_terrain)
{
    write_site("a", 4, 0);
    write_file("s.yaml",
               "{problems: [a/p.yaml], planners: [rrt], runs: 1, budget: {iterations: 500}}");
    assert_exit(shell("kinobench run s.yaml -o r.db -j 1 && rm -r a"), 0);
    cr_assert_str_eq(shell("sqlite3 r.db 'SELECT name FROM problem_files ORDER BY 1'").out,
                     "a/g.asc\na/maps/m.pgm\na/maps/m.yaml\n");
    assert_exit(shell("kinobench plot r.db plan -o plan.svg"), 0);
    assert_contains(read_file("plan.svg"), "contours every 0.2 m");
    assert_contains(read_file("plan.svg"), "data:image/png");
}
