/* The figures of a database. This folder has four words:
 *
 *   figure  one whole image: a heading, panels and a legend (gnuplot/ lays it out)
 *   chart   a figure of the runs' statistics (charts/)
 *   scene   a problem's world and robot, and paths among them (scenes/)
 *   view    what one panel shows of a scene
 *
 * A kind of figure is one file that defines it with KB_FIGURE_KIND, in charts/ or, if it needs a
 * problem or a replay, in runs/; and one line in CMakeLists.txt. */
#ifndef KB_FIGURES_FIGURE_H
#define KB_FIGURES_FIGURE_H

#include "core/base/log.h"
#include "figures/gnuplot/axis.h"
#include "figures/gnuplot/drawing.h"
#include "results/statistics/curve.h"
#include "results/statistics/filter.h"
#include "results/statistics/group.h"
#include "results/tables/titles.h"

typedef enum kb_scale { KB_SCALE_DEFAULT, KB_SCALE_LINEAR, KB_SCALE_LOG } kb_scale;

typedef enum kb_view_kind {
    KB_VIEW_WORLD = 1,
    KB_VIEW_PHASE = 2,
    KB_VIEW_3D = 4,
    KB_VIEW_STATES = 8,
    KB_VIEW_CONTROLS = 16,
    KB_VIEW_FOLLOW = 32,
} kb_view_kind;

/* {0} is every default. docs/reference/figures.md describes each; figures/figure_keys.h reads them.
 */
typedef struct kb_figure_options {
    kb_look look;
    kb_titles planner_titles, problem_titles;
    kb_words problems, planners, engines; /* labels or globs; none keeps all */

    kb_effort effort;
    kb_scale x_scale, y_scale;
    kb_range x_range, y_range, colour_range; /* fitted unless min < max */
    bool mean, relative, by_family;
    const char *quantity;
    kb_words parameters;
    kb_words trials; /* globs for the sets of a suite's `execute:` */

    uint64_t run;   /* an id, or 0 */
    unsigned views; /* of a plan: a sum of kb_view_kind, or 0 for those that suit it */
    kb_words axes;
    double speed;                     /* of a plan in motion, in its seconds a second; or 0 */
    uint64_t first_cycle, last_cycle; /* of an episode, from 1; or 0 */

    const kb_log *log; /* for warnings */
} kb_figure_options;

/* A figure that is being drawn: what its kind draws from. */
typedef struct kb_figure {
    kb_store *store;
    const kb_figure_options *options;
    const kb_series_list *all;
    kb_series_list shown; /* what the filters keep, at least one, by problem and then by planner */
    const kb_group_list *groups; /* NULL unless by family: see families.h */
} kb_figure;

typedef struct kb_figure_kind {
    const char *name, *summary;
    const char *options; /* those that it takes beyond the common ones, with spaces between */
    bool of_one_problem; /* it is shown the series of one problem alone */
    bool animates;       /* it can be a GIF or an MP4 */
    kb_status (*draw)(const kb_figure *figure, kb_drawing *drawing, kb_error *error);
} kb_figure_kind;

/* Begins a definition, `KB_FIGURE_KIND(cost) = {...};`, or after `extern` declares one. */
#define KB_FIGURE_KIND(name) const kb_figure_kind kb_figure_kind_##name

/* Draws the series of `all` that the options keep; KB_BAD_INPUT if a filter matches nothing. */
kb_status kb_figure_draw(kb_store *store, const kb_series_list *all, const kb_figure_kind *kind,
                         const kb_figure_options *options, kb_drawing *drawing, kb_error *error);

const char *kb_figure_planner(const kb_figure *figure, const kb_series *series); /* its title */
const char *kb_figure_problem(const kb_figure *figure, const kb_series *series);

static inline const char *kb_figure_quantity(const kb_figure *figure)
{
    return figure->options->quantity ? figure->options->quantity : "cost";
}

size_t kb_figure_problem_count(const kb_figure *figure);

/* The place of a series' planner in the legend's order, among all the database's. */
size_t kb_figure_planner_order(const kb_figure *figure, const kb_series *series);

/* The least cost that any planner found on the series' problem, shown or not; or infinity. */
double kb_figure_best_cost(const kb_figure *figure, const kb_series *series);

#endif
