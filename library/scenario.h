/* What the files of libkinobench share. */
#ifndef KB_LIBRARY_SCENARIO_H
#define KB_LIBRARY_SCENARIO_H

#include "kinobench/kinobench.h"
#include "problems/plugins/view.h"
#include "problems/problem.h"

#include <locale.h>

struct kb_scenario {
    kb_files files;
    kb_resolved_problem *resolved;
    kb_viewer viewer;
};

/* Copies the caller's struct, which begins with its size, into ours. `name` is its type's. */
kb_status kb_take_def(void *ours, size_t our_bytes, const void *given, const char *name,
                      kb_error *error);

/* Reads a map from a caller's text; leaves `*map` alone if that is NULL. */
kb_status kb_parse_map(kb_document *document, const char *name, const char *text,
                       const kb_yaml **map, kb_error *error);

/* Around each call, since numbers are written with a point whatever the caller's locale is. */
locale_t kb_enter_c_locale(void);
void kb_leave_c_locale(locale_t callers);

#endif
