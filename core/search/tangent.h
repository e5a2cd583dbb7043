/* Changes of state as vectors. One has a number for each coordinate, but three for an attitude: a
 * rotation in the body's frame, as four times its modified Rodrigues parameters, which for a small
 * one is its angle. Angles change the short way round. */
#ifndef KB_CORE_SEARCH_TANGENT_H
#define KB_CORE_SEARCH_TANGENT_H

#include "core/search/space.h"

typedef struct kb_tangent {
    size_t size, state_size;
    size_t attitude;                        /* the index of qw, or `state_size` */
    size_t coordinates[KB_MAX_COORDINATES]; /* behind each axis; qw for all three of an attitude */
    size_t angle_count, angles[KB_MAX_COORDINATES]; /* their coordinates */
    size_t
        counter; /* 1 + the axis of a coordinate that `counts`, along which nothing differs; or 0 */
} kb_tangent;

kb_tangent kb_tangent_of(const kb_space *states);

/* The change that takes `from` to `to`. */
void kb_tangent_between(const kb_tangent *tangent, const double *from, const double *to,
                        double *change);

/* `from` after `share` of a change. `to` may be `from`. */
void kb_tangent_apply(const kb_tangent *tangent, const double *from, const double *change,
                      double share, double *to);

/* The state `share` of the way from one to another. `between` may be either. */
void kb_tangent_blend(const kb_tangent *tangent, const double *from, const double *to, double share,
                      double *between);

#endif
