/* Every line that a run of each planner tested, for an arm of two joints. None is stored, so the
 * runs are repeated. */
#include "core/search/census.h"
#include "core/search/lines.h"
#include "figures/runs/choice.h"
#include "figures/scenes/view_rows.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MAX_LINES = 20000, CELLS = 320 };

/* A planner's panel, with what it points to. */
typedef struct checks_panel {
    kb_stored_run run;
    kb_scene scene;
    kb_text title;
    size_t line_count;
} checks_panel;

/* Moves `state` along a line, and draws it. */
static void follow(kb_scene *scene, kb_layer layer, const double *speeds, double duration,
                   double *state)
{
    for (size_t i = 0; i < 2; i++)
        state[i] = kb_problem_difference(scene->problem, i, state[i] + speeds[i] * duration, 0);
    kb_scene_trace(scene, layer, state);
}

static void add_motion(void *context, const double *from, const kb_steering_motion *motion,
                       bool valid)
{
    checks_panel *p = context;
    if (motion->count == 0 || p->line_count++ >= MAX_LINES)
        return;
    const kb_layer layer = valid ? KB_LAYER_TREE : KB_LAYER_ALTERNATES;
    double state[2] = {from[0], from[1]};
    kb_scene_trace(&p->scene, layer, state);
    for (size_t i = 0; i < motion->count; i++)
        follow(&p->scene, layer, motion->controls[i], motion->durations[i], state);
    kb_scene_end_stroke(&p->scene, layer);
}

static void trace_plan(kb_scene *scene, const kb_plan *plan)
{
    double state[2] = {scene->problem->start[0], scene->problem->start[1]};
    kb_scene_trace(scene, KB_LAYER_START, state);
    kb_scene_trace(scene, KB_LAYER_PLAN, state);
    for (size_t i = 0; i < plan->edge_count; i++)
        follow(scene, KB_LAYER_PLAN, kb_plan_control(plan, i), plan->durations[i], state);
}

/* The states in collision are grey. */
static kb_status paint_obstacles(kb_view *view, kb_simulator *simulator, kb_error *error)
{
    const kb_coordinate *joints = simulator->problem->states.coordinates;
    view->x = (kb_view_axis){view->x.label, joints[0].min, joints[0].max};
    view->y = (kb_view_axis){view->y.label, joints[1].min, joints[1].max};
    view->equal_aspect = true;
    view->backdrop = (kb_bitmap){CELLS, CELLS, calloc((size_t)CELLS * CELLS, 3)};
    if (!view->backdrop.pixels)
        return kb_fail_memory(error);
    for (size_t row = 0; row < CELLS; row++) {
        double states[CELLS][2];
        bool valid[CELLS];
        for (size_t i = 0; i < CELLS; i++) {
            states[i][0] = view->x.min + ((double)i + 0.5) / CELLS * (view->x.max - view->x.min);
            states[i][1] = view->y.min + ((double)row + 0.5) / CELLS * (view->y.max - view->y.min);
        }
        kb_lines_of(simulator)->test_states(simulator, (const double *)states, CELLS, valid);
        for (size_t i = 0; i < CELLS; i++)
            memset(view->backdrop.pixels[row * CELLS + i], valid[i] ? 255 : 190, 3);
    }
    return KB_OK;
}

static kb_status watch(const kb_figure *figure, checks_panel *p, kb_run *run, kb_error *error)
{
    kb_simulator *simulator = kb_run_searcher(run)->simulator;
    if (!simulator || !simulator->census || !kb_lines_of(simulator) || simulator->state_size != 2)
        return kb_fail(error, KB_BAD_INPUT, "the kind checks needs an arm of two joints");
    kb_scene_init_plane(&p->scene, &p->run.problem->problem, 0, 1);
    simulator->census->visit = add_motion;
    simulator->census->context = p;
    KB_TRY(kb_run_complete(run, error));
    simulator->census->visit = NULL;

    trace_plan(&p->scene, &p->run.plan);
    kb_text_printf(&p->title, "%s, %" PRIu64 " checks",
                   kb_title_of(&figure->options->planner_titles, p->run.origin.planner),
                   simulator->steps);
    if (p->line_count > MAX_LINES)
        kb_text_printf(&p->title, ": the first %d lines", MAX_LINES);
    p->scene.views[0].title = p->title.data;
    return p->title.failed ? kb_fail_memory(error)
                           : paint_obstacles(p->scene.views, simulator, error);
}

static kb_status fill_panel(const kb_figure *figure, int64_t id, checks_panel *p, kb_error *error)
{
    kb_job job;
    kb_run *run;
    KB_TRY(kb_stored_run_load(figure->store, id, &p->run, error));
    KB_TRY(kb_stored_run_job(&p->run, &job, error));
    job.diagnoses = true;
    kb_status status = kb_run_create(&job, NULL, NULL, &run, error);
    if (status == KB_OK)
        status = watch(figure, p, run, error);
    kb_run_destroy(run);
    return status;
}

static kb_status fill_and_draw(const kb_figure *figure, checks_panel *panels, kb_drawing *drawing,
                               kb_error *error)
{
    static const char *const names[KB_LAYER_COUNT] = {
        [KB_LAYER_TREE] = "free", [KB_LAYER_ALTERNATES] = "blocked"};
    kb_view_rows rows = {.layer_names = names};
    size_t place = 0;
    for (int64_t run; (run = kb_choose_next_run(figure, NULL, &place)) != 0;) {
        if (rows.view_count == KB_MAX_VIEWS)
            return kb_fail(error, KB_BAD_INPUT, "at most %d panels fit; choose some with --planner",
                           KB_MAX_VIEWS);
        checks_panel *p = &panels[rows.view_count];
        KB_TRY(fill_panel(figure, run, p, error));
        rows.views[rows.view_count++] = p->scene.views[0];
    }
    if (rows.view_count == 0)
        return kb_fail(error, KB_BAD_INPUT, "there is no run to draw");
    return kb_view_rows_draw(&rows, &figure->options->look, drawing, error);
}

static kb_status draw(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    checks_panel *panels = calloc(KB_MAX_VIEWS, sizeof *panels);
    if (!panels)
        return kb_fail_memory(error);
    const kb_status status = fill_and_draw(figure, panels, drawing, error);
    for (checks_panel *p = panels; p < panels + KB_MAX_VIEWS; p++) {
        kb_text_free(&p->title);
        kb_scene_free(&p->scene);
        kb_stored_run_free(&p->run);
    }
    free(panels);
    return status;
}

KB_FIGURE_KIND(checks) = {"checks", "the lines that each planner tested, for an arm of two joints",
                          "run", .of_one_problem = true, .draw = draw};
