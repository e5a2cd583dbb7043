/* A user's function in the place of one part of a planner. kinobench/part.h has the contract. */
#ifndef KB_CORE_SEARCH_REPLACEMENT_H
#define KB_CORE_SEARCH_REPLACEMENT_H

#include "core/search/planner.h"
#include "kinobench/part.h"

enum { KB_PART_KINDS = KB_PART_HEURISTIC + 1 };

/* The key of a planner's entry that replaces that part; NULL past the last kind. */
static inline const char *kb_part_key(size_t kind)
{
    static const char *const keys[] = {"controls", "states", "heuristic"};
    return kind < KB_PART_KINDS ? keys[kind] : NULL;
}

typedef struct kb_replacement kb_replacement;
struct kb_replacement {
    const char *name;
    uint64_t code; /* as an algorithm's */
    kb_part_def def;

    /* On failure there is nothing to destroy. `answer` fills in the batch's problem. */
    kb_status (*create)(const kb_replacement *replacement, const kb_simulator *simulator,
                        uint64_t seed, void **part, kb_error *error);
    kb_status (*answer)(void *part, kb_part_batch *batch, kb_error *error);
    void (*destroy)(void *part);

    kb_loader loader;
};

#endif
