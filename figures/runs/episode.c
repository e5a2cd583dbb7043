/* An episode of each planner, on the map that its robot made: at its end, at chosen cycles, or
 * in motion. */
#include "figures/runs/episode_replay.h"
#include "figures/scenes/movie.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MAX_FRAMES = 120, FRAME_PIXELS = 250, STILL_PIXELS = 1000, CIRCLE = 16 };
enum { MARGIN_RADII = 8 }; /* of the robot, around the plans of chosen cycles */

typedef struct episode_figure {
    const kb_figure *figure;
    kb_episode_replay *panels;
    size_t count;
    bool animated;
    kb_drawing *drawing;
    kb_movie movie;
} episode_figure;

static void trace_robot(const kb_episode_replay *r, kb_strokes *path, kb_strokes *outline)
{
    const kb_trail *trail = &r->exploration->mission.trail;
    const double radius = r->exploration->sensor.belief.footprint.radius;
    kb_strokes_add(path, trail->start[0], trail->start[1]);
    for (size_t i = 0; i < trail->edge_count; i++)
        kb_strokes_add(path, kb_trail_state(trail, i)[0], kb_trail_state(trail, i)[1]);
    kb_strokes_end(path);
    for (int i = 0; i <= CIRCLE; i++)
        kb_strokes_add(outline, trail->replay->state[0] + radius * cos(2 * KB_PI * i / CIRCLE),
                       trail->replay->state[1] + radius * sin(2 * KB_PI * i / CIRCLE));
    kb_strokes_end(outline);
}

static void write_title(const episode_figure *s, kb_episode_replay *r)
{
    static const char *const endings[] = {
        [KB_UNDER_WAY] = "stopped",    [KB_ARRIVED] = "arrived",
        [KB_COLLIDED] = "collided",    [KB_OUT_OF_TIME] = "out of time",
        [KB_STRANDED] = "had no plan", [KB_MISLED] = "had an invalid plan"};
    const kb_mission *mission = &r->exploration->mission;
    kb_text_free(&r->title);
    kb_text_printf(&r->title, "%s: %s at %.1f s",
                   kb_title_of(&s->figure->options->planner_titles, r->run.origin.planner),
                   kb_episode_replay_is_over(r) ? endings[mission->trail.ending]
                                                : kb_cycle_choice_name(mission->cycle.choice),
                   mission->trail.replay->seconds);
    r->view.title = kb_text_string(&r->title);
    s->drawing->script.failed |= r->title.failed;
}

static kb_status fill_view(const episode_figure *s, kb_episode_replay *r, kb_error *error)
{
    const kb_navigator *navigator = &r->exploration->navigator;
    kb_strokes *layers = r->view.layers;
    layers[KB_LAYER_ROBOT].count = layers[KB_LAYER_PLAN].count = 0;
    layers[KB_LAYER_ALTERNATES].count = 0;
    trace_robot(r, &layers[s->animated ? KB_LAYER_ROBOT : KB_LAYER_PLAN], &layers[KB_LAYER_ROBOT]);
    if (s->animated) {
        kb_strokes_add_course(&layers[KB_LAYER_PLAN], &navigator->course);
        kb_strokes_add_course(&layers[KB_LAYER_ALTERNATES], &navigator->fresh);
    }
    write_title(s, r);
    return kb_episode_replay_paint(r, s->animated ? FRAME_PIXELS : STILL_PIXELS, error);
}

