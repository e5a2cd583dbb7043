#include "results/statistics/curve.h"

#include "core/base/array.h"
#include "core/base/sort.h"
#include "results/statistics/bootstrap.h"
#include "results/store/sql.h"

#include <stdlib.h>

/* A bootstrap at each step is dear, so such a curve has fewer. */
static const double merged_ratio = 1.01, bootstrap_merged_ratio = 1.05;

/* Each statement gives a run's id and the three efforts first. */
static const struct {
    const char *statement;
    int value_column;
} readings[] = {
    [KB_CURVE_SUCCESS] = {"series_first_plans.sql", 4},
    [KB_CURVE_COST] = {"series_improvements.sql", 4},
    [KB_CURVE_SPREAD] = {"series_improvements.sql", 4},
    [KB_CURVE_NODES] = {"series_progress.sql", 4},
    [KB_CURVE_NODE_COST] = {"series_progress.sql", 5},
};

/* A run takes a new value. */
typedef struct change {
    double at, value;
    uint32_t run;
    uint32_t rank; /* from 1, by value among all changes */
} change;

typedef struct history {
    kb_curve_options options;
    const kb_curve_source *sources, *source; /* the first, and the one being read */
    size_t run_count;                        /* of the sources before it */
    change *changes;
    size_t count, capacity;

    /* The runs' values at one moment. */
    double *by_rank;
    uint32_t *held;  /* a rank a run, or 0 for none yet */
    uint32_t *tally; /* a Fenwick tree that counts the ranks held */
    kb_moments moments;
    size_t ranked_count, interval_rank; /* the last call of kb_median_rank, which is slow */
} history;

static bool is_about_plans(const history *h)
{
    return h->options.kind != KB_CURVE_NODES && h->options.kind != KB_CURVE_NODE_COST;
}

static kb_status add_change(void *context, sqlite3_stmt *row, kb_error *error)
{
    history *h = context;
    const kb_series *series = h->source->series;
    const kb_outcome *run = kb_series_run(series, sqlite3_column_int64(row, 0));
    const double at = kb_sql_number(row, 1 + (int)h->options.effort, NAN);
    const double value =
        kb_sql_number(row, readings[h->options.kind].value_column, NAN) / h->source->unit;
    if (!run || (run->status == KB_RUN_INVALID && is_about_plans(h)) || !isfinite(at + value))
        return KB_OK;
    if (h->count == INT32_MAX || !KB_RESERVE(h->changes, h->capacity, h->count + 1))
        return kb_fail_memory(error);
    h->changes[h->count] =
        (change){at, value, (uint32_t)(h->run_count + (size_t)(run - series->runs)), 0};
    h->count++;
    return KB_OK;
}

static kb_status read_longest(void *efforts, sqlite3_stmt *row, kb_error *error)
{
    (void)error;
    for (int i = 0; i <= KB_EFFORT_STEPS; i++)
        ((double *)efforts)[i] = kb_sql_number(row, i, NAN);
    return KB_OK;
}

static kb_status read_source(kb_store *store, history *h, kb_curve *curve, kb_error *error)
{
    const kb_series *series = h->source->series;
    const kb_value id = kb_value_integer(series->experiment_id);
    const double budgets[] = {series->budget_seconds, series->budget_iterations,
                              series->budget_steps};
    double longest[KB_COUNT(budgets)] = {NAN, NAN, NAN};
    KB_TRY(kb_sql_each(store, readings[h->options.kind].statement, &id, 1, add_change, h, error));
    KB_TRY(kb_sql_each(store, "series_ends.sql", &id, 1, read_longest, longest, error));
    h->run_count += series->run_count;

    const double budget = budgets[h->options.effort], reached = longest[h->options.effort];
    curve->end = fmax(curve->end, isnan(budget) || reached < 0.9 * budget ? reached : budget);
    return KB_OK;
}

static int by_value(const void *first, const void *second)
{
    const change *a = first, *b = second;
    return KB_ORDER(a->value, b->value);
}

static int by_moment(const void *first, const void *second)
{
    const change *a = first, *b = second;
    if (a->at != b->at)
        return KB_ORDER(a->at, b->at);
    return KB_ORDER(b->rank, a->rank); /* of a run's plans at once, the best last */
}

static void count_rank(history *h, uint32_t rank, int weight)
{
    kb_moments_add(&h->moments, h->by_rank[rank], weight);
    for (; rank <= h->count; rank += rank & -rank)
        h->tally[rank] += (uint32_t)weight;
}

/* The value in that place, from 1, among those held; past them are the runs without a plan. */
static double order_statistic(const history *h, size_t place)
{
    if ((double)place > h->moments.count)
        return INFINITY;
    size_t before = 0;
    for (size_t stride = (size_t)1 << 31; stride > 0; stride /= 2) {
        if (before + stride <= h->count && h->tally[before + stride] < place) {
            before += stride;
            place -= h->tally[before];
        }
    }
    return h->by_rank[before + 1];
}

