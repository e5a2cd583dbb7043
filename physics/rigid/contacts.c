/* A box or a cylinder is taken as a prism, and touches wherever it is locally deepest under the
 * ground: at a corner, where an edge crosses a ridge, or where a peak enters a face. The seams
 * between the triangles of an even slope are none of these, so nothing drags on them. */
#include "physics/rigid/contacts.h"

#include "core/base/trig.h"

enum { CYLINDER_SIDES = 12, SAMPLES_PER_CELL = 4, MAX_SAMPLES = 4096 };

static const kb_vector up = {0, 0, 1};

/* The least change of slope that makes a ridge or a peak. Rounded heights make smaller ones. */
static const double min_bend = 0.01;

typedef struct prism {
    const kb_terrain *terrain;
    size_t sides;
    kb_vector center, half_axis, ring[CYLINDER_SIDES]; /* the ring is about its middle */
    kb_contact *contacts;
    size_t count;
} prism;

static kb_vector unit(kb_vector v)
{
    return kb_times(1 / kb_norm(v), v);
}

static kb_vector across(kb_vector v, kb_vector unit_axis)
{
    return kb_minus(v, kb_times(kb_dot(v, unit_axis), unit_axis));
}

/* Measured vertically; NaN over a hole. */
static double depth_of(const kb_terrain *terrain, kb_vector point)
{
    return (terrain ? kb_terrain_height(terrain, point.x, point.y) : 0) - point.z;
}

static kb_vector normal_under(const kb_terrain *terrain, kb_vector point)
{
    if (!terrain)
        return up;
    const double step = 1e-4 * fmin(terrain->spacing[0], terrain->spacing[1]);
    const double here = kb_terrain_height(terrain, point.x, point.y);
    const kb_vector normal = {here - kb_terrain_height(terrain, point.x + step, point.y),
                              here - kb_terrain_height(terrain, point.x, point.y + step), step};
    return isnan(normal.x + normal.y) ? up : unit(normal);
}

/* Once there is no room, the deepest are kept. */
static void add_contact(prism *p, kb_vector point, kb_vector normal, double vertical_depth)
{
    const kb_contact contact = {point, normal, vertical_depth * normal.z};
    if (p->count < KB_MAX_CONTACTS) {
        p->contacts[p->count++] = contact;
        return;
    }
    kb_contact *shallowest = p->contacts;
    for (kb_contact *other = p->contacts; other < p->contacts + p->count; other++)
        shallowest = other->depth < shallowest->depth ? other : shallowest;
    if (contact.depth > shallowest->depth)
        *shallowest = contact;
}

static void touch_with_corner(prism *p, kb_vector corner)
{
    const double depth = depth_of(p->terrain, corner);
    if (depth >= 0)
        add_contact(p, corner, normal_under(p->terrain, corner), depth);
}

static void touch_with_edge(prism *p, kb_vector from, kb_vector to)
{
    const kb_terrain *t = p->terrain;
    const kb_vector edge = kb_minus(to, from);
    const double cells = fmax(fabs(edge.x) / t->spacing[0], fabs(edge.y) / t->spacing[1]);
    const size_t samples = (size_t)fmin(ceil(SAMPLES_PER_CELL * cells) + 1, MAX_SAMPLES);
    const kb_vector step = kb_times(1 / (double)samples, edge);
    double before = depth_of(t, from), here = depth_of(t, kb_plus(from, step));
    for (size_t i = 1; i < samples; i++) {
        const kb_vector point = kb_plus(from, kb_times((double)i, step));
        const double after = depth_of(t, kb_plus(point, step)), bend = min_bend * kb_norm(step);
        if (here >= 0 && here > fmax(before, after) - bend && 2 * here - before - after > bend) {
            const kb_vector normal = kb_plus(normal_under(t, kb_minus(point, step)),
                                             normal_under(t, kb_plus(point, step)));
            add_contact(p, point, unit(across(normal, unit(edge))), here);
        }
        before = here;
        here = after;
    }
}

/* How far under `point` a vertical line leaves the prism, and the inward normal of that face.
 * Negative if the line misses, or the point is under the prism. */
static double depth_above_underside(const prism *p, kb_vector point, kb_vector *normal)
{
    double bottom = INFINITY, top = -INFINITY;
    for (size_t i = 0; i < p->sides + 2; i++) {
        const bool cap = i >= p->sides;
        const kb_vector on = cap ? kb_times(i == p->sides ? 1 : -1, p->half_axis) : p->ring[i];
        const kb_vector outward =
            unit(cap ? on : kb_plus(on, p->ring[i + 1 < p->sides ? i + 1 : 0]));
        const double inside = kb_dot(kb_minus(kb_plus(p->center, on), point), outward);
        if (outward.z < 0 && inside / -outward.z < bottom) {
            bottom = inside / -outward.z;
            *normal = kb_times(-1, outward);
        } else if (outward.z > 0) {
            top = fmax(top, -inside / outward.z);
        } else if (outward.z == 0 && inside < 0) {
            return -1;
        }
    }
    return top <= bottom ? bottom : -1;
}

