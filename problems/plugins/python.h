/* A file of Python as a plugin.
 *
 * kinobench links no Python. It is Python that loads kinobench, as the library or as the whole
 * program (cli/python.c), and lends it an interpreter: python/kinobench/_bridge.py. That is handed
 * a file's text and never reads the disk, so the code that runs is the code that was hashed and
 * stored. It answers with the defs that a plugin in C would have. */
#ifndef KB_PROBLEMS_PLUGINS_PYTHON_H
#define KB_PROBLEMS_PLUGINS_PYTHON_H

#include "problems/files/files.h"

/* Rises when this interface, library/hosted.h or the size of a def that the package fills changes.
 */
enum { KB_PYTHON_INTERFACE = 1, KB_MAX_PYTHON_FILES = 256 };

/* Hands over a file by its name from the source's folder, and has it stored too. Sets `*bytes` to
 * NULL if there is no such file. */
typedef kb_status kb_python_reader(void *context, const char *name, const char **bytes,
                                   size_t *size, kb_error *error);

typedef struct kb_interpreter {
    const char *program; /* the file of the program that Python stands in for, or NULL */

    /* Reads the source and all that it needs beside it. Runs none of it. */
    kb_status (*open)(const char *path, const char *text, size_t size, kb_python_reader *read,
                      void *context, void **source, kb_error *error);
    /* A struct that lasts until `close`. `kind` is "planner" for a kb_planner_def, a kb_part_key
     * for a kb_part_def, or "robot". */
    kb_status (*define)(void *source, const char *kind, const char *name, const void **def,
                        kb_error *error);
    /* Imports it for a run. */
    kb_status (*load)(void *source, kb_error *error);
    void (*close)(void *source);
} kb_interpreter;

/* A process has at most one, which lasts. */
void kb_python_adopt(const kb_interpreter *given);

/* Sets what is called when Python is needed and there is none. It returns only if it fails. */
typedef kb_status kb_python_starter(const kb_files *files, kb_error *error);
void kb_python_on_demand(kb_python_starter *start);

/* NULL unless Python hosts this process. */
const kb_interpreter *kb_python(void);

/* The file of the running program. */
const char *kb_program_file(void);

bool kb_is_python_file(const char *path);

typedef struct kb_python_file {
    const char *name; /* from the source's folder */
    const kb_file *file;
} kb_python_file;

typedef struct kb_python_source {
    void *handle;
    uint64_t code; /* of its name and its text, and those of the others */
    kb_python_file others[KB_MAX_PYTHON_FILES];
    size_t other_count;
} kb_python_source;

/* It points into `files`. On failure there is nothing to close. */
kb_status kb_python_open(kb_files *files, const kb_file *file, kb_python_source *source,
                         kb_error *error);

#endif
