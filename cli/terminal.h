/* Messages and colour. */
#ifndef KB_CLI_TERMINAL_H
#define KB_CLI_TERMINAL_H

#include "core/base/log.h"

#include <stdbool.h>
#include <stdio.h>

typedef enum kb_style { KB_PLAIN, KB_BOLD, KB_RED, KB_GREEN, KB_YELLOW } kb_style;

/* Whether the stream is a terminal that can redraw a line. */
bool kb_is_terminal(FILE *stream);

/* The escape sequence that starts a style; "" off a terminal, or if NO_COLOR is set. */
const char *kb_style_code(FILE *stream, kb_style style);

/* Each prints a line on standard error. */
void kb_print_error(const kb_error *error);
#define kb_warn(...) kb_log_warning(&kb_terminal_log, __VA_ARGS__)

/* Prints warnings and notes on standard error, and output on standard output. */
extern const kb_log kb_terminal_log;

#endif
