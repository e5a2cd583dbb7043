#include "bench/cluster/shard.h"
#include "bench/cluster/slurm.h"
#include "bench/runner/growth.h"
#include "cli/forecast.h"
#include "cli/pitfalls.h"
#include "cli/plugin_option.h"
#include "cli/run_options.h"
#include "cli/suite_session.h"
#include "cli/tables.h"
#include "cli/terminal.h"
#include "solve/system/process_stats.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>

typedef struct session {
    kb_suite suite;
    kb_suite_session runs;
    kb_shard shard;
    kb_text path;
    kb_store *store;
} session;

static kb_status name_database(const kb_call *call, session *s, kb_error *error)
{
    char ending[64] = ".db";
    if (kb_call_flag(call, "shard"))
        snprintf(ending, sizeof ending, "-%" PRIu64 "-of-%" PRIu64 ".db", s->shard.index,
                 s->shard.count);
    return kb_call_path(call, "output", s->suite.name, ending, &s->path, error);
}

static kb_status prepare(const kb_call *call, session *s, kb_error *error)
{
    const kb_strings *only = kb_call_values(call, "only");
    const kb_suite_flags flags = {.runs = kb_call_option(call, "runs"),
                                  .seed = kb_call_option(call, "seed"),
                                  .time = kb_call_option(call, "time"),
                                  .iterations = kb_call_option(call, "iterations"),
                                  .only = only->items,
                                  .only_count = only->count,
                                  .skips_failures = true,
                                  .log = &kb_terminal_log,
                                  KB_PLUGIN_FLAGS(call)};
    const kb_strings *globs = kb_call_values(call, "redo");
    const kb_redo redo = {kb_call_flag(call, "retry-failed"), kb_call_flag(call, "retry-starved"),
                          globs->items, globs->count};
    KB_TRY(kb_suite_load(kb_call_input(call, 0), &flags, &s->suite, error));
    KB_TRY(kb_shard_parse(kb_call_option(call, "shard"), &s->shard, error));
    KB_TRY(kb_session_prepare(call, &s->suite, &redo, &s->runs, error));
    KB_TRY(name_database(call, s, error));
    kb_shard_restrict(&s->shard, &s->suite, &s->runs.work_list.schedule);
    kb_shard_declare(&s->shard, &s->suite, &s->runs.launch);
    return KB_OK;
}

static kb_status rehearse(session *s, kb_error *error)
{
    kb_work_list *work_list = &s->runs.work_list;
    const kb_suite_run *suite_run = &s->runs.suite_run;
    const bool slurm = s->runs.slurm;
    struct stat file;
    if (stat(s->path.data, &file) == 0 && file.st_size > 0) {
        KB_TRY(kb_store_open(s->path.data, KB_STORE_READ, &s->store, error));
        KB_TRY(kb_work_list_consult(work_list, s->store, &s->runs.launch.record, error));
        kb_warn_of_outdated_runs(work_list);
    }
    KB_TRY(kb_warn_of_suite_run(suite_run, !slurm, error));
    KB_TRY(kb_print_forecast(s->path.data, work_list, slurm ? NULL : suite_run, s->store, error));
    if (slurm)
        kb_print_submission(suite_run);
    const uint64_t bytes =
        slurm ? KB_TASK_BYTES_A_RUN : kb_default_memory(kb_suite_run_workers(suite_run));
    return kb_warn_of_growth(suite_run, bytes, error);
}

static kb_status perform(kb_call *call, session *s, kb_error *error)
{
    KB_TRY(kb_store_open(s->path.data, KB_STORE_WRITE, &s->store, error));
    KB_TRY(kb_work_list_consult(&s->runs.work_list, s->store, &s->runs.launch.record, error));
    KB_TRY(kb_session_perform(call, &s->runs, s->store, s->path.data, error));
    return call->answer == KB_EXIT_INTERRUPTED
               ? KB_OK
               : kb_print_summary(NULL, s->store, KB_FORMAT_TABLE, error);
}

static kb_status run(kb_call *call, kb_error *error)
{
    session s = {0};
    kb_status status = prepare(call, &s, error);
    if (status == KB_OK)
        status = kb_call_flag(call, "dry-run") ? rehearse(&s, error) : perform(call, &s, error);
    kb_store_close(s.store);
    kb_text_free(&s.path);
    kb_session_free(&s.runs);
    kb_suite_free(&s.suite);
    return status;
}

KB_COMMAND(run) = {
    .name = "run",
    .summary = "run whatever of a suite the database lacks, and print the summary",
    .description = "Each run is a process of its own, and each plan is checked. The exit code is 1 "
                   "if a run crashed, hung, ran out of memory or reported an invalid plan, or if a "
                   "problem's engine could not be set up.",
    .arguments = {{"SUITE", .help = "a built-in suite, or a file; - is standard input"}},
    .options =
        {
            {"output", 'o', "DB", .help = "the database; by default the suite's name with .db"},
            KB_JOBS_OPTION,
            {"runs", 0, "N", .help = "trials of each planner on each problem"},
            {"time", 0, "T", .help = "the budget of a run, such as 500ms or 15m"},
            {"iterations", 0, "N", .help = "the budget of a run, in edges tried"},
            {"seed", 0, "S", .help = "the suite's seed"},
            {"only", 0, "GLOB", .help = "a problem, a planner or PROBLEM/PLANNER", .repeats = true},
            KB_RETRY_OPTIONS,
            {"redo", 0, "GLOB", .help = "repeat the runs that it selects, as --only does",
             .repeats = true},
            KB_SLURM_OPTIONS,
            {"shard", 0, "I/N", .help = "do share I of N, for `merge` to join"},
            KB_PLUGIN_OPTION,
            {"dry-run", .help = "say what would run and why, and change nothing"},
        },
    .example = "kinobench run quick\nkinobench run tonight.yaml -o tonight.db --only 'car-*'",
    .run = run,
};
