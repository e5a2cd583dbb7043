#include "bench/runner/watchdog.h"

#include "core/system/clock.h"
#include "solve/system/process_stats.h"

#include <math.h>

static const double shortest_gap = 0.005, longest_gap = 0.1;

/* Looks come closer as the limit nears: the next is due before a process that touches pages as
 * fast as one core can would reach it. */
static void plan_next_look(kb_watchdog *watchdog, double now, uint64_t bytes)
{
    const double bytes_a_second = 1e10, room = (double)watchdog->max_bytes - (double)bytes;
    watchdog->last_look = now;
    watchdog->next_look = now + fmin(fmax(room / bytes_a_second, shortest_gap), longest_gap);
}

kb_watchdog kb_watchdog_begin(kb_patience patience, double budget_seconds, uint64_t max_bytes)
{
    kb_watchdog watchdog = {patience, budget_seconds, .max_bytes = max_bytes};
    plan_next_look(&watchdog, kb_now(), 0);
    return watchdog;
}

bool kb_watchdog_is_exceeded(const kb_watchdog *watchdog, uint64_t bytes, kb_error *message)
{
    if (bytes <= watchdog->max_bytes)
        return false;
    kb_error_set(message, "the run held %.1f MB, past its limit of %.1f MB", (double)bytes / 1e6,
                 (double)watchdog->max_bytes / 1e6);
    return true;
}

/* Since the last look. A process that is ready to run is charged the CPU that it got, and one that
 * sleeps the time that passed. A long gap means that we were suspended ourselves. */
static double seconds_to_charge(kb_watchdog *watchdog, pid_t pid, char state, double now)
{
    clockid_t clock;
    const double before = watchdog->cpu_seconds,
                 gap = fmin(now - watchdog->last_look, 2 * longest_gap);
    if (clock_getcpuclockid(pid, &clock) != 0)
        return gap;
    watchdog->cpu_seconds = kb_clock(clock);
    if (state == 'T' || state == 't')
        return 0;
    return state == 'R' ? fmin(watchdog->cpu_seconds - before, gap) : gap;
}

static bool has_run_out_of_patience(kb_watchdog *watchdog, kb_phase phase)
{
    const kb_patience *patience = &watchdog->patience;
    const bool timed = phase == KB_PLANNING && watchdog->budget_seconds > 0;
    const bool checking = phase != KB_PLANNING && phase != KB_SETTING_UP;
    const double limit = timed ? patience->overrun : checking ? patience->check : patience->round;
    if (watchdog->silence <= limit)
        return false;
    /* A check that never ends is the engine's fault, and `hung` would blame the planner. */
    watchdog->status = checking ? KB_RUN_CRASHED : KB_RUN_HUNG;
    kb_error_set(&watchdog->message, "the %s did not answer for %g s%s",
                 phase == KB_PLANNING ? "planner" : "engine", limit,
                 timed ? " after its time was up" : "");
    return true;
}

bool kb_watchdog_condemns(kb_watchdog *watchdog, pid_t pid, const kb_journal_header *header)
{
    const kb_tally *tally = &header->tally;
    const double now = kb_now();
    if (now < watchdog->next_look)
        return false;
    const kb_process_stats process_stats = kb_process_stats_of(pid);
    const kb_phase phase = tally->phase;
    const uint64_t beats = tally->beats,
                   bytes = kb_journal_own_bytes(header, process_stats.peak_bytes);
    const bool within_budget =
        phase == KB_PLANNING && now - tally->clock_origin < watchdog->budget_seconds;
    const double charge = seconds_to_charge(watchdog, pid, process_stats.state, now);

    watchdog->silence = beats != watchdog->beats || within_budget ? 0 : watchdog->silence + charge;
    watchdog->beats = beats;
    if (process_stats.peak_bytes > 0) {
        watchdog->file_bytes = process_stats.file_bytes;
        watchdog->peak_bytes = bytes;
    }
    plan_next_look(watchdog, now, bytes);

    if (!header->finished && kb_watchdog_is_exceeded(watchdog, bytes, &watchdog->message)) {
        watchdog->status = KB_RUN_OUT_OF_MEMORY;
        return true;
    }
    return has_run_out_of_patience(watchdog, header->finished ? KB_CHECKING : phase);
}
