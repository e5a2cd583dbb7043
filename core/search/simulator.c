#include "core/search/simulator.h"

#include "core/search/cheaper.h"

#include <stdlib.h>
#include <string.h>

kb_status kb_simulator_finish(kb_simulator *simulator, kb_status status, kb_simulator **created)
{
    if (status == KB_OK)
        *created = simulator;
    else
        simulator->destroy(simulator);
    return status;
}

void kb_simulator_destroy(kb_simulator *simulator)
{
    if (simulator)
        simulator->destroy(simulator);
}

const void *kb_capability_find(const kb_capability *list, const char *name, unsigned version)
{
    for (; list && list->name; list++) {
        if (strcmp(list->name, name) == 0 && list->version >= version)
            return list->functions;
    }
    return NULL;
}

kb_status kb_edges_create(kb_edges *edges, size_t capacity, const kb_simulator *simulator,
                          kb_error *error)
{
    const size_t controls = simulator->problem->controls.size, states = simulator->state_size;
    const size_t numbers = controls + 2 * states;
    *edges = (kb_edges){.edge = calloc(capacity, sizeof(kb_edge) + numbers * sizeof(double)),
                        .capacity = capacity};
    if (!edges->edge)
        return kb_fail_memory(error);

    double *next = (double *)(edges->edge + capacity);
    for (size_t i = 0; i < capacity; i++, next += numbers) {
        edges->edge[i].control = next;
        edges->edge[i].to = next + controls;
        edges->edge[i].arrival.state = next + controls + states;
    }
    return KB_OK;
}

void kb_edges_free(kb_edges *edges)
{
    free(edges->edge);
    *edges = (kb_edges){0};
}

/* A uniform control never quite lets a robot stand still. Thrusts that are all off do not either.
 */
static void idle_now_and_then(const kb_space *controls, kb_random *random, double *control)
{
    enum { ONE_IN = 16 };
    bool reverses = false;
    for (size_t i = 0; i < controls->size; i++)
        reverses |= controls->coordinates[i].min < 0;
    if (!reverses || kb_random_below(random, ONE_IN) > 0)
        return;
    memset(control, 0, controls->size * sizeof *control);
    kb_space_clamp(controls, control);
}

void kb_edge_randomize(kb_edge *edge, const kb_problem *problem, kb_random *random)
{
    kb_space_sample(&problem->controls, random, edge->control);
    if (problem->time_at)
        idle_now_and_then(&problem->controls, random, edge->control);
    const uint64_t choices = (uint64_t)problem->max_steps - problem->min_steps + 1;
    const uint64_t steps = problem->min_steps + kb_random_below(random, choices);
    edge->duration = (double)steps * problem->time_step;
}

void kb_edges_randomize(kb_edges *edges, const kb_problem *problem, kb_random *random)
{
    for (size_t i = 0; i < edges->count; i++)
        kb_edge_randomize(&edges->edge[i], problem, random);
}

void kb_edge_maneuver(kb_edge *edge, const kb_problem *problem, const kb_maneuver *maneuver)
{
    edge->duration = maneuver->duration;
    if (maneuver->piloted) {
        problem->mobility.pilot(problem->robot, edge->from, maneuver->velocity, edge->duration,
                                edge->control);
        kb_space_clamp(&problem->controls, edge->control);
    } else {
        memcpy(edge->control, maneuver->control, problem->controls.size * sizeof(double));
    }
}

const kb_goal *kb_edge_visit(kb_edge *edge, const kb_simulator *simulator, const double *state,
                             double duration, double cost)
{
    const kb_problem *problem = simulator->problem;
    const int goal = kb_problem_goal_at(problem, state);
    if (goal < 0)
        return NULL;
    const double total = cost + problem->goals[goal].terminal_cost;
    if (!kb_is_cheaper(total, edge->arrival.cost, KB_BY_ANY_AMOUNT))
        return NULL;
    edge->arrival.cost = total;
    edge->arrival.duration = duration;
    memcpy(edge->arrival.state, state, simulator->state_size * sizeof *state);
    return &problem->goals[goal];
}
