#include "core/base/array.h"

#include <stdlib.h>
#include <string.h>

bool kb_reserve(void *items_address, size_t *capacity, size_t count, size_t item_size)
{
    if (count <= *capacity)
        return true;
    const size_t doubled = *capacity < 4 ? 8 : 2 * *capacity;
    const size_t wanted = count > doubled ? count : doubled;

    void *items;
    memcpy(&items, items_address, sizeof items);
    items = reallocarray(items, wanted, item_size);
    if (!items)
        return false;
    memcpy(items_address, &items, sizeof items);
    *capacity = wanted;
    return true;
}
