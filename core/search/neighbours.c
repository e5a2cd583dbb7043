/* The box tree proposes entries by their keys; here they are judged by their true distance. */
#include "core/search/neighbours.h"

#include "core/base/array.h"
#include "core/base/sort.h"
#include "core/search/index/box_tree.h"

#include <stdlib.h>

struct kb_neighbours {
    kb_box_tree tree;
    double shrink; /* 1 / (1 + tolerance) */
};

kb_status kb_neighbours_create(const kb_metric *metric, const kb_pool *pool, size_t state_offset,
                               kb_neighbours **index, kb_error *error)
{
    *index = NULL;
    kb_isa isa;
    KB_TRY(kb_isa_pick(&isa, error));
    *index = malloc(sizeof **index);
    if (!*index)
        return kb_fail_memory(error);
    (*index)->tree =
        (kb_box_tree){.isa = isa, .records = pool, .state_offset = state_offset, .metric = *metric};
    (*index)->shrink = 1;
    return KB_OK;
}

void kb_neighbours_destroy(kb_neighbours *index)
{
    if (index)
        kb_box_tree_clear(&index->tree);
    free(index);
}

void kb_neighbours_track_costs(kb_neighbours *index, size_t cost_offset)
{
    index->tree.has_costs = true;
    index->tree.cost_offset = cost_offset;
}

void kb_neighbours_approximate(kb_neighbours *index, double tolerance)
{
    index->shrink = 1 / (1 + tolerance);
}

size_t kb_neighbours_count(const kb_neighbours *index)
{
    return index->tree.count;
}

size_t kb_neighbours_bytes(const kb_neighbours *index)
{
    const kb_pool *branches = &index->tree.branches, *leaves = &index->tree.leaves;
    return sizeof *index + branches->issued * branches->record_size +
           leaves->issued * leaves->record_size;
}

kb_status kb_neighbours_insert(kb_neighbours *index, kb_id id, kb_error *error)
{
    return kb_box_tree_insert(&index->tree, id, error);
}

void kb_neighbours_remove(kb_neighbours *index, kb_id id)
{
    kb_box_tree_remove(&index->tree, id);
}

/* An entry with its distance, or its cost. */
typedef struct candidate {
    double value;
    kb_id id;
} candidate;

static bool precedes(candidate a, candidate b)
{
    return a.value < b.value || (a.value == b.value && a.id < b.id);
}

typedef struct query {
    kb_box_search search; /* first, so that an offer finds the rest */
    const double *state;
    double radius, shrink;
    candidate best;

    kb_id_list *found;
    bool out_of_memory;

    candidate *heap; /* the furthest on top */
    size_t heap_size;
} query;

typedef void offer_function(kb_box_search *search, kb_id id);

/* Sets the fields one by one, as clearing the probe would take a good part of a quick search. */
static void prepare(query *q, const kb_box_tree *tree, const double *state, double limit,
                    offer_function *offer, bool skip_duplicates)
{
    kb_box_search *search = &q->search;
    q->state = state;
    q->best = (candidate){limit, KB_NO_ID};
    search->tree = tree;
    search->offer = offer;
    search->by_cost = false;
    search->skip_duplicates = skip_duplicates;
    kb_probe_of(&tree->map, state, &search->probe);
    search->reach = kb_probe_reach(&search->probe, limit);
}

static void run(query *q, const kb_neighbours *index, const double *state, double limit,
                offer_function *offer, bool skip_duplicates)
{
    static kb_box_visitor *const visit[] = KB_TABLE_FOR_ISAS(kb_box_visit);
    q->best.id = KB_NO_ID;
    if (!index->tree.root || !(limit >= 0))
        return;
    prepare(q, &index->tree, state, limit, offer, skip_duplicates);
    visit[index->tree.isa](&q->search, index->tree.root);
}

static candidate measured(const query *q, kb_id id)
{
    const kb_box_tree *tree = q->search.tree;
    return (candidate){kb_metric_distance(&tree->metric, q->state, kb_box_state(tree, id)), id};
}

