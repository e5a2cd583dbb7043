#include "bench/tuning/rung.h"
#include "bench/tuning/tuned_suite.h"
#include "cli/forecast.h"
#include "cli/pitfalls.h"
#include "cli/plugin_option.h"
#include "cli/progress.h"
#include "cli/run_options.h"
#include "cli/tables.h"
#include "cli/terminal.h"
#include "problems/files/output_file.h"
#include "problems/yaml/parameters.h"

#include <inttypes.h>

enum { MAX_CANDIDATES = 1024, MAX_FIRST_RUNS = 1000 };

typedef struct session {
    kb_suite suite;    /* as written, to be written again */
    kb_suite searched; /* with the command line's budget */
    kb_brackets brackets;
    kb_rung rung;
    uint64_t candidates;
    kb_text output, database;
} session;

static kb_status name_files(const kb_call *call, session *s, kb_error *error)
{
    KB_TRY(kb_call_path(call, "output", s->suite.name, "-tuned.yaml", &s->output, error));
    KB_TRY(kb_call_path(call, "database", s->suite.name, "-tuning.db", &s->database, error));
    if (strcmp(s->output.data, s->database.data) == 0 ||
        kb_same_file(s->output.data, s->database.data))
        return kb_fail(error, KB_BAD_INPUT, "%s cannot be both the tuned suite and the database",
                       s->output.data);
    for (const kb_file *file = s->suite.files.first; file; file = file->next) {
        if (kb_same_file(s->output.data, file->path))
            return kb_fail(error, KB_BAD_INPUT,
                           "the tuned suite would replace %s, which it is made from", file->path);
    }
    return kb_output_check(s->output.data, error);
}

static kb_status prepare(const kb_call *call, session *s, kb_error *error)
{
    const char *name = kb_call_argument(call, 0);
    const kb_suite_flags plain = {
        .takes_ranges = true, .log = &kb_terminal_log, KB_PLUGIN_FLAGS(call)};
    const kb_suite_flags flags = {.takes_ranges = true,
                                  .time = kb_call_option(call, "time"),
                                  .iterations = kb_call_option(call, "iterations"),
                                  KB_PLUGIN_FLAGS(call)};
    s->candidates = 16;
    s->rung = (kb_rung){.suite = &s->searched, .brackets = &s->brackets, .runs = 2};
    KB_TRY(kb_call_count(call, "candidates", 2, MAX_CANDIDATES, &s->candidates, error));
    KB_TRY(kb_call_count(call, "runs", 1, MAX_FIRST_RUNS, &s->rung.runs, error));
    KB_TRY(kb_suite_load(name, &plain, &s->suite, error));
    KB_TRY(kb_suite_load(name, &flags, &s->searched, error));
    KB_TRY(kb_call_workers(call, kb_suite_threads(&s->searched), &s->rung.workers, error));
    KB_TRY(kb_brackets_open(&s->brackets, &s->searched, s->candidates, error));
    if (s->brackets.count == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: no planner has a range; write one in place of a value, as in "
                       "{use: sst, pruning_radius: {tune: [0.05, 1]}}",
                       name);
    KB_TRY(name_files(call, s, error));
    kb_warn_of_suite_files(&s->searched);
    kb_warn_of_threads(&s->searched, NULL);
    return kb_warn_of_experiments(&s->searched, NULL, error);
}

static kb_status perform(void *path, const kb_work_list *work_list, kb_suite_run *suite_run,
                         kb_error *error)
{
    kb_warn_of_outdated_runs(work_list);
    kb_announce(stderr, path, work_list, suite_run);
    return kb_perform_with_progress(suite_run, error);
}

static kb_status search(session *s, kb_error *error)
{
    kb_rung *rung = &s->rung;
    rung->perform = perform;
    rung->context = s->database.data;
    KB_TRY(kb_store_open(s->database.data, KB_STORE_WRITE, &rung->store, error));
    for (;; rung->runs *= 2) {
        fprintf(stderr, "%zu candidates, %" PRIu64 " runs each\n", s->brackets.items->alive,
                rung->runs);
        const kb_status status = kb_rung_climb(rung, error);
        KB_TRY(kb_store_verify(rung->store, error));
        KB_TRY(status);
        if (rung->interrupted || s->brackets.items->alive == 1)
            return KB_OK;
    }
}

