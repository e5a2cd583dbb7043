#include "solve/system/process_stats.h"

#include "solve/system/cgroup.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *field(const char *status, const char *name)
{
    const char *at = strstr(status, name);
    return at ? at + strlen(name) : "";
}

static uint64_t bytes_of(const char *status, const char *name)
{
    return 1024 * strtoull(field(status, name), NULL, 10);
}

/* The kernel keeps the high-water mark, so a spike between two looks is not missed. */
kb_process_stats kb_process_stats_of(pid_t pid)
{
    char path[48], status[8192];
    snprintf(path, sizeof path, "/proc/%d/status", pid);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return (kb_process_stats){0};
    const ssize_t size = read(file, status, sizeof status - 1);
    close(file);
    status[size > 0 ? size : 0] = '\0';

    const uint64_t now = bytes_of(status, "\nVmRSS:") + bytes_of(status, "\nVmSwap:");
    const uint64_t mark = bytes_of(status, "\nVmHWM:"), peak = now > mark ? now : mark;
    const uint64_t files = bytes_of(status, "\nRssFile:");
    return (kb_process_stats){*field(status, "\nState:\t"), files, peak > files ? peak - files : 0};
}

uint64_t kb_default_memory(size_t workers)
{
    const double machine = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return (uint64_t)(0.8 * fmin(machine, kb_cgroup_bytes("")) / (double)workers);
}
