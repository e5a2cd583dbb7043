#include "physics/checker/separation.h"

#include "core/base/trig.h"
#include "core/geometry/moving_obstacle.h"
#include "physics/checker/ground_distance.h"

typedef struct point {
    double x, y;
} point;

/* Corners in counter-clockwise order. */
typedef struct rectangle {
    point corners[4];
} rectangle;

static rectangle rectangle_at(point centre, double cos, double sin, double half_x, double half_y)
{
    static const point signs[4] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    rectangle r;
    for (size_t i = 0; i < 4; i++) {
        const double x = signs[i].x * half_x, y = signs[i].y * half_y;
        r.corners[i] = (point){centre.x + cos * x - sin * y, centre.y + sin * x + cos * y};
    }
    return r;
}

static rectangle part_outline(const kb_part *part, const kb_pose *pose)
{
    return rectangle_at((point){pose->x, pose->y}, pose->cos, pose->sin, part->half_length,
                        part->half_width);
}

static rectangle box_outline(const kb_obstacle *box)
{
    return rectangle_at((point){box->center[0], box->center[1]}, kb_cos(box->yaw), kb_sin(box->yaw),
                        box->size[0] / 2, box->size[1] / 2);
}

static double length(double x, double y)
{
    return sqrt(x * x + y * y);
}

/* Above 0 if p is to the left of the line from a to b. */
static double side(point a, point b, point p)
{
    return (b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x);
}

static double point_to_segment(point p, point a, point b)
{
    const double x = b.x - a.x, y = b.y - a.y, squared = x * x + y * y;
    const double along = squared > 0 ? ((p.x - a.x) * x + (p.y - a.y) * y) / squared : 0;
    const double t = fmin(fmax(along, 0), 1);
    return length(p.x - (a.x + t * x), p.y - (a.y + t * y));
}

/* Below 0 inside, as are the distances that follow. */
static double point_to_rectangle(point p, const rectangle *r)
{
    bool inside = true;
    double min_distance = INFINITY;
    for (size_t i = 0; i < 4; i++) {
        const point a = r->corners[i], b = r->corners[(i + 1) % 4];
        inside = inside && side(a, b, p) > 0;
        min_distance = fmin(min_distance, point_to_segment(p, a, b));
    }
    return inside ? -min_distance : min_distance;
}

/* The least move across a side of `a` that takes all of `b` outside it. */
static double overlap(const rectangle *a, const rectangle *b)
{
    double min_depth = INFINITY;
    for (size_t i = 0; i < 4; i++) {
        const point from = a->corners[i], to = a->corners[(i + 1) % 4];
        double deepest = -INFINITY;
        for (size_t k = 0; k < 4; k++)
            deepest = fmax(deepest, side(from, to, b->corners[k]));
        min_depth = fmin(min_depth, deepest / length(to.x - from.x, to.y - from.y));
    }
    return min_depth;
}

/* Unless they overlap, two rectangles are nearest at a corner of one of them. */
static double rectangle_to_rectangle(const rectangle *a, const rectangle *b)
{
    const double depth = fmin(overlap(a, b), overlap(b, a));
    if (depth > 0)
        return -depth;
    double min_distance = INFINITY;
    for (size_t i = 0; i < 4; i++) {
        min_distance = fmin(min_distance, point_to_rectangle(a->corners[i], b));
        min_distance = fmin(min_distance, point_to_rectangle(b->corners[i], a));
    }
    return min_distance;
}

/* Where they cross, the least move that parts them. */
static double rectangle_to_segment(const rectangle *r, point a, point b)
{
    const rectangle flat = {{a, b, b, a}};
    const double span = length(b.x - a.x, b.y - a.y);
    double left = -INFINITY, right = -INFINITY;
    double min_distance = fmin(point_to_rectangle(a, r), point_to_rectangle(b, r));
    for (size_t i = 0; i < 4 && span > 0; i++) {
        left = fmax(left, side(a, b, r->corners[i]) / span);
        right = fmax(right, -side(a, b, r->corners[i]) / span);
        min_distance = fmin(min_distance, point_to_segment(r->corners[i], a, b));
    }
    const double depth = fmin(overlap(r, &flat), fmin(left, right));
    return depth > 0 ? -depth : min_distance;
}

