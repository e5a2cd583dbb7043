#include "results/summary.h"

#include "core/array.h"
#include "results/statistics.h"

#include <stdio.h>
#include <stdlib.h>

static const kb_run_status failures[] = {KB_RUN_INVALID, KB_RUN_CRASHED, KB_RUN_HUNG,
                                         KB_RUN_OUT_OF_MEMORY};

typedef struct summary {
    size_t solved; /* runs with a plan that counts, however they ended */
    size_t by_status[KB_RUN_STATUS_COUNT];
    kb_estimate success, first_seconds, cost, peak_bytes;
    double iterations_per_second;
} summary;

/* Of the kb_outcome's double at `offset`, where it was recorded. */
static kb_estimate median_of(const kb_series *series, size_t offset, double *room)
{
    size_t count = 0;
    for (size_t i = 0; i < series->run_count; i++) {
        memcpy(&room[count], (const char *)&series->runs[i] + offset, sizeof *room);
        if (!isnan(room[count]))
            count++;
    }
    return kb_median(room, count, KB_CONFIDENCE);
}

static kb_status summarize(const kb_series *series, summary *line, kb_error *error)
{
    double *room = calloc(series->run_count + 1, sizeof *room);
    if (!room)
        return kb_fail_memory(error);
    *line = (summary){
        .first_seconds = median_of(series, offsetof(kb_outcome, first_seconds), room),
        .cost = median_of(series, offsetof(kb_outcome, cost), room),
        .peak_bytes = median_of(series, offsetof(kb_outcome, peak_bytes), room),
    };
    free(room);

    double iterations = 0, seconds = 0;
    for (size_t i = 0; i < series->run_count; i++) {
        const kb_outcome *run = &series->runs[i];
        line->solved += isfinite(run->cost) != 0;
        line->by_status[run->status]++;
        if (run->seconds > 0 && run->iterations >= 0) {
            iterations += run->iterations;
            seconds += run->seconds;
        }
    }
    line->success = kb_proportion(line->solved, series->run_count, KB_CONFIDENCE);
    line->iterations_per_second = seconds > 0 ? iterations / seconds : NAN;
    return KB_OK;
}

static void add_names(kb_table *table, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        kb_table_add(table, kb_value_text(names[i]));
    table->column_count = table->cell_count;
}

static void add_data_head(kb_table *table)
{
    static const char *const names[] = {"problem",
                                        "planner",
                                        "experiment",
                                        "runs",
                                        "solved",
                                        "success",
                                        "success_low",
                                        "success_high",
                                        "median_first_seconds",
                                        "median_cost",
                                        "median_cost_low",
                                        "median_cost_high",
                                        "iterations_per_second",
                                        "median_peak_bytes"};
    add_names(table, names, KB_COUNT(names));
    for (size_t i = 0; i < KB_COUNT(failures); i++)
        add_names(table, (const char *[]){kb_run_status_name(failures[i])}, 1);
}

static void add_data_row(kb_table *table, const kb_series *series, const summary *line)
{
    const double figures[] = {
        line->success.value,   line->success.low, line->success.high, line->first_seconds.value,
        line->cost.value,      line->cost.low,    line->cost.high,    line->iterations_per_second,
        line->peak_bytes.value};
    kb_table_add(table, kb_value_text(series->experiment));
    kb_table_add(table, kb_value_count(series->run_count));
    kb_table_add(table, kb_value_count(line->solved));
    for (size_t i = 0; i < KB_COUNT(figures); i++)
        kb_table_add(table, kb_value_number(figures[i]));
    for (size_t i = 0; i < KB_COUNT(failures); i++)
        kb_table_add(table, kb_value_count(line->by_status[failures[i]]));
}

static void add_readable_head(kb_table *table)
{
    static const char *const names[] = {"problem",          "planner",    "solved",
                                        "success (95% CI)", "first plan", "median cost (95% CI)",
                                        "iterations/s",     "memory",     "failed"};
    add_names(table, names, KB_COUNT(names));
    table->figures = 0xfc; /* all but the labels and the failures */
}

