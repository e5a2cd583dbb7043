#include "problems/yaml/tidy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The value of the escape \uXXXX at `text`, or 0 if none is there. */
static unsigned long escaped_unit(const char *text)
{
    char digits[5] = {0};
    if (strncmp(text, "\\u", 2) != 0 || strnlen(text, 6) < 6)
        return 0;
    memcpy(digits, text + 2, 4);
    return strtoul(digits, NULL, 16);
}

/* A no-break space becomes a space. JSON escapes a character past U+FFFF as two surrogates, and
 * YAML as one longer number. */
static void respell_characters(kb_text *text)
{
    const char *from = text->data;
    const bool json = from[strspn(from, " \t\n")] == '{';
    char *to = text->data;
    while (*from) {
        const unsigned long high = json ? escaped_unit(from) : 0;
        const unsigned long low = high >> 10 == 0x36 ? escaped_unit(from + 6) : 0;
        if (low >> 10 == 0x37) {
            to += sprintf(to, "\\U%08lx", 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff)));
            from += 12;
        } else if (strncmp(from, "\xc2\xa0", 2) == 0) {
            *to++ = ' ';
            from += 2;
        } else {
            if (from[0] == '\\' && from[1] == '\\')
                *to++ = *from++;
            *to++ = *from++;
        }
    }
    *to = '\0';
    text->size = (size_t)(to - text->data);
}

/* YAML forbids indenting with tabs, as their width is unknown. That matters only beside lines that
 * spaces indent; where there are none, each tab becomes a space. */
static void replace_tabs(char *text)
{
    char *line = text;
    do {
        line += *line == '\n';
        if (*line == ' ' && !strchr("#\n", line[strspn(line, " \t")]))
            return;
    } while ((line = strchr(line, '\n')));

    for (bool indenting = true; *text; text++) {
        indenting = *text == '\n' || (indenting && (*text == '\t' || *text == ' '));
        if (indenting && *text == '\t')
            *text = ' ';
    }
}

/* Nor does libyaml take a tab before a comment, or on a line that is otherwise blank. */
static void clear_blank_lines(char *text)
{
    char *line = text;
    do {
        line += *line == '\n';
        const size_t indent = strspn(line, " \t");
        if (strchr("#\n", line[indent]))
            memset(line, ' ', indent);
    } while ((line = strchr(line, '\n')));
}

void kb_tidy_yaml(kb_text *text)
{
    respell_characters(text);
    replace_tabs(text->data);
    clear_blank_lines(text->data);
}
