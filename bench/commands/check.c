#include "bench/command.h"
#include "bench/files/plan_file.h"
#include "bench/files/problem.h"
#include "bench/terminal.h"
#include "physics/checker.h"

#include <math.h>

/* What another engine made of the controls is no claim about this one. The named coordinates of the
 * start are the problem's, so they stay. */
static void drop_claims(kb_plan *plan, size_t named)
{
    plan->cost = NAN;
    for (size_t i = named; i < plan->state_size; i++)
        plan->start[i] = NAN;
    for (size_t edge = 0; edge < plan->edge_count; edge++)
        kb_plan_state(plan, edge)[0] = NAN;
}

static void reconcile(kb_plan *plan, kb_plan_origin origin, const kb_resolved_problem *resolved)
{
    const char *problem = resolved->problem.name, *engine = resolved->engine->name;
    if (origin.problem && kb_compare_names(origin.problem, problem) != 0)
        kb_warn("the plan was made for %s, and is checked against %s", origin.problem, problem);
    if (origin.engine && kb_compare_names(origin.engine, engine) != 0) {
        kb_warn("the plan was made on %s and is replayed on %s, so its states and cost are not "
                "compared",
                origin.engine, engine);
        drop_claims(plan, resolved->problem.states.size);
    }
}

static void print_verdict(const kb_verdict *verdict, const kb_problem *problem, size_t edges)
{
    printf("%s%s%s: ", kb_style_code(stdout, verdict->valid ? KB_GREEN : KB_RED),
           verdict->valid ? "valid" : "invalid", kb_style_code(stdout, KB_PLAIN));
    if (verdict->valid)
        printf("cost %.12g (%s), %zu edge%s, %.9g s\n", verdict->cost, kb_cost_name(problem->cost),
               edges, edges == 1 ? "" : "s", verdict->seconds);
    else if (verdict->edge > 0)
        printf("in edge %zu of %zu, at t = %.9g s, %s\n", verdict->edge, edges, verdict->seconds,
               verdict->reason);
    else
        printf("at t = %.9g s, %s\n", verdict->seconds, verdict->reason);
}

static kb_status check(kb_call *call, kb_error *error)
{
    kb_resolved_problem *resolved = NULL;
    KB_TRY(kb_problem_load(kb_call_argument(call, 0), kb_call_option(call, "engine"), &resolved,
                           error));
    const kb_problem *problem = &resolved->problem;
    kb_files files = {0};
    kb_document document = {0};
    kb_plan plan = {0};
    const kb_yaml *root = NULL;
    kb_plan_origin origin;
    kb_verdict verdict;

    kb_status status = kb_document_read(&document, &files, kb_call_input(call, 1), &root, error);
    if (status == KB_OK)
        status = kb_plan_from_json(root, problem, &plan, &origin, error);
    if (status == KB_OK) {
        reconcile(&plan, origin, resolved);
        status = kb_check_plan(problem, resolved->engine, &plan, &verdict, error);
    }
    if (status == KB_OK) {
        print_verdict(&verdict, problem, plan.edge_count);
        call->answer = verdict.valid ? KB_EXIT_DONE : KB_EXIT_NEGATIVE;
    }
    kb_plan_free(&plan);
    kb_document_free(&document);
    kb_files_free(&files);
    kb_problem_free(resolved);
    return status;
}

KB_COMMAND(check) = {
    .name = "check",
    .summary = "replay a plan: valid and its cost, or where and why not",
    .description = "Replays a plan from the problem's start, and checks its controls, the state "
                   "bounds, collision along the whole motion, the goal, and any states and cost "
                   "that it claims. Exits with 0 if the plan is valid, and with 1 if not.",
    .arguments = {{"PROBLEM", .help = "a built-in problem, or a file"},
                  {"PLAN", .help = "a plan in JSON; - is standard input"}},
    .options = {{"engine", .value = "ENGINE", .help = "replay on this engine, not the problem's"}},
    .example = "kinobench solve car-walls -o plan.json\n"
               "kinobench check car-walls plan.json",
    .run = check,
};
