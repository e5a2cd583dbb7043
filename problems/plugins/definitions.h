/* The planners and parts of a file of Python, which are defined when they are first named. */
#ifndef KB_PROBLEMS_PLUGINS_DEFINITIONS_H
#define KB_PROBLEMS_PLUGINS_DEFINITIONS_H

#include "problems/plugins/plugins.h"

typedef struct kb_definition kb_definition;

/* Finds it in `*list`, or else adds it there, in `memory`. */
kb_status kb_define_python(const kb_plugin *plugin, kb_definition **list, kb_document *memory,
                           const char *kind, const char *name, kb_python_object *object,
                           kb_error *error);

#endif
