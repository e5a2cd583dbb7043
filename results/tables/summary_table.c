#include "results/tables/summary_table.h"

#include "core/base/array.h"
#include "results/tables/rounding.h"

#include <stdlib.h>

static const kb_run_status failures[] = {KB_RUN_INVALID, KB_RUN_CRASHED, KB_RUN_HUNG,
                                         KB_RUN_OUT_OF_MEMORY};

size_t kb_summary_failures(const kb_summary *summary)
{
    return summary->runs - summary->by_status[KB_RUN_SOLVED] - summary->by_status[KB_RUN_UNSOLVED];
}

static void add_data_row(kb_table *table, const kb_group *group, const kb_summary *line)
{
    const double figures[] = {
        line->success.value, line->success.low, line->success.high, line->first_seconds,
        line->cost.value,    line->cost.low,    line->cost.high,    line->iterations_per_second,
        line->peak_bytes};
    kb_table_add(table, kb_value_text(group->name));
    kb_table_add(table, kb_value_text(group->planner));
    kb_table_add(table,
                 kb_value_text(group->is_family ? NULL : group->members->series->experiment));
    kb_table_add(table, kb_value_count(line->runs));
    kb_table_add(table, kb_value_count(line->solved));
    for (size_t i = 0; i < KB_COUNT(figures); i++)
        kb_table_add(table, kb_value_number(figures[i]));
    for (size_t i = 0; i < KB_COUNT(failures); i++)
        kb_table_add(table, kb_value_count(line->by_status[failures[i]]));
    kb_table_add(table, kb_value_count(line->unchecked));
    kb_table_add(table, group->is_family ? kb_value_count(line->instances) : kb_value_null());
}

/* The columns that a table has only if some line needs them. */
typedef struct extras {
    bool fine, counts, outside;
} extras;

static extras extras_of(const kb_summary *lines, size_t count)
{
    extras has = {0};
    for (size_t i = 0; i < count; i++) {
        has.fine |= lines[i].fine_plans > 0;
        has.counts |= lines[i].unit != KB_EFFORT_SECONDS;
        has.outside |= !isnan(lines[i].outside_share);
    }
    return has;
}

static void fill_data(kb_table *table, const kb_group_list *list, const kb_summary *lines)
{
    const extras has = extras_of(lines, list->count);
    kb_table_name_columns(
        table, (const char *[]){"problem", "planner", "experiment", "runs", "solved", "success",
                                "success_low", "success_high", "median_first_seconds",
                                "median_cost", "median_cost_low", "median_cost_high",
                                "iterations_per_second", "median_peak_bytes", NULL});
    for (size_t i = 0; i < KB_COUNT(failures); i++)
        kb_table_name_columns(table, (const char *[]){kb_run_status_name(failures[i]), NULL});
    kb_table_name_columns(table, (const char *[]){"unchecked", "instances", NULL});
    if (has.fine)
        kb_table_name_columns(table, (const char *[]){"fine_plans", "fine_failed", NULL});
    if (has.counts)
        kb_table_name_columns(table,
                              (const char *[]){"unit", "median_first", "steps_per_second", NULL});
    if (has.outside)
        kb_table_name_columns(table, (const char *[]){"outside_share", NULL});
    for (size_t i = 0; i < list->count; i++) {
        add_data_row(table, &list->items[i], &lines[i]);
        if (has.fine) {
            kb_table_add(table, kb_value_count(lines[i].fine_plans));
            kb_table_add(table, kb_value_count(lines[i].fine_failed));
        }
        if (has.counts) {
            kb_table_add(table, kb_value_text(kb_effort_name(lines[i].unit)));
            kb_table_add(table, kb_value_number(lines[i].first));
            kb_table_add(table, kb_value_number(lines[i].steps_per_second));
        }
        if (has.outside)
            kb_table_add(table, kb_value_number(lines[i].outside_share));
    }
}

static void add_success(kb_table *table, const kb_summary *line)
{
    kb_table_printf(table, "%zu/%zu", line->solved, line->runs);
    if (isnan(line->success.low))
        kb_table_add(table, kb_value_null());
    else
        kb_table_printf(table, "%.0f-%.0f%%", kb_percent(line->success.low),
                        kb_percent(line->success.high));
}

