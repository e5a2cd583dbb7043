/* The lines of JSON that pass between a run and a program. docs/reference/command-planners.md has
 * them. */
#ifndef KB_SOLVE_PROGRAMS_MESSAGES_H
#define KB_SOLVE_PROGRAMS_MESSAGES_H

#include "problems/yaml/values.h"
#include "solve/job/job.h"
#include "solve/job/tally.h"

enum { KB_PROTOCOL = 1, KB_MAX_REQUEST_STEPS = 10000000, KB_MAX_PROGRAM_MEASUREMENTS = 7 };

/* The first line: the problem, the seed and the budget. */
void kb_write_task(kb_text *out, const kb_job *job, const kb_simulator *simulator);

/* Start from {0}. */
typedef struct kb_edge_request {
    kb_edges edges;
    double *origins; /* what each edge's `from` points to */
} kb_edge_request;

/* Reads the list of a "propagate", and refuses what no simulator may be given. */
kb_status kb_read_request(const kb_yaml *list, const kb_simulator *simulator,
                          kb_edge_request *request, kb_error *error);
void kb_request_free(kb_edge_request *request);

/* The line that answers it, once it is propagated. */
void kb_write_answer(kb_text *out, const kb_edges *edges, const kb_simulator *simulator);

/* What a program has said of its own work. Start from {0}. */
typedef struct kb_claims {
    uint64_t iterations, steps, nodes;
    double mean_node_cost;
    kb_named_value measurements[KB_MAX_PROGRAM_MEASUREMENTS];
    size_t measurement_count;
} kb_claims;

/* Changes what the map of a "progress" gives. */
kb_status kb_read_claims(const kb_yaml *map, kb_claims *claims, kb_error *error);

#endif
