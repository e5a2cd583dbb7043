#include "physics/rigid/ground.h"

#include <string.h>

static const kb_vector up = {0, 0, 1};

typedef struct triangle {
    kb_vector corners[3];
} triangle;

/* A walk over the triangles under a rectangle. */
typedef struct patch {
    const kb_terrain *terrain;
    size_t first_column, last_column, last_row;
    size_t column, row, which;
} patch;

static patch patch_under(const kb_terrain *terrain, kb_vector center, kb_vector reach)
{
    const size_t first = kb_terrain_cell(terrain, 0, center.x - reach.x);
    return (patch){terrain,
                   first,
                   kb_terrain_cell(terrain, 0, center.x + reach.x),
                   kb_terrain_cell(terrain, 1, center.y + reach.y),
                   first,
                   kb_terrain_cell(terrain, 1, center.y - reach.y),
                   0};
}

/* Passes over holes, and triangles that are wholly below `min_height`. */
static inline bool next_triangle(patch *p, double min_height, triangle *t)
{
    const kb_terrain *terrain = p->terrain;
    while (p->row <= p->last_row) {
        const size_t column = p->column, row = p->row, which = p->which;
        size_t at[3];
        kb_terrain_triangle(terrain, column, row, which, at);
        p->which = !which;
        if (which == 1 && p->column++ == p->last_column) {
            p->column = p->first_column;
            p->row++;
        }
        const float *z = terrain->heights;
        if (!(z[at[0]] >= min_height || z[at[1]] >= min_height || z[at[2]] >= min_height) ||
            (terrain->unknown_count > 0 && kb_terrain_is_hole(terrain, column, row)))
            continue;

        const double west = kb_terrain_position(terrain, 0, column);
        const double east = kb_terrain_position(terrain, 0, column + 1);
        const double south = kb_terrain_position(terrain, 1, row);
        const double north = kb_terrain_position(terrain, 1, row + 1);
        *t = (triangle){{{west, south, z[at[0]]},
                         {east, which == 0 ? south : north, z[at[1]]},
                         {which == 0 ? east : west, north, z[at[2]]}}};
        return true;
    }
    return false;
}

static double height_at(const kb_terrain *terrain, kb_vector point)
{
    return terrain ? kb_terrain_height(terrain, point.x, point.y) : 0;
}

/* From the triangle's nearest point to `point`. */
static kb_vector offset_from(const triangle *t, kb_vector point)
{
    const kb_vector *c = t->corners, normal = kb_cross(kb_minus(c[1], c[0]), kb_minus(c[2], c[0]));
    kb_vector nearest =
        kb_times(kb_dot(kb_minus(point, c[0]), normal) / kb_dot(normal, normal), normal);
    double min_squared = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        const kb_vector side = kb_minus(c[(i + 1) % 3], c[i]), from = kb_minus(point, c[i]);
        if (kb_dot(kb_cross(side, from), normal) >= 0)
            continue;
        const double along = kb_min(kb_max(kb_dot(from, side) / kb_dot(side, side), 0), 1);
        const kb_vector offset = kb_minus(from, kb_times(along, side));
        if (kb_dot(offset, offset) < min_squared) {
            min_squared = kb_dot(offset, offset);
            nearest = offset;
        }
    }
    return nearest;
}

/* A tyre is pressed in so little that it meets the triangle's plane in a small disc, which most
 * triangles under it plainly miss. The margin is far above any rounding. */
static bool is_plainly_clear(const triangle *t, kb_vector center, double radius)
{
    const kb_vector *c = t->corners, normal = kb_cross(kb_minus(c[1], c[0]), kb_minus(c[2], c[0]));
    const double above = kb_dot(kb_minus(center, c[0]), normal),
                 lift = above / kb_dot(normal, normal);
    const double x = center.x - lift * normal.x, y = center.y - lift * normal.y;
    const double past_x = kb_max(kb_max(c[0].x - x, x - c[1].x), 0);
    const double past_y = kb_max(kb_max(c[0].y - y, y - c[2].y), 0);
    return above * lift + past_x * past_x + past_y * past_y > 1.001 * radius * radius + 1e-10;
}

static size_t merge_touch(kb_contact *touches, size_t count, kb_contact touch)
{
    const double same_slope = 0.9; /* the cosine of 26 degrees */
    for (size_t i = 0; i < count; i++) {
        if (kb_dot(touches[i].normal, touch.normal) > same_slope) {
            if (touch.depth > touches[i].depth)
                touches[i] = touch;
            return count;
        }
    }
    if (count < KB_MAX_TOUCHES)
        touches[count++] = touch;
    return count;
}

