/* The lock that keeps a database to one writer: the file DB-lock, which names its holder. The
 * system holds the lock for the process, on a network file system too, and drops it if that dies.
 * Children do not inherit it. */
#ifndef KB_RESULTS_STORE_LOCK_H
#define KB_RESULTS_STORE_LOCK_H

#include "core/base/error.h"

#include <stdbool.h>

/* Start from {0}. */
typedef struct kb_lock {
    char *path; /* NULL unless it is held */
    int file;
} kb_lock;

/* KB_FAILED, saying who, if another process holds it. */
kb_status kb_lock_take(kb_lock *lock, const char *database, kb_error *error);

/* Takes it again if its file was deleted. */
kb_status kb_lock_renew(kb_lock *lock, const char *database, kb_error *error);

/* Removes the file. Does nothing unless it is held. */
void kb_lock_release(kb_lock *lock);

typedef struct kb_holder {
    char text[384]; /* "process 812 on node7, since 2030-01-31 22:15:00 UTC" */
} kb_holder;

/* Whether a live process holds it. Never ask in the holder itself, which would lose the lock. */
bool kb_lock_is_held(const char *database, kb_holder *holder);

/* Whether the path leads to the file that is open. */
bool kb_file_is_at(int file, const char *path);

#endif
