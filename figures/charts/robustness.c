/* The share of trials that arrive: against the size of the error, and against the plans' cost. */
#include "results/statistics/robustness.h"

#include "figures/charts/chart.h"
#include "problems/yaml/document.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct point {
    const kb_robustness *item;
    const char *title, *x_label; /* those that are alike share a panel */
    double x;                    /* NaN for one that goes by its set's name */
    size_t style;
} point;

typedef struct chart {
    const kb_figure *figure;
    kb_group_list groups;
    kb_robustness_list list;
    point *points;
    size_t count;
    kb_document memory;
} chart;

/* Fills in a point's title, label and x. */
typedef kb_status placer(chart *c, point *p, kb_error *error);

static kb_status place_by_size(chart *c, point *p, kb_error *error)
{
    const kb_set_label *label = &p->item->label;
    const char *problem = kb_title_of(&c->figure->options->problem_titles, p->item->group->name);
    p->x = label->size;
    p->title =
        isnan(p->x) ? problem : kb_document_printf(&c->memory, "%s: %s", problem, label->curve);
    p->x_label =
        kb_document_printf(&c->memory, "%s%s", label->key, label->is_percentage ? " (%)" : "");
    return p->title && p->x_label ? KB_OK : kb_fail_memory(error);
}

/* The variants of a problem, such as its margins, share a panel. */
static kb_status place_by_cost(chart *c, point *p, kb_error *error)
{
    const kb_group *group = p->item->group;
    kb_summary summary;
    KB_TRY(kb_summarize(group, &summary, error));
    p->x = summary.cost.value;
    const char *stem =
        kb_document_printf(&c->memory, "%.*s", (int)strcspn(group->name, "["), group->name);
    const char *unit = group->is_family ? "/ best found" : group->members->series->cost_name;
    p->title = stem ? kb_document_printf(&c->memory, "%s: %s",
                                         kb_title_of(&c->figure->options->problem_titles, stem),
                                         p->item->label.text)
                    : NULL;
    p->x_label = kb_document_printf(&c->memory, "median cost%s%s",
                                    group->is_family ? " "
                                    : *unit          ? ": "
                                                     : "",
                                    unit);
    return p->title && p->x_label ? KB_OK : kb_fail_memory(error);
}

static bool is_chosen(const kb_words *globs, const char *label)
{
    for (size_t i = 0; i < globs->count; i++) {
        if (kb_label_matches(globs->items[i], label))
            return true;
    }
    return globs->count == 0;
}

static kb_status load(chart *c, placer *place, kb_error *error)
{
    const kb_figure *figure = c->figure;
    if (!figure->groups)
        KB_TRY(kb_groups_load(figure->store, &figure->shown, (kb_grouping){0}, &c->groups, error));
    KB_TRY(kb_robustness_load(figure->store, figure->groups ? figure->groups : &c->groups, &c->list,
                              error));
    c->points = kb_document_allocate(&c->memory, c->list.count + 1, sizeof *c->points);
    if (!c->points)
        return kb_fail_memory(error);
    for (const kb_robustness *item = c->list.items; item < c->list.items + c->list.count; item++) {
        if (!is_chosen(&figure->options->trials, item->label.text))
            continue;
        point *p = &c->points[c->count++];
        *p = (point){item, .style = kb_chart_style(item->group->members->series)};
        KB_TRY(place(c, p, error));
    }
    if (c->list.count == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "none of these plans was tried; that takes a suite's key \"execute\"");
    if (c->count == 0)
        return kb_fail(error, KB_BAD_INPUT, "\"%s\" matches no set of trials, such as \"%s\"",
                       figure->options->trials.items[0], c->list.items->label.text);
    return KB_OK;
}

static bool share_a_panel(const point *a, const point *b)
{
    return strcmp(a->title, b->title) == 0 && strcmp(a->x_label, b->x_label) == 0;
}

/* Whether no earlier point is in the panel, or in it with this planner. */
static bool is_first(const chart *c, const point *p, bool of_planner)
{
    for (const point *other = c->points; other < p; other++) {
        if (share_a_panel(other, p) && (!of_planner || other->style == p->style))
            return false;
    }
    return true;
}