/* Whether no neighbour stands further along `normal`, and the ground bends away both ways. */
static bool is_peak(const kb_terrain *t, kb_vector vertex, kb_vector normal)
{
    for (size_t axis = 0; axis < 2; axis++) {
        const double length = t->spacing[axis];
        const kb_vector step = {axis == 0 ? length : 0, axis == 1 ? length : 0, 0};
        const double lean = kb_dot(step, normal) / normal.z;
        const double ahead = depth_of(t, kb_plus(vertex, step)) + lean;
        const double behind = depth_of(t, kb_minus(vertex, step)) - lean;
        if (!(fmax(ahead, behind) < min_bend * length && ahead + behind < -min_bend * length))
            return false;
    }
    return true;
}

static void touch_with_faces(prism *p, double reach)
{
    const kb_terrain *t = p->terrain;
    const size_t west = kb_terrain_cell(t, 0, p->center.x - reach);
    const size_t east = kb_terrain_cell(t, 0, p->center.x + reach);
    const size_t north = kb_terrain_cell(t, 1, p->center.y + reach);
    for (size_t row = kb_terrain_cell(t, 1, p->center.y - reach); row <= north; row++) {
        for (size_t column = west; column <= east; column++) {
            const kb_vector vertex = {kb_terrain_position(t, 0, column),
                                      kb_terrain_position(t, 1, row),
                                      kb_terrain_sample(t, column, row)};
            if (!(vertex.z >= p->center.z - reach))
                continue;
            kb_vector normal = up;
            const double depth = depth_above_underside(p, vertex, &normal);
            if (depth >= 0 && is_peak(t, vertex, normal))
                add_contact(p, vertex, normal, depth);
        }
    }
}

/* A cylinder's prism has an edge where it is nearest to the ground, so it rolls smoothly. */
static void shape_prism(prism *p, const kb_hull *hull, kb_rotation attitude)
{
    const kb_vector axis = kb_rotate(attitude, up), half = hull->half;
    const kb_vector down = across(kb_times(-1, normal_under(p->terrain, p->center)), axis);
    const kb_vector first =
        kb_norm(down) > 1e-3 ? unit(down) : kb_rotate(attitude, (kb_vector){1, 0, 0});
    p->half_axis = kb_times(half.z, axis);
    p->sides = hull->kind == KB_HULL_BOX ? 4 : CYLINDER_SIDES;
    for (size_t i = 0; i < p->sides; i++) {
        const kb_vector corner = {i % 3 == 0 ? half.x : -half.x, i < 2 ? half.y : -half.y, 0};
        p->ring[i] = hull->kind == KB_HULL_BOX
                         ? kb_rotate(attitude, corner)
                         : kb_rotate(kb_turn(axis, 2 * KB_PI * (double)i / CYLINDER_SIDES),
                                     kb_times(half.x, first));
    }
}

size_t kb_find_contacts(const kb_terrain *terrain, const kb_hull *hull, kb_vector center,
                        kb_rotation link_attitude, kb_contact contacts[KB_MAX_CONTACTS])
{
    if (hull->kind == KB_HULL_BALL)
        return kb_ground_touches(terrain, center, hull->half.x, contacts);

    prism p = {terrain, .center = center, .contacts = contacts};
    shape_prism(&p, hull, kb_compose(link_attitude, hull->attitude));
    const kb_vector ends[2] = {kb_minus(center, p.half_axis), kb_plus(center, p.half_axis)};
    for (size_t i = 0; i < p.sides; i++) {
        const kb_vector next = p.ring[i + 1 < p.sides ? i + 1 : 0];
        for (size_t end = 0; end < 2; end++) {
            touch_with_corner(&p, kb_plus(ends[end], p.ring[i]));
            if (terrain)
                touch_with_edge(&p, kb_plus(ends[end], p.ring[i]), kb_plus(ends[end], next));
        }
        if (terrain)
            touch_with_edge(&p, kb_plus(ends[0], p.ring[i]), kb_plus(ends[1], p.ring[i]));
    }
    if (terrain)
        touch_with_faces(&p, kb_norm(hull->half));
    return p.count;
}
