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
static void look_at(const kb_sweep *sweep, double when, moment *m)
{
    m->when = when;
    memset(m->poses, 0, sweep->shape->part_count * sizeof *m->poses);
    sweep->place(sweep->context, when, m->poses);
    m->separation = kb_separation_in(sweep->obstacles, sweep->shape, m->poses);
    if (sweep->obstacles->world->terrain)
        kb_separation_add_terrain(sweep->obstacles->world->terrain, sweep->shape, m->poses,
                                  &m->separation);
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
    look_at(sweep, (a->when + b->when) / 2, &middle);
    if (is_contact(&middle, contact) || depth == MAX_DEPTH)
        return true;
    return (!is_covered(sweep->shape, a, &middle) &&
            find_contact(sweep, a, &middle, depth + 1, contact)) ||
           (!is_covered(sweep->shape, &middle, b) &&
            find_contact(sweep, &middle, b, depth + 1, contact));
}

bool kb_sweep_collides(const kb_sweep *sweep, kb_error *why)
{
    moment first, last;
    look_at(sweep, 0, &first);
    look_at(sweep, sweep->end, &last);
    kb_separation contact;
    if (!is_contact(&first, &contact) && !is_contact(&last, &contact) &&
        !find_contact(sweep, &first, &last, 0, &contact))
        return false;
    kb_separation_explain(sweep->obstacles->world, &contact, why);
    return true;
}
