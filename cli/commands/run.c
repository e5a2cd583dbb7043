#include "bench/cluster/shard.h"
#include "bench/cluster/slurm.h"
#include "bench/cluster/submitter.h"
#include "bench/runner/growth.h"
#include "bench/runner/launch.h"
#include "bench/runner/suite_run.h"
#include "cli/forecast.h"
#include "cli/pitfalls.h"
#include "cli/plugin_option.h"
#include "cli/progress.h"
#include "cli/run_options.h"
#include "cli/tables.h"
#include "cli/terminal.h"
#include "solve/system/process_stats.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>

typedef struct session {
    kb_suite suite;
    kb_suite_launch launch;
    kb_work_list work_list;
    kb_suite_run suite_run;
    kb_shard shard;
    bool slurm;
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

static kb_status read_cluster_flags(const kb_call *call, session *s, kb_error *error)
{
    const kb_strings *options = kb_call_values(call, "sbatch");
    s->slurm = kb_call_flag(call, "slurm");
    if (options->count > 0 && !s->slurm)
        return kb_fail(error, KB_BAD_INPUT, "--sbatch needs --slurm");
    for (size_t i = 0; i < options->count; i++)
        KB_TRY(kb_add_sbatch_option(&s->suite.slurm, options->items[i], &s->suite.memory, error));
    KB_TRY(kb_shard_parse(kb_call_option(call, "shard"), &s->shard, error));
    return s->slurm && !kb_call_flag(call, "dry-run") ? kb_slurm_check(error) : KB_OK;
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
    s->suite_run = (kb_suite_run){
        .suite = &s->suite, .schedule = &s->work_list.schedule, .log = &kb_terminal_log};
    KB_TRY(kb_suite_load(kb_call_input(call, 0), &flags, &s->suite, error));
    kb_warn_of_failures(&s->suite);
    KB_TRY(kb_call_workers(call, kb_suite_threads(&s->suite), &s->suite_run.workers, error));
    if (kb_call_flag(call, "slurm") && !kb_call_flag(call, "jobs"))
        s->suite_run.workers = 1;
    KB_TRY(read_cluster_flags(call, s, error));
    KB_TRY(name_database(call, s, error));
    KB_TRY(kb_suite_launch_init(&s->launch, &s->suite, error));
    KB_TRY(kb_work_list_init(&s->work_list, &s->suite, &redo, error));
    kb_shard_restrict(&s->shard, &s->suite, &s->work_list.schedule);
    kb_shard_declare(&s->shard, &s->suite, &s->launch);
    return KB_OK;
}

static kb_status rehearse(session *s, kb_error *error)
{
    struct stat file;
    if (stat(s->path.data, &file) == 0 && file.st_size > 0) {
        KB_TRY(kb_store_open(s->path.data, KB_STORE_READ, &s->store, error));
        KB_TRY(kb_work_list_consult(&s->work_list, s->store, &s->launch.record, error));
        kb_warn_of_outdated_runs(&s->work_list);
    }
    KB_TRY(kb_warn_of_suite_run(&s->suite_run, !s->slurm, error));
    KB_TRY(kb_print_forecast(s->path.data, &s->work_list, s->slurm ? NULL : &s->suite_run, s->store,
                             error));
    if (s->slurm)
        kb_print_submission(&s->suite_run);
    const uint64_t bytes =
        s->slurm ? KB_TASK_BYTES_A_RUN : kb_default_memory(kb_suite_run_workers(&s->suite_run));
    return kb_warn_of_growth(&s->suite_run, bytes, error);
}

static kb_status perform(kb_call *call, session *s, kb_error *error)
{
    KB_TRY(kb_store_open(s->path.data, KB_STORE_WRITE, &s->store, error));
    KB_TRY(kb_work_list_consult(&s->work_list, s->store, &s->launch.record, error));
    kb_warn_of_outdated_runs(&s->work_list);
    KB_TRY(kb_store_launch(s->store, &s->launch.record, error));
    KB_TRY(kb_work_list_note(&s->work_list, s->store, error));
    KB_TRY(kb_warn_of_suite_run(&s->suite_run, !s->slurm, error));
    if (!s->slurm)
        kb_announce(stderr, s->path.data, &s->work_list, &s->suite_run);

    const uint64_t total = s->work_list.schedule.remaining;
    s->suite_run.store = s->store;
    const kb_status status =
        s->slurm ? kb_suite_run_submit(&s->suite_run, s->path.data, s->work_list.redo.failed, error)
                 : kb_perform_with_progress(&s->suite_run, error);
    KB_TRY(kb_store_verify(s->store, error)); /* the same command would not do the rest */
    if (status != KB_OK || s->suite_run.interrupted) {
        fprintf(stderr,
                "%s after %" PRIu64 " of %" PRIu64 " runs; the same command does the rest\n",
                status == KB_OK ? "interrupted" : "stopped", s->suite_run.done, total);
        call->answer = KB_EXIT_INTERRUPTED;
        return s->suite_run.interrupted ? KB_OK : status;
    }
    if (s->suite_run.failures > 0 || s->suite.failure_count > 0)
        call->answer = KB_EXIT_NEGATIVE;
    return kb_print_summary(NULL, s->store, KB_FORMAT_TABLE, error);
}

static kb_status run(kb_call *call, kb_error *error)
{
    session s = {0};
    kb_status status = prepare(call, &s, error);
    if (status == KB_OK)
        status = kb_call_flag(call, "dry-run") ? rehearse(&s, error) : perform(call, &s, error);
    kb_store_close(s.store);
    kb_text_free(&s.path);
    kb_work_list_free(&s.work_list);
    kb_suite_launch_free(&s.launch);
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
            {"jobs", 'j', "N",
             .help = "runs at a time; by default as many as the physical cores hold"},
            {"runs", 0, "N", .help = "trials of each planner on each problem"},
            {"time", 0, "T", .help = "the budget of a run, such as 500ms or 15m"},
            {"iterations", 0, "N", .help = "the budget of a run, in edges tried"},
            {"seed", 0, "S", .help = "the suite's seed"},
            {"only", 0, "GLOB", .help = "a problem, a planner or PROBLEM/PLANNER", .repeats = true},
            {"retry-failed", .help = "repeat the runs that crashed, hung or ran out of memory"},
            {"retry-starved", .help = "repeat the runs that were short of CPU"},
            {"redo", 0, "GLOB", .help = "repeat the runs that it selects, as --only does",
             .repeats = true},
            {"slurm",
             .help = "have Slurm do the runs; -j is then the cores of a task, by default 1"},
            {"sbatch", 0, "OPTION", .help = "for sbatch, such as --sbatch=--partition=short",
             .repeats = true},
            {"shard", 0, "I/N", .help = "do share I of N, for `merge` to join"},
            KB_PLUGIN_OPTION,
            {"dry-run", .help = "say what would run and why, and change nothing"},
        },
    .example = "kinobench run quick\nkinobench run tonight.yaml -o tonight.db --only 'car-*'",
    .run = run,
};
