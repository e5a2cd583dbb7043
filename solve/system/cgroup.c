#include "solve/system/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef double limit_reader(const char *folder);

static FILE *open_under(const char *folder, const char *name)
{
    char path[PATH_MAX];
    const int size = snprintf(path, sizeof path, "%s/%s", folder, name);
    return size < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The number at that place on a file's first line. "max", -1 and a missing file are no limit. */
static double number_in(const char *folder, const char *name, int place)
{
    char line[64] = "", *end = line;
    FILE *file = open_under(folder, name);
    if (!file)
        return INFINITY;
    double number = 0;
    if (fgets(line, sizeof line, file)) {
        for (int i = 0; i <= place; i++)
            number = strtod(end, &end);
    }
    fclose(file);
    return number > 0 ? number : INFINITY;
}

static double bytes_in(const char *folder)
{
    return fmin(number_in(folder, "memory.limit_in_bytes", 0),
                fmin(number_in(folder, "memory.max", 0), number_in(folder, "memory.high", 0)));
}

/* With no quota a ratio is infinite, or NaN, which fmin passes over. */
static double cpus_in(const char *folder)
{
    return fmin(number_in(folder, "cpu.max", 0) / number_in(folder, "cpu.max", 1),
                number_in(folder, "cpu.cfs_quota_us", 0) /
                    number_in(folder, "cpu.cfs_period_us", 0));
}

/* In a container the mount may be the group itself, and the path below it not exist: the walk ends
 * there all the same. */
static double lowest_above(const char *root, const char *controllers, char *group,
                           limit_reader *read_limit)
{
    double lowest = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        char folder[PATH_MAX];
        *end = '\0';
        if (snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, controllers, group) <
            PATH_MAX)
            lowest = fmin(lowest, read_limit(folder));
    }
    return lowest;
}

/* A line is "4:memory:/a/b" in version 1, and "0::/a/b" in version 2. */
static double lowest_limit(const char *root, limit_reader *read_limit)
{
    FILE *groups = open_under(root, "proc/self/cgroup");
    if (!groups)
        return INFINITY;
    double lowest = INFINITY;
    for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        if (rest && (!*controllers || strstr(controllers, "memory") || strstr(controllers, "cpu")))
            lowest = fmin(lowest, lowest_above(root, controllers, rest, read_limit));
    }
    fclose(groups);
    return lowest;
}

double kb_cgroup_bytes(const char *root)
{
    return lowest_limit(root, bytes_in);
}

double kb_cgroup_cpus(const char *root)
{
    return lowest_limit(root, cpus_in);
}
