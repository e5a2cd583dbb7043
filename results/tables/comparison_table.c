#include "results/tables/comparison_table.h"

#include "core/base/array.h"
#include "results/tables/escape.h"
#include "results/tables/rounding.h"

enum {
    MAX_NAMED = 5, /* problems in a sentence */
    FIGURES = 7,   /* in a row for people */
};

static void put_subject(const kb_comparison *item, kb_sides sides, kb_text *out)
{
    const kb_group *group = kb_comparison_group(item);
    kb_text_printf(out, "%s%s%s", sides.are_databases ? group->planner : "",
                   sides.are_databases ? " on " : "", group->name);
}

static const char *advantage(const kb_comparison *item, kb_lead side)
{
    if (item->findings[KB_MEASURE_SUCCESS].lead != side)
        return "lower cost";
    return item->findings[KB_MEASURE_COST].lead == side ? "more runs solved, lower cost"
                                                        : "more runs solved";
}

static void put_wins(const kb_comparison_list *list, kb_sides sides, kb_lead side, kb_text *out)
{
    size_t wins = 0;
    for (size_t i = 0; i < list->count; i++) {
        const kb_comparison *item = &list->items[i];
        if (!(item->lead & side) || ++wins > MAX_NAMED)
            continue;
        if (wins == 1)
            kb_text_printf(out, "%s is better than %s %s ", side == KB_A_BETTER ? sides.a : sides.b,
                           side == KB_A_BETTER ? sides.b : sides.a,
                           sides.are_databases ? "for" : "on");
        kb_text_printf(out, "%s", wins > 1 ? ", " : "");
        put_subject(item, sides, out);
        kb_text_printf(out, " (%s)", advantage(item, side));
    }
    if (wins > MAX_NAMED)
        kb_text_printf(out, " and %zu more", wins - MAX_NAMED);
    kb_text_printf(out, "%s", wins > 0 ? ". " : "");
}

static void put_lead(kb_lead lead, kb_sides sides, kb_text *out)
{
    if (lead == KB_A_BETTER || lead == KB_B_BETTER)
        kb_text_printf(out, "%s is better", lead == KB_A_BETTER ? sides.a : sides.b);
    else
        kb_text_printf(out,
                       lead == KB_MIXED ? "the tests disagree" : "neither is shown to be better");
}

void kb_describe_units(const kb_comparison *item, kb_sides sides, kb_text *out)
{
    if (item->by_time == item->by_steps)
        return;
    kb_text_printf(out, "On %s, the verdict on %s and %s depends on the budget: by time ",
                   item->a->name, sides.a, sides.b);
    put_lead(item->by_time, sides, out);
    kb_text_printf(out, ", but by steps ");
    put_lead(item->by_steps, sides, out);
    kb_text_printf(out, ".");
    const double shares[] = {item->a_summary.outside_share, item->b_summary.outside_share};
    for (size_t i = 0; i < KB_COUNT(shares); i++) {
        if (shares[i] > 0)
            kb_text_printf(out, " %s spends %.0f%% of its time outside kinobench.",
                           i == 0 ? sides.a : sides.b, kb_percent(shares[i]));
    }
}

static void put_unit_differences(const kb_comparison_list *list, kb_sides sides, kb_text *out)
{
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        const kb_comparison *item = &list->items[i];
        if (item->by_time == item->by_steps || ++count > MAX_NAMED)
            continue;
        kb_describe_units(item, sides, out);
        kb_text_printf(out, " ");
    }
    if (count > MAX_NAMED)
        kb_text_printf(out, "The verdicts by time and by steps differ on %zu more. ",
                       count - MAX_NAMED);
}

static void put_needs(const kb_comparison_list *list, kb_text *out)
{
    size_t told = 0;
    for (size_t i = 0; i < list->count && told < MAX_NAMED; i++) {
        const kb_comparison *item = &list->items[i];
        if (item->pairs == 0 || item->lead || isinf(item->needed))
            continue;
        kb_text_printf(out, "%s%.0f %s%s on %s", told > 0 ? ", " : "", item->needed,
                       item->a->is_family ? "instances" : "runs each",
                       told > 0 ? "" : " could be enough", item->a->name);
        told++;
    }
    kb_text_printf(out, "%s", told > 0 ? ". " : "");
}