static void tabulate(const kb_bracket *bracket, uint64_t runs, kb_table *table)
{
    const kb_experiment *first = bracket->first;
    const kb_tuning_candidate *winner = bracket->candidates;
    const char *problem = kb_family_or_problem(first);
    kb_text settings = {0};
    for (size_t r = 0; r < first->ranges.count; r++) {
        const kb_tuning_range *range = &first->ranges.items[r];
        const kb_parameter *declared = range->declared;
        kb_digits digits;
        kb_text_printf(&settings, "%s%s%s=%s", r > 0 ? " " : "",
                       range->parameter < KB_MAX_PARAMETERS ? "" : "refine.", declared->name,
                       kb_parameter_text(declared, winner->values[r], &digits));
    }
    kb_table_add(table, kb_value_text(problem));
    kb_table_add(table, kb_value_text(first->planner));
    kb_table_printf(table, "%zu/%" PRIu64, winner->solved, runs * bracket->member_count);
    kb_table_add(table, kb_value_text(kb_text_string(&settings)));
    table->failed |= settings.failed;
    kb_text_free(&settings);
    if (winner->solved == 0)
        kb_warn("%s never solved %s, so the setting that came nearest is a guess", first->planner,
                problem);
}

static kb_status publish(session *s, kb_error *error)
{
    for (size_t i = 0; i < s->suite.experiment_count; i++) {
        const kb_bracket *bracket = s->brackets.of_experiment[i];
        if (!bracket)
            continue;
        kb_candidate_apply(bracket->candidates, &s->suite.experiments[i]);
        KB_TRY(kb_experiment_seal(&s->suite.experiments[i], &s->suite.memory, error));
    }

    kb_text text = {0};
    kb_table table = {0};
    kb_table_name_columns(&table, (const char *[]){"problem", "planner", "solved", "best", NULL});
    for (size_t i = 0; i < s->brackets.count; i++)
        tabulate(&s->brackets.items[i], s->rung.runs, &table);
    kb_status status = kb_write_tuned_suite(s->rung.store, &s->suite, &text, error);
    if (status == KB_OK)
        status = kb_output_write(s->output.data, text.data, text.size, error);
    if (status == KB_OK && strcmp(s->output.data, "-") != 0) {
        status = kb_print_table(&table, KB_FORMAT_TABLE, error);
        fprintf(stderr, "wrote %s\n", s->output.data);
    }
    kb_table_free(&table);
    kb_text_free(&text);
    return status;
}

static kb_status tune(kb_call *call, kb_error *error)
{
    session s = {0};
    kb_status status = prepare(call, &s, error);
    if (status == KB_OK)
        status = search(&s, error);
    if (status == KB_OK && s.rung.interrupted) {
        fputs("interrupted; the same command does the rest\n", stderr);
        call->answer = KB_EXIT_INTERRUPTED;
    } else if (status == KB_OK) {
        call->answer = s.rung.failures > 0 ? KB_EXIT_NEGATIVE : KB_EXIT_DONE;
        status = publish(&s, error);
    }
    kb_store_close(s.rung.store);
    kb_text_free(&s.output);
    kb_text_free(&s.database);
    kb_suite_free(&s.searched);
    kb_suite_free(&s.suite);
    return status;
}

KB_COMMAND(tune) = {
    .name = "tune",
    .summary = "search a suite's ranges of parameters, and write a suite ready to run",
    .description = "Each planner with a range such as {tune: [0.05, 1]} gets the same candidates "
                   "and runs on each problem, by successive halving, on seeds apart from the "
                   "suite's. The same command resumes.",
    .arguments = {{"SUITE", .help = "a file"}},
    .options =
        {
            {"output", 'o', "FILE", .help = "the tuned suite; by default NAME-tuned.yaml"},
            {"database", 0, "DB", .help = "for the runs; by default NAME-tuning.db"},
            {"jobs", 'j', "N",
             .help = "runs at a time; by default as many as the physical cores hold"},
            KB_PLUGIN_OPTION,
            {"candidates", 0, "N", .help = "settings to start with; by default 16"},
            {"runs", 0, "N", .help = "of each candidate at first, doubled at each halving; 2"},
            {"time", 0, "T", .help = "the budget of a run while tuning"},
            {"iterations", 0, "N", .help = "the same, in edges tried"},
        },
    .example = "kinobench tune tonight.yaml --time 1s\nkinobench run tonight-tuned.yaml",
    .run = tune,
};
