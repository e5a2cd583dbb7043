/* A robot's description that may be xacro. docs/reference/xacro.md has what is understood, and the
 * limits. */
#ifndef KB_PROBLEMS_XACRO_XACRO_H
#define KB_PROBLEMS_XACRO_XACRO_H

#include "problems/urdf/read.h"
#include "problems/yaml/document.h"

typedef struct kb_xacro_request {
    const char *path;
    const kb_yaml *arguments; /* a map of scalars, or NULL */
    bool by_program;          /* run `xacro`, unless the files are sealed */
} kb_xacro_request;

/* As kb_urdf_read, which it is for a file that reads as plain URDF. Gives the text that was read
 * too: the file itself, or its expansion, which `files` keeps under a name of its own. */
kb_status kb_xacro_read(kb_files *files, const kb_xacro_request *request, kb_urdf **urdf,
                        const kb_file **text, kb_error *error);

/* The expansion alone, of any XML file that `files` has. */
kb_status kb_xacro_write(kb_files *files, const kb_xacro_request *request, kb_text *text,
                         kb_error *error);

/* An expansion can stand in for its xacro file, whatever the arguments. */
bool kb_is_expansion(const kb_file *file);

/* The path that a kept file came from: its name, but for an expansion. NULL if memory ran out. */
const char *kb_source_of(kb_document *memory, const char *name);

#endif
