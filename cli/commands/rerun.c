#include "bench/runner/build_info.h"
#include "cli/single_run.h"
#include "problems/corrections.h"
#include "problems/files/scalars.h"
#include "results/stored_run.h"
#include "results/tables/query.h"

#include <inttypes.h>

typedef struct session {
    kb_call *call;
    kb_stored_run stored;
    bool cut_short;
    kb_table before, after; /* from kb_query_trace */
    kb_table build;
    kb_single_run single;
} session;

static kb_status read_run(session *s, kb_store *store, int64_t id, kb_error *error)
{
    KB_TRY(kb_stored_run_load_trusted(store, id, &s->stored, error));
    for (int status = 0; status < KB_RUN_STATUS_COUNT; status++)
        s->cut_short |=
            kb_run_was_cut_short((kb_run_status)status) &&
            strcmp(s->stored.origin.status, kb_run_status_name((kb_run_status)status)) == 0;
    KB_TRY(kb_query_trace(store, id, s->cut_short, &s->before, error));
    return kb_query_named(store, "run_build.sql", KB_VALUES(kb_value_integer(id)), &s->build,
                          error);
}

/* The database is closed again before the run, which may be long. */
static kb_status load(session *s, kb_error *error)
{
    const char *text = kb_call_argument(s->call, 1);
    uint64_t id = 0;
    if (kb_parse_count(text, &id, error) != KB_OK)
        return kb_fail(error, KB_BAD_INPUT, "RUN is \"%s\"; it takes a number from the column `id`",
                       text);
    kb_store *store = NULL;
    KB_TRY(kb_store_open(kb_call_argument(s->call, 0), KB_STORE_READ, &store, error));
    const kb_status status = read_run(s, store, (int64_t)id, error);
    kb_store_close(store);
    return status;
}

/* The repetition goes through a database too, so that both are read in one way. */
static kb_status trace_repetition(session *s, const kb_run_record *run, kb_error *error)
{
    const kb_launch launch = {.problems = &(kb_problem_record){.label = ""},
                              .problem_count = 1,
                              .planners = (const char *[]){""},
                              .planner_count = 1,
                              .experiments = &(kb_experiment_record){0},
                              .experiment_count = 1};
    kb_store *store = NULL;
    kb_status status = kb_store_of_run(&launch, run, &store, error);
    if (status == KB_OK)
        status = kb_query_trace(store, 1, s->cut_short, &s->after, error);
    kb_store_close(store);
    return status;
}

static bool is_same(const kb_value *a, const kb_value *b)
{
    if (a->type != b->type || a->type == KB_VALUE_NULL)
        return a->type == b->type;
    /* A real's bits are compared as the integer that shares them. */
    return a->type == KB_VALUE_TEXT ? strcmp(a->bytes, b->bytes) == 0 : a->integer == b->integer;
}

/* The row, or 0 if there is none. */
static size_t first_difference(const session *s, bool counts_steps)
{
    for (size_t row = 1; row < kb_table_height(&s->before) && row < kb_table_height(&s->after);
         row++) {
        const bool predates_column = kb_table_cell(&s->before, row, 2)->integer != 0;
        if (!predates_column &&
            (counts_steps || strncmp(kb_table_text(&s->before, row, 0), "steps", 5) != 0) &&
            !is_same(kb_table_cell(&s->before, row, 1), kb_table_cell(&s->after, row, 1)))
            return row;
    }
    return 0;
}

static kb_correction_set lacked_corrections(const session *s)
{
    return kb_corrections_since((unsigned)kb_table_number(&s->build, 1, 2), s->stored.problem, 0);
}

/* Prints the corrections that may account for a difference, if any. */
static void name_corrections(const session *s, bool only_steps_differ, FILE *stream)
{
    kb_correction_set lacked = lacked_corrections(s);
    const char *opening = ", since it was made before a correction";
    for (const kb_correction *c; (c = kb_correction_take(&lacked));) {
        if (c->steps_only && !only_steps_differ)
            continue;
        fprintf(stream, "%s\n  the correction %s: %s", opening, c->name, c->summary);
        if (c->steps_only) {
            fprintf(stream, "; nothing else differs");
            break;
        }
        opening = "";
    }
}

static kb_digits shown(const kb_value *value)
{
    kb_digits digits = {"none"};
    if (value->type == KB_VALUE_REAL)
        return kb_exact(value->real);
    if (value->type == KB_VALUE_INTEGER)
        return kb_integer_digits(value->integer);
    if (value->type == KB_VALUE_TEXT)
        snprintf(digits.text, sizeof digits.text, "%s", value->bytes);
    return digits;
}

