/* Writes JSON with no blanks, so that equal things give equal text.
 *
 * Each function that takes a `key` appends one value, after a comma where one is due. `key` is NULL
 * in a list, for the outermost value, and after kb_json_key. */
#ifndef KB_CORE_BASE_JSON_H
#define KB_CORE_BASE_JSON_H

#include "core/base/text.h"

#include <stdint.h>

/* `text` is JSON already, such as "true", or opens an object or a list with "{" or "[". */
void kb_json_raw(kb_text *json, const char *key, const char *text);

/* Ends an object or a list with "}" or "]". */
void kb_json_close(kb_text *json, const char *bracket);

/* Adds to an open object the members of `object`, which this writer made. */
void kb_json_members(kb_text *json, const char *object);

/* A string that reads back byte for byte, UTF-8 or not, as a file's path must. */
void kb_json_string(kb_text *json, const char *key, const char *text);

/* A string for other programs to show: bytes that are not UTF-8 become U+FFFD, and every control
 * character is escaped. Null for NULL. */
void kb_json_text(kb_text *json, const char *key, const char *text);
void kb_json_sized_text(kb_text *json, const char *key, const char *text, size_t size);
void kb_json_take_text(kb_text *json, const char *key, kb_text *text); /* and frees `text` */

/* The key of the next value, escaped as by kb_json_text. */
void kb_json_key(kb_text *json, const char *key);

/* These read back exactly. */
void kb_json_count(kb_text *json, const char *key, uint64_t count);
void kb_json_number(kb_text *json, const char *key, double number);
void kb_json_numbers(kb_text *json, const char *key, const double *numbers, size_t count);
void kb_json_finite(kb_text *json, const char *key, double number); /* or else null */

/* To five digits. NaN is null, and an infinity is a number that JavaScript reads as one. */
void kb_json_rounded(kb_text *json, const char *key, double number);

/* Puts the next value on a new line, after one blank or more. */
void kb_json_new_line(kb_text *json, int indent);

/* Appends `json` to `out` as a file for people to read: with a blank after each colon and comma,
 * and a line's end after it all. Frees `json`. */
void kb_json_spaced(kb_text *out, kb_text *json);

#endif