/* Sentences, each with a space after it. */
static void put_findings(const kb_comparison_list *list, kb_sides sides, kb_text *out)
{
    size_t undecided = 0, too_few = 0, families = 0, corrected = 0;
    for (size_t i = 0; i < list->count; i++) {
        undecided += list->items[i].pairs > 0 && !list->items[i].lead;
        too_few += list->items[i].too_few_runs;
        families += list->items[i].too_few_runs && list->items[i].a->is_family;
        corrected += list->items[i].correction > 0;
    }
    put_wins(list, sides, KB_A_BETTER, out);
    put_wins(list, sides, KB_B_BETTER, out);
    if (undecided > 0) {
        kb_text_printf(out, "The runs cannot tell %s from %s", sides.a, sides.b);
        if (list->count > 1)
            kb_text_printf(out, " in %zu of %zu cases", undecided, list->count);
        kb_text_printf(out, "%s", too_few > 0 ? "; " : "");
        if (too_few > 0 && too_few < undecided)
            kb_text_printf(out, "in %zu, ", too_few);
        if (too_few > 0)
            kb_text_printf(out, "there are too few%s to show any difference",
                           families == too_few ? " instances"
                           : families > 0      ? " runs or instances"
                                               : "");
        kb_text_printf(out, ". ");
    }
    if (!sides.are_databases)
        put_needs(list, out);
    if (corrected > 0 && list->count > 1)
        kb_text_printf(out, "In %zu of %zu cases, a", corrected, list->count);
    if (corrected > 0)
        kb_text_printf(out,
                       "%s correction came between the two, which may account for a difference. ",
                       list->count > 1 ? "" : "A");
    put_unit_differences(list, sides, out);
}

void kb_describe_comparisons(const kb_comparison_list *list, kb_sides sides, kb_text *out)
{
    if (sides.are_databases && list->tested > 0)
        kb_text_printf(out, "%s. ",
                       list->lead & KB_A_BETTER ? "Regression" : "No significant regression");
    put_findings(list, sides, out);
    if (list->tested < list->count)
        kb_text_printf(out, "%zu of %zu could not be compared. ", list->count - list->tested,
                       list->count);
    kb_text_printf(out, "The level is %g%%, with Holm's correction for %zu tests.",
                   100 * list->alpha, list->tests);
}

void kb_describe_omission(const kb_comparison *item, kb_sides sides, kb_text *out)
{
    if (item->left_out == 0 && !item->mismatch)
        return;
    put_subject(item, sides, out);
    if (item->left_out == 0)
        kb_text_printf(out, " is compared, though ");
    else if (item->pairs == 0)
        kb_text_printf(out, " is not compared: ");
    else
        kb_text_printf(out, " is compared on %zu of %zu instances: ", item->pairs,
                       item->pairs + item->left_out);

    if (item->mismatch == KB_OTHER_PROBLEM)
        kb_text_printf(out, "%s and %s ran different versions of %s", sides.a, sides.b,
                       item->a->is_family ? item->odd_a->series->problem : "the problem");
    else if (item->mismatch == KB_OTHER_BUDGET)
        kb_text_printf(out, "%s had the budget %s and %s had %s", sides.a,
                       kb_budget_in_words(item->odd_a->budget).text, sides.b,
                       kb_budget_in_words(item->odd_b->budget).text);
    else if (item->a && item->b)
        kb_text_printf(out, "one side has no runs%s", item->pairs > 0 ? " on the rest" : "");
    else
        kb_text_printf(out, "%s has no runs of it", item->a ? sides.b : sides.a);
}

