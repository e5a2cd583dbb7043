#include "bench/command.h"
#include "bench/files/output_file.h"
#include "bench/picture.h"
#include "bench/runner/crew.h"
#include "bench/runner/launch.h"
#include "results/store.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct session {
    kb_call *call;
    kb_suite suite;
    kb_suite_launch launch;
    const char *plan_path, *plot_path;
    kb_figure_format plot_format;
    bool started;
} session;

/* Everything that could fail after the run is tried before it. */
static kb_status prepare(session *s, kb_error *error)
{
    const kb_call *call = s->call;
    const kb_strings *settings = kb_call_values(call, "set");
    const char *planner = kb_call_option(call, "planner");
    kb_suite_flags flags = {.seed = kb_call_option(call, "seed"),
                            .time = kb_call_option(call, "time"),
                            .iterations = kb_call_option(call, "iterations"),
                            .engine = kb_call_option(call, "engine"),
                            .settings = settings->items,
                            .setting_count = settings->count};
    if (!flags.time && !flags.iterations)
        flags.time = "1s";
    KB_TRY(kb_suite_single(kb_call_argument(call, 0), planner ? planner : "sst", &flags, &s->suite,
                           error));

    s->plan_path = kb_call_option(call, "output");
    s->plot_path = kb_call_option(call, "plot");
    if (s->plan_path)
        KB_TRY(kb_output_check(s->plan_path, error));
    if (s->plot_path) {
        KB_TRY(kb_figure_format_of(s->plot_path, &s->plot_format, error));
        KB_TRY(kb_output_check(s->plot_path, error));
        KB_TRY(kb_figure_check(error));
    }
    return kb_suite_launch_init(&s->launch, &s->suite, error);
}

/* In the run's process, which has the tree. */
static kb_status plot(const void *context, const kb_finished *finished, kb_error *error)
{
    const session *s = context;
    kb_text image = {0};
    kb_status status = kb_picture_draw(finished, s->suite.experiments->problem->engine,
                                       s->plot_format, &image, error);
    if (status == KB_OK)
        status = kb_output_write(s->plot_path, image.data, image.size, error);
    kb_text_free(&image);
    return status;
}

static bool next_job(void *context, kb_job *job)
{
    session *s = context;
    if (s->started)
        return false;
    *job = kb_suite_job(&s->suite, 0, 1, s->suite.seed);
    job->epilogue = s->plot_path ? plot : NULL;
    job->context = s;
    return s->started = true;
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
    } else if (run->goal_distance > 0) {
        fprintf(stream, "  nearest      %.3g outside the goal\n", run->goal_distance);
    }
    fprintf(stream,
            "  search       %" PRIu64 " iterations, %" PRIu64 " nodes, %.3g s, seed %" PRIu64 "\n",
            run->iterations, run->nodes, run->seconds, run->seed);
}

static kb_status print_run(const session *s, const kb_run_record *run, kb_error *error)
{
    FILE *stream = s->plan_path && strcmp(s->plan_path, "-") == 0 ? stderr : stdout;
    if (!kb_call_flag(s->call, "json")) {
        print_in_words(stream, s->suite.experiments, run);
        return KB_OK;
    }
    kb_text json = {0};
    const kb_status status = kb_run_json(&s->launch.record, run, &json, error);
    if (status == KB_OK)
        fputs(json.data, stream);
    kb_text_free(&json);
    return status;
}

static kb_status deliver(void *context, const kb_result *result, kb_error *error)
{
    const session *s = context;
    const kb_run_record *run = &result->record;
    if (run->status != KB_RUN_SOLVED)
        s->call->answer = KB_EXIT_NEGATIVE;
    KB_TRY(print_run(s, run, error));
    if (s->plan_path && run->plan_count > 0 && run->status != KB_RUN_INVALID)
        KB_TRY(kb_output_write(s->plan_path, run->plans[0], strlen(run->plans[0]), error));
    *error = result->epilogue_error;
    return result->epilogue_status;
}

static kb_status solve(kb_call *call, kb_error *error)
{
    session s = {.call = call};
    const kb_crew crew = {1, &s, next_job, deliver, .keeps_interrupted_runs = true};
    bool interrupted = false;
    kb_status status = prepare(&s, error);
    if (status == KB_OK)
        status = kb_crew_work(&crew, &interrupted, error);
    if (interrupted)
        call->answer = KB_EXIT_INTERRUPTED;
    kb_suite_launch_free(&s.launch);
    kb_suite_free(&s.suite);
    return status;
}

KB_COMMAND(solve) = {
    .name = "solve",
    .summary = "do one run of a planner on a problem",
    .description = "The exit code is 1 if no plan was found. Ctrl-C ends the search early and "
                   "keeps its best plan.",
    .arguments = {{"PROBLEM", .help = "a built-in problem, or a file"}},
    .options =
        {
            {"planner", 'p', "PLANNER", .help = "by default sst"},
            {"set", 0, "KEY=VALUE", .help = "a parameter of the planner, or a key of the problem",
             .repeats = true},
            {"engine", 0, "E", .help = "in place of the problem's"},
            {"time", 0, "T", .help = "the budget, such as 500ms or 15m; 1s if none is given"},
            {"iterations", 0, "N", .help = "the budget, in edges tried"},
            {"seed", 0, "S", .help = "the run's seed, as in the column `seed`; by default 1"},
            {"output", 'o', "PLAN", .help = "write the best plan there, as JSON"},
            {"plot", 0, "FILE",
             .help = "draw the world, the tree and the plan: .svg, .png or .pdf"},
            {"json", .help = "print the run's row of `runs` as one JSON object"},
        },
    .example = "kinobench solve car-walls --time 2s -o plan.json --plot car.png\n"
               "kinobench solve pendulum-swingup -p sst --set pruning_radius=0.05 --json",
    .run = solve,
};
