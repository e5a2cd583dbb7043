#include "planners/lattice/course.h"

#include "core/base/array.h"
#include "core/search/cheaper.h"
#include "planners/lattice/goals.h"

#include <stdlib.h>
#include <string.h>

/* A turn on the spot has pieces too, so that the part already made can be trimmed. */
static const double piece_of_turn = KB_PI / 16;

void kb_course_free(kb_course *course)
{
    free(course->points);
    *course = (kb_course){0};
}

kb_status kb_course_begin(kb_course *course, kb_place start, kb_error *error)
{
    return kb_course_copy(course, &(kb_course){&(kb_waypoint){.at = start}, 1, 1}, 0, error);
}

kb_status kb_course_copy(kb_course *to, const kb_course *from, size_t skipped, kb_error *error)
{
    const size_t count = from->count - skipped;
    if (!KB_RESERVE(to->points, to->capacity, count))
        return kb_fail_memory(error);
    if (count > 0)
        memcpy(to->points, from->points + skipped, count * sizeof *to->points);
    to->count = count;
    return KB_OK;
}

kb_status kb_course_add(kb_course *course, const kb_driving *driving, kb_arc arc, double seconds,
                        kb_error *error)
{
    const bool moves = arc.length > 0;
    const double step = moves ? driving->map->footprint.cell_size : piece_of_turn;
    const kb_arc measured = {.length = moves ? arc.length : fabs(arc.turn)};
    if (!((double)course->count + measured.length / step < KB_MAX_WAYPOINTS))
        return kb_fail(error, KB_BAD_INPUT, "a plan is longer than the limit of %d cells",
                       KB_MAX_WAYPOINTS);
    const size_t count = kb_arc_piece_count(measured, step);
    if (!KB_RESERVE(course->points, course->capacity, course->count + count))
        return kb_fail_memory(error);

    const kb_place from = course->points[course->count - 1].at;
    double begin = 0;
    for (size_t i = 1; i <= count; i++) {
        const double end = i < count ? (double)i * step / measured.length : 1;
        kb_waypoint *last = &course->points[course->count++ - 1];
        last->arc = kb_arc_share(arc, end - begin);
        last->seconds = seconds * (end - begin);
        last[1] = (kb_waypoint){.at = kb_arc_end(from, kb_arc_share(arc, end))};
        begin = end;
    }
    return KB_OK;
}

static double arc_seconds(const kb_driving *driving, kb_place from, kb_arc arc)
{
    const kb_cost_map *map = driving->map;
    const double turning = kb_turning_seconds(&driving->limits, arc);
    double seconds = arc.length > 0 ? 0 : turning;
    for (kb_arc_walk w = kb_arc_walk_of(from, arc, map->footprint.cell_size);
         seconds < INFINITY && kb_arc_walk_on(&w);) {
        const uint8_t limit = map->limit[kb_cost_map_index(map, w.x, w.y)];
        seconds +=
            (w.end - w.begin) * kb_max(arc.length * kb_cell_pace(&driving->limits, limit), turning);
    }
    return seconds;
}

double kb_arcs_seconds(const kb_driving *driving, kb_place from, const kb_arc *arcs, size_t count)
{
    double seconds = 0;
    for (size_t i = 0; i < count && seconds < INFINITY; i++) {
        seconds += arc_seconds(driving, from, arcs[i]);
        from = kb_arc_end(from, arcs[i]);
    }
    return seconds;
}

bool kb_course_retime(kb_course *course, const kb_driving *driving)
{
    bool is_free = true;
    for (size_t i = 0; i < course->count; i++) {
        kb_waypoint *point = &course->points[i];
        const double seconds = arc_seconds(driving, point->at, point->arc);
        point->blocked = isinf(seconds);
        point->seconds = point->blocked ? point->seconds : seconds;
        is_free &= !point->blocked;
    }
    return is_free;
}

double kb_course_cost(const kb_course *course, const kb_problem *problem)
{
    double cost = 0, end[KB_MAX_COORDINATES];
    for (size_t i = 0; i < course->count; i++)
        cost += course->points[i].seconds;
    kb_place_store(course->points[course->count - 1].at, end);
    const int goal = kb_problem_goal_at(problem, end);
    return goal < 0 ? cost : cost + problem->goals[goal].terminal_cost;
}