static const char *better_side(const kb_comparison *item, kb_sides sides)
{
    const char *const names[] = {[KB_CANNOT_TELL] = "cannot tell",
                                 [KB_A_BETTER] = sides.a,
                                 [KB_B_BETTER] = sides.b,
                                 [KB_MIXED] = "mixed"};
    return item->pairs > 0 ? names[item->lead] : "not compared";
}

static void name_data_columns(kb_table *table)
{
    kb_table_name_columns(
        table, (const char *[]){"a", "b", "instances", "runs_a", "runs_b", "solved_a", "solved_b",
                                "success_p", "success_p_holm", "median_cost_a", "median_cost_b",
                                "a_cheaper", "cost_p", "cost_p_holm", "better", "verdict", NULL});
}

static void add_data(kb_table *table, kb_comparison item, kb_sides sides)
{
    const kb_summary *a = &item.a_summary, *b = &item.b_summary;
    const kb_value figures[] = {kb_comparison_group(&item)->is_family ? kb_value_count(item.pairs)
                                                                      : kb_value_null(),
                                kb_value_count(a->runs),
                                kb_value_count(b->runs),
                                kb_value_count(a->solved),
                                kb_value_count(b->solved),
                                kb_value_number(item.findings[KB_MEASURE_SUCCESS].test.p),
                                kb_value_number(item.findings[KB_MEASURE_SUCCESS].holm_p),
                                kb_value_number(a->cost.value),
                                kb_value_number(b->cost.value),
                                kb_value_number(item.a_cheaper),
                                kb_value_number(item.findings[KB_MEASURE_COST].test.p),
                                kb_value_number(item.findings[KB_MEASURE_COST].holm_p)};
    kb_table_add(table, kb_value_text(sides.a));
    kb_table_add(table, kb_value_text(sides.b));
    for (size_t i = 0; i < KB_COUNT(figures); i++)
        kb_table_add(table, item.pairs > 0 ? figures[i] : kb_value_null());
    kb_table_add(table, kb_value_text(better_side(&item, sides)));

    kb_text verdict = {0};
    put_findings(&(kb_comparison_list){.items = &item, .count = 1}, sides, &verdict);
    kb_describe_omission(&item, sides, &verdict);
    if (verdict.size > 0 && verdict.data[verdict.size - 1] == ' ')
        verdict.data[--verdict.size] = '\0';
    kb_table_add(table, kb_value_text(kb_text_string(&verdict)));
    table->failed |= verdict.failed;
    kb_text_free(&verdict);
}

/* A terminal has no room for two labels three times over. */
static void name_readable_columns(kb_table *table, kb_sides sides, kb_table_format format)
{
    const bool letters = format == KB_FORMAT_TABLE && !sides.are_databases;
    const char *a = letters ? "A" : sides.a, *b = letters ? "B" : sides.b;
    table->folds = sides.are_databases;
    table->figures = ((1U << FIGURES) - 1) << table->column_count;
    table->column_count += FIGURES + 1;
    kb_table_printf(table, "%s solved", a);
    kb_table_printf(table, "%s solved", b);
    kb_table_printf(table, "p");
    kb_table_printf(table, "%s cost", a);
    kb_table_printf(table, "%s cost", b);
    kb_table_printf(table, "P(%s<%s)", a, b);
    kb_table_printf(table, "p");
    kb_table_printf(table, "better");
}

static void add_p(kb_table *table, double p)
{
    if (p < 0.001)
        kb_table_printf(table, "<0.001");
    else
        kb_table_printf(table, "%.3f", p);
}

static void add_cost(kb_table *table, double cost, bool relative)
{
    if (isfinite(cost))
        kb_table_printf(table, "%s%s", kb_rounded(cost, KB_COST_DIGITS).text, relative ? "x" : "");
    else
        kb_table_add(table, kb_value_number(cost));
}

