#include "core/base/log.h"

#include <stdarg.h>
#include <stdio.h>

/* It allocates nothing, so a warning about memory is not lost for lack of it. */
void kb_log_line(const kb_log *log, kb_log_level level, const char *format, ...)
{
    if (!log)
        return;
    char line[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    log->write(log->context, level, line);
}
