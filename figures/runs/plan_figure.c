#include "figures/runs/plan_figure.h"

#include "figures/runs/search_figure.h"
#include "models/articulated/arm.h"

#include <math.h>

enum { MAX_TIMELINE_POINTS = 1000 };

kb_status kb_plan_figure_replay(const kb_plan_figure *plan_figure,
                                void (*visit)(void *context, const kb_replay *now), void *context,
                                kb_error *error)
{
    const kb_resolved_problem *resolved = plan_figure->run.problem;
    const kb_plan *plan = &plan_figure->run.plan;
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

static kb_status add_timeline(kb_plan_figure *plan_figure, unsigned views, kb_error *error)
{
    const kb_problem *problem = &plan_figure->run.problem->problem;
    const kb_plan *plan = &plan_figure->run.plan;
    kb_timeline *timeline = &plan_figure->timeline;
    plan_figure->rows.timeline = timeline;
    if (views & KB_VIEW_STATES)
        kb_timeline_add_space(timeline, &problem->states, false);
    if (views & KB_VIEW_CONTROLS)
        kb_timeline_add_space(timeline, &problem->controls, true);
    for (size_t i = 0; i < plan->edge_count; i++) {
        const double start = timeline->duration;
        kb_timeline_add(timeline, true, start, kb_plan_control(plan, i));
        kb_timeline_add(timeline, true, start + plan->durations[i], kb_plan_control(plan, i));
    }
    return kb_plan_figure_replay(plan_figure, sample_state, &(sampler){timeline, 0}, error);
}

static kb_status trace(kb_plan_figure *plan_figure, kb_scene *scene, kb_error *error)
{
    return kb_scene_trace_plan(scene, plan_figure->run.problem->engine, &plan_figure->run.plan,
                               error);
}

static kb_status add_views(const kb_figure *figure, kb_plan_figure *plan_figure, unsigned views,
                           kb_error *error)
{
    const kb_problem *problem = &plan_figure->run.problem->problem;
    kb_view_rows *rows = &plan_figure->rows;
    size_t axes[2];
    KB_TRY(kb_choose_axes(figure, problem, axes, error));
    if (figure->options->axes.count > 0)
        kb_scene_init_plane(&plan_figure->flat, problem, axes[0], axes[1]);
    else
        kb_scene_init(&plan_figure->flat, problem);
    KB_TRY(trace(plan_figure, &plan_figure->flat, error));

    const bool has_ground = plan_figure->flat.scene_3d.world;
    if (views & KB_VIEW_3D || (has_ground && views & KB_VIEW_WORLD)) {
        kb_scene_init_3d(&plan_figure->solid, problem);
        KB_TRY(trace(plan_figure, &plan_figure->solid, error));
        KB_TRY(kb_scene_3d_shade(&plan_figure->solid.scene_3d, plan_figure->solid.views,
                                 &plan_figure->shaded, error));
    }
    if (views & KB_VIEW_3D)
        rows->views[rows->view_count++] = plan_figure->shaded.views[0];
    for (size_t i = 0; i < plan_figure->flat.count; i++) {
        const bool shown =
            views & (plan_figure->flat.projections[i].of_world ? KB_VIEW_WORLD : KB_VIEW_PHASE);
        plan_figure->flat_views[i] = shown ? rows->view_count : KB_MAX_VIEWS;
        if (shown)
            rows->views[rows->view_count++] =
                has_ground ? plan_figure->shaded.views[1] : plan_figure->flat.views[i];
    }
    return KB_OK;
}

/* Neither a terminal nor a GIF's few colours can show a shaded solid. */
static kb_status choose_views(const kb_figure *figure, const kb_problem *problem, unsigned *views,
                              kb_error *error)
{
    const kb_figure_options *options = figure->options;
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

kb_status kb_plan_figure_load(const kb_figure *figure, kb_plan_figure *plan_figure, kb_error *error)
{
    *plan_figure = (kb_plan_figure){0};
    KB_TRY(kb_choose_run(figure, &plan_figure->run, error));
    const kb_problem *problem = &plan_figure->run.problem->problem;
    if (!plan_figure->run.origin.plan ||
        (figure->options->run == 0 && isinf(plan_figure->run.origin.cost)))
        return kb_fail(error, KB_BAD_INPUT, "there is no plan to draw for \"%s\"", problem->name);

    unsigned views = 0;
    KB_TRY(choose_views(figure, problem, &views, error));
    KB_TRY(add_views(figure, plan_figure, views, error));
    KB_TRY(add_timeline(plan_figure, views, error));
    if (plan_figure->rows.view_count + plan_figure->timeline.count == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "\"%s\" has no such view; --axes gives it a phase plane", problem->name);
    return KB_OK;
}

void kb_plan_figure_free(kb_plan_figure *plan_figure)
{
    kb_shaded_views_free(&plan_figure->shaded);
    kb_scene_free(&plan_figure->solid);
    kb_scene_free(&plan_figure->flat);
    kb_timeline_free(&plan_figure->timeline);
    kb_stored_run_free(&plan_figure->run);
}
