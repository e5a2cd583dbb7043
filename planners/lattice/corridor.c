#include "planners/lattice/corridor.h"

#include "core/base/array.h"
#include "planners/lattice/goals.h"

#include <stdlib.h>

typedef struct kb_station {
    size_t waypoint;
    double heading, cos, sin; /* of the nodes beside the course, which ignore its small bends */
    double seconds;           /* along the course to the next; infinite if that is blocked */
} station;

/* Stations ahead, and cells to the left. The first follows the course itself. */
static const struct {
    int ahead, left;
} steps[] = {{1, 0}, {1, 0},  {1, 1}, {1, -1}, {1, 2}, {1, -2}, {1, 4}, {1, -4}, {2, 0},
             {2, 1}, {2, -1}, {2, 3}, {2, -3}, {2, 6}, {2, -6}, {4, 0}, {4, 2},  {4, -2}};

static int row_size(const kb_corridor *corridor)
{
    return 2 * corridor->shape.width + 1;
}

static size_t station_of(const kb_corridor *corridor, kb_id node)
{
    return node / (kb_id)row_size(corridor);
}

static int offset_of(const kb_corridor *corridor, kb_id node)
{
    return (int)(node % (kb_id)row_size(corridor)) - corridor->shape.width;
}

static kb_id goal_of(const kb_corridor *corridor)
{
    return (kb_id)corridor->station_count * (kb_id)row_size(corridor);
}

static bool is_last(const kb_corridor *corridor, kb_id node)
{
    return station_of(corridor, node) + 1 == corridor->station_count;
}

static kb_place place_of(const kb_corridor *corridor, kb_id node)
{
    const station *s = &corridor->stations[station_of(corridor, node)];
    const kb_place on = corridor->course.points[s->waypoint].at;
    const double left = offset_of(corridor, node) * corridor->driving.map->footprint.cell_size;
    return left == 0 ? on : (kb_place){on.x - left * s->sin, on.y + left * s->cos, s->heading};
}

static kb_id step_from(const kb_corridor *corridor, kb_id node, uint32_t edge)
{
    const int offset = offset_of(corridor, node) + steps[edge].left;
    if (abs(offset) > corridor->shape.width || (edge == 0 && offset != 0) ||
        station_of(corridor, node) + (size_t)steps[edge].ahead >= corridor->station_count)
        return KB_NO_ID;
    return node + (kb_id)(steps[edge].ahead * row_size(corridor) + steps[edge].left);
}

static uint32_t degree(void *context, kb_id node)
{
    return is_last(context, node) ? 1 : KB_COUNT(steps);
}

static kb_id target(void *context, kb_id node, uint32_t edge, double *lower_bound)
{
    const kb_corridor *corridor = context;
    if (is_last(corridor, node))
        return goal_of(corridor);
    const kb_id id = step_from(corridor, node, edge);
    if (id == KB_NO_ID)
        return id;
    const kb_cost_map *map = corridor->driving.map;
    const kb_place to = place_of(corridor, id);
    *lower_bound = kb_place_distance(place_of(corridor, node), to) / corridor->driving.limits.speed;
    return edge == 0 || map->limit[kb_cost_map_index(map, to.x, to.y)] > 0 ? id : KB_NO_ID;
}

static bool shoot(const kb_corridor *corridor, kb_id node, uint32_t edge, kb_arc arcs[2])
{
    const kb_id id = step_from(corridor, node, edge);
    return id != KB_NO_ID &&
           corridor->driving.primitive(place_of(corridor, node), place_of(corridor, id), arcs);
}

static double cost(void *context, kb_id node, uint32_t edge)
{
    const kb_corridor *corridor = context;
    const kb_place from = place_of(corridor, node);
    if (is_last(corridor, node))
        return kb_goals_terminal_cost(corridor->driving.problem, from);
    if (edge == 0)
        return corridor->stations[station_of(corridor, node)].seconds;
    kb_arc arcs[2];
    return shoot(corridor, node, edge, arcs) ? kb_arcs_seconds(&corridor->driving, from, arcs, 2)
                                             : INFINITY;
}

static double estimate(void *context, kb_id node)
{
    const kb_corridor *corridor = context;
    return node == goal_of(corridor)
               ? 0
               : kb_goals_estimate(&corridor->driving, place_of(corridor, node), NULL);
}

