#include "planners/lattice/state_lattice.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static const char *forest(int seed)
{
    return formatted("{robot: ugv, start: [3, 3, 2], goal: {state: {x: 21, y: 17}, radius: 1},"
                     " world: {min: [0, 0], max: [24, 20], terrain: {perlin: {amplitude: 1}},"
                     "         forest: {seed: %d, cover: 0.1, wavelength: 6}}}",
                     seed);
}

/* With no estimate and no bounds: every edge of every node is costed. */
static double dijkstra(const kb_ara_graph *graph)
{
    double *costs = calloc(graph->node_count, sizeof *costs), least, found = INFINITY;
    kb_heap heap = {0};
    kb_error error;
    cr_assert(costs);
    for (size_t i = 0; i < graph->node_count; i++)
        costs[i] = i == graph->start ? 0 : INFINITY;
    assert_ok(kb_heap_push(&heap, (kb_heap_entry){0, graph->start}, &error), error);
    for (kb_heap_entry at; isinf(found) && kb_heap_pop(&heap, &at);) {
        found = at.id == graph->goal ? at.key : INFINITY;
        const uint32_t degree = at.id == graph->goal || at.key > costs[at.id]
                                    ? 0
                                    : graph->degree(graph->context, at.id);
        for (uint32_t edge = 0; edge < degree; edge++) {
            const kb_id to = graph->target(graph->context, at.id, edge, &least);
            const double cost =
                to == KB_NO_ID ? INFINITY : at.key + graph->cost(graph->context, at.id, edge);
            if (isfinite(cost) && cost < costs[to])
                assert_ok(kb_heap_push(&heap, (kb_heap_entry){costs[to] = cost, to}, &error),
                          error);
        }
    }
    kb_heap_free(&heap);
    free(costs);
    return found;
}

/* Gives how many passes ended above the optimum. */
static int expect_bounds(kb_ara *ara, kb_ara_graph graph)
{
    const double optimum = dijkstra(&graph);
    kb_error error;
    int worse = 0;
    assert_ok(kb_ara_begin(ara, graph, (kb_inflation){3, 0.25, 1}, &error), error);
    while (!ara->over) {
        assert_ok(kb_ara_advance(ara, UINT64_MAX, &error), error);
        const kb_ara_node *goal = kb_ara_node_at(ara, graph.goal);
        cr_assert_eq(!goal, isinf(optimum) != 0);
        cr_assert(!goal || goal->cost <= ara->bound * optimum * (1 + 1e-12));
        worse += goal && goal->cost > optimum * (1 + 1e-9);
    }
    cr_assert(isinf(optimum) ||
              (ara->bound == 1 && fabs(ara->nodes[graph.goal].cost - optimum) < 1e-9));
    return worse;
}

/* A square of cells, each of which costs from 1 to 6 to enter, or is a wall. */
enum { SIDE = 30 };

static uint32_t four(void *context, kb_id node)
{
    (void)context, (void)node;
    return 4;
}

static kb_id neighbour(void *context, kb_id node, uint32_t edge, double *least)
{
    (void)context;
    const int x = (int)node % SIDE + (edge == 0) - (edge == 1);
    const int y = (int)node / SIDE + (edge == 2) - (edge == 3);
    *least = 1;
    return x < 0 || y < 0 || x >= SIDE || y >= SIDE ? KB_NO_ID : (kb_id)(y * SIDE + x);
}

static double toll(void *seed, kb_id node, uint32_t edge)
{
    double least;
    kb_random random = kb_random_seeded(*(uint64_t *)seed, neighbour(seed, node, edge, &least));
    const double draw = kb_random_unit(&random);
    return draw < 0.2 ? INFINITY : 1 + 5 * pow(draw, 8);
}

static double blocks_left(void *context, kb_id node)
{
    (void)context;
    const kb_id blocks = 2 * (SIDE - 1) - node % SIDE - node / SIDE;
    return blocks;
}

Test(ara, keeps_its_bound_and_ends_as_dijkstra_does_on_random_grids)
{
    kb_ara ara = {0};
    int worse = 0;
    for (uint64_t seed = 0; seed < 60; seed++)
        worse += expect_bounds(&ara, (kb_ara_graph){&seed, (size_t)SIDE * SIDE, 0, SIDE * SIDE - 1,
                                                    four, neighbour, toll, blocks_left});
    cr_assert_gt(worse, 50);
    kb_ara_free(&ara);
}

