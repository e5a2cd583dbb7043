#include "figures/runs/search_figure.h"

#include "figures/scenes/arm_views.h"
#include "physics/replay.h"

#include <inttypes.h>

/* More branches than this only fill the page. */
enum { MAX_BRANCHES = 10000, PIECES_A_BRANCH = 8, OUTLINES = 16, ARM_POSES = 6 };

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
    kb_scene_lift(t->scene, KB_LAYER_TREE);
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

/* An arm has so many outlines that it gets them only at both ends, and is solid in between. */
static void show_robot(kb_scene *scene, const double *state, int moment, int last)
{
    const bool is_arm = kb_arm_of(scene->problem->robot);
    if (scene->tip > 0)
        return;
    if (is_arm)
        kb_scene_pose_arm(scene, state, (double)moment / last);
    if (!is_arm || moment % last == 0)
        kb_scene_outline(scene, state);
}

static kb_status trace_plan(kb_scene *scene, const kb_engine *engine, const kb_plan *plan,
                            int outlines, kb_error *error)
{
    kb_replay *replay;
    KB_TRY(engine->create_replay(scene->problem, &replay, error));
    double spacing = 0, outlined = 0;
    int moment = 0;
    for (size_t i = 0; i < plan->edge_count; i++)
        spacing += plan->durations[i] / outlines;

    kb_scene_trace(scene, KB_LAYER_START, replay->state);
    show_robot(scene, replay->state, 0, outlines);
    if (plan->edge_count > 0)
        kb_scene_trace(scene, KB_LAYER_PLAN, replay->state);
    for (size_t i = 0; i < plan->edge_count; i++) {
        kb_replay_hold(replay, kb_plan_control(plan, i), plan->durations[i]);
        while (kb_replay_step(replay)) {
            kb_scene_trace(scene, KB_LAYER_PLAN, replay->state);
            if (replay->seconds >= outlined + spacing * (1 - 1e-9)) {
                show_robot(scene, replay->state, ++moment, outlines);
                outlined += spacing;
            }
        }
    }
    kb_replay_destroy(replay);
    return KB_OK;
}

kb_status kb_scene_trace_plan(kb_scene *scene, const kb_engine *engine, const kb_plan *plan,
                              kb_error *error)
{
    const kb_arm *arm = kb_arm_of(scene->problem->robot);
    if (!arm)
        return trace_plan(scene, engine, plan, OUTLINES, error);
    for (size_t tip = arm->tip_count; tip-- > 0;) {
        scene->tip = tip;
        KB_TRY(trace_plan(scene, engine, plan, ARM_POSES, error));
        kb_scene_lift(scene, KB_LAYER_PLAN);
    }
    return KB_OK;
}

static kb_status compose(kb_scene *scene, const kb_run *run, kb_text *title, kb_error *error)
{
    const kb_searcher *searcher = kb_run_searcher(run);
    const kb_plan *plan = kb_run_plans(run, NULL);
    KB_TRY(kb_scene_trace_plan(scene, searcher->engine, plan ? plan : &(kb_plan){0}, error));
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

kb_status kb_search_figure_draw(const kb_run *run, kb_figure_format format, kb_text *image,
                                kb_error *error)
{
    kb_scene scene;
    kb_text title = {0};
    const kb_problem *problem = &kb_run_searcher(run)->problem;
    if (kb_arm_of(problem->robot) && !kb_figure_is_text(format))
        kb_scene_init_3d(&scene, problem);
    else
        kb_scene_init(&scene, problem);
    kb_status status = compose(&scene, run, &title, error);
    if (status == KB_OK)
        status = kb_scene_draw(&scene, title.data, format, image, error);
    kb_text_free(&title);
    kb_scene_free(&scene);
    return status;
}