static kb_estimate estimate_now(history *h)
{
    const size_t held = (size_t)h->moments.count, count = is_about_plans(h) ? h->run_count : held;
    if (h->options.kind == KB_CURVE_SUCCESS)
        return kb_proportion(held, count, KB_CONFIDENCE);
    if (h->options.kind == KB_CURVE_SPREAD) {
        const double squares = fmax(h->moments.squares, 0);
        return (kb_estimate){held > 1 ? sqrt(squares / (double)(held - 1)) : NAN, NAN, NAN};
    }
    if (h->options.mean || count == 0)
        return kb_mean(&h->moments, KB_CONFIDENCE);

    if (count != h->ranked_count)
        h->interval_rank = kb_median_rank(h->ranked_count = count, KB_CONFIDENCE);
    const size_t rank = h->interval_rank;
    return (kb_estimate){order_statistic(h, (count + 1) / 2) / 2 +
                             order_statistic(h, count / 2 + 1) / 2,
                         rank > 0 ? order_statistic(h, rank) : NAN,
                         rank > 0 ? order_statistic(h, count + 1 - rank) : NAN};
}

static kb_status bootstrap_now(const history *h, kb_estimate *estimate, kb_error *error)
{
    kb_observation *runs = calloc(h->run_count + 1, sizeof *runs);
    if (!runs)
        return kb_fail_memory(error);
    size_t instance = 0;
    for (size_t run = 0; run < h->run_count; instance++) {
        for (size_t i = 0; i < h->sources[instance].series->run_count; i++, run++)
            runs[run] = (kb_observation){
                h->held && h->held[run] ? h->by_rank[h->held[run]] : INFINITY, instance};
    }
    kb_bootstrap *method = h->options.kind == KB_CURVE_SUCCESS ? kb_bootstrap_success
                           : h->options.mean                   ? kb_bootstrap_mean
                                                               : kb_bootstrap_median;
    const kb_status status = method(runs, h->run_count, instance, estimate, error);
    free(runs);
    return status;
}

static kb_status add_step(history *h, double at, kb_curve *curve, kb_error *error)
{
    if (!KB_RESERVE(curve->steps, curve->capacity, curve->count + 1))
        return kb_fail_memory(error);
    kb_curve_step *step = &curve->steps[curve->count++];
    *step = (kb_curve_step){at, estimate_now(h)};
    const bool redraws = h->options.bootstrap && h->options.kind != KB_CURVE_SPREAD &&
                         isfinite(step->estimate.value);
    return redraws ? bootstrap_now(h, &step->estimate, error) : KB_OK;
}

static kb_status trace(history *h, kb_curve *curve, kb_error *error)
{
    KB_TRY(add_step(h, 0, curve, error));
    if (h->count == 0)
        return KB_OK;
    h->by_rank = calloc(h->count + 1, sizeof *h->by_rank);
    h->tally = calloc(h->count + 1, sizeof *h->tally);
    h->held = calloc(h->run_count + 1, sizeof *h->held);
    if (!h->by_rank || !h->tally || !h->held)
        return kb_fail_memory(error);

    qsort(h->changes, h->count, sizeof *h->changes, by_value);
    for (uint32_t i = 0; i < h->count; i++)
        h->by_rank[h->changes[i].rank = i + 1] = h->changes[i].value;
    qsort(h->changes, h->count, sizeof *h->changes, by_moment);

    const double ratio = h->options.bootstrap ? bootstrap_merged_ratio : merged_ratio;
    for (size_t i = 0, first_pending = 0; i < h->count; i++) {
        const change *now = &h->changes[i];
        if (h->held[now->run])
            count_rank(h, h->held[now->run], -1);
        count_rank(h, h->held[now->run] = now->rank, 1);
        if (i + 1 == h->count || now[1].at > ratio * h->changes[first_pending].at) {
            KB_TRY(add_step(h, now->at, curve, error));
            first_pending = i + 1;
        }
    }
    return KB_OK;
}

kb_status kb_curve_load(kb_store *store, const kb_curve_source *sources, size_t source_count,
                        kb_curve_options options, kb_curve *curve, kb_error *error)
{
    *curve = (kb_curve){.end = NAN};
    history h = {.options = options, .sources = sources};
    kb_status status = KB_OK;
    for (h.source = sources; h.source < sources + source_count && status == KB_OK; h.source++)
        status = read_source(store, &h, curve, error);
    if (status == KB_OK)
        status = trace(&h, curve, error);
    free(h.changes);
    free(h.by_rank);
    free(h.held);
    free(h.tally);
    return status;
}

void kb_curve_free(kb_curve *curve)
{
    free(curve->steps);
    *curve = (kb_curve){0};
}
