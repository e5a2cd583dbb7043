/* Takes a caller's plan, and judges it. */
#include "library/scenario.h"

#include "physics/checker/checker.h"
#include "problems/plan_file.h"

static kb_status parse_plan(const kb_problem *problem, const char *json, kb_plan *plan,
                            kb_error *error)
{
    kb_document scratch = {0};
    const kb_yaml *root = NULL;
    kb_plan_origin origin;
    kb_status status = kb_parse_map(&scratch, "json", json, &root, error);
    if (status == KB_OK)
        status = kb_plan_from_json(root, problem, plan, &origin, error);
    kb_document_free(&scratch);
    return status;
}

kb_status kb_take_plan(const kb_problem *problem, const kb_plan_def *given, kb_plan *plan,
                       kb_error *error)
{
    KB_TAKE_DEF(kb_plan_def, def, given);
    if (def.json)
        return parse_plan(problem, def.json, plan, error);
    if (def.edge_count > KB_MAX_PLAN_STEPS)
        return kb_fail(error, KB_BAD_INPUT, "a plan has at most %d edges", KB_MAX_PLAN_STEPS);
    if (def.edge_count > 0 && (!def.durations || !def.controls))
        return kb_fail(error, KB_BAD_INPUT, "a kb_plan_def needs its durations and controls");
    KB_TRY(
        kb_plan_reset(plan, def.edge_count, problem->controls.size, problem->states.size, error));
    if (def.edge_count > 0) {
        memcpy(plan->durations, def.durations, def.edge_count * sizeof(double));
        memcpy(plan->controls, def.controls, def.edge_count * plan->control_size * sizeof(double));
    }
    return KB_OK;
}

static kb_status judge(const kb_resolved_problem *current, const kb_plan *plan,
                       kb_judgement *result, kb_error *error)
{
    kb_verdict v;
    KB_TRY(kb_check_plan(&current->problem, current->engine, plan, &v, error));
    *result = (kb_judgement){v.valid, v.valid ? v.cost : INFINITY, kb_answer_text(result, v.reason),
                             v.edge, v.seconds};
    return KB_OK;
}

kb_status kb_scenario_check(const kb_scenario *scenario, const kb_plan_def *def,
                            kb_judgement **judgement, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(judgement);
    KB_REQUIRE(scenario);
    kb_plan plan = {0};
    kb_judgement *result = kb_answer_create(sizeof *result);
    kb_status status = result ? kb_take_plan(&scenario->current.problem, def, &plan, error)
                              : kb_fail_memory(error);
    if (status == KB_OK)
        status = judge(&scenario->current, &plan, result, error);
    kb_plan_free(&plan);
    *judgement = kb_answer_finish(result, &status, error);
    return status;
}

void kb_judgement_free(kb_judgement *judgement)
{
    kb_answer_free(judgement);
}
