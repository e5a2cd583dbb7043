/* The informed planners' heuristic, for a caller's states. */
#include "library/scenario.h"

#include "planners/informed/heuristic.h"

#include <stdlib.h>

enum { MAX_ROADMAP_SAMPLES = 1000000 };

struct kb_cost_to_go {
    kb_scenario *scenario;
    kb_heuristic heuristic;
};

static kb_status build(kb_cost_to_go *made, const kb_scenario *scenario,
                       const kb_cost_to_go_def *def, kb_error *error)
{
    KB_TRY(kb_scenario_copy(scenario, &made->scenario, error));
    const kb_problem *problem = &made->scenario->current.problem;
    const size_t samples = def->roadmap_samples > 0 ? def->roadmap_samples
                                                    : (size_t)kb_default_roadmap_samples(problem);
    if (samples > MAX_ROADMAP_SAMPLES)
        return kb_fail(error, KB_BAD_INPUT, "a roadmap has at most %d samples",
                       MAX_ROADMAP_SAMPLES);
    KB_TRY(kb_heuristic_init(&made->heuristic, problem, samples, def->seed, error));
    while (!kb_heuristic_ready(&made->heuristic))
        KB_TRY(kb_heuristic_build(&made->heuristic, error));
    return KB_OK;
}

kb_status kb_cost_to_go_create(const kb_scenario *scenario, const kb_cost_to_go_def *given,
                               kb_cost_to_go **cost_to_go, kb_error *error)
{
    static const kb_cost_to_go_def defaults = {.size = sizeof defaults};
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(cost_to_go);
    KB_TAKE_DEF(kb_cost_to_go_def, def, given ? given : &defaults);
    kb_cost_to_go *made = calloc(1, sizeof *made);
    const kb_status status = made ? build(made, scenario, &def, error) : kb_fail_memory(error);
    if (status == KB_OK)
        *cost_to_go = made;
    else
        kb_cost_to_go_free(made);
    return status;
}

void kb_cost_to_go_free(kb_cost_to_go *cost_to_go)
{
    if (!cost_to_go)
        return;
    kb_heuristic_free(&cost_to_go->heuristic);
    kb_scenario_free(cost_to_go->scenario);
    free(cost_to_go);
}

kb_status kb_cost_to_go_evaluate(kb_cost_to_go *cost_to_go, const kb_states_def *given,
                                 double *estimates, double *lower_bounds, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE(cost_to_go);
    KB_TAKE_DEF(kb_states_def, def, given);
    KB_TRY(kb_check_states(cost_to_go->scenario, def.states, def.count, def.state_size, "states",
                           error));
    kb_heuristic *heuristic = &cost_to_go->heuristic;
    const kb_space *space = &heuristic->problem->states;
    for (size_t i = 0; i < def.count; i++) {
        double state[KB_MAX_COORDINATES];
        kb_take_state(space, def.states + i * def.state_size, space->size, state);
        const bool inside = kb_space_violation(space, state) < 0;
        const double bound = inside ? kb_heuristic_bound(heuristic, state) : INFINITY;
        if (lower_bounds)
            lower_bounds[i] = bound;
        if (estimates && inside)
            KB_TRY(kb_heuristic_estimate(heuristic, state, bound, &estimates[i], error));
        else if (estimates)
            estimates[i] = INFINITY;
    }
    return KB_OK;
}