static kb_status add_frame(episode_figure *s, bool is_last, kb_error *error)
{
    static const char *const still[KB_LAYER_COUNT] = {
        [KB_LAYER_TREE] = "every cycle's plan", [KB_LAYER_PLAN] = "driven"};
    static const char *const moving[KB_LAYER_COUNT] = {[KB_LAYER_ROBOT] = "driven",
                                                       [KB_LAYER_ALTERNATES] = "new plan",
                                                       [KB_LAYER_PLAN] = "plan passed on"};
    const kb_figure_options *options = s->figure->options;
    kb_view_rows rows = {.layer_names = s->animated ? moving : still};
    kb_look look = options->look;
    if (!look.title)
        look.title = kb_title_of(&options->problem_titles, s->panels->run.problem->problem.name);
    if (look.width == 0 && s->count > 1 && look.format != KB_FIGURE_MP4)
        look.width = 7;
    if (look.columns == 0 && s->count > 3)
        look.columns = s->count == 4 ? 2 : 3;
    for (kb_episode_replay *r = s->panels; r < s->panels + s->count; r++) {
        KB_TRY(fill_view(s, r, error));
        rows.views[rows.view_count++] = r->view;
    }
    if (!s->animated)
        return kb_view_rows_draw(&rows, &look, s->drawing, error);
    if (s->movie.frame_count == 0)
        KB_TRY(kb_movie_begin(&s->movie, &look, false, s->drawing, error));
    return (is_last ? kb_movie_finish : kb_movie_add)(&s->movie, &rows, look.title, error);
}

/* Sets whether any episode took one. */
static kb_status take_cycles(episode_figure *s, bool *moved, kb_error *error)
{
    *moved = false;
    for (kb_episode_replay *r = s->panels; r < s->panels + s->count; r++) {
        if (kb_episode_replay_is_over(r))
            continue;
        *moved = true;
        KB_TRY(kb_episode_replay_cycle(r, error));
        if (!s->animated)
            kb_strokes_add_course(&r->view.layers[KB_LAYER_TREE],
                                  &r->exploration->navigator.course);
    }
    return KB_OK;
}

/* So many cycles a frame, going by how long the stored episodes lasted. */
static uint64_t stride_of(const episode_figure *s)
{
    double cycles = 0;
    for (const kb_episode_replay *r = s->panels; r < s->panels + s->count; r++) {
        const kb_episode *episode = r->run.problem->problem.episode;
        double seconds = r->run.origin.plan ? 0 : episode->time_limit;
        for (size_t i = 0; i < r->run.plan.edge_count; i++)
            seconds += r->run.plan.durations[i];
        cycles = fmax(cycles, seconds / episode->period);
    }
    return (uint64_t)(cycles / MAX_FRAMES) + 1;
}

/* What the cycle chose between, and how. */
static kb_status fill_choice(const episode_figure *s, kb_episode_replay *r, bool names_planner,
                             kb_error *error)
{
    const kb_navigator *navigator = &r->exploration->navigator;
    const kb_cycle *cycle = &r->exploration->mission.cycle;
    kb_strokes *layers = r->view.layers;
    layers[KB_LAYER_START].count = 0;
    kb_strokes_add(&layers[KB_LAYER_START], cycle->x, cycle->y);
    kb_strokes_add_course(&layers[KB_LAYER_PLAN], &navigator->course);
    kb_strokes_add_course(&layers[KB_LAYER_ALTERNATES], &navigator->fresh);
    kb_strokes_add_course(&layers[KB_LAYER_HIDDEN_PLAN], &navigator->previous);
    if (names_planner)
        kb_text_printf(&r->title, "%s, ",
                       kb_title_of(&s->figure->options->planner_titles, r->run.origin.planner));
    kb_text_printf(&r->title, "cycle %" PRIu64 ": %s", r->cycles,
                   kb_cycle_choice_name(cycle->choice));
    const bool is_fresh = cycle->choice != KB_CHOSE_KEPT && cycle->choice != KB_CHOSE_REPAIRED;
    const double rival = !is_fresh                      ? cycle->new_cost
                         : navigator->selector.collides ? cycle->repaired_cost
                                                        : cycle->old_cost;
    if (isfinite(cycle->cost))
        kb_text_printf(&r->title, ", %.3g s", cycle->cost);
    if (isfinite(rival) && !names_planner)
        kb_text_printf(&r->title, " against %.3g", rival);
    r->view.title = kb_text_string(&r->title);
    return r->title.failed ? kb_fail_memory(error)
                           : kb_episode_replay_paint(r, STILL_PIXELS, error);
}

