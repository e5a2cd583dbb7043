#include "core/base/pool.h"

#include "core/base/array.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* A large pool takes its chunks from slabs of huge pages, since a search that roams over it would
 * otherwise wait as long for the page tables as for the records. */
enum { SLAB_BYTES = 16 << 20, HUGE_PAGE = 2 << 20 };

/* The first so many come one by one. */
static size_t chunks_a_slab(const kb_pool *pool)
{
    return 1 + SLAB_BYTES / (KB_POOL_CHUNK * pool->record_size);
}

kb_pool kb_pool_of(size_t record_size)
{
    return (kb_pool){.record_size = (record_size + 7) / 8 * 8, .released = KB_NO_ID};
}

void kb_pool_free(kb_pool *pool)
{
    for (size_t i = 0, next = 0; i * KB_POOL_CHUNK < pool->issued; i++) {
        if (i < next) /* inside a slab */
            continue;
        free(pool->chunks[i]);
        next = i < chunks_a_slab(pool) ? 0 : i + chunks_a_slab(pool);
    }
    free(pool->chunks);
    *pool = kb_pool_of(pool->record_size);
}

static char *new_slab(size_t bytes)
{
    char *slab = aligned_alloc(HUGE_PAGE, (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE);
    if (slab) /* only advice, which a system may ignore */
        madvise(slab, bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    return slab;
}

static bool add_chunk(kb_pool *pool)
{
    const size_t chunk = pool->issued / KB_POOL_CHUNK;
    if (pool->issued >= KB_NO_ID - KB_POOL_CHUNK ||
        !KB_RESERVE(pool->chunks, pool->chunk_capacity, chunk + 1))
        return false;
    const size_t bytes = KB_POOL_CHUNK * pool->record_size, together = chunks_a_slab(pool);
    if (chunk < together)
        pool->chunks[chunk] = aligned_alloc(64, bytes);
    else if (chunk % together == 0)
        pool->chunks[chunk] = new_slab(together * bytes);
    else
        pool->chunks[chunk] = pool->chunks[chunk - 1] + bytes;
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