Test(ara, keeps_its_bound_and_ends_as_dijkstra_does_on_adapted_lattices)
{
    kb_ara ara = {0};
    kb_state_lattice lattice = {0};
    kb_error error;
    int worse = 0;
    for (int seed = 1; seed <= 4; seed++) {
        const kb_simulator *simulator = test_simulator(test_problem(forest(seed)));
        assert_ok(kb_state_lattice_lay(&lattice, kb_driving_of(simulator),
                                       (kb_lattice_shape){5, true, 0.1},
                                       kb_place_of(simulator->start), &error),
                  error);
        worse += expect_bounds(&ara, kb_state_lattice_graph(&lattice));
        cr_assert_gt(lattice.adapted, 0);
    }
    cr_assert_gt(worse, 0);
    kb_state_lattice_free(&lattice);
    kb_ara_free(&ara);
}

/* advance_to checks every plan. */
static double cost_of(const char *problem, const char *planner_entry)
{
    test_planner *planner = start_planner(problem, planner_entry, 1);
    advance_to(planner, UINT64_MAX);
    return best_cost(planner);
}

Test(keasl, drives_straight_at_top_speed_in_the_open_and_at_half_on_half_the_steepest_slope)
{
    const char *open =
        "{robot: ugv, start: [2.5, 5.5, 0], goal: {state: {x: 33.55, y: 5.5}, radius: 1.1},"
        " world: {min: [0, 0], max: [40, 10], %s}}";
    cr_assert_float_eq(cost_of(formatted(open, ""), "keasl"), 10, 0.05);
    cr_assert_float_eq(cost_of(formatted(open, "terrain: {slope: [0, 0.3]}"), "keasl"), 20, 0.2);
}

Test(keasl, an_adapted_site_passes_a_gap_that_lies_between_the_sites)
{
    const char *gap = "{robot: ugv, parameters: {margin: 0}, start: [2.5, 5.5, 0],"
                      " goal: {state: {x: 22, y: 5.5}, radius: 1},"
                      " world: {min: [0, 0], max: [24, 10], obstacles: ["
                      "  {type: box, center: [12, 2], size: [12, 4]},"
                      "  {type: box, center: [12, 8.1], size: [12, 3.8]}]}}";
    cr_assert(isinf(cost_of(gap, "{use: keasl, adapt: false}")));
    cr_assert_lt(cost_of(gap, "keasl"), 8);
}

Test(keasl, meets_a_tiny_goal_with_a_heading_and_takes_the_cheaper_of_two)
{
    const char *task =
        "{robot: ugv, start: [3, 3, 0], world: {min: [0, 0], max: [20, 12]}, goals: %s}";
    cr_assert_lt(cost_of(formatted(task, "[{state: [15.03, 7.77, 2], radius: 0.001}]"), "keasl"),
                 7);
    cr_assert_eq(cost_of(formatted(task, "[{state: [3, 3, 0], radius: 1}]"), "keasl"), 0);
    cr_assert_lt(cost_of(formatted(task, "[{state: {x: 6}, radius: 1, terminal_cost: 9},"
                                         " {state: {x: 16}, radius: 1}]"),
                         "keasl"),
                 4.5);
}

Test(keasl, polishing_shortens_plans_and_the_rounds_do_not_change_them)
{
    int shorter = 0;
    for (int seed = 1; seed <= 4; seed++) {
        test_planner *stepped = start_planner(forest(seed), "{use: keasl, polish: true}", 1);
        for (uint64_t edges = 1; edges < 3000; edges += 7)
            advance_to(stepped, edges);
        advance_to(stepped, UINT64_MAX);
        const double plain = cost_of(forest(seed), "keasl");
        cr_assert_eq(best_cost(stepped), cost_of(forest(seed), "{use: keasl, polish: true}"));
        cr_assert_leq(best_cost(stepped), plain);
        shorter += best_cost(stepped) < plain;
    }
    cr_assert_geq(shorter, 2);
}

Test(keasl, crosses_the_turtlebot_s_map)
{
    const double cost = cost_of(
        formatted("{robot: ugv, world: {map: %s}, start: [-2, -0.5, 0],"
                  " parameters: {radius: 0.11, cell_size: 0.05, margin: 0.1, max_speed: 0.22},"
                  " goal: {state: {x: 2, y: 0.5}, radius: 0.1}}",
                  test_data("terrain/turtlebot3/map.yaml")),
        "keasl");
    cr_assert(cost > (sqrt(17) - 0.1) / 0.22 && cost < 1.2 * sqrt(17) / 0.22, "%g", cost);
}
