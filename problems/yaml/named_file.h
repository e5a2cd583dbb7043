/* What a name in a document can mean: a file, or a text that is built in. */
#ifndef KB_PROBLEMS_YAML_NAMED_FILE_H
#define KB_PROBLEMS_YAML_NAMED_FILE_H

#include "core/base/embedded.h"
#include "problems/yaml/values.h"

/* A path without its folder and its extension; NULL if memory ran out. */
const char *kb_stem_of(kb_document *document, const char *path);

/* The names of a table of built-ins, in its order and ended by NULL; NULL if memory ran out. */
const char **kb_builtin_names(kb_document *document, const kb_embedded *table);

/* Where the file that the scalar `name` names is: relative to the file that holds `name`, or to the
 * working directory if none does, or after "~/" to the home folder, or after "$NAME/" to the
 * folder in that environment variable, if it is set. The path lives in `document`. */
kb_status kb_yaml_path(kb_document *document, const kb_yaml *name, const char **path,
                       kb_error *error);

/* Bad input if that scalar begins with "$NAME/" and the variable is not set. */
kb_status kb_yaml_check_variable(const kb_yaml *name, kb_error *error);

/* Reads the map that `name` names: a file if kb_names_a_file says so, or else one of `table`, which
 * holds a `what`. A map with no "name" gets that of its file. */
kb_status kb_read_named(kb_document *document, kb_files *files, const kb_yaml *name,
                        const char *what, const kb_embedded *table, const kb_yaml **map,
                        kb_error *error);

#endif
