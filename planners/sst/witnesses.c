#include "planners/sst/witnesses.h"

kb_status kb_witnesses_init(kb_witnesses *witnesses, const kb_search *search, double radius,
                            kb_error *error)
{
    const size_t size = search->problem->states.size;
    *witnesses = (kb_witnesses){.pool = kb_pool_of(sizeof(kb_witness) + size * sizeof(double)),
                                .state_size = size,
                                .radius = radius};
    KB_TRY(kb_neighbours_create(&search->problem->metric, &witnesses->pool,
                                offsetof(kb_witness, state), &witnesses->index, error));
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

kb_status kb_witnesses_near(kb_witnesses *witnesses, const double *state, kb_witness **witness,
                            kb_error *error)
{
    kb_id id = kb_neighbours_nearest(witnesses->index, state, witnesses->radius);
    if (id == KB_NO_ID) {
        KB_TRY(kb_pool_take(&witnesses->pool, &id, error));
        kb_witness *added = kb_pool_at(&witnesses->pool, id);
        added->representative = KB_NO_ID;
        memcpy(added->state, state, witnesses->state_size * sizeof *state);
        KB_TRY(kb_neighbours_insert(witnesses->index, id, error));
    }
    *witness = kb_pool_at(&witnesses->pool, id);
    return KB_OK;
}

kb_status kb_witness_replace(kb_witness *witness, kb_search *search, const kb_edge *edge,
                             kb_error *error)
{
    const kb_id old = witness->representative;
    KB_TRY(kb_search_add(search, edge, &witness->representative, error));
    if (old != KB_NO_ID)
        kb_search_retire(search, old);
    return KB_OK;
}
