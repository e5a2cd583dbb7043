/* The states that RRT* grows towards. */
#ifndef KB_PLANNERS_STEERED_SAMPLER_H
#define KB_PLANNERS_STEERED_SAMPLER_H

#include "core/search/steering.h"

typedef struct kb_sampler {
    kb_simulator *simulator;
    kb_random random;
    double goal_bias;

    double root[KB_MAX_COORDINATES];
    kb_space box;     /* the problem's states, less what cannot lie between the root and a goal */
    double box_share; /* of all states */
    uint64_t drawn, kept; /* of the uniform states in it */
} kb_sampler;

/* Before the first draw, and whenever the root moves. */
void kb_sampler_begin(kb_sampler *sampler, const double *root);

/* A uniform state, or with probability `goal_bias` one in a goal. Of a robot that cannot go
 * everywhere, only a valid state that may lie between the root and a goal; false if a few tries
 * found none. */
bool kb_sampler_draw(kb_sampler *sampler, double *state);

/* About how much of all states those are. */
static inline double kb_sampler_share(const kb_sampler *sampler)
{
    return sampler->box_share * (double)(sampler->kept + 1) / (double)(sampler->drawn + 1);
}

#endif
