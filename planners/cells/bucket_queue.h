/* A priority queue that takes constant time, since it tells keys apart only to a quarter of an
 * octave. Within that, the first in is the first out. */
#ifndef KB_PLANNERS_CELLS_BUCKET_QUEUE_H
#define KB_PLANNERS_CELLS_BUCKET_QUEUE_H

#include "core/base/array.h"
#include "core/base/pool.h"

#include <stdlib.h>
#include <string.h>

enum { KB_BUCKETS_AN_OCTAVE = 4, KB_BUCKETS = 64 * KB_BUCKETS_AN_OCTAVE };

typedef struct kb_queued {
    kb_id id;
    uint32_t stamp; /* the caller's, to tell an entry whose id has since been reused */
} kb_queued;

typedef struct kb_bucket {
    kb_queued *entries;
    size_t first, end, capacity;
} kb_bucket;

/* Start from {0}. */
typedef struct kb_bucket_queue {
    kb_bucket buckets[KB_BUCKETS];
    size_t lowest; /* those below are empty */
} kb_bucket_queue;

static inline void kb_bucket_queue_free(kb_bucket_queue *queue)
{
    for (size_t i = 0; i < KB_BUCKETS; i++)
        free(queue->buckets[i].entries);
}

/* For a key of at least 1: its exponent and the two bits after. */
static inline size_t kb_bucket_of(double key)
{
    uint64_t bits;
    memcpy(&bits, &key, sizeof bits);
    const size_t bucket = (size_t)(bits >> 50) - (size_t)1023 * KB_BUCKETS_AN_OCTAVE;
    return bucket < KB_BUCKETS ? bucket : KB_BUCKETS - 1;
}

static inline kb_status kb_bucket_queue_push(kb_bucket_queue *queue, size_t bucket, kb_queued entry,
                                             kb_error *error)
{
    kb_bucket *b = &queue->buckets[bucket];
    if (b->first > 0 && b->first >= b->end - b->first) {
        memmove(b->entries, b->entries + b->first, (b->end - b->first) * sizeof entry);
        b->end -= b->first;
        b->first = 0;
    }
    if (!KB_RESERVE(b->entries, b->capacity, b->end + 1))
        return kb_fail_memory(error);
    b->entries[b->end++] = entry;
    queue->lowest = bucket < queue->lowest ? bucket : queue->lowest;
    return KB_OK;
}

/* From a queue that is not empty. The entry was in the bucket `lowest`. */
static inline kb_queued kb_bucket_queue_pop(kb_bucket_queue *queue)
{
    while (queue->buckets[queue->lowest].first == queue->buckets[queue->lowest].end)
        queue->lowest++;
    kb_bucket *b = &queue->buckets[queue->lowest];
    return b->entries[b->first++];
}

/* The id that is likely to be taken so many pops after the next, or KB_NO_ID. */
static inline kb_id kb_bucket_queue_peek(const kb_bucket_queue *queue, size_t ahead)
{
    const kb_bucket *b = &queue->buckets[queue->lowest];
    return b->first + ahead < b->end ? b->entries[b->first + ahead].id : KB_NO_ID;
}

#endif
