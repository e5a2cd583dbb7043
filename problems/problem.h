/* Reads problems. docs/reference/problems.md describes their files. */
#ifndef KB_PROBLEMS_PROBLEM_H
#define KB_PROBLEMS_PROBLEM_H

#include "core/base/embedded.h"
#include "problems/keys/resolved.h"

extern const kb_embedded kb_builtin_problems[];

/* A built-in problem by its name, or a file. `engine` replaces the problem's own, unless NULL. */
kb_status kb_problem_load(const char *name, const char *engine, kb_resolved_problem **resolved,
                          kb_error *error);

/* The same, read through `files`, which may hold plugins. */
kb_status kb_problem_load_from(kb_files *files, const char *name, const char *engine,
                               kb_resolved_problem **resolved, kb_error *error);

/* From YAML or JSON in memory, which messages call "problem". The files that it names come from
 * `files`, or from the disk if that is NULL. */
kb_status kb_problem_parse(const char *text, kb_files *files, kb_resolved_problem **resolved,
                           kb_error *error);

/* The two steps of reading, for suites. `entry` is a name or a map; following every `use` in it
 * gives one map in `document`, and loads its plugins. That is then resolved; a family, to its
 * first instance. */
kb_status kb_problem_flatten(kb_document *document, kb_files *files, const kb_yaml *entry,
                             const kb_yaml **map, kb_error *error);
kb_status kb_problem_resolve(const kb_yaml *map, kb_files *files, kb_resolved_problem **resolved,
                             kb_error *error);

#endif
