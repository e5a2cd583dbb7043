#include "results/exchange/export.h"

#include "kinobench/version.h"
#include "results/exchange/log.h"
#include "results/exchange/names.h"
#include "results/store/sql.h"
#include "results/tables/escape.h"

#include <ctype.h>
#include <stdlib.h>

enum { GRID_POINTS = 100 };

typedef struct writer {
    kb_store *store;
    kb_safe_names logs, planners, measurements;
    kb_text out;
    kb_text lines; /* held back until they are counted */
    size_t line_count;
    double horizon; /* the end of the grid */
} writer;

/* One line of ASCII, with %XX for any byte that a reader might take amiss. */
static void put_coded(kb_text *out, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (isgraph(*c) && *c != '%')
            kb_text_append(out, c, 1);
        else
            kb_text_printf(out, "%%%02X", *c);
    }
}

static void put_setting(kb_text *out, const char *key, const char *value)
{
    put_coded(out, key);
    kb_text_printf(out, " = ");
    put_coded(out, value);
    kb_text_printf(out, "\n");
}

static void put_counted(writer *to, const char *what)
{
    kb_text_printf(&to->out, "%zu %s\n%s", to->line_count, what, kb_text_string(&to->lines));
    to->out.failed |= to->lines.failed;
    kb_text_free(&to->lines);
    to->line_count = 0;
}

static void put_value(kb_text *out, sqlite3_stmt *row, int column, const char *mark)
{
    const kb_value value = kb_sql_column(row, column);
    kb_text_printf(
        out, "%s%s",
        value.type == KB_VALUE_REAL ? kb_exact(value.real).text : kb_sql_text(row, column), mark);
}

static kb_status put_origin(void *context, sqlite3_stmt *row, kb_error *error)
{
    (void)error;
    enum { HOST, DATE, CPU, MEMORY, FIRST_SETTING };
    writer *to = context;
    kb_text_printf(&to->out, "0 experiment properties\nRunning on ");
    put_coded(&to->out, kb_sql_text(row, HOST));
    kb_text_printf(&to->out, "\nStarting at %s\n<<<|\n", kb_sql_text(row, DATE));
    for (int column = FIRST_SETTING; column < sqlite3_column_count(row); column++) {
        if (*kb_sql_text(row, column))
            put_setting(&to->out, sqlite3_column_name(row, column), kb_sql_text(row, column));
    }
    kb_text_printf(&to->out, "|>>>\n<<<|\nModel name: ");
    kb_escape_terminal(&to->out, kb_sql_text(row, CPU), strlen(kb_sql_text(row, CPU)));
    kb_text_printf(&to->out, "\n|>>>\n0 is the random seed\n%s seconds per run\n%s MB per run\n",
                   kb_exact(to->horizon).text,
                   kb_exact(sqlite3_column_double(row, MEMORY) / KB_OMPL_MEGABYTE).text);
    return KB_OK;
}

static kb_status hold_setting(void *context, sqlite3_stmt *row, kb_error *error)
{
    (void)error;
    writer *to = context;
    kb_text value = {0};
    put_value(&value, row, 1, "");
    put_setting(&to->lines, kb_sql_text(row, 0), kb_text_string(&value));
    to->lines.failed |= value.failed;
    kb_text_free(&value);
    to->line_count++;
    return KB_OK;
}

/* The statement names its columns as the log names its properties. */
static kb_status hold_property_names(void *context, sqlite3_stmt *row, kb_error *error)
{
    (void)error;
    writer *to = context;
    for (int column = 0; column < sqlite3_column_count(row); column++, to->line_count++)
        kb_text_printf(&to->lines, "%s\n", sqlite3_column_name(row, column));
    return KB_OK;
}

static kb_status put_values(void *context, sqlite3_stmt *row, kb_error *error)
{
    (void)error;
    for (int column = 0; column < sqlite3_column_count(row); column++)
        put_value(context, row, column, "; ");
    return KB_OK;
}

static kb_status put_sample(void *context, sqlite3_stmt *row, kb_error *error)
{
    (void)error;
    for (int column = 0; column < sqlite3_column_count(row); column++)
        put_value(context, row, column, column + 1 < sqlite3_column_count(row) ? "," : ",;");
    return KB_OK;
}

static kb_status collect_name(void *context, sqlite3_stmt *row, kb_error *error)
{
    kb_text *names = context;
    kb_text_append(names, kb_sql_text(row, 0), strlen(kb_sql_text(row, 0)) + 1);
    return names->failed ? kb_fail_memory(error) : KB_OK;
}

/* `measurements` has their names, each with a NUL after it. */
static kb_status put_runs(writer *to, const kb_series *series, const kb_text *measurements,
                          kb_error *error)
{
    KB_TRY(kb_sql_each(to->store, "ompl_run.sql", KB_VALUES(kb_value_integer(series->runs->run_id)),
                       hold_property_names, to, error));
    for (size_t at = 0; at < measurements->size; at += strlen(measurements->data + at) + 1) {
        /* The prefix keeps a name apart from SQL's keywords and from OMPL's own properties. */
        const char *name = kb_safe_name(&to->measurements, measurements->data + at);
        if (!name)
            return kb_fail_memory(error);
        kb_text_printf(&to->lines, "measured %s REAL\n", name);
        to->line_count++;
    }
    put_counted(to, "properties for each run");

    kb_text_printf(&to->out, "%zu runs\n", series->run_count);
    for (size_t i = 0; i < series->run_count; i++) {
        const kb_value id = kb_value_integer(series->runs[i].run_id);
        KB_TRY(kb_sql_each(to->store, "ompl_run.sql", KB_VALUES(id), put_values, &to->out, error));
        for (size_t at = 0; at < measurements->size; at += strlen(measurements->data + at) + 1)
            KB_TRY(kb_sql_each(to->store, "ompl_measurement.sql",
                               KB_VALUES(id, kb_value_text(measurements->data + at)), put_values,
                               &to->out, error));
        kb_text_printf(&to->out, "\n");
    }
    return KB_OK;
}

