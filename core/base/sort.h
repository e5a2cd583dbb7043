/* Putting things in order. */
#ifndef KB_CORE_BASE_SORT_H
#define KB_CORE_BASE_SORT_H

#include <stddef.h>

/* -1, 0 or 1, as qsort wants for ascending order. Evaluates each argument twice. */
#define KB_ORDER(a, b) (((a) > (b)) - ((a) < (b)))

/* In ascending order; none is NaN. */
void kb_sort(double *values, size_t count);

#endif