static void look_within(query *q, double distance)
{
    q->search.reach = kb_probe_reach(&q->search.probe, distance);
}

static void offer_nearest(kb_box_search *search, kb_id id)
{
    query *q = (query *)search;
    const candidate offered = measured(q, id);
    if (precedes(offered, q->best)) {
        q->best = offered;
        look_within(q, offered.value);
    }
}

kb_id kb_neighbours_nearest(const kb_neighbours *index, const double *state, double radius)
{
    query q;
    run(&q, index, state, radius, offer_nearest, true);
    return q.best.id;
}

static void offer_cheapest(kb_box_search *search, kb_id id)
{
    query *q = (query *)search;
    const candidate offered = {kb_box_cost(search->tree, id), id};
    if (precedes(offered, q->best) && measured(q, id).value <= q->radius) {
        q->best = offered;
        search->rank = kb_box_rank(offered.value);
    }
}

/* One pass serves both cases: it seeks the nearest until it meets an entry within the radius. What
 * it has passed over by then is further than something outside. */
static void offer_until_inside(kb_box_search *search, kb_id id)
{
    query *q = (query *)search;
    offer_nearest(search, id);
    if (q->best.value <= q->radius && q->best.id == id) {
        q->best.value = kb_box_cost(search->tree, id);
        look_within(q, q->radius);
        search->rank = kb_box_rank(q->best.value);
        search->by_cost = true;
        search->offer = offer_cheapest;
    } else if (q->shrink < 1) {
        look_within(q, kb_max(q->shrink * q->best.value, q->radius));
    }
}

kb_id kb_neighbours_best_near(const kb_neighbours *index, const double *state, double radius)
{
    query q;
    q.radius = radius;
    q.shrink = index->shrink;
    run(&q, index, state, INFINITY, offer_until_inside, true);
    return q.best.id;
}

/* Measures a filter's candidates exactly. Returns whether they confirm its estimate, so that no
 * other entry can be the answer. */
static bool refine(query *q, const kb_box_filter *filter)
{
    kb_box_search *search = &q->search;
    if (filter->count == KB_MAX_CANDIDATES)
        return false;
    for (size_t i = 0; i < filter->count; i++)
        search->offer(search, filter->ids[i]);
    if (search->by_cost)
        return search->rank <= filter->rank;
    return filter->rank == INFINITY && search->reach <= filter->reach;
}

/* For at most KB_MAX_FILTERS states. */
static void answer_some(const kb_neighbours *index, const double *const *states, size_t count,
                        double radius, bool cheapest, kb_id *found)
{
    static kb_box_filtering *const filtering[] = KB_TABLE_FOR_ISAS(kb_box_filter_all);
    enum { MIN_FILTERS = 4 };
    const kb_box_tree *tree = &index->tree;
    /* An estimate from the keys is of use only where they are as far apart as their states. */
    const bool filtered = count >= MIN_FILTERS && tree->root && radius > 0 && !tree->metric.rule;
    query queries[KB_MAX_FILTERS];
    kb_box_filter filters[KB_MAX_FILTERS];
    for (size_t i = 0; filtered && i < count; i++) {
        kb_box_search *search = &queries[i].search;
        queries[i].radius = radius;
        queries[i].shrink = 1; /* the filter has used the tolerance up */
        prepare(&queries[i], tree, states[i], cheapest ? INFINITY : radius,
                cheapest ? offer_until_inside : offer_nearest, true);
        filters[i].reach = filters[i].entered = search->reach;
        filters[i].shrink = cheapest ? (float)index->shrink : 1;
        filters[i].rank = INFINITY;
        filters[i].radius = cheapest ? kb_probe_reach(&search->probe, radius) : 0;
        filters[i].probe = &search->probe;
    }
    if (filtered)
        filtering[tree->isa](tree, filters, count);
    for (size_t i = 0; i < count; i++) {
        if (filtered && refine(&queries[i], &filters[i]))
            found[i] = queries[i].best.id;
        else if (cheapest)
            found[i] = kb_neighbours_best_near(index, states[i], radius);
        else
            found[i] = kb_neighbours_nearest(index, states[i], radius);
    }
}