static kb_status put_progress(writer *to, const kb_series *series, kb_error *error)
{
    KB_TRY(kb_sql_each(to->store, "ompl_progress.sql",
                       KB_VALUES(kb_value_null(), kb_value_null(), kb_value_integer(1)),
                       hold_property_names, to, error));
    put_counted(to, "progress properties for each run");
    kb_text_printf(&to->out, "%zu runs\n", series->run_count);
    for (size_t i = 0; i < series->run_count; i++) {
        KB_TRY(kb_sql_each(to->store, "ompl_progress.sql",
                           KB_VALUES(kb_value_integer(series->runs[i].run_id),
                                     kb_value_real(to->horizon), kb_value_integer(GRID_POINTS)),
                           put_sample, &to->out, error));
        kb_text_printf(&to->out, "\n");
    }
    kb_text_printf(&to->out, ".\n");
    return KB_OK;
}

static kb_status put_planner(writer *to, const kb_series *series, kb_error *error)
{
    const kb_value experiment = kb_value_integer(series->experiment_id);
    const char *name = kb_safe_name(&to->planners, series->planner);
    if (!name)
        return kb_fail_memory(error);
    kb_text_printf(&to->out, "%s\n", name);
    KB_TRY(kb_sql_each(to->store, "ompl_settings.sql", KB_VALUES(experiment), hold_setting, to,
                       error));
    put_counted(to, "common properties");

    kb_text measurements = {0};
    kb_status status = kb_sql_each(to->store, "ompl_measurement_names.sql", KB_VALUES(experiment),
                                   collect_name, &measurements, error);
    if (status == KB_OK)
        status = put_runs(to, series, &measurements, error);
    kb_text_free(&measurements);
    return status == KB_OK ? put_progress(to, series, error) : status;
}

static bool belongs_with(const kb_member *member, const kb_member *first)
{
    return member->series->run_count > 0 && !kb_members_mismatch(member, first, (kb_grouping){0});
}

/* Of the members that belong with the first. Without a time budget, the longest run stands in. */
static kb_status put_log(writer *to, const char *name, const kb_member *members, size_t count,
                         kb_error *error)
{
    size_t planners = 0, max_runs = 0;
    double total = 0, longest = 0;
    for (const kb_member *member = members; member < members + count; member++) {
        const size_t runs = belongs_with(member, members) ? member->series->run_count : 0;
        planners += runs > 0;
        max_runs = runs > max_runs ? runs : max_runs;
        for (size_t i = 0; i < runs; i++) {
            total += fmax(member->series->runs[i].seconds, 0);
            longest = fmax(longest, member->series->runs[i].seconds);
        }
    }
    const double budget = members->series->budget_seconds;
    to->horizon = budget > 0 ? budget : longest > 0 ? longest : 1;

    kb_text_printf(&to->out, "kinobench version %s\nExperiment %s\n", KB_VERSION, name);
    KB_TRY(kb_sql_each(to->store, "ompl_origin.sql",
                       KB_VALUES(kb_value_integer(members->series->experiment_id)), put_origin, to,
                       error));
    kb_text_printf(&to->out,
                   "%zu runs per planner\n%g seconds spent to collect the data\n1 enum type\n"
                   "status|Unknown status|Invalid start|Invalid goal|Unrecognized goal type|"
                   "Timeout|Approximate solution|Exact solution|Crash|Abort\n%zu planners\n",
                   max_runs, total, planners);
    for (const kb_member *member = members; member < members + count; member++) {
        if (belongs_with(member, members))
            KB_TRY(put_planner(to, member->series, error));
    }
    return to->out.failed ? kb_fail_memory(error) : KB_OK;
}

static bool starts_a_log(const kb_member *members, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (belongs_with(&members[i], &members[index]))
            return false;
    }
    return members[index].series->run_count > 0;
}

static kb_status export_problem(writer *to, const kb_member *members, size_t count,
                                kb_log_visitor *visit, void *context, kb_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!starts_a_log(members, i))
            continue;
        const char *name = kb_new_safe_name(&to->logs, members[i].series->problem);
        if (!name)
            return kb_fail_memory(error);
        kb_text_free(&to->out);
        KB_TRY(put_log(to, name, &members[i], count - i, error));
        KB_TRY(visit(context, name, &to->out, error));
    }
    return KB_OK;
}

kb_status kb_ompl_export(kb_store *store, const kb_group_list *groups, kb_log_visitor *visit,
                         void *context, kb_error *error)
{
    writer to = {store, .logs = {.marks = "-."}, .planners = {.marks = "-.[]=,+"},
                 .measurements = {.marks = ""}};
    kb_status status = kb_sql_execute(store, "BEGIN", error);
    for (size_t first = 0, count = 0; first < groups->count && status == KB_OK; first += count) {
        count = kb_groups_of_section(groups, first);
        status = export_problem(&to, groups->items[first].members, count, visit, context, error);
    }
    kb_safe_names_free(&to.logs);
    kb_safe_names_free(&to.planners);
    kb_safe_names_free(&to.measurements);
    kb_text_free(&to.lines);
    kb_text_free(&to.out);
    return kb_sql_finish(store, status, error);
}
