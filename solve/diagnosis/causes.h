/* The causes for which a search rejects edges. */
#ifndef KB_SOLVE_DIAGNOSIS_CAUSES_H
#define KB_SOLVE_DIAGNOSIS_CAUSES_H

#include "core/search/census.h"
#include "physics/engine.h"

typedef enum kb_cause_kind {
    KB_CAUSE_BOUND,
    KB_CAUSE_WORLD_EDGE,
    KB_CAUSE_OBSTACLE,
    KB_CAUSE_GROUND,
    KB_CAUSE_SELF_COLLISION,
    KB_CAUSE_TIPPED,
    KB_CAUSE_BLOWN_UP,
    KB_CAUSE_NEAR_MISS, /* the planners' test refuses what the checker passes */
    KB_CAUSE_PRUNED,
    KB_CAUSE_OTHER,
    KB_CAUSE_KIND_COUNT,
} kb_cause_kind;

/* As JSON has it. */
const char *kb_cause_kind_name(kb_cause_kind kind);

typedef struct kb_cause {
    kb_cause_kind kind;
    char what[96];  /* the coordinate, the obstacle or the links; may be empty */
    char text[160]; /* follows "92% of edges " */
    double share;   /* of the edges tried */
} kb_cause;

enum { KB_MAX_CAUSES = 12 };

/* The most frequent first. Rare ones share an entry for their kind, with no `what`. */
typedef struct kb_causes {
    kb_cause list[KB_MAX_CAUSES];
    size_t count;
    double shares[KB_CAUSE_KIND_COUNT]; /* of each kind */
} kb_causes;

/* Has the checker replay the census's sample. `pruned` of its valid edges were not kept. */
kb_status kb_find_causes(const kb_problem *problem, const kb_engine *engine,
                         const kb_census *census, uint64_t pruned, kb_causes *causes,
                         kb_error *error);

#endif