static void add_readable(kb_table *table, const kb_comparison *item, kb_sides sides)
{
    for (int i = 0; i < FIGURES && item->pairs == 0; i++)
        kb_table_add(table, kb_value_null());
    if (item->pairs > 0) {
        const kb_summary *a = &item->a_summary, *b = &item->b_summary;
        kb_table_printf(table, "%zu/%zu", a->solved, a->runs);
        kb_table_printf(table, "%zu/%zu", b->solved, b->runs);
        add_p(table, item->findings[KB_MEASURE_SUCCESS].holm_p);
        add_cost(table, a->cost.value, item->a->is_family);
        add_cost(table, b->cost.value, item->a->is_family);
        kb_table_printf(table, "%.2f", item->a_cheaper);
        add_p(table, item->findings[KB_MEASURE_COST].holm_p);
    }
    kb_table_add(table, kb_value_text(better_side(item, sides)));
}

static void add_budget(kb_table *table, const kb_comparison *item)
{
    const kb_group *group = kb_comparison_group(item);
    const kb_moment at = group->grouping.at;
    const kb_budget_words a = kb_group_budget(group), b = item->b ? kb_group_budget(item->b) : a;
    if (at.amount > 0)
        kb_table_printf(table, "%.10g %s", at.amount,
                        at.effort == KB_EFFORT_SECONDS ? "s" : kb_effort_name(at.effort));
    else if (strcmp(a.text, b.text) == 0)
        kb_table_printf(table, "%s", a.text);
    else
        kb_table_printf(table, "%s / %s", a.text, b.text);
}

static void fill_table(kb_table *table, const kb_comparison_list *list, kb_sides sides,
                       kb_table_format format)
{
    const bool data = kb_table_format_is_data(format);
    const kb_titles *planners = &sides.titles.planners;
    if (!sides.are_databases) {
        sides.a = kb_title_of(planners, sides.a);
        sides.b = kb_title_of(planners, sides.b);
    }
    kb_table_name_columns(
        table, (const char *[]){"problem", sides.are_databases ? "planner" : NULL, NULL});
    if (format == KB_FORMAT_LATEX)
        kb_table_name_columns(table, (const char *[]){"budget", NULL});
    if (data)
        name_data_columns(table);
    else
        name_readable_columns(table, sides, format);
    for (size_t i = 0; i < list->count; i++) {
        const kb_comparison *item = &list->items[i];
        const kb_group *group = kb_comparison_group(item);
        kb_table_add(table, kb_value_text(kb_title_of(&sides.titles.problems, group->name)));
        if (sides.are_databases)
            kb_table_add(table, kb_value_text(kb_title_of(planners, group->planner)));
        if (format == KB_FORMAT_LATEX)
            add_budget(table, item);
        if (data)
            add_data(table, *item, sides);
        else
            add_readable(table, item, sides);
    }
}

static void put_verdict(const kb_comparison_list *list, kb_sides sides, kb_table_format format,
                        kb_text *out)
{
    kb_text words = {0};
    if (format == KB_FORMAT_TABLE && !sides.are_databases)
        kb_text_printf(&words, "A is %s and B is %s. ", sides.a, sides.b);
    kb_describe_comparisons(list, sides, &words);
    kb_escaper *escape = format == KB_FORMAT_LATEX      ? kb_escape_latex
                         : format == KB_FORMAT_MARKDOWN ? kb_escape_markdown
                                                        : kb_escape_terminal;
    kb_text_printf(out, "%s", format == KB_FORMAT_LATEX ? "% " : "\n");
    escape(out, kb_text_string(&words), words.size);
    kb_text_printf(out, "\n");
    out->failed |= words.failed;
    kb_text_free(&words);
}

kb_status kb_comparisons_write(const kb_comparison_list *list, kb_sides sides,
                               kb_table_format format, kb_text *out, kb_error *error)
{
    kb_table table = {0};
    fill_table(&table, list, sides, format);
    const kb_status status = kb_table_write(&table, format, out, error);
    kb_table_free(&table);
    if (!kb_table_format_is_data(format))
        put_verdict(list, sides, format, out);
    return status == KB_OK && out->failed ? kb_fail_memory(error) : status;
}
