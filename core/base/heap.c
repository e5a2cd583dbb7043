#include "core/base/heap.h"

#include "core/base/array.h"

#include <stdlib.h>

static bool precedes(const kb_heap_entry *a, const kb_heap_entry *b)
{
    return a->key < b->key || (a->key == b->key && a->id < b->id);
}

void kb_heap_free(kb_heap *heap)
{
    free(heap->entries);
    *heap = (kb_heap){0};
}

static void rise(kb_heap_entry *entries, size_t hole, kb_heap_entry entry)
{
    for (; hole > 0 && precedes(&entry, &entries[(hole - 1) / 2]); hole = (hole - 1) / 2)
        entries[hole] = entries[(hole - 1) / 2];
    entries[hole] = entry;
}

kb_status kb_heap_push(kb_heap *heap, kb_heap_entry entry, kb_error *error)
{
    if (!KB_RESERVE(heap->entries, heap->capacity, heap->count + 1))
        return kb_fail_memory(error);
    rise(heap->entries, heap->count++, entry);
    return KB_OK;
}

/* The last entry nearly always belongs near the bottom, so the hole goes all the way down first. */
bool kb_heap_pop(kb_heap *heap, kb_heap_entry *top)
{
    if (heap->count == 0)
        return false;
    kb_heap_entry *entries = heap->entries;
    const size_t count = --heap->count;
    *top = entries[0];
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += child + 1 < count && precedes(&entries[child + 1], &entries[child]);
        entries[hole] = entries[child];
        hole = child;
    }
    rise(entries, hole, entries[count]);
    return true;
}
