#include "cli/given_plan.h"
#include "cli/plugin_option.h"
#include "cli/terminal.h"
#include "physics/checker/transfer.h"

#include <math.h>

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

static void print_drift(const kb_drift *drift, const kb_problem *problem, size_t edges)
{
    const char *unit = problem->states.coordinates[0].unit;
    if (isnan(drift->max_gap))
        printf("the plan has no states, so where the replay departs from it is unknown\n");
    else if (drift->edge == 0)
        printf("the replay never departs from the plan: it drifts at most %.3g %s\n",
               drift->max_gap, unit);
    else
        printf("the replay departs from the plan by over %g %s in edge %zu of %zu, by t = %.9g s, "
               "and drifts at most %.3g %s\n",
               KB_DEPARTURE, unit, drift->edge, edges, drift->seconds, drift->max_gap, unit);
}

static kb_status judge(kb_call *call, kb_given_plan *given, kb_error *error)
{
    const kb_engine *engine = given->resolved->engine;
    const bool fine = kb_call_flag(call, "fine"), alone = kb_call_flag(call, "controls-only");
    const kb_problem finer = kb_problem_at_fine_step(&given->resolved->problem, engine);
    const kb_problem *problem = fine ? &finer : &given->resolved->problem;
    const kb_plan *plan = &given->plan;
    const bool foreign = kb_warn_of_origin(given), by_controls = foreign || fine || alone;
    if (alone)
        given->plan.start[0] = NAN;

    kb_verdict verdict;
    kb_drift drift;
    KB_TRY(by_controls ? kb_check_transfer(problem, engine, plan, &verdict, &drift, error)
                       : kb_check_plan(problem, engine, plan, &verdict, error));
    print_verdict(&verdict, problem, plan->edge_count);
    if (by_controls && !given->is_table)
        print_drift(&drift, problem, plan->edge_count);
    call->answer = verdict.valid ? KB_EXIT_DONE : KB_EXIT_NEGATIVE;
    return KB_OK;
}

static kb_status check(kb_call *call, kb_error *error)
{
    kb_given_plan given = {0};
    kb_status status = kb_call_plan(call, kb_call_flag(call, "controls-only"), &given, error);
    if (status == KB_OK)
        status = judge(call, &given, error);
    kb_given_plan_free(&given);
    return status;
}

KB_COMMAND(check) = {
    .name = "check",
    .summary = "replay a plan: valid and its cost, or where and why not",
    .description = "Replays a plan from the problem's start, and checks its controls, the state "
                   "bounds, collision along the whole motion, the goal, and any states and cost "
                   "that it claims. A plan from another engine is judged by its controls, and a "
                   "second line says where the replay departs from its states. Exits with 0 if the "
                   "plan is valid, and with 1 if not.",
    .arguments = {{"PROBLEM", .help = "a built-in problem, or a file"},
                  {"PLAN", .help = "a plan in JSON; - is standard input"}},
    .options = {{"engine", .value = "ENGINE", .help = "replay on this engine, not the problem's"},
                {"controls-only",
                 .help =
                     "ignore the states and cost that it claims; it may then be a CSV of controls"},
                {"fine", .help = "judge the controls alone, at a tenth of the step"},
                KB_PLUGIN_OPTION},
    .example = "kinobench solve car-walls -o plan.json\n"
               "kinobench check car-walls plan.json\n"
               "kinobench check car-walls plan.json --engine ode",
    .run = check,
};
