#include "physics/checker/separation.h"
#include "support/sandbox.h"
#include "support/worlds.h"

#include <criterion/criterion.h>

TestSuite(ros_map, .init = sandbox_enter, .fini = sandbox_leave);

#define THRESHOLDS "occupied_thresh: 0.65\nfree_thresh: 0.196\n"

static const char *car_in(const char *world, double x, double y)
{
    return formatted("{robot: car, parameters: {shape: disc, radius: 0.01}, world: %s,"
                     " start: {x: %g, y: %g}, goal: {state: {x: 0}, radius: 1}}",
                     world, x, y);
}

static double covered_area(const kb_world *world)
{
    double area = 0;
    for (size_t i = 0; i < world->obstacle_count; i++)
        area += world->obstacles[i].size[0] * world->obstacles[i].size[1];
    return area;
}

static bool is_blocked(const kb_world *world, double x, double y)
{
    const kb_pose pose = {.x = x, .y = y, .cos = 1};
    return kb_separation_of(world, &(kb_shape){.part_count = 1}, &pose).distance <= 0;
}

Test(ros_map, turtlebot_s_boxes_cover_its_published_cells_and_are_far_fewer)
{
    const char *path = test_data("terrain/turtlebot3/map.yaml");
    const kb_world *world = &test_problem(car_in(formatted("{map: %s}", path), -2, -0.5))->world;
    cr_assert_float_eq(covered_area(world) / 0.0025, 795 + 138722, 1e-6);
    cr_assert_lt(world->obstacle_count, 300);
    cr_assert(world->max[0] - world->min[0] < 6 && is_blocked(world, 0, 0)); /* the middle pillar */

    world =
        &test_problem(car_in(formatted("{map: {file: %s, unknown: free}}", path), -2, -0.5))->world;
    cr_assert_float_eq(covered_area(world) / 0.0025, 795, 1e-6);
    cr_assert(world->min[0] == -10 && fabs(world->max[1] - 9.2) < 1e-9);
}

Test(ros_map, each_cell_of_a_turned_map_is_blocked_where_its_pixel_says)
{
    static const char shades[] = {0, (char)205, (char)254, (char)254};
    char image[13 + 17 * 11] = "P5 17 11 255\n", *pixels = image + 13;
    kb_random random = kb_random_seeded(1, 0);
    for (int i = 0; i < 17 * 11; i++)
        pixels[i] = shades[i == 17 * 10 ? 2 : kb_random_below(&random, 4)];
    assert_exit(shell("mkdir maps"), 0);
    write_bytes("maps/m.pgm", image, sizeof image);
    write_file("maps/m.yaml",
               "image: m.pgm\nresolution: 0.5\norigin: [3, -2, 0.6]\nnegate: 0\n" THRESHOLDS);

    for (int passable = 0; passable < 2; passable++) {
        const char *keys =
            formatted("{min: [-9, -9], max: [19, 19], map: {file: maps/m.yaml, unknown: %s}}",
                      passable ? "free" : "blocked");
        const kb_world *world = &test_problem(car_in(keys, 3.07, -1.65))->world;
        for (int row = -1; row <= 11; row++) {
            for (int column = -1; column <= 17; column++) {
                const bool inside = row >= 0 && row < 11 && column >= 0 && column < 17;
                const int shade = inside ? (unsigned char)pixels[(10 - row) * 17 + column] : 205;
                const double x = 0.5 * (column + 0.5), y = 0.5 * (row + 0.5);
                cr_assert_eq(is_blocked(world, 3 + x * cos(0.6) - y * sin(0.6),
                                        -2 + x * sin(0.6) + y * cos(0.6)),
                             shade == 0 || (shade == 205 && !passable), "%d, %d", column, row);
            }
        }
    }
}

Test(ros_map, negate_the_thresholds_and_the_mode_decide_what_is_occupied)
{
    static const struct {
        const char *keys, *cells; /* with unknown ones free */
        double start;
    } cases[] = {
        {"negate: 0\n" THRESHOLDS, "##...", 4.5},
        {"negate: true\n" THRESHOLDS, "...##", 0.5},
        {"negate: 0\nmode: scale\noccupied_thresh: 0.2\nfree_thresh: 0.1", "####.", 4.5},
        {"negate: 0\nmode: raw\n" THRESHOLDS, ".##..", 0.5},
    };
    write_file("m.pgm", "P2 5 1 255\n0 70 100 200 255");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("m.yaml",
                   formatted("image: m.pgm\nresolution: 1\norigin: [0, 0, 0]\n%s", cases[i].keys));
        const kb_world *world =
            &test_problem(car_in("{map: {file: m.yaml, unknown: free}}", cases[i].start, 0.5))
                 ->world;
        for (int k = 0; k < 5; k++)
            cr_assert_eq(is_blocked(world, k + 0.5, 0.5), cases[i].cells[k] == '#', "%zu, %d", i,
                         k);
    }
}

