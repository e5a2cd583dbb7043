/* A planner's key `refine`: NAME, {use: NAME, PARAMETER: ...} or none. */
#ifndef KB_SOLVE_REFINE_KEY_H
#define KB_SOLVE_REFINE_KEY_H

#include "core/search/refiner.h"
#include "problems/problem.h"

/* What the key says. Its trees live in the document that read it. */
typedef struct kb_refine_key {
    const kb_refiner *refiner; /* NULL for none */
    const kb_yaml *name;
    const kb_yaml *parameters; /* a map, or NULL */
} kb_refine_key;

/* False for a plugin's planner that has a parameter of that name. */
static inline bool kb_has_refine_key(const kb_algorithm *algorithm)
{
    return kb_parameters_find(algorithm->parameters, "refine") < 0;
}

/* Moves the key out of `*map`, a planner's parameters, which may be NULL. */
kb_status kb_take_refine_key(kb_document *document, const kb_algorithm *algorithm,
                             const kb_yaml **map, kb_refine_key *key, kb_error *error);

/* Sets every parameter of the key's optimiser, which must be able to work on the problem. */
kb_status kb_settle_refiner(const kb_refine_key *key, const kb_resolved_problem *resolved,
                            double *values, kb_error *error);

#endif
