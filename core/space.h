/* A robot's states, or its controls: named coordinates with bounds. */
#ifndef KB_CORE_SPACE_H
#define KB_CORE_SPACE_H

#include "core/random.h"
#include "core/trig.h"
#include "kinobench/types.h"

#include <stddef.h>

enum { KB_MAX_COORDINATES = 32 };

typedef struct kb_coordinate {
    const char *name, *unit;
    double min, max; /* binding only on a linear coordinate */
    double weight;   /* in the metric of a problem that gives none */
    kb_coordinate_kind kind;
} kb_coordinate;

typedef struct kb_space {
    size_t size;
    kb_coordinate coordinates[KB_MAX_COORDINATES];
} kb_space;

/* Append coordinates to a space. The strings are not copied. */
void kb_space_add(kb_space *space, const char *name, const char *unit, double min, double max,
                  double weight);
void kb_space_add_angle(kb_space *space, const char *name, double weight);
void kb_space_add_attitude(kb_space *space, double weight); /* qw, qx, qy, qz */

/* Each gives an index, or -1 for none. */
int kb_space_attitude(const kb_space *space);                       /* of qw */
int kb_space_violation(const kb_space *space, const double *point); /* past a bound, or NaN */

/* Moves each coordinate to within its bounds, and a NaN to one of them. For a space of controls. */
void kb_space_clamp(const kb_space *space, double *point);

/* Uniform over the bounds, and over all rotations. */
void kb_space_sample(const kb_space *space, kb_random *random, double *point);

/* The angle of the rotation between two unit quaternions, in [0, π]. */
double kb_attitude_angle(const double *a, const double *b);

#endif
