#include "results/statistics/series.h"

#include "core/base/array.h"
#include "core/base/sort.h"
#include "results/store/sql.h"

#include <stdlib.h>

static char *copy_column(sqlite3_stmt *row, int column)
{
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text ? strdup(text) : NULL;
}

static kb_status add_series(void *context, sqlite3_stmt *row, kb_error *error)
{
    kb_series_list *list = context;
    if (!KB_RESERVE(list->items, list->capacity, list->count + 1))
        return kb_fail_memory(error);
    kb_series *series = &list->items[list->count++];
    *series = (kb_series){
        .experiment_id = sqlite3_column_int64(row, 0),
        .problem = copy_column(row, 1),
        .planner = copy_column(row, 2),
        .experiment = copy_column(row, 3),
        .cost_name = copy_column(row, 4),
        .planner_place = (size_t)sqlite3_column_int64(row, 5),
        .budget_seconds = kb_sql_number(row, 6, NAN),
        .is_outdated = sqlite3_column_int(row, 7),
        .family = copy_column(row, 11),
        .engine = copy_column(row, 8),
        .budget_iterations = kb_sql_number(row, 9, NAN),
        .budget_steps = kb_sql_number(row, 10, NAN),
    };
    if ((!series->family && sqlite3_column_type(row, 11) != SQLITE_NULL) || !series->problem ||
        !series->planner || !series->experiment || !series->cost_name || !series->engine)
        return kb_fail_memory(error);
    return KB_OK;
}

static kb_status add_outcome(void *context, sqlite3_stmt *row, kb_error *error)
{
    kb_series *series = context;
    kb_run_status status = KB_RUN_UNSOLVED;
    KB_TRY(kb_sql_run_status(row, &status, error));
    if (!KB_RESERVE(series->runs, series->run_capacity, series->run_count + 1))
        return kb_fail_memory(error);
    const double unknown = sqlite3_column_type(row, 2) == SQLITE_NULL ? INFINITY : NAN;
    series->runs[series->run_count++] = (kb_outcome){
        .run_id = sqlite3_column_int64(row, 0),
        .status = status,
        .first_seconds = kb_sql_number(row, 2, INFINITY),
        .cost = kb_sql_number(row, 3, INFINITY),
        .seconds = kb_sql_number(row, 4, NAN),
        .iterations = kb_sql_number(row, 5, NAN),
        .peak_bytes = kb_sql_number(row, 6, NAN),
        .fine_valid = kb_sql_number(row, 7, NAN),
        .outside_share = kb_sql_number(row, 8, NAN),
        .steps = kb_sql_number(row, 9, NAN),
        .first_iterations = kb_sql_number(row, 10, unknown),
        .first_steps = kb_sql_number(row, 11, unknown),
    };
    return KB_OK;
}

kb_status kb_series_load(kb_store *store, kb_series_list *list, kb_error *error)
{
    *list = (kb_series_list){0};
    KB_TRY(kb_sql_execute(store, "BEGIN", error)); /* one moment, though a suite may be running */
    kb_status status = kb_sql_each(store, "series.sql", NULL, 0, add_series, list, error);
    for (size_t i = 0; i < list->count && status == KB_OK; i++) {
        kb_series *series = &list->items[i];
        status = kb_sql_each(store, "series_runs.sql",
                             KB_VALUES(kb_value_integer(series->experiment_id)), add_outcome,
                             series, error);
    }
    return kb_sql_finish(store, status, error);
}

void kb_series_free_one(kb_series *series)
{
    free(series->problem);
    free(series->planner);
    free(series->experiment);
    free(series->family);
    free(series->engine);
    free(series->cost_name);
    free(series->runs);
}

void kb_series_free(kb_series_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        kb_series_free_one(&list->items[i]);
    free(list->items);
    *list = (kb_series_list){0};
}

const char *kb_effort_name(kb_effort effort)
{
    return (const char *[]){"time", "iterations", "steps"}[effort];
}

double kb_first_effort(const kb_outcome *run, kb_effort effort)
{
    return (double[]){run->first_seconds, run->first_iterations, run->first_steps}[effort];
}

static double spent(const kb_outcome *run, kb_effort effort)
{
    return (double[]){run->seconds, run->iterations, run->steps}[effort];
}

static double limit(const kb_series *series, kb_effort effort)
{
    return (double[]){series->budget_seconds, series->budget_iterations,
                      series->budget_steps}[effort];
}

/* A round that passes the limit is discarded, so a run ends a little short of it. */
static bool met_limit(const kb_series *series, const kb_outcome *run, kb_effort effort)
{
    return spent(run, effort) >= 0.9 * limit(series, effort);
}

kb_effort kb_series_unit(const kb_series *series)
{
    kb_effort unit = KB_EFFORT_SECONDS;
    double most = -1;
    for (kb_effort effort = KB_EFFORT_SECONDS; effort <= KB_EFFORT_STEPS; effort++) {
        double ended = 0;
        for (size_t i = 0; i < series->run_count; i++)
            ended += met_limit(series, &series->runs[i], effort);
        if (limit(series, effort) > 0 && ended > most) {
            most = ended;
            unit = effort;
        }
    }
    return unit;
}

double kb_series_reach(const kb_series *series, kb_effort effort)
{
    double reach = INFINITY;
    for (size_t i = 0; i < series->run_count && !isnan(reach); i++) {
        const kb_outcome *run = &series->runs[i];
        for (kb_effort each = KB_EFFORT_SECONDS; each <= KB_EFFORT_STEPS; each++) {
            const double reached = each == effort ? limit(series, each) : spent(run, effort);
            if (met_limit(series, run, each) && !(reached >= reach))
                reach = reached;
        }
    }
    return reach;
}

size_t kb_series_of_problem(const kb_series_list *list, size_t first)
{
    size_t end = first + 1;
    while (end < list->count && strcmp(list->items[end].problem, list->items[first].problem) == 0)
        end++;
    return end - first;
}

const kb_outcome *kb_best_run(const kb_series *series, size_t count)
{
    const kb_outcome *best = NULL;
    for (const kb_series *end = series + count; series < end; series++) {
        for (size_t i = 0; i < series->run_count; i++) {
            if (!best || series->runs[i].cost < best->cost)
                best = &series->runs[i];
        }
    }
    return best;
}

static int compare_with_run(const void *id, const void *run)
{
    const int64_t wanted = *(const int64_t *)id, other = ((const kb_outcome *)run)->run_id;
    return KB_ORDER(wanted, other);
}

const kb_outcome *kb_series_run(const kb_series *series, int64_t id)
{
    if (series->run_count == 0)
        return NULL;
    return bsearch(&id, series->runs, series->run_count, sizeof *series->runs, compare_with_run);
}
