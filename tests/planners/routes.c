/* The extraction of routes, alone and behind the planners. */
#include "planners/routes.h"

#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* Along y = 0 from x = 0 to `fork`, and from there along that y to x = 100. */
static void offer(kb_routes *routes, double cost, double fork, double y)
{
    const double corners[4][2] = {{0, 0}, {fork, 0}, {fork, y}, {100, y}};
    kb_plan plan = {0};
    kb_error error;
    assert_ok(kb_plan_reset(&plan, 3, 2, 5, &error), error);
    plan.cost = cost;
    memcpy(plan.start, corners[0], sizeof corners[0]);
    for (size_t i = 0; i < 3; i++) {
        plan.durations[i] = 1;
        memcpy(kb_plan_state(&plan, i), corners[i + 1], sizeof corners[0]);
    }
    assert_ok(kb_routes_offer(routes, &plan, KB_NO_ID, &error), error);
    kb_plan_free(&plan);
}

static const char *costs_of(const kb_routes *routes)
{
    const char *text = "";
    for (size_t i = 0; i < routes->count; i++) {
        cr_assert_eq(routes->chosen[i]->plan.cost, routes->plans[i].cost);
        text = formatted("%s%g ", text, routes->plans[i].cost);
    }
    return text;
}

static kb_routes routes_of(size_t wanted)
{
    kb_routes routes;
    kb_error error;
    assert_ok(kb_routes_init(&routes, test_simulator(test_problem("car-walls")),
                             (kb_route_settings){wanted, 1, 0.7, 1}, &error),
              error);
    return routes;
}

Test(routes, are_the_cheapest_within_the_stretch_that_share_less_than_the_ratio)
{
    kb_routes routes = routes_of(3);
    offer(&routes, 10, 100, 0);
    offer(&routes, 11, 78, 10); /* shares 79 m of 110 */
    offer(&routes, 12, 74, 10); /* 75 m of 110 */
    offer(&routes, 13, 40, 10); /* 41 m with the first, and 27 m with the second */
    offer(&routes, 14, 0, -30); /* one too many */
    cr_assert_str_eq(costs_of(&routes), "10 12 13 ");
    offer(&routes, 6.25, 100, 0);
    cr_assert_str_eq(costs_of(&routes), "6.25 12 ");
    offer(&routes, 12.5, 0, -30);
    cr_assert_str_eq(costs_of(&routes), "6.25 12 12.5 ");
    kb_routes_free(&routes);
}

Test(routes, that_were_crowded_out_come_back_when_there_is_room)
{
    kb_routes routes = routes_of(2);
    offer(&routes, 10, 100, 0);
    offer(&routes, 15, 0, -30);
    offer(&routes, 12, 74, 10);
    for (int i = 1; i <= 40; i++) /* more than can be kept */
        offer(&routes, 10 - i / 40.0, 100, 0);
    cr_assert_str_eq(costs_of(&routes), "9 12 ");
    offer(&routes, 8, 74, 10.5);
    offer(&routes, 7.9, 76, 10);
    cr_assert_str_eq(costs_of(&routes), "7.9 15 ");
    kb_routes_free(&routes);
}

typedef struct track {
    double (*points)[3];
    size_t count;
} track;

/* Every step of the checker's replay. */
static track track_of(const kb_resolved_problem *resolved, const kb_plan *plan)
{
    track t = {calloc(100000, sizeof *t.points), 0};
    kb_replay *replay = test_replay(resolved);
    const size_t size = resolved->problem.position_size * sizeof(double);
    memcpy(t.points[t.count++], replay->state, size);
    for (size_t i = 0; i < plan->edge_count; i++) {
        kb_replay_hold(replay, kb_plan_control(plan, i), plan->durations[i]);
        while (kb_replay_step(replay) && t.count < 100000)
            memcpy(t.points[t.count++], replay->state, size);
    }
    return t;
}

static double gap(const double *a, const double *b)
{
    return sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
                (a[2] - b[2]) * (a[2] - b[2]));
}

