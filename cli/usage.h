/* The help that the program prints, made from what the commands declare. */
#ifndef KB_CLI_USAGE_H
#define KB_CLI_USAGE_H

#include "cli/command.h"

#include <stdio.h>

void kb_print_overview(FILE *stream);
void kb_print_usage(FILE *stream, const kb_command *command); /* one line */
void kb_print_help(FILE *stream, const kb_command *command);

#endif
