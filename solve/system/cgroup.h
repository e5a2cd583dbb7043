/* The limits that control groups, of version 1 or 2, set on this process. Each is the lowest of its
 * group and of those above, and infinite if there is none. `root` is "" but in tests. */
#ifndef KB_SOLVE_SYSTEM_CGROUP_H
#define KB_SOLVE_SYSTEM_CGROUP_H

double kb_cgroup_bytes(const char *root);

/* CPU seconds a second. */
double kb_cgroup_cpus(const char *root);

#endif
