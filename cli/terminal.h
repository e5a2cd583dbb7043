/* Messages and colour. */
#ifndef KB_CLI_TERMINAL_H
#define KB_CLI_TERMINAL_H

#include "core/base/error.h"

#include <stdbool.h>
#include <stdio.h>

typedef enum kb_style { KB_PLAIN, KB_BOLD, KB_RED, KB_GREEN, KB_YELLOW } kb_style;

/* Whether the stream is a terminal that can redraw a line. */
bool kb_is_terminal(FILE *stream);

/* The escape sequence that starts a style; "" off a terminal, or if NO_COLOR is set. */
const char *kb_style_code(FILE *stream, kb_style style);

/* Each prints a line on standard error. */
void kb_print_error(const kb_error *error);
void kb_warn(const char *format, ...) KB_PRINTF(1, 2);

#endif
