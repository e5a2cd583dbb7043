#include "bench/runner/cores.h"

#include "solve/system/cgroup.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

/* The lowest-numbered hardware thread of the same core, or `cpu` itself if that is unknown. */
static size_t first_sibling(const char *folder, size_t cpu)
{
    char path[PATH_MAX], line[32];
    snprintf(path, sizeof path, "%s/cpu%zu/topology/thread_siblings_list", folder, cpu);
    FILE *file = fopen(path, "re");
    if (!file)
        return cpu;
    const size_t first = fgets(line, sizeof line, file) ? strtoul(line, NULL, 10) : cpu;
    fclose(file);
    return first < CPU_SETSIZE ? first : cpu;
}

void kb_cores_find(kb_cores *cores, const char *folder, const cpu_set_t *allowed)
{
    cpu_set_t own, seen;
    cores->folder = folder;
    cores->count = 0;
    if (!allowed && sched_getaffinity(0, sizeof own, &own) != 0)
        return;
    CPU_ZERO(&seen);
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        if (!CPU_ISSET(cpu, allowed ? allowed : &own))
            continue;
        const size_t identity = first_sibling(folder, cpu);
        if (!CPU_ISSET(identity, &seen))
            cores->items[cores->count++] = (kb_core){(int)cpu, (int)identity, .claim = -1};
        CPU_SET(identity, &seen);
    }
}

/* The lock is on the kernel's own folder for the core: every user can take it, it leaves no file
 * behind, and it ends with its holder. */
static bool claim(const kb_cores *cores, kb_core *core)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/cpu%d", cores->folder, core->identity);
    core->claim = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (core->claim >= 0 && flock(core->claim, LOCK_EX | LOCK_NB) != 0) {
        close(core->claim);
        core->claim = -1;
    }
    return core->claim >= 0;
}

/* The worker's own core; for a new worker the one that we are on, which the system judged idle. */
static size_t first_choice(const kb_cores *cores, size_t owner)
{
    const int here = sched_getcpu();
    size_t choice = 0;
    for (size_t i = 0; i < cores->count; i++) {
        if (cores->items[i].owner == owner)
            return i;
        if (cores->items[i].cpu <= here)
            choice = i;
    }
    return choice;
}

int kb_cores_assign(kb_cores *cores, size_t worker)
{
    const size_t owner = worker + 1, first = first_choice(cores, owner);
    kb_core *chosen = NULL;
    for (size_t i = 0; i < cores->count && !(chosen && chosen->claim >= 0); i++) {
        kb_core *core = &cores->items[(first + i) % cores->count];
        if (core->owner != 0 && core->owner != owner)
            continue;
        core->owner = 0;
        if (core->claim >= 0 || claim(cores, core) || !chosen)
            chosen = core;
    }
    if (!chosen)
        return -1;
    chosen->owner = owner;
    return chosen->cpu;
}

void kb_cores_release(kb_cores *cores)
{
    for (size_t i = 0; i < cores->count; i++) {
        if (cores->items[i].claim >= 0)
            close(cores->items[i].claim);
    }
    cores->count = 0;
}

size_t kb_physical_cores(void)
{
    kb_cores cores;
    kb_cores_find(&cores, KB_CPU_FOLDER, NULL);
    return (size_t)fmax(fmin((double)cores.count, kb_cgroup_cpus("")), 1);
}
