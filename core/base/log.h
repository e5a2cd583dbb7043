/* Lines for a person, from code that does not print. */
#ifndef KB_CORE_BASE_LOG_H
#define KB_CORE_BASE_LOG_H

#include "core/base/error.h"

typedef enum kb_log_level {
    KB_LOG_WARNING,
    KB_LOG_NOTE,   /* how the work goes */
    KB_LOG_OUTPUT, /* what was asked for, such as the path of a file that was written */
} kb_log_level;

typedef struct kb_log {
    void (*write)(void *context, kb_log_level level, const char *line); /* with no line break */
    void *context;
} kb_log;

/* A NULL log drops the line. */
void kb_log_line(const kb_log *log, kb_log_level level, const char *format, ...) KB_PRINTF(3, 4);

#define kb_log_warning(log, ...) kb_log_line(log, KB_LOG_WARNING, __VA_ARGS__)
#define kb_log_note(log, ...) kb_log_line(log, KB_LOG_NOTE, __VA_ARGS__)

#endif
