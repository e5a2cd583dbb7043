#include "core/base/sort.h"

#include <stdlib.h>

static int ascending(const void *a, const void *b)
{
    return KB_ORDER(*(const double *)a, *(const double *)b);
}

void kb_sort(double *values, size_t count)
{
    if (count > 0)
        qsort(values, count, sizeof *values, ascending);
}
