#include "solve/episodes/tracker.h"

#include "core/base/elementary.h"
#include "solve/episodes/sensor.h"

static const double memory_seconds = 2; /* of the error */
static const double max_bearing = 0.6;  /* past it, the robot turns on the spot */
static const double near_enough = 0.3;  /* to a corner, in lookaheads */

static void drift(kb_tracker *tracker, double seconds)
{
    const double kept = kb_exp(-seconds / memory_seconds);
    tracker->offset = kept * tracker->offset + sqrt(1 - kept * kept) *
                                                   tracker->episode->following_error *
                                                   kb_random_bell(&tracker->random);
}

/* The waypoint so far along. It stops at a turn on the spot, which must not be cut. */
static size_t waypoint_ahead(const kb_course *course, size_t from, double metres)
{
    size_t i = from;
    for (; metres > 0 && course->points[i].arc.length > 0; i++)
        metres -= course->points[i].arc.length;
    return i;
}

static size_t find_target(kb_tracker *tracker, const kb_course *course, kb_place robot)
{
    const double lookahead = tracker->episode->lookahead;
    const size_t last = course->count - 1;
    tracker->progress =
        kb_course_nearest(course, tracker->progress,
                          waypoint_ahead(course, tracker->progress, 4 * lookahead) + 1, robot);
    for (;;) {
        const size_t target = waypoint_ahead(course, tracker->progress, lookahead);
        if (target == last || course->points[target].arc.length > 0 ||
            (target > tracker->progress &&
             kb_place_distance(robot, course->points[target].at) > near_enough * lookahead))
            return target;
        tracker->progress = target + 1;
    }
}

/* Of the cells within reach that can be entered at all. */
static double ground_speed(const kb_tracker *tracker, kb_place robot, double reach)
{
    const kb_cost_map *map = tracker->ground;
    const kb_window w = kb_cost_map_around(map, robot.x, robot.y, reach + 1e-3);
    uint8_t slowest = KB_FULL_SPEED;
    for (size_t row = w.min[1]; row < w.end[1]; row++) {
        for (size_t i = row * map->columns + w.min[0]; i < row * map->columns + w.end[0]; i++)
            slowest = map->ground[i] > 0 && map->ground[i] < slowest ? map->ground[i] : slowest;
    }
    return 1 / kb_cell_pace(&tracker->limits, slowest);
}

kb_twist kb_tracker_steer(kb_tracker *tracker, const kb_course *course, kb_place robot,
                          double seconds)
{
    drift(tracker, seconds);
    if (course->count < 2)
        return (kb_twist){0};
    const size_t target = find_target(tracker, course, robot);
    kb_place aim = course->points[target].at;
    const double offset =
        tracker->offset * kb_min(kb_place_distance(robot, aim) / tracker->episode->lookahead, 1);
    aim.x -= offset * kb_sin(aim.theta);
    aim.y += offset * kb_cos(aim.theta);

    const kb_drive_limits *limits = &tracker->limits;
    const double bearing = kb_place_bearing(robot, aim), distance = kb_place_distance(robot, aim);
    if (fabs(bearing) > max_bearing || distance == 0)
        return (kb_twist){0, copysign(kb_min(limits->turn_rate, fabs(bearing) / seconds), bearing)};

    const kb_waypoint *piece = &course->points[tracker->progress];
    const double curvature = 2 * kb_sin(bearing) / distance;
    double speed = kb_min(limits->speed, distance / seconds);
    if (piece->arc.length > 0)
        speed = kb_min(speed, piece->arc.length / piece->seconds);
    speed /= kb_max(kb_turning_seconds(limits, (kb_arc){speed, speed * curvature}), 1);
    speed = kb_min(speed, ground_speed(tracker, robot, speed * seconds));
    return (kb_twist){speed, speed * curvature};
}