static kb_status place_stations(kb_corridor *corridor, kb_error *error)
{
    const kb_course *course = &corridor->course;
    const double interval = corridor->shape.interval * corridor->driving.map->footprint.cell_size;
    double left = 0; /* to the next station */
    corridor->station_count = 0;
    for (size_t i = 0; i < course->count; i++) {
        if (left <= 0 || i + 1 == course->count) {
            if (!KB_RESERVE(corridor->stations, corridor->station_capacity,
                            corridor->station_count + 1))
                return kb_fail_memory(error);
            corridor->stations[corridor->station_count++] = (station){.waypoint = i};
            left = interval * (1 - 1e-9);
        }
        const kb_waypoint *point = &course->points[i];
        corridor->stations[corridor->station_count - 1].seconds +=
            point->blocked ? INFINITY : point->seconds;
        left -= point->arc.length;
    }
    return KB_OK;
}

static void orient_stations(kb_corridor *corridor)
{
    station *first = corridor->stations, *last = first + corridor->station_count - 1;
    for (station *s = first; s <= last; s++) {
        kb_place behind = corridor->course.points[(s > first ? s - 1 : s)->waypoint].at;
        behind.theta = 0;
        s->heading =
            kb_place_bearing(behind, corridor->course.points[(s < last ? s + 1 : s)->waypoint].at);
        s->cos = kb_cos(s->heading);
        s->sin = kb_sin(s->heading);
    }
}

kb_status kb_corridor_begin(kb_corridor *corridor, const kb_driving *driving,
                            kb_corridor_shape shape, const kb_course *course, kb_ara *ara,
                            kb_error *error)
{
    corridor->driving = *driving;
    corridor->shape = shape;
    KB_TRY(kb_course_copy(&corridor->course, course, 0, error));
    KB_TRY(place_stations(corridor, error));
    orient_stations(corridor);
    const kb_id goal = goal_of(corridor);
    const kb_ara_graph graph = {corridor, goal + 1, (kb_id)shape.width, goal, degree, target,
                                cost,     estimate};
    return kb_ara_begin(ara, graph, (kb_inflation){2, 1, 1}, error);
}

void kb_corridor_free(kb_corridor *corridor)
{
    kb_course_free(&corridor->course);
    free(corridor->stations);
    *corridor = (kb_corridor){0};
}

typedef struct builder {
    const kb_corridor *corridor;
    kb_course *course;
} builder;

static kb_status add_edge(void *context, kb_id node, uint32_t edge, kb_error *error)
{
    const builder *b = context;
    const kb_corridor *corridor = b->corridor;
    const station *s = &corridor->stations[station_of(corridor, node)];
    kb_arc arcs[2];
    if (is_last(corridor, node))
        return KB_OK;
    for (size_t i = s->waypoint; edge == 0 && i < s[1].waypoint; i++)
        KB_TRY(
            kb_course_add(b->course, &corridor->driving, corridor->course.points[i].arc, 0, error));
    if (edge == 0 || !shoot(corridor, node, edge, arcs))
        return KB_OK;
    KB_TRY(kb_course_add(b->course, &corridor->driving, arcs[0], 0, error));
    return kb_course_add(b->course, &corridor->driving, arcs[1], 0, error);
}

kb_status kb_corridor_result(const kb_corridor *corridor, const kb_ara *ara, kb_course *course,
                             kb_error *error)
{
    KB_TRY(kb_course_begin(course, corridor->course.points[0].at, error));
    KB_TRY(kb_ara_trace(ara, add_edge, &(builder){corridor, course}, error));
    kb_course_retime(course, &corridor->driving);
    kb_course_end_at_goal(course, corridor->driving.problem);
    return KB_OK;
}

kb_status kb_corridor_edge(const kb_corridor *corridor, kb_id node, uint32_t edge,
                           kb_course *course, kb_error *error)
{
    course->count = 0;
    if (step_from(corridor, node, edge) == KB_NO_ID)
        return KB_OK;
    KB_TRY(kb_course_begin(course, place_of(corridor, node), error));
    return add_edge(&(builder){corridor, course}, node, edge, error);
}
