/* A robot's states, or its controls: named coordinates with bounds. */
#ifndef KB_CORE_SEARCH_SPACE_H
#define KB_CORE_SEARCH_SPACE_H

#include "core/base/random.h"
#include "core/base/trig.h"
#include "kinobench/types.h"

#include <stdbool.h>
#include <stddef.h>

enum { KB_MAX_COORDINATES = 32 };

typedef struct kb_coordinate {
    const char *name, *unit;
    double min, max; /* binding only on a linear coordinate */
    double weight;   /* in the metric of a problem that gives none */
    kb_coordinate_kind kind;
    bool narrowed; /* by kb_space_narrow, to the next two */
    double sample_min, sample_max;
    bool counts; /* it is a whole number that jumps, and so has no derivative */
} kb_coordinate;

typedef struct kb_space {
    size_t size;
    bool narrowed; /* one of its coordinates is */
    kb_coordinate coordinates[KB_MAX_COORDINATES];
} kb_space;

/* Append coordinates to a space. The strings are not copied. */
void kb_space_add(kb_space *space, const char *name, const char *unit, double min, double max,
                  double weight);
void kb_space_add_angle(kb_space *space, const char *name, double weight);
void kb_space_add_attitude(kb_space *space, double weight); /* qw, qx, qy, qz */

/* The names of a kb_space's coordinates by index, then NULL. */
const char *kb_coordinate_name_at(const void *space, size_t index);

/* Each gives an index, or -1 for none. */
int kb_space_attitude(const kb_space *space);                       /* of qw */
int kb_space_violation(const kb_space *space, const double *point); /* past a bound, or NaN */

/* Moves each coordinate to within its bounds, and a NaN to one of them. For a space of controls. */
void kb_space_clamp(const kb_space *space, double *point);

/* Has most samples of a linear coordinate drawn from a part of its bounds, which still bind. */
void kb_space_narrow(kb_space *space, size_t index, double min, double max);

/* The range that most samples are drawn from. It sets the scale of a search. */
static inline double kb_sample_min(const kb_coordinate *c)
{
    return c->narrowed ? c->sample_min : c->min;
}

static inline double kb_sample_max(const kb_coordinate *c)
{
    return c->narrowed ? c->sample_max : c->max;
}

static inline double kb_sample_width(const kb_coordinate *c)
{
    return kb_sample_max(c) - kb_sample_min(c);
}

/* Uniform over those ranges, and over all rotations. In a narrowed space one sample in 32 is over
 * the whole bounds instead, so that a search can still get anywhere. */
void kb_space_sample(const kb_space *space, kb_random *random, double *point);

/* The angle of the rotation between two unit quaternions, in [0, π]. */
double kb_attitude_angle(const double *a, const double *b);

/* Of plain numbers, with no weights and no wrapping of angles. */
static inline double kb_inner_product(const double *a, const double *b, size_t size)
{
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

static inline double kb_euclidean_distance(const double *a, const double *b, size_t size)
{
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sqrt(sum);
}

#endif
