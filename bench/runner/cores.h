/* The processor's cores. */
#ifndef KB_BENCH_RUNNER_CORES_H
#define KB_BENCH_RUNNER_CORES_H

#include <stddef.h>

/* How many physical cores this process may run on; at least 1. The hardware threads of one core
 * count once, since two runs on it would slow each other. */
size_t kb_physical_cores(void);

#endif