/* By brute force: the share of the last track's length that is near one of those before it. */
static double overlap_of(const track *tracks, size_t last, double distance)
{
    double shared = 0, whole = 0;
    for (size_t i = 1; i < tracks[last].count; i++) {
        const double *point = tracks[last].points[i];
        bool near = false;
        for (const track *t = tracks; t < tracks + last; t++) {
            for (size_t k = 0; !near && k < t->count; k++)
                near = gap(point, t->points[k]) < distance;
        }
        whole += gap(point, tracks[last].points[i - 1]);
        shared += near ? gap(point, tracks[last].points[i - 1]) : 0;
    }
    return shared / whole;
}

/* Waypoints stand for the path, so the true overlap may be a little over the limit. */
static void assert_routes(const char *problem, const char *name, uint64_t iterations,
                          double stretch, double distance, size_t fewest, double slack)
{
    test_planner *planner =
        start_planner(problem,
                      formatted("{use: %s, routes: 6, route_stretch: %g, route_distance: %g}", name,
                                stretch, distance),
                      1);
    advance_to(planner, iterations);
    const kb_plan *plans = planner->report.plans;
    const size_t count = planner->report.plan_count;
    cr_assert(count >= fewest && count <= 6, "%s has %zu routes on %s", name, count, problem);
    cr_assert_eq(measured(planner, "routes"), count);
    track tracks[6];
    for (size_t i = 0; i < count; i++) {
        tracks[i] = track_of(planner->experiment->problem, &plans[i]);
        cr_assert(i == 0 || plans[i].cost >= plans[i - 1].cost);
        cr_assert_leq(plans[i].cost, (1 + stretch) * plans[0].cost);
        const double overlap = overlap_of(tracks, i, distance);
        cr_assert_lt(overlap, 0.7 + slack, "%s, route %zu: %g", name, i + 1, overlap);
    }
    for (size_t i = 0; i < count; i++)
        free(tracks[i].points);
}

static const char yard[] =
    "{robot: car, start: [3, 7, 0, 0, 0],"
    " goal: {state: {x: 11, y: 7}, radius: 1}, world: {min: [0, 0], max: [14, 14],"
    " obstacles: [{type: cylinder, center: [7, 7], radius: 1}]}}";

Test(routes, of_the_helicopter_meet_the_bounds_on_cost_and_overlap)
{
    assert_routes("helicopter-mountains#2", "rrt-star", 1000, 4, 500, 2, 0.03);
    assert_routes("helicopter-mountains#2", "rrt-star-ar", 2000, 4, 500, 6, 0.03);
    assert_routes("helicopter-mountains#2", "rrt-star-ar", 1000, 0.3, 300, 2, 0.03);
}

Test(routes, of_the_car_meet_the_bounds_on_cost_and_overlap)
{
    assert_routes(yard, "sst", 30000, 4, 1, 3, 0.06);
    assert_routes(yard, "cell-tree", 30000, 4, 1, 3, 0.06);
    assert_routes(yard, "isst", 30000, 1, 1, 3, 0.06);
}

Test(routes, of_the_rover_meet_the_bounds_on_cost_and_overlap)
{
    const char *near = "{use: rover-hills, start: {x: 3, y: 3, yaw: 0},"
                       " goal: {state: {x: 5.5, y: 3}, radius: 1}}";
    assert_routes(near, "sst", 400, 4, 0.2, 2, 0.1);
    assert_routes(near, "cell-tree", 400, 4, 0.2, 2, 0.1);
    assert_routes(near, "isst", 200, 4, 0.2, 2, 0.1);
}

Test(routes, leave_the_search_of_sst_and_the_hash_of_one_route_as_they_were)
{
    test_planner *one = start_planner(yard, "sst", 1);
    test_planner *six = start_planner(yard, "{use: sst, routes: 6}", 1);
    advance_to(one, 5000);
    advance_to(six, 5000);
    cr_assert(best_cost(one) == best_cost(six) && one->report.nodes == six->report.nodes);
    cr_assert(one->report.plan_count == 1 && six->report.plan_count > 1);
    assert_contains(one->experiment->planner_parameters, "\"routes\":1");
    cr_assert_str_eq(start_planner(yard, "{use: sst, route_overlap: 0.5}", 1)->experiment->hash,
                     one->experiment->hash);
    cr_assert_str_neq(one->experiment->hash, six->experiment->hash);
}
