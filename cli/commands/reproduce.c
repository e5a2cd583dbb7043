#include "bench/reproduction/page.h"
#include "bench/reproduction/tables.h"
#include "bench/runner/build_info.h"
#include "cli/plugin_option.h"
#include "cli/run_options.h"
#include "cli/suite_session.h"
#include "cli/tables.h"
#include "cli/terminal.h"
#include "problems/files/output_file.h"
#include "results/tables/caveats.h"
#include "results/tables/rounding.h"

#include <inttypes.h>
#include <sys/stat.h>

typedef struct session {
    kb_call *call;
    kb_reproduction paper;
    kb_suite_session *parts;
    kb_text database, page_path, page;
    kb_table_format format;
    kb_store *store;
    kb_series_list series;
    kb_table caveats;
    kb_log log;
    kb_evidence evidence;
    kb_error *error;
} session;

/* A caveat goes once to the terminal, and once into the page. */
static void keep_caveat(void *context, kb_log_level level, const char *line)
{
    kb_table *caveats = context;
    for (size_t i = 0; i < caveats->cell_count; i++) {
        if (strcmp(caveats->cells[i].bytes, line) == 0)
            return;
    }
    kb_log_line(&kb_terminal_log, level, "%s", line);
    kb_table_add(caveats, kb_value_text(line));
}

static kb_status name_files(session *s)
{
    const kb_reproduction *paper = &s->paper;
    const char *stem = paper->is_default_scale ? paper->name
                                               : kb_document_printf(&s->paper.memory, "%s-%s",
                                                                    paper->name, paper->scale);
    if (!stem)
        return kb_fail_memory(s->error);
    KB_TRY(kb_call_path(s->call, "database", stem, ".db", &s->database, s->error));
    KB_TRY(kb_call_path(s->call, "output", stem, ".html", &s->page_path, s->error));
    if (kb_call_flag(s->call, "no-page") || kb_call_flag(s->call, "dry-run"))
        return KB_OK;
    const char *page = kb_text_string(&s->page_path), *database = kb_text_string(&s->database);
    if (strcmp(page, database) == 0 || kb_same_file(page, database))
        return kb_fail(s->error, KB_BAD_INPUT, "%s: is the database; name another file", page);
    const char *extension = strrchr(page, '.');
    if (!extension || (strcmp(extension, ".html") != 0 && strcmp(extension, ".htm") != 0))
        return kb_fail(s->error, KB_BAD_INPUT,
                       "%s: -o names the page, which ends in .html; --database names the database",
                       page);
    KB_TRY(kb_output_check(page, s->error));
    return paper->presentation.figure_count > 0 ? kb_figure_check(s->error) : KB_OK;
}

static bool selects(const char *glob, const kb_experiment *experiment)
{
    return kb_glob_selects(glob, experiment->problem->problem.name, experiment->planner);
}

static kb_status check_glob(session *s, const char *glob)
{
    for (size_t i = 0; i < s->paper.part_count; i++) {
        const kb_suite *suite = &s->paper.parts[i].suite;
        for (size_t j = 0; j < suite->experiment_count; j++) {
            if (selects(glob, &suite->experiments[j]))
                return KB_OK;
        }
    }
    return kb_fail(s->error, KB_BAD_INPUT, "--only \"%.200s\" matches no problem, planner or pair",
                   glob);
}

static void restrict_schedule(const kb_strings *only, kb_work_list *work_list)
{
    const kb_suite *suite = work_list->suite;
    for (size_t i = 0; i < suite->experiment_count; i++) {
        bool kept = only->count == 0;
        for (size_t j = 0; j < only->count; j++)
            kept |= selects(only->items[j], &suite->experiments[i]);
        for (uint64_t trial = 1; !kept && trial <= suite->runs; trial++)
            kb_schedule_skip(&work_list->schedule, i, trial);
    }
}

static kb_status prepare_parts(session *s)
{
    const kb_call *call = s->call;
    const kb_strings *only = kb_call_values(call, "only");
    const kb_redo redo = {.failed = kb_call_flag(call, "retry-failed"),
                          .starved = kb_call_flag(call, "retry-starved")};
    const char *path = kb_text_string(&s->database);
    kb_reproduction *paper = &s->paper;
    struct stat file;
    for (size_t i = 0; i < only->count; i++)
        KB_TRY(check_glob(s, only->items[i]));
    s->parts = kb_document_allocate(&paper->memory, paper->part_count, sizeof *s->parts);
    if (!s->parts)
        return kb_fail_memory(s->error);
    for (size_t i = 0; i < paper->part_count; i++) {
        KB_TRY(kb_session_prepare(call, &paper->parts[i].suite, &redo, &s->parts[i], s->error));
        restrict_schedule(only, &s->parts[i].work_list);
    }
    if (!kb_call_flag(call, "dry-run"))
        KB_TRY(kb_store_open(path, KB_STORE_WRITE, &s->store, s->error));
    else if (stat(path, &file) == 0 && file.st_size > 0)
        KB_TRY(kb_store_open(path, KB_STORE_READ, &s->store, s->error));
    for (size_t i = 0; s->store && i < paper->part_count; i++)
        KB_TRY(kb_work_list_consult(&s->parts[i].work_list, s->store, &s->parts[i].launch.record,
                                    s->error));
    return KB_OK;
}

