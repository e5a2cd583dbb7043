#include "core/geometry/moving_obstacle.h"
#include "support/moving.h"
#include "support/sandbox.h"
#include "support/worlds.h"

#include <criterion/criterion.h>

TestSuite(path, .init = sandbox_enter, .fini = sandbox_leave);

static const char *with_obstacles(const char *robot, const char *obstacles)
{
    return formatted("robot: %s\nstart: {x: 0}\ngoal: {state: {x: 5}, radius: 1}\nworld:\n  "
                     "obstacles:\n%s\n",
                     robot, obstacles);
}

Test(path, an_obstacle_stands_before_and_after_and_goes_straight_between)
{
    const kb_world *world =
        test_problem(with_obstacles("car",
                                    "  - {type: cylinder, radius: 0.4, path: [{t: 2s, center: "
                                    "[2, 5]}, {t: 12, center: [32, 5]}]}"))
            ->problem.world;
    cr_assert(world->obstacle_count == 0 && world->moving_count == 1);
    const double times[] = {-3, 0, 2, 7, 12, 1e8}, xs[] = {2, 2, 2, 17, 32, 32};
    for (size_t i = 0; i < 6; i++)
        cr_expect_eq(kb_obstacle_at(world->moving, times[i]).center[0], xs[i]);
    cr_expect_geq(world->max[0], 32.4, "the default world holds the path");
}

Test(path, reads_back_with_its_hash_and_every_number_counts_in_that)
{
    const char *obstacles =
        "  - {type: sphere, center: [9, 9, 1], radius: 1}\n"
        "  - {type: sphere, radius: 0.3, path: [{t: -1, center: [3, 0.1]}, {t: "
        "%s, center: [3, %s]}], repeat: %s}\n"
        "  - {type: box, size: [1, 2, 3], rpy: [1, 0, 0], path: [{t: 0, center: "
        "[7, 7, 0.3]}]}\n"
        "  - {type: sphere, center: [-9, 9, 1], radius: 1}";
    const char *const variants[][3] = {
        {"1", "4", "true"}, {"2", "4", "true"}, {"1", "5", "true"}, {"1", "4", "false"}};
    uint64_t first = 0;
    for (size_t i = 0; i < 4; i++) {
        const kb_resolved_problem *read = test_problem(with_obstacles(
            "quadrotor", formatted(obstacles, variants[i][0], variants[i][1], variants[i][2])));
        const kb_resolved_problem *again = test_problem(read->json);
        cr_expect_str_eq(again->json, read->json);
        cr_expect(again->hash == read->hash && read->hash != first);
        cr_expect_eq(kb_place_of_still(again->problem.world, 1), 3);
        first = i == 0 ? read->hash : first;
    }
}

Test(path, faults_are_refused_at_their_line)
{
    const char *const cases[][2] = {
        {"path: []", ":8:11: path: expected a list of points"},
        {"path: [[3, 3]]", ":8:12: a point of a path is written {t: SECONDS, center: [x, y]}"},
        {"path: [{center: [3, 3]}]", "a point of a path needs \"t\""},
        {"path: [{t: 0}]", "a point of a path needs \"center\""},
        {"path: [{t: 0, centre: [3, 3]}]", "did you mean \"center\""},
        {"path: [{t: .nan, center: [3, 3]}]", ":8:"},
        {"path: [{t: 1e12, center: [3, 3]}]", "past the limit"},
        {"path: [{t: 0, center: [3, 3, 3]}]", "center"},
        {"path:\n    - {t: 1, center: [3, 3]}\n    - {t: 1, center: [4, 3]}",
         ":10:7: the times of a path must increase, but 1 follows 1"},
        {"path: [{t: 0, center: [3, 3]}, {t: 1e-300, center: [4, 3]}]", "m/s, past the limit"},
        {"path: [{t: 0, center: [3, 3]}]\n    repeat: true", "needs two points or more"},
        {"path: [{t: 0, center: [3, 3]}]\n    repeat: often", ":9:"},
        {"path: [{t: 0, center: [3, 3]}]\n    center: [4, 4]", ":9:13: center: an obstacle with a"},
        {"repeat: true\n    center: [4, 4]", "an obstacle with \"repeat\" needs \"path\""},
        {"path: [{t: -1, center: [0, 3]}, {t: 1, center: [0, -3]}]",
         "the start is in collision with obstacle 1 (a moving sphere)"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_problem_refused(
            with_obstacles("car",
                           formatted("  - type: sphere\n    radius: 1\n    %s", cases[i][0])),
            cases[i][1]);
}

Test(path, a_family_draws_paths_that_leave_the_start_alone)
{
    for (int instance = 1; instance <= 5; instance++) {
        const kb_problem *problem =
            &test_problem(
                 formatted("{" PUCK ", name: crowd, instance: %d, goal: {radius: 0.5}, "
                           "world: {min: [0, 0], max: [6, 6]}, generate: {obstacles: "
                           "{count: 8, type: sphere, radius: 0.5, repeat: true, path: [{t: "
                           "0}, {t: {between: [2, 4]}}]}}}",
                           instance))
                 ->problem;
        const kb_world *world = problem->world;
        cr_assert_eq(world->moving_count, 8);
        cr_expect_neq(world->moving[0].points[1].time, world->moving[1].points[1].time);
        for (const kb_moving_obstacle *o = world->moving; o < world->moving + 8; o++) {
            cr_expect_neq(o->points[0].center[0], o->points[1].center[0]);
            for (int k = 0; k < 400; k++) {
                const kb_obstacle now = kb_obstacle_at(o, k / 100.0);
                cr_assert_gt(
                    hypot(now.center[0] - problem->start[0], now.center[1] - problem->start[1]),
                    0.74);
            }
        }
    }
}
