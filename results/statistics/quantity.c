#include "results/statistics/quantity.h"

#include "core/base/array.h"
#include "core/base/random.h"
#include "core/base/sort.h"
#include "results/statistics/bootstrap.h"
#include "results/store/sql.h"

#include <stdio.h>
#include <stdlib.h>

enum { RESAMPLES = 2000, MIN_TO_RESAMPLE = 6 };

static const struct known_quantity {
    const char *name, *label;
    bool is_cost, needs_plan, is_share, of_cycles;
    const char *spent; /* the column that it is above, in a run without a plan */
} known[] = {
    {"cost", "cost", .is_cost = true, .needs_plan = true},
    {"first_cost", "first cost", .is_cost = true, .needs_plan = true},
    {"mean_node_cost", "node cost", .is_cost = true},
    {"first_seconds", "time to first plan (s)", .needs_plan = true, .spent = "seconds"},
    {"first_iterations", "iterations to first plan", .needs_plan = true, .spent = "iterations"},
    {"first_steps", "steps to first plan", .needs_plan = true, .spent = "steps"},
    {"success", "share of runs solved", .is_share = true},
    {"seconds", .label = "planning time (s)"},
    {"cpu_seconds", .label = "CPU time (s)"},
    {"check_seconds", .label = "checking time (s)"},
    {"iterations", .label = "iterations"},
    {"steps", .label = "integration steps"},
    {"goal_distance", .label = "distance to the goal"},
    {"peak_bytes", .label = "peak memory (bytes)"},
    {"mhd", "distance from the last plan (m)", .of_cycles = true},
    {"mhd_above", "distance from the last plan, if over 0.2 m (m)", .of_cycles = true},
    {"mhd_is_above", "share of cycles over 0.2 m", .is_share = true, .of_cycles = true},
    {"mhd_is_zero", "share of cycles at 0 m", .is_share = true, .of_cycles = true},
    {"cycle_seconds", "planning time of a cycle (s)", .of_cycles = true},
    {"repair_cost", "cost after a repair / before", .of_cycles = true},
    {"repair_time", "time of a repair / of the search", .of_cycles = true},
};

static struct known_quantity describe(const char *name)
{
    for (size_t i = 0; i < KB_COUNT(known); i++) {
        if (strcmp(name, known[i].name) == 0)
            return known[i];
    }
    return (struct known_quantity){name, .label = name};
}

kb_quantity_label kb_label_quantity(const char *prefix, const char *quantity,
                                    const kb_series *series)
{
    const struct known_quantity about = describe(quantity);
    const char *cost = about.is_cost ? series->cost_name : "";
    kb_quantity_label label;
    snprintf(label.text, sizeof label.text, "%s%s%s%s%s", prefix, *prefix ? " " : "", about.label,
             *cost ? ": " : "", cost);
    return label;
}

kb_quantity_label kb_label_estimate(const char *quantity, bool mean, const kb_series *series)
{
    const char *prefix = !mean                           ? "median"
                         : describe(quantity).needs_plan ? "solved runs' mean"
                                                         : "mean";
    return kb_label_quantity(describe(quantity).is_share ? "" : prefix, quantity, series);
}

kb_quantity_label kb_name_quantity(const char *quantity, bool mean)
{
    kb_quantity_label label = kb_label_estimate(quantity, mean, &(kb_series){.cost_name = ""});
    char *unit = strstr(label.text, " (");
    if (unit)
        *unit = '\0';
    return label;
}

typedef struct nearest_name {
    kb_suggestion suggestion;
    char best[200];
} nearest_name;

static kb_status offer_name(void *context, sqlite3_stmt *row, kb_error *error)
{
    (void)error;
    nearest_name *nearest = context;
    const char *name = (const char *)sqlite3_column_text(row, 0);
    kb_suggestion_offer(&nearest->suggestion, name);
    if (nearest->suggestion.best == name) { /* whose text does not outlast the row */
        snprintf(nearest->best, sizeof nearest->best, "%s", name);
        nearest->suggestion.best = nearest->best;
    }
    return KB_OK;
}

kb_status kb_fail_quantity(kb_store *store, const char *quantity, kb_error *error)
{
    nearest_name nearest = {.suggestion.word = quantity};
    for (size_t i = 0; i < KB_COUNT(known); i++)
        kb_suggestion_offer(&nearest.suggestion, known[i].name);
    KB_TRY(kb_sql_each(store, "quantities.sql", NULL, 0, offer_name, &nearest, error));
    const char *best = nearest.suggestion.best;
    if (best && strcmp(best, quantity) != 0)
        return kb_fail(error, KB_BAD_INPUT, "unknown quantity \"%s\"; did you mean \"%s\"?",
                       quantity, best);
    return kb_fail(error, KB_BAD_INPUT, "none of those runs has a column or a measurement \"%s\"",
                   quantity);
}

typedef struct reader {
    const kb_series *series;
    struct known_quantity quantity;
    int column; /* -1 until the first row */
    kb_sample *sample;
    double scale;
    size_t capacity; /* of its values, which have room for one a run from the start */
} reader;

/* 0 if there is none of that name. */
static int column_of(sqlite3_stmt *row, const char *name)
{
    int column = sqlite3_column_count(row) - 1;
    while (column > 0 && sqlite3_stricmp(sqlite3_column_name(row, column), name) != 0)
        column--;
    return column;
}

