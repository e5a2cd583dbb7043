/* libkinobench: what guides the built-in searches, for a planner of one's own. Both objects keep
 * the scenario as it was when they were made, and read only the named coordinates of a state. */
#ifndef KINOBENCH_GUIDANCE_H
#define KINOBENCH_GUIDANCE_H

#include "kinobench/motion.h"

/* An exact nearest-neighbour index, under the problem's metric. */
typedef struct kb_index kb_index;

KB_API kb_status kb_index_create(const kb_scenario *scenario, kb_index **index, kb_error *error);
KB_API void kb_index_free(kb_index *index);

/* Copies the states. Their ids count up from 0 in the order of adding, and are never reused. */
KB_API kb_status kb_index_add(kb_index *index, const kb_states_def *def, kb_error *error);
KB_API kb_status kb_index_remove(kb_index *index, size_t id, kb_error *error);
KB_API size_t kb_index_count(const kb_index *index); /* of those that were not removed */

/* With neither limit, a query finds the one nearest state. */
typedef struct kb_query_def {
    size_t size;
    size_t count;
    const double *states;
    size_t state_size;
    size_t max_neighbours;
    double radius;
} kb_query_def;

/* Query i has the entries from offsets[i] up to offsets[i + 1]: nearest first, and of equally near
 * ones the lowest id. */
typedef struct kb_matches {
    size_t count; /* of queries */
    const size_t *offsets, *ids;
    const double *distances;
} kb_matches;

KB_API kb_status kb_index_query(const kb_index *index, const kb_query_def *def,
                                kb_matches **matches, kb_error *error);
KB_API void kb_matches_free(kb_matches *matches);

/* The heuristic of the informed planners: the cost from a state to a goal. */
typedef struct kb_cost_to_go kb_cost_to_go;

typedef struct kb_cost_to_go_def {
    size_t size;
    size_t roadmap_samples; /* by default as many as the planners take */
    uint64_t seed;
} kb_cost_to_go_def;

/* Builds its roadmap. `def` may be NULL. */
KB_API kb_status kb_cost_to_go_create(const kb_scenario *scenario, const kb_cost_to_go_def *def,
                                      kb_cost_to_go **cost_to_go, kb_error *error);
KB_API void kb_cost_to_go_free(kb_cost_to_go *cost_to_go);

/* Writes a number a state into each array that is not NULL. The estimate steers a search, and may
 * be too high; the lower bound never is. Both are infinite for a state that is past a bound. */
KB_API kb_status kb_cost_to_go_evaluate(kb_cost_to_go *cost_to_go, const kb_states_def *def,
                                        double *estimates, double *lower_bounds, kb_error *error);

#endif
