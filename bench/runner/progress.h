/* How far a suite has come, on standard error: a bar on a terminal, else a line now and then. */
#ifndef KB_BENCH_RUNNER_PROGRESS_H
#define KB_BENCH_RUNNER_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct kb_progress {
    size_t done, total;
    double seconds_a_run; /* the guess until a run has ended; 0 for none */
    double started, last_done, next_shown;
    bool redraws;
} kb_progress;

/* `max_seconds` is what the runs take if each spends its time budget, or 0 if they have none. */
kb_progress kb_progress_begin(size_t total, double max_seconds);
void kb_progress_count_run(kb_progress *progress);

/* Shows it if that is due. */
void kb_progress_show(kb_progress *progress);

/* Takes the bar off the screen, before a message or for good. */
void kb_progress_clear(const kb_progress *progress);

typedef struct kb_span {
    char text[32];
} kb_span;

/* For people: "42 s", "3 min 05 s", "7 h 20 min". */
kb_span kb_span_of(double seconds);

/* "300 MB", "1.50 GB". */
kb_span kb_size_of(double bytes);

#endif
