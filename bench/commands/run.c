#include "bench/runner/cores.h"
#include "bench/runner/crew.h"
#include "bench/runner/launch.h"
#include "bench/runner/progress.h"
#include "bench/runner/schedule.h"
#include "bench/tables.h"
#include "bench/terminal.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum { MOST_WORKERS = 4096, MOST_WARNINGS = 10, TRIALS_A_LOOKUP = 1024 };

typedef struct session {
    kb_suite suite;
    kb_suite_launch launch;
    kb_schedule schedule;
    kb_text path;
    kb_store *store;
    size_t workers;
    kb_progress progress;
    uint64_t failures;
} session;

static kb_status read_workers(const kb_call *call, size_t *workers, kb_error *error)
{
    const char *text = kb_call_option(call, "jobs");
    uint64_t count = kb_physical_cores();
    if (text && (kb_parse_count(text, &count, error) != KB_OK || count < 1 || count > MOST_WORKERS))
        return kb_fail(error, KB_BAD_INPUT, "-j is \"%s\"; it takes a whole number from 1 to %d",
                       text, MOST_WORKERS);
    *workers = count;
    return KB_OK;
}

/* Without -o the database is named after the suite, in the working folder whatever that name is. */
static kb_status name_database(const kb_call *call, session *s, kb_error *error)
{
    const char *given = kb_call_option(call, "output");
    kb_text_printf(&s->path, given ? "%s" : "%s.db", given ? given : s->suite.name);
    if (s->path.failed)
        return kb_fail_memory(error);
    for (char *c = s->path.data; !given && *c; c++) {
        if (*c == '/')
            *c = '_';
    }
    return KB_OK;
}

static kb_status prepare(const kb_call *call, session *s, kb_error *error)
{
    const kb_strings *only = kb_call_values(call, "only");
    const kb_suite_flags flags = {.runs = kb_call_option(call, "runs"),
                                  .seed = kb_call_option(call, "seed"),
                                  .time = kb_call_option(call, "time"),
                                  .iterations = kb_call_option(call, "iterations"),
                                  .only = only->items,
                                  .only_count = only->count};
    KB_TRY(read_workers(call, &s->workers, error));
    KB_TRY(kb_suite_load(kb_call_argument(call, 0), &flags, &s->suite, error));
    KB_TRY(name_database(call, s, error));
    KB_TRY(kb_suite_launch_init(&s->launch, &s->suite, error));
    return kb_schedule_init(&s->schedule, s->suite.experiment_count, s->suite.runs, s->suite.seed,
                            error);
}

static kb_status skip_stored_runs(session *s, size_t experiment, kb_error *error)
{
    kb_trial trials[TRIALS_A_LOOKUP];
    for (uint64_t next = 1; next <= s->suite.runs;) {
        size_t count = 0;
        for (; count < TRIALS_A_LOOKUP && next <= s->suite.runs; next++)
            trials[count++] = (kb_trial){(int64_t)next, kb_trial_seed(s->suite.seed, next), false};
        KB_TRY(kb_store_find_runs(s->store, experiment, trials, count, error));
        for (size_t i = 0; i < count; i++) {
            if (trials[i].stored)
                kb_schedule_skip(&s->schedule, experiment, (uint64_t)trials[i].trial);
        }
    }
    return KB_OK;
}

static double most_seconds(const session *s)
{
    const uint64_t waves = (s->schedule.remaining + s->workers - 1) / s->workers;
    return (double)waves * s->suite.budget.seconds;
}

static void announce(const session *s, FILE *stream)
{
    const uint64_t total = s->suite.experiment_count * s->suite.runs;
    fprintf(stream, "%s: %" PRIu64 " of %" PRIu64 " runs to do", s->path.data,
            s->schedule.remaining, total);
    if (s->schedule.remaining > 0)
        fprintf(stream, ", %zu at a time", s->workers);
    if (most_seconds(s) > 0)
        fprintf(stream, ", in %s of planning at most", kb_span_of(most_seconds(s)).text);
    fputc('\n', stream);
}

static kb_status rehearse(session *s, kb_error *error)
{
    if (access(s->path.data, F_OK) == 0) {
        KB_TRY(kb_store_open(s->path.data, KB_STORE_READ, &s->store, error));
        KB_TRY(kb_store_recall(s->store, &s->launch.record, error));
    }
    kb_table table = {.column_count = 4};
    for (const char *const *name = (const char *[]){"problem", "planner", "stored", "to do", NULL};
         *name; name++)
        kb_table_add(&table, kb_value_text(*name));

    kb_status status = KB_OK;
    for (size_t i = 0; status == KB_OK && i < s->suite.experiment_count; i++) {
        const uint64_t before = s->schedule.remaining;
        if (s->store)
            status = skip_stored_runs(s, i, error);
        const uint64_t stored = before - s->schedule.remaining;
        kb_table_add(&table, kb_value_text(s->suite.experiments[i].problem->problem.name));
        kb_table_add(&table, kb_value_text(s->suite.experiments[i].planner));
        kb_table_add(&table, kb_value_count(stored));
        kb_table_add(&table, kb_value_count(s->suite.runs - stored));
    }
    if (status == KB_OK)
        status = kb_print_table(&table, KB_FORMAT_TABLE, error);
    if (status == KB_OK)
        announce(s, stdout);
    kb_table_free(&table);
    return status;
}

