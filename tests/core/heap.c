#include "core/base/heap.h"

#include "core/base/random.h"

#include <criterion/criterion.h>

Test(heap, pops_what_a_scan_finds_least_with_ties_to_the_lowest_id)
{
    enum { COUNT = 2000 };
    double keys[COUNT];
    kb_random random = kb_random_seeded(1, 0);
    kb_heap heap = {0};
    kb_heap_entry least;
    kb_error error;
    for (kb_id pushed = 0; pushed < COUNT || heap.count > 0;) {
        if (pushed < COUNT && (heap.count == 0 || kb_random_below(&random, 3) > 0)) {
            keys[pushed] = (double)kb_random_below(&random, 50);
            cr_assert(!kb_heap_push(&heap, (kb_heap_entry){keys[pushed], pushed, ~pushed}, &error));
            pushed++;
            continue;
        }
        kb_id expected = 0;
        for (kb_id id = 1; id < pushed; id++)
            expected = keys[id] < keys[expected] ? id : expected;
        cr_assert(kb_heap_pop(&heap, &least) && least.id == expected && least.stamp == ~expected);
        keys[expected] = 1e9;
    }
    cr_assert_not(kb_heap_pop(&heap, &least));
    kb_heap_free(&heap);
}
