#include "core/geometry/traffic.h"

#include "core/geometry/clearance.h"

#include <stdlib.h>

/* At one obstacle in one step. A step that needs more grazes it, and is refused. */
enum { MAX_LOOKS = 1000 };

static void fill_entry(kb_traffic_entry *entry, const kb_moving_obstacle *obstacle,
                       const kb_world *world)
{
    double half[3];
    entry->obstacle = obstacle;
    kb_solid_init(entry->solid, &obstacle->shape, world->dimensions);
    entry->solid[world->dimensions == 3 ? KB_SOLID_BALL : KB_SOLID_ROUND] += world->clearance;
    if (kb_has_detail(&obstacle->shape))
        kb_detail_init(&entry->detail, &obstacle->shape, world->dimensions, world->clearance);
    kb_solid_extents(entry->solid, KB_SKIN, half);
    kb_shifts_between(obstacle, -INFINITY, INFINITY, entry->ever_min, entry->ever_max);
    for (size_t axis = 0; axis < 3; axis++) {
        entry->min[axis] = entry->solid[KB_SOLID_X + axis] - half[axis];
        entry->max[axis] = entry->solid[KB_SOLID_X + axis] + half[axis];
        entry->ever_min[axis] += entry->min[axis];
        entry->ever_max[axis] += entry->max[axis];
    }
}

kb_status kb_traffic_build(kb_traffic *traffic, const kb_world *world, kb_error *error)
{
    if (world->moving_count == 0)
        return KB_OK;
    traffic->entries = calloc(world->moving_count, sizeof *traffic->entries);
    if (!traffic->entries)
        return kb_fail_memory(error);
    traffic->count = world->moving_count;
    traffic->dimensions = world->dimensions;
    for (size_t i = 0; i < traffic->count; i++) {
        const kb_moving_obstacle *obstacle = &world->moving[i];
        fill_entry(&traffic->entries[i], obstacle, world);
        for (size_t k = 0; k + 1 < obstacle->point_count; k++)
            traffic->top_speed =
                kb_max(kb_leg_at(obstacle, obstacle->points[k].time).speed, traffic->top_speed);
    }
    return KB_OK;
}

void kb_traffic_free(kb_traffic *traffic)
{
    free(traffic->entries);
}

/* One obstacle and one step. */
typedef struct encounter {
    const kb_traffic_entry *entry;
    const kb_passing *step;
    size_t dimensions;
    double min[3], max[3]; /* around the shape after the step */
} encounter;

static void bound_shape(encounter *e)
{
    for (size_t axis = 0; axis < 3; axis++) {
        e->min[axis] = INFINITY;
        e->max[axis] = -INFINITY;
    }
    for (size_t i = 0; i < e->step->shape->part_count; i++) {
        const kb_pose *pose = &e->step->after[i];
        const double centre[3] = {pose->x, pose->y, e->dimensions == 3 ? pose->z : 0};
        const double reach = kb_part_reach(&e->step->shape->parts[i]);
        for (size_t axis = 0; axis < 3; axis++) {
            e->min[axis] = kb_min(centre[axis] - reach, e->min[axis]);
            e->max[axis] = kb_max(centre[axis] + reach, e->max[axis]);
        }
    }
}

static double gap_to_box(const encounter *e, const double min[3], const double max[3])
{
    double squares = 0;
    for (size_t axis = 0; axis < e->dimensions && axis < 3; axis++) {
        const double gap = kb_max(kb_max(min[axis] - e->max[axis], e->min[axis] - max[axis]), 0);
        squares += gap * gap;
    }
    return sqrt(squares);
}

static double gap_to_sweep(const encounter *e, double begin, double end)
{
    double min[3], max[3];
    kb_shifts_between(e->entry->obstacle, begin, end, min, max);
    for (size_t axis = 0; axis < 3; axis++) {
        min[axis] += e->entry->min[axis];
        max[axis] += e->entry->max[axis];
    }
    return gap_to_box(e, min, max);
}

