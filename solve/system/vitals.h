/* What the system says of a process. */
#ifndef KB_SOLVE_SYSTEM_VITALS_H
#define KB_SOLVE_SYSTEM_VITALS_H

#include <stdint.h>
#include <sys/types.h>

/* All 0 where it cannot be read. */
typedef struct kb_vitals {
    char state;          /* as `ps` has it: R running or ready to, T or t stopped, S asleep */
    uint64_t file_bytes; /* resident pages of the program, libraries and other files */
    uint64_t peak_bytes; /* the most that it has held, without those */
} kb_vitals;

kb_vitals kb_vitals_of(pid_t pid);

/* The memory that each of so many runs may hold if its budget does not say. */
uint64_t kb_default_memory(size_t workers);

#endif
