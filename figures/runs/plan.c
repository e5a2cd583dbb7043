/* A stored plan, or the best of each planner that is named: in its world or in phase space, with
 * its states and controls over time; still or in motion. */
#include "figures/runs/choice.h"
#include "figures/scenes/movie.h"

#include <math.h>
#include <stdlib.h>

static const double two_columns = 7; /* of a journal, in inches */

/* Unless a speed is given, a longer plan plays faster. */
static const double gif_seconds = 6, video_seconds = 12;

enum { MAX_FRAMES = 3000, MAX_TIMELINE_POINTS = 1000 };
enum { CLOSE_UP_SIZES = 4 }; /* of the robot, across the view that follows it */
enum { SHADED = KB_VIEW_3D | KB_VIEW_FOLLOW };

typedef struct drawn_plan {
    kb_playback playback; /* with no moments if the planner has no plan */
    kb_layer layer;
    kb_tint tint;
    kb_text label;
} drawn_plan;

/* The rows point into the rest, so this must not move. */
typedef struct plan_figure {
    const kb_figure *figure;
    kb_stored_run run; /* the cheapest */
    kb_visual_model robot;
    drawn_plan plans[KB_MAX_OVERLAYS];
    size_t plan_count;
    const kb_playback *best; /* among those */

    unsigned views;
    kb_view_rows rows;
    kb_timeline timeline;
    kb_scene flat;
    kb_scene floored; /* for the views in three dimensions, if `flat` has no terrain */
    kb_scene *shaded; /* one of those two */
    kb_view close_up;
    bool blank[KB_MAX_PROJECTIONS];
    kb_text title;
} plan_figure;

static kb_status replay(plan_figure *p, const kb_stored_run *run, drawn_plan *plan, kb_error *error)
{
    p->best = run == &p->run ? &plan->playback : p->best;
    return kb_playback_create(&plan->playback, &p->robot, p->run.problem->engine, &run->plan,
                              INFINITY, KB_FIGURE_MOMENTS, error);
}

static kb_status add_overlay(plan_figure *p, const kb_series *series, kb_error *error)
{
    const size_t index = p->plan_count++;
    drawn_plan *plan = &p->plans[index];
    const kb_outcome *best = kb_best_run(series, 1);
    *plan = (drawn_plan){.layer = kb_overlay_layer(index),
                         .tint = {kb_planner_colour(series->planner_place), .strength = 0.75}};
    kb_text_printf(&plan->label, "%s: ", kb_figure_planner(p->figure, series));

    kb_stored_run other = {0};
    const kb_stored_run *run = best && best->run_id == p->run.id ? &p->run : &other;
    kb_status status = KB_OK;
    if (best && isfinite(best->cost) && run == &other)
        status = kb_stored_run_load(p->figure->store, best->run_id, &other, error);
    if (!best || isinf(best->cost)) {
        kb_text_printf(&plan->label, "no %s", best ? "plan" : "runs");
    } else if (status == KB_OK && run->origin.plan && run->problem->hash == p->run.problem->hash) {
        kb_text_printf(&plan->label, "cost %.4g", best->cost);
        status = replay(p, run, plan, error);
    } else if (status == KB_OK || status == KB_BAD_INPUT) {
        kb_text_printf(&plan->label, "%s",
                       run->origin.plan ? "another problem" : "plan not stored");
        status = KB_OK;
    }
    kb_stored_run_free(&other);
    p->rows.overlays[p->rows.overlay_count++] =
        (kb_overlay){kb_text_string(&plan->label), series->planner_place, plan->playback.count > 0};
    return plan->label.failed ? kb_fail_memory(error) : status;
}

