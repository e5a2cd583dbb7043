#include "bench/runner/progress.h"

#include "cli/terminal.h"
#include "core/base/clock.h"

#include <math.h>

enum { BAR_WIDTH = 24 };

kb_span kb_span_of(double seconds)
{
    kb_span span;
    const double whole = round(fmin(seconds, 1e12)), minutes = floor(whole / 60);
    if (whole < 60)
        snprintf(span.text, sizeof span.text, "%.*f s", seconds < 10, seconds);
    else if (minutes < 60)
        snprintf(span.text, sizeof span.text, "%.0f min %02.0f s", minutes, fmod(whole, 60));
    else
        snprintf(span.text, sizeof span.text, "%.0f h %02.0f min", floor(minutes / 60),
                 fmod(minutes, 60));
    return span;
}

kb_span kb_size_of(double bytes)
{
    kb_span size;
    const bool large = bytes >= 999.5e6;
    const double value = bytes / (large ? 1e9 : 1e6);
    snprintf(size.text, sizeof size.text, "%.*f %s", value < 10 ? 2 : value < 100, value,
             large ? "GB" : "MB");
    return size;
}

kb_progress kb_progress_begin(size_t total, double max_seconds)
{
    const double now = kb_now();
    const bool redraws = kb_is_terminal(stderr);
    return (kb_progress){.total = total,
                         .seconds_a_run = max_seconds / (double)total,
                         .started = now,
                         .last_done = now,
                         .next_shown = redraws ? now : now + 5,
                         .redraws = redraws};
}

void kb_progress_count_run(kb_progress *progress)
{
    progress->done++;
    progress->last_done = kb_now();
}

/* The pace so far takes over from the guess as runs end; alone, it would be far off at first,
 * when the runs that began together end together. */
static double seconds_left(const kb_progress *progress, double now)
{
    const double guess_weight = progress->seconds_a_run > 0 ? 8 : 0;
    const double pace =
        (progress->last_done - progress->started + guess_weight * progress->seconds_a_run) /
        ((double)progress->done + guess_weight);
    return fmax(pace * (double)(progress->total - progress->done) - (now - progress->last_done), 0);
}

void kb_progress_show(kb_progress *progress)
{
    const double now = kb_now();
    if (now < progress->next_shown)
        return;
    /* Lines come less often as the night goes on, so that a log stays short. */
    progress->next_shown =
        now + (progress->redraws ? 0.2 : fmin(fmax((now - progress->started) / 4, 5), 600));

    if (progress->redraws) {
        char bar[BAR_WIDTH + 1] = "";
        for (size_t i = 0; i < BAR_WIDTH; i++)
            bar[i] = i < BAR_WIDTH * progress->done / progress->total ? '#' : '.';
        fprintf(stderr, "\r[%s] ", bar);
    }
    fprintf(stderr, "%zu/%zu runs", progress->done, progress->total);
    if (progress->done > 0 || progress->seconds_a_run > 0)
        fprintf(stderr, ", %s left", kb_span_of(seconds_left(progress, now)).text);
    fputs(progress->redraws ? "\033[K" : "\n", stderr);
}

void kb_progress_clear(const kb_progress *progress)
{
    if (progress->redraws)
        fputs("\r\033[K", stderr);
}
