/* The one rule by which a plan, an arrival or a new parent displaces the best so far. */
#ifndef KB_CORE_SEARCH_CHEAPER_H
#define KB_CORE_SEARCH_CHEAPER_H

#include <stdbool.h>

/* By how much a cost must be lower, as a factor on the other. Stored runs depend on which of these
 * each comparison uses. */

/* For costs that are final, as the checker's are, or that differ by whole steps, as an edge's
 * arrivals do. */
#define KB_BY_ANY_AMOUNT 1.0
/* For a planner's own sums: the same steps in another order differ in their last bits. */
#define KB_BEYOND_ROUNDING (1 - 1e-12)
/* For plans of steered motions, whose costs differ from the checker's by more than that. */
#define KB_BEYOND_STEERING_ERROR (1 - 1e-9)

/* `factor` is one of the above, or a parameter such as TSEASL's α. Every finite cost is cheaper
 * than infinity, unless the factor is 0. */
static inline bool kb_is_cheaper(double cost, double than, double factor)
{
    return cost < than * factor;
}

#endif
