/* Finding damage in a database's file before it is used. For this folder. */
#ifndef KB_RESULTS_STORE_DAMAGE_H
#define KB_RESULTS_STORE_DAMAGE_H

#include "results/store/sql.h"

/* KB_BAD_INPUT if the file is cut short or fails SQLite's quick check. That check reads the whole
 * file, so a large one is spared it if it is as its last writer left it, or if it is only to be
 * read and is not known to have changed since. Only reads. */
kb_status kb_check_for_damage(kb_store *store, kb_access access, kb_error *error);

/* A writer notes the file's size and time in an extended attribute after closing it, and removes
 * the note before writing. Both do nothing on a file system without such attributes. */
void kb_note_intact(const char *path);
void kb_forget_intact(const char *path);

#endif
