#include "problems/plugins/view.h"

#include "models/model.h"
#include "planners/radii.h"

static const kb_problem *problem_of(const kb_problem_view *view)
{
    return ((const kb_viewer *)view)->problem;
}

static double distance(const kb_problem_view *view, const double *a, const double *b)
{
    return kb_metric_distance(&problem_of(view)->metric, a, b);
}

static const double *goal_state(const kb_problem_view *view, size_t goal)
{
    return problem_of(view)->goals[goal].state;
}

static const double *goal_weights(const kb_problem_view *view, size_t goal)
{
    return problem_of(view)->goals[goal].metric.weights;
}

static double goal_radius(const kb_problem_view *view, size_t goal)
{
    return problem_of(view)->goals[goal].radius;
}

static double goal_terminal_cost(const kb_problem_view *view, size_t goal)
{
    return problem_of(view)->goals[goal].terminal_cost;
}

static int goal_at(const kb_problem_view *view, const double *state)
{
    return kb_problem_goal_at(problem_of(view), state);
}

static double goal_distance(const kb_problem_view *view, const double *state)
{
    return kb_problem_goal_distance(problem_of(view), state);
}

static const char *obstacle(const kb_problem_view *view, size_t index, double center[3],
                            double size[3], double *yaw)
{
    const kb_world *world = problem_of(view)->world;
    const kb_obstacle *o = &world->obstacles[index];
    memcpy(center, o->center, sizeof o->center);
    kb_obstacle_size(o, world->dimensions, size);
    *yaw = o->yaw;
    return kb_obstacle_name(o);
}

static const kb_space_view *view_space(kb_space_columns *columns, const kb_space *space)
{
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate *c = &space->coordinates[i];
        columns->names[i] = c->name;
        columns->units[i] = c->unit;
        columns->kinds[i] = c->kind;
        columns->min[i] = c->min;
        columns->max[i] = c->max;
        columns->sample_min[i] = kb_sample_min(c);
        columns->sample_max[i] = kb_sample_max(c);
    }
    columns->view =
        (kb_space_view){space->size,  columns->names, columns->units,      columns->kinds,
                        columns->min, columns->max,   columns->sample_min, columns->sample_max};
    return &columns->view;
}

void kb_viewer_init(kb_viewer *viewer, const kb_problem *problem)
{
    const kb_world *world = problem->world;
    viewer->problem = problem;
    viewer->view = (kb_problem_view){
        .name = problem->name,
        .robot = problem->robot->model->name,
        .states = view_space(&viewer->states, &problem->states),
        .controls = view_space(&viewer->controls, &problem->controls),
        .position_size = problem->position_size,
        .start = problem->start,
        .cost = kb_cost_name(problem->cost),
        .time_step = problem->time_step,
        .min_steps = problem->min_steps,
        .max_steps = problem->max_steps,
        .batch = problem->batch,
        .edge_length = problem->edge_length,
        .selection_radius = kb_default_selection_radius(problem),
        .pruning_radius = kb_default_pruning_radius(problem),
        .distance = distance,
        .weights = problem->metric.weights,
        .keeps_triangle_inequality = !problem->metric.rule || !problem->metric.rule->stretch,
        .goal_count = problem->goal_count,
        .goal_state = goal_state,
        .goal_weights = goal_weights,
        .goal_radius = goal_radius,
        .goal_terminal_cost = goal_terminal_cost,
        .goal_at = goal_at,
        .goal_distance = goal_distance,
        .world_dimensions = world ? world->dimensions : 0,
        .world_min = world ? world->min : NULL,
        .world_max = world ? world->max : NULL,
        .obstacle_count = world ? world->obstacle_count : 0,
        .obstacle = obstacle,
    };
}
