/* The functions, methods and constants that an expression may use. None runs a program, writes a
 * file or gives bits that depend on the machine. */
#ifndef KB_PROBLEMS_XACRO_FUNCTIONS_H
#define KB_PROBLEMS_XACRO_FUNCTIONS_H

#include "problems/xacro/value.h"

/* A constant, a function or a module. Modules are not told apart: math.pi is pi. */
bool kb_xacro_builtin(const char *name, kb_object *value);

/* `arguments` is a list and `keywords` a dict. */
kb_object kb_xacro_call(kb_xacro *x, const char *name, kb_object arguments, kb_object keywords);
kb_object kb_xacro_call_method(kb_xacro *x, kb_object owner, const char *name, kb_object arguments);

/* Appends where a file is that the current element names, or fails. */
bool kb_xacro_locate(kb_xacro *x, const char *name, kb_text *path);

/* The file itself, or NULL. */
const kb_file *kb_xacro_open(kb_xacro *x, const char *name);

/* In yaml.c. With YAML 1.1's types, and xacro's tags for units. */
kb_object kb_xacro_load_yaml(kb_xacro *x, const char *name);

#endif
