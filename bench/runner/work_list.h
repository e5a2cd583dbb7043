/* Which runs of a suite are to be done, and why. */
#ifndef KB_BENCH_RUNNER_WORK_LIST_H
#define KB_BENCH_RUNNER_WORK_LIST_H

#include "bench/runner/schedule.h"
#include "bench/suites/suite.h"
#include "problems/corrections.h"
#include "results/store/store.h"

/* The stored runs that are to be done again. Start from {0}, which is none. */
typedef struct kb_redo {
    bool failed;        /* crashed, hung or out of memory */
    bool starved;       /* short of CPU */
    char *const *globs; /* every run of the experiments that one selects */
    size_t glob_count;
} kb_redo;

/* The trials of one experiment. Those that are neither are missing from the database. */
typedef struct kb_trial_counts {
    uint64_t kept, again;
    uint64_t outdated; /* of the missing: stored, but made before a correction that touches them */
} kb_trial_counts;

typedef struct kb_work_list {
    const kb_suite *suite;
    kb_redo redo;
    kb_schedule schedule;
    kb_trial_counts *standings; /* by experiment */

    int64_t *again; /* the ids of the stored runs that are to be replaced */
    size_t again_count, again_capacity;
    bool continues; /* they are the rest of the same redo, which was interrupted */

    kb_correction_set lacked; /* by the outdated runs */
} kb_work_list;

/* With every run to do. `redo` may be NULL; a glob that selects nothing is bad input. Free the
 * work list after a failure too. */
kb_status kb_work_list_init(kb_work_list *work_list, const kb_suite *suite, const kb_redo *redo,
                            kb_error *error);
void kb_work_list_free(kb_work_list *work_list);

/* Leaves out the runs that the store has and that are to stay. Call it once, before the suite's
 * launch is recorded. Writes nothing. */
kb_status kb_work_list_consult(kb_work_list *work_list, kb_store *store, const kb_launch *launch,
                               kb_error *error);

/* Notes in the store which runs await replacement, so that the same redo later does only the rest.
 */
kb_status kb_work_list_note(const kb_work_list *work_list, kb_store *store, kb_error *error);

#endif
