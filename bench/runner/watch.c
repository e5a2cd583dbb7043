#include "bench/runner/watch.h"

#include "core/base/clock.h"
#include "solve/system/vitals.h"

#include <math.h>

static const double shortest_gap = 0.005, longest_gap = 0.1;

/* Looks come closer as the limit nears: the next is due before a process that touches pages as
 * fast as one core can would reach it. */
static void plan_next_look(kb_watch *watch, double now, uint64_t bytes)
{
    const double bytes_a_second = 1e10, room = (double)watch->most_bytes - (double)bytes;
    watch->last_look = now;
    watch->next_look = now + fmin(fmax(room / bytes_a_second, shortest_gap), longest_gap);
}

kb_watch kb_watch_begin(kb_patience patience, double budget_seconds, uint64_t most_bytes)
{
    kb_watch watch = {patience, budget_seconds, .most_bytes = most_bytes};
    plan_next_look(&watch, kb_now(), 0);
    return watch;
}

bool kb_watch_is_exceeded(const kb_watch *watch, uint64_t bytes, kb_error *message)
{
    if (bytes <= watch->most_bytes)
        return false;
    kb_error_set(message, "the run held %.1f MB, past its limit of %.1f MB", (double)bytes / 1e6,
                 (double)watch->most_bytes / 1e6);
    return true;
}

/* Since the last look. A process that is ready to run is charged the CPU that it got, and one that
 * sleeps the time that passed. A long gap means that we were suspended ourselves. */
static double seconds_to_charge(kb_watch *watch, pid_t pid, char state, double now)
{
    clockid_t clock;
    const double before = watch->cpu_seconds, gap = fmin(now - watch->last_look, 2 * longest_gap);
    if (clock_getcpuclockid(pid, &clock) != 0)
        return gap;
    watch->cpu_seconds = kb_clock(clock);
    if (state == 'T' || state == 't')
        return 0;
    return state == 'R' ? fmin(watch->cpu_seconds - before, gap) : gap;
}

static bool has_run_out_of_patience(kb_watch *watch, kb_phase phase)
{
    const kb_patience *patience = &watch->patience;
    const bool timed = phase == KB_PLANNING && watch->budget_seconds > 0;
    const bool checking = phase != KB_PLANNING && phase != KB_SETTING_UP;
    const double limit = timed ? patience->overrun : checking ? patience->check : patience->round;
    if (watch->silence <= limit)
        return false;
    /* A check that never ends is the engine's fault, and `hung` would blame the planner. */
    watch->status = checking ? KB_RUN_CRASHED : KB_RUN_HUNG;
    kb_error_set(&watch->message, "the %s did not answer for %g s%s",
                 phase == KB_PLANNING ? "planner" : "engine", limit,
                 timed ? " after its time was up" : "");
    return true;
}

bool kb_watch_condemns(kb_watch *watch, pid_t pid, const kb_tally *tally)
{
    const double now = kb_now();
    if (now < watch->next_look)
        return false;
    const kb_vitals vitals = kb_vitals_of(pid);
    const kb_phase phase = tally->phase;
    const uint64_t beats = tally->beats, bytes = kb_tally_own_bytes(tally, vitals.peak_bytes);
    const bool within_budget =
        phase == KB_PLANNING && now - tally->clock_origin < watch->budget_seconds;
    const double charge = seconds_to_charge(watch, pid, vitals.state, now);

    watch->silence = beats != watch->beats || within_budget ? 0 : watch->silence + charge;
    watch->beats = beats;
    if (vitals.peak_bytes > 0) {
        watch->file_bytes = vitals.file_bytes;
        watch->peak_bytes = bytes;
    }
    plan_next_look(watch, now, bytes);

    if (phase != KB_FINISHED && kb_watch_is_exceeded(watch, bytes, &watch->message)) {
        watch->status = KB_RUN_OUT_OF_MEMORY;
        return true;
    }
    return has_run_out_of_patience(watch, phase);
}
