/* Why a search found no plan, and what to try next. It is worked out off the clock. */
#ifndef KB_SOLVE_DIAGNOSIS_DIAGNOSIS_H
#define KB_SOLVE_DIAGNOSIS_DIAGNOSIS_H

#include "core/base/text.h"
#include "solve/diagnosis/causes.h"
#include "solve/job/searcher.h"

/* It holds no pointer. */
typedef struct kb_diagnosis {
    bool made;
    uint64_t edges, invalid, pruned; /* exact */
    size_t examined;                 /* of the invalid ones, for their causes */
    kb_causes causes;

    /* To a goal through free space, in metres, from the start and from the nearest state reached.
     * Infinite if a roadmap has no way, and NaN if there is none to ask. */
    double start_path_distance, goal_path_distance;
    size_t regions_passed, region_count; /* of `via`; both 0 if the planner does not tell */
    char next_step[400];
} kb_diagnosis;

/* How many invalid edges a census should keep for this engine. */
size_t kb_diagnosis_sample_size(const kb_engine *engine);

/* Of a search whose simulator took the census, and whose last report that is. */
kb_status kb_diagnose_search(const kb_searcher *searcher, const kb_census *census,
                             const kb_report *report, kb_diagnosis *diagnosis, kb_error *error);

/* As a JSON object (core/base/json.h), or null if it was not made. */
void kb_diagnosis_json(kb_text *json, const char *key, const kb_diagnosis *diagnosis);

#endif
