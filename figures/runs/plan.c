/* A stored plan: in its world or in phase space, with its states and controls over time. */
#include "figures/runs/plan_figure.h"

#include <math.h>

static const double two_columns = 7; /* a journal's page, in inches */

static void describe(const kb_figure *figure, const kb_stored_run *run, kb_text *title)
{
    kb_text_printf(title,
                   "%s on %s: ", kb_title_of(&figure->options->planner_titles, run->origin.planner),
                   kb_title_of(&figure->options->problem_titles, run->problem->problem.name));
    if (isinf(run->origin.cost))
        kb_text_printf(title, "%s plan", run->origin.status);
    else
        kb_text_printf(title, "cost %.4g", run->origin.cost);
}

static kb_status draw_plan(const kb_figure *figure, kb_plan_figure *plan_figure, kb_text *title,
                           kb_drawing *drawing, kb_error *error)
{
    KB_TRY(kb_plan_figure_load(figure, plan_figure, error));
    describe(figure, &plan_figure->run, title);
    kb_look look = figure->options->look;
    look.title = look.title ? look.title : kb_text_string(title);
    if (look.width == 0 && (plan_figure->rows.view_count > 1 || plan_figure->timeline.count > 0))
        look.width = two_columns;

    if (look.format == KB_FIGURE_GIF)
        KB_TRY(kb_plan_figure_animate(plan_figure, &look, &drawing->script, error));
    else
        kb_view_rows_write(&drawing->script, &plan_figure->rows, &look, 0);
    return kb_layout_finish(&drawing->script, &drawing->image, error);
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    kb_plan_figure plan_figure;
    kb_text title = {0};
    const kb_status status = draw_plan(figure, &plan_figure, &title, drawing, error);
    kb_text_free(&title);
    kb_plan_figure_free(&plan_figure);
    return status;
}

KB_FIGURE_KIND(plan) = {
    "plan",           "the best plan, with its states and controls; as a GIF, in motion",
    "run view axes",  .of_one_problem = true,
    .animates = true, .draw = draw};
