#include "calls.h"

#include <math.h>

static const char *const spring = "{name: spring, parameters: {stiffness: 1}, "
                                  "states: {x: [-2, 2], v: [-4, 4]}, controls: {push: [-1, 1]}}";
static const char *const task =
    "{parameters: {stiffness: 4}, start: [1, 0], goal: {state: [0, 0], radius: 0.2}}";

static void spring_rates(void *largest, const double *parameters, size_t count,
                         const double *states, const double *controls, double *rates)
{
    if (count > *(size_t *)largest)
        *(size_t *)largest = count;
    for (size_t i = 0; i < count; i++) {
        rates[2 * i] = states[2 * i + 1];
        rates[2 * i + 1] = controls[i] - parameters[0] * states[2 * i];
    }
}

static kb_scenario *load_spring(size_t *largest)
{
    kb_scenario *scenario;
    const kb_dynamics_def *dynamics = DEF(kb_dynamics_def, spring, spring_rates, largest);
    must(kb_scenario_load(DEF(kb_scenario_def, .yaml = task, .dynamics = dynamics), &scenario,
                          &error));
    return scenario;
}

Test(dynamics, edges_of_any_length_follow_the_closed_form_in_full_batches)
{
    enum { EDGES = 700 };
    double states[EDGES][2] = {{0}}, controls[EDGES] = {0}, durations[EDGES];
    for (size_t i = 0; i < EDGES; i++) {
        states[i][0] = (double)i / EDGES;
        durations[i] = 0.005 + 0.013 * (double)(i * 37 % 100);
    }
    size_t largest = 0;
    kb_scenario *scenario = load_spring(&largest);
    kb_propagation *answer;
    largest = 0;
    must(kb_scenario_propagate(
        scenario, DEF(kb_edges_def, EDGES, states[0], 2, controls, 1, durations), &answer, &error));
    cr_expect_eq(largest, KB_MAX_RATE_ROWS);
    for (size_t i = 0; i < EDGES; i++)
        cr_assert_float_eq(answer->states[2 * i], states[i][0] * cos(2 * durations[i]), 1e-6);
    kb_propagation_free(answer);
    kb_scenario_free(scenario);
}

Test(dynamics, a_plan_is_found_and_refined)
{
    size_t largest = 0;
    kb_scenario *scenario = load_spring(&largest);
    kb_solution *found, *refined;
    must(kb_scenario_solve(scenario,
                           DEF(kb_solve_def, "rrt", .iterations = 50000, .stop_first = true),
                           &found, &error));
    cr_assert(found->solved);
    must(kb_scenario_refine(
        scenario, DEF(kb_refine_def, found->plan, .optimiser = "ilqr", .iterations = 20000),
        &refined, &error));
    cr_expect_lt(refined->cost, found->cost);
    kb_solution_free(found);
    kb_solution_free(refined);
    kb_scenario_free(scenario);
}

Test(dynamics, a_cancelled_call_ends_at_once)
{
    const bool cancel = true;
    kb_error error;
    kb_scenario *scenario = loaded("car-walls", NULL, NULL);
    kb_solution *solution;
    kb_propagation *answer;
    must(kb_scenario_solve(scenario, DEF(kb_solve_def, .iterations = 100000, .cancel = &cancel),
                           &solution, &error));
    cr_expect_eq(solution->iterations, 0);
    const kb_edges_def *edge = DEF(kb_edges_def, 1, kb_scenario_problem(scenario)->start, 5,
                                   (double[]){0, 0}, 2, (double[]){1}, .cancel = &cancel);
    cr_expect_eq(kb_scenario_propagate(scenario, edge, &answer, &error), KB_FAILED);
    kb_solution_free(solution);
    kb_scenario_free(scenario);
}
