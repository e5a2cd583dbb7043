#include "core/geometry/moving_obstacle.h"

static const double max_seconds = 1e9, max_speed = 1e6, min_period = 1e-3;

static double period_of(const kb_moving_obstacle *obstacle)
{
    return obstacle->points[obstacle->point_count - 1].time - obstacle->points[0].time;
}

/* With no point before it or none after, it stands at the other. */
static kb_leg leg_to(const kb_moving_obstacle *obstacle, double lap, size_t next)
{
    const bool begins = next > 0, ends = next < obstacle->point_count;
    const kb_path_point *from = &obstacle->points[next - begins];
    const kb_path_point *to = &obstacle->points[next - !ends];
    const double earlier = lap * period_of(obstacle);
    kb_leg leg = {begins ? earlier + from->time : -INFINITY, ends ? earlier + to->time : INFINITY,
                  .anchor_time = earlier + from->time, .lap = lap, .next = next};
    for (size_t axis = 0; axis < 3; axis++) {
        leg.anchor[axis] = from->center[axis] - obstacle->shape.center[axis];
        if (from != to)
            leg.velocity[axis] = (to->center[axis] - from->center[axis]) / (to->time - from->time);
        leg.speed += leg.velocity[axis] * leg.velocity[axis];
    }
    leg.speed = sqrt(leg.speed);
    return leg;
}

kb_status kb_check_path(const kb_moving_obstacle *obstacle, size_t *point, kb_error *error)
{
    for (size_t i = 0; i < obstacle->point_count; i++) {
        const kb_path_point *p = &obstacle->points[ *point = i];
        if (!(fabs(p->time) <= max_seconds))
            return kb_fail(error, KB_BAD_INPUT, "the time %g is past the limit of %g s", p->time,
                           max_seconds);
        for (size_t axis = 0; axis < 3; axis++) {
            if (!(fabs(p->center[axis]) <= KB_MAX_EXTENT))
                return kb_fail(error, KB_BAD_INPUT, "the center's %g is past the limit of %g m",
                               p->center[axis], KB_MAX_EXTENT);
        }
        if (i > 0 && p->time <= p[-1].time)
            return kb_fail(error, KB_BAD_INPUT,
                           "the times of a path must increase, but %.10g follows %.10g", p->time,
                           p[-1].time);
        const double speed = leg_to(obstacle, 0, i).speed;
        if (!(speed <= max_speed))
            return kb_fail(error, KB_BAD_INPUT,
                           "the obstacle would come here at %g m/s, past the limit of %g", speed,
                           max_speed);
    }
    if (obstacle->repeats && !(period_of(obstacle) >= min_period))
        return kb_fail(error, KB_BAD_INPUT,
                       "a path that repeats needs two points or more, over at least %g s",
                       min_period);
    return KB_OK;
}

void kb_moving_obstacle_raise(kb_moving_obstacle *obstacle, double bottom, double top)
{
    const double height = obstacle->shape.size[2];
    kb_obstacle_raise(&obstacle->shape, bottom, top);
    for (size_t i = 0; obstacle->shape.size[2] != height && i < obstacle->point_count; i++)
        obstacle->points[i].center[2] = obstacle->shape.center[2];
}

kb_leg kb_leg_at(const kb_moving_obstacle *obstacle, double time)
{
    const kb_path_point *points = obstacle->points;
    const bool cycles = obstacle->repeats && time >= points[0].time;
    const double lap = cycles ? floor((time - points[0].time) / period_of(obstacle)) : 0;
    const double within = time - lap * period_of(obstacle);
    size_t low = cycles, high = obstacle->point_count - cycles;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (points[middle].time <= within)
            low = middle + 1;
        else
            high = middle;
    }
    return leg_to(obstacle, lap, low);
}

kb_leg kb_leg_after(const kb_moving_obstacle *obstacle, const kb_leg *leg)
{
    return obstacle->repeats && leg->next + 1 == obstacle->point_count
               ? leg_to(obstacle, leg->lap + 1, 1)
               : leg_to(obstacle, leg->lap, leg->next + 1);
}

void kb_shift_at(const kb_moving_obstacle *obstacle, double time, double shift[3])
{
    const kb_leg leg = kb_leg_at(obstacle, time);
    kb_leg_shift(&leg, time, shift);
}

kb_obstacle kb_obstacle_at(const kb_moving_obstacle *obstacle, double time)
{
    kb_obstacle now = obstacle->shape;
    double shift[3];
    kb_shift_at(obstacle, time, shift);
    for (size_t axis = 0; axis < 3; axis++)
        now.center[axis] += shift[axis];
    return now;
}

static void include_shift(const kb_leg *leg, double time, double min[3], double max[3])
{
    double shift[3];
    kb_leg_shift(leg, isfinite(time) ? time : leg->anchor_time, shift);
    for (size_t axis = 0; axis < 3; axis++) {
        min[axis] = kb_min(shift[axis], min[axis]);
        max[axis] = kb_max(shift[axis], max[axis]);
    }
}

/* So many legs are all that it has. */
void kb_shifts_between(const kb_moving_obstacle *obstacle, double begin, double end, double min[3],
                       double max[3])
{
    kb_leg leg = isfinite(begin) ? kb_leg_at(obstacle, begin) : leg_to(obstacle, 0, 0);
    for (size_t axis = 0; axis < 3; axis++) {
        min[axis] = INFINITY;
        max[axis] = -INFINITY;
    }
    for (size_t legs = 0; legs <= obstacle->point_count; legs++) {
        include_shift(&leg, kb_max(leg.begin, begin), min, max);
        include_shift(&leg, kb_min(leg.end, end), min, max);
        if (leg.end > end || leg.end == INFINITY)
            break;
        leg = kb_leg_after(obstacle, &leg);
    }
}

size_t kb_place_of_still(const kb_world *world, size_t index)
{
    for (size_t i = 0; i < world->moving_count && world->moving[i].place <= index; i++)
        index++;
    return index;
}
