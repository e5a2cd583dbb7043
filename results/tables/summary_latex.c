/* A paper's table: a column for each planner, and a block of rows for each problem. */
#include "results/tables/escape.h"
#include "results/tables/rounding.h"
#include "results/tables/summary_table.h"

#include <stdlib.h>

typedef enum measure { SUCCESS, FIRST_PLAN, COST, FAILURES, FINE_FAILURES, RUNS, BUDGET } measure;

/* The groups of one problem or family. */
typedef struct block {
    const kb_group *groups;
    const kb_summary *summaries;
    size_t count;
    const char *const *planners; /* labels, in the legend's order; NULL where there is no column */
    size_t places;
    const kb_table_titles *titles;
} block;

static void put_text(kb_text *out, const char *text)
{
    kb_escape_latex(out, text, strlen(text));
}

static void put_cost(kb_text *out, double cost)
{
    if (isinf(cost))
        kb_text_printf(out, "$\\infty$");
    else
        kb_text_printf(out, "%s%s", cost < 0 ? "$-$" : "",
                       kb_rounded(fabs(cost), KB_COST_DIGITS).text);
}

/* As printed, so that figures that look equal are equal; lower is better. Not finite for one that
 * earns no bold: nothing solved, or a run of an earlier version of the problem. */
static double score(const block *rows, size_t index, measure row)
{
    const kb_summary *line = &rows->summaries[index];
    for (size_t i = 0; i < rows->groups[index].member_count; i++) {
        if (rows->groups[index].members[i].series->is_outdated)
            return NAN;
    }
    if (row == SUCCESS)
        return line->solved > 0 ? -kb_percent(line->success.value) : NAN;
    const kb_digits shown =
        row == COST ? kb_rounded(line->cost.value, KB_COST_DIGITS) : kb_rounded(line->first, 3);
    return strtod(shown.text, NULL);
}

static bool is_best(const block *rows, size_t index, measure row)
{
    const double own = score(rows, index, row);
    bool best = rows->count > 1 && isfinite(own);
    for (size_t i = 0; i < rows->count && best; i++)
        best = !(score(rows, i, row) < own);
    return best;
}

static void put_figure(kb_text *out, const kb_summary *line, measure row)
{
    if (row == SUCCESS)
        kb_text_printf(out, "%.0f", kb_percent(line->success.value));
    else if (row == COST)
        put_cost(out, line->cost.value);
    else if (isinf(line->first))
        kb_text_printf(out, "$\\infty$");
    else
        kb_text_printf(out, "%s", kb_amount_of(line->unit, line->first).text);
}

static void put_interval(kb_text *out, const kb_summary *line, measure row)
{
    if (row == SUCCESS && !isnan(line->success.low)) {
        kb_text_printf(out, " {\\scriptsize[%.0f, %.0f]}", kb_percent(line->success.low),
                       kb_percent(line->success.high));
    } else if (row == COST && isfinite(line->cost.low)) {
        kb_text_printf(out, " {\\scriptsize[");
        put_cost(out, line->cost.low);
        kb_text_printf(out, ", ");
        put_cost(out, line->cost.high);
        kb_text_printf(out, "]}");
    }
}

static void put_cell(kb_text *out, const block *rows, size_t index, measure row)
{
    const kb_summary *line = &rows->summaries[index];
    if (row == RUNS || row == BUDGET) {
        put_text(out, row == RUNS ? kb_integer_digits((int64_t)line->runs).text
                                  : kb_group_budget(&rows->groups[index]).text);
        return;
    }
    if (row >= FAILURES) {
        kb_text_printf(out, "%zu of %zu",
                       row == FAILURES ? kb_summary_failures(line) : line->fine_failed,
                       row == FAILURES ? line->runs : line->fine_plans);
        return;
    }
    const bool bold = is_best(rows, index, row);
    kb_text_printf(out, "%s", bold ? "\\textbf{" : "");
    put_figure(out, line, row);
    kb_text_printf(out, "%s%s", bold ? "}" : "", line->unchecked > 0 ? "$^\\dagger$" : "");
    put_interval(out, line, row);
}

/* Whether the planners differ in their RUNS, or in their BUDGET. */
static bool differ_in(const block *rows, measure row)
{
    bool differ = false;
    for (size_t i = 1; i < rows->count; i++)
        differ |= row == RUNS ? rows->summaries[i].runs != rows->summaries->runs
                              : strcmp(kb_group_budget(&rows->groups[i]).text,
                                       kb_group_budget(rows->groups).text) != 0;
    return differ;
}

/* The problem's title, and under it the runs and the budget that its planners share. */
static void put_stub(kb_text *out, const block *rows, measure row)
{
    const kb_summary *line = rows->summaries;
    if (row == SUCCESS)
        put_text(out, kb_title_of(&rows->titles->problems, rows->groups->name));
    if (row == FIRST_PLAN && !differ_in(rows, RUNS)) {
        kb_text_printf(out, "{\\scriptsize %zu run%s each", line->runs, line->runs == 1 ? "" : "s");
        if (rows->groups->is_family)
            kb_text_printf(out, ", on %zu instance%s", line->instances,
                           line->instances == 1 ? "" : "s");
        kb_text_printf(out, "}");
    }
    if (row == COST && !differ_in(rows, BUDGET))
        kb_text_printf(out, "{\\scriptsize budget: %s}", kb_group_budget(rows->groups).text);
}

