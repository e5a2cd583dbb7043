#include "physics/survey.h"

#include "core/base/sort.h"

#include <stdlib.h>

/* Short random walks from the start, which reach the speeds that a search will meet. They are
 * fewer on an engine that takes its edges one by one. */
enum { WALKERS = 16, SLOW_WALKERS = 4, ROUNDS = 8 };

/* `states` has room for one state a walker. `visited` grows to hold where they get. */
static double median_edge_length(kb_simulator *simulator, kb_edges *edges, double *states,
                                 kb_extent *visited)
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
            for (size_t k = 0; k < problem->states.size; k++) {
                visited->min[k] = fmin(visited->min[k], edge->to[k]);
                visited->max[k] = fmax(visited->max[k], edge->to[k]);
            }
            edge->from = memcpy(states + i * size, edge->to, size * sizeof *states);
        }
    }
    kb_sort(lengths, count);
    return count > 0 ? lengths[count / 2] : 0;
}

kb_status kb_survey_on(kb_simulator *simulator, kb_problem *problem, const kb_engine *engine,
                       kb_extent *visited, kb_error *error)
{
    kb_narrow_controls(problem);
    memcpy(visited->min, problem->start, sizeof visited->min);
    memcpy(visited->max, problem->start, sizeof visited->max);
    kb_edges edges = {0};
    double *states = calloc(WALKERS * simulator->state_size, sizeof *states);
    const kb_status status =
        states ? kb_edges_create(&edges, WALKERS, simulator, error) : kb_fail_memory(error);
    if (status == KB_OK) {
        problem->batch =
            problem->robot->model->batch ? problem->robot->model->batch : engine->batch;
        problem->edge_length = median_edge_length(simulator, &edges, states, visited);
        kb_narrow_states(problem, visited);
    }
    kb_edges_free(&edges);
    free(states);
    return status;
}
