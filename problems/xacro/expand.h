/* From a xacro file to the text of the URDF that it stands for. */
#ifndef KB_PROBLEMS_XACRO_EXPAND_H
#define KB_PROBLEMS_XACRO_EXPAND_H

#include "problems/xacro/value.h"

/* An element of the result, or with no name a piece of text. */
typedef struct kb_expanded {
    const char *name, *text;
    kb_object attributes; /* a dict of strings */
    struct kb_expanded *first, *last, *next;
    const char *path; /* where it was written; NULL inside what only other programs read */
    size_t line, main_line;
} kb_expanded;

/* Expands `x->main_path`, which `x->files` has. NULL on failure. */
const kb_expanded *kb_xacro_expand(kb_xacro *x);

/* Frees the expansion too. */
void kb_xacro_free(kb_xacro *x);

#endif