static kb_status add_value(void *context, sqlite3_stmt *row, kb_error *error)
{
    reader *in = context;
    if (in->column < 0)
        in->column = column_of(row, in->quantity.name);
    if (sqlite3_column_type(row, in->column) == SQLITE_TEXT)
        return kb_fail(error, KB_BAD_INPUT, "\"%s\" is text, not a quantity", in->quantity.name);

    const kb_outcome *run = kb_series_run(in->series, sqlite3_column_int64(row, 1));
    if (!run)
        return KB_OK;
    double value = kb_sql_number(row, in->column, NAN);
    if (in->sample->is_share)
        value = isfinite(run->cost);
    else if (in->sample->counts_spent && in->quantity.spent && isinf(run->cost))
        value = kb_sql_number(row, column_of(row, in->quantity.spent), 0);
    else if (in->quantity.needs_plan && isinf(run->cost))
        value = INFINITY;
    if (!isnan(value))
        in->sample->values[in->sample->count++] = in->scale * value;
    return KB_OK;
}

static kb_status add_cycle(void *context, sqlite3_stmt *row, kb_error *error)
{
    reader *in = context;
    const double value = kb_sql_number(row, 1, NAN);
    if (isnan(value) || !kb_series_run(in->series, sqlite3_column_int64(row, 0)))
        return KB_OK;
    if (!KB_RESERVE(in->sample->values, in->capacity, in->sample->count + 1))
        return kb_fail_memory(error);
    in->sample->values[in->sample->count++] = in->scale * value;
    return KB_OK;
}

kb_status kb_sample_pool(kb_store *store, const kb_series *series, const char *quantity,
                         double scale, kb_sample *sample, kb_error *error)
{
    reader in = {series, describe(quantity), -1, sample, scale, sample->count};
    sample->is_share = in.quantity.is_share;
    if (!KB_RESERVE(sample->values, in.capacity, sample->count + series->run_count + 1))
        return kb_fail_memory(error);
    const bool of_cycles = in.quantity.of_cycles;
    KB_TRY(kb_sql_each(store, of_cycles ? "series_cycles.sql" : "series_quantity.sql",
                       KB_VALUES(kb_value_integer(series->experiment_id), kb_value_text(quantity)),
                       of_cycles ? add_cycle : add_value, &in, error));
    kb_sort(sample->values, sample->count);
    return KB_OK;
}

bool kb_quantity_is_share(const char *quantity)
{
    return describe(quantity).is_share;
}

void kb_sample_free(kb_sample *sample)
{
    free(sample->values);
    *sample = (kb_sample){0};
}

kb_estimate kb_sample_estimate(const kb_sample *sample, bool mean)
{
    if (!mean && !sample->is_share)
        return kb_median(sample->values, sample->count, KB_CONFIDENCE);
    kb_moments moments = {0};
    for (size_t i = 0; i < sample->count; i++)
        kb_moments_add(&moments, sample->values[i], 1);
    if (sample->is_share)
        return kb_proportion((size_t)round(moments.mean * moments.count), sample->count,
                             KB_CONFIDENCE);
    return kb_mean(&moments, KB_CONFIDENCE);
}

/* The values are in order, so counting how often each is drawn takes the place of sorting. */
static double resample(const kb_sample *sample, bool mean, kb_random *random, size_t *draws)
{
    const size_t count = sample->count;
    memset(draws, 0, count * sizeof *draws);
    for (size_t i = 0; i < count; i++)
        draws[kb_random_below(random, count)]++;

    double median = 0, sum = 0, finite = 0;
    for (size_t i = 0, seen = 0; i < count; seen += draws[i++]) {
        const double value = sample->values[i];
        if (seen <= (count - 1) / 2 && (count - 1) / 2 < seen + draws[i])
            median += value / 2;
        if (seen <= count / 2 && count / 2 < seen + draws[i])
            median += value / 2;
        sum += isfinite(value) ? value * (double)draws[i] : 0;
        finite += isfinite(value) ? (double)draws[i] : 0;
    }
    return mean || sample->is_share ? sum / finite : median;
}

kb_status kb_sample_ratio(const kb_sample *over, const kb_sample *under, bool mean,
                          kb_estimate *ratio, kb_error *error)
{
    *ratio = (kb_estimate){
        kb_sample_estimate(over, mean).value / kb_sample_estimate(under, mean).value, NAN, NAN};
    if (over->count < MIN_TO_RESAMPLE || under->count < MIN_TO_RESAMPLE || isnan(ratio->value))
        return KB_OK;
    size_t *draws = calloc(over->count + under->count, sizeof *draws);
    if (!draws)
        return kb_fail_memory(error);

    /* A resample with no ratio, such as inf over inf, counts against both ends. */
    double lows[RESAMPLES], highs[RESAMPLES];
    kb_random random = kb_random_seeded(1, 0);
    for (size_t i = 0; i < RESAMPLES; i++) {
        const double numerator = resample(over, mean, &random, draws);
        const double drawn = numerator / resample(under, mean, &random, draws);
        lows[i] = isnan(drawn) ? 0 : drawn;
        highs[i] = isnan(drawn) ? INFINITY : drawn;
    }
    free(draws);
    kb_percentile_interval(lows, highs, RESAMPLES, ratio);
    return KB_OK;
}