static double rectangle_to_obstacle(const kb_part *part, const kb_pose *pose,
                                    const kb_obstacle *obstacle)
{
    const rectangle outline = part_outline(part, pose);
    switch (obstacle->kind) {
    case KB_BOX: {
        const rectangle box = box_outline(obstacle);
        return rectangle_to_rectangle(&outline, &box);
    }
    case KB_SPHERE:
    case KB_CYLINDER:
        return point_to_rectangle((point){obstacle->center[0], obstacle->center[1]}, &outline) -
               obstacle->radius;
    case KB_CAPSULE: {
        const rectangle axis = box_outline(obstacle);
        return rectangle_to_segment(&outline, axis.corners[0], axis.corners[1]) - obstacle->radius;
    }
    case KB_POLYGON:
    case KB_MESH:
        break; /* part_to_facets */
    }
    __builtin_unreachable();
}

/* To an upright solid, from the distance to its outline and the height above or below its centre.
 */
static double to_prism(const kb_obstacle *obstacle, double sideways, double above)
{
    const double over = obstacle->size[2] > 0 ? above - obstacle->size[2] / 2 : -INFINITY;
    return length(fmax(sideways, 0), fmax(over, 0)) + fmin(fmax(sideways, over), 0);
}

static kb_vector in_own_frame(const kb_obstacle *o, double cos, double sin, kb_vector position)
{
    const kb_vector off = kb_minus(position, kb_vector_of(o->center));
    if (kb_obstacle_is_tilted(o))
        return kb_rotate(kb_inverse(kb_rotation_of(o->attitude)), off);
    return (kb_vector){cos * off.x + sin * off.y, cos * off.y - sin * off.x, off.z};
}

static double beyond_sides(const kb_obstacle *o, kb_vector own)
{
    return kb_norm((kb_vector){kb_max(fabs(own.x) - o->size[0] / 2, 0),
                               kb_max(fabs(own.y) - o->size[1] / 2, 0),
                               kb_max(fabs(own.z) - o->size[2] / 2, 0)});
}

/* In a plane every z is 0, and the same formulas hold. */
/* NOLINTNEXTLINE(misc-no-recursion): once, for a tilted one */
static double centre_to_obstacle(const kb_pose *pose, const kb_obstacle *obstacle)
{
    const kb_vector centre = {pose->x, pose->y, pose->z};
    if (kb_obstacle_is_tilted(obstacle)) {
        const kb_vector own = in_own_frame(obstacle, 1, 0, centre);
        kb_obstacle upright = {obstacle->kind, .radius = obstacle->radius};
        memcpy(upright.size, obstacle->size, sizeof upright.size);
        return centre_to_obstacle(&(kb_pose){.x = own.x, .y = own.y, .z = own.z}, &upright);
    }
    const double from_axis = length(pose->x - obstacle->center[0], pose->y - obstacle->center[1]);
    const double above = fabs(pose->z - obstacle->center[2]);
    switch (obstacle->kind) {
    case KB_BOX: {
        const rectangle box = box_outline(obstacle);
        return to_prism(obstacle, point_to_rectangle((point){pose->x, pose->y}, &box), above);
    }
    case KB_SPHERE:
        return length(from_axis, above) - obstacle->radius;
    case KB_CYLINDER:
        return to_prism(obstacle, from_axis - obstacle->radius, above);
    case KB_CAPSULE:
        return kb_distance_outside(obstacle, kb_cos(obstacle->yaw), kb_sin(obstacle->yaw), centre);
    case KB_POLYGON:
    case KB_MESH:
        break; /* part_to_facets */
    }
    __builtin_unreachable();
}

double kb_distance_outside(const kb_obstacle *o, double cos, double sin, kb_vector position)
{
    const kb_vector own = in_own_frame(o, cos, sin, position);
    if (o->kind != KB_CYLINDER)
        return beyond_sides(o, own) - o->radius;
    return length(kb_max(length(own.x, own.y) - o->radius, 0),
                  kb_max(fabs(own.z) - o->size[2] / 2, 0));
}

/* A part in the frame of some facets. */
typedef struct facet_search {
    const kb_facets *facets;
    const kb_part *part;
    rectangle outline;
    double nearest;
} facet_search;

