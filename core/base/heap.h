/* A priority queue of ids. */
#ifndef KB_CORE_BASE_HEAP_H
#define KB_CORE_BASE_HEAP_H

#include "core/base/pool.h"

#include <stdbool.h>

typedef struct kb_heap_entry {
    double key;
    kb_id id;
    uint32_t stamp; /* the caller's, to tell an entry whose id has since been reused */
} kb_heap_entry;

/* Start from {0}. */
typedef struct kb_heap {
    kb_heap_entry *entries;
    size_t count, capacity;
} kb_heap;

void kb_heap_free(kb_heap *heap);

/* Fails only for lack of memory. */
kb_status kb_heap_push(kb_heap *heap, kb_heap_entry entry, kb_error *error);

/* Takes out the entry of least key, and of those the lowest id. False if the heap is empty. */
bool kb_heap_pop(kb_heap *heap, kb_heap_entry *top);

#endif
