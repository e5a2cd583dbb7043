#include "core/pool.h"

#include "core/array.h"

#include <stdlib.h>
#include <string.h>

kb_pool kb_pool_of(size_t record_size)
{
    return (kb_pool){.record_size = (record_size + 7) / 8 * 8, .released = KB_NO_ID};
}

void kb_pool_free(kb_pool *pool)
{
    for (size_t i = 0; i * KB_POOL_CHUNK < pool->issued; i++)
        free(pool->chunks[i]);
    free(pool->chunks);
    *pool = kb_pool_of(pool->record_size);
}

static bool add_chunk(kb_pool *pool)
{
    const size_t chunk = pool->issued / KB_POOL_CHUNK;
    if (pool->issued >= KB_NO_ID - KB_POOL_CHUNK ||
        !KB_RESERVE(pool->chunks, pool->chunk_capacity, chunk + 1))
        return false;
    pool->chunks[chunk] = aligned_alloc(64, KB_POOL_CHUNK * pool->record_size);
    return pool->chunks[chunk] != NULL;
}

kb_status kb_pool_take(kb_pool *pool, kb_id *id, kb_error *error)
{
    if (pool->released != KB_NO_ID) {
        *id = pool->released;
        memcpy(&pool->released, kb_pool_at(pool, *id), sizeof(kb_id));
    } else {
        if (pool->issued % KB_POOL_CHUNK == 0 && !add_chunk(pool))
            return kb_fail_memory(error);
        *id = pool->issued++;
    }
    pool->count++;
    return KB_OK;
}

void kb_pool_release(kb_pool *pool, kb_id id)
{
    memcpy(kb_pool_at(pool, id), &pool->released, sizeof(kb_id));
    pool->released = id;
    pool->count--;
}
