/* Properties in their scopes, and the text of attributes with its ${...} and $(...). */
#ifndef KB_PROBLEMS_XACRO_EVALUATE_H
#define KB_PROBLEMS_XACRO_EVALUATE_H

#include "problems/xacro/value.h"

kb_xacro_scope *kb_xacro_new_scope(kb_xacro *x, kb_xacro_scope *parent); /* NULL on failure */

/* Searches `scope` and those round it, and evaluates a lazy property. */
bool kb_xacro_look_up(kb_xacro *x, kb_xacro_scope *scope, kb_object name, kb_object *value);

/* Fails, suggesting one of the names in scope that begin with `prefix`. */
kb_object kb_xacro_fail_undefined(kb_xacro *x, const kb_xacro_scope *scope, const char *what,
                                  const char *prefix, const char *name);

/* A text that is one expression and no more keeps that expression's type. */
kb_object kb_xacro_substitute(kb_xacro *x, kb_xacro_scope *scope, const char *text);

/* What xacro makes of a property or a parameter: a string that spells a number or a bool becomes
 * one, and a quoted string loses its quotes. */
kb_object kb_xacro_literal(kb_xacro *x, kb_object value);

#endif
