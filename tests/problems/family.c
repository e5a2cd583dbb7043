#include "bench/suites/suite.h"
#include "core/base/array.h"
#include "problems/families/passage.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static kb_suite suites[32];
static size_t suite_count;
static kb_error error;

static void leave(void)
{
    for (size_t i = 0; i < KB_COUNT(suites); i++)
        kb_suite_free(&suites[i]);
    sandbox_leave();
}

TestSuite(family, .init = sandbox_enter, .fini = leave);

static kb_status parse(const char *problem, const char *rest)
{
    const char *text = formatted("problems: [%s]\nplanners: [rrt]\n%s", problem, rest);
    return kb_suite_parse(text, NULL, &suites[suite_count++], &error);
}

static const kb_suite *suite_of(const char *problem, const char *rest)
{
    cr_assert_eq(parse(problem, rest), KB_OK, "%s", error.message);
    return &suites[suite_count - 1];
}

static void expect_refusal(const char *problem, const char *message)
{
    cr_assert_eq(parse(problem, ""), KB_BAD_INPUT, "%s", problem);
    assert_contains(error.message, message);
}

Test(family, an_instance_depends_on_neither_the_count_nor_the_seed_of_the_runs)
{
    const kb_suite *few = suite_of("{use: car-forest, instances: 3}", "seed: 1");
    const kb_suite *many = suite_of("{use: car-forest, instances: 7}", "seed: 2");
    const kb_suite *other = suite_of("{use: car-forest, instances: 3, generate: {seed: 2}}", "");
    cr_assert_eq(few->problem_count, 3);
    cr_assert_eq(many->problem_count, 7);
    for (size_t i = 0; i < 3; i++) {
        cr_expect_str_eq(few->problems[i]->json, many->problems[i]->json);
        cr_expect_neq(few->problems[i]->hash, many->problems[i + 1]->hash);
        cr_expect_neq(few->problems[i]->hash, other->problems[i]->hash);
    }
    cr_expect_str_eq(suite_of("car-forest#6", "")->problems[0]->json, many->problems[5]->json);
}

/* Published results name instances by number, so no release and no machine may draw others. */
Test(family, built_in_instances_keep_their_bits)
{
    const kb_resolved_problem *car = suite_of("car-forest#3", "")->problems[0];
    cr_expect_eq(car->problem.start[0], 5.599580446483876);
    cr_expect_eq(car->problem.goals[0].state[1], 3.866166595336925);
    cr_expect_eq(car->world.obstacles[19].radius, 0.6424506441063682);
}

Test(family, the_order_and_spelling_of_keys_change_nothing)
{
    const char *const entry = "{use: car-forest#1, generate: {obstacles: [{type: box, %s}]}}";
    const char *first = "size: [{between: [1, 2]}, 1], yaw: {between: [0, 1]}";
    const char *second = "YAW: {between: [0.0, 1e0]}, size: [{between: [1, 2]}, 1]";
    cr_expect_str_eq(suite_of(formatted(entry, first), "")->problems[0]->json,
                     suite_of(formatted(entry, second), "")->problems[0]->json);
}

static bool is_free(const kb_world *world, double x, double y, double radius)
{
    for (size_t i = 0; i < world->obstacle_count; i++) {
        const kb_obstacle *disc = &world->obstacles[i];
        if (hypot(x - disc->center[0], y - disc->center[1]) <= disc->radius + radius)
            return false;
    }
    return fmin(x, y) > radius && fmax(x, y) < 10 - radius;
}

/* A flood over pixels of 5 cm, in a world of discs that is 10 m square. */
static bool floods(const kb_problem *problem, double radius)
{
    enum { SIDE = 200 };
    static int queue[4 * SIDE * SIDE];
    bool seen[SIDE * SIDE] = {0};
    size_t count = 0;
    queue[count++] = (int)(problem->start[0] * 20) * SIDE + (int)(problem->start[1] * 20);
    for (size_t i = 0; i < count; i++) {
        const int at = queue[i], column = at / SIDE, row = at % SIDE;
        if (seen[at] || !is_free(problem->world, (column + 0.5) / 20, (row + 0.5) / 20, radius))
            continue;
        seen[at] = true;
        memcpy(queue + count, (int[]){at - 1, at + 1, at - SIDE, at + SIDE}, 4 * sizeof *queue);
        count += 4;
    }
    const double *goal = problem->goals[0].state;
    return seen[(int)(goal[0] * 20) * SIDE + (int)(goal[1] * 20)];
}