static kb_status load(plan_figure *p, kb_error *error)
{
    const kb_figure_options *options = p->figure->options;
    const kb_series_list *shown = &p->figure->shown;
    KB_TRY(kb_choose_run(p->figure, &p->run, error));
    const kb_problem *problem = &p->run.problem->problem;
    if (!p->run.origin.plan || (options->run == 0 && isinf(p->run.origin.cost)))
        return kb_fail(error, KB_BAD_INPUT, "there is no plan to draw for \"%s\"", problem->name);
    KB_TRY(kb_visual_model_create(&p->robot, problem, KB_FIGURE_TRIANGLES, options->log, error));
    if (options->run > 0 || options->planners.count == 0 || shown->count == 1) {
        p->plans[p->plan_count++] = (drawn_plan){.layer = KB_LAYER_PLAN, .tint = KB_PLAN_TINT};
        return replay(p, &p->run, p->plans, error);
    }
    if (shown->count > KB_MAX_OVERLAYS)
        return kb_fail(error, KB_BAD_INPUT, "at most %d planners fit, and %zu match; name fewer",
                       KB_MAX_OVERLAYS, shown->count);
    for (size_t i = 0; i < shown->count; i++)
        KB_TRY(add_overlay(p, &shown->items[i], error));
    return KB_OK;
}

static kb_status choose_views(plan_figure *p, kb_error *error)
{
    const kb_figure_options *options = p->figure->options;
    const kb_problem *problem = p->robot.problem;
    const kb_figure_format format = options->look.format;
    const bool is_flat = kb_scene_is_flat(problem), is_text = kb_figure_is_text(format);
    const bool has_space = problem->world || problem->robot->model->world_dimensions == 3;
    p->views = options->views;
    if (p->views & SHADED && (is_text || !has_space))
        return kb_fail(error, KB_BAD_INPUT, "the view %s needs %s",
                       p->views & KB_VIEW_3D ? "3d" : "follow",
                       has_space ? "a file: -o FILE" : "a world, or a robot that moves in space");
    if (p->views != 0)
        return KB_OK;
    const bool shades = !is_flat && !is_text && options->axes.count == 0 &&
                        (format != KB_FIGURE_GIF || kb_movie_can_shade());
    if (kb_figure_moves(format))
        p->views = shades ? KB_VIEW_3D : KB_VIEW_WORLD | KB_VIEW_PHASE;
    else
        p->views = KB_VIEW_WORLD | KB_VIEW_PHASE | (shades ? KB_VIEW_3D : 0U) |
                   (p->plan_count == 1 ? KB_VIEW_STATES | KB_VIEW_CONTROLS : 0U);
    return KB_OK;
}

static void add_timeline(plan_figure *p)
{
    const kb_problem *problem = p->robot.problem;
    const kb_plan *plan = &p->run.plan;
    kb_timeline *timeline = &p->timeline;
    p->rows.timeline = timeline;
    if (p->views & KB_VIEW_STATES)
        kb_timeline_add_space(timeline, &problem->robot->states, false);
    if (p->views & KB_VIEW_CONTROLS)
        kb_timeline_add_space(timeline, &problem->controls, true);
    for (size_t i = 0; i < plan->edge_count; i++) {
        const double start = timeline->duration;
        kb_timeline_add(timeline, true, start, kb_plan_control(plan, i));
        kb_timeline_add(timeline, true, start + plan->durations[i], kb_plan_control(plan, i));
    }
    for (size_t i = 0; i < p->best->count; i++) {
        if (i % (p->best->count / MAX_TIMELINE_POINTS + 1) == 0 || i + 1 == p->best->count)
            kb_timeline_add(timeline, false, p->best->moments[i].seconds,
                            p->best->moments[i].state);
    }
}

static void add_plans(const plan_figure *p, kb_scene *scene)
{
    kb_scene_set_robot(scene, &p->robot, p->best->moments->state);
    for (const drawn_plan *plan = p->plans; plan < p->plans + p->plan_count; plan++) {
        if (plan->playback.count > 0)
            kb_scene_add_plan(scene, plan->layer, &plan->playback, plan->tint);
    }
}

