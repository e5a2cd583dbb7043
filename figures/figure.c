#include "figures/figure.h"

#include "core/base/sort.h"
#include "figures/families.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *kb_figure_planner(const kb_figure *figure, const kb_series *series)
{
    return kb_title_of(&figure->options->planner_titles, series->planner);
}

const char *kb_figure_problem(const kb_figure *figure, const kb_series *series)
{
    return kb_title_of(&figure->options->problem_titles, series->problem);
}

size_t kb_figure_planner_order(const kb_figure *figure, const kb_series *series)
{
    return kb_title_order(&figure->options->planner_titles, series->planner, series->planner_place);
}

size_t kb_figure_problem_count(const kb_figure *figure)
{
    size_t count = 0;
    for (size_t i = 0; i < figure->shown.count; i += kb_series_of_problem(&figure->shown, i))
        count++;
    return count;
}

double kb_figure_best_cost(const kb_figure *figure, const kb_series *series)
{
    double best = INFINITY;
    for (const kb_series *other = figure->all->items;
         other < figure->all->items + figure->all->count; other++) {
        if (other->is_outdated != series->is_outdated ||
            strcmp(other->problem, series->problem) != 0)
            continue;
        for (size_t i = 0; i < other->run_count; i++)
            best = fmin(best, other->runs[i].cost);
    }
    return best;
}

typedef struct placed {
    size_t problem, planner;
    const kb_series *series;
} placed;

static int by_place(const void *first, const void *second)
{
    const placed *a = first, *b = second;
    if (a->problem != b->problem)
        return KB_ORDER(a->problem, b->problem);
    return KB_ORDER(a->planner, b->planner);
}

/* The shown series are shallow copies. */
static kb_status choose_series(kb_figure *figure, placed *order, kb_error *error)
{
    const kb_series_list *all = figure->all;
    const kb_filter filter = {figure->options->problems, figure->options->planners,
                              figure->options->engines};
    KB_TRY(kb_filter_check(&filter, all, error));
    size_t count = 0;
    for (size_t i = 0, first = 0; i < all->count; i++) {
        const kb_series *series = &all->items[i];
        if (strcmp(series->problem, all->items[first].problem) != 0)
            first = i;
        if (kb_filter_keeps(&filter, series))
            order[count++] =
                (placed){kb_title_order(&figure->options->problem_titles, series->problem, first),
                         kb_figure_planner_order(figure, series), series};
    }
    qsort(order, count, sizeof *order, by_place);
    for (size_t i = 0; i < count; i++)
        figure->shown.items[figure->shown.count++] = *order[i].series;
    return KB_OK;
}

/* gnuplot pads every line with blanks, and leaves the last one open. */
static void trim_text(kb_text *text)
{
    size_t size = 0;
    for (size_t i = 0; i < text->size; i++) {
        while (text->data[i] == '\n' && size > 0 && text->data[size - 1] == ' ')
            size--;
        if (text->data[i] != '\n' || size > 0)
            text->data[size++] = text->data[i];
    }
    while (size > 0 && (text->data[size - 1] == ' ' || text->data[size - 1] == '\n'))
        size--;
    text->size = size;
    kb_text_append(text, "\n", 1);
}

kb_status kb_figure_draw(kb_store *store, const kb_series_list *all, const kb_figure_kind *kind,
                         const kb_figure_options *options, kb_drawing *drawing, kb_error *error)
{
    if (all->count == 0)
        return kb_fail(error, KB_BAD_INPUT, "the database has no runs to draw");
    kb_figure figure = {store, options, all,
                        .shown = {.items = calloc(all->count, sizeof *all->items)}};
    placed *order = calloc(all->count, sizeof *order);
    kb_status status =
        figure.shown.items && order ? choose_series(&figure, order, error) : kb_fail_memory(error);
    if (status == KB_OK && kind->of_one_problem && options->run == 0 &&
        kb_figure_problem_count(&figure) > 1)
        status = kb_fail(error, KB_BAD_INPUT,
                         "a %s figure shows one problem; choose it, as in --problem \"%s\"",
                         kind->name, figure.shown.items->problem);
    if (status == KB_OK)
        status = options->by_family ? kb_figure_by_family(&figure, kind, drawing, error)
                                    : kind->draw(&figure, drawing, error);
    if (status == KB_OK && kb_figure_is_text(options->look.format))
        trim_text(&drawing->image);
    free(order);
    free(figure.shown.items);
    return status;
}
