/* Refines a caller's plan. */
#include "library/scenario.h"

#include "problems/yaml/overrides.h"
#include "solve/guess.h"

static kb_status take_states(const kb_scenario *scenario, const kb_refine_def *def, kb_plan *plan,
                             kb_error *error)
{
    const kb_space *space = &scenario->current.problem.states;
    if (def->state_size < space->size)
        return kb_fail(error, KB_BAD_INPUT, "`state_size` is %zu, and a state has %zu coordinates",
                       def->state_size, space->size);
    for (size_t edge = 0; edge < plan->edge_count; edge++) {
        const double *given = def->states + edge * def->state_size;
        double *state = kb_plan_state(plan, edge);
        for (size_t i = 0; i < plan->state_size; i++)
            state[i] = NAN;
        if (isnan(given[0]))
            continue;
        const kb_status status = kb_check_states(scenario, given, 1, space->size, "states", error);
        if (status != KB_OK) {
            kb_error_prefix(error, "the end of edge %zu: ", edge + 1);
            return status;
        }
        kb_take_state(space, given, space->size, state);
    }
    return KB_OK;
}

static kb_status refine(const kb_scenario *scenario, const kb_refine_def *def, kb_guess *guess,
                        kb_document *scratch, kb_solution **solution, kb_error *error)
{
    const kb_yaml *map = NULL;
    KB_REQUIRE(def->plan);
    KB_TRY(kb_take_plan(&scenario->current.problem, def->plan, &guess->plan, error));
    if (def->states)
        KB_TRY(take_states(scenario, def, &guess->plan, error));
    KB_TRY(kb_parse_map(scratch, "parameters", def->parameters, &map, error));
    if (def->optimiser)
        KB_TRY(kb_yaml_set_text(scratch, &map, "use", def->optimiser, &(kb_yaml){0}, error));

    kb_job job;
    KB_TRY(kb_guess_job(guess, &scenario->current, map, &job, error));
    const bool limited = def->seconds > 0 || def->iterations > 0 || def->steps > 0;
    job.budget = (kb_budget){limited ? def->seconds : 10, def->iterations, .steps = def->steps};
    job.seed = def->seed;
    return kb_perform_job(scenario, job, def->cancel, solution, error);
}

kb_status kb_scenario_refine(const kb_scenario *scenario, const kb_refine_def *given,
                             kb_solution **solution, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(solution);
    KB_REQUIRE(scenario);
    KB_TAKE_DEF(kb_refine_def, def, given);
    if (!(def.seconds >= 0 && isfinite(def.seconds)))
        return kb_fail(error, KB_BAD_INPUT, "refining cannot take %g seconds", def.seconds);
    kb_guess guess = {0};
    kb_document scratch = {0};
    const kb_status status = refine(scenario, &def, &guess, &scratch, solution, error);
    kb_plan_free(&guess.plan);
    kb_document_free(&scratch);
    return status;
}
