#include "cli/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool kb_is_terminal(FILE *stream)
{
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

const char *kb_style_code(FILE *stream, kb_style style)
{
    static const char *const codes[] = {[KB_PLAIN] = "\033[0m",
                                        [KB_BOLD] = "\033[1m",
                                        [KB_RED] = "\033[1;31m",
                                        [KB_GREEN] = "\033[1;32m",
                                        [KB_YELLOW] = "\033[1;33m"};
    const char *no_color = getenv("NO_COLOR");
    return kb_is_terminal(stream) && !(no_color && *no_color) ? codes[style] : "";
}

/* With nothing before it, so that an editor can jump to the file and line that it begins with. */
void kb_print_error(const kb_error *error)
{
    fprintf(stderr, "%s%s%s\n", kb_style_code(stderr, KB_RED), error->message,
            kb_style_code(stderr, KB_PLAIN));
}

static void print_line(void *unused, kb_log_level level, const char *line)
{
    (void)unused;
    if (level == KB_LOG_WARNING)
        fprintf(stderr, "%swarning:%s ", kb_style_code(stderr, KB_YELLOW),
                kb_style_code(stderr, KB_PLAIN));
    fprintf(level == KB_LOG_OUTPUT ? stdout : stderr, "%s\n", line);
}

const kb_log kb_terminal_log = {.write = print_line};
