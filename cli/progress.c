#include "cli/progress.h"

#include "cli/terminal.h"
#include "core/system/clock.h"
#include "results/tables/rounding.h"

#include <inttypes.h>
#include <math.h>

enum { BAR_WIDTH = 24, MAX_WARNINGS = 10 };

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

/* Takes the bar off the screen, before a message or for good. */
static void clear(const kb_progress *progress)
{
    if (progress->redraws)
        fputs("\r\033[K", stderr);
}

static void show(void *progress)
{
    kb_progress_show(progress);
}

static void count_run(void *context, const kb_run_record *run)
{
    kb_progress *progress = context;
    progress->done++;
    progress->last_done = kb_now();
    if (run->status == KB_RUN_SOLVED || run->status == KB_RUN_UNSOLVED ||
        progress->suite_run->failures > MAX_WARNINGS)
        return;
    const kb_experiment *experiment = &progress->suite_run->suite->experiments[run->experiment];
    clear(progress);
    kb_warn("%s on %s, trial %" PRId64 ": %s: %s", experiment->planner,
            experiment->problem->problem.name, run->trial, kb_run_status_name(run->status),
            run->message ? run->message : "");
}

kb_status kb_perform_with_progress(kb_suite_run *suite_run, kb_error *error)
{
    kb_progress progress =
        kb_progress_begin(suite_run->schedule->remaining, kb_suite_run_max_seconds(suite_run));
    progress.suite_run = suite_run;
    const kb_status status =
        kb_suite_run_perform(suite_run, &(kb_suite_observer){&progress, count_run, show}, error);
    clear(&progress);
    return status;
}