/* The rows hold copies of the views, so this follows any change to those. */
static void list_views(plan_figure *p)
{
    kb_view_rows *rows = &p->rows;
    rows->view_count = 0;
    if (p->views & KB_VIEW_FOLLOW)
        rows->views[rows->view_count++] = p->close_up;
    if (p->views & KB_VIEW_3D)
        rows->views[rows->view_count++] = p->shaded->scene_3d.view;
    for (size_t i = 0; i < p->flat.count; i++) {
        if (p->views & (p->flat.projections[i].of_world ? KB_VIEW_WORLD : KB_VIEW_PHASE) &&
            !p->blank[i])
            rows->views[rows->view_count++] = p->flat.views[i];
    }
    rows->magnification = p->views & (KB_VIEW_3D | KB_VIEW_WORLD) ? p->flat.magnification : 1;
}

/* Around the cheapest plan's position, or around the whole of a robot that has none. */
static kb_status follow(plan_figure *p, double seconds, double columns, kb_error *error)
{
    const bool travels = p->robot.problem->position_size > 0 || p->shaded->staged;
    kb_timed_state now;
    kb_transform poses[KB_MAX_BODIES];
    kb_vector min, max;
    kb_playback_at(p->best, seconds, &now, poses);
    kb_visual_model_bounds(&p->robot, kb_playback_poses(p->best, 0), &min, &max);
    const kb_vector centre = travels ? kb_scene_traced_point(p->shaded, now.state)
                                     : (kb_vector){0, 0, (min.z + max.z) / 2};
    return kb_scene_3d_close_up(&p->shaded->scene_3d, centre,
                                (travels ? CLOSE_UP_SIZES : 2.5) * p->robot.size, columns,
                                &p->close_up, error);
}

static kb_status add_views(plan_figure *p, kb_error *error)
{
    const kb_problem *problem = p->robot.problem;
    size_t axes[2];
    KB_TRY(kb_choose_axes(p->figure, problem, axes, error));
    if (p->figure->options->axes.count > 0)
        kb_scene_init_plane(&p->flat, problem, axes[0], axes[1]);
    else
        kb_scene_init(&p->flat, problem);
    add_plans(p, &p->flat);
    for (size_t i = 0; i < p->flat.count; i++)
        p->blank[i] = kb_scene_view_is_blank(&p->flat, i);

    p->shaded = &p->flat;
    if (!p->flat.scene_3d.world && p->views & SHADED) {
        p->shaded = &p->floored;
        kb_scene_init_3d(p->shaded, problem);
        add_plans(p, p->shaded);
    }
    if (p->shaded->scene_3d.world && p->views & (SHADED | KB_VIEW_WORLD))
        KB_TRY(kb_scene_3d_shade(&p->shaded->scene_3d, p->shaded->views, error));
    if (p->views & KB_VIEW_FOLLOW)
        KB_TRY(follow(p, INFINITY, 0, error));
    list_views(p);
    add_timeline(p);
    if (p->rows.view_count + p->timeline.count == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "\"%s\" has no such view; --axes gives it a phase plane", problem->name);
    return KB_OK;
}

/* gnuplot's GIF has 256 colours, and every frame repeats the ground, so it gets coarse and grey. */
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

/* Replaces the plans by their paths so far, and their robots at that time. */
static void set_time(const plan_figure *p, kb_scene *scene, double seconds)
{
    kb_scene_clear_robots(scene);
    for (size_t layer = 0; layer < KB_LAYER_COUNT; layer++) {
        if (!kb_is_plan_layer(layer) && layer != KB_LAYER_START)
            continue;
        scene->scene_3d.layers[layer].count = 0;
        for (size_t i = 0; i < scene->count; i++)
            scene->views[i].layers[layer].count = 0;
    }
    for (const drawn_plan *plan = p->plans; plan < p->plans + p->plan_count; plan++) {
        kb_timed_state now;
        kb_transform poses[KB_MAX_BODIES];
        if (plan->playback.count == 0)
            continue;
        kb_playback_at(&plan->playback, seconds, &now, poses);
        kb_scene_trace_plan(scene, plan->layer, &plan->playback, &now);
        kb_scene_show_robot(scene, poses, plan->tint);
    }
    kb_scene_move_obstacles(scene, kb_time_of(scene->problem, scene->problem->start) + seconds);
}

