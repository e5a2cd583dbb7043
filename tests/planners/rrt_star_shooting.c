#include "core/base/array.h"
#include "planners/rrt/rewiring.h"
#include "support/sandbox.h"
#include "support/trees.h"

#include <criterion/criterion.h>

extern const kb_algorithm kb_rrt;

/* A run that ends at its extensions has finished its repairs. */
Test(rrt_star_shooting, states_and_costs_follow_their_edges_after_repropagation)
{
    static const char *const problems[] = {"sparse-rrt-pendulum", "acrobot-obstacles",
                                           "{use: car-maze, cost: distance}"};
    for (size_t i = 0; i < 2 * KB_COUNT(problems); i++) {
        test_planner *planner = start_planner(
            problems[i / 2],
            formatted(
                "{use: rrt-star-shooting, pruning_radius: 0.5, max_extensions: 800, batch: %d}",
                i % 2 ? 128 : 1),
            i);
        advance_to(planner, 1000000);
        cr_assert_gt(measured(planner, "connections"), 50);
        cr_assert_gt(measured(planner, "repropagations"), 50);
        cr_assert_leq(planner->report.nodes, 801);
        assert_tree_follows_its_edges(planner);
    }
}

Test(rrt_star_shooting, makes_a_cheaper_tree_than_rrt)
{
    double means[2];
    for (int i = 0; i < 2; i++) {
        test_planner *planner = start_planner(
            "pendulum-swingup",
            formatted("{use: rrt-star-shooting, max_extensions: 5000, shot_factor: %g}", i * 0.5),
            1);
        advance_to(planner, 1000000);
        means[i] = planner->report.mean_node_cost;
    }
    cr_assert_lt(means[1], 0.9 * means[0]);
}

static const kb_edge *edge_from(kb_search *search, kb_id node, double control, double duration)
{
    kb_edge *edge = kb_search_begin_round(search, 1)->edge;
    kb_search_aim(search, edge, node);
    edge->control[0] = control;
    edge->duration = duration;
    kb_propagate(search->simulator, &search->edges);
    return edge;
}

/* A point waits beside its bound, in a long chain of nodes. A nudge to the first sends the second
 * out of bounds. */
Test(rrt_star_shooting, frees_a_large_subtree_over_several_rounds)
{
    const kb_planner_setup setup = {
        test_simulator(test_problem("{use: double-integrator-origin, start: [9.9, 0]}")),
        (double[]){16, 0}, 1, &kb_rrt};
    const kb_search_options options = {.node_extra_bytes = sizeof(kb_family)};
    void *created;
    kb_error error;
    assert_ok(kb_search_create(&setup, options, &created, &error), error);
    kb_search *search = created;
    kb_rewiring rewiring = {.search = search};
    kb_id first, last;
    assert_ok(kb_rewiring_add(&rewiring, edge_from(search, 0, 0, 1), &first, &error), error);
    assert_ok(kb_rewiring_add(&rewiring, edge_from(search, first, 0, 2), &last, &error), error);
    for (int i = 0; i < 3000; i++)
        assert_ok(kb_rewiring_add(&rewiring, edge_from(search, last, 0, 0.02), &last, &error),
                  error);

    assert_ok(kb_rewiring_connect(&rewiring, edge_from(search, 0, 1, 0.1), first, &error), error);
    assert_ok(kb_rewiring_settle(&rewiring, &error), error);
    uint64_t rounds = 0;
    for (; kb_rewiring_pending(&rewiring); rounds++)
        assert_ok(kb_rewiring_repair(&rewiring, 16, &error), error);
    cr_assert(rounds == 3 && search->iterations == 3);
    cr_assert(search->tree.nodes.count == 2 && kb_neighbours_count(search->active) == 2);
    cr_assert_float_eq(kb_tree_node(&search->tree, first)->cost, 0.1, 1e-12);
    kb_rewiring_free(&rewiring);
    kb_search_destroy(search);
}
