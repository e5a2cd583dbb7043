#include "cli/given_plan.h"
#include "cli/pitfalls.h"
#include "cli/plugin_option.h"
#include "cli/single_run.h"
#include "cli/terminal.h"
#include "problems/yaml/overrides.h"
#include "solve/guess.h"

#include <inttypes.h>

typedef struct session {
    kb_call *call;
    kb_given_plan given;
    const kb_yaml *problem_keys, *refine; /* maps */
    kb_guess guess;
    kb_single_run single;
} session;

/* Leaves the map alone if `text` is NULL. */
static kb_status set_key(session *s, const kb_yaml **map, const char *key, const char *text,
                         kb_error *error)
{
    return text ? kb_yaml_set_text(&s->given.document, map, key, text, &(kb_yaml){0}, error)
                : KB_OK;
}

static kb_status read_settings(session *s, kb_error *error)
{
    const kb_strings *settings = kb_call_values(s->call, "set");
    KB_TRY(set_key(s, &s->problem_keys, "use", kb_call_argument(s->call, 0), error));
    KB_TRY(set_key(s, &s->refine, "use", kb_call_option(s->call, "with"), error));
    for (size_t i = 0; i < settings->count; i++) {
        const kb_yaml *setting = NULL;
        KB_TRY(kb_yaml_setting(&s->given.document, settings->items[i], &setting, error));
        const kb_yaml *as_in_solve = kb_yaml_get(setting, "refine");
        const bool of_problem = kb_find_name(setting->keys[0]->text, kb_problem_key_at, NULL) >= 0;
        const kb_yaml **target = of_problem ? &s->problem_keys : &s->refine;
        KB_TRY(kb_yaml_merge(&s->given.document, *target, as_in_solve ? as_in_solve : setting,
                             target, error));
    }
    return set_key(s, &s->problem_keys, "engine", kb_call_option(s->call, "engine"), error);
}

static kb_status read_problem_and_plan(session *s, kb_error *error)
{
    const kb_yaml *map = NULL;
    KB_TRY(kb_call_plugins(s->call, &s->given.files, error));
    KB_TRY(kb_problem_flatten(&s->given.document, &s->given.files, s->problem_keys, &map, error));
    KB_TRY(kb_problem_resolve(map, &s->given.files, &s->given.resolved, error));
    kb_warn_of_problem_files(s->given.resolved);
    KB_TRY(kb_given_plan_read(&s->given, kb_call_input(s->call, 1), false, error));
    s->guess.plan = s->given.plan;
    s->given.plan = (kb_plan){0};
    return KB_OK;
}

static kb_status read_budget_and_seed(session *s, kb_job *job, kb_error *error)
{
    const char *time = kb_call_option(s->call, "time");
    const char *iterations = kb_call_option(s->call, "iterations");
    const kb_yaml *budget = NULL, *seed = NULL;
    KB_TRY(set_key(s, &budget, "time", time || iterations ? time : "10s", error));
    KB_TRY(set_key(s, &budget, "iterations", iterations, error));
    KB_TRY(kb_read_budget(budget, &job->budget, error));
    job->seed = 1;
    KB_TRY(set_key(s, &seed, "seed", kb_call_option(s->call, "seed"), error));
    return kb_yaml_count(kb_yaml_get(seed, "seed"), &job->seed, error);
}

static void print_given(const kb_verdict *verdict, FILE *stream)
{
    if (verdict->valid)
        fprintf(stream, "  given plan   cost %.6g\n", verdict->cost);
    else if (verdict->edge > 0)
        fprintf(stream, "  given plan   invalid: in edge %zu, at t = %.6g s, %s\n", verdict->edge,
                verdict->seconds, verdict->reason);
    else
        fprintf(stream, "  given plan   invalid: %s\n", verdict->reason);
}

