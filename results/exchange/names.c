#include "results/exchange/names.h"

#include "core/base/array.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 200 }; /* which leaves room in a file's name */

static bool is_taken(const kb_safe_names *names, const char *safe)
{
    for (size_t i = 0; i < names->count; i++) {
        if (strcasecmp(names->items[i].safe, safe) == 0)
            return true;
    }
    return false;
}

const char *kb_new_safe_name(kb_safe_names *names, const char *original)
{
    kb_text safe = {0};
    for (const char *c = original; *c && safe.size < LONGEST; c++) {
        /* A file's name must not begin as an option does, or as a hidden file's. */
        const bool kept = isalnum((unsigned char)*c) || (c > original && strchr(names->marks, *c));
        kb_text_append(&safe, kept ? c : "_", 1);
    }
    kb_text_printf(&safe, "%s", safe.size > 0 ? "" : "_");
    const size_t stem = safe.size;
    for (size_t number = 2; !safe.failed && is_taken(names, safe.data); number++) {
        safe.size = stem;
        kb_text_printf(&safe, "_%zu", number);
    }

    char *copy = strdup(original);
    if (!copy || safe.failed || !KB_RESERVE(names->items, names->capacity, names->count + 1)) {
        free(copy);
        kb_text_free(&safe);
        return NULL;
    }
    names->items[names->count++] = (struct kb_safe_name){copy, safe.data};
    return safe.data;
}

const char *kb_safe_name(kb_safe_names *names, const char *original)
{
    for (size_t i = 0; i < names->count; i++) {
        if (strcmp(names->items[i].original, original) == 0)
            return names->items[i].safe;
    }
    return kb_new_safe_name(names, original);
}

void kb_safe_names_free(kb_safe_names *names)
{
    for (size_t i = 0; i < names->count; i++) {
        free(names->items[i].original);
        free(names->items[i].safe);
    }
    free(names->items);
    *names = (kb_safe_names){0};
}
