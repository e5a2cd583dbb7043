/* An exact nearest-neighbour index over states that are stored elsewhere.
 *
 * Every answer is the one that a scan of all entries with kb_metric_distance gives, with ties going
 * to the lowest id. So none depends on the order of insertion or on the instruction set.
 *
 * Queries do not change the index, and no call rebuilds more than one path through it. Identical
 * states do not slow an insertion or a search for the nearest; other calls may look at them all. */
#ifndef KB_CORE_SEARCH_NEIGHBOURS_H
#define KB_CORE_SEARCH_NEIGHBOURS_H

#include "core/base/error.h"
#include "core/base/pool.h"
#include "core/search/metric.h"

typedef struct kb_neighbours kb_neighbours;

/* An entry is the id of a record in `pool`. The record's state, `state_offset` bytes into it, must
 * not change while it is in the index. The metric is copied; the pool outlives the index.
 * Fails for lack of memory, or as kb_isa_pick does. */
kb_status kb_neighbours_create(const kb_metric *metric, const kb_pool *pool, size_t state_offset,
                               kb_neighbours **index, kb_error *error);
void kb_neighbours_destroy(kb_neighbours *index); /* takes NULL too */

/* Prepares an index for kb_neighbours_best_near, before its first insertion. An entry's cost is the
 * double `cost_offset` bytes into its record, and must not change while it is in the index. */
void kb_neighbours_track_costs(kb_neighbours *index, size_t cost_offset);

/* Where no entry is within its radius, kb_neighbours_best_near may from now on give one that is up
 * to 1 + `tolerance` times as far as the nearest (Arya et al., 1998). Which one depends on the
 * index's layout, and so do stored runs that use this; it is the same on every instruction set. */
void kb_neighbours_approximate(kb_neighbours *index, double tolerance);

size_t kb_neighbours_count(const kb_neighbours *index);
size_t kb_neighbours_bytes(const kb_neighbours *index); /* of memory that it has touched */

/* For an id that is not in the index. Fails only for lack of memory, leaving it unchanged. */
kb_status kb_neighbours_insert(kb_neighbours *index, kb_id id, kb_error *error);

/* For an id that is in the index, before its record is released. */
void kb_neighbours_remove(kb_neighbours *index, kb_id id);

/* The nearest entry at most `radius` away, which may be infinite, or KB_NO_ID. */
kb_id kb_neighbours_nearest(const kb_neighbours *index, const double *state, double radius);

/* The entry of least cost among those at most `radius` away; if there is none, the nearest of all;
 * KB_NO_ID if the index is empty. For an index that tracks costs. */
kb_id kb_neighbours_best_near(const kb_neighbours *index, const double *state, double radius);

/* The same answers for `count` states at once, which is several times quicker. */
void kb_neighbours_nearest_each(const kb_neighbours *index, const double *const *states,
                                size_t count, double radius, kb_id *found);
void kb_neighbours_best_near_each(const kb_neighbours *index, const double *const *states,
                                  size_t count, double radius, kb_id *found);

/* Start from {0}, reuse between queries, and free `ids`. */
typedef struct kb_id_list {
    kb_id *ids;
    size_t count, capacity;
} kb_id_list;

kb_status kb_id_list_push(kb_id_list *list, kb_id id, kb_error *error);

/* Replaces the list by the entries at most `radius` away, in order of id. */
kb_status kb_neighbours_within(const kb_neighbours *index, const double *state, double radius,
                               kb_id_list *found, kb_error *error);

/* Replaces the list by the `count` nearest entries, or all if there are fewer, nearest first. */
kb_status kb_neighbours_several(const kb_neighbours *index, const double *state, size_t count,
                                kb_id_list *found, kb_error *error);

#endif
