#include "figures/runs/search_figure.h"

#include "figures/scenes/scene.h"
#include "figures/scenes/view_rows.h"

#include <inttypes.h>

/* More branches than this only fill the figure. */
enum { MAX_BRANCHES = 10000, PIECES_A_BRANCH = 8 };

static const double panel_inches = 5; /* of a figure with several rows */

typedef struct tracer {
    kb_scene *scene;
    kb_simulator *simulator;
    kb_edges pieces;
    uint64_t seen, stride;
} tracer;

static uint64_t stride_for(const kb_run *run)
{
    return kb_run_round(run)->progress.nodes / MAX_BRANCHES + 1;
}

/* A node keeps no trajectory, so ever longer parts of its edge are propagated again. */
static void trace_branch(void *context, const kb_branch *branch)
{
    tracer *t = context;
    if (!branch->from || t->seen++ % t->stride != 0)
        return;
    const kb_problem *problem = t->simulator->problem;
    t->pieces.count = PIECES_A_BRANCH - 1;
    for (size_t i = 0; i < t->pieces.count; i++) {
        kb_edge *piece = &t->pieces.edge[i];
        piece->from = branch->from;
        piece->duration = branch->duration * (double)(i + 1) / PIECES_A_BRANCH;
        memcpy(piece->control, branch->control, problem->controls.size * sizeof(double));
    }
    kb_propagate(t->simulator, &t->pieces);

    kb_scene_trace(t->scene, KB_LAYER_TREE, branch->from);
    for (size_t i = 0; i < t->pieces.count; i++) {
        if (t->pieces.edge[i].valid)
            kb_scene_trace(t->scene, KB_LAYER_TREE, t->pieces.edge[i].to);
    }
    kb_scene_trace(t->scene, KB_LAYER_TREE, branch->to);
    kb_scene_end_stroke(t->scene, KB_LAYER_TREE);
}

static kb_status trace_tree(kb_scene *scene, const kb_run *run, kb_error *error)
{
    const kb_searcher *searcher = kb_run_searcher(run);
    tracer t = {.scene = scene, .simulator = searcher->simulator, .stride = stride_for(run)};
    KB_TRY(kb_edges_create(&t.pieces, PIECES_A_BRANCH, t.simulator, error));
    searcher->algorithm->list_tree(searcher->planner, trace_branch, &t);
    kb_edges_free(&t.pieces);
    return KB_OK;
}

static void add_plan(kb_scene *scene, const kb_playback *playback)
{
    kb_scene_set_robot(scene, playback->model, playback->moments->state);
    kb_scene_add_plan(scene, KB_LAYER_PLAN, playback, KB_PLAN_TINT);
}

static kb_status compose(kb_scene *scene, const kb_run *run, kb_text *title, kb_error *error)
{
    const kb_searcher *searcher = kb_run_searcher(run);
    const kb_plan *plan = kb_run_plans(run, NULL);
    if (searcher->planner && searcher->algorithm->list_tree)
        KB_TRY(trace_tree(scene, run, error));

    kb_text_printf(title, "%s on %s: ", searcher->algorithm->name, scene->problem->name);
    if (plan)
        kb_text_printf(title, "cost %.4g", plan->cost);
    else
        kb_text_printf(title, "no plan");
    if (stride_for(run) > 1)
        kb_text_printf(title, " (one edge in %" PRIu64 ")", stride_for(run));
    return title->failed ? kb_fail_memory(error) : KB_OK;
}

/* `shaded` is the scene that has a view in three dimensions, if either has. */
static kb_status draw_views(kb_scene *scene, kb_scene *shaded, kb_look look, kb_drawing *drawing,
                            kb_error *error)
{
    kb_view_rows rows = {.magnification = scene->magnification};
    if (shaded->scene_3d.world) {
        KB_TRY(kb_scene_3d_shade(&shaded->scene_3d, shaded->views, error));
        rows.views[rows.view_count++] = shaded->scene_3d.view;
    }
    for (size_t i = 0; i < scene->count; i++) {
        if (!kb_scene_view_is_blank(scene, i))
            rows.views[rows.view_count++] = scene->views[i];
    }
    if (rows.view_count > 3) {
        look.columns = rows.view_count == 4 ? 2 : 3;
        look.width = panel_inches * (double)look.columns;
    }
    return kb_view_rows_draw(&rows, &look, drawing, error);
}

static kb_status draw(const kb_run *run, const kb_playback *playback, kb_figure_format format,
                      kb_drawing *drawing, kb_error *error)
{
    kb_scene scene, floored = {0};
    kb_text title = {0};
    const kb_problem *problem = playback->model->problem;
    kb_scene_init(&scene, problem);
    if (!scene.scene_3d.world && !kb_figure_is_text(format) && !kb_scene_is_flat(problem)) {
        kb_scene_init_3d(&floored, problem);
        add_plan(&floored, playback);
    }
    add_plan(&scene, playback);
    kb_status status = compose(&scene, run, &title, error);
    if (status == KB_OK)
        status = draw_views(&scene, floored.problem ? &floored : &scene,
                            (kb_look){format, .title = title.data}, drawing, error);
    kb_text_free(&title);
    kb_scene_free(&floored);
    kb_scene_free(&scene);
    return status;
}

kb_status kb_search_figure_draw(const kb_run *run, kb_figure_format format, kb_drawing *drawing,
                                kb_error *error)
{
    const kb_searcher *searcher = kb_run_searcher(run);
    const kb_plan *plan = kb_run_plans(run, NULL);
    kb_visual_model model;
    kb_playback playback = {0};
    kb_status status =
        kb_visual_model_create(&model, &searcher->problem, KB_FIGURE_TRIANGLES, NULL, error);
    if (status == KB_OK)
        status =
            kb_playback_create(&playback, &model, searcher->engine, plan ? plan : &(kb_plan){0},
                               INFINITY, KB_FIGURE_MOMENTS, error);
    if (status == KB_OK)
        status = draw(run, &playback, format, drawing, error);
    kb_playback_free(&playback);
    kb_visual_model_free(&model);
    return status;
}