static void put_row(kb_text *out, const block *rows, measure row)
{
    static const char *const names[] = {"solved (\\%)",        "first plan", "cost",  "failed runs",
                                        "fail at a fine step", "runs",       "budget"};
    const char *cost_name = rows->groups->is_family ? "" : rows->groups->members->series->cost_name;
    put_stub(out, rows, row);
    kb_text_printf(out, " & %s%s%s", row == COST && rows->groups->is_family ? "relative " : "",
                   names[row], row == COST && *cost_name ? ": " : "");
    put_text(out, row == COST ? cost_name : "");

    for (size_t place = 0; place < rows->places; place++) {
        if (!rows->planners[place])
            continue;
        size_t index = 0;
        while (index < rows->count &&
               strcmp(rows->groups[index].planner, rows->planners[place]) != 0)
            index++;
        kb_text_printf(out, " & ");
        if (index < rows->count && rows->summaries[index].runs > 0)
            put_cell(out, rows, index, row);
        else
            kb_text_printf(out, "--");
    }
    kb_text_printf(out, " \\\\\n");
}

static void put_block(kb_text *out, const block *rows)
{
    size_t failures = 0, fine_plans = 0;
    for (size_t i = 0; i < rows->count; i++) {
        failures += kb_summary_failures(&rows->summaries[i]);
        fine_plans += rows->summaries[i].fine_plans;
    }
    kb_text_printf(out, "\\midrule\n");
    for (measure row = SUCCESS; row <= (failures > 0 ? FAILURES : COST); row++)
        put_row(out, rows, row);
    if (fine_plans > 0)
        put_row(out, rows, FINE_FAILURES);
    for (measure row = RUNS; row <= BUDGET; row++) {
        if (differ_in(rows, row))
            put_row(out, rows, row);
    }
}

/* Returns the number of columns. */
static size_t put_head(kb_text *out, const char *const *planners, size_t places,
                       const kb_titles *titles)
{
    size_t columns = 2;
    kb_text_printf(out, "\\begin{tabular}{ll");
    for (size_t place = 0; place < places; place++) {
        kb_text_printf(out, "%s", planners[place] ? "c" : "");
        columns += planners[place] != NULL;
    }
    kb_text_printf(out, "}\n\\toprule\nproblem &");
    for (size_t place = 0; place < places; place++) {
        kb_text_printf(out, "%s", planners[place] ? " & " : "");
        put_text(out, planners[place] ? kb_title_of(titles, planners[place]) : "");
    }
    kb_text_printf(out, " \\\\\n");
    return columns;
}

static void put_foot(kb_text *out, const kb_group_list *list, const kb_summary *summaries,
                     size_t columns)
{
    size_t unchecked = 0;
    for (size_t i = 0; i < list->count; i++)
        unchecked += summaries[i].unchecked;
    kb_text_printf(out,
                   "\\bottomrule\n\\multicolumn{%zu}{l}{\\scriptsize Medians over all runs, with "
                   "95\\%% intervals",
                   columns);
    const kb_moment at = list->count > 0 ? list->items->grouping.at : (kb_moment){0};
    if (at.amount > 0)
        kb_text_printf(out, ", after %.10g %s", at.amount,
                       at.effort == KB_EFFORT_SECONDS ? "s" : kb_effort_name(at.effort));
    kb_text_printf(out, ".%s} \\\\\n\\end{tabular}\n",
                   unchecked > 0 ? " $^\\dagger$Plans not checked." : "");
}

static size_t column_of(const kb_group *group, const kb_titles *titles)
{
    return kb_title_order(titles, group->planner, group->members->series->planner_place);
}

void kb_summaries_latex(const kb_group_list *list, const kb_summary *summaries,
                        const kb_table_titles *titles, kb_text *out)
{
    size_t places = 0;
    for (size_t i = 0; i < list->count; i++) {
        const size_t place = column_of(&list->items[i], &titles->planners);
        places = place < places ? places : place + 1;
    }
    const char **planners = calloc(places + 1, sizeof *planners);
    if (!planners) {
        out->failed = true;
        return;
    }
    for (size_t i = 0; i < list->count; i++)
        planners[column_of(&list->items[i], &titles->planners)] = list->items[i].planner;

    const size_t columns = put_head(out, planners, places, &titles->planners);
    for (size_t order = 0; order <= titles->problems.count; order++) {
        for (size_t first = 0, count = 0; first < list->count; first += count) {
            count = kb_groups_of_section(list, first);
            if (kb_title_order(&titles->problems, list->items[first].name, 0) == order)
                put_block(out, &(block){&list->items[first], &summaries[first], count, planners,
                                        places, titles});
        }
    }
    put_foot(out, list, summaries, columns);
    free(planners);
}
