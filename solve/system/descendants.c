#include "solve/system/descendants.h"

#include "core/system/clock.h"
#include "solve/system/process_stats.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_DEPTH = 64 };

typedef void visitor(pid_t pid, void *context);

/* Children come first: once a process is dead, its children are no longer listed as its own. */
static void visit_descendants(pid_t pid, int depth, visitor *visit, void *context)
{
    char path[320];
    snprintf(path, sizeof path, "/proc/%d/task", pid);
    DIR *threads = depth < MAX_DEPTH ? opendir(path) : NULL;
    if (!threads)
        return;
    for (const struct dirent *thread; (thread = readdir(threads));) {
        snprintf(path, sizeof path, "/proc/%d/task/%s/children", pid, thread->d_name);
        FILE *list = thread->d_name[0] == '.' ? NULL : fopen(path, "re");
        if (!list)
            continue;
        for (char number[16]; fscanf(list, "%15s", number) == 1;) {
            const pid_t child = (pid_t)strtol(number, NULL, 10);
            if (child <= 0)
                continue;
            visit_descendants(child, depth + 1, visit, context);
            visit(child, context);
        }
        fclose(list);
    }
    closedir(threads);
}

/* Fields 16 and 17 of its `stat`. Field 2 is its name, in brackets, and may hold anything. */
static double seconds_of_ended_children(pid_t pid)
{
    char path[48], line[1024];
    snprintf(path, sizeof path, "/proc/%d/stat", pid);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    line[fread(line, 1, sizeof line - 1, file)] = '\0';
    fclose(file);
    char *at = strrchr(line, ')');
    for (int field = 2; at && field < 16; field++)
        at = strchr(at + 1, ' ');
    if (!at)
        return 0;
    const double user = strtod(at, &at);
    return (user + strtod(at, NULL)) / (double)sysconf(_SC_CLK_TCK);
}

static void add_usage(pid_t pid, void *context)
{
    kb_usage *usage = context;
    const kb_process_stats process_stats = kb_process_stats_of(pid);
    clockid_t clock;
    usage->peak_bytes += process_stats.peak_bytes;
    usage->file_bytes += process_stats.file_bytes;
    if (clock_getcpuclockid(pid, &clock) == 0)
        usage->cpu_seconds += kb_clock(clock) + seconds_of_ended_children(pid);
}

kb_usage kb_descendants_usage(pid_t ancestor)
{
    kb_usage usage = {0};
    visit_descendants(ancestor, 0, add_usage, &usage);
    return usage;
}

static void send_signal(pid_t pid, void *signal)
{
    kill(pid, *(const int *)signal);
}

void kb_descendants_signal(pid_t ancestor, int signal)
{
    visit_descendants(ancestor, 0, send_signal, &signal);
}