/* Points with no x get the places 0, 1, 2..., a little apart for each planner. */
static void set_x_axis(chart *c, const point *first, const char **names, kb_panel *panel)
{
    kb_range range = kb_range_empty();
    size_t count = 0;
    for (point *p = c->points; p < c->points + c->count; p++) {
        const char *name = p->item->label.text;
        if (!share_a_panel(p, first))
            continue;
        if (isnan(p->x)) {
            if (count == 0 || strcmp(names[count - 1], name) != 0)
                names[count++] = name;
            p->x = (double)count - 1 + 0.04 * ((double)((p->style - 1) % 7) - 1);
        }
        kb_range_include(&range, p->x);
    }
    panel->x = count > 0 ? (kb_range){-0.5, (double)count - 0.5} : kb_range_padded(range);
    panel->x_tics = (kb_tics){.names = count > 0 ? names : NULL, .name_count = count};
}

static void add_panel(chart *c, kb_panel_grid *grid, const point *first, const char **names)
{
    kb_panel panel = {.title = first->title,
                      .x_label = first->x_label,
                      .y_label = "trials that arrive (%)",
                      .y = {-3, 103}};
    set_x_axis(c, first, names, &panel);
    kb_chart_panel(c->figure, grid, &panel);

    kb_text *script = grid->script, arrays = {0};
    size_t lines = 0;
    kb_text_printf(script, "$points << END\n");
    for (const point *head = first; head < c->points + c->count; head++) {
        if (!share_a_panel(head, first) || !is_first(c, head, true))
            continue;
        lines++;
        kb_text_printf(&arrays, "styles[%zu] = %zu; level[%zu] = 0\n", lines, head->style, lines);
        kb_text_printf(script, "NaN NaN NaN NaN\n");
        for (const point *p = head; p < c->points + c->count; p++) {
            const kb_estimate at = p->item->estimates[KB_ARRIVED];
            if (!share_a_panel(p, first) || p->style != head->style || !isfinite(p->x))
                continue;
            if (panel.x_tics.names) /* names have no order, so no line joins them */
                kb_text_printf(script, "\n");
            kb_chart_corner(script, &panel, p->x,
                            (kb_estimate){100 * at.value, 100 * at.low, 100 * at.high});
        }
        kb_text_printf(script, "\n\n");
    }
    kb_text_printf(script, "END\narray styles[%zu]\narray level[|styles|]\n%s", lines,
                   kb_text_string(&arrays));
    kb_gnuplot_template(script, "sweep.gp");
    script->failed |= arrays.failed;
    kb_text_free(&arrays);
}

static kb_status load_and_draw(chart *c, placer *place, kb_drawing *drawing, kb_error *error)
{
    KB_TRY(load(c, place, error));
    const char **names = kb_document_allocate(&c->memory, c->count, sizeof *names);
    if (!names)
        return kb_fail_memory(error);
    kb_panel_grid grid = {.script = &drawing->script};
    for (const point *p = c->points; p < c->points + c->count; p++)
        grid.panel_count += is_first(c, p, false);
    kb_chart_begin(c->figure, &grid, NULL);
    for (const point *p = c->points; p < c->points + c->count; p++) {
        if (is_first(c, p, false))
            add_panel(c, &grid, p, names);
    }
    return kb_layout_finish(drawing, error);
}

static kb_status draw(const kb_figure *figure, placer *place, kb_drawing *drawing, kb_error *error)
{
    chart c = {.figure = figure};
    const kb_status status = load_and_draw(&c, place, drawing, error);
    kb_document_free(&c.memory);
    kb_robustness_free(&c.list);
    kb_groups_free(&c.groups);
    return status;
}

static kb_status draw_by_size(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    return draw(figure, place_by_size, drawing, error);
}

static kb_status draw_by_cost(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    return draw(figure, place_by_cost, drawing, error);
}

KB_FIGURE_KIND(robustness) = {"robustness", "the share of trials that arrive, by the error's size",
                              "trials by x-range y-range", .draw = draw_by_size};

KB_FIGURE_KIND(tradeoff) = {"tradeoff", "the share of trials that arrive, by the plans' cost",
                            "trials by x-range y-range", .draw = draw_by_cost};
