#include "problems/yaml/source.h"

#include <stdlib.h>
#include <string.h>

static const char blanks[] = " \t\r\n";

typedef struct cursor {
    const char *at;
    kb_yaml place;
    char quote; /* or NUL */
} cursor;

static bool continues_character(char c)
{
    return (c & 0xc0) == 0x80;
}

static void advance(cursor *c, size_t bytes)
{
    for (; bytes > 0 && *c->at; bytes--, c->at++) {
        c->place.line += *c->at == '\n';
        c->place.column = *c->at == '\n' ? 1 : c->place.column + !continues_character(*c->at);
    }
}

/* Past an anchor, a tag, and an opening quote or the first line of a block. */
static void enter(cursor *c)
{
    while (*c->at == '&' || *c->at == '!' || *c->at == '#') {
        advance(c, strcspn(c->at, *c->at == '#' ? "\n" : blanks));
        advance(c, strspn(c->at, blanks));
    }
    if (*c->at == '"' || *c->at == '\'')
        c->quote = *c->at;
    advance(c, c->quote ? 1 : *c->at == '|' || *c->at == '>' ? strcspn(c->at, "\n") : 0);
}

/* How many bytes spell the next character, and whether the text has a blank or nothing for it. */
static size_t spelling(const cursor *c, bool *blank)
{
    const char *at = c->at;
    *blank = *at && strchr(blanks, *at);
    if (c->quote == '"' && at[0] == '\\' && at[1]) {
        const size_t digits = at[1] == 'x' ? 2 : at[1] == 'u' ? 4 : at[1] == 'U' ? 8 : 0;
        char code[9] = {0};
        memcpy(code, at + 2, strnlen(at + 2, digits));
        const unsigned long value = strtoul(code, NULL, 16);
        *blank = strchr("ntr \t\r\n", at[1]) ||
                 (value > 0 && value <= ' ' && strchr(blanks, (int)value));
        return 2 + digits;
    }
    size_t size = c->quote == '\'' && at[0] == '\'' ? 2 : 1;
    while (size < strnlen(at, 4) && continues_character(at[size]))
        size++;
    return size;
}

kb_yaml kb_yaml_place_in(const kb_yaml *scalar, size_t offset)
{
    if (scalar->line == 0)
        return *scalar;
    cursor c = {scalar->source ? scalar->source : scalar->text, *scalar, '\0'};
    if (scalar->source)
        enter(&c);
    /* Text and source have the same characters in the same order, but for their blanks. */
    for (size_t i = 0; i <= offset && scalar->text[i]; i++) {
        if (strchr(blanks, scalar->text[i]) || continues_character(scalar->text[i]))
            continue;
        bool blank = false;
        size_t size = spelling(&c, &blank);
        for (; blank; size = spelling(&c, &blank))
            advance(&c, size);
        advance(&c, i < offset ? size : 0);
    }
    return c.place;
}