/* A run takes what its part says, or else its budget of time. */
static void forecast(const session *s, FILE *stream)
{
    uint64_t remaining = 0, total = 0, unknown = 0;
    double core_seconds = 0, seconds = 0;
    for (size_t i = 0; i < s->paper.part_count; i++) {
        const kb_paper_part *part = &s->paper.parts[i];
        const kb_suite_run *run = &s->parts[i].suite_run;
        for (size_t j = 0; j < part->suite.experiment_count; j++) {
            const uint64_t runs = kb_schedule_count(run->schedule, j);
            const double each = part->run_seconds > 0 ? part->run_seconds
                                                      : part->suite.experiments[j].budget.seconds;
            total += part->suite.runs;
            remaining += runs;
            unknown += each > 0 ? 0 : runs;
            core_seconds += (double)runs * each;
            seconds += (double)runs * each / (double)kb_suite_run_workers(run);
        }
    }
    fprintf(stream, "%s at the scale \"%s\": %" PRIu64 " of %" PRIu64 " runs to do", s->paper.name,
            s->paper.scale, remaining, total);
    if (core_seconds > 0)
        fprintf(stream, ", about %s of one core", kb_span_of(core_seconds).text);
    if (seconds < 0.99 * core_seconds && !kb_call_flag(s->call, "slurm"))
        fprintf(stream, ", or %s here", kb_span_of(seconds).text);
    if (unknown > 0)
        fprintf(stream, "; %" PRIu64 " of them take a time that is not known", unknown);
    fputc('\n', stream);
}

static kb_status run_parts(session *s)
{
    const char *path = kb_text_string(&s->database);
    for (size_t i = 0; i < s->paper.part_count && s->call->answer != KB_EXIT_INTERRUPTED; i++) {
        kb_suite_session *part = &s->parts[i];
        /* A submission would take over the jobs that a later part left in the queue. */
        KB_TRY(part->work_list.schedule.remaining > 0
                   ? kb_session_perform(s->call, part, s->store, path, s->error)
                   : kb_store_launch(s->store, &part->launch.record, s->error));
    }
    return KB_OK;
}

static kb_status print_tables(session *s)
{
    const bool for_programs = kb_table_format_is_data(s->format);
    kb_table table;
    kb_status status = kb_claims_table(&s->evidence, &s->paper, for_programs, &table, s->error);
    if (status == KB_OK && !for_programs && s->format != KB_FORMAT_TABLE)
        kb_blank_repeated_claims(&table);
    table.folds = true;
    if (status == KB_OK)
        status = kb_print_table(&table, s->format, s->error);
    kb_table_free(&table);
    const size_t count = kb_call_flag(s->call, "tables") ? s->paper.table_count : 0;
    for (size_t i = 0; i < count && status == KB_OK; i++) {
        printf("\n%s%s\n\n", s->format == KB_FORMAT_LATEX ? "% " : "", s->paper.tables[i].title);
        status = kb_spec_table(&s->evidence, &s->paper.tables[i], &table, s->error);
        if (status == KB_OK)
            status = kb_print_table(&table, s->format, s->error);
        kb_table_free(&table);
    }
    return status;
}

static kb_status write_page(session *s)
{
    const char *path = kb_text_string(&s->page_path);
    const char *source = kb_document_printf(
        &s->paper.memory, "They are in %s, at the scale \"%s\". This page is by kinobench %s.",
        kb_base_name(kb_text_string(&s->database)), s->paper.scale, kb_this_build().version);
    if (!source)
        return kb_fail_memory(s->error);
    KB_TRY(kb_reproduction_page(&s->evidence, &s->paper, source, &s->caveats, &s->page, s->error));
    KB_TRY(kb_output_write(path, s->page.data, s->page.size, s->error));
    fprintf(stderr, "wrote %s\n", path);
    return KB_OK;
}

