#include "figures/paper.h"

#include "core/base/array.h"
#include "results/statistics/quantity.h"
#include "results/tables/query.h"
#include "results/tables/rounding.h"

/* What we found for one of the paper's values. */
typedef struct finding {
    kb_estimate estimate;
    size_t runs, counted; /* of the first planner; a mean leaves out those without a plan */
    /* A ratio with a median run that has no plan. It has no value; if either end is finite and
     * above 0, that is a bound. */
    bool is_censored;
} finding;

static bool is_of(const kb_series *series, const char *problem, const char *planner)
{
    const bool of_family = series->family && strcmp(series->family, problem) == 0;
    return (of_family || strcmp(series->problem, problem) == 0) &&
           strcmp(series->planner, planner) == 0;
}

static kb_status load_sample(kb_store *store, const kb_series_list *list,
                             const kb_paper_value *value, const char *planner, kb_sample *sample,
                             kb_error *error)
{
    for (const kb_series *series = list->items; series < list->items + list->count; series++) {
        if (is_of(series, value->problem, planner))
            KB_TRY(kb_sample_pool(store, series, value->quantity, 1, sample, error));
    }
    return KB_OK;
}

/* For a ratio of two medians, of which one or both are infinite. */
static kb_status bound_ratio(kb_store *store, const kb_series_list *list,
                             const kb_paper_value *value, double above, double below,
                             kb_estimate *ratio, kb_error *error)
{
    kb_sample spent = {.counts_spent = true};
    const kb_status status =
        load_sample(store, list, value, isinf(above) ? value->planner : value->over, &spent, error);
    const double lower_bound = kb_sample_estimate(&spent, false).value;
    const double bound = isinf(above) ? lower_bound / below : above / lower_bound;
    kb_sample_free(&spent);
    if (!isfinite(bound) || bound <= 0)
        *ratio = (kb_estimate){NAN, NAN, NAN};
    else
        *ratio = isinf(above) ? (kb_estimate){NAN, bound, INFINITY} : (kb_estimate){NAN, 0, bound};
    return status;
}

static kb_status measure(kb_store *store, const kb_series_list *list, const kb_paper_value *value,
                         finding *ours, kb_error *error)
{
    kb_sample sample = {0}, under = {0};
    kb_status status = load_sample(store, list, value, value->planner, &sample, error);
    *ours = (finding){kb_sample_estimate(&sample, value->mean), .runs = sample.count};
    for (size_t i = 0; i < sample.count; i++)
        ours->counted += !value->mean || isfinite(sample.values[i]);
    if (status == KB_OK && value->over)
        status = load_sample(store, list, value, value->over, &under, error);
    const double above = ours->estimate.value,
                 below = kb_sample_estimate(&under, value->mean).value;
    ours->is_censored = value->over && (isinf(above) || isinf(below));
    if (status == KB_OK && ours->is_censored)
        status = bound_ratio(store, list, value, above, below, &ours->estimate, error);
    else if (status == KB_OK && value->over)
        status = kb_sample_ratio(&sample, &under, value->mean, &ours->estimate, error);
    kb_sample_free(&sample);
    kb_sample_free(&under);
    return status;
}

static const char *statistic_of(const kb_paper_value *value)
{
    if (kb_quantity_is_share(value->quantity))
        return "share";
    return value->mean ? "mean" : "median";
}

static void add_data_row(kb_table *table, const kb_paper_value *value, finding ours)
{
    const kb_value cells[] = {
        kb_value_text(value->source),       kb_value_text(value->problem),
        kb_value_text(value->planner),      kb_value_text(value->over),
        kb_value_text(value->quantity),     kb_value_text(statistic_of(value)),
        kb_value_number(value->value),      kb_value_number(ours.estimate.value),
        kb_value_number(ours.estimate.low), kb_value_number(ours.estimate.high),
        kb_value_count(ours.runs),          kb_value_count(ours.counted)};
    for (size_t i = 0; i < KB_COUNT(cells); i++)
        kb_table_add(table, cells[i]);
}

