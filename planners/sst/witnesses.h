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
    kb_metric metric;
    double radius;
} kb_witnesses;

/* Begins with one witness, which the search's root represents. Free it after a failure too. */
kb_status kb_witnesses_init(kb_witnesses *witnesses, const kb_search *search, double radius,
                            kb_error *error);
void kb_witnesses_free(kb_witnesses *witnesses);

/* The nearest witness within the radius; if there is none, a new one at `state`. */
kb_status kb_witnesses_near(kb_witnesses *witnesses, const double *state, kb_witness **witness,
                            kb_error *error);

/* The same for the ends of the search's valid edges, sooner: look them all up, and then take the
 * next for each valid edge in turn. */
typedef struct kb_witness_lookup {
    kb_id nearest[KB_MAX_BATCH];
    size_t taken;
    kb_id known; /* witnesses from this one on came later */
} kb_witness_lookup;

void kb_witnesses_look_up(const kb_witnesses *witnesses, const kb_search *search,
                          kb_witness_lookup *lookup);
kb_status kb_witnesses_next(kb_witnesses *witnesses, kb_witness_lookup *lookup, const double *state,
                            kb_witness **witness, kb_error *error);

#endif
