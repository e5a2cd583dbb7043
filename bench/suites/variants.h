/* Expands a suite's entry for a problem or a planner into all that it stands for. */
#ifndef KB_BENCH_SUITES_VARIANTS_H
#define KB_BENCH_SUITES_VARIANTS_H

#include "core/base/log.h"
#include "problems/yaml/values.h"

enum { KB_MAX_VARIANTS = 10000, KB_MAX_SWEEPS = 16 };

typedef struct kb_variant {
    const kb_yaml *map;   /* with no sweep left in it, and no glob in its "use" */
    const char *suffix;   /* for its label: "[engine=ode,parameters.radius=0.3]", or "" */
    const kb_yaml *entry; /* the caller's to set */
    bool optional;        /* a problem that is passed over if it is bad input */
} kb_variant;

/* Start from {0}, and free `items`. What they point to lives in the document. */
typedef struct kb_variants {
    kb_variant *items;
    size_t count, capacity;
    const kb_log *log; /* or NULL */
} kb_variants;

/* Appends a variant for every combination of the entry's sweeps, the first of them changing
 * slowest. A bare name is {use: name}. A problem's "use" or "each" stands for each file that it
 * matches. A planner with "ablate" stands for itself, then for itself without each part that it
 * lists. */
kb_status kb_expand_entry(kb_document *document, kb_files *files, const kb_yaml *entry,
                          bool is_problem, kb_variants *variants, kb_error *error);

/* The same for a map of any other kind, which has only sweeps. */
kb_status kb_expand_sweeps(kb_document *document, const kb_yaml *map, kb_variants *variants,
                           kb_error *error);

#endif