/* Four digits, or every digit before the point. */
static int digits_of(double number)
{
    return isfinite(number) && fabs(number) >= 1000 ? (int)log10(fabs(number) + 0.5) + 1 : 4;
}

static void add_bound(kb_table *table, kb_estimate ratio)
{
    const double bound = ratio.low > 0 ? ratio.low : ratio.high;
    if (isnan(bound))
        kb_table_printf(table, "unknown");
    else
        kb_table_printf(table, "%s %.*g", ratio.low > 0 ? ">" : "<", digits_of(bound), bound);
}

static void add_readable_row(kb_table *table, const kb_figure_options *options,
                             const kb_paper_value *value, finding ours)
{
    const kb_estimate at = ours.estimate;
    kb_table_add(table, kb_value_text(value->source));
    kb_table_add(table, kb_value_text(kb_title_of(&options->problem_titles, value->problem)));
    kb_table_printf(table, "%s%s%s", kb_title_of(&options->planner_titles, value->planner),
                    value->over ? " / " : "",
                    value->over ? kb_title_of(&options->planner_titles, value->over) : "");
    kb_table_printf(table, "%s (%s)", value->quantity, statistic_of(value));
    kb_table_add(table, isnan(value->value) ? kb_value_null()
                                            : kb_value_text(kb_exact(value->value).text));
    if (ours.is_censored)
        add_bound(table, at);
    else if (isnan(at.value))
        kb_table_add(table, kb_value_null());
    else
        kb_table_printf(table, "%.*g", digits_of(at.value), at.value);
    if (ours.is_censored || isnan(at.low))
        kb_table_add(table, kb_value_null());
    else
        kb_table_printf(table, "[%.*g, %.*g]", digits_of(at.low), at.low, digits_of(at.high),
                        at.high);
    if (ours.counted < ours.runs)
        kb_table_printf(table, "%zu of %zu", ours.counted, ours.runs);
    else
        kb_table_printf(table, "%zu", ours.runs);
}

static kb_status add_budget(kb_store *store, const kb_series_list *list,
                            const kb_paper_value *value, kb_table *table, kb_error *error)
{
    size_t i = 0;
    while (i < list->count && !is_of(&list->items[i], value->problem, value->planner))
        i++;
    if (i == list->count) {
        kb_table_add(table, kb_value_null());
        return KB_OK;
    }
    kb_table facts;
    const kb_status status =
        kb_query_named(store, "group_member.sql",
                       KB_VALUES(kb_value_integer(list->items[i].experiment_id)), &facts, error);
    if (status == KB_OK)
        kb_table_printf(table, "%s", kb_budget_in_words(kb_table_text(&facts, 1, 1)).text);
    kb_table_free(&facts);
    return status;
}

kb_status kb_paper_table(kb_store *store, const kb_series_list *list, const kb_paper *paper,
                         const kb_figure_options *options, kb_table_format format, kb_table *table,
                         kb_error *error)
{
    static const char *const data[] = {"source",    "problem", "planner", "over",     "quantity",
                                       "statistic", "paper",   "ours",    "ours_low", "ours_high",
                                       "runs",      "counted", NULL};
    static const char *const readable[] = {"source", "problem",      "planner", "quantity", "paper",
                                           "ours",   "95% interval", "runs",    NULL};
    const bool is_data = kb_table_format_is_data(format);
    *table = (kb_table){.figures = is_data ? 0 : 0xF0};
    kb_table_name_columns(table, is_data ? data : readable);
    if (format == KB_FORMAT_LATEX)
        kb_table_name_columns(table, (const char *[]){"budget", NULL});

    for (size_t i = 0; i < paper->count; i++) {
        finding ours;
        KB_TRY(measure(store, list, &paper->values[i], &ours, error));
        if (is_data)
            add_data_row(table, &paper->values[i], ours);
        else
            add_readable_row(table, options, &paper->values[i], ours);
        if (format == KB_FORMAT_LATEX)
            KB_TRY(add_budget(store, list, &paper->values[i], table, error));
    }
    return table->failed ? kb_fail_memory(error) : KB_OK;
}