size_t kb_ground_touches(const kb_terrain *terrain, kb_vector center, double radius,
                         kb_contact touches[KB_MAX_TOUCHES])
{
    const double above = center.z - height_at(terrain, center);
    if (!terrain || above <= 0) {
        touches[0] = (kb_contact){kb_minus(center, kb_times(radius, up)), up, radius - above};
        return above <= radius;
    }

    size_t count = 0;
    patch p = patch_under(terrain, center, (kb_vector){radius, radius, 0});
    for (triangle t; next_triangle(&p, center.z - radius, &t);) {
        if (is_plainly_clear(&t, center, radius))
            continue;
        const kb_vector offset = offset_from(&t, center);
        const double distance = kb_norm(offset);
        if (distance <= radius && distance > 0) {
            const kb_vector normal = kb_times(1 / distance, offset);
            const kb_vector point = kb_minus(center, kb_times(radius, normal));
            count = merge_touch(touches, count, (kb_contact){point, normal, radius - distance});
        }
    }
    return count;
}

/* Whether anything is left of a triangle once the box's six faces have each cut it. */
static bool meets_box(const triangle *t, kb_vector center, const kb_vector axes[3],
                      const double half[3])
{
    /* Mostly all of it is under the box, and the first cut would leave nothing. */
    bool is_under = true;
    for (size_t i = 0; i < 3; i++)
        is_under &= -kb_dot(kb_minus(t->corners[i], center), axes[2]) > half[2];
    if (is_under)
        return false;

    enum { MAX_CORNERS = 3 + 6 }; /* a cut adds at most one corner to a convex polygon */
    kb_vector polygon[MAX_CORNERS], kept[2 * MAX_CORNERS];
    size_t count = 3;
    for (size_t i = 0; i < 3; i++)
        polygon[i] = kb_minus(t->corners[i], center);

    for (size_t face = 6; face-- > 0 && count > 0;) {
        const kb_vector outward = kb_times(face % 2 ? -1 : 1, axes[face / 2]);
        size_t left = 0;
        for (size_t i = 0; i < count; i++) {
            const kb_vector a = polygon[i], b = polygon[i + 1 < count ? i + 1 : 0];
            const double past_a = kb_dot(a, outward) - half[face / 2];
            const double past_b = kb_dot(b, outward) - half[face / 2];
            if (past_a <= 0)
                kept[left++] = a;
            if ((past_a <= 0) != (past_b <= 0))
                kept[left++] = kb_plus(a, kb_times(past_a / (past_a - past_b), kb_minus(b, a)));
        }
        count = left < MAX_CORNERS ? left : MAX_CORNERS;
        memcpy(polygon, kept, count * sizeof *kept);
    }
    return count > 0;
}

bool kb_ground_strikes(const kb_terrain *terrain, const kb_hull *hull, const kb_frame *frame)
{
    const kb_vector center = kb_frame_at(frame, hull->center).position;
    const kb_rotation attitude = kb_compose(frame->attitude, hull->attitude);
    const double half[3] = {hull->half.x, hull->half.y, hull->half.z};
    kb_vector axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, reach = {0};
    for (size_t i = 0; i < 3; i++) {
        axes[i] = kb_rotate(attitude, axes[i]);
        const kb_vector size = {fabs(axes[i].x), fabs(axes[i].y), fabs(axes[i].z)};
        reach = kb_plus(reach, kb_times(half[i], size));
    }
    if (!terrain)
        return center.z <= reach.z;

    patch p = patch_under(terrain, center, reach);
    for (triangle t; next_triangle(&p, center.z - reach.z, &t);) {
        if (meets_box(&t, center, axes, half))
            return true;
    }
    return center.z <= height_at(terrain, center);
}

/* The net upward force on the mechanism and its moment about the base, and how stiffly the ground
 * would resist a lift and a tilt if every hull touched it. */
typedef struct balance {
    double force, lift_stiffness, tilt_stiffness;
    kb_vector moment;
} balance;

static void push(balance *b, kb_vector arm, double force)
{
    b->force += force;
    b->moment = kb_plus(b->moment, kb_cross(arm, kb_times(force, up)));
}