void kb_course_end_at_goal(kb_course *course, const kb_problem *problem)
{
    size_t best = course->count - 1;
    double seconds = 0, min_cost = INFINITY;
    for (size_t i = 0; i < course->count; i++) {
        const double cost = seconds + kb_goals_terminal_cost(problem, course->points[i].at);
        if (kb_is_cheaper(cost, min_cost, KB_BY_ANY_AMOUNT)) {
            min_cost = cost;
            best = i;
        }
        seconds += course->points[i].seconds;
    }
    course->points[best] = (kb_waypoint){.at = course->points[best].at};
    course->count = best + 1;
}

size_t kb_course_nearest(const kb_course *course, size_t first, size_t end, kb_place place)
{
    size_t nearest = first;
    double min_gap = INFINITY;
    for (size_t i = first; i < end; i++) {
        const kb_place at = course->points[i].at;
        const double gap =
            kb_place_distance(at, place) + 1e-9 * fabs(kb_wrap(at.theta - place.theta));
        if (gap < min_gap) {
            min_gap = gap;
            nearest = i;
        }
    }
    return nearest;
}

double kb_course_distance(const kb_course *from, const kb_course *to)
{
    double sum = 0, positions = 0;
    for (size_t i = 0; i < from->count; i++) {
        const kb_place a = from->points[i].at;
        if (i > 0 && a.x == from->points[i - 1].at.x && a.y == from->points[i - 1].at.y)
            continue;
        double min_gap = INFINITY;
        for (const kb_waypoint *b = to->points; b < to->points + to->count; b++)
            min_gap = kb_min(min_gap,
                             (a.x - b->at.x) * (a.x - b->at.x) + (a.y - b->at.y) * (a.y - b->at.y));
        sum += min_gap < 1e-18 ? 0 : sqrt(min_gap);
        positions++;
    }
    return sum / positions;
}

kb_status kb_course_of_plan(kb_course *course, const kb_driving *driving, const kb_plan *plan,
                            kb_error *error)
{
    const kb_problem *problem = driving->problem;
    KB_TRY(kb_course_begin(course, kb_place_of(problem->start), error));
    for (size_t i = 0; i < plan->edge_count; i++) {
        const double *control = kb_plan_control(plan, i), seconds = plan->durations[i];
        if (kb_space_violation(&problem->controls, control) >= 0 || !(seconds >= 0))
            return kb_fail(error, KB_BAD_INPUT,
                           "edge %zu of a plan has a control or a duration past its limits", i + 1);
        KB_TRY(kb_course_add(course, driving, (kb_arc){control[0] * seconds, control[1] * seconds},
                             seconds, error));
    }
    return KB_OK;
}

/* Whether a piece goes on as the one before it went, which is of full length or on the spot. */
static bool carries_on(const kb_waypoint *piece, double cell_size)
{
    const kb_waypoint *before = piece - 1;
    const double share = piece->seconds / before->seconds, slip = 1e-12 * cell_size;
    return (before->arc.length == 0 || before->arc.length > cell_size - slip) &&
           fabs(piece->arc.length - share * before->arc.length) < slip &&
           fabs(piece->arc.turn - share * before->arc.turn) < 1e-13;
}

kb_status kb_course_to_plan(const kb_course *course, const kb_driving *driving, kb_plan *plan,
                            kb_error *error)
{
    const kb_problem *problem = driving->problem;
    const kb_waypoint *piece = course->points, *last = piece + course->count - 1;
    const double cell_size = driving->map->footprint.cell_size;
    size_t count = 0;
    for (const kb_waypoint *p = piece; p < last; p++)
        count += p == piece || !carries_on(p, cell_size);
    KB_TRY(kb_plan_reset(plan, count, problem->controls.size, problem->states.size, error));
    kb_place_store(piece->at, plan->start);
    plan->cost = kb_course_cost(course, problem);

    for (size_t edge = 0; edge < count; edge++) {
        kb_waypoint sum = *piece;
        while (++piece < last && carries_on(piece, cell_size)) {
            sum.arc = (kb_arc){sum.arc.length + piece->arc.length, sum.arc.turn + piece->arc.turn};
            sum.seconds += piece->seconds;
        }
        double *control = kb_plan_control(plan, edge);
        control[0] = sum.arc.length / sum.seconds;
        control[1] = sum.arc.turn / sum.seconds;
        kb_space_clamp(&problem->controls, control);
        plan->durations[edge] = sum.seconds;
        kb_place_store(piece->at, kb_plan_state(plan, edge));
    }
    return KB_OK;
}
