/* A planner that is another program: a suite's {command: [...]}. docs/reference/command-planners.md
 * describes its keys. */
#ifndef KB_SOLVE_PROGRAMS_PROGRAM_H
#define KB_SOLVE_PROGRAMS_PROGRAM_H

#include "problems/yaml/values.h"

enum { KB_MAX_PROGRAM_WORDS = 1000, KB_MAX_PROGRAM_JSON = 1 << 16 };

typedef struct kb_program {
    const char *label;        /* unless its entry has a name */
    const char *const *words; /* end with NULL, as the files do */
    const char *const *files; /* relative to the directory */
    const char *directory;    /* absolute: where it runs */
    const char *parameters;   /* a JSON object, for the program */
    uint64_t checksum;        /* of what the files held when the entry was read */
    uint64_t hash;            /* of all that but the label and the directory */
} kb_program;

/* Whether a planner's entry is for a program. */
bool kb_entry_is_program(const kb_yaml *entry);

/* Whether an entry's key is one of a program's own. */
bool kb_is_program_key(const char *key);

/* Moves the program's own keys out of `*map`. It lives in `memory`, and the new map in `scratch`.
 * It is bad input if the program or one of its files is not there. */
kb_status kb_program_take(kb_document *scratch, const kb_yaml **map, kb_document *memory,
                          const kb_program **taken, kb_error *error);

/* Writes those keys into an open JSON object. They read back, from any folder, to the same program,
 * and are refused once its files have changed. */
void kb_program_write(kb_text *json, const kb_program *program);

/* Fails if its files are no longer what they were. */
kb_status kb_program_verify(const kb_program *program, kb_error *error);

#endif
