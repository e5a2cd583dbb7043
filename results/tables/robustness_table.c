#include "results/tables/robustness_table.h"

#include "results/tables/rounding.h"

enum { MAX_NAMED = 5 };

static const char *planner_of(const kb_robustness *item, const kb_table_titles *titles)
{
    return kb_title_of(&titles->planners, item->group->planner);
}

static void add_subject(kb_table *table, const kb_robustness *item, const kb_table_titles *titles)
{
    kb_table_add(table, kb_value_text(kb_title_of(&titles->problems, item->group->name)));
    kb_table_add(table, kb_value_text(item->label.text));
}

static void add_readable(kb_table *table, kb_trial_measure measure, kb_estimate at)
{
    if (isnan(at.value))
        kb_table_add(table, kb_value_null());
    else if (measure == KB_ARRIVED)
        kb_table_printf(table, "%.0f%% (%.0f-%.0f)", kb_percent(at.value), kb_percent(at.low),
                        kb_percent(at.high));
    else if (isfinite(at.low))
        kb_table_printf(table, "%s (%s-%s)", kb_rounded(at.value, 2).text,
                        kb_rounded(at.low, 2).text, kb_rounded(at.high, 2).text);
    else
        kb_table_printf(table, "%s", kb_rounded(at.value, 2).text);
}

void kb_robustness_table(const kb_robustness_list *list, const kb_table_titles *titles,
                         bool for_programs, kb_table *table)
{
    kb_table_name_columns(table, (const char *[]){"problem", "trials", "planner", "plans", NULL});
    if (for_programs)
        kb_table_name_columns(table, (const char *[]){"arrived", "arrived_low", "arrived_high",
                                                      "tracking_error", "tracking_error_low",
                                                      "tracking_error_high", "clearance",
                                                      "clearance_low", "clearance_high", NULL});
    else
        kb_table_name_columns(
            table, (const char *[]){"arrived (95% CI)", "tracking error", "least clearance", NULL});
    table->folds = true;
    table->figures = for_programs ? 0 : 0x70;
    for (const kb_robustness *item = list->items; item < list->items + list->count; item++) {
        add_subject(table, item, titles);
        kb_table_add(table, kb_value_text(planner_of(item, titles)));
        kb_table_add(table, kb_value_count(item->plan_count));
        for (kb_trial_measure measure = 0; measure < KB_TRIAL_MEASURES; measure++) {
            const kb_estimate at = item->estimates[measure];
            if (!for_programs)
                add_readable(table, measure, at);
            for (size_t i = 0; for_programs && i < 3; i++)
                kb_table_add(table, kb_value_number((double[]){at.value, at.low, at.high}[i]));
        }
    }
}

static const kb_robustness *winner_of(const kb_robustness_comparison *item,
                                      kb_trial_measure measure)
{
    const kb_lead lead = item->findings[measure].lead;
    return lead == KB_A_BETTER ? item->a : lead == KB_B_BETTER ? item->b : NULL;
}

static void add_side(kb_table *table, const kb_robustness *side, kb_trial_measure measure,
                     const kb_table_titles *titles, bool for_programs)
{
    const double value = side->estimates[measure].value;
    const char *planner = planner_of(side, titles);
    if (for_programs) {
        kb_table_add(table, kb_value_text(planner));
        kb_table_add(table, kb_value_number(value));
    } else if (measure == KB_ARRIVED) {
        kb_table_printf(table, "%s %.0f%%", planner, kb_percent(value));
    } else {
        kb_table_printf(table, "%s %s", planner, kb_rounded(value, 2).text);
    }
}

void kb_robustness_comparison_table(const kb_robustness_comparisons *found,
                                    const kb_table_titles *titles, bool for_programs,
                                    kb_table *table)
{
    kb_table_name_columns(table, (const char *[]){"problem", "trials", "measure", NULL});
    kb_table_name_columns(
        table, for_programs ? (const char *[]){"a", "a_value", "b", "b_value", "p", "better", NULL}
                            : (const char *[]){"A", "B", "p", "better", NULL});
    table->folds = true;
    table->figures = for_programs ? 0 : 0x38;
    for (size_t i = 0; i < found->count * KB_TRIAL_MEASURES; i++) {
        const kb_robustness_comparison *item = &found->items[i / KB_TRIAL_MEASURES];
        const kb_trial_measure measure = (kb_trial_measure)(i % KB_TRIAL_MEASURES);
        const kb_robustness *winner = winner_of(item, measure);
        const double p = item->findings[measure].holm_p;
        if (isnan(p))
            continue;
        add_subject(table, item->a, titles);
        kb_table_add(table, kb_value_text(kb_trial_measure_name(measure)));
        add_side(table, item->a, measure, titles, for_programs);
        add_side(table, item->b, measure, titles, for_programs);
        if (for_programs)
            kb_table_add(table, kb_value_number(p));
        else if (p < 0.001)
            kb_table_printf(table, "<0.001");
        else
            kb_table_printf(table, "%.3f", p);
        kb_table_add(table, kb_value_text(winner ? planner_of(winner, titles) : NULL));
    }
}

void kb_describe_robustness(const kb_robustness_comparisons *found, const kb_table_titles *titles,
                            kb_text *out)
{
    size_t wins = 0;
    for (size_t i = 0; i < found->count; i++) {
        const kb_robustness_comparison *item = &found->items[i];
        const kb_robustness *winner = winner_of(item, KB_ARRIVED);
        if (!winner || ++wins > MAX_NAMED)
            continue;
        const kb_robustness *loser = winner == item->a ? item->b : item->a;
        kb_text_printf(out,
                       "On %s with %s, the plans of %s arrive more often than those of %s "
                       "(%.0f%% against %.0f%%). ",
                       kb_title_of(&titles->problems, winner->group->name), winner->label.text,
                       planner_of(winner, titles), planner_of(loser, titles),
                       kb_percent(winner->estimates[KB_ARRIVED].value),
                       kb_percent(loser->estimates[KB_ARRIVED].value));
    }
    if (found->count > 0)
        kb_text_printf(out, "The share that arrives differs significantly in %zu of %zu cases.",
                       wins, found->count);
}
