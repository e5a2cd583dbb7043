/* Reads one expression into a graph. docs/reference/equations.md has the language, whose operators
 * bind as Python's do. A failure names the line and column of the slip itself. */
#ifndef KB_PROBLEMS_EQUATIONS_EXPRESSION_H
#define KB_PROBLEMS_EQUATIONS_EXPRESSION_H

#include "problems/equations/scope.h"

enum { KB_MAX_TERMS = 250000, KB_MAX_EXPRESSION_DEPTH = 256 };

/* Given NULL, it leaves `*term` alone. */
kb_status kb_read_expression(kb_scope *scope, const kb_yaml *value, kb_term *term, kb_error *error);

/* One that has numbers and parameters alone, and is within 1e9 of 0. */
kb_status kb_read_constant(kb_scope *scope, const kb_yaml *value, double *number, kb_error *error);

/* A list of `min_count` to `max_count` of them; `form` is such as "[x, y]". */
kb_status kb_read_expressions(kb_scope *scope, const kb_yaml *list, size_t min_count,
                              size_t max_count, const char *form, kb_term *terms, kb_error *error);

/* Reads a shared term, unless it has been read. */
kb_status kb_read_symbol(kb_scope *scope, kb_scope_entry *symbol, kb_error *error);

#endif
