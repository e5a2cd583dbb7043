/* The informed planners' heuristic over a problem's workspace, and the quality that Informed SST
 * makes of it. */
#include "figures/runs/choice.h"
#include "figures/scenes/field.h"
#include "planners/informed/heuristic.h"
#include "planners/informed/isst.h"
#include "results/statistics/quantity.h"

#include <stdio.h>

enum { RESOLUTION = 200, MAX_PANELS = 3 };

typedef struct maps {
    kb_stored_run run;
    kb_scene scene;
    kb_heuristic to_goal, to_start;
    kb_problem reversed; /* its one goal is the start's position */
    kb_goal start;

    kb_field fields[MAX_PANELS];
    char titles[MAX_PANELS][64];
    size_t count;
} maps;

static kb_status build(kb_heuristic *heuristic, const kb_problem *problem, kb_error *error)
{
    KB_TRY(kb_heuristic_init(heuristic, problem, (size_t)kb_default_roadmap_samples(problem), 0,
                             error));
    while (!kb_heuristic_ready(heuristic))
        KB_TRY(kb_heuristic_build(heuristic, error));
    return KB_OK;
}

static kb_status open_maps(const kb_figure *figure, maps *m, kb_error *error)
{
    KB_TRY(kb_choose_run(figure, &m->run, error));
    const kb_problem *problem = &m->run.problem->problem;
    if (kb_workspace_dimensions(problem) == 0)
        return kb_fail(error, KB_BAD_INPUT, "the robot of \"%s\" has no position to map",
                       problem->name);
    kb_scene_init_plane(&m->scene, problem, 0, 1);
    kb_scene_trace(&m->scene, KB_LAYER_START, problem->start);
    /* From above, a floor would hide the whole of a slice. Its obstacles show as blank cells. */
    if (kb_workspace_dimensions(problem) == 3)
        m->scene.views->layers[KB_LAYER_OBSTACLES].count = 0;
    return build(&m->to_goal, problem, error);
}

static kb_status add_panel(maps *m, kb_field **field, kb_error *error)
{
    *field = &m->fields[m->count];
    KB_TRY(kb_field_create(*field, m->scene.views, RESOLUTION, error));
    (*field)->title = m->titles[m->count++];
    return KB_OK;
}

/* Of the start's state, moved to a point; NaN where the robot does not fit. */
static kb_status estimate_at(kb_heuristic *heuristic, kb_point point, double z, double *estimate,
                             kb_error *error)
{
    double state[KB_MAX_COORDINATES];
    memcpy(state, heuristic->problem->start, sizeof state);
    state[0] = point.x;
    state[1] = point.y;
    if (heuristic->workspace.dimensions == 3)
        state[2] = z;
    *estimate = NAN;
    if (!(kb_workspace_clearance(&heuristic->workspace, state) >= heuristic->workspace.radius))
        return KB_OK;
    return kb_heuristic_estimate(heuristic, state, kb_heuristic_bound(heuristic, state), estimate,
                                 error);
}

/* A plane is one panel. Space is cut through the middle of each third of its height. */
static kb_status fill_heuristic(maps *m, kb_error *error)
{
    const kb_world *world = m->to_goal.problem->world;
    const bool sliced = m->to_goal.workspace.dimensions == 3;
    for (size_t slice = 0; slice < (sliced ? MAX_PANELS : 1); slice++) {
        const double share = ((double)slice + 0.5) / MAX_PANELS;
        const double z = world->min[2] + share * (world->max[2] - world->min[2]);
        kb_field *field;
        KB_TRY(add_panel(m, &field, error));
        if (sliced)
            snprintf(m->titles[slice], sizeof m->titles[slice], "z = %.3g m", z);
        for (size_t i = 0; i < field->columns * field->rows; i++)
            KB_TRY(estimate_at(&m->to_goal, kb_field_point(field, i), z, &field->values[i], error));
    }
    return KB_OK;
}

static kb_status build_reversed(maps *m, kb_error *error)
{
    const kb_problem *problem = m->to_goal.problem;
    double weights[KB_MAX_COORDINATES] = {1, 1, m->to_goal.workspace.dimensions == 3};
    m->start.metric = kb_metric_weighted(&problem->states, weights);
    memcpy(m->start.state, problem->start, sizeof m->start.state);
    m->reversed = *problem;
    m->reversed.goals = &m->start;
    m->reversed.goal_count = 1;
    m->reversed.via_count = 0;
    return build(&m->to_start, &m->reversed, error);
}

/* Of a node that was reached by the roadmap's shortest path, at the start's height. The optimum is
 * taken to be the start's estimate. */
static kb_status fill_quality(maps *m, kb_error *error)
{
    static const double ratios[MAX_PANELS] = {3, 1.5, 1.05};
    const double *start = m->to_goal.problem->start, due = m->to_goal.min_terminal_cost;
    double optimum;
    KB_TRY(build_reversed(m, error));
    KB_TRY(kb_heuristic_estimate(&m->to_goal, start, kb_heuristic_bound(&m->to_goal, start),
                                 &optimum, error));
    for (size_t panel = 0; panel < MAX_PANELS; panel++) {
        kb_field *field;
        KB_TRY(add_panel(m, &field, error));
        snprintf(m->titles[panel], sizeof m->titles[panel], "best plan %g × optimum",
                 ratios[panel]);
        for (size_t i = 0; i < field->columns * field->rows; i++) {
            double cost, estimate;
            KB_TRY(estimate_at(&m->to_start, kb_field_point(field, i), start[2], &cost, error));
            KB_TRY(estimate_at(&m->to_goal, kb_field_point(field, i), start[2], &estimate, error));
            field->values[i] = kb_isst_quality(cost, ratios[panel] * (optimum - due),
                                               estimate - due, optimum - due);
            if (field->values[i] > 1)
                field->values[i] = 1;
        }
    }
    return KB_OK;
}

static kb_status draw_maps(const kb_figure *figure, kb_status (*fill)(maps *, kb_error *),
                           const char *label, kb_drawing *drawing, kb_error *error)
{
    maps m = {0};
    kb_status status = open_maps(figure, &m, error);
    if (status == KB_OK)
        status = fill(&m, error);
    const kb_colour_bar bar = {label, figure->options->colour_range, .logarithmic = false};
    if (status == KB_OK)
        status = kb_field_draw(m.fields, m.count, bar, &figure->options->look, drawing, error);

    for (size_t i = 0; i < MAX_PANELS; i++)
        kb_field_free(&m.fields[i]);
    kb_heuristic_free(&m.to_start);
    kb_heuristic_free(&m.to_goal);
    kb_scene_free(&m.scene);
    kb_stored_run_free(&m.run);
    return status;
}

static kb_status draw_heuristic(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    const kb_quantity_label label = kb_label_quantity("remaining", "cost", figure->shown.items);
    return draw_maps(figure, fill_heuristic, label.text, drawing, error);
}

static kb_status draw_quality(const kb_figure *figure, kb_drawing *drawing, kb_error *error)
{
    return draw_maps(figure, fill_quality, "chance of selection", drawing, error);
}

KB_FIGURE_KIND(heuristic) = {"heuristic", "the informed planners' estimate of the cost to a goal",
                             "colour-range", .of_one_problem = true, .draw = draw_heuristic};

KB_FIGURE_KIND(quality) = {"quality", "where isst selects nodes, as its best plan improves",
                           "colour-range", .of_one_problem = true, .draw = draw_quality};
