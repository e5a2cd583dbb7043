#include "physics/rigid/threaded.h"

#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

enum { EDGES = 24, ROUNDS = 4 };

/* Walks from the start, in which every fifth control is `wild` times as large. */
static const kb_edge *walk(kb_simulator *simulator, double wild)
{
    const size_t size = simulator->state_size * sizeof(double);
    kb_random random = kb_random_seeded(1, 0);
    kb_edges *edges = NULL;
    for (size_t round = 0; round < ROUNDS; round++) {
        const kb_edges *before = edges;
        edges = test_edges(simulator, EDGES);
        kb_edges_randomize(edges, simulator->problem, &random);
        for (size_t i = 0; i < EDGES; i++) {
            edges->edge[i].control[0] *= i % 5 == 0 ? wild : 1;
            memset(edges->edge[i].to, 0, size);
            if (before && before->edge[i].valid)
                edges->edge[i].from = before->edge[i].to;
        }
        edges->count = round == 0 ? 1 : EDGES;
        kb_propagate(simulator, edges);
    }
    return edges->edge;
}

/* Gives the number of blow-ups. */
static uint64_t expect_one_threads_bits(const char *engine, const char *keys, double wild)
{
    const kb_resolved_problem *resolved =
        test_problem(formatted("{engine: %s, edge_steps: [1, 6], %s}", engine, keys));
    kb_simulator *one = test_simulator(resolved), *several;
    kb_error error;
    assert_ok(kb_threaded_create(&resolved->problem, resolved->engine, 3, true, &several, &error),
              error);
    const kb_edge *truth = walk(one, wild), *edges = walk(several, wild);
    for (size_t i = 0; i < EDGES; i++) {
        cr_assert(edges[i].valid == truth[i].valid && edges[i].cost == truth[i].cost &&
                  edges[i].arrival.cost == truth[i].arrival.cost);
        if (truth[i].valid)
            cr_assert_arr_eq(edges[i].to, truth[i].to, one->state_size * sizeof(double));
    }
    cr_expect(one->steps > 0 && several->steps == one->steps && several->blowups == one->blowups);
    kb_simulator_destroy(several);
    return one->blowups;
}

TestOnEngines(threaded, three_threads_give_the_bits_and_counts_of_one)
{
    expect_one_threads_bits(engine,
                            "use: rover-hills, goal: {state: {x: 3.5, y: 3.5}, radius: 0.7}", 1);
    cr_expect_gt(
        expect_one_threads_bits(engine, "use: acrobot-swingup, parameters: {max_speed: 1e6}", 1e14),
        0);
}
