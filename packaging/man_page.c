/* Writes the man page: `man_page TEMPLATE PAGE`. The commands come from their own declarations, as
 * --help does, in place of the template's comment. */
#include "cli/command.h"

#include <stdio.h>
#include <string.h>

/* As text, whatever roff would make of it. */
static void put(FILE *page, const char *text)
{
    fputs("\\&", page);
    for (; *text; text++) {
        const char *escape = *text == '\\'   ? "\\e"
                             : *text == '-'  ? "\\-"
                             : *text == '\'' ? "\\(aq"
                             : *text == '`'  ? "\\(ga"
                             : *text == '\n' ? "\n\\&"
                                             : NULL;
        if (escape)
            fputs(escape, page);
        else
            fputc(*text, page);
    }
}

static void put_option(FILE *page, const kb_option *option)
{
    fputs("\n.TP\n\\fB", page);
    if (option->letter)
        fprintf(page, "\\-%c, ", option->letter);
    fputs("\\-\\-", page);
    put(page, option->name);
    fputs("\\fI ", page);
    put(page, option->value ? option->value : "");
    fprintf(page, "\\fR%s\n", option->repeats ? "..." : "");
    put(page, option->help);
}

static void put_command(FILE *page, const kb_command *command)
{
    fprintf(page, ".SS kinobench %s", command->name);
    for (size_t i = 0; i < kb_command_argument_count(command); i++) {
        const kb_argument *argument = &command->arguments[i];
        fprintf(page, argument->optional ? " [%s%s]" : " %s%s", argument->name,
                argument->repeats ? "..." : "");
    }
    fprintf(page, "\n%c", command->summary[0] - 'a' + 'A');
    put(page, command->summary + 1);
    fputs(".\n", page);
    put(page, command->description ? command->description : "");
    for (size_t i = 0; i < kb_command_argument_count(command); i++) {
        fprintf(page, "\n.TP\n.I %s\n", command->arguments[i].name);
        put(page, command->arguments[i].help);
    }
    for (size_t i = 0; i < kb_command_option_count(command); i++)
        put_option(page, &command->options[i]);
    fputs("\n.PP\n.EX\n", page);
    put(page, command->example);
    fputs("\n.EE\n", page);
}

int main(int count, char **words)
{
    FILE *template = count == 3 ? fopen(words[1], "r") : NULL;
    FILE *page = template ? fopen(words[2], "w") : NULL;
    if (!page) {
        perror("man_page TEMPLATE PAGE");
        return 1;
    }
    for (char line[256]; fgets(line, sizeof line, template);) {
        const bool is_comment = strncmp(line, ".\\\"", 3) == 0;
        for (size_t i = 0; is_comment && kb_command_at(i); i++)
            put_command(page, kb_command_at(i));
        if (!is_comment)
            fputs(line, page);
    }
    fclose(template);
    return fclose(page) != 0;
}
