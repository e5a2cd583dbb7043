/* What every call of libkinobench does: take its arguments, and hand out its result. */
#ifndef KB_LIBRARY_CALL_H
#define KB_LIBRARY_CALL_H

#include "kinobench/kinobench.h"
#include "problems/yaml/values.h"

#include <locale.h>

/* Numbers are read and written with a point, whatever the locale of the caller's thread is. */
locale_t kb_enter_c_locale(void);
void kb_leave_c_locale(const locale_t *callers);

/* First in a public function: gives it an `error` if it has none, and the C locale until it
 * returns. */
#define KB_BEGIN_CALL()                                                                            \
    kb_error unread_error;                                                                         \
    error = error ? error : &unread_error;                                                         \
    __attribute__((cleanup(kb_leave_c_locale), unused)) const locale_t callers_locale =            \
        kb_enter_c_locale()

/* Returns from the caller if the argument is NULL. */
#define KB_REQUIRE(argument)                                                                       \
    KB_TRY((argument) ? KB_OK : kb_fail(error, KB_BAD_INPUT, "`" #argument "` is NULL"))

/* The same for where a result goes, which is NULL until it is handed over. */
#define KB_REQUIRE_OUTPUT(output)                                                                  \
    KB_REQUIRE(output);                                                                            \
    *(output) = NULL

/* Declares `name` as our copy of the caller's struct, or returns from the caller. */
#define KB_TAKE_DEF(type, name, given)                                                             \
    type name;                                                                                     \
    KB_TRY(kb_take_def(&(name), sizeof(name), given, #type, error))

/* Copies the caller's struct, which begins with its size, into ours. `name` is its type's. */
kb_status kb_take_def(void *ours, size_t our_bytes, const void *given, const char *name,
                      kb_error *error);

/* The same for one of an array of them, which are as far apart as the first says. */
kb_status kb_take_def_at(void *ours, size_t our_bytes, const void *array, size_t index,
                         const char *name, kb_error *error);

/* Bad input unless `numbers` has `count` rows of `width` finite numbers of a sane size. */
kb_status kb_check_numbers(const double *numbers, size_t count, size_t width, const char *name,
                           kb_error *error);

/* Whether a def's `cancel`, which may be NULL, has been set. */
static inline bool kb_is_cancelled(const volatile bool *cancel)
{
    return cancel && __atomic_load_n(cancel, __ATOMIC_RELAXED);
}

/* Reads a map from a caller's text; leaves `*map` alone if that is NULL. */
kb_status kb_parse_map(kb_document *document, const char *name, const char *text,
                       const kb_yaml **map, kb_error *error);

/* A zeroed public struct, with memory of its own for what it points to. NULL if memory ran out. */
void *kb_answer_create(size_t size);
void kb_answer_free(void *result); /* takes NULL too */

/* Zeroed room for an array, and a copy of a text. Each is NULL if memory ran out, which
 * kb_answer_status then tells. */
void *kb_answer_array(void *result, size_t count, size_t item_size);
const char *kb_answer_text(void *result, const char *text);
kb_status kb_answer_status(void *result, kb_error *error);

/* Gives the result if `*status` is KB_OK and its memory sufficed; and else frees it. */
void *kb_answer_finish(void *result, kb_status *status, kb_error *error);

#endif
