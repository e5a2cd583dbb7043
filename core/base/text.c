#include "core/base/text.h"

#include "core/base/array.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

static bool make_room(kb_text *text, size_t more)
{
    if (!text->failed && !KB_RESERVE(text->data, text->capacity, text->size + more + 1))
        text->failed = true;
    return !text->failed && text->data;
}

void kb_text_append(kb_text *text, const void *bytes, size_t size)
{
    if (!make_room(text, size))
        return;
    if (size > 0)
        memcpy(text->data + text->size, bytes, size);
    text->size += size;
    text->data[text->size] = '\0';
}

void kb_text_printf(kb_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (size < 0)
        text->failed = true;
    if (!make_room(text, (size_t)size))
        return;

    va_start(arguments, format);
    vsnprintf(text->data + text->size, (size_t)size + 1, format, arguments);
    va_end(arguments);
    text->size += (size_t)size;
}

void kb_text_free(kb_text *text)
{
    free(text->data);
    *text = (kb_text){0};
}

const char *kb_text_string(const kb_text *text)
{
    return text->data ? text->data : "";
}

kb_character kb_take_character(const char **text, const char *end)
{
    static const uint32_t min_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const char *start = *text;
    const uint32_t lead = (unsigned char)*start;
    const size_t size = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;

    bool valid = (lead < 0x80 || (lead >= 0xc0 && lead < 0xf8)) && size <= (size_t)(end - start);
    uint32_t code = size == 1 ? lead : lead & (0x7fU >> size);
    for (size_t i = 1; valid && i < size; i++) {
        valid = (start[i] & 0xc0) == 0x80;
        code = code << 6 | ((unsigned char)start[i] & 0x3fU);
    }
    valid = valid && code >= min_code[size] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);

    kb_character taken = {code, start, size, '\0'};
    if (!valid)
        taken = (kb_character){0xfffd, "\xef\xbf\xbd", 3, '\0'};
    *text += valid ? size : 1;
    if (*text < end)
        taken.next = **text;
    return taken;
}

bool kb_is_control(kb_character c)
{
    return c.code < 0x20 || (c.code >= 0x7f && c.code < 0xa0);
}

bool kb_escape_control(kb_text *out, kb_character c)
{
    if (c.code == '\n' || c.code == '\t')
        kb_text_append(out, c.code == '\n' ? "\\n" : "\\t", 2);
    else if (kb_is_control(c))
        kb_text_printf(out, "\\u%04x", c.code);
    return kb_is_control(c);
}

kb_digits kb_exact(double value)
{
    kb_digits digits;
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits.text, sizeof digits.text, "%.*g", precision, value);
        if (strtod(digits.text, NULL) == value)
            break;
    }
    return digits;
}

kb_digits kb_integer_digits(int64_t value)
{
    kb_digits digits;
    snprintf(digits.text, sizeof digits.text, "%" PRId64, value);
    return digits;
}

enum { LONGEST_WORD = 64 };

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, substitutions and swaps of neighbours, ignoring letter case. */
static size_t edit_distance(const char *a, size_t a_size, const char *b, size_t b_size)
{
    size_t table[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= a_size; i++) {
        for (size_t j = 0; j <= b_size; j++) {
            if (i == 0 || j == 0) {
                table[i][j] = i + j;
                continue;
            }
            size_t edits = table[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]);
            edits = MIN(edits, MIN(table[i - 1][j], table[i][j - 1]) + 1);
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                edits = MIN(edits, table[i - 2][j - 2] + 1);
            table[i][j] = edits;
        }
    }
    return table[a_size][b_size];
}

void kb_suggestion_offer(kb_suggestion *suggestion, const char *known)
{
    const size_t word_size = strnlen(suggestion->word, LONGEST_WORD);
    const size_t known_size = strnlen(known, LONGEST_WORD);
    const size_t distance = edit_distance(suggestion->word, word_size, known, known_size);
    const size_t longer = MAX(word_size, known_size);
    const bool part = MIN(word_size, known_size) >= 3 &&
                      (strcasestr(known, suggestion->word) || strcasestr(suggestion->word, known));

    if ((part || 2 * distance <= longer) &&
        (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = known;
        suggestion->distance = distance;
    }
}
