#include "problems/plugins/view.h"

#include "core/geometry/detail.h"
#include "core/geometry/moving_obstacle.h"
#include "models/model.h"
#include "physics/checker/separation.h"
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
    if (!kb_obstacle_is_basic(o)) {
        kb_obstacle_bounds(o, center, size);
        for (size_t axis = 0; axis < 3; axis++)
            size[axis] = axis < world->dimensions ? 2 * size[axis] : 0;
        *yaw = 0;
        if (((const kb_viewer *)view)->misread)
            *((const kb_viewer *)view)->misread = o;
    }
    return kb_obstacle_name(o);
}

static double obstacle_distance(const kb_problem_view *view, size_t index, const double point[3])
{
    const kb_world *world = problem_of(view)->world;
    const kb_world alone = {world->dimensions, .open = true, .obstacles = &world->obstacles[index],
                            .obstacle_count = 1};
    const kb_pose pose = {point[0], point[1], world->dimensions == 3 ? point[2] : 0, .cos = 1};
    if (kb_has_detail(alone.obstacles)) {
        kb_detail detail;
        kb_detail_init(&detail, alone.obstacles, world->dimensions, 0);
        return kb_detail_distance(&detail, &(kb_placed_part){.at = {pose.x, pose.y, pose.z}});
    }
    static const kb_shape dot = {.part_count = 1};
    return kb_separation_of(&alone, &dot, &pose).distance;
}

kb_status kb_refuse_misread(const kb_world *world, const kb_obstacle *misread, const char *planner,
                            kb_error *error)
{
    return kb_fail(error, KB_BAD_INPUT,
                   "%s cannot understand obstacle %zu, a %s%s: `obstacle` describes only upright "
                   "boxes, spheres and cylinders, and `obstacle_distance` serves every kind",
                   planner, kb_place_of_still(world, (size_t)(misread - world->obstacles)) + 1,
                   kb_obstacle_is_tilted(misread) ? "tilted " : "", kb_obstacle_name(misread));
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
        columns->counts[i] = c->counts;
    }
    columns->view = (kb_space_view){space->size,         columns->names,      columns->units,
                                    columns->kinds,      columns->min,        columns->max,
                                    columns->sample_min, columns->sample_max, columns->counts};
    return &columns->view;
}

void kb_viewer_init(kb_viewer *viewer, const kb_problem *problem)
{
    const kb_world *world = problem->world;
    viewer->problem = problem;
    viewer->misread = NULL;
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
        .obstacle_distance = obstacle_distance,
        .clearance = world ? world->clearance : 0,
    };
}
