/* Each kind of thing has a function for its signed distance, and slopes are differences of that. */
#include "core/geometry/signed_distance.h"

#include <string.h>

typedef struct query {
    const kb_surroundings *around;
    const kb_part *part;
    const kb_pose *pose;
    double time, range;
    bool with_slopes;
    kb_gaps *found;
    double shift[3], velocity[3]; /* of a moving obstacle under consideration */
} query;

typedef double distance_function(const query *q, size_t index, const kb_pose *pose);

static inline double to_solid(const query *q, const double *solid, const kb_detail *detail,
                              const kb_pose *pose)
{
    if (detail)
        return kb_detail_distance(
            detail, &(kb_placed_part){*q->part, {pose->x, pose->y, pose->z}, pose->cos, pose->sin});

    const double cos = solid[KB_SOLID_COS], sin = solid[KB_SOLID_SIN];
    const double half_x = solid[KB_SOLID_HALF_X], half_y = solid[KB_SOLID_HALF_Y];
    const double x = pose->x - solid[KB_SOLID_X], y = pose->y - solid[KB_SOLID_Y];
    const double gap_x = fabs(cos * x + sin * y) - half_x, gap_y = fabs(cos * y - sin * x) - half_y;
    const bool flat = q->around->grid->world->dimensions == 2;

    if (!flat || kb_part_is_round(q->part)) {
        const double sideways = kb_beyond_corner(gap_x, gap_y) - solid[KB_SOLID_ROUND];
        const double gap_z = fabs(pose->z - solid[KB_SOLID_Z]) - solid[KB_SOLID_HALF_Z];
        return (flat ? sideways : kb_beyond_corner(sideways, gap_z) - solid[KB_SOLID_BALL]) -
               q->part->radius;
    }
    return kb_between_rectangles(q->part, pose->cos, pose->sin, x, y, cos, sin, half_x, half_y) -
           solid[KB_SOLID_ROUND];
}

static inline double to_obstacle(const query *q, size_t index, const kb_pose *pose)
{
    const kb_broad_phase *grid = q->around->grid;
    return to_solid(q, grid->solids[index], kb_broad_phase_detail(grid, index), pose);
}

static inline double to_moving(const query *q, size_t index, const kb_pose *pose)
{
    const kb_traffic_entry *entry = &q->around->traffic->entries[index];
    const kb_pose relative = kb_pose_less_shift(pose, q->shift);
    return to_solid(q, entry->solid, entry->detail.obstacle ? &entry->detail : NULL, &relative);
}

/* Walls come in pairs, an axis at a time. */
static inline double to_wall(const query *q, size_t index, const kb_pose *pose)
{
    const kb_world *world = q->around->grid->world;
    const size_t axis = index / 2;
    const double centre = axis == 0 ? pose->x : axis == 1 ? pose->y : pose->z;
    const double along = fabs(axis == 0 ? pose->cos : pose->sin);
    const double across = fabs(axis == 0 ? pose->sin : pose->cos);
    const double extent =
        axis == 2 ? 0 : q->part->half_length * along + q->part->half_width * across;
    return (index % 2 ? world->max[axis] - centre : centre - world->min[axis]) - extent -
           q->part->radius;
}

/* Under the ground, the depth straight down. A hole has no depth. */
static inline double to_ground(const query *q, size_t index, const kb_pose *pose)
{
    (void)index;
    const kb_terrain_pyramid *ground = q->around->ground;
    const double above = pose->z - kb_terrain_height(ground->terrain, pose->x, pose->y);
    const double point[3] = {pose->x, pose->y, pose->z};
    return (above < 0 ? above : kb_max(kb_terrain_clearance(ground, point), 0)) - q->part->radius -
           ground->margin;
}

/* A place in the list for a gap at that distance, or NULL. */
static kb_gap *make_room(kb_gaps *found, double distance)
{
    if (found->count < KB_MAX_GAPS)
        return &found->gap[found->count++];
    kb_gap *furthest = found->gap;
    for (kb_gap *c = found->gap; c < found->gap + found->count; c++)
        furthest = c->distance > furthest->distance ? c : furthest;
    return distance < furthest->distance ? furthest : NULL;
}