/* Grown by the robot, the discs are past the density at which they join up across the world. */
Test(family, dense_worlds_keep_start_and_goal_clear_apart_and_connected)
{
    const kb_suite *suite = suite_of(
        "{robot: car, parameters: {shape: disc, radius: 0.3}, goal: {radius: 0.5}, instances: 30,"
        " world: {min: [0, 0], max: [10, 10]}, generate: {min_distance: 7, clearance: 0.1,"
        " obstacles: {type: sphere, count: {between: [40, 42]}, radius: {between: [0.4, 0.6]}}}}",
        "");
    bool counts[3] = {0};
    for (size_t i = 0; i < suite->problem_count; i++) {
        const kb_problem *problem = &suite->problems[i]->problem;
        const double *start = problem->start, *goal = problem->goals[0].state;
        cr_assert(problem->world->obstacle_count >= 40 && problem->world->obstacle_count <= 42);
        counts[problem->world->obstacle_count - 40] = true;
        cr_expect_geq(hypot(start[0] - goal[0], start[1] - goal[1]), 7);
        cr_expect(is_free(problem->world, start[0], start[1], 0.4));
        cr_expect(is_free(problem->world, goal[0], goal[1], 0.4));
        cr_expect(floods(problem, 0.3), "%s", problem->name);
    }
    cr_expect(counts[0] && counts[1] && counts[2]);
}

Test(family, a_passage_takes_a_wide_gap_and_neither_a_narrow_one_nor_a_thin_wall)
{
    const double from[3] = {1, 1, 1}, to[3] = {9, 1, 1}, gaps[] = {0, 0.99, 1.5};
    for (size_t i = 0; i < 2 * KB_COUNT(gaps); i++) {
        kb_obstacle wall = {KB_BOX, {5.1, 5 - gaps[i / 2], 1}, .size = {1e-6, 10, 2}};
        const kb_world world = {
            .dimensions = 2 + i % 2, .max = {10, 10, 2}, .obstacles = &wall, .obstacle_count = 1};
        bool found = false;
        cr_assert_eq(kb_find_passage(&world, 0.5, from, to, &found, &error), KB_OK);
        cr_expect_eq(found, gaps[i / 2] > 1, "a gap of %g", gaps[i / 2]);
    }
}

Test(family, what_the_problem_fixes_stays_in_every_instance)
{
    const kb_suite *suite =
        suite_of("{use: car-walls, instances: 4, generate: {goal: {y: {between: [2, 5]}},"
                 " obstacles: [{type: cylinder, radius: 0.2, count: 5}]}}",
                 "");
    for (size_t i = 0; i < 4; i++) {
        const kb_problem *problem = &suite->problems[i]->problem;
        cr_expect(problem->start[0] == 2 && problem->start[2] == 1.5707963);
        cr_expect_eq(problem->goals[0].state[0], 18);
        cr_expect(problem->goals[0].state[1] > 2 && problem->goals[0].state[1] < 5);
        cr_expect_eq(problem->world->obstacle_count, 8);
        cr_expect_eq(problem->world->obstacles[2].center[0], 15);
    }
}

