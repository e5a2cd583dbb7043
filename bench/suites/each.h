/* A suite's entry with the key `each`, which stands for one problem a file that a pattern matches.
 */
#ifndef KB_BENCH_SUITES_EACH_H
#define KB_BENCH_SUITES_EACH_H

#include "core/base/log.h"
#include "problems/yaml/values.h"

typedef struct kb_each {
    const kb_yaml *
        *maps; /* at least one, by path: the entry with its $0 to $9 and name filled in */
    size_t count;
    bool skips_unusable; /* the caller is to pass over any of them that proves to be bad input */
} kb_each;

/* All that it gives lives in the document. With `skip_unusable`, files that hold no problem or
 * cannot be read as one are left out, and `log` is told. */
kb_status kb_expand_each(kb_document *document, const kb_yaml *entry, const kb_log *log,
                         kb_each *each, kb_error *error);

#endif
