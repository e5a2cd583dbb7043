/* The best few results of kinopt's attempts, each with another cost, to be mutated. */
#ifndef KB_PLANNERS_KINOPT_ELITE_H
#define KB_PLANNERS_KINOPT_ELITE_H

#include "planners/optimiser/optimiser.h"

enum { KB_ELITE_SIZE = 6 };

typedef struct kb_elite_member {
    double estimate;
    kb_knots knots;
} kb_elite_member;

/* Start from {0}. */
typedef struct kb_elite {
    size_t count;
    kb_elite_member members[KB_ELITE_SIZE]; /* best first */
} kb_elite;

void kb_elite_free(kb_elite *elite);

/* Offers what the optimiser's last attempt came to. */
kb_status kb_elite_offer(kb_elite *elite, const kb_optimiser *optimiser, kb_error *error);

/* Of one that has members: a random one, and more often a better one. */
const kb_knots *kb_elite_pick(const kb_elite *elite, kb_random *random);

#endif