static void measure_facet(kb_triangle_search *search, uint32_t index)
{
    facet_search *s = search->context;
    const kb_mesh *mesh = &s->facets->mesh;
    kb_vector t[3];
    for (size_t i = 0; i < 3; i++)
        t[i] = kb_vector_of(mesh->vertices[mesh->triangles[index][i]]);
    const double distance =
        kb_part_is_round(s->part)
            ? kb_distance_to_triangle(t, search->point) - s->part->radius
            : rectangle_to_segment(&s->outline, (point){t[0].x, t[0].y}, (point){t[1].x, t[1].y});
    s->nearest = fmin(s->nearest, distance);
    search->range = fmin(search->range, kb_part_reach(s->part) + fmax(distance, 0));
}

/* Infinite if no facet is within `range` of the part's centre, and that is not inside. */
static double part_to_facets(const kb_part *part, const kb_pose *pose, const kb_obstacle *o,
                             kb_triangle_tree *tree, double range, bool *inside)
{
    const double cos = kb_cos(o->yaw), sin = kb_sin(o->yaw);
    kb_vector own = in_own_frame(o, cos, sin, (kb_vector){pose->x, pose->y, pose->z});
    own.z = o->facets->dimensions == 3 ? own.z : 0;
    *inside = kb_is_enclosed(o->facets, tree, own);
    facet_search s = {o->facets, *inside ? &(kb_part){0} : part,
                      rectangle_at((point){own.x, own.y}, cos * pose->cos + sin * pose->sin,
                                   cos * pose->sin - sin * pose->cos, part->half_length,
                                   part->half_width),
                      INFINITY};
    kb_search_triangles(
        &o->facets->mesh, tree,
        &(kb_triangle_search){own, *inside ? INFINITY : range, false, measure_facet, &s});
    return *inside ? -s.nearest - part->radius - fmin(part->half_length, part->half_width)
                   : s.nearest;
}

static double part_to_edge(const kb_world *world, const kb_part *part, const kb_pose *pose)
{
    const rectangle outline = part_outline(part, pose);
    double min_distance = INFINITY;
    for (size_t i = 0; i < 4; i++) {
        const double corner[3] = {outline.corners[i].x, outline.corners[i].y, pose->z};
        for (size_t axis = 0; axis < 3 && axis < world->dimensions; axis++)
            min_distance = fmin(min_distance, fmin(corner[axis] - world->min[axis],
                                                   world->max[axis] - corner[axis]));
    }
    return min_distance - part->radius;
}

/* One part's search for something nearer than the nearest so far. */
typedef struct part_search {
    const kb_obstacle_tree *tree; /* or NULL */
    const kb_part *part;
    const kb_pose *pose;
    double clearance, reach; /* the second includes the first */
    kb_separation nearest;
    bool improved; /* by an obstacle, for this part */
} part_search;

static void measure(kb_obstacle_search *search, const kb_obstacle *obstacle)
{
    part_search *s = search->context;
    bool inside = false;
    double distance;
    if (obstacle->facets)
        distance = part_to_facets(s->part, s->pose, obstacle,
                                  s->tree ? kb_triangles_of(s->tree, obstacle) : NULL,
                                  search->range, &inside);
    else if (kb_part_is_round(s->part))
        distance = centre_to_obstacle(s->pose, obstacle) - s->part->radius;
    else
        distance = rectangle_to_obstacle(s->part, s->pose, obstacle);
    distance -= s->clearance;
    if (distance < s->nearest.distance ||
        (distance == s->nearest.distance && s->improved && obstacle < s->nearest.obstacle)) {
        s->nearest = (kb_separation){distance, .obstacle = obstacle, .inside = inside};
        s->improved = true;
        search->range = s->reach + fmax(distance, 0);
    }
}

static void search_all(const kb_world *world, kb_obstacle_search *search)
{
    for (size_t i = 0; i < world->obstacle_count; i++) {
        const kb_obstacle *o = &world->obstacles[i];
        const double span = search->range + kb_obstacle_reach(o);
        if (!(fabs(search->centre[0] - o->center[0]) > span ||
              fabs(search->centre[1] - o->center[1]) > span))
            measure(search, o);
    }
}

