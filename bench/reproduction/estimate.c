#include "bench/reproduction/estimate.h"

#include "core/base/array.h"
#include "core/base/sort.h"
#include "results/statistics/quantity.h"
#include "results/tables/query.h"

#include <stdlib.h>

enum { MIN_RUNS_FOR_A_SHARE = 30 };

struct kb_answer {
    const kb_yaml *sql;
    kb_table rows;
};

void kb_evidence_free(kb_evidence *evidence)
{
    for (size_t i = 0; i < evidence->answer_count; i++)
        kb_table_free(&evidence->answers[i].rows);
    free(evidence->answers);
}

static kb_status ask(kb_evidence *from, const kb_yaml *sql, const kb_table **rows, kb_error *error)
{
    size_t i = 0;
    while (i < from->answer_count && from->answers[i].sql != sql)
        i++;
    if (!KB_RESERVE(from->answers, from->answer_capacity, i + 1))
        return kb_fail_memory(error);
    *rows = &from->answers[i].rows;
    if (i < from->answer_count)
        return KB_OK;
    from->answers[from->answer_count++].sql = sql;
    return kb_yaml_blame(sql, kb_query(from->store, sql->text, &from->answers[i].rows, error),
                         error);
}

static kb_status pool_rows(const kb_table *rows, const kb_series *series, kb_sample *sample,
                           kb_error *error)
{
    size_t capacity = sample->count;
    for (size_t row = 1; row < kb_table_height(rows); row++) {
        const kb_value *id = kb_table_cell(rows, row, 0);
        const double value = kb_table_number(rows, row, 1);
        if (isnan(value) || id->type != KB_VALUE_INTEGER || !kb_series_run(series, id->integer))
            continue;
        if (!KB_RESERVE(sample->values, capacity, sample->count + 1))
            return kb_fail_memory(error);
        sample->values[sample->count++] = value;
    }
    return KB_OK;
}

/* A population's values. In `least`, a run without a plan counts with what it spent. */
typedef struct side {
    kb_sample all, least;
    size_t runs;
} side;

static kb_status load_side(kb_evidence *from, const kb_population *population, bool is_share,
                           side *out, kb_error *error)
{
    const char *quantity = population->quantity->text;
    const kb_table *rows = NULL;
    if (population->sql)
        KB_TRY(ask(from, population->sql, &rows, error));
    out->least.counts_spent = true;
    for (size_t i = 0; i < from->series->count; i++) {
        const kb_series *series = &from->series->items[i];
        if (!kb_filter_keeps(&population->filter, series))
            continue;
        out->runs += series->run_count;
        for (kb_sample *const *s = (kb_sample *[]){&out->all, &out->least, NULL}; *s; s++)
            KB_TRY(rows ? pool_rows(rows, series, *s, error)
                        : kb_yaml_blame(population->quantity,
                                        kb_sample_pool(from->store, series, quantity, 1, *s, error),
                                        error));
    }
    out->all.is_share = is_share;
    for (size_t i = 0; is_share && i < out->all.count; i++)
        out->all.values[i] = out->all.values[i] != 0;
    kb_sort(out->all.values, out->all.count);
    kb_sort(out->least.values, out->least.count);
    if (rows || out->runs == 0 || out->all.count > 0)
        return KB_OK;
    const kb_status status = kb_fail_quantity(from->store, quantity, error);
    if (kb_yaml_blame(population->quantity, status, error) != KB_BAD_INPUT)
        return status;
    kb_log_warning(from->log, "%s", error->message);
    from->has_gaps = true;
    return KB_OK;
}

/* An unsolved run's time lies between what it spent and infinity, so each end of the interval takes
 * whichever is worse for it. */
static kb_status divide(const side *over, const side *under, bool mean, kb_result *result,
                        kb_error *error)
{
    if (mean)
        return kb_sample_ratio(&over->all, &under->all, true, &result->estimate, error);
    kb_estimate least, most;
    KB_TRY(kb_sample_ratio(&over->least, &under->all, false, &least, error));
    KB_TRY(kb_sample_ratio(&over->all, &under->least, false, &most, error));
    result->estimate =
        (kb_estimate){least.value == most.value ? least.value : NAN, least.low, most.high};
    result->bound = (kb_estimate){NAN, least.value, most.value};
    return KB_OK;
}

/* Combines the two intervals as Newcombe (1998) does for shares, and Zou and Donner (2008) for any
 * estimates. */
static kb_estimate subtract(kb_estimate a, kb_estimate b)
{
    const double value = a.value - b.value;
    return (kb_estimate){value, value - hypot(a.value - a.low, b.high - b.value),
                         value + hypot(a.high - a.value, b.value - b.low)};
}

static void count_values(const kb_sample *sample, bool mean, kb_result *result)
{
    size_t counted = 0;
    for (size_t i = 0; i < sample->count; i++)
        counted += !mean || isfinite(sample->values[i]);
    if (result->values == 0 || counted * result->values < result->counted * sample->count) {
        result->values = sample->count;
        result->counted = counted;
    }
}

static kb_status estimate(kb_evidence *from, const kb_estimand *wanted, side *a, side *b,
                          kb_result *result, kb_error *error)
{
    const bool mean = wanted->statistic == KB_MEAN, is_share = wanted->statistic == KB_SHARE;
    KB_TRY(load_side(from, &wanted->of, is_share, a, error));
    *result = (kb_result){kb_sample_estimate(&a->all, mean), {NAN, NAN, NAN}, .runs = a->runs};
    count_values(&a->all, mean, result);
    if (wanted->contrast == KB_ALONE)
        return KB_OK;
    KB_TRY(load_side(from, &wanted->against, is_share, b, error));
    count_values(&b->all, mean, result);
    result->runs = b->runs < a->runs ? b->runs : a->runs;
    if (wanted->contrast == KB_RATIO)
        return divide(a, b, mean, result, error);
    result->estimate = subtract(result->estimate, kb_sample_estimate(&b->all, mean));
    return KB_OK;
}

kb_status kb_estimate_from(kb_evidence *evidence, const kb_estimand *estimand, kb_result *result,
                           kb_error *error)
{
    side sides[2] = {0};
    const kb_status status = estimate(evidence, estimand, &sides[0], &sides[1], result, error);
    for (size_t i = 0; i < KB_COUNT(sides); i++) {
        kb_sample_free(&sides[i].all);
        kb_sample_free(&sides[i].least);
    }
    return status;
}

/* What is not given is NaN, with which every comparison is false. */
const char *kb_verdict_on(const kb_estimand *estimand, const kb_result *result)
{
    const double low = result->estimate.low, high = result->estimate.high, paper = estimand->paper;
    const bool has_above = !isnan(estimand->above), has_below = !isnan(estimand->below);
    if (result->runs == 0)
        return "not run";
    if (!has_above && !has_below && isnan(paper))
        return "";
    if (estimand->statistic == KB_SHARE && result->runs < MIN_RUNS_FOR_A_SHARE)
        return "too few runs";
    if (isnan(low) || isnan(high))
        return "undecided";
    if (!has_above && !has_below)
        return paper < low || paper > high ? "no" : isfinite(high - low) ? "yes" : "undecided";

    const bool falls_short = has_above != has_below && (has_above ? high < paper : low > paper);
    if ((!has_above || low > estimand->above) && (!has_below || high < estimand->below))
        return falls_short ? "in part" : "yes";
    return falls_short || high <= estimand->above || low >= estimand->below ? "no" : "undecided";
}
