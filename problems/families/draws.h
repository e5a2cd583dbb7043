/* Values left to chance: {between: [LOW, HIGH]} in the rules of a family. */
#ifndef KB_PROBLEMS_FAMILIES_DRAWS_H
#define KB_PROBLEMS_FAMILIES_DRAWS_H

#include "core/base/random.h"
#include "problems/yaml/values.h"

/* A copy of `rule`, in `document`, with a uniform number for each range at any depth. Ends that are
 * lists give a list, drawn number by number. Each key has a stream of its own, so neither the order
 * of the keys nor a change to one moves the others. A NULL rule gives NULL. */
kb_status kb_draw(kb_document *document, const kb_yaml *rule, uint64_t seed, const kb_yaml **value,
                  kb_error *error);

/* A count, or a range of them with both ends included. */
kb_status kb_draw_count(const kb_yaml *rule, uint64_t seed, uint64_t *count, kb_error *error);

/* The seed of one named part of what `seed` decides. */
uint64_t kb_seed_of(uint64_t seed, const char *name);

#endif
