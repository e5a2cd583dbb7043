#include "core/base/embedded.h"

#include <string.h>

const kb_embedded *kb_embedded_find(const kb_embedded *table, const char *name)
{
    for (; table->name; table++) {
        if (strcmp(table->name, name) == 0)
            return table;
    }
    return NULL;
}
