/* The options that commands which do runs have in common. */
#ifndef KB_CLI_RUN_OPTIONS_H
#define KB_CLI_RUN_OPTIONS_H

#include "cli/command.h"
#include "core/base/text.h"

#include <stdint.h>

/* Leaves `*count` alone if the option was not given. */
kb_status kb_call_count(const kb_call *call, const char *option, uint64_t min, uint64_t max,
                        uint64_t *count, kb_error *error);

/* The option `jobs`, or else how many runs of so many threads the physical cores hold. */
kb_status kb_call_workers(const kb_call *call, size_t threads, size_t *workers, kb_error *error);

/* The option's path, or else a file named after a suite, in the working folder whatever that name
 * is. `path` starts empty. */
kb_status kb_call_path(const kb_call *call, const char *option, const char *suite,
                       const char *ending, kb_text *path, kb_error *error);

#endif