/* Fixes the axes on the robot at every moment of every plan. */
static void fix_axes(plan_figure *p, double duration, bool encoded)
{
    enum { MOMENTS = 60 };
    kb_range x[KB_MAX_PROJECTIONS], y[KB_MAX_PROJECTIONS];
    for (int moment = 0; moment <= MOMENTS; moment++) {
        for (size_t i = 0; i < p->flat.count; i++) {
            const kb_panel now = kb_view_lay_out(&p->flat.views[i]);
            x[i] =
                moment ? (kb_range){fmin(x[i].min, now.x.min), fmax(x[i].max, now.x.max)} : now.x;
            y[i] =
                moment ? (kb_range){fmin(y[i].min, now.y.min), fmax(y[i].max, now.y.max)} : now.y;
        }
        set_time(p, &p->flat, duration * moment / MOMENTS);
    }
    for (size_t i = 0; i < p->flat.count; i++) {
        kb_view *view = &p->flat.views[i];
        if (!view->backdrop.pixels) {
            view->x = (kb_view_axis){view->x.label, x[i].min, x[i].max};
            view->y = (kb_view_axis){view->y.label, y[i].min, y[i].max};
        } else if (!encoded) {
            simplify(&view->backdrop);
        }
    }
}

/* Gives the pixels across each view that is shaded. */
static kb_status paint_frame(plan_figure *p, double seconds, const double columns[2],
                             kb_error *error)
{
    set_time(p, &p->flat, seconds);
    if (p->shaded == &p->floored)
        set_time(p, p->shaded, seconds);
    if (p->views & KB_VIEW_FOLLOW)
        KB_TRY(follow(p, seconds, columns[0], error));
    if (p->views & KB_VIEW_3D)
        KB_TRY(kb_scene_3d_repaint(&p->shaded->scene_3d, columns[p->views & KB_VIEW_FOLLOW ? 1 : 0],
                                   error));
    p->timeline.now = seconds;
    list_views(p);
    return KB_OK;
}

static kb_status animate(plan_figure *p, kb_movie *movie, const char *title, kb_error *error)
{
    double duration = 0, speed = p->figure->options->speed, columns[2] = {0};
    for (size_t i = 0; i < p->plan_count; i++) {
        if (p->plans[i].playback.count > 0)
            duration = fmax(duration, kb_playback_end(&p->plans[i].playback)->seconds);
    }
    if (speed == 0)
        speed = fmax(1, duration / (movie->format == KB_FIGURE_GIF ? gif_seconds : video_seconds));
    const double interval = speed / movie->frames_a_second,
                 frames = ceil(duration / interval - 1e-6);
    if (frames > MAX_FRAMES)
        return kb_fail(error, KB_BAD_INPUT,
                       "the plan lasts %.3g s, which at that speed is over the limit of %d frames; "
                       "try --speed %.2g",
                       duration, MAX_FRAMES, 1.05 * speed * frames / MAX_FRAMES);
    p->rows.fixed_layer_count =
        kb_view_legend(p->rows.views, p->rows.view_count, p->rows.fixed_layers);
    if (p->views == KB_VIEW_3D && p->shaded->scene_3d.shading.exaggeration == 1)
        p->rows.views->title = p->shaded->scene_3d.view.title = NULL;
    for (size_t i = 0; i < 2 && i < p->rows.view_count; i++)
        columns[i] = KB_PNG_DOTS * kb_view_rows_width(&p->rows, &movie->look, i);
    fix_axes(p, duration, movie->encoded);

    kb_status status = KB_OK;
    for (size_t frame = 0; status == KB_OK && frame <= (size_t)frames; frame++) {
        const bool ends = frame == (size_t)frames;
        const double seconds = ends ? duration : (double)frame * interval;
        kb_text heading = {0};
        kb_text_printf(&heading, "%s, %sat %0*.2f s", title,
                       ends && isfinite(p->run.origin.cost) && p->plan_count == 1 ? "arrived " : "",
                       (int)log10(fmax(1, duration + 0.01)) + 4, seconds);
        status = heading.failed ? kb_fail_memory(error) : paint_frame(p, seconds, columns, error);
        if (status == KB_OK)
            status = (ends ? kb_movie_finish : kb_movie_add)(movie, &p->rows, heading.data, error);
        kb_text_free(&heading);
    }
    return status;
}

