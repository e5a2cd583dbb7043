/* Path shortening, which the harness applies to the plans of any planner alike. */
#ifndef KB_PLANNERS_GEOMETRIC_SHORTEN_H
#define KB_PLANNERS_GEOMETRIC_SHORTEN_H

#include "core/search/planner.h"

/* Start from {0}, and free `plan`. */
typedef struct kb_shortener {
    uint64_t revision; /* of the last report that it saw */
    bool improved;
    kb_plan plan;
} kb_shortener;

/* If the problem asks for shortening and that makes the report's only plan cheaper, puts the result
 * in its place. It lives until the next call. A plan is shortened once, by `seed` alone. */
kb_status kb_shorten_report(kb_shortener *shortener, kb_simulator *simulator, uint64_t seed,
                            kb_report *report, kb_error *error);

#endif
