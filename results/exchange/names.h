/* Names that OMPL's tools can take: they cut at spaces, and paste properties into SQL. */
#ifndef KB_RESULTS_EXCHANGE_NAMES_H
#define KB_RESULTS_EXCHANGE_NAMES_H

#include "core/base/text.h"

/* Start from {.marks = the punctuation to keep}. */
typedef struct kb_safe_names {
    const char *marks;
    struct kb_safe_name {
        char *original, *safe;
    } * items;
    size_t count, capacity;
} kb_safe_names;

/* A name of ASCII letters, digits, underscores and the marks, which differs from all that came
 * before by more than letter case. It lives as long as the set. NULL if memory runs out. */
const char *kb_new_safe_name(kb_safe_names *names, const char *original);

/* Likewise, but an original that has come before gets the same name again. */
const char *kb_safe_name(kb_safe_names *names, const char *original);

void kb_safe_names_free(kb_safe_names *names);

#endif