static void add_cost(kb_table *table, kb_estimate cost, bool relative)
{
    const kb_digits median = kb_rounded(cost.value, KB_COST_DIGITS);
    const char *times = relative && isfinite(cost.value) ? "x" : "";
    if (isfinite(cost.low))
        kb_table_printf(table, "%s%s (%s%s%s)", median.text, times,
                        kb_rounded(cost.low, KB_COST_DIGITS).text, cost.low < 0 ? " to " : "-",
                        kb_rounded(cost.high, KB_COST_DIGITS).text);
    else if (isfinite(cost.value))
        kb_table_printf(table, "%s%s", median.text, times);
    else
        kb_table_add(table, kb_value_number(cost.value));
}

/* A value that is not finite is added as it is, for each format to spell. */
static void add_rounded(kb_table *table, double value, kb_digits text)
{
    kb_table_add(table, isfinite(value) ? kb_value_text(text.text) : kb_value_number(value));
}

static void add_quantity(kb_table *table, double value, const char *const *units)
{
    add_rounded(table, value, kb_in_units(value, units));
}

static void add_notes(kb_table *table, const kb_summary *line)
{
    kb_text text = {0};
    kb_text_printf(&text, "%s", line->unchecked > 0 ? "unchecked" : "");
    for (size_t i = 0; i < KB_COUNT(failures); i++) {
        if (line->by_status[failures[i]] > 0)
            kb_text_printf(&text, "%s%zu %s", text.size > 0 ? ", " : "",
                           line->by_status[failures[i]], kb_run_status_name(failures[i]));
    }
    if (line->fine_plans > 0)
        kb_text_printf(&text, "%s%zu/%zu fail at a fine step", text.size > 0 ? ", " : "",
                       line->fine_failed, line->fine_plans);
    if (!isnan(line->outside_share))
        kb_text_printf(&text, "%s%.0f%% outside", text.size > 0 ? ", " : "",
                       kb_percent(line->outside_share));
    kb_table_add(table, kb_value_text(text.size > 0 ? text.data : NULL));
    table->failed |= text.failed;
    kb_text_free(&text);
}

/* The last column is there only if it has something to say, to fit a terminal. */
static void fill_readable(kb_table *table, const kb_group_list *list, const kb_summary *lines)
{
    const extras has = extras_of(lines, list->count);
    bool has_notes = has.fine || has.outside, in_steps = list->count > 0;
    for (size_t i = 0; i < list->count; i++) {
        has_notes |= lines[i].unchecked > 0 || kb_summary_failures(&lines[i]) > 0;
        in_steps &= lines[i].unit == KB_EFFORT_STEPS;
    }
    kb_table_name_columns(table,
                          (const char *[]){"problem", "planner", "solved", "95% CI", "1st plan",
                                           "median cost (95% CI)", in_steps ? "steps/s" : "iter/s",
                                           "memory", has_notes ? "notes" : NULL, NULL});
    table->folds = true;
    table->figures = 0xfc; /* all but the labels and the notes */

    for (size_t i = 0; i < list->count; i++) {
        const kb_summary *line = &lines[i];
        kb_table_add(table, kb_value_text(list->items[i].name));
        kb_table_add(table, kb_value_text(list->items[i].planner));
        add_success(table, line);
        add_rounded(table, line->first, kb_amount_of(line->unit, line->first));
        add_cost(table, line->cost, list->items[i].is_family);
        add_quantity(table, in_steps ? line->steps_per_second : line->iterations_per_second,
                     (const char *[]){"", "k", "M", NULL});
        add_quantity(table, line->peak_bytes / 1e6, (const char *[]){" MB", " GB", NULL});
        if (has_notes)
            add_notes(table, line);
    }
}

static kb_status write_lines(const kb_group_list *list, const kb_summary *lines,
                             const kb_table_titles *titles, kb_table_format format, kb_text *out,
                             kb_error *error)
{
    if (format == KB_FORMAT_LATEX) {
        kb_summaries_latex(list, lines, titles, out);
        return out->failed ? kb_fail_memory(error) : KB_OK;
    }
    kb_table table = {0};
    (kb_table_format_is_data(format) ? fill_data : fill_readable)(&table, list, lines);
    const kb_status status = kb_table_write(&table, format, out, error);
    kb_table_free(&table);
    return status;
}

kb_status kb_summaries_write(const kb_group_list *list, const kb_table_titles *titles,
                             kb_table_format format, kb_text *out, kb_error *error)
{
    kb_summary *lines = calloc(list->count + 1, sizeof *lines);
    kb_status status = lines ? KB_OK : kb_fail_memory(error);
    for (size_t i = 0; i < list->count && status == KB_OK; i++)
        status = kb_summarize(&list->items[i], &lines[i], error);
    if (status == KB_OK)
        status = write_lines(list, lines, titles, format, out, error);
    free(lines);
    return status;
}
