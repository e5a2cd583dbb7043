/* Draws controls more often where edges have lately been kept.
 *
 * Each control has strata of its own: equal parts of its range, and the single values min, max and
 * 0, which optimal plans hold and a uniform draw never gives. */
#ifndef KB_PLANNERS_CELLS_CONTROL_BIAS_H
#define KB_PLANNERS_CELLS_CONTROL_BIAS_H

#include "core/search/simulator.h"

enum { KB_STRATA = 10, KB_STRATUM_TICKETS = 64 };

typedef struct kb_strata {
    double min[KB_STRATA], width[KB_STRATA];
    double tried[KB_STRATA], earned[KB_STRATA + 1]; /* the last by uniform draws */
    uint8_t tickets[KB_STRATUM_TICKETS];            /* each names a stratum */
} kb_strata;

typedef struct kb_control_bias {
    const kb_problem *problem;
    kb_strata controls[KB_MAX_COORDINATES];
    uint8_t drawn[KB_MAX_BATCH][KB_MAX_COORDINATES]; /* the strata of the batch's edges */
    size_t unweighed;                                /* edges since the tickets were dealt */
} kb_control_bias;

void kb_control_bias_init(kb_control_bias *bias, const kb_problem *problem);

/* In place of kb_edges_randomize, which still draws a share of the edges. */
void kb_control_bias_draw(kb_control_bias *bias, kb_edges *edges, kb_random *random);

/* For the edge at that place in the last batch, if it was kept. */
void kb_control_bias_reward(kb_control_bias *bias, size_t edge, double reward);

#endif
