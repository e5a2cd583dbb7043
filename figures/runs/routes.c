/* The ranked routes of a run of each planner, over the world. */
#include "figures/runs/choice.h"
#include "figures/scenes/view_rows.h"
#include "physics/checker/replay.h"
#include "problems/plan_file.h"
#include "results/tables/query.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Of a route, when its label is placed. */
enum { MAX_PLACES = 64 };

/* A planner's scene, with what it points to. */
typedef struct routes_panel {
    kb_stored_run run;
    kb_scene scene;
    kb_text title;
    size_t route_count;
    double max_cost;
} routes_panel;

static kb_status trace_route(routes_panel *p, const kb_plan *plan, kb_error *error)
{
    const kb_resolved_problem *resolved = p->run.problem;
    const kb_layer layer = p->route_count++ == 0 ? KB_LAYER_PLAN : KB_LAYER_ALTERNATES;
    kb_replay *replay = NULL;
    KB_TRY(resolved->engine->create_replay(&resolved->problem, &replay, error));
    if (layer == KB_LAYER_PLAN)
        kb_scene_trace(&p->scene, KB_LAYER_START, replay->state);
    kb_scene_trace(&p->scene, layer, replay->state);
    for (size_t edges = 0; kb_replay_follow(replay, plan, &edges);)
        kb_scene_trace(&p->scene, layer, replay->state);
    kb_scene_end_stroke(&p->scene, layer);
    kb_replay_destroy(replay);
    p->max_cost = plan->cost;
    return KB_OK;
}

static kb_status add_route(routes_panel *p, const char *json, kb_error *error)
{
    const kb_yaml *root = NULL;
    kb_plan plan = {0};
    kb_plan_origin made_for;
    KB_TRY(kb_document_parse(&p->run.memory, "plan", json, strlen(json), &root, error));
    kb_status status = kb_plan_from_json(root, &p->run.problem->problem, &plan, &made_for, error);
    if (status == KB_OK)
        status = trace_route(p, &plan, error);
    kb_plan_free(&plan);
    return status;
}

static kb_status add_routes(routes_panel *p, kb_store *store, kb_error *error)
{
    kb_table plans;
    kb_status status = kb_query_named(store, "run_plans.sql",
                                      KB_VALUES(kb_value_integer(p->run.id)), &plans, error);
    for (size_t row = 1; status == KB_OK && row < kb_table_height(&plans); row++)
        status = add_route(p, kb_table_text(&plans, row, 0), error);
    kb_table_free(&plans);
    return status;
}

/* From a point to the strokes, leaving out those from `first` to `end`. */
static double room_around(kb_point at, const kb_strokes *strokes, size_t first, size_t end)
{
    double min_distance = INFINITY;
    for (size_t i = 0; i < strokes->count; i++) {
        if (i < first || i >= end)
            min_distance =
                fmin(hypot(strokes->points[i].x - at.x, strokes->points[i].y - at.y), min_distance);
    }
    return min_distance;
}

/* Puts each alternate's rank beside it, where it is furthest from the other routes. */
static void label_ranks(kb_view *view)
{
    const kb_strokes *all = &view->layers[KB_LAYER_ALTERNATES];
    const double aside = 0.03 * (view->x.max - view->x.min);
    for (size_t first = 0, end = 0, rank = 2; first < all->count; first = ++end, rank++) {
        while (end < all->count && isfinite(all->points[end].x))
            end++;
        kb_point place = all->points[first];
        double max_room = -1;
        for (size_t i = first + 1; i < end; i += 1 + (end - first) / MAX_PLACES) {
            const kb_point at = all->points[i], before = all->points[i - 1];
            const double step = hypot(at.x - before.x, at.y - before.y);
            for (int side = -1; side <= 1 && step > 0; side += 2) {
                const kb_point beside = {at.x - side * aside * (at.y - before.y) / step,
                                         at.y + side * aside * (at.x - before.x) / step};
                const double room = fmin(room_around(beside, all, first, end),
                                         room_around(beside, &view->layers[KB_LAYER_PLAN], 0, 0));
                const bool shows = beside.x > view->x.min + aside &&
                                   beside.y > view->y.min + aside &&
                                   beside.x < view->x.max - aside && beside.y < view->y.max - aside;
                if (shows && room > max_room) {
                    max_room = room;
                    place = beside;
                }
            }
        }
        char text[24];
        snprintf(text, sizeof text, "%zu", rank);
        kb_view_add_label(view, place, text);
    }
}

