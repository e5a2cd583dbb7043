#include "bench/runner/cores.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

/* The lowest-numbered hardware thread of the same core, or `cpu` itself if that is unknown. */
static size_t first_sibling(size_t cpu)
{
    char path[96], line[32];
    snprintf(path, sizeof path, "/sys/devices/system/cpu/cpu%zu/topology/thread_siblings_list",
             cpu);
    FILE *file = fopen(path, "re");
    if (!file)
        return cpu;
    const size_t first = fgets(line, sizeof line, file) ? strtoul(line, NULL, 10) : cpu;
    fclose(file);
    return first < CPU_SETSIZE ? first : cpu;
}

size_t kb_physical_cores(void)
{
    cpu_set_t allowed, cores;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return 1;
    CPU_ZERO(&cores);
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        if (CPU_ISSET(cpu, &allowed)) {
            const size_t core = first_sibling(cpu);
            CPU_SET(core, &cores);
        }
    }
    return (size_t)CPU_COUNT(&cores);
}
