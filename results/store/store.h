/* The database of results: one SQLite file, with one writer and any number of readers.
 *
 * A child of `fork` must not use or close its parent's store. */
#ifndef KB_RESULTS_STORE_STORE_H
#define KB_RESULTS_STORE_STORE_H

#include "core/base/text.h"
#include "results/store/record.h"

typedef struct kb_store kb_store;

typedef enum kb_access {
    KB_STORE_READ,  /* changes no content; an older format is migrated in a private copy */
    KB_STORE_WRITE, /* creates the file or migrates it, and holds its lock (results/store/lock.h) */
} kb_access;

/* The format that this program writes. */
unsigned kb_store_format(void);

/* A file that is not a kinobench database, is of a newer format or is damaged, is KB_BAD_INPUT and
 * is left untouched. A NULL path is a new database in memory. On failure `*store` is NULL. */
kb_status kb_store_open(const char *path, kb_access access, kb_store **store, kb_error *error);

/* Leaves the database as one file, unless a reader keeps it open for seconds more. Every run that
 * was added is safe whether or not this is called. Takes NULL. */
void kb_store_close(kb_store *store);

/* KB_FAILED, from then on, if a writer's file or its log was deleted, moved or replaced. All that
 * was committed is then saved if it can be, and the message says where. Every transaction ends with
 * this; call it between them too, so that the file alone soon holds all that its log does. */
kb_status kb_store_verify(kb_store *store, kb_error *error);

/* Records a launch, in one transaction, and makes its experiments the ones that their labels show.
 * Sets aside their runs from before a correction that touches them.
 * Comes before the two calls below, whose indices refer to it. The store keeps no pointer to it. */
kb_status kb_store_launch(kb_store *store, const kb_launch *launch, kb_error *error);

/* Serves kb_store_find_runs as kb_store_launch does, and writes nothing. */
kb_status kb_store_recall(kb_store *store, const kb_launch *launch, kb_error *error);

typedef struct kb_trial {
    int64_t trial;
    uint64_t seed;

    bool stored; /* the database has the run, with the members below */
    bool starved;
    kb_run_status status;
    int64_t id;
    int64_t mark;         /* from kb_store_mark_runs, or 0 */
    unsigned corrections; /* of its build */
} kb_trial;

/* Fills in the rest of each trial of the experiment, from its `trial` and `seed`. */
kb_status kb_store_find_runs(kb_store *store, size_t experiment, kb_trial *trials, size_t count,
                             kb_error *error);

/* Adds the whole of a run or, on failure, none of it. */
kb_status kb_store_add_run(kb_store *store, const kb_run_record *run, kb_error *error);

/* Likewise, and in the same transaction hides the run that the trial had, if any. */
kb_status kb_store_replace_run(kb_store *store, const kb_run_record *run, kb_error *error);

/* Marks these runs as awaiting replacement, and no others of the launch's experiments. */
kb_status kb_store_mark_runs(kb_store *store, const int64_t *ids, size_t count, int64_t mark,
                             kb_error *error);

/* A new database in memory, whose run 1 is this one: what is read back from it cannot differ from a
 * stored run. Close it even on failure. */
kb_status kb_store_of_run(const kb_launch *launch, const kb_run_record *run, kb_store **store,
                          kb_error *error);

#endif