static void find_slopes(const query *q, distance_function *distance_to, size_t index, kb_gap *gap)
{
    const double nudge = 1e-6;
    const kb_pose *p = q->pose;
    const bool moves[4] = {true, true, q->around->grid->world->dimensions == 3,
                           !kb_part_is_round(q->part)};
    const kb_pose moved[4] = {{p->x + nudge, p->y, p->z, p->cos, p->sin},
                              {p->x, p->y + nudge, p->z, p->cos, p->sin},
                              {p->x, p->y, p->z + nudge, p->cos, p->sin},
                              {p->x, p->y, p->z, p->cos - nudge * p->sin, p->sin + nudge * p->cos}};
    for (size_t i = 0; i < 4; i++)
        gap->slopes[i] = moves[i] ? (distance_to(q, index, &moved[i]) - gap->distance) / nudge : 0;
    gap->rate = 0;
    for (size_t axis = 0; axis < 3; axis++)
        gap->rate -= gap->slopes[axis] * q->velocity[axis];
}

KB_INLINE void consider(const query *q, distance_function *distance_to, size_t index)
{
    const double distance = distance_to(q, index, q->pose);
    q->found->clearance = kb_min(distance, q->found->clearance);
    kb_gap *gap = distance < q->range ? make_room(q->found, distance) : NULL;
    if (!gap)
        return;
    gap->distance = distance;
    if (q->with_slopes)
        find_slopes(q, distance_to, index, gap);
}

/* Where it is nearest within a step of the time: at either end of that, or as it passes by. */
static void consider_moving(query q, size_t index)
{
    const kb_traffic_entry *entry = &q.around->traffic->entries[index];
    const kb_leg leg = kb_leg_at(entry->obstacle, q.time);
    const double centre[3] = {q.pose->x, q.pose->y, q.pose->z}, step = q.around->time_step;
    double along = 0, least = INFINITY, nearest = 0;
    kb_leg_shift(&leg, q.time, q.shift);
    for (size_t axis = 0; axis < 3; axis++)
        along +=
            (centre[axis] - entry->solid[KB_SOLID_X + axis] - q.shift[axis]) * leg.velocity[axis];
    const double passing = leg.speed > 0 ? along / (leg.speed * leg.speed) : 0;
    const double offsets[3] = {kb_min(kb_max(passing, -step), step), -step, step};
    for (size_t i = 0; i < 3; i++) {
        kb_leg_shift(&leg, q.time + offsets[i], q.shift);
        const double distance = to_moving(&q, index, q.pose);
        nearest = distance < least ? offsets[i] : nearest;
        least = kb_min(distance, least);
        if (distance > q.range + 2 * step * leg.speed) {
            q.found->clearance = kb_min(distance - 2 * step * leg.speed, q.found->clearance);
            return;
        }
    }
    kb_leg_shift(&leg, q.time + nearest, q.shift);
    memcpy(q.velocity, leg.velocity, sizeof q.velocity);
    consider(&q, to_moving, index);
}

void kb_find_gaps(const kb_surroundings *around, const kb_part *part, const kb_pose *pose,
                  double time, double range, bool with_slopes, kb_gaps *found)
{
    const kb_broad_phase *grid = around->grid;
    const query q = {around, part, pose, time, range, with_slopes, .found = found};
    const double centre[3] = {pose->x, pose->y, pose->z};
    found->count = 0;
    found->clearance = grid->horizon;

    size_t block = 0;
    for (size_t axis = grid->world->dimensions; axis-- > 0;) {
        consider(&q, to_wall, 2 * axis);
        consider(&q, to_wall, 2 * axis + 1);
        block = block * grid->blocks[axis] +
                (kb_broad_phase_cell(grid, axis, centre[axis]) >> grid->shift);
    }
    for (uint32_t i = grid->starts[block]; i < grid->starts[block + 1]; i++)
        consider(&q, to_obstacle, grid->listed[i]);
    if (around->ground)
        consider(&q, to_ground, 0);
    for (size_t i = 0; around->traffic && !isnan(time) && i < around->traffic->count; i++)
        consider_moving(q, i);
}

double kb_shape_displacement(const kb_shape *shape, const kb_pose *from, const kb_pose *to)
{
    double furthest = 0;
    for (size_t i = 0; i < shape->part_count; i++) {
        const kb_pose *a = &from[i], *b = &to[i];
        const double x = b->x - a->x, y = b->y - a->y, z = b->z - a->z;
        double moved = sqrt(x * x + y * y + z * z);
        if (!kb_part_is_round(&shape->parts[i])) {
            const double cos = b->cos - a->cos, sin = b->sin - a->sin;
            moved += kb_part_reach(&shape->parts[i]) * sqrt(cos * cos + sin * sin);
        }
        furthest = kb_max(moved, furthest);
    }
    return furthest;
}