static const char *outcome_of(const session *s, const kb_run_record *run)
{
    if (run->status != KB_RUN_SOLVED && run->status != KB_RUN_UNSOLVED)
        return kb_run_status_name(run->status);
    if (run->status == KB_RUN_UNSOLVED)
        return s->guess.verdict.valid ? "had no time to begin" : "could not repair the plan";
    if (!s->guess.verdict.valid)
        return "repaired";
    return run->improvements[run->improvement_count - 1].iterations > 0 ? "refined"
                                                                        : "found nothing better";
}

static kb_status print_run(void *context, const kb_run_record *run, FILE *stream, kb_error *error)
{
    (void)error;
    const session *s = context;
    const kb_job *job = &s->single.job;
    const bool spent = (job->budget.seconds > 0 && run->seconds >= job->budget.seconds) ||
                       (job->budget.iterations > 0 && run->iterations >= job->budget.iterations);
    if (run->status != KB_RUN_SOLVED)
        s->call->answer = KB_EXIT_NEGATIVE;
    fprintf(stream, "%s on %s: %s\n", job->refiner->name, job->problem->name, outcome_of(s, run));
    if (run->message)
        fprintf(stream, "  %s\n", run->message);
    print_given(&s->guess.verdict, stream);
    if (run->improvement_count > 0) {
        const kb_improvement *best = &run->improvements[run->improvement_count - 1];
        fprintf(stream, "  best plan    cost %.6g, after %.3g s\n", best->cost, best->seconds);
    }
    fprintf(stream, "  work         %" PRIu64 " iterations, %.3g s%s\n", run->iterations,
            run->seconds, spent ? ", the whole budget" : "");
    return KB_OK;
}

static kb_status perform(session *s, kb_error *error)
{
    s->single = (kb_single_run){s->call, .keeps_interrupted_run = true, print_run, s};
    KB_TRY(read_settings(s, error));
    KB_TRY(read_problem_and_plan(s, error));
    KB_TRY(kb_guess_job(&s->guess, s->given.resolved, s->refine, &s->single.job, error));
    KB_TRY(read_budget_and_seed(s, &s->single.job, error));
    return kb_single_run_perform(&s->single, error);
}

static kb_status refine(kb_call *call, kb_error *error)
{
    session s = {.call = call};
    const kb_status status = perform(&s, error);
    kb_plan_free(&s.guess.plan);
    kb_given_plan_free(&s.given);
    return status;
}

KB_COMMAND(refine) = {
    .name = "refine",
    .summary = "make a plan cheaper, or repair an invalid one",
    .description = "Runs an optimiser from the plan until it converges or its budget is spent. The "
                   "plan may be a guess that collides, misses the goal or has gaps between its "
                   "states. The result is valid, and no worse than a valid plan that was given. "
                   "The exit code is 1, and nothing is written, if a guess cannot be repaired. "
                   "Ctrl-C ends the work early and keeps its best plan.",
    .arguments = {{"PROBLEM", .help = "a built-in problem, or a file"},
                  {"PLAN", .help = "a plan in JSON, or a trajectory of Dynobench's; - is standard "
                                   "input"}},
    .options =
        {
            {"with", 0, "OPTIMISER",
             .help = "one of `list optimisers`; by default the first that suits the robot"},
            {"set", 0, "KEY=VALUE", .help = "a parameter of the optimiser, or a key of the problem",
             .repeats = true},
            {"engine", 0, "E", .help = "in place of the problem's"},
            {"time", 0, "T", .help = "the budget, such as 500ms or 15m; 10s if none is given"},
            {"iterations", 0, "N", .help = "the budget, in edges tried"},
            {"seed", 0, "S", .help = "of an optimiser that samples; by default 1"},
            KB_PLUGIN_OPTION,
            KB_PLAN_OPTION,
            {"plot", 0, "FILE", .help = "draw the world and the best plan: .svg, .png or .pdf"},
        },
    .example = "kinobench solve car-walls -o plan.json\n"
               "kinobench refine car-walls plan.json -o better.json",
    .run = refine,
};
