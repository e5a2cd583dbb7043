/* Records of one size, known by small ids. A record never moves, growth never copies, and a
 * released record is the next one handed out. */
#ifndef KB_CORE_BASE_POOL_H
#define KB_CORE_BASE_POOL_H

#include "core/base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef uint32_t kb_id;
#define KB_NO_ID UINT32_MAX

enum {
    KB_POOL_CHUNK = 1024 /* records */
};

typedef struct kb_pool {
    char **chunks; /* each aligned to a cache line */
    size_t chunk_capacity;
    size_t record_size;
    size_t count;   /* records in use */
    kb_id issued;   /* every id so far is below this */
    kb_id released; /* a list, linked through the first four bytes of each record */
} kb_pool;

/* `record_size` is rounded up to a multiple of 8. */
kb_pool kb_pool_of(size_t record_size);
void kb_pool_free(kb_pool *pool);

/* The record's contents are undefined. */
kb_status kb_pool_take(kb_pool *pool, kb_id *id, kb_error *error);
void kb_pool_release(kb_pool *pool, kb_id id);

static inline void *kb_pool_at(const kb_pool *pool, kb_id id)
{
    return pool->chunks[id / KB_POOL_CHUNK] + id % KB_POOL_CHUNK * pool->record_size;
}

#endif
