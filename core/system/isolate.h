/* Calls made in a child process, so that a crash or a lack of memory in one is only its failure. */
#ifndef KB_CORE_SYSTEM_ISOLATE_H
#define KB_CORE_SYSTEM_ISOLATE_H

#include "core/base/error.h"

#include <stddef.h>

typedef struct kb_isolated {
    kb_status (*call)(const void *context, size_t index, void *results, kb_error *error);
    const void *context;
    void *results; /* all that comes back: `size` bytes, which point to nothing that a call made */
    size_t size;
} kb_isolated;

/* Makes the calls from `*next` to before `end`, which share one process. Stops with `*next` at the
 * first that fails. One that dies, or takes 10 minutes of CPU, is KB_FAILED, with a message such as
 * "its process was killed by signal 11 (Segmentation fault)". The caller has one thread. */
kb_status kb_isolate(const kb_isolated *calls, size_t *next, size_t end, kb_error *error);

#endif
