/* The neighbour index, over a caller's states. */
#include "library/scenario.h"

#include "core/base/array.h"
#include "core/base/sort.h"
#include "core/search/neighbours.h"

#include <stdlib.h>

enum { QUERIES_AT_ONCE = 64 };

typedef struct record {
    bool present;
    double state[];
} record;

struct kb_index {
    kb_scenario *scenario;
    const kb_problem *problem;
    kb_pool records; /* none is released, so that no id comes twice */
    kb_neighbours *neighbours;
};

static record *record_at(const kb_index *index, size_t id)
{
    return kb_pool_at(&index->records, (kb_id)id);
}

static kb_status set_up(kb_index *index, const kb_scenario *scenario, kb_error *error)
{
    KB_TRY(kb_scenario_copy(scenario, &index->scenario, error));
    index->problem = &index->scenario->current.problem;
    index->records = kb_pool_of(sizeof(record) + index->problem->states.size * sizeof(double));
    return kb_neighbours_create(&index->problem->metric, &index->records, offsetof(record, state),
                                &index->neighbours, error);
}

kb_status kb_index_create(const kb_scenario *scenario, kb_index **index, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(index);
    kb_index *made = calloc(1, sizeof *made);
    const kb_status status = made ? set_up(made, scenario, error) : kb_fail_memory(error);
    if (status == KB_OK)
        *index = made;
    else
        kb_index_free(made);
    return status;
}

void kb_index_free(kb_index *index)
{
    if (!index)
        return;
    kb_neighbours_destroy(index->neighbours);
    kb_pool_free(&index->records);
    kb_scenario_free(index->scenario);
    free(index);
}

kb_status kb_index_add(kb_index *index, const kb_states_def *given, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE(index);
    KB_TAKE_DEF(kb_states_def, def, given);
    KB_TRY(
        kb_check_states(index->scenario, def.states, def.count, def.state_size, "states", error));
    const kb_space *space = &index->problem->states;
    for (size_t i = 0; i < def.count; i++) {
        kb_id id;
        KB_TRY(kb_pool_take(&index->records, &id, error));
        record *added = record_at(index, id);
        added->present = false;
        kb_take_state(space, def.states + i * def.state_size, space->size, added->state);
        KB_TRY(kb_neighbours_insert(index->neighbours, id, error));
        added->present = true;
    }
    return KB_OK;
}

kb_status kb_index_remove(kb_index *index, size_t id, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE(index);
    if (id >= index->records.count || !record_at(index, id)->present)
        return kb_fail(error, KB_BAD_INPUT, "the index has no state with the id %zu", id);
    kb_neighbours_remove(index->neighbours, (kb_id)id);
    record_at(index, id)->present = false;
    return KB_OK;
}

size_t kb_index_count(const kb_index *index)
{
    return index ? kb_neighbours_count(index->neighbours) : 0;
}

typedef struct match {
    double distance;
    kb_id id;
} match;

typedef struct search {
    const kb_index *index;
    size_t limit;
    double radius;
    kb_id_list found; /* by one query */
    match *matches;   /* of all so far */
    size_t count, capacity;
} search;

static int nearest_first(const void *first, const void *second)
{
    const match *a = first, *b = second;
    return a->distance != b->distance ? KB_ORDER(a->distance, b->distance) : KB_ORDER(a->id, b->id);
}

/* `nearest` is the answer if the limit is 1. */
static kb_status add_matches(search *s, const double *state, kb_id nearest, kb_error *error)
{
    const kb_neighbours *neighbours = s->index->neighbours;
    s->found.count = 0;
    if (s->limit == 1 && nearest != KB_NO_ID)
        KB_TRY(kb_id_list_push(&s->found, nearest, error));
    else if (s->limit > 1 && s->limit < kb_neighbours_count(neighbours))
        KB_TRY(kb_neighbours_several(neighbours, state, s->limit, &s->found, error));
    else if (s->limit > 1)
        KB_TRY(kb_neighbours_within(neighbours, state, s->radius, &s->found, error));
    if (!KB_RESERVE(s->matches, s->capacity, s->count + s->found.count + 1))
        return kb_fail_memory(error);

    const size_t first = s->count;
    for (size_t i = 0; i < s->found.count; i++) {
        const kb_id id = s->found.ids[i];
        const double distance =
            kb_metric_distance(&s->index->problem->metric, state, record_at(s->index, id)->state);
        if (distance <= s->radius)
            s->matches[s->count++] = (match){distance, id};
    }
    qsort(s->matches + first, s->count - first, sizeof *s->matches, nearest_first);
    return KB_OK;
}

/* The index finds the nearest several times quicker for many states together. */
static kb_status query_some(search *s, const kb_query_def *def, size_t first, size_t *offsets,
                            kb_error *error)
{
    const kb_space *space = &s->index->problem->states;
    const size_t count =
        def->count - first < QUERIES_AT_ONCE ? def->count - first : QUERIES_AT_ONCE;
    double room[QUERIES_AT_ONCE][KB_MAX_COORDINATES];
    const double *states[QUERIES_AT_ONCE] = {0};
    kb_id nearest[QUERIES_AT_ONCE] = {0};
    for (size_t i = 0; i < count; i++) {
        kb_take_state(space, def->states + (first + i) * def->state_size, space->size, room[i]);
        states[i] = room[i];
    }
    if (s->limit == 1)
        kb_neighbours_nearest_each(s->index->neighbours, states, count, s->radius, nearest);
    for (size_t i = 0; i < count; i++) {
        KB_TRY(add_matches(s, states[i], nearest[i], error));
        offsets[first + i + 1] = s->count;
    }
    return KB_OK;
}

static kb_status query(search *s, const kb_query_def *def, kb_matches *result, kb_error *error)
{
    size_t *offsets = kb_answer_array(result, def->count + 1, sizeof *offsets);
    KB_TRY(kb_answer_status(result, error));
    for (size_t first = 0; first < def->count; first += QUERIES_AT_ONCE)
        KB_TRY(query_some(s, def, first, offsets, error));

    size_t *ids = kb_answer_array(result, s->count, sizeof *ids);
    double *distances = kb_answer_array(result, s->count, sizeof *distances);
    KB_TRY(kb_answer_status(result, error));
    for (size_t i = 0; i < s->count; i++) {
        ids[i] = s->matches[i].id;
        distances[i] = s->matches[i].distance;
    }
    *result = (kb_matches){def->count, offsets, ids, distances};
    return KB_OK;
}

kb_status kb_index_query(const kb_index *index, const kb_query_def *given, kb_matches **matches,
                         kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(matches);
    KB_REQUIRE(index);
    KB_TAKE_DEF(kb_query_def, def, given);
    KB_TRY(
        kb_check_states(index->scenario, def.states, def.count, def.state_size, "states", error));
    if (!(def.radius >= 0))
        return kb_fail(error, KB_BAD_INPUT, "a radius cannot be %g", def.radius);
    const size_t default_limit = def.radius > 0 ? SIZE_MAX : 1;
    search s = {index, def.max_neighbours > 0 ? def.max_neighbours : default_limit,
                .radius = def.radius > 0 ? def.radius : INFINITY};
    kb_matches *result = kb_answer_create(sizeof *result);
    kb_status status = result ? query(&s, &def, result, error) : kb_fail_memory(error);
    free(s.found.ids);
    free(s.matches);
    *matches = kb_answer_finish(result, &status, error);
    return status;
}

void kb_matches_free(kb_matches *matches)
{
    kb_answer_free(matches);
}
