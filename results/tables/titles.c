#include "results/tables/titles.h"

#include <string.h>

size_t kb_title_order(const kb_titles *titles, const char *label, size_t place_in_suite)
{
    for (size_t place = 0; place < titles->count; place++) {
        if (strcmp(titles->items[place].label, label) == 0)
            return place;
    }
    return titles->count + place_in_suite;
}

const char *kb_title_of(const kb_titles *titles, const char *label)
{
    const size_t place = kb_title_order(titles, label, 0);
    return place < titles->count ? titles->items[place].title : label;
}
