#include "planners/cells/bucket_queue.h"
#include "planners/cells/control_bias.h"
#include "planners/cells/grid.h"
#include "support/sandbox.h"
#include "support/trees.h"

#include <criterion/criterion.h>

Test(cell_tree, comes_within_one_percent_of_the_double_integrators_least_time)
{
    assert_nears_least_time("cell-tree", 1.01, 400000);
    assert_nears_least_time("{use: cell-tree, learn_controls: false, goal_bias: 0}", 1.05, 800000);
}

/* The same task in millimetres and in kilometres, and with limits that it never nears. */
Test(cell_tree, cells_follow_the_scale_of_the_problem)
{
    const double units[] = {1e-3, 1e3, 1}, limits[] = {1e-2, 1e4, 1e6};
    for (size_t i = 0; i < 3; i++) {
        test_planner *planner = start_planner(
            formatted(
                "{robot: double-integrator, start: [%g, 0], goal: {state: [0, 0], radius: %g},"
                " parameters: {max_acceleration: %g, max_position: %g, max_speed: %g}}",
                -5 * units[i], 0.2 * units[i], units[i], limits[i], limits[i]),
            "cell-tree", 1);
        advance_to(planner, 60000);
        cr_assert_lt(best_cost(planner), 1.05 * double_integrator_least_time(-5, 0, 0.2), "%zu", i);
    }
}

/* With no plan to bound it, and against a scan of all pairs. */
Test(cell_tree, keeps_the_cheapest_node_of_each_cell_active_and_no_inactive_leaf)
{
    for (int batch = 1; batch <= 64; batch *= 8) {
        test_planner *planner =
            start_planner("{use: car-walls, goal: {state: {x: 5, y: 2}, radius: 0.1}}",
                          formatted("{use: cell-tree, batch: %d}", batch), 2);
        advance_to(planner, 6000);
        assert_tree_follows_its_edges(planner);
        const test_tree tree = tree_of(planner);
        cr_assert_eq(tree.inactive_leaves, 0);
        cr_assert(tree.active > 200 && tree.active == measured(planner, "cells"));

        kb_grid grid;
        kb_grid_init(&grid, planner->simulator->problem);
        const uint64_t mask = grid.levels[(size_t)measured(planner, "levels")].mask;
        size_t wrong = 0;
        for (const kb_branch *a = tree.branches; a < tree.branches + tree.count; a++) {
            const uint64_t code = kb_grid_code(&grid, a->to);
            for (const kb_branch *b = tree.branches; a->active && b < tree.branches + tree.count;
                 b++)
                wrong += a != b && (b->active || (float)b->cost < (float)a->cost) &&
                         ((code ^ kb_grid_code(&grid, b->to)) & mask) == 0;
        }
        cr_assert_eq(wrong, 0);
        free(tree.branches);
    }
}

Test(cell_tree, grids_are_nested_and_their_cells_shrink_in_the_metric)
{
    const kb_problem *problem = &test_problem("quadrotor-window")->problem;
    const size_t size = problem->states.size;
    kb_grid grid;
    kb_grid_init(&grid, problem);
    for (size_t level = 1; level < grid.level_count; level++)
        cr_assert((grid.levels[level - 1].mask & ~grid.levels[level].mask) == 0 &&
                  __builtin_popcountll(grid.levels[level].mask) == 2 * (int)level);

    /* The widest of 4,000 pairs in one cell, for cells of two sizes. */
    double widest[2] = {0};
    const size_t levels[2] = {10, 22};
    kb_random random = kb_random_seeded(1, 0);
    for (size_t pairs = 0; pairs < 4000; pairs++) {
        double a[KB_MAX_COORDINATES], b[KB_MAX_COORDINATES];
        kb_space_sample(&problem->states, &random, a);
        kb_space_sample(&problem->states, &random, b);
        const uint64_t code = kb_grid_code(&grid, a);
        for (size_t i = 3; i < 7; i++) /* the same attitude */
            b[i] = -a[i];
        for (size_t k = 0; k < 2; k++) {
            while ((code ^ kb_grid_code(&grid, b)) & grid.levels[levels[k]].mask) {
                for (size_t i = 0; i < size; i++)
                    b[i] = i >= 3 && i < 7 ? b[i] : a[i] + 0.8 * (b[i] - a[i]);
            }
            widest[k] = fmax(widest[k], kb_metric_distance(&problem->metric, a, b));
        }
    }
    /* 24 more halvings over twelve dimensions. */
    cr_assert(widest[1] > widest[0] / 8 && widest[1] < widest[0] / 2, "%g, %g", widest[0],
              widest[1]);
}

Test(cell_tree, controls_go_where_they_are_rewarded_and_still_everywhere)
{
    const kb_resolved_problem *resolved = test_problem("pendulum-swingup");
    kb_edges *edges = test_edges(test_simulator(resolved), 64);
    static kb_control_bias bias;
    kb_control_bias_init(&bias, &resolved->problem);
    kb_random random = kb_random_seeded(1, 0);
    size_t at_limit = 0, tenths[10] = {0};
    for (size_t round = 0; round < 100; round++) {
        kb_control_bias_draw(&bias, edges, &random);
        for (size_t i = 0; i < edges->count; i++) {
            const double torque = edges->edge[i].control[0];
            cr_assert_leq(fabs(torque), 1);
            at_limit += torque == 1;
            if (torque == 1)
                kb_control_bias_reward(&bias, i, 1);
            else
                tenths[(size_t)(5 * (torque + 1))]++;
        }
    }
    cr_assert_gt(at_limit, 6400 / 2);
    for (size_t i = 0; i < 10; i++)
        cr_assert_gt(tenths[i], 6400 / 8 / 10 / 2);
}

Test(cell_tree, its_queue_gives_the_least_key_to_a_quarter_of_an_octave)
{
    enum { COUNT = 600 };
    static kb_bucket_queue queue;
    double keys[COUNT];
    kb_error error;
    kb_random random = kb_random_seeded(1, 0);
    for (kb_id pushed = 0, popped = 0; popped < COUNT;) {
        if (pushed < COUNT && (pushed == popped || kb_random_below(&random, 3))) {
            keys[pushed] = exp2(kb_random_between(&random, 0, 5));
            assert_ok(kb_bucket_queue_push(&queue, kb_bucket_of(keys[pushed]),
                                           (kb_queued){pushed, 0}, &error),
                      error);
            pushed++;
            continue;
        }
        const kb_id id = kb_bucket_queue_pop(&queue).id;
        double least = INFINITY;
        for (kb_id other = 0; other < pushed; other++)
            least = fmin(keys[other], least);
        cr_assert_lt(keys[id], 1.25 * least);
        keys[id] = INFINITY;
        popped++;
    }
    kb_bucket_queue_free(&queue);
}
