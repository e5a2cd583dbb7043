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

/* The rest is shared by the files that expand elements. */

/* The scope that elements are expanded in, and where they go. */
typedef struct kb_xacro_place {
    kb_xacro_scope *scope;
    kb_expanded *parent;
} kb_xacro_place;

void kb_xacro_expand_children(kb_xacro *x, const kb_xml *element, kb_xacro_place at);

/* An attribute as it is written, or NULL; its value; that as a str; and that as a condition. One
 * with no `otherwise` is required. */
const char *kb_xacro_attribute(const kb_xml *element, const char *name);
kb_object kb_xacro_value_of(kb_xacro *x, const kb_xml *element, kb_xacro_scope *scope,
                            const char *name, const char *otherwise);
kb_object kb_xacro_text_of(kb_xacro *x, const kb_xml *element, kb_xacro_scope *scope,
                           const char *name);
bool kb_xacro_holds(kb_xacro *x, const kb_xml *element, kb_xacro_scope *scope, const char *name,
                    const char *otherwise);

kb_object kb_xacro_prefixed(kb_xacro *x, const char *prefix, kb_object name);

/* In include.c. Each file is parsed once; NULL on failure. */
const kb_xml *kb_xacro_parse_file(kb_xacro *x, const kb_file *file);
void kb_xacro_include(kb_xacro *x, const kb_xml *element, kb_xacro_place at);

/* In macro.c. Sets `*scope` to the namespace of a name with dots. NULL if there is no such macro.
 */
const kb_xml *kb_xacro_find_macro(kb_xacro *x, const char *name, kb_xacro_scope **scope);
void kb_xacro_call_macro(kb_xacro *x, const kb_xml *element, const char *name, kb_xacro_place at);

#endif
