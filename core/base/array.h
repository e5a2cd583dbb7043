/* Arrays that grow. */
#ifndef KB_CORE_BASE_ARRAY_H
#define KB_CORE_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define KB_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Makes room for `count` items in the array whose pointer is at `items_address`, at least doubling
 * it when it grows. Returns false, and leaves the array as it was, when memory runs out. */
bool kb_reserve(void *items_address, size_t *capacity, size_t count, size_t item_size);

#define KB_RESERVE(items, capacity, count)                                                         \
    ((count) <= (capacity) || kb_reserve(&(items), &(capacity), (count), sizeof *(items)))

#endif
