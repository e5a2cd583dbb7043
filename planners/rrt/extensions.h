/* SPARSE-RRT's paper counts an iteration only when its Propagate has found an edge to offer to the
 * tree. That is an extension here, and a run can end at a given number of them. */
#ifndef KB_PLANNERS_RRT_EXTENSIONS_H
#define KB_PLANNERS_RRT_EXTENSIONS_H

#include "core/search/planner.h"

// clang-format off
#define KB_MAX_EXTENSIONS                                                                          \
    {KB_PARAMETER_NAMED("max_extensions", kb_extensions, limit), KB_INTEGER, 0, 0, 1e15,           \
     .help = "ends the run after this many of the paper's iterations; 0 is no limit"}
// clang-format on

typedef struct kb_extensions {
    uint64_t count, limit;
} kb_extensions;

/* How many of `max_iterations` edges a round may try without passing the limit. */
static inline uint64_t kb_extensions_allow(const kb_extensions *extensions, uint64_t max_iterations)
{
    const uint64_t left = extensions->limit - extensions->count;
    return extensions->limit > 0 && left < max_iterations ? left : max_iterations;
}

static inline void kb_extensions_report(const kb_extensions *extensions, kb_report *report)
{
    kb_report_measure(report, "extensions", (double)extensions->count);
}

#endif
