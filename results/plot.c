#include "results/plot.h"

#include "results/page.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* One panel and its labels fill a journal's column of 3.4 inches. */
static const double axes_width = 2.6, axes_height = 1.75;
static const double earliest_seconds = 1e-6;

/* As in curve_styles.gp. */
enum { PLANNER_STYLES = 35, BAND_STYLE = PLANNER_STYLES + 1 };

/* One problem's series, and their curves. */
typedef struct group {
    kb_curve_kind kind;
    const kb_series *series;
    kb_curve *curves;
    size_t count;
} group;

static size_t style_of(const kb_series *series)
{
    return series->planner_place % PLANNER_STYLES + 1;
}

/* Logarithmic, from the decade of the first change to the budget: plans come in milliseconds, and
 * improve for seconds. */
static kb_range time_range(const group *problem)
{
    kb_range range = kb_range_empty();
    for (size_t i = 0; i < problem->count; i++) {
        const kb_series *series = &problem->series[i];
        const kb_curve *curve = &problem->curves[i];
        kb_range_include(&range, series->budget_seconds);
        for (size_t run = 0; run < series->run_count && isnan(series->budget_seconds); run++)
            range.max = fmax(range.max, series->runs[run].seconds);
        for (size_t step = 1; step < curve->count; step++) {
            if (isfinite(curve->steps[step].estimate.value))
                kb_range_include(&range, curve->steps[step].seconds);
        }
    }
    range.max = range.max > 0 ? fmax(range.max, 10 * earliest_seconds) : 1;
    range.min = fmax(fmin(0.9 * range.min, range.max / 10), earliest_seconds);
    range.min = pow(10, floor(log10(range.min) + 1e-9));
    return range;
}

/* Every median, and each band as it ends. Earlier, a band may run off the top. */
static kb_range cost_range(const group *problem)
{
    kb_range range = kb_range_empty();
    for (size_t i = 0; i < problem->count; i++) {
        const kb_curve *curve = &problem->curves[i];
        for (size_t step = 0; step < curve->count; step++) {
            const kb_estimate *cost = &curve->steps[step].estimate;
            if (!isfinite(cost->value))
                continue;
            kb_range_include(&range, cost->value);
            kb_range_include(&range, cost->low);
            if (step + 1 == curve->count)
                kb_range_include(&range, cost->high);
        }
    }
    return range;
}

/* gnuplot cannot fill up to an infinity, so a band is cut at the panel's edge. */
static void add_corner(kb_text *script, double seconds, kb_estimate at, const kb_panel *panel)
{
    const bool has_band = !isnan(at.low);
    kb_text_printf(script, "%.9g %.9g %.9g %.9g\n", fmax(seconds, panel->x.min), at.value,
                   has_band ? at.low : at.value, has_band ? fmin(at.high, panel->y.max) : at.value);
}

/* Returns whether there is anything to draw. */
static bool add_curve(kb_text *script, const group *problem, size_t index, const kb_panel *panel)
{
    const kb_curve *curve = &problem->curves[index];
    const double scale = problem->kind == KB_CURVE_SUCCESS ? 100 : 1;
    const double end = fmin(problem->series[index].budget_seconds, panel->x.max);
    bool drawn = false;
    for (size_t i = 0; i < curve->count; i++) {
        const kb_curve_step *step = &curve->steps[i];
        if (!isfinite(step->estimate.value))
            continue;
        kb_estimate at = {scale * step->estimate.value, scale * step->estimate.low,
                          scale * step->estimate.high};
        if (i == 0 && curve->count > 1) /* before the first plans, bands would only pile up */
            at.low = NAN;
        add_corner(script, step->seconds, at, panel);
        add_corner(script, i + 1 < curve->count ? step[1].seconds : fmax(end, step->seconds), at,
                   panel);
        drawn = true;
    }
    kb_text_printf(script, "%s\n\n", drawn ? "" : "NaN NaN NaN NaN\n");
    return drawn;
}

