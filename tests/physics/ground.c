/* The planners' bound on the distance to the ground, against the checker's, against brute force. */
#include "core/geometry/terrain_pyramid.h"
#include "physics/checker/ground_distance.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

enum { COLUMNS = 23, ROWS = 14 };

/* Spikes and cliffs, on cells that are not square. */
static kb_terrain rough_terrain(float *heights, kb_random *random)
{
    for (size_t i = 0; i < (size_t)COLUMNS * ROWS; i++)
        heights[i] = (float)(kb_random_unit(random) * (kb_random_below(random, 20) == 0 ? 6 : 1));
    kb_terrain terrain = {COLUMNS, ROWS, {-3, 2}, {0.4, 0.7}, heights};
    kb_terrain_measure(&terrain);
    return terrain;
}

static void draw_point(const kb_terrain *terrain, kb_random *random, double *point)
{
    for (size_t axis = 0; axis < 2; axis++)
        point[axis] =
            kb_random_between(random, terrain->origin[axis], kb_terrain_end(terrain, axis));
    point[2] = kb_random_between(random, -0.5, kb_random_below(random, 4) == 0 ? 20 : 3);
}

Test(ground, the_checker_s_distance_is_that_to_the_nearest_of_many_points_on_the_ground)
{
    float heights[COLUMNS * ROWS];
    kb_random random = kb_random_seeded(3, 0);
    const kb_terrain terrain = rough_terrain(heights, &random);
    for (int i = 0; i < 12; i++) {
        double p[3], least = INFINITY;
        draw_point(&terrain, &random, p);
        p[2] = kb_terrain_height(&terrain, p[0], p[1]) + 0.3 + 0.1 * i;
        for (int row = 0; row <= 20 * (ROWS - 1); row++) {
            for (int column = 0; column <= 20 * (COLUMNS - 1); column++) {
                const double x = -3 + 0.02 * column, y = 2 + 0.035 * row;
                least = fmin(least, hypot(hypot(x - p[0], y - p[1]),
                                          kb_terrain_height(&terrain, x, y) - p[2]));
            }
        }
        const double distance = kb_ground_distance(&terrain, p, 100);
        cr_assert(distance <= least + 1e-9 && distance > least - 0.03, "%g, %g", distance, least);
    }
}

Test(ground, the_planners_bound_is_never_above_the_distance_and_seldom_far_below)
{
    float heights[COLUMNS * ROWS];
    kb_random random = kb_random_seeded(4, 0);
    kb_terrain terrain = rough_terrain(heights, &random);
    heights[100] = heights[250] = NAN;
    kb_terrain_measure(&terrain);
    kb_terrain_pyramid pyramid;
    kb_error error;
    assert_ok(kb_terrain_pyramid_build(&pyramid, &terrain, 0.5, 0, &error), error);

    double bounds = 0, distances = 0;
    for (int i = 0; i < 3000; i++) {
        double p[3];
        draw_point(&terrain, &random, p);
        const double bound = kb_terrain_clearance(&pyramid, p);
        const double distance =
            kb_ground_distance(&terrain, p, kb_terrain_hole_distance(&terrain, p[0], p[1], 100));
        cr_assert_leq(bound, distance + 1e-12);
        cr_assert(bound > 0 || distance == 0);
        bounds += distance < 0.5 ? bound : 0;
        distances += distance < 0.5 ? distance : 0;
    }
    cr_assert_gt(bounds, 0.8 * distances, "%g of %g", bounds, distances);
    kb_terrain_pyramid_free(&pyramid);
}

static const kb_resolved_problem *flight(const char *terrain, const char *start, const char *more)
{
    return test_problem(
        formatted("{robot: quadrotor, parameters: {radius: 0.25}, world: {terrain: %s},"
                  " start: %s, goal: {state: {x: 0}, radius: 99}, %s}",
                  terrain, start, more));
}

static const double no_thrust[4] = {0};

Test(ground, a_fall_onto_a_slope_ends_when_the_closed_form_says)
{
    const kb_resolved_problem *problem =
        flight("{size: 10, slope: [0.75, 0]}", "{x: 4, y: 5, z: 3.8}", "time_step: 0.01");
    const double seconds = sqrt(2 * (0.8 - 0.25 * 1.25) / 9.81);
    for (int side = -1; side <= 1; side += 2) {
        const double duration = seconds + side * 0.01;
        const kb_verdict verdict =
            verdict_on(problem, plan_of_one_edge(problem, no_thrust, duration));
        cr_assert_eq(propagate_from_start(problem, no_thrust, duration)->valid, side < 0);
        cr_assert_eq(verdict.valid, side < 0, "%s", verdict.reason);
        cr_assert(side < 0 || strstr(verdict.reason, "the ground, which is at z = 3 "));
    }
}

Test(ground, a_ridge_that_is_crossed_within_one_step_is_hit)
{
    const kb_resolved_problem *problem =
        flight("{size: 4, cell_size: 0.05, craters: [{center: [2, 2], radius: 0.04, depth: -9}]}",
               "{x: 1.5, y: 2, z: 5, vx: 2.5}", "time_step: 0.4");
    cr_assert_not(propagate_from_start(problem, no_thrust, 0.4)->valid);
    assert_contains(verdict_on(problem, plan_of_one_edge(problem, no_thrust, 0.4)).reason,
                    "the ground");
}

Test(ground, the_checker_takes_every_edge_that_the_lanes_take_and_few_more)
{
    const kb_resolved_problem *problem =
        flight("{size: 6, cell_size: [0.2, 0.3], perlin: {amplitude: 0.3, wavelength: 1}, craters: "
               "[{center: [3, 3], radius: 1.2, depth: 1, rim: 1}]}",
               "{x: 3, y: 3, z: 0, vx: 2.5}", "cost: height");
    kb_simulator *simulator = test_simulator(problem);
    kb_edges *edges = test_edges(simulator, 200);
    kb_random random = kb_random_seeded(5, 0);
    edges->count = 200;
    kb_edges_randomize(edges, &problem->problem, &random);
    for (size_t i = 0; i < edges->count; i++)
        edges->edge[i].from = simulator->start;
    kb_propagate(simulator, edges);

    int valid = 0, grounded = 0, overcautious = 0;
    for (size_t i = 0; i < edges->count; i++) {
        const kb_edge *edge = &edges->edge[i];
        const kb_verdict verdict =
            verdict_on(problem, plan_of_one_edge(problem, edge->control, edge->duration));
        cr_assert(!edge->valid || (verdict.valid && verdict.cost == edge->cost), "%s",
                  verdict.reason);
        valid += edge->valid;
        grounded += strstr(verdict.reason, "the ground") != NULL;
        overcautious += verdict.valid && !edge->valid;
    }
    cr_assert(valid > 20 && grounded > 20 && overcautious < 10, "%d, %d, %d", valid, grounded,
              overcautious);
}

Test(ground, the_cost_height_charges_for_the_way_up_and_the_way_down)
{
    /* Thrown up at 0.981 m/s, it turns after 0.1 s and is back after 0.2. */
    const kb_resolved_problem *problem =
        flight("{size: 10}", "{x: 5, y: 5, z: 2, vz: 0.981}", "cost: height, height_weight: 3");
    const double rise = 0.981 * 0.1 / 2;
    cr_assert_float_eq(propagate_from_start(problem, no_thrust, 0.2)->cost, (1 + 3) * 2 * rise,
                       1e-12);
}
