#include "core/search/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t block_size(const kb_plan *plan)
{
    return plan->state_size + plan->edge_count * (1 + plan->control_size + plan->state_size);
}

size_t kb_plan_bytes(const kb_plan *plan)
{
    return block_size(plan) * sizeof(double);
}

kb_status kb_plan_reset(kb_plan *plan, size_t edge_count, size_t control_size, size_t state_size,
                        kb_error *error)
{
    kb_plan fresh = {.edge_count = edge_count,
                     .control_size = control_size,
                     .state_size = state_size,
                     .cost = NAN};
    const size_t size = block_size(&fresh);
    fresh.start = reallocarray(NULL, size, sizeof(double));
    if (!fresh.start)
        return kb_fail_memory(error);
    for (size_t i = 0; i < size; i++)
        fresh.start[i] = NAN;
    fresh.durations = fresh.start + state_size;
    fresh.controls = fresh.durations + edge_count;
    fresh.states = fresh.controls + edge_count * control_size;

    kb_plan_free(plan);
    *plan = fresh;
    return KB_OK;
}

kb_status kb_plan_copy(kb_plan *to, const kb_plan *from, kb_error *error)
{
    kb_plan copy = {0};
    KB_TRY(kb_plan_reset(&copy, from->edge_count, from->control_size, from->state_size, error));
    memcpy(copy.start, from->start, kb_plan_bytes(from));
    copy.cost = from->cost;
    kb_plan_free(to);
    *to = copy;
    return KB_OK;
}

void kb_plan_free(kb_plan *plan)
{
    free(plan->start);
    *plan = (kb_plan){0};
}
