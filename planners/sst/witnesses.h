/* SST's witnesses: states more than the pruning radius apart, each represented by the one active
 * node that has reached its neighbourhood most cheaply. */
#ifndef KB_PLANNERS_SST_WITNESSES_H
#define KB_PLANNERS_SST_WITNESSES_H

#include "planners/search.h"

typedef struct kb_witness {
    kb_id representative; /* KB_NO_ID until it has one */
    double state[];       /* the named coordinates */
} kb_witness;

typedef struct kb_witnesses {
    kb_pool pool;
    kb_neighbours *index;
    size_t state_size;
    double radius;
} kb_witnesses;

/* Begins with one witness, which the search's root represents. Free it after a failure too. */
kb_status kb_witnesses_init(kb_witnesses *witnesses, const kb_search *search, double radius,
                            kb_error *error);
void kb_witnesses_free(kb_witnesses *witnesses);

/* The nearest witness within the radius; if there is none, a new one at `state`. */
kb_status kb_witnesses_near(kb_witnesses *witnesses, const double *state, kb_witness **witness,
                            kb_error *error);

/* Adds the edge's end to the search as the witness's representative, and retires the old one. */
kb_status kb_witness_replace(kb_witness *witness, kb_search *search, const kb_edge *edge,
                             kb_error *error);

#endif
