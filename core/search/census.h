/* A count of the motions that a search tries, with a fair sample of the invalid ones, from which
 * the checker can later tell why they fail. Taking it changes nothing in the search. */
#ifndef KB_CORE_SEARCH_CENSUS_H
#define KB_CORE_SEARCH_CENSUS_H

#include "core/search/steering.h"

typedef struct kb_census {
    uint64_t tried, invalid;

    size_t state_size, control_size;
    double *rows;
    size_t count, capacity; /* of the sample */
    kb_random random;

    /* Optional. Is shown all that kb_census_count is. */
    void (*visit)(void *context, const double *from, const kb_steering_motion *motion, bool valid);
    void *context;
} kb_census;

/* With room for a sample of `capacity` motions. Free it after a failure too. */
kb_status kb_census_init(kb_census *census, const kb_simulator *simulator, size_t capacity,
                         kb_error *error);
void kb_census_free(kb_census *census);

/* Counts a motion from a whole state. One of no segments stands for that state alone.
 * kb_propagate counts its own edges. */
void kb_census_count(kb_census *census, const double *from, const kb_steering_motion *motion,
                     bool valid);

/* One of the sample: fills in the motion, and gives the state that it begins in. */
const double *kb_census_motion(const kb_census *census, size_t index, kb_steering_motion *motion);

#endif