static void describe(plan_figure *p)
{
    const kb_figure_options *options = p->figure->options;
    const char *planner = kb_title_of(&options->planner_titles, p->run.origin.planner);
    const char *problem = kb_title_of(&options->problem_titles, p->robot.problem->name);
    if (p->plan_count > 1) {
        kb_text_printf(&p->title, "%s", problem);
        for (size_t i = 0; kb_figure_is_text(options->look.format) && i < p->plan_count; i++)
            kb_text_printf(&p->title, "; %zx is %s", i + 1, p->rows.overlays[i].label);
        if (p->timeline.count > 0)
            kb_text_printf(&p->title, ", with the plan of %s over time", planner);
    } else if (isinf(p->run.origin.cost)) {
        kb_text_printf(&p->title, "%s on %s: %s plan", planner, problem, p->run.origin.status);
    } else {
        kb_text_printf(&p->title, "%s on %s: cost %.4g", planner, problem, p->run.origin.cost);
    }
}

static kb_status draw_plans(plan_figure *p, kb_drawing *drawing, kb_error *error)
{
    KB_TRY(load(p, error));
    KB_TRY(choose_views(p, error));
    KB_TRY(add_views(p, error));
    describe(p);
    if (p->title.failed)
        return kb_fail_memory(error);
    kb_look look = p->figure->options->look;
    const bool encoded =
        look.format == KB_FIGURE_MP4 || (look.format == KB_FIGURE_GIF && p->views & SHADED);
    look.title = look.title ? look.title : p->title.data;
    if (look.width == 0 && !encoded && (p->rows.view_count > 1 || p->timeline.count > 0))
        look.width = two_columns;
    if (!kb_figure_moves(look.format)) {
        look = kb_look_for_screen(look, KB_PNG_DOTS);
        return kb_view_rows_draw(&p->rows, &look, drawing, error);
    }
    kb_movie movie;
    kb_status status = kb_movie_begin(&movie, &look, encoded, drawing, error);
    if (status == KB_OK)
        status = animate(p, &movie, look.title, error);
    kb_movie_free(&movie);
    return status;
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    plan_figure *p = calloc(1, sizeof *p);
    if (!p)
        return kb_fail_memory(error);
    p->figure = figure;
    p->best = &p->plans->playback;
    const kb_status status = draw_plans(p, drawing, error);
    for (size_t i = 0; i < p->plan_count; i++) {
        kb_playback_free(&p->plans[i].playback);
        kb_text_free(&p->plans[i].label);
    }
    kb_text_free(&p->title);
    kb_view_free(&p->close_up);
    kb_scene_free(&p->floored);
    kb_scene_free(&p->flat);
    kb_timeline_free(&p->timeline);
    kb_visual_model_free(&p->robot);
    kb_stored_run_free(&p->run);
    free(p);
    return status;
}

KB_FIGURE_KIND(plan) = {
    "plan",
    "the best plan, or that of each planner named; as a GIF or an MP4, in motion",
    "run view axes speed",
    .of_one_problem = true,
    .animates = true,
    .draw = draw};
