/* Counts the time in calls of a user's code, less that in its calls back into kinobench.
 *
 * Reading the clock around every short call would slow the code that is measured. So after a short
 * call most go untimed, and the next that is timed stands for them all. */
#ifndef KB_PROBLEMS_PLUGINS_STOPWATCH_H
#define KB_PROBLEMS_PLUGINS_STOPWATCH_H

#include "core/system/clock.h"

#include <stdbool.h>

#define KB_SHORT_CALL_SECONDS 20e-6
enum { KB_UNTIMED_CALLS = 16 };

/* Start from {0}. */
typedef struct kb_stopwatch {
    double *total; /* seconds, which it adds to; or NULL */
    bool timing;   /* the call under way */
    double began, inside;
    unsigned to_skip, skipped;
    double last; /* the seconds of the last timed call */
} kb_stopwatch;

/* Around a call of the user's code. */
static inline void kb_stopwatch_start(kb_stopwatch *watch)
{
    watch->timing = watch->total && watch->skipped == watch->to_skip;
    watch->skipped += !watch->timing;
    watch->inside = 0;
    if (watch->timing)
        watch->began = kb_now();
}

static inline void kb_stopwatch_stop(kb_stopwatch *watch)
{
    if (!watch->timing)
        return;
    const double elapsed = kb_now() - watch->began;
    const double outside = elapsed > watch->inside ? elapsed - watch->inside : 0;
    /* A call in which the process lost its core must not stand for others. */
    const double usual = elapsed < 100 * KB_SHORT_CALL_SECONDS ? outside : watch->last;
    *watch->total += outside + watch->skipped * usual;
    *watch = (kb_stopwatch){watch->total, .last = usual,
                            .to_skip = elapsed < KB_SHORT_CALL_SECONDS ? KB_UNTIMED_CALLS : 0};
}

/* Around a call back. */
static inline void kb_stopwatch_pause(kb_stopwatch *watch)
{
    if (watch->timing)
        watch->inside -= kb_now();
}

static inline void kb_stopwatch_resume(kb_stopwatch *watch)
{
    if (watch->timing)
        watch->inside += kb_now();
}

#endif