static bool next_job(void *context, kb_job *job)
{
    session *s = context;
    size_t experiment;
    uint64_t trial;
    if (!kb_schedule_next(&s->schedule, &experiment, &trial))
        return false;
    *job = kb_suite_job(&s->suite, experiment, (int64_t)trial, kb_trial_seed(s->suite.seed, trial));
    return true;
}

static kb_status store_run(void *context, const kb_result *result, kb_error *error)
{
    session *s = context;
    const kb_run_record *run = &result->record;
    KB_TRY(kb_store_add_run(s->store, run, error));
    kb_progress_count_run(&s->progress);

    if (run->status != KB_RUN_SOLVED && run->status != KB_RUN_UNSOLVED &&
        ++s->failures <= MOST_WARNINGS) {
        const kb_experiment *experiment = &s->suite.experiments[run->experiment];
        kb_progress_clear(&s->progress);
        kb_warn("%s on %s, trial %" PRId64 ": %s: %s", experiment->planner,
                experiment->problem->problem.name, run->trial, kb_run_status_name(run->status),
                run->message ? run->message : "");
    }
    return KB_OK;
}

static void show_progress(void *context)
{
    kb_progress_show(&((session *)context)->progress);
}

static kb_status perform(kb_call *call, session *s, kb_error *error)
{
    KB_TRY(kb_store_open(s->path.data, KB_STORE_WRITE, &s->store, error));
    KB_TRY(kb_store_launch(s->store, &s->launch.record, error));
    for (size_t i = 0; i < s->suite.experiment_count; i++)
        KB_TRY(skip_stored_runs(s, i, error));
    announce(s, stderr);

    const kb_crew crew = {s->workers, s, next_job, store_run, show_progress, false};
    bool interrupted = false;
    s->progress = kb_progress_begin(s->schedule.remaining, most_seconds(s));
    const kb_status status = kb_crew_work(&crew, &interrupted, error);
    kb_progress_clear(&s->progress);
    KB_TRY(status);

    if (interrupted) {
        fprintf(stderr, "interrupted after %zu of %zu runs; the same command does the rest\n",
                s->progress.done, s->progress.total);
        call->answer = KB_EXIT_INTERRUPTED;
        return KB_OK;
    }
    if (s->failures > 0)
        call->answer = KB_EXIT_NEGATIVE;
    return kb_print_summary(s->store, KB_FORMAT_TABLE, error);
}

static kb_status run(kb_call *call, kb_error *error)
{
    session s = {0};
    kb_status status = prepare(call, &s, error);
    if (status == KB_OK)
        status = kb_call_flag(call, "dry-run") ? rehearse(&s, error) : perform(call, &s, error);
    kb_store_close(s.store);
    kb_text_free(&s.path);
    kb_schedule_free(&s.schedule);
    kb_suite_launch_free(&s.launch);
    kb_suite_free(&s.suite);
    return status;
}

KB_COMMAND(run) = {
    .name = "run",
    .summary = "run whatever of a suite the database lacks, and print the summary",
    .description = "Each run is a process of its own, and each plan is checked. The exit code is 1 "
                   "if a run crashed, hung, ran out of memory or reported an invalid plan.",
    .arguments = {{"SUITE", .help = "a built-in suite, or a file"}},
    .options =
        {
            {"output", 'o', "DB", .help = "the database; by default the suite's name with .db"},
            {"jobs", 'j', "N", .help = "runs at a time; by default the physical cores"},
            {"runs", 0, "N", .help = "trials of each planner on each problem"},
            {"time", 0, "T", .help = "the budget of a run, such as 500ms or 15m"},
            {"iterations", 0, "N", .help = "the budget of a run, in edges tried"},
            {"seed", 0, "S", .help = "the suite's seed"},
            {"only", 0, "GLOB", .help = "a problem, a planner or PROBLEM/PLANNER", .repeats = true},
            {"dry-run", .help = "say what would run, and change nothing"},
        },
    .example = "kinobench run quick\nkinobench run tonight.yaml -o tonight.db --only 'car-*'",
    .run = run,
};