/* At rest, friction makes a contact's whole force vertical; the spring bears its normal part. */
static void push_on_ball(balance *b, const kb_terrain *terrain, const kb_mechanism *m,
                         kb_vector base, kb_vector center, double radius)
{
    kb_contact touches[KB_MAX_TOUCHES];
    const size_t count = kb_ground_touches(terrain, center, radius, touches);
    const kb_vector arm = kb_minus(center, base);
    for (size_t i = 0; i < count; i++)
        push(b, kb_minus(arm, kb_times(radius, touches[i].normal)),
             m->stiffness * touches[i].depth / fmax(touches[i].normal.z, 0.5));
    b->lift_stiffness += m->stiffness;
    b->tilt_stiffness += m->stiffness * (kb_dot(arm, arm) + radius * radius);
}

static bool stands_on_corners(const kb_hull *hull)
{
    return hull->kind == KB_HULL_BOX ||
           (hull->kind == KB_HULL_CYLINDER && fabs(kb_rotate(hull->attitude, up).z) > 0.5);
}

/* A lying cylinder stands as a ball of its radius does, and an upright one as a box. */
static balance weigh(const kb_terrain *terrain, const kb_mechanism *m, const kb_frame *frames)
{
    const kb_vector base = frames[0].position;
    balance b = {0};
    for (size_t i = 0; i < m->link_count; i++)
        push(&b, kb_minus(kb_frame_at(&frames[i], m->links[i].center).position, base),
             m->links[i].mass * m->gravity.z);
    for (const kb_hull *hull = m->hulls; hull < m->hulls + m->hull_count; hull++) {
        const bool box = stands_on_corners(hull);
        for (unsigned k = 0; hull->bears && k < (box ? 8 : 1); k++) {
            const kb_vector h = kb_times(box, hull->half);
            const kb_vector corner = {k & 1 ? h.x : -h.x, k & 2 ? h.y : -h.y, k & 4 ? h.z : -h.z};
            const kb_vector at = kb_plus(hull->center, kb_rotate(hull->attitude, corner));
            push_on_ball(&b, terrain, m, base, kb_frame_at(&frames[hull->link], at).position,
                         box ? 0 : hull->half.x);
        }
    }
    return b;
}

static void set_rolling(const kb_mechanism *m, kb_configuration *configuration)
{
    kb_frame frames[KB_MAX_LINKS];
    kb_mechanism_frames(m, configuration, frames);
    const kb_vector normal = kb_rotate(configuration->base.attitude, up);
    for (const kb_hull *hull = m->hulls; hull < m->hulls + m->hull_count; hull++) {
        const kb_link *link = &m->links[hull->link];
        if (!hull->bears || hull->kind == KB_HULL_BOX || link->joint != KB_HINGE ||
            configuration->speed[hull->link] != 0)
            continue;
        const kb_frame hub = kb_frame_at(&frames[hull->link], hull->center);
        const kb_vector ahead = kb_cross(kb_rotate(hub.attitude, link->axis), normal);
        configuration->speed[hull->link] = kb_dot(hub.velocity, ahead) / hull->half.x;
    }
}

void kb_ground_settle(const kb_terrain *terrain, const kb_mechanism *mechanism,
                      kb_configuration *configuration)
{
    enum { MAX_ROUNDS = 5000 };
    kb_frame *base = &configuration->base, frames[KB_MAX_LINKS];
    const kb_rotation heading = kb_turn(up, kb_yaw(base->attitude));
    const double height = height_at(terrain, base->position);
    double pitch = 0, roll = 0, moved = INFINITY;
    base->position.z = isnan(height) ? terrain->lowest : height;
    if (!mechanism->balances)
        base->attitude = heading;

    /* Each round goes half as far as the stiffest ground would allow, so none overshoots. */
    for (int round = 0; round < MAX_ROUNDS && moved > 1e-12 && !isnan(height); round++) {
        kb_mechanism_frames(mechanism, configuration, frames);
        const balance b = weigh(terrain, mechanism, frames);
        if (!(b.tilt_stiffness > 0))
            break;
        const double lift = 0.5 * b.force / b.lift_stiffness;
        const kb_vector tilt =
            kb_times(0.5 / b.tilt_stiffness, kb_rotate(kb_inverse(heading), b.moment));
        base->position.z += lift;
        moved = fabs(lift);
        if (mechanism->balances)
            continue;
        pitch += tilt.y;
        roll += tilt.x;
        base->attitude = kb_compose(heading, kb_compose(kb_turn((kb_vector){0, 1, 0}, pitch),
                                                        kb_turn((kb_vector){1, 0, 0}, roll)));
        moved += kb_norm(tilt);
    }
    set_rolling(mechanism, configuration);
}
