#include "physics/checker/sweep.h"

#include "physics/checker/separation.h"

/* A gap narrower than this, in metres, is contact. It ends the bisection along a wall. */
static const double resolution = 1e-5;

/* Halvings of a step, at most; they suffice for a step of a thousand kilometres. */
enum { MAX_DEPTH = 40 };

typedef struct moment {
    double when;
    kb_pose poses[KB_MAX_PARTS];
    kb_separation separation;
} moment;

/* In place, since most shapes use few of the poses. */
static void place(const kb_sweep *sweep, double when, moment *m)
{
    m->when = when;
    memset(m->poses, 0, sweep->shape->part_count * sizeof *m->poses);
    sweep->place(sweep->context, when, m->poses);
}

static void measure(const kb_sweep *sweep, moment *m)
{
    m->separation = kb_separation_in(sweep->obstacles, sweep->shape, m->poses);
    if (sweep->obstacles->world->terrain)
        kb_separation_add_terrain(sweep->obstacles->world, sweep->shape, m->poses, &m->separation);
}

static bool is_contact(const moment *m, kb_separation *contact)
{
    *contact = m->separation;
    return !(contact->distance > resolution);
}

/* Twice the straight distance allows for the bend of a path over half a step or less. */
static bool is_covered(const kb_shape *shape, const moment *a, const moment *b)
{
    return a->separation.distance + b->separation.distance >
           2 * kb_displacement(shape, a->poses, b->poses);
}

/* Between two moments that are both free. */
static bool find_contact(const kb_sweep *sweep, const moment *a, const moment *b, int depth,
                         kb_separation *contact)
{
    moment middle;
    place(sweep, (a->when + b->when) / 2, &middle);
    measure(sweep, &middle);
    if (is_contact(&middle, contact) || depth == MAX_DEPTH)
        return true;
    return (!is_covered(sweep->shape, a, &middle) &&
            find_contact(sweep, a, &middle, depth + 1, contact)) ||
           (!is_covered(sweep->shape, &middle, b) &&
            find_contact(sweep, &middle, b, depth + 1, contact));
}

/* At least kb_displacement, and quicker. */
static double max_displacement(const kb_shape *shape, const kb_pose *from, const kb_pose *to)
{
    double furthest = 0;
    for (size_t i = 0; i < shape->part_count; i++) {
        const kb_pose *a = &from[i], *b = &to[i];
        const double turn = fabs(b->cos - a->cos) + fabs(b->sin - a->sin);
        const double moved = fabs(b->x - a->x) + fabs(b->y - a->y) + fabs(b->z - a->z) +
                             turn * (shape->parts[i].half_length + shape->parts[i].half_width);
        if (!(moved <= furthest))
            furthest = isnan(moved) ? INFINITY : moved;
    }
    return furthest;
}

/* Whether the last distance measured is enough for both halves of the step to be covered. */
static bool is_far_from_contact(const kb_sweep *sweep, const moment *first, const moment *last)
{
    const kb_shape *shape = sweep->shape;
    const double room = sweep->memory->distance - 2 * resolution -
                        max_displacement(shape, sweep->memory->poses, first->poses);
    if (!(room > 0))
        return false;
    moment middle;
    place(sweep, sweep->end / 2, &middle);
    return room > 2 * (max_displacement(shape, first->poses, middle.poses) +
                       max_displacement(shape, middle.poses, last->poses));
}

bool kb_sweep_collides(const kb_sweep *sweep, kb_error *why)
{
    moment first, last;
    place(sweep, 0, &first);
    place(sweep, sweep->end, &last);
    if (is_far_from_contact(sweep, &first, &last))
        return false;
    measure(sweep, &first);
    measure(sweep, &last);
    sweep->memory->distance = last.separation.distance;
    memcpy(sweep->memory->poses, last.poses, sweep->shape->part_count * sizeof *last.poses);

    kb_separation contact;
    if (!is_contact(&first, &contact) && !is_contact(&last, &contact) &&
        !find_contact(sweep, &first, &last, 0, &contact))
        return false;
    kb_separation_explain(sweep->obstacles->world, &contact, why);
    return true;
}
