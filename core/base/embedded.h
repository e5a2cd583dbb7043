/* Files that the build compiles into the program (kb_embed in cmake/Embed.cmake). */
#ifndef KB_CORE_BASE_EMBEDDED_H
#define KB_CORE_BASE_EMBEDDED_H

#include <stddef.h>

/* A table of these ends with a NULL name. */
typedef struct kb_embedded {
    const char *name; /* with its extension, without its folder */
    const char *text; /* followed by a NUL */
    size_t size;
} kb_embedded;

/* The file of that name, or NULL. */
const kb_embedded *kb_embedded_find(const kb_embedded *table, const char *name);

#endif
