/* Typed values out of a document. Every failure reads `file:line:column: cause`.
 *
 * A getter given NULL, which is what kb_yaml_get gives for a key that is not there, succeeds and
 * leaves its result alone. So an optional key is its default and then one call:
 *
 *     double yaw = 0;
 *     KB_TRY(kb_yaml_number(kb_yaml_get(box, "yaw"), &yaw, error));
 */
#ifndef KB_PROBLEMS_YAML_VALUES_H
#define KB_PROBLEMS_YAML_VALUES_H

#include "problems/files/scalars.h"
#include "problems/yaml/document.h"

/* Puts the value's place before the message. */
void kb_yaml_locate(const kb_yaml *value, kb_error *error);

/* Bad input at a value: `return kb_yaml_fail(value, error, "...", ...)`. */
#define kb_yaml_fail(value, error, ...)                                                            \
    (kb_error_set((error), __VA_ARGS__), kb_yaml_locate((value), (error)), KB_BAD_INPUT)

/* Passes on the status of a call that knows no places, and adds the value's to its message if the
 * input was bad. */
static inline kb_status kb_yaml_blame(const kb_yaml *value, kb_status status, kb_error *error)
{
    if (status == KB_BAD_INPUT)
        kb_yaml_locate(value, error);
    return status;
}

/* The index of that key by kb_compare_names; -1 if it is not there or `map` is NULL or no map. */
int kb_yaml_find(const kb_yaml *map, const char *key);

/* The value of that key; NULL if kb_yaml_find finds none, or if the value is null. */
const kb_yaml *kb_yaml_get(const kb_yaml *map, const char *key);

/* The same, failing with `OWNER needs "key"`. */
kb_status kb_yaml_require(const kb_yaml *map, const char *key, const char *owner,
                          const kb_yaml **value, kb_error *error);

/* Whether `null` or `~` was written, which asks for the default. A value left blank is a slip. */
bool kb_yaml_is_unset(const kb_yaml *value);

/* For a place that takes one value or a list of them. NULL has none. */
size_t kb_yaml_item_count(const kb_yaml *value);
const kb_yaml *kb_yaml_item(const kb_yaml *value, size_t index);

/* Refuses neighbours that may be one number, which YAML has cut at its comma: 0,5 or 100,000. */
kb_status kb_yaml_uncut(const kb_yaml *first, const kb_yaml *second, kb_error *error);

/* The same for a list of any length, where a leading zero shows it, as in [0,05]; or with
 * `by_spacing`, where that hints at it, as in [0,5, 1,5]. [1,2,4] passes. */
kb_status kb_yaml_uncut_list(const kb_yaml *list, bool by_spacing, kb_error *error);

kb_status kb_yaml_expect(const kb_yaml *value, kb_yaml_kind kind, kb_error *error);

/* Expects a map with no keys but `known`, which ends with NULL; `owner` is such as "a goal". */
kb_status kb_yaml_keys(const kb_yaml *map, const char *owner, const char *const *known,
                       kb_error *error);

/* The forms are those of problems/files/scalars.h. */
kb_status kb_yaml_text(const kb_yaml *value, const char **text, kb_error *error);
kb_status kb_yaml_number(const kb_yaml *value, double *number, kb_error *error);
kb_status kb_yaml_positive(const kb_yaml *value, double *number, kb_error *error);
kb_status kb_yaml_not_negative(const kb_yaml *value, double *number, kb_error *error);
kb_status kb_yaml_count(const kb_yaml *value, uint64_t *count, kb_error *error);
kb_status kb_yaml_duration(const kb_yaml *value, double *seconds, kb_error *error);
kb_status kb_yaml_size(const kb_yaml *value, uint64_t *bytes, kb_error *error);
kb_status kb_yaml_switch(const kb_yaml *value, bool *on, kb_error *error);

/* A name that a user gives to something: one line, of at most KB_MAX_LABEL bytes. */
enum { KB_MAX_LABEL = 500 };
kb_status kb_yaml_label(const kb_yaml *value, const char **label, kb_error *error);

/* A list of exactly `count` numbers; where that is 1, a bare number too. */
kb_status kb_yaml_numbers(const kb_yaml *value, size_t count, double *numbers, kb_error *error);

/* The same, each within KB_MAX_EXTENT of 0; lengths are above 0 too. */
kb_status kb_yaml_metres(const kb_yaml *value, size_t count, double *metres, kb_error *error);
kb_status kb_yaml_lengths(const kb_yaml *value, size_t count, double *metres, kb_error *error);

/* Those two, of a key that `map` must have. */
kb_status kb_yaml_require_metres(const kb_yaml *map, const char *key, const char *owner,
                                 size_t count, double *metres, kb_error *error);
kb_status kb_yaml_require_lengths(const kb_yaml *map, const char *key, const char *owner,
                                  size_t count, double *metres, kb_error *error);

/* One name of a set, as kb_parse_name reads it. */
kb_status kb_yaml_name(const kb_yaml *value, const char *what, const char *owner,
                       kb_name_at *name_at, const void *set, size_t *index, kb_error *error);

#endif