static void answer_each(const kb_neighbours *index, const double *const *states, size_t count,
                        double radius, bool cheapest, kb_id *found)
{
    for (size_t done = 0; done < count; done += KB_MAX_FILTERS)
        answer_some(index, states + done,
                    count - done < KB_MAX_FILTERS ? count - done : KB_MAX_FILTERS, radius, cheapest,
                    found + done);
}

void kb_neighbours_nearest_each(const kb_neighbours *index, const double *const *states,
                                size_t count, double radius, kb_id *found)
{
    answer_each(index, states, count, radius, false, found);
}

void kb_neighbours_best_near_each(const kb_neighbours *index, const double *const *states,
                                  size_t count, double radius, kb_id *found)
{
    answer_each(index, states, count, radius, true, found);
}

kb_status kb_id_list_push(kb_id_list *list, kb_id id, kb_error *error)
{
    if (!KB_RESERVE(list->ids, list->capacity, list->count + 1))
        return kb_fail_memory(error);
    list->ids[list->count++] = id;
    return KB_OK;
}

static void offer_within(kb_box_search *search, kb_id id)
{
    query *q = (query *)search;
    kb_id_list *found = q->found;
    if (!(measured(q, id).value <= q->radius))
        return;
    if (KB_RESERVE(found->ids, found->capacity, found->count + 1))
        found->ids[found->count++] = id;
    else
        q->out_of_memory = true;
}

static int compare_ids(const void *a, const void *b)
{
    const kb_id first = *(const kb_id *)a, second = *(const kb_id *)b;
    return KB_ORDER(first, second);
}

kb_status kb_neighbours_within(const kb_neighbours *index, const double *state, double radius,
                               kb_id_list *found, kb_error *error)
{
    query q = {.radius = radius, .found = found};
    found->count = 0;
    run(&q, index, state, radius, offer_within, false);
    if (q.out_of_memory)
        return kb_fail_memory(error);
    if (found->count > 1)
        qsort(found->ids, found->count, sizeof *found->ids, compare_ids);
    return KB_OK;
}

static void replace_top(candidate *heap, size_t size, candidate item)
{
    size_t hole = 0;
    for (size_t child = 1; child < size; hole = child, child = 2 * child + 1) {
        child += child + 1 < size && precedes(heap[child], heap[child + 1]);
        if (!precedes(item, heap[child]))
            break;
        heap[hole] = heap[child];
    }
    heap[hole] = item;
}

static void offer_several(kb_box_search *search, kb_id id)
{
    query *q = (query *)search;
    const candidate offered = measured(q, id);
    if (precedes(offered, q->heap[0])) {
        replace_top(q->heap, q->heap_size, offered);
        look_within(q, q->heap[0].value);
    }
}

kb_status kb_neighbours_several(const kb_neighbours *index, const double *state, size_t count,
                                kb_id_list *found, kb_error *error)
{
    found->count = 0;
    count = count < index->tree.count ? count : index->tree.count;
    if (count == 0)
        return KB_OK;
    if (!KB_RESERVE(found->ids, found->capacity, count))
        return kb_fail_memory(error);
    candidate *heap = malloc(count * sizeof *heap);
    if (!heap)
        return kb_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        heap[i] = (candidate){INFINITY, KB_NO_ID};

    query q = {.heap = heap, .heap_size = count};
    run(&q, index, state, INFINITY, offer_several, false);
    for (size_t size = count; size-- > 0;) {
        found->ids[size] = heap[0].id;
        found->count += heap[0].id != KB_NO_ID;
        replace_top(heap, size, heap[size]);
    }
    free(heap);
    return KB_OK;
}
