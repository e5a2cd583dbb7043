#include "physics/survey.h"

#include "core/sort.h"

#include <stdlib.h>

/* Short random walks from the start, which reach the speeds that a search will meet. They are
 * fewer on an engine that takes its edges one by one. */
enum { WALKERS = 16, SLOW_WALKERS = 4, ROUNDS = 8 };

/* `states` has room for one state a walker. */
static double median_edge_length(kb_simulator *simulator, kb_edges *edges, double *states)
{
    const kb_problem *problem = simulator->problem;
    const size_t size = simulator->state_size;
    kb_random random = kb_random_seeded(0, 0);
    double lengths[WALKERS * ROUNDS];
    size_t count = 0;

    edges->count = problem->batch > 1 ? WALKERS : SLOW_WALKERS;
    for (size_t i = 0; i < edges->count; i++)
        edges->edge[i].from = simulator->start;
    for (size_t round = 0; round < ROUNDS; round++) {
        kb_edges_randomize(edges, problem, &random);
        kb_propagate(simulator, edges);
        for (size_t i = 0; i < edges->count; i++) {
            kb_edge *edge = &edges->edge[i];
            if (!edge->valid)
                continue;
            lengths[count++] = kb_metric_distance(&problem->metric, edge->from, edge->to);
            edge->from = memcpy(states + i * size, edge->to, size * sizeof *states);
        }
    }
    kb_sort(lengths, count);
    return count > 0 ? lengths[count / 2] : 0;
}

kb_problem kb_problem_to_survey(const kb_problem *problem)
{
    kb_problem walked = *problem;
    walked.rules.bounds_at_ends = true;
    return walked;
}

kb_status kb_survey_on(kb_simulator *simulator, kb_problem *problem, const kb_engine *engine,
                       kb_error *error)
{
    kb_edges edges = {0};
    double *states = calloc(WALKERS * simulator->state_size, sizeof *states);
    const kb_status status =
        states ? kb_edges_create(&edges, WALKERS, simulator, error) : kb_fail_memory(error);
    if (status == KB_OK) {
        problem->batch = engine->batch;
        problem->edge_length = median_edge_length(simulator, &edges, states);
    }
    kb_edges_free(&edges);
    free(states);
    return status;
}

kb_status kb_survey(kb_problem *problem, const kb_engine *engine, kb_error *error)
{
    kb_simulator *simulator;
    kb_problem walked = kb_problem_to_survey(problem);
    KB_TRY(engine->create_simulator(&walked, &simulator, error));
    const kb_status status = kb_survey_on(simulator, &walked, engine, error);
    kb_simulator_destroy(simulator);
    problem->batch = walked.batch;
    problem->edge_length = walked.edge_length;
    return status;
}
