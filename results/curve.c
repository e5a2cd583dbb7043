#include "results/curve.h"

#include "core/array.h"
#include "results/sql.h"

#include <stdlib.h>

static const double merged_ratio = 1.01;

/* A pass over a series' plans in the order of time. */
typedef struct sweep {
    const kb_series *series;
    kb_curve_kind kind;
    kb_curve *curve;
    double *costs, *room; /* a run each */
    size_t solved;
    double first_pending, last_pending; /* when the plans since the last step came; NaN if none */
} sweep;

static kb_status add_step(sweep *pass, double seconds, kb_error *error)
{
    kb_curve *curve = pass->curve;
    const size_t count = pass->series->run_count;
    if (!KB_RESERVE(curve->steps, curve->capacity, curve->count + 1))
        return kb_fail_memory(error);

    kb_curve_step *step = &curve->steps[curve->count++];
    step->seconds = seconds;
    if (pass->kind == KB_CURVE_SUCCESS) {
        step->estimate = kb_proportion(pass->solved, count, KB_CONFIDENCE);
    } else {
        memcpy(pass->room, pass->costs, count * sizeof *pass->room);
        step->estimate = kb_median(pass->room, count, KB_CONFIDENCE);
    }
    pass->first_pending = pass->last_pending = NAN;
    return KB_OK;
}

static int compare_with_run(const void *id, const void *run)
{
    const int64_t wanted = *(const int64_t *)id, other = ((const kb_outcome *)run)->run_id;
    return (wanted > other) - (wanted < other);
}

static kb_status add_plan(void *context, sqlite3_stmt *row, kb_error *error)
{
    sweep *pass = context;
    const kb_series *series = pass->series;
    const int64_t id = sqlite3_column_int64(row, 0);
    const kb_outcome *run =
        bsearch(&id, series->runs, series->run_count, sizeof *run, compare_with_run);
    if (!run || run->status == KB_RUN_INVALID) /* a run may be newer than the series */
        return KB_OK;

    const double seconds = sqlite3_column_double(row, 1);
    if (seconds > merged_ratio * pass->first_pending)
        KB_TRY(add_step(pass, pass->last_pending, error));
    pass->first_pending = fmin(pass->first_pending, seconds);
    pass->last_pending = seconds;

    double *cost = &pass->costs[run - series->runs];
    pass->solved += isinf(*cost) != 0;
    *cost = sqlite3_column_double(row, 2);
    return KB_OK;
}

static kb_status trace(kb_store *store, sweep *pass, kb_error *error)
{
    for (size_t i = 0; i < pass->series->run_count; i++)
        pass->costs[i] = INFINITY;
    KB_TRY(add_step(pass, 0, error));
    if (pass->series->run_count == 0)
        return KB_OK;

    const char *plans =
        pass->kind == KB_CURVE_SUCCESS ? "series_first_plans.sql" : "series_improvements.sql";
    KB_TRY(kb_sql_each(store, plans, KB_VALUES(kb_value_integer(pass->series->experiment_id)),
                       add_plan, pass, error));
    return isnan(pass->last_pending) ? KB_OK : add_step(pass, pass->last_pending, error);
}

kb_status kb_curve_load(kb_store *store, const kb_series *series, kb_curve_kind kind,
                        kb_curve *curve, kb_error *error)
{
    *curve = (kb_curve){0};
    double *memory = calloc(2 * series->run_count + 1, sizeof *memory);
    if (!memory)
        return kb_fail_memory(error);
    sweep pass = {series, kind, curve, .costs = memory, .room = memory + series->run_count};
    const kb_status status = trace(store, &pass, error);
    free(memory);
    return status;
}

void kb_curve_free(kb_curve *curve)
{
    free(curve->steps);
    *curve = (kb_curve){0};
}
