/* The states that RRT* grows towards. */
#ifndef KB_PLANNERS_STEERED_SAMPLER_H
#define KB_PLANNERS_STEERED_SAMPLER_H

#include "core/steering.h"

typedef struct kb_sampler {
    kb_simulator *simulator;
    kb_random random;
    double goal_bias;
    uint64_t drawn, kept; /* of the uniform states; zero them when the root changes */
} kb_sampler;

/* A uniform state, or with probability `goal_bias` one in a goal. Of a robot that cannot go
 * everywhere, only a valid state that may lie between `root` and a goal; false if a few tries found
 * none. */
bool kb_sampler_draw(kb_sampler *sampler, const double *root, double *state);

/* About how much of all states those are. */
static inline double kb_sampler_share(const kb_sampler *sampler)
{
    return (double)(sampler->kept + 1) / (double)(sampler->drawn + 1);
}

#endif
