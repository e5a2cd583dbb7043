/* Clocks, in seconds. */
#ifndef KB_CORE_SYSTEM_CLOCK_H
#define KB_CORE_SYSTEM_CLOCK_H

#include <time.h>

static inline double kb_clock(clockid_t clock)
{
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* The same in every process, and never set back. It goes on while the machine sleeps. */
static inline double kb_now(void)
{
    return kb_clock(CLOCK_BOOTTIME);
}

#endif
