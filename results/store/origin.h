/* What a stored run was made from, and enough of its outcome to tell whether it was repeated. */
#ifndef KB_RESULTS_STORE_ORIGIN_H
#define KB_RESULTS_STORE_ORIGIN_H

#include "problems/files/files.h"
#include "results/store/store.h"

/* Text is NULL where the database has none, as for an imported run. */
typedef struct kb_origin {
    char *problem, *parameters, *budget; /* JSON */
    char *planner, *algorithm, *status;
    char *plan; /* the best, as JSON */
    int64_t problem_id;
    uint64_t seed, iterations, nodes;
    bool repeatable, imported;
    double cost; /* infinite without a plan that counts */
} kb_origin;

/* KB_BAD_INPUT if there is no such run. Free the origin even on failure. */
kb_status kb_origin_load(kb_store *store, int64_t run_id, kb_origin *origin, kb_error *error);
void kb_origin_free(kb_origin *origin);

/* Adds each file that a row of `problems` names. */
kb_status kb_problem_files(kb_store *store, int64_t problem_id, kb_files *files, kb_error *error);

#endif
