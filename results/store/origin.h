/* What a stored run was made from, and enough of its outcome to tell whether it was repeated. */
#ifndef KB_RESULTS_STORE_ORIGIN_H
#define KB_RESULTS_STORE_ORIGIN_H

#include "results/store/store.h"

/* Text is NULL where the database has none, as for an imported run. */
typedef struct kb_origin {
    char *problem, *parameters, *budget; /* JSON */
    char *planner, *algorithm, *experiment, *status;
    char *plan; /* the best, as JSON */
    int64_t trial;
    uint64_t seed, iterations, nodes;
    bool repeatable, imported;
    double cost; /* infinite without a plan that counts */
} kb_origin;

/* KB_BAD_INPUT if there is no such run. Free the origin even on failure. */
kb_status kb_origin_load(kb_store *store, int64_t run_id, kb_origin *origin, kb_error *error);
void kb_origin_free(kb_origin *origin);

typedef kb_status kb_file_visitor(void *context, const char *name, const void *bytes, size_t size,
                                  kb_error *error);

/* Visits each file that a row of `problems` names. */
kb_status kb_problem_files(kb_store *store, int64_t problem_id, kb_file_visitor *visit,
                           void *context, kb_error *error);

/* Visits each file that the run's problem names. */
kb_status kb_origin_files(kb_store *store, int64_t run_id, kb_file_visitor *visit, void *context,
                          kb_error *error);

/* Visits the last launch of each suite, the newest first: its name, and its JSON without the
 * problems and planners. */
kb_status kb_origin_suites(kb_store *store, kb_file_visitor *visit, void *context, kb_error *error);

#endif
