/* What the system says of a process. */
#ifndef KB_SOLVE_SYSTEM_PROCESS_STATS_H
#define KB_SOLVE_SYSTEM_PROCESS_STATS_H

#include <stdint.h>
#include <sys/types.h>

/* All 0 where it cannot be read. */
typedef struct kb_process_stats {
    char state;          /* as `ps` has it: R running or ready to, T or t stopped, S asleep */
    uint64_t file_bytes; /* resident pages of the program, libraries and other files */
    uint64_t peak_bytes; /* its high-water mark, without those */
} kb_process_stats;

kb_process_stats kb_process_stats_of(pid_t pid);

/* The memory that each of so many runs may hold if its budget does not say. */
uint64_t kb_default_memory(size_t workers);

#endif
