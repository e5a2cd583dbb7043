/* The one way that input files are read. Each is read once and kept, so that it can be stored with
 * the results, and read again from that copy when the disk no longer has it. */
#ifndef KB_PROBLEMS_FILES_FILES_H
#define KB_PROBLEMS_FILES_FILES_H

#include "core/base/text.h"

#include <stdint.h>

enum { KB_MAX_FILE_BYTES = 256 << 20 };

typedef struct kb_file {
    struct kb_file *next;
    char *path;
    kb_text bytes;
} kb_file;

/* Start from {0}. */
typedef struct kb_files {
    kb_file *first;
    struct kb_share *shares;
    struct kb_plugins *plugins; /* one of the shares: the files that were loaded as plugins */

    bool sealed;    /* only what was added can be read: the disk is never touched */
    bool stored;    /* they and the problem are from a database, so nobody can be asked for a key */
    bool untrusted; /* a plugin is loaded only if the disk has the same bytes at its path */

    /* No engine is to run in this process: kb_problem_resolve leaves kb_examine to its caller. It
     * sets the second if it fails because an engine did, in another process. */
    bool engines_apart, engine_failed;

    const struct kb_dynamics_def *dynamics; /* optional: the robot of any problem that is read */
    struct kb_document *lender;             /* optional: whole problems take their memory from it */
} kb_files;

/* The file lives as long as `files`. A pipe, such as /dev/stdin, can be read too. */
kb_status kb_files_read(kb_files *files, const char *path, const kb_file **file, kb_error *error);

/* One that was read or added; otherwise NULL. */
const kb_file *kb_files_find(const kb_files *files, const char *path);

/* Keeps a copy of `bytes`, to be read as `path`. */
kb_status kb_files_add(kb_files *files, const char *path, const void *bytes, size_t size,
                       kb_error *error);

/* Bad input if the files are `untrusted` and that one, which is code, may not run. To look at
 * someone's database must not be to run their code. */
kb_status kb_files_check_trust(const kb_files *files, const kb_file *stored, kb_error *error);

void kb_files_free(kb_files *files);

/* What is made once for all the problems that are read through `files`, such as a terrain: a zeroed
 * block, kept under `key`. It lives until `files` is freed and every caller that got it has
 * released it. NULL if memory ran out, or if there is no such block. */
void *kb_files_share(kb_files *files, uint64_t key, size_t size);
void *kb_files_find_shared(kb_files *files, uint64_t key);

/* Such a block with no key, held by `files` alone. `destroy` is called before it is freed. */
void *kb_files_own(kb_files *files, size_t size, void (*destroy)(void *block));

/* The same, held by the caller alone. */
void *kb_shared_create(size_t size, void (*destroy)(void *block));

/* Has `files` hold such a block too, under `key`. */
void kb_files_adopt(kb_files *files, uint64_t key, void *block);

/* From any thread. Each takes NULL too. */
void *kb_hold_shared(void *block);
void kb_release_shared(void *block);

/* What follows the last slash. */
const char *kb_base_name(const char *path);

/* Whether both paths lead to one file that exists. */
bool kb_same_file(const char *first, const char *second);

bool kb_is_regular_file(const char *path);

/* Whether `name` means a file, by its slash or its extension, and not a built-in. */
bool kb_names_a_file(const char *name);

/* Appends a file's text to `text` as UTF-8, with no byte-order mark and with every line ended by
 * a line feed alone. Takes UTF-8, UTF-16 and Latin-1; `path` is for messages. In encoding.c. */
kb_status kb_decode_text(const char *path, const void *bytes, size_t size, kb_text *text,
                         kb_error *error);

#endif