Test(family, rules_that_cannot_be_met_are_named)
{
    const char *const rules[][2] = {
        {"min_distance: 30", "suite:1:55: instance 1: in 10000 tries the start and the goal were "
                             "never 30 m apart"},
        {"start: {x: 0.1}", "the start never had the 0.883 m of room"},
        {"goal: {y: 25}", "the goal never had"},
        {"obstacles: {type: sphere, radius: 40}", "this obstacle finds no place"},
        {"start: {x: 2}, goal: {x: 18}, obstacles: {type: box, center: [10, 10], size: [1, 20]}",
         "the goal is walled off from the start"},
        {"obstacles: {type: sphere, radius: {between: [2, 1]}}", "its low end first"},
        {"obstacles: {type: sphere, radius: {between: 1}}", "{between: [LOW, HIGH]}"},
        {"obstacles: {type: box, size: {between: [1, [2, 2]]}}", "as many numbers"},
        {"obstacles: {type: box, size: [1, 1], count: 1e9}", "past the limit"},
        {"obstacles: {type: sphere, raduis: 1}", "did you mean \"radius\""},
        {"start: {speed: 1}", "unknown coordinate \"speed\""},
        {"min_distnce: 1", "did you mean \"min_distance\""},
    };
    for (size_t i = 0; i < KB_COUNT(rules); i++)
        expect_refusal(formatted("{use: car-forest, generate: {%s}}", rules[i][0]), rules[i][1]);
    expect_refusal("{use: car-forest, instances: 0}", "instances must be from 1");
    expect_refusal("{use: car-forest, world: null}", "a family needs \"world\"");
    expect_refusal("{use: car-walls, instances: 2}", "only a problem with \"generate\"");
    expect_refusal("car-walls#2", "car-walls is no family");
    expect_refusal("{use: pendulum-swingup, world: {min: [-2, -2], max: [2, 2]}, generate: {}}",
                   "a robot that moves about a world");
}

Test(family, runs_know_their_family_and_instance)
{
    write_file("s.yaml",
               "problems: [{use: car-forest, instances: 2, cost: {sweep: [time, effort]}},"
               " car-walls]\nplanners: [rrt]\nruns: 1\nbudget: {iterations: 16}");
    assert_exit(shell("kinobench run s.yaml --only 'car-forest[cost=time]' --only car-walls"), 0);
    cr_expect_str_eq(
        shell("sqlite3 s.db 'SELECT problem, family, instance FROM runs ORDER BY 1'").out,
        "car-forest[cost=time]#1|car-forest[cost=time]|1\n"
        "car-forest[cost=time]#2|car-forest[cost=time]|2\ncar-walls||\n");
}

Test(family, an_instance_is_solved_checked_and_shown_alone)
{
    assert_exit(shell("kinobench show car-forest > mine.yaml"), 0);
    assert_exit(shell("kinobench solve mine.yaml#5 --iterations 30000 -o plan.json"), 0);
    assert_exit(shell("kinobench show car-forest#5 > five.json"), 0);
    assert_exit(shell("kinobench check car-forest#5 plan.json"), 0);
    assert_exit(shell("kinobench check five.json plan.json"), 0);
    assert_exit(shell("kinobench check car-forest#6 plan.json"), 1);
    assert_contains(shell("kinobench solve car-forest --iterations 16 --json").out, "car-forest#1");
}

Test(family, terrain_varies_by_instance_and_a_flyer_keeps_above_it)
{
    const kb_suite *suite = suite_of(
        "{use: quadrotor-forest, instances: 8, world: {min: [0, 0, -2]}, generate: {start: null,"
        " goal: null, terrain: {cell_size: 0.25, perlin: {amplitude: {between: [2, 3]}, "
        "wavelength: 4}}}}",
        "");
    for (size_t i = 0; i < 8; i++) {
        const kb_problem *problem = &suite->problems[i]->problem;
        const kb_terrain *terrain = problem->world->terrain;
        const double *goal = problem->goals[0].state;
        cr_expect_gt(goal[2], kb_terrain_height(terrain, goal[0], goal[1]) + 0.4);
        const kb_terrain *next = suite->problems[(i + 1) % 8]->world.terrain;
        cr_expect_neq(kb_terrain_height(terrain, 1, 1) / kb_terrain_height(terrain, 2, 3),
                      kb_terrain_height(next, 1, 1) / kb_terrain_height(next, 2, 3));
    }
    expect_refusal("{use: quadrotor-forest, world: {min: [0, 0], max: [6, 6]}}", "in z too");
}

Test(family, a_rover_starts_where_it_can_stand_on_ground_that_is_mostly_too_steep)
{
    const char *steep =
        "{use: rover-badlands, instances: 4, edge_steps: 1, parameters: {max_tilt: %s}}";
    cr_expect_eq(suite_of(formatted(steep, "0.08"), "")->problem_count, 4);
    expect_refusal(formatted(steep, "1e-4"), "none of 100 worlds would do: the start ");
}