/* `tree` may be NULL. */
static kb_separation find_nearest(const kb_world *world, kb_obstacle_tree *tree,
                                  const kb_shape *shape, const kb_pose *poses)
{
    kb_separation nearest = {.distance = INFINITY};
    for (size_t i = 0; i < shape->part_count; i++) {
        const kb_part *part = &shape->parts[i];
        const double to_edge = part_to_edge(world, part, &poses[i]);
        if (!world->open && to_edge < nearest.distance)
            nearest = (kb_separation){.distance = to_edge};

        part_search s = {
            tree,    part, &poses[i], world->clearance, kb_part_reach(part) + world->clearance,
            nearest, false};
        kb_obstacle_search search = {
            {poses[i].x, poses[i].y, kb_part_is_round(part) ? poses[i].z : NAN},
            s.reach + fmax(nearest.distance, 0),
            measure,
            &s};
        if (tree)
            kb_obstacle_tree_search(tree, &search);
        else
            search_all(world, &search);
        nearest = s.nearest;
    }
    return nearest;
}

kb_separation kb_separation_of(const kb_world *world, const kb_shape *shape, const kb_pose *poses)
{
    return find_nearest(world, NULL, shape, poses);
}

kb_separation kb_separation_in(kb_obstacle_tree *tree, const kb_shape *shape, const kb_pose *poses)
{
    return find_nearest(tree->world, tree, shape, poses);
}

void kb_separation_add_terrain(const kb_world *world, const kb_shape *shape, const kb_pose *poses,
                               kb_separation *nearest)
{
    const kb_terrain *terrain = world->terrain;
    for (size_t i = 0; i < shape->part_count; i++) {
        const double radius = shape->parts[i].radius + world->clearance,
                     centre[3] = {poses[i].x, poses[i].y, poses[i].z};
        const double range = radius + fmax(radius, fmin(terrain->spacing[0], terrain->spacing[1]));
        const double to_hole =
            kb_terrain_hole_distance(terrain, centre[0], centre[1], range) - radius;
        const double to_ground = kb_ground_distance(terrain, centre, range) - radius;
        if (fmin(to_hole, to_ground) < nearest->distance)
            *nearest =
                (kb_separation){fmin(to_hole, to_ground),
                                .other = to_hole <= to_ground ? KB_NEAR_HOLE : KB_NEAR_GROUND,
                                .ground = kb_terrain_height(terrain, centre[0], centre[1])};
    }
}

double kb_displacement(const kb_shape *shape, const kb_pose *before, const kb_pose *after)
{
    double max_distance = 0;
    for (size_t i = 0; i < shape->part_count; i++) {
        const rectangle from = part_outline(&shape->parts[i], &before[i]);
        const rectangle to = part_outline(&shape->parts[i], &after[i]);
        for (size_t k = 0; k < 4; k++) {
            const double flat =
                length(to.corners[k].x - from.corners[k].x, to.corners[k].y - from.corners[k].y);
            max_distance = fmax(max_distance, length(flat, after[i].z - before[i].z));
        }
    }
    return max_distance;
}

void kb_separation_explain(const kb_world *world, const kb_separation *contact, kb_error *why)
{
    const size_t listed = world->obstacle_count - world->map_box_count;
    if (contact->obstacle && (size_t)(contact->obstacle - world->obstacles) >= listed)
        kb_error_set(why,
                     "is in collision with the map, whose cells there are occupied or unknown");
    else if (contact->obstacle)
        kb_error_set(why, "is in collision with obstacle %zu (a %s)",
                     kb_place_of_still(world, (size_t)(contact->obstacle - world->obstacles)) + 1,
                     kb_obstacle_name(contact->obstacle));
    else if (contact->other == KB_NEAR_GROUND)
        kb_error_set(why, "is in collision with the ground, which is at z = %.6g there",
                     contact->ground);
    else if (contact->other == KB_NEAR_HOLE)
        kb_error_set(why, "is out of bounds: the terrain has no data there");
    else
        kb_error_set(why, "is out of bounds: its shape reaches the edge of the world");

    const kb_error said = *why;
    if (contact->inside && contact->obstacle && contact->obstacle->kind == KB_MESH)
        kb_error_set(why,
                     "%s: it is inside, and a closed mesh is solid unless it has \"hollow: true\"",
                     said.message);
    else if (world->clearance > 0 && !contact->inside &&
             (contact->obstacle || contact->other != KB_NEAR_EDGE))
        kb_error_set(why, "%s, or nearer to it than the clearance of %g m", said.message,
                     world->clearance);
}
