#include "core/search/space.h"

#include "core/base/elementary.h"

void kb_space_add(kb_space *space, const char *name, const char *unit, double min, double max,
                  double weight)
{
    space->coordinates[space->size++] =
        (kb_coordinate){name, unit, min, max, weight, .kind = KB_LINEAR};
}

void kb_space_add_angle(kb_space *space, const char *name, double weight)
{
    space->coordinates[space->size++] =
        (kb_coordinate){name, "rad", -KB_PI, KB_PI, weight, .kind = KB_ANGLE};
}

void kb_space_add_attitude(kb_space *space, double weight)
{
    static const char *const names[] = {"qw", "qx", "qy", "qz"};
    for (size_t i = 0; i < 4; i++)
        space->coordinates[space->size++] =
            (kb_coordinate){names[i], "", -1, 1, weight, .kind = KB_ATTITUDE};
}

const char *kb_coordinate_name_at(const void *space, size_t index)
{
    const kb_space *s = space;
    return index < s->size ? s->coordinates[index].name : NULL;
}

int kb_space_attitude(const kb_space *space)
{
    for (size_t i = 0; i < space->size; i++) {
        if (space->coordinates[i].kind == KB_ATTITUDE)
            return (int)i;
    }
    return -1;
}

int kb_space_violation(const kb_space *space, const double *point)
{
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate *c = &space->coordinates[i];
        if (c->kind == KB_LINEAR ? !(point[i] >= c->min && point[i] <= c->max)
                                 : !isfinite(point[i]))
            return (int)i;
    }
    return -1;
}

/* Shoemake (1992). */
static void sample_attitude(kb_random *random, double *q)
{
    const double share = kb_random_unit(random);
    const double radii[2] = {sqrt(1 - share), sqrt(share)};
    for (size_t i = 0; i < 2; i++) {
        const double angle = kb_random_between(random, -KB_PI, KB_PI);
        q[2 * i] = radii[i] * kb_sin(angle);
        q[2 * i + 1] = radii[i] * kb_cos(angle);
    }
}

void kb_space_clamp(const kb_space *space, double *point)
{
    for (size_t i = 0; i < space->size; i++)
        point[i] = kb_min(kb_max(point[i], space->coordinates[i].min), space->coordinates[i].max);
}

void kb_space_narrow(kb_space *space, size_t index, double min, double max)
{
    kb_coordinate *c = &space->coordinates[index];
    space->narrowed = c->narrowed = true;
    c->sample_min = min;
    c->sample_max = max;
}

void kb_space_sample(const kb_space *space, kb_random *random, double *point)
{
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate *c = &space->coordinates[i];
        if (c->kind == KB_ATTITUDE) {
            sample_attitude(random, point + i);
            i += 3;
        } else {
            point[i] = kb_random_between(random, c->min, c->max);
        }
    }
    if (!space->narrowed || kb_random_below(random, 32) == 0)
        return;
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate *c = &space->coordinates[i];
        if (c->narrowed)
            point[i] = kb_random_between(random, c->sample_min, c->sample_max);
    }
}

/* From the two chords |a − b| and |a + b|, which unlike the dot product keep small angles exact. */
double kb_attitude_angle(const double *a, const double *b)
{
    double apart = 0, opposed = 0;
    for (size_t i = 0; i < 4; i++) {
        apart += (a[i] - b[i]) * (a[i] - b[i]);
        opposed += (a[i] + b[i]) * (a[i] + b[i]);
    }
    return 4 * kb_atan2(sqrt(kb_min(apart, opposed)), sqrt(kb_max(apart, opposed)));
}
