/* The names that a robot's expressions can use. */
#ifndef KB_PROBLEMS_EQUATIONS_SCOPE_H
#define KB_PROBLEMS_EQUATIONS_SCOPE_H

#include "models/equations/graph.h"
#include "problems/yaml/values.h"

enum { KB_MAX_NAME = 64 /* bytes */ };

typedef struct kb_scope_entry {
    const char *name;
    const char *kind; /* such as "a state" */
    const kb_yaml *place;
    size_t order;
    kb_term term;
    const kb_yaml *definition; /* of a shared term, until it has been read */
    bool being_read;
} kb_scope_entry;

/* Start from the graph and zeros; add every name, then seal it. */
typedef struct kb_scope {
    kb_graph *graph;
    kb_scope_entry *symbols;
    size_t count, capacity;
    bool has_attitude;
    kb_term attitude[4];
    size_t depth; /* of what is being read */
} kb_scope;

/* How many bytes at the start of the text are a name: letters, Greek ones too, digits and
 * underscores, and no digit first. */
size_t kb_name_length(const char *text);

/* Refuses a name that an expression could not hold. The name is not copied. */
kb_status kb_scope_add(kb_scope *scope, kb_scope_entry symbol, kb_error *error);

/* Refuses a name that was added twice. */
kb_status kb_scope_seal(kb_scope *scope, kb_error *error);

kb_scope_entry *kb_scope_find(const kb_scope *scope, const char *name);
void kb_scope_free(kb_scope *scope);

#endif
