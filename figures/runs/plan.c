/* A stored plan: in its world or in phase space, with its states and controls over time. */
#include "figures/runs/choice.h"
#include "figures/scenes/view_rows.h"
#include "physics/checker/replay.h"

#include <math.h>

static const double two_columns = 7; /* of a journal, in inches */

/* The rows point into the rest, so this must not move. */
typedef struct replayed_plan {
    kb_stored_run run;
    kb_view_rows rows;
    kb_timeline timeline;
    kb_scene flat;
    size_t places[KB_MAX_PROJECTIONS]; /* of its views in the rows; past their end if not shown */
    kb_scene floored; /* for the view in three dimensions, if `flat` has no terrain */
} replayed_plan;

enum { MAX_TIMELINE_POINTS = 1000 };

/* Visits the plan's start and then each of its steps. */
static kb_status visit_steps(const replayed_plan *p,
                             void (*visit)(void *context, const kb_replay *now), void *context,
                             kb_error *error)
{
    const kb_resolved_problem *resolved = p->run.problem;
    const kb_plan *plan = &p->run.plan;
    kb_replay *replay = NULL;
    KB_TRY(resolved->engine->create_replay(&resolved->problem, &replay, error));
    visit(context, replay);
    for (size_t edges = 0; kb_replay_follow(replay, plan, &edges);)
        visit(context, replay);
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

static kb_status add_timeline(replayed_plan *p, unsigned views, kb_error *error)
{
    const kb_problem *problem = &p->run.problem->problem;
    const kb_plan *plan = &p->run.plan;
    kb_timeline *timeline = &p->timeline;
    p->rows.timeline = timeline;
    if (views & KB_VIEW_STATES)
        kb_timeline_add_space(timeline, &problem->robot->states, false);
    if (views & KB_VIEW_CONTROLS)
        kb_timeline_add_space(timeline, &problem->controls, true);
    for (size_t i = 0; i < plan->edge_count; i++) {
        const double start = timeline->duration;
        kb_timeline_add(timeline, true, start, kb_plan_control(plan, i));
        kb_timeline_add(timeline, true, start + plan->durations[i], kb_plan_control(plan, i));
    }
    return visit_steps(p, sample_state, &(sampler){timeline, 0}, error);
}

static kb_status trace(replayed_plan *p, kb_scene *scene, kb_error *error)
{
    return kb_scene_trace_plan(scene, p->run.problem->engine, &p->run.plan, error);
}

static kb_status add_views(const kb_figure *figure, replayed_plan *p, unsigned views,
                           kb_error *error)
{
    const kb_problem *problem = &p->run.problem->problem;
    kb_view_rows *rows = &p->rows;
    size_t axes[2];
    KB_TRY(kb_choose_axes(figure, problem, axes, error));
    if (figure->options->axes.count > 0)
        kb_scene_init_plane(&p->flat, problem, axes[0], axes[1]);
    else
        kb_scene_init(&p->flat, problem);
    KB_TRY(trace(p, &p->flat, error));

    const bool has_ground = p->flat.scene_3d.world;
    kb_scene *shaded = has_ground ? &p->flat : &p->floored;
    if (!has_ground && views & KB_VIEW_3D) {
        kb_scene_init_3d(shaded, problem);
        KB_TRY(trace(p, shaded, error));
    }
    if (views & KB_VIEW_3D || (has_ground && views & KB_VIEW_WORLD))
        KB_TRY(kb_scene_3d_shade(&shaded->scene_3d, shaded->views, error));
    if (views & KB_VIEW_3D)
        rows->views[rows->view_count++] = shaded->scene_3d.view;
    for (size_t i = 0; i < p->flat.count; i++) {
        const bool shown =
            views & (p->flat.projections[i].of_world ? KB_VIEW_WORLD : KB_VIEW_PHASE);
        p->places[i] = shown ? rows->view_count : KB_MAX_VIEWS;
        if (shown)
            rows->views[rows->view_count++] = p->flat.views[i];
    }
    return KB_OK;
}

/* Neither a terminal nor a GIF's few colours can show a shaded solid. */
static kb_status choose_views(const kb_figure *figure, const kb_problem *problem, unsigned *views,
                              kb_error *error)
{
    const kb_figure_options *options = figure->options;
    const bool animated = options->look.format == KB_FIGURE_GIF;
    const bool is_solid = problem->robot->model->appearance ||
                          (problem->position_size > 0 && problem->world &&
                           (problem->world->dimensions == 3 || problem->world->terrain));
    const bool can_shade = !animated && !kb_figure_is_text(options->look.format);
    if (options->views & KB_VIEW_3D && !(is_solid && can_shade))
        return kb_fail(error, KB_BAD_INPUT, "the view 3d needs %s",
                       is_solid ? "an SVG, PNG or PDF file"
                                : "a terrain, or a robot that flies or is an arm");
    *views = options->views;
    if (*views == 0)
        *views = KB_VIEW_WORLD | KB_VIEW_PHASE |
                 (is_solid && can_shade && options->axes.count == 0 && !kb_scene_is_flat(problem)
                      ? KB_VIEW_3D
                      : 0U) |
                 (animated ? 0U : KB_VIEW_STATES | KB_VIEW_CONTROLS);
    return KB_OK;
}

static kb_status load(const kb_figure *figure, replayed_plan *p, kb_error *error)
{
    KB_TRY(kb_choose_run(figure, &p->run, error));
    const kb_problem *problem = &p->run.problem->problem;
    if (!p->run.origin.plan || (figure->options->run == 0 && isinf(p->run.origin.cost)))
        return kb_fail(error, KB_BAD_INPUT, "there is no plan to draw for \"%s\"", problem->name);

    unsigned views = 0;
    KB_TRY(choose_views(figure, problem, &views, error));
    KB_TRY(add_views(figure, p, views, error));
    KB_TRY(add_timeline(p, views, error));
    if (p->rows.view_count + p->timeline.count == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "\"%s\" has no such view; --axes gives it a phase plane", problem->name);
    return KB_OK;
}

/* As in gif.gp. A longer plan plays faster, and the last frame is held. */
enum { FRAMES_A_SECOND = 20, MAX_FRAMES = 120, HELD_FRAMES = 10 };

typedef struct animation {
    replayed_plan *plan;
    kb_look look;
    const char *title;
    kb_text *script;
    double interval; /* seconds of the plan between frames */
    size_t frames;
} animation;

/* A GIF has 256 colours, and every frame repeats the ground, so it gets coarse and grey. */
static void simplify(kb_bitmap *ground)
{
    enum { STRIDE = 3, GREY_STEP = 6 };
    const size_t columns = (ground->columns + STRIDE - 1) / STRIDE;
    const size_t rows = (ground->rows + STRIDE - 1) / STRIDE;
    for (size_t i = 0; i < columns * rows; i++) {
        const unsigned char *pixel =
            ground->pixels[STRIDE * (i / columns * ground->columns + i % columns)];
        memset(ground->pixels[i], pixel[1] / GREY_STEP * GREY_STEP, sizeof *ground->pixels);
    }
    ground->columns = columns;
    ground->rows = rows;
}

/* Fixes the axes on the whole plan, and then takes the plan away. */
static void prepare_views(replayed_plan *p)
{
    for (kb_view *view = p->rows.views; view < p->rows.views + p->rows.view_count; view++) {
        const kb_panel whole = kb_view_lay_out(view);
        if (view->backdrop.pixels) {
            simplify(&view->backdrop);
        } else {
            view->x = (kb_view_axis){view->x.label, whole.x.min, whole.x.max};
            view->y = (kb_view_axis){view->y.label, whole.y.min, whole.y.max};
        }
    }
    for (size_t i = 0; i < p->flat.count; i++)
        p->flat.views[i].layers[KB_LAYER_PLAN].count = 0;
}

static void add_frame(animation *a, const kb_replay *now)
{
    replayed_plan *p = a->plan;
    for (size_t i = 0; i < p->flat.count; i++)
        p->flat.views[i].layers[KB_LAYER_ROBOT].count = 0;
    kb_scene_outline(&p->flat, now->state);
    kb_scene_move_obstacles(&p->flat, kb_time_of(now->problem, now->state));
    for (size_t i = 0; i < p->flat.count; i++) {
        if (p->places[i] < p->rows.view_count)
            memcpy(p->rows.views[p->places[i]].layers, p->flat.views[i].layers,
                   sizeof p->flat.views[i].layers);
    }
    p->timeline.now = now->seconds;

    kb_text title = {0};
    const int width = (int)log10(fmax(1, p->timeline.duration + 0.01)) + 4;
    kb_text_printf(&title, "%s, at %0*.2f s", a->title, width, now->seconds);
    a->look.title = title.data;
    kb_view_rows_write(a->script, &p->rows, &a->look, a->frames++);
    a->script->failed |= title.failed;
    kb_text_free(&title);
}

static void follow(void *context, const kb_replay *now)
{
    animation *a = context;
    kb_scene_trace(&a->plan->flat, KB_LAYER_PLAN, now->state);
    while (now->seconds >= (double)a->frames * a->interval * (1 - 1e-9) && a->frames <= MAX_FRAMES)
        add_frame(a, now);
    for (int i = 0; i < HELD_FRAMES && now->seconds >= a->plan->timeline.duration * (1 - 1e-9); i++)
        add_frame(a, now);
}

/* As frames: the robot, and its path so far. */
static kb_status animate(replayed_plan *p, const kb_look *look, kb_text *script, kb_error *error)
{
    animation a = {p, *look, look->title, script,
                   .interval = fmax(1.0 / FRAMES_A_SECOND, p->timeline.duration / MAX_FRAMES)};
    prepare_views(p);
    return visit_steps(p, follow, &a, error);
}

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

static kb_status draw_plan(const kb_figure *figure, replayed_plan *p, kb_text *title,
                           kb_drawing *drawing, kb_error *error)
{
    KB_TRY(load(figure, p, error));
    describe(figure, &p->run, title);
    kb_look look = figure->options->look;
    look.title = look.title ? look.title : kb_text_string(title);
    if (look.width == 0 && (p->rows.view_count > 1 || p->timeline.count > 0))
        look.width = two_columns;

    if (look.format != KB_FIGURE_GIF)
        return kb_view_rows_draw(&p->rows, &look, drawing, error);
    KB_TRY(animate(p, &look, &drawing->script, error));
    return kb_layout_finish(drawing, error);
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    replayed_plan p = {0};
    kb_text title = {0};
    const kb_status status = draw_plan(figure, &p, &title, drawing, error);
    kb_text_free(&title);
    kb_scene_free(&p.floored);
    kb_scene_free(&p.flat);
    kb_timeline_free(&p.timeline);
    kb_stored_run_free(&p.run);
    return status;
}

KB_FIGURE_KIND(plan) = {
    "plan",           "the best plan, with its states and controls; as a GIF, in motion",
    "run view axes",  .of_one_problem = true,
    .animates = true, .draw = draw};
