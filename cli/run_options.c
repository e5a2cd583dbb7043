#include "cli/run_options.h"

#include "bench/runner/cores.h"
#include "problems/files/scalars.h"

#include <inttypes.h>

enum { MAX_WORKERS = 4096 };

kb_status kb_call_count(const kb_call *call, const char *option, uint64_t min, uint64_t max,
                        uint64_t *count, kb_error *error)
{
    const char *text = kb_call_option(call, option);
    if (text && (kb_parse_count(text, count, error) != KB_OK || *count < min || *count > max))
        return kb_fail(error, KB_BAD_INPUT,
                       "--%s is \"%s\"; it takes a whole number from %" PRIu64 " to %" PRIu64,
                       option, text, min, max);
    return KB_OK;
}

kb_status kb_call_workers(const kb_call *call, size_t threads, size_t *workers, kb_error *error)
{
    const size_t cores = kb_physical_cores();
    uint64_t count = cores > threads ? cores / threads : 1;
    KB_TRY(kb_call_count(call, "jobs", 1, MAX_WORKERS, &count, error));
    *workers = count;
    return KB_OK;
}

kb_status kb_call_path(const kb_call *call, const char *option, const char *suite,
                       const char *ending, kb_text *path, kb_error *error)
{
    const char *given = kb_call_option(call, option);
    kb_text_printf(path, "%s%s", given ? given : suite, given ? "" : ending);
    if (path->failed)
        return kb_fail_memory(error);
    for (char *c = path->data; !given && *c; c++) {
        if (*c == '/')
            *c = '_';
    }
    return KB_OK;
}
