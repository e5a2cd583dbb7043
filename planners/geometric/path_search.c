#include "planners/geometric/path_search.h"

#include <stdlib.h>

kb_status kb_path_search_create(const kb_planner_setup *setup, size_t bytes,
                                kb_status (*init)(void *, const kb_planner_setup *, kb_error *),
                                void (*destroy)(void *), void **planner, kb_error *error)
{
    kb_path_search *search = calloc(1, bytes);
    if (!search)
        return kb_fail_memory(error);
    kb_simulator *simulator = setup->simulator;
    *search = (kb_path_search){.simulator = simulator,
                               .problem = simulator->problem,
                               .lines = kb_lines_of(simulator),
                               .size = simulator->state_size,
                               .random = kb_random_seeded(setup->seed, 0),
                               .goal_distance =
                                   kb_problem_goal_distance(simulator->problem, simulator->start)};
    kb_status status = init(search, setup, error);
    if (status == KB_OK && kb_problem_goal_at(search->problem, simulator->start) >= 0)
        status = kb_path_search_finish(search, &(kb_path){.size = search->size}, error);
    if (status == KB_OK)
        *planner = search;
    else
        destroy(search);
    return status;
}

kb_status kb_path_search_advance(kb_path_search *search, uint64_t max_iterations,
                                 kb_status (*iterate)(void *planner, kb_error *error),
                                 kb_error *error)
{
    enum { ROUND = 32 };
    for (uint64_t i = 0; i < max_iterations && i < ROUND && !search->solved; i++) {
        search->iterations++;
        KB_TRY(iterate(search, error));
    }
    return KB_OK;
}

bool kb_has_goal_choice(const kb_problem *problem)
{
    for (size_t i = 0; i < problem->states.size; i++) {
        if (problem->goals[0].metric.weights[i] == 0)
            return true;
    }
    return problem->goal_count > 1;
}

void kb_path_search_propose_goal(kb_path_search *search, double *state)
{
    const kb_problem *problem = search->problem;
    const kb_goal *goal = &problem->goals[search->goal_draws % problem->goal_count];
    const bool first = search->goal_draws++ < problem->goal_count;
    double offset[KB_MAX_COORDINATES] = {0}, squares = 0;
    memcpy(state, problem->start, search->size * sizeof *state);
    if (!first)
        kb_space_sample(&problem->states, &search->random, state);
    for (size_t i = 0; i < search->size && !first; i++) {
        offset[i] = goal->metric.weights[i] * kb_random_between(&search->random, -1, 1);
        squares += offset[i] * offset[i];
    }
    const double scale =
        squares > 0 ? 0.999 * goal->radius * kb_random_unit(&search->random) / sqrt(squares) : 0;
    for (size_t i = 0; i < search->size; i++) {
        if (goal->metric.weights[i] > 0)
            state[i] = kb_problem_difference(problem, i, goal->state[i] + scale * offset[i], 0);
    }
}

bool kb_path_search_draw_goal(kb_path_search *search, double *state)
{
    bool valid;
    kb_path_search_propose_goal(search, state);
    search->lines->test_states(search->simulator, state, 1, &valid);
    return valid;
}

kb_status kb_path_search_finish(kb_path_search *search, kb_path *path, kb_error *error)
{
    kb_path_reverse(path);
    KB_TRY(kb_paths_of(search->simulator)
               ->plan_through(search->simulator, path->states, path->count, &search->plan, error));
    search->solved = true;
    search->goal_distance = 0;
    return KB_OK;
}

void kb_path_search_report(const void *planner, kb_report *report)
{
    const kb_path_search *search = planner;
    report->iterations = search->iterations;
    report->nodes = search->nodes;
    report->mean_node_cost = search->nodes > 0 ? search->length_sum / (double)search->nodes : 0;
    report->goal_distance = search->goal_distance;
    report->plans = &search->plan;
    report->plan_count = report->revision = search->solved;
}
