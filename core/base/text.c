#include "core/base/text.h"

#include "core/base/array.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

enum { LONGEST_WORD = 64 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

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
            edits = least(edits, least(table[i - 1][j], table[i][j - 1]) + 1);
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                edits = least(edits, table[i - 2][j - 2] + 1);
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
    const size_t longer = word_size > known_size ? word_size : known_size;
    const bool part = least(word_size, known_size) >= 3 &&
                      (strcasestr(known, suggestion->word) || strcasestr(suggestion->word, known));

    if ((part || 2 * distance <= longer) &&
        (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = known;
        suggestion->distance = distance;
    }
}
