/* Databases for tests, written through the store. */
#ifndef TESTS_SUPPORT_SAMPLE_RESULTS_H
#define TESTS_SUPPORT_SAMPLE_RESULTS_H

#include "results/store/store.h"
#include "results/tables/table.h"

/* Markup in every language that results are written in. */
#define AWKWARD_NAME "a_b^2 \"x\" `id` <b>é</b> 50% =1+1"

/* For a call whose last argument is `&error`. */
#define assert_succeeds(call)                                                                      \
    do {                                                                                           \
        kb_error error = {""};                                                                     \
        const kb_status call_status = (call);                                                      \
        cr_assert_eq(call_status, KB_OK, "%s", error.message);                                     \
    } while (0)

/* The problem "walls", which names a file, with the planners "a", "b" and AWKWARD_NAME. */
kb_launch sample_launch(void);

/* A solved run, with every field and list filled. */
kb_run_record sample_run(size_t experiment, int64_t trial);

/* Opens the database for writing, with sample_launch launched. */
kb_store *sample_store(const char *path);

/* Ten runs of each planner of sample_launch:
 * - "a" costs 10, 11 and 12, the last in a run that crashed; one run is invalid, at a cost of 1; of
 *   the other six, one hung;
 * - "b" costs 9, 10, 11 and 13 to 19;
 * - the third never has a plan, and once runs out of memory.
 * Trial k's first plan comes at k + 1 ms and costs 100; its last comes at 1 s. */
void write_sample_database(const char *path);

/* sandbox_enter, with that database as r.db. */
void sandbox_with_results(void);

/* A query's result; ask() gives its rows as CSV with no header. */
const char *ask_as(kb_store *store, const char *sql, kb_table_format format);
const char *ask(kb_store *store, const char *sql);

#endif
