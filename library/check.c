#include "library/scenario.h"

#include "physics/checker/checker.h"
#include "problems/plan_file.h"

#include <stdlib.h>

typedef struct judgement {
    kb_judgement shown;
    kb_verdict verdict;
} judgement;

static kb_status read_plan(const kb_problem *problem, const kb_plan_def *def, kb_document *scratch,
                           kb_plan *plan, kb_error *error)
{
    if (def->json) {
        const kb_yaml *root = NULL;
        kb_plan_origin origin;
        KB_TRY(kb_parse_map(scratch, "json", def->json, &root, error));
        return kb_plan_from_json(root, problem, plan, &origin, error);
    }
    if (def->edge_count > KB_MAX_PLAN_STEPS)
        return kb_fail(error, KB_BAD_INPUT, "a plan has at most %d edges", KB_MAX_PLAN_STEPS);
    if (def->edge_count > 0 && (!def->durations || !def->controls))
        return kb_fail(error, KB_BAD_INPUT, "a kb_plan_def needs its durations and controls");
    KB_TRY(
        kb_plan_reset(plan, def->edge_count, problem->controls.size, problem->states.size, error));
    if (def->edge_count > 0) {
        memcpy(plan->durations, def->durations, def->edge_count * sizeof(double));
        memcpy(plan->controls, def->controls,
               def->edge_count * plan->control_size * sizeof(double));
    }
    return KB_OK;
}

static kb_status check(const kb_resolved_problem *resolved, const kb_plan_def *given,
                       kb_verdict *verdict, kb_error *error)
{
    kb_plan_def def;
    KB_TRY(kb_take_def(&def, sizeof def, given, "kb_plan_def", error));
    kb_document scratch = {0};
    kb_plan plan = {0};
    kb_status status = read_plan(&resolved->problem, &def, &scratch, &plan, error);
    if (status == KB_OK)
        status = kb_check_plan(&resolved->problem, resolved->engine, &plan, verdict, error);
    kb_plan_free(&plan);
    kb_document_free(&scratch);
    return status;
}

kb_status kb_scenario_check(const kb_scenario *scenario, const kb_plan_def *def,
                            kb_judgement **given, kb_error *error)
{
    judgement *j = calloc(1, sizeof *j);
    *given = NULL;
    if (!j)
        return kb_fail_memory(error);
    const locale_t callers = kb_enter_c_locale();
    const kb_status status = check(scenario->resolved, def, &j->verdict, error);
    kb_leave_c_locale(callers);
    if (status != KB_OK) {
        free(j);
        return status;
    }
    const kb_verdict *v = &j->verdict;
    j->shown =
        (kb_judgement){v->valid, v->valid ? v->cost : INFINITY, v->reason, v->edge, v->seconds};
    *given = &j->shown;
    return KB_OK;
}

void kb_judgement_free(kb_judgement *given)
{
    free(given);
}
