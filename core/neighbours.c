#include "core/neighbours.h"

#include "core/array.h"

#include <stdlib.h>

struct kb_neighbours {
    kb_metric metric;
    const kb_pool *pool;
    size_t state_offset, cost_offset;
    kb_id_list entries; /* in order of id */
};

kb_status kb_neighbours_create(const kb_metric *metric, const kb_pool *pool, size_t state_offset,
                               kb_neighbours **index, kb_error *error)
{
    *index = malloc(sizeof **index);
    if (!*index)
        return kb_fail_memory(error);
    **index = (kb_neighbours){.metric = *metric, .pool = pool, .state_offset = state_offset};
    return KB_OK;
}

void kb_neighbours_destroy(kb_neighbours *index)
{
    if (index)
        free(index->entries.ids);
    free(index);
}

void kb_neighbours_track_costs(kb_neighbours *index, size_t cost_offset)
{
    index->cost_offset = cost_offset;
}

size_t kb_neighbours_count(const kb_neighbours *index)
{
    return index->entries.count;
}

static const double *field(const kb_neighbours *index, kb_id id, size_t offset)
{
    return (const double *)((const char *)kb_pool_at(index->pool, id) + offset);
}

static double distance(const kb_neighbours *index, const double *state, kb_id id)
{
    return kb_metric_distance(&index->metric, state, field(index, id, index->state_offset));
}

kb_status kb_neighbours_insert(kb_neighbours *index, kb_id id, kb_error *error)
{
    kb_id_list *list = &index->entries;
    if (!KB_RESERVE(list->ids, list->capacity, list->count + 1))
        return kb_fail_memory(error);
    size_t i = list->count++;
    for (; i > 0 && list->ids[i - 1] > id; i--)
        list->ids[i] = list->ids[i - 1];
    list->ids[i] = id;
    return KB_OK;
}

void kb_neighbours_remove(kb_neighbours *index, kb_id id)
{
    kb_id_list *list = &index->entries;
    list->count--;
    for (size_t i = 0; i < list->count; i++) {
        if (list->ids[i] >= id)
            list->ids[i] = list->ids[i + 1];
    }
}

kb_id kb_neighbours_nearest(const kb_neighbours *index, const double *state, double radius)
{
    kb_id best = KB_NO_ID;
    for (size_t i = index->entries.count; i-- > 0;) {
        const double apart = distance(index, state, index->entries.ids[i]);
        if (apart <= radius) {
            radius = apart;
            best = index->entries.ids[i];
        }
    }
    return best;
}

kb_id kb_neighbours_best_near(const kb_neighbours *index, const double *state, double radius)
{
    kb_id best = KB_NO_ID;
    double least = INFINITY;
    for (size_t i = index->entries.count; i-- > 0;) {
        const kb_id id = index->entries.ids[i];
        const double cost = *field(index, id, index->cost_offset);
        if (cost <= least && distance(index, state, id) <= radius) {
            least = cost;
            best = id;
        }
    }
    return best != KB_NO_ID ? best : kb_neighbours_nearest(index, state, INFINITY);
}

kb_status kb_neighbours_within(const kb_neighbours *index, const double *state, double radius,
                               kb_id_list *found, kb_error *error)
{
    if (!KB_RESERVE(found->ids, found->capacity, index->entries.count))
        return kb_fail_memory(error);
    found->count = 0;
    for (size_t i = 0; i < index->entries.count; i++) {
        if (distance(index, state, index->entries.ids[i]) <= radius)
            found->ids[found->count++] = index->entries.ids[i];
    }
    return KB_OK;
}

kb_status kb_neighbours_several(const kb_neighbours *index, const double *state, size_t count,
                                kb_id_list *found, kb_error *error)
{
    if (!KB_RESERVE(found->ids, found->capacity, index->entries.count))
        return kb_fail_memory(error);
    found->count = 0;
    for (size_t i = 0; i < index->entries.count; i++) {
        const double apart = distance(index, state, index->entries.ids[i]);
        size_t at = found->count;
        for (; at > 0 && distance(index, state, found->ids[at - 1]) > apart; at--)
            found->ids[at] = found->ids[at - 1];
        found->ids[at] = index->entries.ids[i];
        found->count += found->count < count;
    }
    return KB_OK;
}