static double clearance_of(const encounter *e, const kb_pose *poses, const double shift[3])
{
    const kb_shape *shape = e->step->shape;
    const double *solid = e->entry->solid;
    double min_distance = INFINITY;
    for (size_t i = 0; i < shape->part_count; i++) {
        const kb_part *part = &shape->parts[i];
        const kb_pose pose = kb_pose_less_shift(&poses[i], shift);
        double distance = e->dimensions == 3 || kb_part_is_round(part)
                              ? kb_point_to_solids(&pose, &solid, e->dimensions) - part->radius
                              : kb_rectangle_to_solids(part, &pose, &solid);
        if (e->entry->detail.obstacle && distance < min_distance) {
            const kb_placed_part placed = {*part, {pose.x, pose.y, pose.z}, pose.cos, pose.sin};
            distance =
                kb_max(kb_detail_clearance(&e->entry->detail, &placed, min_distance), distance);
        }
        min_distance = kb_min(distance, min_distance);
    }
    return min_distance - KB_SKIN;
}

/* The test of a still obstacle must hold wherever this one is during the step: the clearances of
 * the step's two ends add up to more than its travel. Each changes no faster than the obstacle
 * moves, so what is to spare at one moment gives the next moment to look at. */
static bool stays_clear(const encounter *e, double end)
{
    const kb_passing *step = e->step;
    kb_leg leg = kb_leg_at(e->entry->obstacle, step->begin);
    double time = step->begin;
    for (int looks = 0; looks < MAX_LOOKS; looks++) {
        double shift[3];
        kb_leg_shift(&leg, time, shift);
        const double spare = clearance_of(e, step->before, shift) +
                             clearance_of(e, step->after, shift) - step->travel;
        if (!(spare > 0))
            return false;
        if (spare <= 2 * leg.speed * (kb_min(leg.end, end) - time)) {
            if (spare < step->travel / 8 + KB_SKIN) /* or the looks would close in for ever */
                return false;
            time += spare / (2 * leg.speed);
            continue;
        }
        if (leg.end > end)
            return true;
        leg = kb_leg_after(e->entry->obstacle, &leg);
        time = leg.begin;
    }
    return false;
}

/* The checker sums its times in another order, and must not see a jump that this does not. */
static double rounding_of(double time)
{
    return 1e-12 * (1 + time);
}

/* The two share their distance by their speeds, while the obstacle keeps its own. */
static void share_distance(const encounter *e, double speed, kb_leeway *leeway)
{
    const double now = e->step->end;
    const kb_leg leg = kb_leg_at(e->entry->obstacle, now);
    double shift[3];
    kb_leg_shift(&leg, now, shift);
    const double distance = kb_max(clearance_of(e, e->step->after, shift), 0);
    double seconds = kb_min(leeway->until, leg.end - 2 * rounding_of(leeway->until)) - now;
    if (leg.speed > 0)
        seconds = kb_min(distance / (leg.speed + kb_max(speed, leg.speed / 4)), seconds);
    leeway->until = kb_min(now + seconds, leeway->until);
    leeway->distance = kb_min(distance - leg.speed * kb_max(seconds, 0), leeway->distance);
}

bool kb_traffic_lets_pass(const kb_traffic *traffic, const kb_passing *step, kb_leeway *leeway)
{
    const double end = step->end + rounding_of(step->end);
    const double speed = step->travel > 0 ? step->travel / (end - step->begin) : 0;
    encounter e = {.step = step, .dimensions = traffic->dimensions};
    bound_shape(&e);
    for (e.entry = traffic->entries; e.entry < traffic->entries + traffic->count; e.entry++) {
        const double until = kb_max(leeway->until + rounding_of(leeway->until), end);
        const double enough = kb_max(kb_min(leeway->distance, speed * (until - end)), step->travel);
        double gap = gap_to_box(&e, e.entry->ever_min, e.entry->ever_max);
        if (!(gap > enough))
            gap = gap_to_sweep(&e, step->begin, until);
        if (gap > enough) {
            leeway->distance = kb_min(gap, leeway->distance);
            continue;
        }
        if (!(gap > step->travel) && !stays_clear(&e, end))
            return false;
        share_distance(&e, speed, leeway);
    }
    return true;
}
