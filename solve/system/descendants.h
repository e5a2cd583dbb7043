/* The processes that one process started, and those that they started, whatever their group. */
#ifndef KB_SOLVE_SYSTEM_DESCENDANTS_H
#define KB_SOLVE_SYSTEM_DESCENDANTS_H

#include <stdint.h>
#include <sys/types.h>

/* Sums over those that have not been waited for. */
typedef struct kb_usage {
    double cpu_seconds;              /* with those that each has waited for itself */
    uint64_t peak_bytes, file_bytes; /* as in kb_process_stats */
} kb_usage;

kb_usage kb_descendants_usage(pid_t ancestor);

void kb_descendants_signal(pid_t ancestor, int signal);

#endif
