/* How a function fails: it returns a status and fills a kb_error. */
#ifndef KB_CORE_BASE_ERROR_H
#define KB_CORE_BASE_ERROR_H

#include "kinobench/types.h"

#define KB_PRINTF(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))

void kb_error_set(kb_error *error, const char *format, ...) KB_PRINTF(2, 3);

/* Puts text, such as a file and line, before the message. */
void kb_error_prefix(kb_error *error, const char *format, ...) KB_PRINTF(2, 3);

/* Sets the message and gives the status: `return kb_fail(error, KB_BAD_INPUT, "...", ...)`.
 * These are macros so that static analysis sees which status comes back. */
#define kb_fail(error, status, ...) (kb_error_set((error), __VA_ARGS__), (kb_status)(status))
#define kb_fail_memory(error) kb_fail((error), KB_NO_MEMORY, "out of memory")

#endif