/* A row a planner and a column a cycle, all cut to the same part of the map. */
static kb_status draw_cycles(episode_figure *s, uint64_t cycles, kb_error *error)
{
    static const char *const names[KB_LAYER_COUNT] = {[KB_LAYER_HIDDEN_PLAN] = "last plan",
                                                      [KB_LAYER_ALTERNATES] = "new plan",
                                                      [KB_LAYER_PLAN] = "plan passed on",
                                                      [KB_LAYER_START] = "robot"};
    const kb_figure_options *options = s->figure->options;
    for (size_t i = 0; i < s->count; i++) {
        KB_TRY(kb_episode_replay_until(&s->panels[i], options->first_cycle + i % cycles, error));
        KB_TRY(fill_choice(s, &s->panels[i], s->count > cycles, error));
    }
    kb_strokes plans = {0};
    for (const kb_episode_replay *r = s->panels; r < s->panels + s->count; r++) {
        kb_strokes_add_course(&plans, &r->exploration->navigator.fresh);
        kb_strokes_add_course(&plans, &r->exploration->navigator.course);
        kb_strokes_add_course(&plans, &r->exploration->navigator.previous);
    }
    kb_view_rows rows = {.view_count = s->count, .layer_names = names};
    for (size_t i = 0; i < s->count; i++) {
        const double radius = s->panels[i].exploration->sensor.belief.footprint.radius;
        kb_episode_replay_crop(&s->panels[i], &plans, MARGIN_RADII * radius);
        rows.views[i] = s->panels[i].view;
    }
    s->drawing->script.failed |= plans.failed;
    free(plans.points);

    kb_look look = options->look;
    if (!look.title)
        look.title = kb_title_of(&options->problem_titles, s->panels->run.problem->problem.name);
    if (look.columns == 0)
        look.columns = cycles > 1 && cycles <= 4 ? cycles : 4;
    if (look.width == 0 && s->count > 1)
        look.width = 3.4 * (double)(s->count < look.columns ? s->count : look.columns);
    return kb_view_rows_draw(&rows, &look, s->drawing, error);
}

static kb_status replay_and_draw(episode_figure *s, kb_error *error)
{
    const kb_figure *figure = s->figure;
    const uint64_t first = figure->options->first_cycle;
    const uint64_t cycles = figure->options->last_cycle - first + 1;
    if (first > 0 && s->animated)
        return kb_fail(error, KB_BAD_INPUT,
                       "a GIF or an MP4 shows every cycle; leave out --cycles");
    size_t place = 0;
    for (int64_t run; (run = kb_choose_next_run(figure, NULL, &place)) != 0;) {
        if (cycles > KB_MAX_VIEWS - s->count)
            return kb_fail(error, KB_BAD_INPUT,
                           "at most %d panels fit; choose some with --planner%s", KB_MAX_VIEWS,
                           cycles > 1 ? " or --cycles" : "");
        for (uint64_t i = 0; i < cycles; i++)
            KB_TRY(kb_episode_replay_begin(&s->panels[s->count++], figure, run, error));
    }
    if (s->count == 0)
        return kb_fail(error, KB_BAD_INPUT, "\"%s\" has no runs yet", figure->shown.items->problem);
    if (first > 0)
        return draw_cycles(s, cycles, error);

    const uint64_t stride = stride_of(s);
    bool moved = true;
    for (uint64_t cycle = 0; moved; cycle++) {
        KB_TRY(take_cycles(s, &moved, error));
        if (s->animated && cycle % stride == 0)
            KB_TRY(add_frame(s, false, error));
    }
    return add_frame(s, true, error);
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    episode_figure s = {figure, calloc(KB_MAX_VIEWS, sizeof *s.panels),
                        .animated = kb_figure_moves(figure->options->look.format),
                        .drawing = drawing};
    const kb_status status = s.panels ? replay_and_draw(&s, error) : kb_fail_memory(error);
    for (size_t i = 0; i < s.count; i++)
        kb_episode_replay_free(&s.panels[i]);
    kb_movie_free(&s.movie);
    free(s.panels);
    return status;
}

KB_FIGURE_KIND(episode) = {
    "episode",        "each planner's first episode, with its plans; as a GIF or an MP4, in motion",
    "run cycles",     .of_one_problem = true,
    .animates = true, .draw = draw};
