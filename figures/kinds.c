#include "figures/kinds.h"

#include "core/base/array.h"
#include "figure_table.h"

#define DECLARE(name) extern KB_FIGURE_KIND(name);
#define ADDRESS(name) &kb_figure_kind_##name,

KB_EACH_FIGURE_KIND(DECLARE)

const kb_figure_kind *kb_figure_kind_at(size_t index)
{
    static const kb_figure_kind *const kinds[] = {KB_EACH_FIGURE_KIND(ADDRESS)};
    return index < KB_COUNT(kinds) ? kinds[index] : NULL;
}

const char *kb_figure_kind_name_at(const void *unused, size_t index)
{
    (void)unused;
    return kb_figure_kind_at(index) ? kb_figure_kind_at(index)->name : NULL;
}
