/* The directions of the local searches that failed from one node, indexed to find those that point
 * near a given one. */
#ifndef KB_PLANNERS_SPRINT_FAN_H
#define KB_PLANNERS_SPRINT_FAN_H

#include "core/base/error.h"

#include <stddef.h>
#include <stdint.h>

/* Start from {0}, and free both arrays. */
typedef struct kb_fan {
    size_t count, *ids, id_capacity;
    /* For each coordinate and each bin, `words` of bits: the directions in that bin or above. */
    uint64_t *sets;
    size_t words;
} kb_fan;

/* A direction is a unit vector of `size` coordinates. */
kb_status kb_fan_add(kb_fan *fan, const double *direction, size_t size, size_t id, kb_error *error);

/* Visits every direction that is within `distance` of this one, and a few more. */
void kb_fan_visit(const kb_fan *fan, const double *direction, size_t size, double distance,
                  void (*visit)(void *context, size_t id), void *context);

#endif