/* The database may hold other suites too. */
static void keep_own_series(const kb_reproduction *paper, kb_series_list *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (kb_reproduction_find(paper, list->items[i].problem, list->items[i].planner))
            list->items[kept++] = list->items[i];
        else
            kb_series_free_one(&list->items[i]);
    }
    list->count = kept;
}

static kb_status present(session *s)
{
    kb_store_close(s->store);
    s->store = NULL;
    KB_TRY(kb_store_open(kb_text_string(&s->database), KB_STORE_READ, &s->store, s->error));
    KB_TRY(kb_series_load(s->store, &s->series, s->error));
    keep_own_series(&s->paper, &s->series);
    KB_TRY(kb_warn_of_caveats(s->store, &s->series, &(kb_filter){0}, &s->log, s->error));
    s->evidence = (kb_evidence){s->store, &s->series, .log = &s->log};
    KB_TRY(print_tables(s));
    if (!kb_call_flag(s->call, "no-page"))
        KB_TRY(write_page(s));
    if (s->evidence.has_gaps)
        s->call->answer = KB_EXIT_NEGATIVE;
    return KB_OK;
}

static kb_status perform(session *s)
{
    kb_call *call = s->call;
    const kb_suite_flags flags = {.runs = kb_call_option(call, "runs"),
                                  .skips_failures = true,
                                  .log = &s->log,
                                  KB_PLUGIN_FLAGS(call)};
    const bool is_dry = kb_call_flag(call, "dry-run");
    uint64_t runs = 0;
    KB_TRY(kb_call_count(call, "runs", 1, KB_MAX_RUNS, &runs, s->error));
    KB_TRY(kb_call_format(call, &s->format, s->error));
    if (kb_call_flag(call, "tables") && kb_table_format_is_data(s->format))
        return kb_fail(s->error, KB_BAD_INPUT,
                       "--tables takes the format table, markdown or latex");
    KB_TRY(kb_reproduction_load(kb_call_input(call, 0), kb_call_option(call, "scale"), &flags,
                                &s->paper, s->error));
    KB_TRY(name_files(s));
    if (kb_call_flag(call, "no-run") && !is_dry)
        return present(s);
    KB_TRY(prepare_parts(s));
    forecast(s, is_dry ? stdout : stderr);
    if (is_dry)
        return KB_OK;
    KB_TRY(run_parts(s));
    return call->answer == KB_EXIT_INTERRUPTED ? KB_OK : present(s);
}

static kb_status reproduce(kb_call *call, kb_error *error)
{
    session s = {call, .caveats = {.column_count = 1}, .log = {keep_caveat, &s.caveats},
                 .error = error};
    const kb_status status = perform(&s);
    kb_evidence_free(&s.evidence);
    kb_series_free(&s.series);
    kb_store_close(s.store);
    for (size_t i = 0; s.parts && i < s.paper.part_count; i++)
        kb_session_free(&s.parts[i]);
    kb_reproduction_free(&s.paper);
    kb_table_free(&s.caveats);
    kb_text_free(&s.database);
    kb_text_free(&s.page_path);
    kb_text_free(&s.page);
    return status;
}

KB_COMMAND(reproduce) = {
    .name = "reproduce",
    .summary = "repeat a paper's experiments, and judge its claims",
    .description = "Says how long it will take, does the runs that the database lacks, prints each "
                   "claim with its verdict, and writes one page with the paper's tables and "
                   "figures. The exit code is 1 if a run failed or the page lacks something, "
                   "whatever the verdicts.",
    .arguments = {{"PAPER", .help = "a name that `list papers` gives, or a file"}},
    .options =
        {
            {"scale", 0, "NAME", .help = "paper uses the paper's own runs and budgets"},
            {"output", 'o', "PAGE", .help = "the page; by default the paper's name with .html"},
            {"database", 0, "DB", .help = "by default the paper's name with .db"},
            KB_JOBS_OPTION,
            {"runs", 0, "N", .help = "trials of each planner on each problem"},
            {"only", 0, "GLOB", "run only a problem, a planner or PROBLEM/PLANNER",
             .repeats = true},
            KB_RETRY_OPTIONS,
            KB_SLURM_OPTIONS,
            KB_FORMAT_OPTION,
            {"tables", .help = "print the paper's tables after its claims"},
            {"no-run", .help = "use the runs that the database has"},
            {"no-page", .help = "write no page, and so draw no figure"},
            KB_PLUGIN_OPTION,
            {"dry-run", .help = "check the paper, say how long it takes, and change nothing"},
        },
    .example = "kinobench reproduce sparse-rrt\n"
               "kinobench reproduce sparse-rrt --scale paper --slurm",
    .run = reproduce,
};
