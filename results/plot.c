#include "results/plot.h"

#include <fnmatch.h>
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

/* Labels have brackets in them, so a glob's brackets are tried both as a set and as themselves. */
bool kb_label_matches(const char *pattern, const char *label)
{
    char literal[2000];
    size_t size = 0;
    for (const char *c = pattern; *c && size + 2 < sizeof literal; c++) {
        if (*c == '[' || *c == '\\')
            literal[size++] = '\\';
        literal[size++] = *c;
    }
    literal[size] = '\0';
    return fnmatch(pattern, label, 0) == 0 || fnmatch(literal, label, 0) == 0;
}

enum { PROBLEM, PLANNER, ENGINE, FILTER_COUNT };

static const kb_words *patterns_of(const kb_plot *plot, int filter)
{
    const kb_plot_options *options = plot->options;
    return (const kb_words *[]){&options->problems, &options->planners, &options->engines}[filter];
}

static const char *label_of(const kb_series *series, int filter)
{
    return (const char *[]){series->problem, series->planner, series->engine}[filter];
}

static kb_status refuse_idle_pattern(const kb_plot *plot, int filter, const char *pattern,
                                     kb_error *error)
{
    static const char *const names[] = {"problem", "planner", "engine"};
    kb_suggestion nearest = {.word = pattern};
    for (size_t i = 0; i < plot->all->count; i++) {
        const char *label = label_of(&plot->all->items[i], filter);
        if (kb_label_matches(pattern, label))
            return KB_OK;
        kb_suggestion_offer(&nearest, label);
    }
    return kb_fail(error, KB_BAD_INPUT, "the database has no %s \"%.200s\"; %s \"%s\"%s",
                   names[filter], pattern, nearest.best ? "did you mean" : "one that it has is",
                   nearest.best ? nearest.best : label_of(plot->all->items, filter),
                   nearest.best ? "?" : "");
}

static bool is_kept(const kb_plot *plot, const kb_series *series)
{
    for (int filter = 0; filter < FILTER_COUNT; filter++) {
        const kb_words *patterns = patterns_of(plot, filter);
        bool matched = patterns->count == 0;
        for (size_t i = 0; i < patterns->count && !matched; i++)
            matched = kb_label_matches(patterns->items[i], label_of(series, filter));
        if (!matched)
            return false;
    }
    return true;
}

typedef struct placed {
    size_t problem, planner;
    const kb_series *series;
} placed;

static int by_place(const void *first, const void *second)
{
    const placed *a = first, *b = second;
    if (a->problem != b->problem)
        return a->problem < b->problem ? -1 : 1;
    return (a->planner > b->planner) - (a->planner < b->planner);
}

/* The shown series are shallow copies. */
static kb_status choose_series(kb_plot *plot, placed *order, kb_error *error)
{
    const kb_series_list *all = plot->all;
    for (int filter = 0; filter < FILTER_COUNT; filter++) {
        for (size_t i = 0; i < patterns_of(plot, filter)->count; i++)
            KB_TRY(refuse_idle_pattern(plot, filter, patterns_of(plot, filter)->items[i], error));
    }
    size_t count = 0;
    for (size_t i = 0, first = 0; i < all->count; i++) {
        const kb_series *series = &all->items[i];
        if (strcmp(series->problem, all->items[first].problem) != 0)
            first = i;
        if (is_kept(plot, series))
            order[count++] =
                (placed){order_of(&plot->options->problem_titles, series->problem, first),
                         kb_plot_planner_order(plot, series), series};
    }
    if (count == 0)
        return kb_fail(error, KB_BAD_INPUT, "no run passes all the filters at once");
    qsort(order, count, sizeof *order, by_place);
    for (size_t i = 0; i < count; i++)
        plot->shown.items[plot->shown.count++] = *order[i].series;
    return KB_OK;
}

kb_status kb_plot_draw(kb_store *store, const kb_series_list *all, const kb_figure_kind *kind,
                       const kb_plot_options *options, kb_drawing *drawing, kb_error *error)
{
    if (all->count == 0)
        return kb_fail(error, KB_BAD_INPUT, "the database has no runs to draw");
    kb_plot plot = {store, options, all, {.items = calloc(all->count, sizeof *all->items)}};
    placed *order = calloc(all->count, sizeof *order);
    kb_status status =
        plot.shown.items && order ? choose_series(&plot, order, error) : kb_fail_memory(error);
    if (status == KB_OK && kind->of_one_problem && options->run == 0 &&
        kb_plot_problem_count(&plot) > 1)
        status = kb_fail(error, KB_BAD_INPUT,
                         "a %s figure shows one problem; choose it, as in --problem \"%s\"",
                         kind->name, plot.shown.items->problem);
    if (status == KB_OK)
        status = kind->draw(&plot, drawing, error);
    free(order);
    free(plot.shown.items);
    return status;
}
