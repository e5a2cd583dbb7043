#include "figures/runs/stage.h"

#include "figures/pictures/picture.h"
#include "models/articulated/arm.h"

#include <math.h>

enum { MAX_TIMELINE_POINTS = 1000 };

kb_status kb_stage_replay(const kb_stage *stage, void (*visit)(void *context, const kb_replay *now),
                          void *context, kb_error *error)
{
    const kb_resolved_problem *resolved = stage->run.problem;
    const kb_plan *plan = &stage->run.plan;
    kb_replay *replay = NULL;
    KB_TRY(resolved->engine->create_replay(&resolved->problem, &replay, error));
    visit(context, replay);
    for (size_t i = 0; i < plan->edge_count; i++) {
        kb_replay_hold(replay, kb_plan_control(plan, i), plan->durations[i]);
        while (kb_replay_step(replay))
            visit(context, replay);
    }
    kb_replay_destroy(replay);
    return KB_OK;
}

typedef struct sampler {
    kb_timeline *timeline;
    double due;
} sampler;

static void sample_state(void *context, const kb_replay *now)
{
    sampler *s = context;
    const double duration = s->timeline->duration;
    if (now->seconds < fmin(s->due, duration * (1 - 1e-9)))
        return;
    kb_timeline_add(s->timeline, false, now->seconds, now->state);
    s->due = now->seconds + duration / MAX_TIMELINE_POINTS;
}

static kb_status add_timeline(kb_stage *stage, unsigned views, kb_error *error)
{
    const kb_problem *problem = &stage->run.problem->problem;
    const kb_plan *plan = &stage->run.plan;
    kb_timeline *timeline = &stage->timeline;
    stage->plate.timeline = timeline;
    if (views & KB_VIEW_STATES)
        kb_timeline_add_space(timeline, &problem->states, false);
    if (views & KB_VIEW_CONTROLS)
        kb_timeline_add_space(timeline, &problem->controls, true);
    for (size_t i = 0; i < plan->edge_count; i++) {
        const double start = timeline->duration;
        kb_timeline_add(timeline, true, start, kb_plan_control(plan, i));
        kb_timeline_add(timeline, true, start + plan->durations[i], kb_plan_control(plan, i));
    }
    return kb_stage_replay(stage, sample_state, &(sampler){timeline, 0}, error);
}

static kb_status trace(kb_stage *stage, kb_views *views, kb_error *error)
{
    return kb_picture_trace_plan(views, stage->run.problem->engine, &stage->run.plan, error);
}

static kb_status add_scenes(const kb_plot *plot, kb_stage *stage, unsigned views, kb_error *error)
{
    const kb_problem *problem = &stage->run.problem->problem;
    kb_plate *plate = &stage->plate;
    size_t axes[2];
    KB_TRY(kb_subject_axes(plot, problem, axes, error));
    if (plot->options->axes.count > 0)
        kb_views_init_plane(&stage->flat, problem, axes[0], axes[1]);
    else
        kb_views_init(&stage->flat, problem);
    KB_TRY(trace(stage, &stage->flat, error));

    const bool has_ground = stage->flat.landscape.world;
    if (views & KB_VIEW_3D || (has_ground && views & KB_VIEW_WORLD)) {
        kb_views_init_solid(&stage->solid, problem);
        KB_TRY(trace(stage, &stage->solid, error));
        KB_TRY(kb_landscape_paint(&stage->solid.landscape, stage->solid.panels, &stage->landscape,
                                  error));
    }
    if (views & KB_VIEW_3D)
        plate->scenes[plate->scene_count++] = stage->landscape.panels[0];
    for (size_t i = 0; i < stage->flat.count; i++) {
        const bool shown = views & (stage->flat.views[i].of_world ? KB_VIEW_WORLD : KB_VIEW_PHASE);
        stage->flat_scenes[i] = shown ? plate->scene_count : KB_MAX_PLATE_SCENES;
        if (shown)
            plate->scenes[plate->scene_count++] =
                has_ground ? stage->landscape.panels[1] : stage->flat.panels[i];
    }
    return KB_OK;
}

/* Neither a terminal nor a GIF's few colours can show a shaded solid. */
static kb_status choose_views(const kb_plot *plot, const kb_problem *problem, unsigned *views,
                              kb_error *error)
{
    const kb_plot_options *options = plot->options;
    const bool animated = options->look.format == KB_FIGURE_GIF;
    const bool is_solid =
        kb_arm_of(problem->robot) || (problem->position_size > 0 && problem->world &&
                                      (problem->world->dimensions == 3 || problem->world->terrain));
    const bool can_shade = !animated && !kb_figure_is_text(options->look.format);
    if (options->views & KB_VIEW_3D && !(is_solid && can_shade))
        return kb_fail(error, KB_BAD_INPUT, "the view 3d needs %s",
                       is_solid ? "an SVG, PNG or PDF file"
                                : "a terrain, or a robot that flies or is an arm");
    *views = options->views;
    if (*views == 0)
        *views = KB_VIEW_WORLD | KB_VIEW_PHASE |
                 (is_solid && can_shade && options->axes.count == 0 ? KB_VIEW_3D : 0U) |
                 (animated ? 0U : KB_VIEW_STATES | KB_VIEW_CONTROLS);
    return KB_OK;
}

kb_status kb_stage_load(const kb_plot *plot, kb_stage *stage, kb_error *error)
{
    *stage = (kb_stage){0};
    KB_TRY(kb_subject_load(plot, &stage->run, error));
    const kb_problem *problem = &stage->run.problem->problem;
    if (!stage->run.origin.plan || (plot->options->run == 0 && isinf(stage->run.origin.cost)))
        return kb_fail(error, KB_BAD_INPUT, "there is no plan to draw for \"%s\"", problem->name);

    unsigned views = 0;
    KB_TRY(choose_views(plot, problem, &views, error));
    KB_TRY(add_scenes(plot, stage, views, error));
    KB_TRY(add_timeline(stage, views, error));
    if (stage->plate.scene_count + stage->timeline.count == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "\"%s\" has no such view; --axes gives it a phase plane", problem->name);
    return KB_OK;
}

void kb_stage_free(kb_stage *stage)
{
    kb_landscape_panels_free(&stage->landscape);
    kb_views_free(&stage->solid);
    kb_views_free(&stage->flat);
    kb_timeline_free(&stage->timeline);
    kb_stored_run_free(&stage->run);
}
