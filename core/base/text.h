/* Building text, reading UTF-8, printing numbers, and suggesting a word for a misspelt one. */
#ifndef KB_CORE_BASE_TEXT_H
#define KB_CORE_BASE_TEXT_H

#include "core/base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A growing string; start from {0}. Once memory runs out, `failed` stays set and further appends
 * do nothing, so a caller checks once, at the end. */
typedef struct kb_text {
    char *data; /* NUL-terminated, or NULL while empty */
    size_t size, capacity;
    bool failed;
} kb_text;

void kb_text_append(kb_text *text, const void *bytes, size_t size);
void kb_text_printf(kb_text *text, const char *format, ...) KB_PRINTF(2, 3);
void kb_text_free(kb_text *text);

/* The text so far; "" while empty. */
const char *kb_text_string(const kb_text *text);

typedef struct kb_character {
    uint32_t code;
    const char *bytes; /* always UTF-8 */
    size_t size;
    char next; /* the byte after it, or NUL */
} kb_character;

/* Takes the first character off a text that is not empty. A byte that is not UTF-8 gives U+FFFD. */
kb_character kb_take_character(const char **text, const char *end);

bool kb_is_control(kb_character c);

/* Appends a control character as \n, \t or \uXXXX. Returns false for any other character. */
bool kb_escape_control(kb_text *out, kb_character c);

typedef struct kb_digits {
    char text[32];
} kb_digits;

/* The fewest digits, from 15 up, that read back as exactly `value`: `kb_exact(0.1).text`. */
kb_digits kb_exact(double value);
kb_digits kb_integer_digits(int64_t value);

/* Finds the known word nearest to an unknown one. Start from {.word = unknown}, offer each known
 * word, then read `best`: NULL if none is near enough to be a likely slip. */
typedef struct kb_suggestion {
    const char *word;
    const char *best;
    size_t distance;
} kb_suggestion;

void kb_suggestion_offer(kb_suggestion *suggestion, const char *known);

#endif