Test(ros_map, a_faulty_map_names_the_file_and_the_cause)
{
    const char *problem = car_in("{map: m.yaml}", 0.5, 0.5);
    write_file("m.yaml", "image: m.pgm\norigin: [0, 0, 0]\nnegate: 0\n" THRESHOLDS);
    assert_problem_refused(problem, "m.yaml:1:1: a ROS map needs \"resolution\"");
    write_file("m.yaml", "resolution: 1\nimage: m.pgm\norigin: [0, 0, 0]\nnegate: 0\n" THRESHOLDS);
    assert_problem_refused(problem, "m.yaml:2:8: cannot read m.pgm");
    write_file("m.pgm", "P2 2 1 255\n0 205");
    assert_problem_refused(problem, "no free cell");
    write_file("m.pgm", "P2 2 1 255\n205 254");
    assert_problem_refused(problem, "the start is in collision with the map");
    assert_problem_refused(car_in("{map: m.pgm}", 0, 0), "m.pgm");
}

static void write_room(const char *origin, const char *free_threshold)
{
    write_file("m.pgm", "P2 4 1 255\n254 254 205 206");
    write_file("m.yaml", formatted("image: m.pgm\nresolution: 1\norigin: %s\nnegate: 0\n"
                                   "occupied_thresh: 0.65\nfree_thresh: %s",
                                   origin, free_threshold));
}

Test(ros_map, unknown_grey_that_counts_as_free_is_a_warning_until_a_key_decides)
{
    write_room("[0, 0, 0]", "0.25");
    const kb_resolved_problem *bare = test_problem(car_in("{map: m.yaml}", 0.5, 0.5));
    cr_assert(bare->warning_count == 1 && !is_blocked(&bare->world, 2.5, 0.5));
    assert_contains(bare->warnings[0], "counts as free at free_thresh: 0.25, in 1 cells");

    const kb_resolved_problem *kept =
        test_problem(car_in("{map: {file: m.yaml, grey: free}}", 0.5, 0.5));
    cr_assert(kept->warning_count == 0 && kept->hash == bare->hash);
    const kb_resolved_problem *blocked =
        test_problem(test_problem(car_in("{map: {file: m.yaml, grey: blocked}}", 0.5, 0.5))->json);
    cr_assert(blocked->warning_count == 0 && is_blocked(&blocked->world, 2.5, 0.5));
    cr_assert_not(is_blocked(&blocked->world, 3.5, 0.5));

    write_room("[0, 0, 0]", "0.196");
    cr_assert_eq(test_problem(car_in("{map: m.yaml}", 0.5, 0.5))->warning_count, 0);
}

Test(ros_map, a_yaw_of_nan_is_0_with_a_warning)
{
    write_room("[-1, 0, 0]", "0.196");
    const uint64_t hash = test_problem(car_in("{map: m.yaml}", 0, 0.5))->hash;
    write_room("[-1, 0, -nan]", "0.196");
    const kb_resolved_problem *problem = test_problem(car_in("{map: m.yaml}", 0, 0.5));
    cr_assert(problem->hash == hash && problem->warning_count == 1);
    write_room("[nan, 0, 0]", "0.196");
    assert_problem_refused(car_in("{map: m.yaml}", 0, 0.5), "expected a finite number");
}

Test(ros_map, moving_ai_s_map_is_north_up_and_is_stored_and_exported)
{
    write_file("m.map", "type octile\nheight 2\nwidth 3\nmap\n..@\n...\n");
    const kb_world *world = &test_problem(car_in("{map: m.map}", 0.5, 0.5))->world;
    cr_assert(is_blocked(world, 2.5, 1.5) && covered_area(world) == 1 && world->max[0] == 3);
    const char *halved = car_in("{map: {file: m.map, resolution: 0.5}}", 0.25, 0.25);
    cr_assert_eq(covered_area(&test_problem(halved)->world), 0.25);

    write_file("s.yaml", formatted("{problems: [%s], planners: [rrt], runs: 1,"
                                   " budget: {iterations: 32}}",
                                   halved));
    const outcome result =
        shell("kinobench run s.yaml -j 1 && rm m.map && kinobench rerun s.db 1 &&"
              "kinobench export s.db --suite out && kinobench show out/*.yaml");
    assert_exit(result, 0);
    assert_contains(result.out, "m.map\",\"unknown\":\"blocked\",\"resolution\":0.5");
}