static kb_status fill_panel(const kb_figure *figure, int64_t run, routes_panel *p, kb_error *error)
{
    KB_TRY(kb_stored_run_load(figure->store, run, &p->run, error));
    if (isinf(p->run.origin.cost))
        return kb_fail(error, KB_BAD_INPUT, "run %" PRId64 " has no routes", run);
    kb_scene_init(&p->scene, &p->run.problem->problem);
    if (p->scene.count == 0)
        return kb_fail(error, KB_BAD_INPUT, "\"%s\" has no view to draw routes in",
                       p->run.problem->problem.name);
    KB_TRY(add_routes(p, figure->store, error));
    label_ranks(&p->scene.views[0]);

    kb_text_printf(&p->title, "%s: %zu route%s, cost %.4g",
                   kb_title_of(&figure->options->planner_titles, p->run.origin.planner),
                   p->route_count, p->route_count == 1 ? "" : "s", p->run.origin.cost);
    if (p->route_count > 1)
        kb_text_printf(&p->title, " to %.4g", p->max_cost);
    if (p->scene.scene_3d.world)
        KB_TRY(kb_scene_3d_shade(&p->scene.scene_3d, p->scene.views, error));
    return p->title.failed ? kb_fail_memory(error) : KB_OK;
}

static bool has_plan(const kb_outcome *run)
{
    return isfinite(run->cost);
}

/* One planner has the solid view too; several have it only on request, in place of the map. */
static kb_status add_views(const kb_figure *figure, const routes_panel *panels, size_t count,
                           kb_view_rows *rows, kb_error *error)
{
    const bool has_ground = panels->scene.scene_3d.world;
    const bool can_shade = has_ground && !kb_figure_is_text(figure->options->look.format);
    unsigned views = figure->options->views;
    if (views & ~(unsigned)(KB_VIEW_WORLD | KB_VIEW_3D))
        return kb_fail(error, KB_BAD_INPUT, "routes have the views world and 3d only");
    if (views & KB_VIEW_3D && !can_shade)
        return kb_fail(error, KB_BAD_INPUT, "the view 3d of routes needs %s",
                       has_ground ? "an SVG, PNG or PDF file" : "a terrain");
    if (views == 0)
        views = KB_VIEW_WORLD | (can_shade && count == 1 ? KB_VIEW_3D : 0U);
    if (count * (views == (KB_VIEW_WORLD | KB_VIEW_3D) ? 2 : 1) > KB_MAX_VIEWS)
        return kb_fail(error, KB_BAD_INPUT, "at most %d panels fit; choose some with --planner",
                       KB_MAX_VIEWS);

    for (const routes_panel *p = panels; p < panels + count; p++) {
        if (views & KB_VIEW_3D)
            rows->views[rows->view_count++] = p->scene.scene_3d.view;
        if (views & KB_VIEW_WORLD)
            rows->views[rows->view_count++] = p->scene.views[0];
        rows->views[rows->view_count - 1].title = p->title.data;
    }
    return KB_OK;
}

static kb_status fill_and_draw(const kb_figure *figure, routes_panel *panels, kb_drawing *drawing,
                               kb_error *error)
{
    const kb_figure_options *options = figure->options;
    size_t count = 0, place = 0;
    for (int64_t run; (run = kb_choose_next_run(figure, has_plan, &place)) != 0;)
        KB_TRY(fill_panel(figure, run, &panels[count++], error));
    if (count == 0)
        return kb_fail(error, KB_BAD_INPUT, "there are no routes to draw for \"%s\"",
                       figure->shown.items->problem);

    kb_view_rows rows = {0};
    kb_look look = options->look;
    if (!look.title)
        look.title = kb_title_of(&options->problem_titles, panels->run.problem->problem.name);
    KB_TRY(add_views(figure, panels, count, &rows, error));
    if (look.width == 0 && rows.view_count > 3) {
        look.columns = rows.view_count == 4 ? 2 : 3;
        look.width = (double)look.columns *
                     (kb_view_lay_out(rows.views).width + KB_PANEL_LEFT + KB_PANEL_RIGHT);
    }
    return kb_view_rows_draw(&rows, &look, drawing, error);
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    routes_panel *panels = calloc(figure->shown.count, sizeof *panels);
    if (!panels)
        return kb_fail_memory(error);
    const kb_status status = fill_and_draw(figure, panels, drawing, error);
    for (routes_panel *p = panels; p < panels + figure->shown.count; p++) {
        kb_text_free(&p->title);
        kb_scene_free(&p->scene);
        kb_stored_run_free(&p->run);
    }
    free(panels);
    return status;
}

KB_FIGURE_KIND(routes) = {"routes", "each planner's alternate routes, over the world", "run view",
                          .of_one_problem = true, .draw = draw};
