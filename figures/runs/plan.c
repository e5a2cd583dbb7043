/* A stored plan: in its world or in phase space, with its states and controls over time. */
#include "figures/runs/stage.h"

#include <math.h>

static const double two_columns = 7; /* a journal's page, in inches */

static void describe(const kb_plot *plot, const kb_stored_run *run, kb_text *title)
{
    kb_text_printf(title,
                   "%s on %s: ", kb_title_of(&plot->options->planner_titles, run->origin.planner),
                   kb_title_of(&plot->options->problem_titles, run->problem->problem.name));
    if (isinf(run->origin.cost))
        kb_text_printf(title, "%s plan", run->origin.status);
    else
        kb_text_printf(title, "cost %.4g", run->origin.cost);
}

static kb_status draw_stage(const kb_plot *plot, kb_stage *stage, kb_text *title,
                            kb_drawing *drawing, kb_error *error)
{
    KB_TRY(kb_stage_load(plot, stage, error));
    describe(plot, &stage->run, title);
    kb_look look = plot->options->look;
    look.title = look.title ? look.title : kb_text_string(title);
    if (look.width == 0 && (stage->plate.scene_count > 1 || stage->timeline.count > 0))
        look.width = two_columns;

    if (look.format == KB_FIGURE_GIF)
        KB_TRY(kb_stage_animate(stage, &look, &drawing->script, error));
    else
        kb_plate_write(&drawing->script, &stage->plate, &look, 0);
    return kb_page_draw(&drawing->script, &drawing->image, error);
}

static kb_status draw(const kb_plot *plot, kb_drawing *drawing, kb_error *error)
{
    kb_stage stage;
    kb_text title = {0};
    const kb_status status = draw_stage(plot, &stage, &title, drawing, error);
    kb_text_free(&title);
    kb_stage_free(&stage);
    return status;
}

KB_FIGURE_KIND(plan) = {
    "plan",           "the best plan, with its states and controls; as a GIF, in motion",
    "run view axes",  .of_one_problem = true,
    .animates = true, .draw = draw};
