#include "figures/plots/plot.h"

#include "core/base/sort.h"
#include "figures/plots/plot_families.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The count, if it is not listed. */
static size_t place_among(const kb_titles *titles, const char *label)
{
    size_t place = 0;
    while (place < titles->count && strcmp(titles->items[place].label, label) != 0)
        place++;
    return place;
}

const char *kb_title_of(const kb_titles *titles, const char *label)
{
    const size_t place = place_among(titles, label);
    return place < titles->count ? titles->items[place].title : label;
}

const char *kb_plot_planner(const kb_plot *plot, const kb_series *series)
{
    return kb_title_of(&plot->options->planner_titles, series->planner);
}

const char *kb_plot_problem(const kb_plot *plot, const kb_series *series)
{
    return kb_title_of(&plot->options->problem_titles, series->problem);
}

static size_t order_of(const kb_titles *titles, const char *label, size_t place_in_suite)
{
    const size_t place = place_among(titles, label);
    return place < titles->count ? place : place + place_in_suite;
}

size_t kb_plot_planner_order(const kb_plot *plot, const kb_series *series)
{
    return order_of(&plot->options->planner_titles, series->planner, series->planner_place);
}

size_t kb_plot_problem_count(const kb_plot *plot)
{
    size_t count = 0;
    for (size_t i = 0; i < plot->shown.count; i += kb_series_of_problem(&plot->shown, i))
        count++;
    return count;
}

double kb_plot_best_cost(const kb_plot *plot, const kb_series *series)
{
    double best = INFINITY;
    for (const kb_series *other = plot->all->items; other < plot->all->items + plot->all->count;
         other++) {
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
static kb_status choose_series(kb_plot *plot, placed *order, kb_error *error)
{
    const kb_series_list *all = plot->all;
    const kb_filter filter = {plot->options->problems, plot->options->planners,
                              plot->options->engines};
    KB_TRY(kb_filter_check(&filter, all, error));
    size_t count = 0;
    for (size_t i = 0, first = 0; i < all->count; i++) {
        const kb_series *series = &all->items[i];
        if (strcmp(series->problem, all->items[first].problem) != 0)
            first = i;
        if (kb_filter_keeps(&filter, series))
            order[count++] =
                (placed){order_of(&plot->options->problem_titles, series->problem, first),
                         kb_plot_planner_order(plot, series), series};
    }
    qsort(order, count, sizeof *order, by_place);
    for (size_t i = 0; i < count; i++)
        plot->shown.items[plot->shown.count++] = *order[i].series;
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

kb_status kb_plot_draw(kb_store *store, const kb_series_list *all, const kb_figure_kind *kind,
                       const kb_plot_options *options, kb_drawing *drawing, kb_error *error)
{
    if (all->count == 0)
        return kb_fail(error, KB_BAD_INPUT, "the database has no runs to draw");
    kb_plot plot = {store, options, all,
                    .shown = {.items = calloc(all->count, sizeof *all->items)}};
    placed *order = calloc(all->count, sizeof *order);
    kb_status status =
        plot.shown.items && order ? choose_series(&plot, order, error) : kb_fail_memory(error);
    if (status == KB_OK && kind->of_one_problem && options->run == 0 &&
        kb_plot_problem_count(&plot) > 1)
        status = kb_fail(error, KB_BAD_INPUT,
                         "a %s figure shows one problem; choose it, as in --problem \"%s\"",
                         kind->name, plot.shown.items->problem);
    if (status == KB_OK)
        status = options->by_family ? kb_plot_by_family(&plot, kind, drawing, error)
                                    : kind->draw(&plot, drawing, error);
    if (status == KB_OK && kb_figure_is_text(options->look.format))
        trim_text(&drawing->image);
    free(order);
    free(plot.shown.items);
    return status;
}
