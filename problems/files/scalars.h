/* Numbers, counts, durations, sizes and names as people write them, in files and in flags.
 *
 * Each parser takes the whole string or fails, in any locale. Its message quotes the text and says
 * what was expected; the caller adds where it stood. */
#ifndef KB_PROBLEMS_FILES_SCALARS_H
#define KB_PROBLEMS_FILES_SCALARS_H

#include "core/base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* 1e-3, .5, +2, 1/60, pi/2, -3*pi/4, 90deg. Always finite. */
kb_status kb_parse_number(const char *text, double *value, kb_error *error);

/* 0, 20, 1e6, 1_000_000. At most INT64_MAX, which is what SQLite holds. */
kb_status kb_parse_count(const char *text, uint64_t *count, kb_error *error);

/* 30, 500ms, 90s, 15m, 1.5h, 1h30m, 2d. Never negative. */
kb_status kb_parse_duration(const char *text, double *seconds, kb_error *error);

/* 4096, 500MB, 2GB (powers of 1000), 2GiB, 2G (powers of 1024). */
kb_status kb_parse_size(const char *text, uint64_t *bytes, kb_error *error);

/* true, yes, on or 1; false, no, off or 0. */
kb_status kb_parse_switch(const char *text, bool *on, kb_error *error);

/* Like strcmp, but letter case does not count, and a hyphen is an underscore. */
int kb_compare_names(const char *a, const char *b);

/* Gives the names of a set by index, then NULL. */
typedef const char *kb_name_at(const void *set, size_t index);

/* For a set that is an array of strings that ends with NULL. */
const char *kb_name_in_array(const void *set, size_t index);

/* The index of `name` in the set by kb_compare_names, or -1. */
int kb_find_name(const char *name, kb_name_at *name_at, const void *set);

/* The same, failing with `unknown WHAT "name" for OWNER` and the nearest name, or all of them.
 * `owner` may be NULL. */
kb_status kb_parse_name(const char *name, const char *what, const char *owner, kb_name_at *name_at,
                        const void *set, size_t *index, kb_error *error);

#endif