static void explain_difference(const session *s, size_t row, FILE *stream)
{
    const kb_value *before = kb_table_cell(&s->before, row, 1);
    const char *part = kb_table_text(&s->before, row, 0);
    if (before->size >= sizeof(kb_digits))
        fprintf(stream, "  %s has changed\n", part);
    else
        fprintf(stream, "  %s: %s then, %s now\n", part, shown(before).text,
                shown(kb_table_cell(&s->after, row, 1)).text);

    const kb_build_info build = kb_this_build();
    const char *commit = kb_table_text(&s->build, 1, 0), *compiler = kb_table_text(&s->build, 1, 1);
    if (strcmp(commit, build.source) != 0 || strcmp(compiler, build.compiler) != 0)
        fprintf(stream, "  it was made by commit %s (%s), and this is %s (%s)\n", commit, compiler,
                build.source, build.compiler);
    if (!s->stored.origin.repeatable)
        fprintf(stream, "  it was never promised to repeat: `repeatable` is 0\n");
}

static void print_verdict(const session *s, const char *verdict, FILE *stream)
{
    fprintf(stream, "run %" PRId64 ", %s on %s: %s", s->stored.id, s->stored.origin.planner,
            s->stored.problem->problem.name, verdict);
}

static void report_refusal(const session *s)
{
    print_verdict(s, "DIFFERS", stdout);
    name_corrections(s, false, stdout);
    printf("\n  its problem is refused: %s\n", s->stored.problem->refusal);
    s->call->answer = KB_EXIT_NEGATIVE;
}

static kb_status report(void *context, const kb_run_record *run, FILE *stream, kb_error *error)
{
    session *s = context;
    KB_TRY(trace_repetition(s, run, error));
    const size_t row = first_difference(s, true);
    print_verdict(s, row == 0 ? "bit-identical" : "DIFFERS", stream);
    if (row > 0)
        name_corrections(s, first_difference(s, false) == 0, stream);
    fputc('\n', stream);
    if (row > 0) {
        explain_difference(s, row, stream);
        s->call->answer = KB_EXIT_NEGATIVE;
    }
    fprintf(stream, "  %s after %" PRIu64 " iterations", kb_run_status_name(run->status),
            run->iterations);
    if (run->improvement_count > 0 && run->status != KB_RUN_INVALID)
        fprintf(stream, ", cost %.6g", run->improvements[run->improvement_count - 1].cost);
    fprintf(stream, "%s%s\n", run->message ? ": " : "", run->message ? run->message : "");
    kb_print_diagnosis(stream, s->single.diagnosis);
    if (s->cut_short)
        fprintf(stream,
                "  the stored run ended as %s, and was repeated up to its last whole round\n",
                s->stored.origin.status);
    return KB_OK;
}

static kb_status rerun(kb_call *call, kb_error *error)
{
    session s = {.call = call};
    s.single = (kb_single_run){.call = call, .report = report, .context = &s};
    kb_status status = load(&s, error);
    if (status == KB_OK && s.stored.problem->refusal && lacked_corrections(&s)) {
        report_refusal(&s);
    } else if (status == KB_OK) {
        status = kb_stored_run_job(&s.stored, &s.single.job, error);
        s.single.job.diagnoses = true;
        if (status == KB_OK)
            status = kb_single_run_perform(&s.single, error);
    }
    kb_table_free(&s.build);
    kb_table_free(&s.after);
    kb_table_free(&s.before);
    kb_stored_run_free(&s.stored);
    return status;
}

KB_COMMAND(rerun) = {
    .name = "rerun",
    .summary = "repeat a stored run, and say whether it is bit-identical",
    .description = "Needs nothing but the database, and changes nothing in it. The run goes by its "
                   "recorded iterations, even if it had a time budget. The exit code is 1 if the "
                   "result differs; the output then names any correction since the run that "
                   "can account for it.",
    .arguments = {{"DB", .help = "a database of results"},
                  {"RUN", .help = "the run's `id` in the view `runs`"}},
    .options = {KB_PLAN_OPTION, KB_PLOT_OPTION},
    .example =
        "kinobench rerun quick.db 17\nkinobench rerun quick.db 17 -o plan.json --plot 17.png",
    .run = rerun,
};
