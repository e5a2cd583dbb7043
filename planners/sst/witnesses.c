#include "planners/sst/witnesses.h"

/* However large the radius, the longest wait must lead out of it. */
static kb_metric metric_for(const kb_problem *problem, double radius)
{
    kb_metric metric = problem->metric;
    if (problem->time_at)
        metric.weights[problem->time_at] =
            kb_max(2 * radius / (problem->max_steps * problem->time_step),
                   metric.weights[problem->time_at]);
    return metric;
}

kb_status kb_witnesses_init(kb_witnesses *witnesses, const kb_search *search, double radius,
                            kb_error *error)
{
    const size_t size = search->problem->states.size;
    *witnesses = (kb_witnesses){.pool = kb_pool_of(sizeof(kb_witness) + size * sizeof(double)),
                                .metric = metric_for(search->problem, radius),
                                .radius = radius};
    KB_TRY(kb_neighbours_create(&witnesses->metric, &witnesses->pool, offsetof(kb_witness, state),
                                &witnesses->index, error));
    kb_witness *first;
    KB_TRY(kb_witnesses_near(witnesses, search->simulator->start, &first, error));
    first->representative = search->tree.root;
    return KB_OK;
}

void kb_witnesses_free(kb_witnesses *witnesses)
{
    kb_neighbours_destroy(witnesses->index);
    kb_pool_free(&witnesses->pool);
}

/* The witness of that id, or for KB_NO_ID a new one at `state`. */
static kb_status take_or_add(kb_witnesses *witnesses, kb_id id, const double *state,
                             kb_witness **witness, kb_error *error)
{
    if (id == KB_NO_ID) {
        KB_TRY(kb_pool_take(&witnesses->pool, &id, error));
        kb_witness *added = kb_pool_at(&witnesses->pool, id);
        added->representative = KB_NO_ID;
        memcpy(added->state, state, witnesses->metric.size * sizeof *state);
        KB_TRY(kb_neighbours_insert(witnesses->index, id, error));
    }
    *witness = kb_pool_at(&witnesses->pool, id);
    return KB_OK;
}

kb_status kb_witnesses_near(kb_witnesses *witnesses, const double *state, kb_witness **witness,
                            kb_error *error)
{
    const kb_id id = kb_neighbours_nearest(witnesses->index, state, witnesses->radius);
    return take_or_add(witnesses, id, state, witness, error);
}

void kb_witnesses_look_up(const kb_witnesses *witnesses, const kb_search *search,
                          kb_witness_lookup *lookup)
{
    const kb_edges *edges = &search->edges;
    const double *ends[KB_MAX_BATCH];
    ends[0] = NULL; /* or GCC warns of an empty batch */
    size_t count = 0;
    for (size_t i = 0; i < edges->count; i++) {
        ends[count] = edges->edge[i].to;
        count += edges->edge[i].valid;
    }
    kb_neighbours_nearest_each(witnesses->index, ends, count, witnesses->radius, lookup->nearest);
    for (size_t i = 0; i < count; i++) {
        const kb_id id = lookup->nearest[i];
        const kb_witness *witness = kb_pool_at(&witnesses->pool, id == KB_NO_ID ? 0 : id);
        if (witness->representative != KB_NO_ID)
            __builtin_prefetch(&kb_tree_node(&search->tree, witness->representative)->cost);
    }
    lookup->taken = 0;
    lookup->known = witnesses->pool.issued;
}

static bool has_newcomer_near(const kb_witnesses *witnesses, kb_id known, const double *state)
{
    enum { MAX_MEASURED = 16 }; /* more would take longer than the index does */
    if (witnesses->pool.issued - known > MAX_MEASURED)
        return true;
    for (kb_id id = known; id < witnesses->pool.issued; id++) {
        const kb_witness *newcomer = kb_pool_at(&witnesses->pool, id);
        if (kb_metric_within(&witnesses->metric, state, newcomer->state, witnesses->radius))
            return true;
    }
    return false;
}

kb_status kb_witnesses_next(kb_witnesses *witnesses, kb_witness_lookup *lookup, const double *state,
                            kb_witness **witness, kb_error *error)
{
    const kb_id id = lookup->nearest[lookup->taken++];
    return has_newcomer_near(witnesses, lookup->known, state)
               ? kb_witnesses_near(witnesses, state, witness, error)
               : take_or_add(witnesses, id, state, witness, error);
}
