#include "bench/runner/launch.h"
#include "cli/pitfalls.h"
#include "cli/plugin_option.h"
#include "cli/single_run.h"
#include "cli/terminal.h"
#include "core/base/json.h"
#include "results/tables/query.h"
#include "solve/replays.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct session {
    kb_call *call;
    kb_suite suite;
    kb_suite_launch launch;
    kb_single_run single;
} session;

static kb_status prepare(session *s, kb_error *error)
{
    const kb_call *call = s->call;
    const kb_strings *settings = kb_call_values(call, "set");
    const char *planner = kb_call_option(call, "planner");
    kb_suite_flags flags = {.seed = kb_call_option(call, "seed"),
                            .time = kb_call_option(call, "time"),
                            .iterations = kb_call_option(call, "iterations"),
                            .engine = kb_call_option(call, "engine"),
                            .refine = kb_call_option(call, "refine"),
                            .settings = settings->items,
                            .setting_count = settings->count,
                            KB_PLUGIN_FLAGS(call)};
    if (!flags.time && !flags.iterations)
        flags.time = "1s";
    KB_TRY(kb_suite_single(kb_call_argument(call, 0), planner ? planner : KB_DEFAULT_PLANNER,
                           &flags, &s->suite, error));
    kb_warn_of_suite_files(&s->suite);
    kb_warn_of_threads(&s->suite, NULL);
    return kb_suite_launch_init(&s->launch, &s->suite, error);
}

static void print_in_words(FILE *stream, const kb_experiment *experiment, const kb_run_record *run)
{
    fprintf(stream, "%s on %s: %s\n", experiment->planner, experiment->problem->problem.name,
            kb_run_status_name(run->status));
    if (run->message)
        fprintf(stream, "  %s\n", run->message);
    if (run->improvement_count > 0 && run->status != KB_RUN_INVALID) {
        const kb_improvement *first = run->improvements;
        const kb_improvement *best = first + run->improvement_count - 1;
        fprintf(stream, "  best plan    cost %.6g, after %.3g s\n", best->cost, best->seconds);
        fprintf(stream, "  first plan   cost %.6g, after %.3g s\n", first->cost, first->seconds);
        if (run->plan_count > 1)
            fprintf(stream, "  routes       %zu, the best included\n", run->plan_count);
    } else if (run->goal_distance > 0) {
        fprintf(stream, "  nearest      %.3g outside the goal\n", run->goal_distance);
    }
    fprintf(stream,
            "  search       %" PRIu64 " iterations, %" PRIu64 " nodes, %.3g s, seed %" PRIu64 "\n",
            run->iterations, run->nodes, run->seconds, run->seed);
}

static double measured(const kb_run_record *run, const char *name)
{
    for (size_t i = 0; i < run->measurement_count; i++) {
        if (strcmp(run->measurements[i].name, name) == 0)
            return run->measurements[i].value;
    }
    return NAN;
}

static void warn_of_coarse_step(const kb_resolved_problem *resolved, const kb_run_record *run)
{
    if (measured(run, "replay_fine_valid") == 0)
        kb_warn("the plan fails on %s at a tenth of the step, where it drifts %.2g %s; `check "
                "--fine` says where, and `substeps` or `step_order` makes it rarer",
                resolved->engine->name, measured(run, "replay_fine_drift"),
                resolved->problem.states.coordinates[0].unit);
}

static kb_status print_run(void *context, const kb_run_record *run, FILE *stream, kb_error *error)
{
    const session *s = context;
    if (run->status != KB_RUN_SOLVED)
        s->call->answer = KB_EXIT_NEGATIVE;
    warn_of_coarse_step(s->suite.experiments->problem, run);
    if (!kb_call_flag(s->call, "json")) {
        print_in_words(stream, s->suite.experiments, run);
        kb_print_diagnosis(stream, s->single.diagnosis);
        return KB_OK;
    }
    kb_text json = {0}, more = {0};
    kb_status status = kb_run_json(&s->launch.record, run, &json, error);
    if (status == KB_OK && s->single.diagnosis->made) {
        kb_text diagnosis = {0};
        kb_diagnosis_json(&diagnosis, NULL, s->single.diagnosis);
        kb_json_spaced(&more, &diagnosis);
        status = more.failed ? kb_fail_memory(error) : KB_OK;
    }
    /* Both end with a brace and a line's end. */
    if (status == KB_OK && more.size > 0)
        fprintf(stream, "%.*s, \"diagnosis\": %.*s}\n", (int)json.size - 2, json.data,
                (int)more.size - 1, more.data);
    else if (status == KB_OK)
        fputs(json.data, stream);
    kb_text_free(&more);
    kb_text_free(&json);
    return status;
}

static kb_status solve(kb_call *call, kb_error *error)
{
    session s = {.call = call};
    kb_status status = prepare(&s, error);
    if (status == KB_OK) {
        s.single = (kb_single_run){call, kb_experiment_job(s.suite.experiments, s.suite.seed),
                                   .keeps_interrupted_run = true, print_run, &s};
        s.single.job.diagnoses = true;
        if (s.single.job.engine->find_backend)
            s.single.job.replays = KB_REPLAY_FINE;
        status = kb_single_run_perform(&s.single, error);
    }
    if (status == KB_OK && call->answer == KB_EXIT_NEGATIVE)
        status = kb_warn_of_experiments(&s.suite, NULL, error);
    kb_suite_launch_free(&s.launch);
    kb_suite_free(&s.suite);
    return status;
}

KB_COMMAND(solve) = {
    .name = "solve",
    .summary = "do one run of a planner on a problem",
    .description = "The exit code is 1 if no plan was found; the output then says why edges were "
                   "rejected, and what to try. Ctrl-C ends the search early and "
                   "keeps its best plan. A plan on a rigid-body engine is also replayed at a tenth "
                   "of the step, with a warning if it fails there.",
    .arguments = {{"PROBLEM", .help = "a built-in problem, or a file"}},
    .options =
        {
            {"planner", 'p', "PLANNER", .help = "by default sst"},
            {"refine", 0, "OPTIMISER",
             .help = "refine its plans; --set refine.KEY=VALUE adjusts that"},
            {"set", 0, "KEY=VALUE", .help = "a parameter of the planner, or a key of the problem",
             .repeats = true},
            {"engine", 0, "E", .help = "in place of the problem's"},
            {"time", 0, "T", .help = "the budget, such as 500ms or 15m; 1s if none is given"},
            {"iterations", 0, "N", .help = "the budget, in edges tried"},
            {"seed", 0, "S", .help = "the run's seed, as in the column `seed`; by default 1"},
            KB_PLUGIN_OPTION,
            KB_PLAN_OPTION,
            KB_PLOT_OPTION,
            {"json", .help = "print the run's row of `runs` as one JSON object"},
        },
    .example = "kinobench solve car-walls --time 2s -o plan.json --plot car.png\n"
               "kinobench solve pendulum-swingup -p sst --set pruning_radius=0.05 --json",
    .run = solve,
};