static void add_panel(kb_text *script, const group *problem, kb_panel panel)
{
    const bool success = problem->kind == KB_CURVE_SUCCESS;
    const char *cost_name = problem->series->cost_name;
    char cost_label[96];
    snprintf(cost_label, sizeof cost_label, "median cost%s%s", *cost_name ? ": " : "", cost_name);

    panel.title = problem->series->problem;
    panel.x_label = "planning time (s)";
    panel.y_label = success ? "runs solved (%)" : cost_label;
    panel.x = time_range(problem);
    panel.y = success ? (kb_range){-3, 103} : kb_range_padded(cost_range(problem));
    kb_page_panel(script, &panel);

    bool drawn = false, has_runs = false;
    kb_text_printf(script, "$curves << END\n");
    for (size_t i = 0; i < problem->count; i++) {
        drawn |= add_curve(script, problem, i, &panel);
        has_runs |= problem->series[i].run_count > 0;
    }
    kb_text_printf(script, "END\narray styles[%zu]\n", problem->count);
    for (size_t i = 0; i < problem->count; i++)
        kb_text_printf(script, "styles[%zu] = %zu\n", i + 1, style_of(&problem->series[i]));
    kb_gnuplot_text(script, "notice",
                    drawn      ? ""
                    : has_runs ? "no planner solved over half its runs"
                               : "no runs yet");
    kb_gnuplot_template(script, "curves.gp");
}

static kb_status load_and_add_panel(kb_text *script, kb_store *store, group problem, kb_panel panel,
                                    kb_error *error)
{
    problem.curves = calloc(problem.count, sizeof *problem.curves);
    if (!problem.curves)
        return kb_fail_memory(error);
    kb_status status = KB_OK;
    for (size_t i = 0; i < problem.count && status == KB_OK; i++)
        status = kb_curve_load(store, &problem.series[i], problem.kind, &problem.curves[i], error);
    if (status == KB_OK)
        add_panel(script, &problem, panel);
    for (size_t i = 0; i < problem.count; i++)
        kb_curve_free(&problem.curves[i]);
    free(problem.curves);
    return status;
}

/* A series of the first planner at or after that place, or NULL. */
static const kb_series *planner_from(const kb_series_list *list, size_t place)
{
    const kb_series *first = NULL;
    for (size_t i = 0; i < list->count; i++) {
        const kb_series *series = &list->items[i];
        if (series->planner_place >= place &&
            (!first || series->planner_place < first->planner_place))
            first = series;
    }
    return first;
}

/* Every planner once, in the suite's order, and then the bands if there are any. */
static size_t fill_legend(const kb_series_list *list, kb_curve_kind kind, kb_legend_entry *legend)
{
    size_t count = 0;
    for (const kb_series *series = planner_from(list, 0); series;
         series = planner_from(list, series->planner_place + 1))
        legend[count++] = (kb_legend_entry){.label = series->planner, .style = style_of(series)};

    bool has_bands = kind == KB_CURVE_SUCCESS;
    for (size_t i = 0; i < list->count && !has_bands; i++)
        has_bands = kb_median_rank(list->items[i].run_count, KB_CONFIDENCE) > 0;
    if (has_bands)
        legend[count++] = (kb_legend_entry){.label = "95% interval", .style = BAND_STYLE};
    return count;
}

static kb_status write_script(kb_text *script, kb_store *store, const kb_series_list *list,
                              kb_curve_kind kind, kb_page page, kb_error *error)
{
    size_t panels = 0;
    for (size_t first = 0; first < list->count; first += kb_series_of_problem(list, first))
        panels++;
    const double columns = panels <= 3 ? (double)panels : ceil(sqrt((double)panels));
    const double cell_width = KB_PANEL_LEFT + axes_width + KB_PANEL_RIGHT;
    const double cell_height = KB_PANEL_ABOVE + axes_height + KB_PANEL_BELOW;
    page.width = columns * cell_width;
    page.height = ceil((double)panels / columns) * cell_height;
    kb_page_begin(script, &page);

    for (size_t first = 0, place = 0; first < list->count; place++) {
        const group problem = {kind, &list->items[first], NULL, kb_series_of_problem(list, first)};
        const kb_panel panel = {.left = fmod((double)place, columns) * cell_width,
                                .top = floor((double)place / columns) * cell_height,
                                .width = axes_width,
                                .height = axes_height};
        KB_TRY(load_and_add_panel(script, store, problem, panel, error));
        first += problem.count;
    }
    return KB_OK;
}

kb_status kb_plot_curves(kb_store *store, const kb_series_list *list, kb_curve_kind kind,
                         kb_figure_format format, kb_text *image, kb_error *error)
{
    kb_legend_entry *legend = calloc(list->count + 1, sizeof *legend);
    if (!legend)
        return kb_fail_memory(error);
    const kb_page page = {.format = format,
                          .styles = "curve_styles.gp",
                          .legend = legend,
                          .legend_count = fill_legend(list, kind, legend)};
    kb_text script = {0};
    kb_status status = write_script(&script, store, list, kind, page, error);
    if (status == KB_OK)
        status = kb_page_draw(&script, image, error);
    kb_text_free(&script);
    free(legend);
    return status;
}
