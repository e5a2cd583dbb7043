/* How files name what is written in Python: FILE.py:NAME.
 *
 * kinobench itself writes BASE.py:NAME@HASH, with the file's name and the start of its hash. That
 * means one of the plugins that are loaded or stored, and so reads back in any folder. */
#ifndef KB_PROBLEMS_KEYS_PYTHON_H
#define KB_PROBLEMS_KEYS_PYTHON_H

#include "problems/plugins/plugins.h"

/* Whether the text has either form, or is a file of Python with no NAME. */
bool kb_names_python(const char *text);

/* Loads the file that a scalar names, and has it define NAME as `kind` (kb_interpreter). */
kb_status kb_read_python(kb_files *files, const kb_yaml *name, const char *kind,
                         kb_python_object *object, kb_error *error);

#endif