/* To that many significant digits, with trailing zeros, and an exponent only at the extremes. */
static kb_digits rounded(double value, int digits)
{
    kb_digits text;
    snprintf(text.text, sizeof text.text, "%.*e", digits - 1, value);
    const char *mark = strchr(text.text, 'e');
    const int exponent = mark ? (int)strtol(mark + 1, NULL, 10) : 0;
    if (abs(exponent) < 9)
        snprintf(text.text, sizeof text.text, "%.*f", exponent < digits ? digits - 1 - exponent : 0,
                 value);
    return text;
}

/* In the first unit that keeps it under 1000. Each is 1000 of the last, and NULL ends them. */
static void add_quantity(kb_table *table, double value, const char *const *units)
{
    if (!isfinite(value)) {
        kb_table_add(table, kb_value_number(value));
        return;
    }
    for (; value >= 999.5 && units[1]; units++)
        value /= 1000;
    kb_table_printf(table, "%s%s", rounded(value, 3).text, *units);
}

/* Whole, but never 0 or 100 for a share that is neither. */
static double percent(double share)
{
    return share > 0 && share < 1 ? fmin(fmax(round(100 * share), 1), 99) : 100 * share;
}

static void add_success(kb_table *table, kb_estimate success)
{
    if (isnan(success.value))
        kb_table_add(table, kb_value_null());
    else
        kb_table_printf(table, "%.0f%% (%.0f to %.0f)", percent(success.value),
                        percent(success.low), percent(success.high));
}

static void add_cost(kb_table *table, kb_estimate cost)
{
    if (isfinite(cost.low))
        kb_table_printf(table, "%s (%s to %s)", rounded(cost.value, 4).text,
                        rounded(cost.low, 4).text, rounded(cost.high, 4).text);
    else if (isfinite(cost.value))
        kb_table_add(table, kb_value_text(rounded(cost.value, 4).text));
    else
        kb_table_add(table, kb_value_number(cost.value));
}

static void add_failures(kb_table *table, const summary *line)
{
    kb_text text = {0};
    for (size_t i = 0; i < KB_COUNT(failures); i++) {
        if (line->by_status[failures[i]] > 0)
            kb_text_printf(&text, "%s%zu %s", text.size > 0 ? ", " : "",
                           line->by_status[failures[i]], kb_run_status_name(failures[i]));
    }
    kb_table_add(table, kb_value_text(text.size > 0 ? text.data : "0"));
    table->failed |= text.failed;
    kb_text_free(&text);
}

static void add_readable_row(kb_table *table, const kb_series *series, const summary *line)
{
    kb_table_printf(table, "%zu/%zu", line->solved, series->run_count);
    add_success(table, line->success);
    add_quantity(table, 1e3 * line->first_seconds.value, (const char *[]){" ms", " s", NULL});
    add_cost(table, line->cost);
    add_quantity(table, line->iterations_per_second, (const char *[]){"", "k", "M", NULL});
    add_quantity(table, line->peak_bytes.value / 1e6, (const char *[]){" MB", " GB", NULL});
    add_failures(table, line);
}

kb_status kb_summary_table(const kb_series_list *list, kb_table_format format, kb_table *table,
                           kb_error *error)
{
    const bool data = kb_table_format_is_data(format);
    *table = (kb_table){0};
    (data ? add_data_head : add_readable_head)(table);
    for (size_t i = 0; i < list->count; i++) {
        const kb_series *series = &list->items[i];
        summary line;
        KB_TRY(summarize(series, &line, error));
        kb_table_add(table, kb_value_text(series->problem));
        kb_table_add(table, kb_value_text(series->planner));
        (data ? add_data_row : add_readable_row)(table, series, &line);
    }
    return table->failed ? kb_fail_memory(error) : KB_OK;
}
