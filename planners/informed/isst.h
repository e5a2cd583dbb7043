/* Informed SST's measure of a node, which figures draw too. */
#ifndef KB_PLANNERS_INFORMED_ISST_H
#define KB_PLANNERS_INFORMED_ISST_H

/* The paper's Equation 3 at priority 1: the chance that a node is taken when its turn comes, if
 * that is below 1. `best_cost` is infinite until there is a plan. */
static inline double kb_isst_quality(double cost, double best_cost, double estimate,
                                     double start_estimate)
{
    const double spent = cost > 0 ? cost / best_cost : 0;
    return 1 / (spent + (start_estimate > 0 ? estimate / start_estimate : 0));
}

#endif
