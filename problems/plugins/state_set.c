#include "problems/plugins/state_set.h"

#include "core/search/neighbours.h"
#include "problems/plugins/host.h"

#include <stdlib.h>

enum { MAX_DATA_BYTES = 1 << 16 };

/* A record is a whole state, then the planner's data. */
struct kb_state_set {
    kb_pool records;
    kb_neighbours *index;
    size_t state_bytes, data_bytes;
    kb_id_list found;
    kb_stopwatch *watch; /* its host's */
};

static void destroy(kb_state_set *set)
{
    if (!set)
        return;
    kb_neighbours_destroy(set->index);
    kb_pool_free(&set->records);
    free(set->found.ids);
    free(set);
}

static kb_status create(const kb_host *host, size_t data_bytes, kb_state_set **created,
                        kb_error *error)
{
    *created = NULL;
    if (data_bytes > MAX_DATA_BYTES)
        return kb_fail(error, KB_BAD_INPUT, "a set keeps at most %d bytes beside a state",
                       MAX_DATA_BYTES);
    kb_state_set *set = calloc(1, sizeof *set);
    if (!set)
        return kb_fail_memory(error);
    set->state_bytes = host->state_size * sizeof(double);
    set->data_bytes = data_bytes;
    set->watch = &((kb_hosting *)host)->watch;
    set->records = kb_pool_of(set->state_bytes + data_bytes);
    const kb_status status = kb_neighbours_create(&host->simulator->problem->metric, &set->records,
                                                  0, &set->index, error);
    if (status == KB_OK)
        *created = set;
    else
        destroy(set);
    return status;
}

static const double *state_of(const kb_state_set *set, size_t id)
{
    return kb_pool_at(&set->records, (kb_id)id);
}

static void *data_of(const kb_state_set *set, size_t id)
{
    return (char *)kb_pool_at(&set->records, (kb_id)id) + set->state_bytes;
}

static kb_status add(kb_state_set *set, const double *state, size_t *added, kb_error *error)
{
    kb_id id;
    KB_TRY(kb_pool_take(&set->records, &id, error));
    memcpy(kb_pool_at(&set->records, id), state, set->state_bytes);
    memset(data_of(set, id), 0, set->data_bytes);
    *added = id;
    kb_stopwatch_pause(set->watch);
    const kb_status status = kb_neighbours_insert(set->index, id, error);
    kb_stopwatch_resume(set->watch);
    return status;
}

static void hide(kb_state_set *set, size_t id)
{
    kb_neighbours_remove(set->index, (kb_id)id);
}

static void release(kb_state_set *set, size_t id)
{
    kb_pool_release(&set->records, (kb_id)id);
}

static size_t nearest(const kb_state_set *set, const double *state, double radius)
{
    kb_stopwatch_pause(set->watch);
    const kb_id id = kb_neighbours_nearest(set->index, state, radius);
    kb_stopwatch_resume(set->watch);
    return id == KB_NO_ID ? SIZE_MAX : id;
}

static kb_status within(kb_state_set *set, const double *state, double radius, const uint32_t **ids,
                        size_t *count, kb_error *error)
{
    kb_stopwatch_pause(set->watch);
    const kb_status status = kb_neighbours_within(set->index, state, radius, &set->found, error);
    kb_stopwatch_resume(set->watch);
    *ids = set->found.ids;
    *count = set->found.count;
    return status;
}

void kb_offer_state_sets(kb_host *host)
{
    host->set_create = create;
    host->set_destroy = destroy;
    host->set_add = add;
    host->set_state = state_of;
    host->set_data = data_of;
    host->set_hide = hide;
    host->set_release = release;
    host->set_nearest = nearest;
    host->set_within = within;
}
