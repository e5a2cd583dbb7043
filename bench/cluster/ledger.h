/* What the spool says has been submitted, and which of the suite's runs that accounts for. All of
 * it is read from the disk, so a submitter can take over from one that died at any moment. */
#ifndef KB_BENCH_CLUSTER_LEDGER_H
#define KB_BENCH_CLUSTER_LEDGER_H

#include "bench/cluster/spool.h"
#include "bench/runner/schedule.h"
#include "core/base/log.h"

#define KB_NO_EXPERIMENT UINT32_MAX

/* A snapshot, whose suite may be another than today's. */
typedef struct kb_edition {
    struct kb_edition *next;
    uint64_t number;
    kb_snapshot snapshot;
    uint32_t
        *today; /* for each of its experiments, the same in today's suite or KB_NO_EXPERIMENT */
} kb_edition;

typedef struct kb_task_state {
    unsigned absences; /* looks in a row that did not find it queued */
    bool seen;         /* in the latest look */
    char ending[16];   /* the state that Slurm gave it last, if that was final */
} kb_task_state;

typedef struct kb_array {
    struct kb_array *next; /* newer */
    uint64_t number;
    kb_order order;
    const kb_edition *edition;
    bool *stored; /* by place in the order */
    kb_task_state *tasks;
} kb_array;

typedef struct kb_ledger {
    const kb_suite *suite;
    kb_schedule *schedule; /* the runs that the database lacks */
    kb_store *store;
    const kb_log *log;
    uint64_t collected, failures; /* runs, by this submitter */

    kb_file_path folder; /* absolute */
    int lock;
    uint64_t last_number;
    kb_edition *editions;
    kb_array *arrays, *newest;
    const kb_array **holders; /* for each run of the suite, the newest array that owes it */
    kb_document memory;
} kb_ledger;

/* Makes or reads the spool of the database at `path`, for a ledger whose first four members are
 * set. Close it even on failure. */
kb_status kb_ledger_open(kb_ledger *ledger, const char *path, kb_error *error);

/* With `tidy`, the spool is removed. */
void kb_ledger_close(kb_ledger *ledger, bool tidy);

kb_file_path kb_ledger_array_path(const kb_ledger *ledger, const kb_array *array);
kb_file_path kb_ledger_snapshot_path(const kb_ledger *ledger, const kb_edition *edition);

/* Takes a snapshot of today's program and suite. */
kb_status kb_ledger_add_edition(kb_ledger *ledger, const kb_edition **edition, kb_error *error);

/* Writes an order down under a new job name. Its runs are copied, and are then owed by `*array`. */
kb_status kb_ledger_add_array(kb_ledger *ledger, const kb_edition *edition, const kb_order *order,
                              kb_array **array, kb_error *error);

/* The array that owes a run of today's suite, or NULL. */
const kb_array *kb_ledger_holder(const kb_ledger *ledger, size_t experiment, uint64_t trial);

/* Whether the database lacks the run at that place, and no newer array has taken it over. */
bool kb_ledger_owes(const kb_ledger *ledger, const kb_array *array, size_t place);

/* Moves every result that has arrived into the database. */
kb_status kb_ledger_collect(kb_ledger *ledger, kb_error *error);

#endif
