/* A stored plan, replayed. */
#include "bench/figures/subject.h"
#include "bench/picture.h"

#include <inttypes.h>

static kb_status draw_run(const kb_plot *plot, const kb_stored_run *run, kb_views *views,
                          kb_drawing *drawing, kb_error *error)
{
    const kb_problem *problem = &run->problem->problem;
    const kb_plot_options *options = plot->options;
    if (!run->origin.plan)
        return kb_fail(error, KB_BAD_INPUT, "\"%s\" has no plan to draw", problem->name);
    size_t axes[2];
    KB_TRY(kb_subject_axes(plot, problem, axes, error));
    if (options->axes.count > 0)
        kb_views_init_plane(views, problem, axes[0], axes[1]);
    else
        kb_views_init(views, problem);
    KB_TRY(kb_picture_trace_plan(views, run->problem->engine, &run->plan, error));

    kb_scene_panel panels[KB_MAX_VIEWS];
    size_t count = 0;
    for (size_t i = 0; i < views->count; i++) {
        if (!options->views ||
            options->views & (views->views[i].of_world ? KB_VIEW_WORLD : KB_VIEW_PHASE))
            panels[count++] = views->panels[i];
    }
    if (count == 0)
        return kb_fail(error, KB_BAD_INPUT, "\"%s\" has no such view", problem->name);
    if (count == views->count)
        return kb_views_draw(views, options->look.title, options->look.format, &drawing->image,
                             error);
    return kb_scene_draw(options->look.title, panels, count, options->look.format, &drawing->image,
                         error);
}

static kb_status draw(const kb_plot *plot, kb_drawing *drawing, kb_error *error)
{
    kb_stored_run run;
    kb_views views = {0};
    kb_status status = kb_subject_load(plot, &run, error);
    if (status == KB_OK)
        status = draw_run(plot, &run, &views, drawing, error);
    kb_views_free(&views);
    kb_stored_run_free(&run);
    return status;
}

KB_FIGURE_KIND(plan) = {"plan", "the best plan, replayed", "run view axes", .of_one_problem = true,
                        .draw = draw};
