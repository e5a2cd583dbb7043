#include "planners/refine/mppi_waypoints.h"

#include "core/base/array.h"

#include <stdlib.h>
#include <string.h>

/* How many waypoints ahead a state is compared with, so that a long trail makes no round long. */
enum { LOOK_AHEAD = 128 };

void kb_mppi_waypoints_free(kb_mppi_waypoints *trail)
{
    free(trail->points);
    free(trail->states);
}

static kb_status reserve(kb_mppi_waypoints *trail, size_t count, kb_error *error)
{
    if (!KB_RESERVE(trail->points, trail->capacity, count) ||
        !KB_RESERVE(trail->states, trail->state_capacity, count * trail->simulator->state_size))
        return kb_fail_memory(error);
    return KB_OK;
}

kb_status kb_mppi_waypoints_begin(kb_mppi_waypoints *trail, const kb_mppi_waypoints *from,
                                  size_t count, kb_error *error)
{
    const kb_simulator *simulator = trail->simulator;
    kb_mppi_waypoint start = {0};
    kb_space_clamp(&simulator->problem->controls, start.control);
    KB_TRY(reserve(trail, count, error));
    memcpy(trail->points, from ? from->points : &start, count * sizeof start);
    memcpy(trail->states, from ? from->states : simulator->start,
           count * simulator->state_size * sizeof(double));
    trail->count = count;
    return KB_OK;
}

kb_status kb_mppi_waypoints_append(kb_mppi_waypoints *trail, const double *control, double duration,
                                   double cost, const double *state, size_t size, kb_error *error)
{
    const kb_problem *problem = trail->simulator->problem;
    const kb_mppi_waypoint last = *kb_mppi_waypoints_end(trail);
    kb_mppi_waypoint next = {duration, last.cost + cost, last.objective + cost, {0}};
    memcpy(next.control, control, problem->controls.size * sizeof *control);
    if (trail->count > 1)
        next.objective += trail->smoothness * kb_jump_roughness(problem, last.control, control);

    KB_TRY(reserve(trail, trail->count + 1, error));
    double *row = kb_mppi_waypoints_state(trail, trail->count);
    memset(row, 0, trail->simulator->state_size * sizeof *row);
    memcpy(row, state, size * sizeof *row);
    trail->points[trail->count++] = next;
    return KB_OK;
}

static const kb_goal *nearest_goal(const kb_problem *problem, const double *state)
{
    const kb_goal *nearest = problem->goals;
    double least = INFINITY;
    for (const kb_goal *goal = nearest; goal < problem->goals + problem->goal_count; goal++) {
        const double gap = kb_metric_distance(&goal->metric, state, goal->state) - goal->radius;
        if (gap < least) {
            least = gap;
            nearest = goal;
        }
    }
    return nearest;
}

double kb_mppi_waypoints_length(const kb_mppi_waypoints *trail, const kb_metric *metric)
{
    double length = 0;
    for (size_t i = 1; i < trail->count; i++)
        length += kb_metric_distance(metric, kb_mppi_waypoints_state(trail, i - 1),
                                     kb_mppi_waypoints_state(trail, i));
    return length;
}

kb_status kb_mppi_waypoints_lead_to_goal(kb_mppi_waypoints *trail, kb_error *error)
{
    const kb_problem *problem = trail->simulator->problem;
    const kb_mppi_waypoint end = *kb_mppi_waypoints_end(trail);
    const double *last = kb_mppi_waypoints_state(trail, trail->count - 1);
    const kb_goal *goal = nearest_goal(problem, last);
    double middle[KB_MAX_COORDINATES];
    for (size_t i = 0; i < problem->states.size; i++)
        middle[i] = goal->metric.weights[i] > 0 ? goal->state[i] : last[i];
    const double length = kb_mppi_waypoints_length(trail, &problem->metric);
    const double rate = end.objective > 0 && length > 0 ? end.objective / length : 1;
    return kb_mppi_waypoints_append(trail, end.control, 0,
                                    rate * kb_metric_distance(&problem->metric, last, middle),
                                    middle, problem->states.size, error);
}

double kb_mppi_waypoints_cost_to_go(const kb_mppi_waypoints *trail, size_t first,
                                    const kb_pull *pull, const double *state, size_t *nearest)
{
    const double total = kb_mppi_waypoints_end(trail)->objective;
    double least = INFINITY, least_distance = INFINITY;
    *nearest = first;
    double skipped = INFINITY;
    for (size_t i = first, seen = 0; i < trail->count && seen < LOOK_AHEAD; i++) {
        skipped += trail->points[i].duration;
        if (skipped < pull->spacing && i + 2 < trail->count)
            continue;
        skipped = 0;
        seen++;
        const double distance =
            kb_metric_distance(&pull->metric, state, kb_mppi_waypoints_state(trail, i));
        const double away = sqrt(distance * distance + pull->slack * pull->slack) - pull->slack;
        least = kb_min(least, total - trail->points[i].objective + pull->price * away);
        if (distance < least_distance) {
            least_distance = distance;
            *nearest = i;
        }
    }
    return least;
}

void kb_mppi_waypoints_mean_control(const kb_mppi_waypoints *trail, size_t from, double offset,
                                    double duration, double *control)
{
    const kb_space *controls = &trail->simulator->problem->controls;
    double left = duration;
    memset(control, 0, controls->size * sizeof *control);
    for (size_t i = from + 1 < trail->count ? from + 1 : from; left > 1e-9 * duration; i++) {
        const kb_mppi_waypoint *point = &trail->points[i];
        const double lasts = i + 1 == trail->count ? INFINITY : point->duration;
        const double overlap = kb_min(kb_max(lasts - offset, 0), left);
        for (size_t k = 0; k < controls->size; k++)
            control[k] += overlap / duration * point->control[k];
        offset = kb_max(offset - lasts, 0);
        left -= overlap;
    }
    kb_space_clamp(controls, control);
}

kb_status kb_mppi_waypoints_to_plan(const kb_mppi_waypoints *trail, kb_plan *plan, kb_error *error)
{
    const size_t controls = trail->simulator->problem->controls.size;
    const size_t size = trail->simulator->state_size;
    KB_TRY(kb_plan_reset(plan, trail->count - 1, controls, size, error));
    plan->cost = kb_mppi_waypoints_end(trail)->cost;
    memcpy(plan->start, trail->states, size * sizeof(double));
    for (size_t edge = 0; edge < plan->edge_count; edge++) {
        const kb_mppi_waypoint *point = &trail->points[edge + 1];
        plan->durations[edge] = point->duration;
        memcpy(kb_plan_control(plan, edge), point->control, controls * sizeof(double));
        memcpy(kb_plan_state(plan, edge), kb_mppi_waypoints_state(trail, edge + 1),
               size * sizeof(double));
    }
    return KB_OK;
}
