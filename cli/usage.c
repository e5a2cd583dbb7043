#include "cli/usage.h"

#include "cli/terminal.h"

#include <string.h>

enum { PAGE_WIDTH = 80, COMMAND_COLUMN = 14, HELP_COLUMN = 26 };

/* The cursor is at column `indent`, and so is the start of each further line. */
static void print_wrapped(FILE *stream, const char *text, int indent)
{
    int column = indent;
    while (*text) {
        const int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > PAGE_WIDTH)
            column = fprintf(stream, "\n%*s", indent, "") - 1;
        column += fprintf(stream, "%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        if (*text == '\n')
            column = fprintf(stream, "\n%*s", indent, "") - 1;
        text += *text != '\0';
    }
    fputc('\n', stream);
}

static void print_entry(FILE *stream, const char *term, const char *help, int column)
{
    int used = fprintf(stream, "  %s", term);
    if (used + 2 > column)
        used = fprintf(stream, "\n") - 1;
    fprintf(stream, "%*s", column - used, "");
    print_wrapped(stream, help, column);
}

static void print_heading(FILE *stream, const char *heading)
{
    fprintf(stream, "\n%s%s:%s\n", kb_style_code(stream, KB_BOLD), heading,
            kb_style_code(stream, KB_PLAIN));
}

static void print_example(FILE *stream, const char *lines)
{
    print_heading(stream, strchr(lines, '\n') ? "Examples" : "Example");
    while (*lines) {
        const int length = (int)strcspn(lines, "\n");
        fprintf(stream, "  %.*s\n", length, lines);
        lines += length + (lines[length] != '\0');
    }
}

static void print_option(FILE *stream, const kb_option *option)
{
    char letter[] = {'-', option->letter, ',', '\0'}, term[80];
    snprintf(term, sizeof term, "%3s --%s%s%s%s", option->letter ? letter : "", option->name,
             option->value ? " " : "", option->value ? option->value : "",
             option->repeats ? "..." : "");
    print_entry(stream, term, option->help, HELP_COLUMN);
}

void kb_print_overview(FILE *stream)
{
    fputs("usage: kinobench COMMAND [ARGUMENTS] [OPTIONS]\n\n"
          "Benchmarks kinodynamic motion planners.\n",
          stream);
    print_heading(stream, "Commands");
    for (size_t i = 0; kb_command_at(i); i++)
        print_entry(stream, kb_command_at(i)->name, kb_command_at(i)->summary, COMMAND_COLUMN);
    print_heading(stream, "Options");
    print_option(stream, &(kb_option){"help", 'h', .help = "print this, or a command's help"});
    print_option(stream, &(kb_option){"version", .help = "print the version and the commit"});
    print_example(stream, "kinobench run quick -o quick.db");
}

void kb_print_usage(FILE *stream, const kb_command *command)
{
    fprintf(stream, "usage: kinobench %s", command->name);
    for (size_t i = 0; i < kb_command_argument_count(command); i++) {
        const kb_argument *argument = &command->arguments[i];
        fprintf(stream, argument->optional ? " [%s%s]" : " %s%s", argument->name,
                argument->repeats ? "..." : "");
    }
    bool has_optional = false;
    for (size_t i = 0; i < kb_command_option_count(command); i++) {
        const kb_option *option = &command->options[i];
        if (option->required)
            fprintf(stream, " --%s %s", option->name, option->value);
        else
            has_optional = true;
    }
    fputs(has_optional ? " [OPTIONS]\n" : "\n", stream);
}

void kb_print_help(FILE *stream, const kb_command *command)
{
    kb_print_usage(stream, command);
    fputc('\n', stream);
    print_wrapped(stream, command->description ? command->description : command->summary, 0);

    if (kb_command_argument_count(command) > 0)
        print_heading(stream, "Arguments");
    for (size_t i = 0; i < kb_command_argument_count(command); i++)
        print_entry(stream, command->arguments[i].name, command->arguments[i].help, HELP_COLUMN);

    print_heading(stream, "Options");
    for (size_t i = 0; i < kb_command_option_count(command); i++)
        print_option(stream, &command->options[i]);
    print_option(stream, &(kb_option){"help", 'h', .help = "print this help"});
    print_example(stream, command->example);
}
