/* The processor's cores, and which worker gets which. */
#ifndef KB_BENCH_RUNNER_CORES_H
#define KB_BENCH_RUNNER_CORES_H

#include <sched.h>
#include <stddef.h>

typedef struct kb_core {
    int cpu;      /* a hardware thread of it that this process may use */
    int identity; /* its lowest-numbered thread, allowed or not */
    int claim;    /* a descriptor whose lock tells other kinobench commands to keep off; or -1 */
    size_t owner; /* a worker, from 1; or 0 */
} kb_core;

/* The physical cores that this process may run on. The hardware threads of one core count once,
 * since two runs on it would slow each other. */
typedef struct kb_cores {
    const char *folder;
    kb_core items[CPU_SETSIZE];
    size_t count;
} kb_cores;

#define KB_CPU_FOLDER "/sys/devices/system/cpu"

/* Among `allowed`, or if that is NULL among the CPUs of this process. */
void kb_cores_find(kb_cores *cores, const char *folder, const cpu_set_t *allowed);

/* The CPU for the next run of a worker, counted from 0, or -1 if other workers have every core. A
 * worker keeps its core, unless another command has that one too and a free one turns up. */
int kb_cores_assign(kb_cores *cores, size_t worker);

void kb_cores_release(kb_cores *cores);

/* How many runs can each have a core to themselves, within any quota of CPU time; at least 1. */
size_t kb_physical_cores(void);

#endif
