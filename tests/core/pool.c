#include "core/base/pool.h"

#include <criterion/criterion.h>
#include <string.h>

/* 60 MB, which is past the single chunks and into a third slab. */
Test(pool, records_keep_apart_across_chunks_and_slabs)
{
    enum { SIZE = 2000, COUNT = 30000 };
    kb_pool pool = kb_pool_of(SIZE);
    kb_error error;
    size_t wrong = 0;
    for (kb_id expected = 0, id; expected < COUNT; expected++) {
        if (kb_pool_take(&pool, &id, &error) != KB_OK || id != expected)
            cr_assert_fail("record %u", expected);
        memset(kb_pool_at(&pool, id), (int)(id % 251), SIZE);
    }
    for (kb_id id = 0; id < COUNT; id++) {
        const unsigned char *record = kb_pool_at(&pool, id);
        wrong += record[0] != id % 251 || record[SIZE - 1] != id % 251;
    }
    cr_assert_eq(wrong, 0);
    kb_pool_free(&pool);
}
