/* One iteration of RRT* (Karaman and Frazzoli, 2011), with the changes of RRT*-AR (Choudhury,
 * Scherer and Singh), whose algorithms the comments number. Its D_eq is `equivalence_distance`
 * here, its ρ is `equivalence_ratio`, its ε is `stretch` and its c_lb is the best plan's cost. */
#ifndef KB_PLANNERS_STEERED_GROWTH_H
#define KB_PLANNERS_STEERED_GROWTH_H

#include "core/base/heap.h"
#include "planners/steered/lookup.h"
#include "planners/steered/sampler.h"
#include "planners/steered/vertices.h"

/* With the second group zero, it is plain RRT*. */
typedef struct kb_growth_rules {
    double range, radius_factor, stretch;

    double equivalence_distance, equivalence_ratio;
    bool optimistic, pessimistic;
    double skip_distance;
    kb_lookup lookup;
} kb_growth_rules;

typedef struct kb_growth {
    kb_growth_rules rules;
    kb_metric metric;
    kb_vertices tree;
    kb_sampler sampler;
    uint32_t latch; /* a vertex with this latch keeps its parent; never 0 */

    uint64_t iterations, connections, rewirings;
    double radius;        /* of the last look-up */
    double goal_distance; /* the least of any vertex */

    kb_id_list near;
    kb_heap queue;
} kb_growth;

/* It must not move. Free it after a failure too. */
kb_status kb_growth_init(kb_growth *growth, const kb_planner_setup *setup, kb_growth_rules rules,
                         double goal_bias, kb_error *error);
void kb_growth_free(kb_growth *growth);

/* Draws a sample, gives it its best parent if it has one, and offers it to its neighbours. */
kb_status kb_growth_iterate(kb_growth *growth, kb_error *error);

/* Moves the root to `state`. With `reuse`, by Algorithm 12: it adopts the old vertices that are
 * near it or in `also`, and with them their subtrees. */
kb_status kb_growth_reroot(kb_growth *growth, const double *state, bool reuse,
                           const kb_id_list *also, kb_error *error);

#endif
