/* A run's clock and counts. The tally holds no pointer, and the run is its only writer, but for
 * `stop`. Others may read the atomic members at any time, and the rest while the run is not
 * working, even if it was cut short in the middle of a round. */
#ifndef KB_SOLVE_JOB_TALLY_H
#define KB_SOLVE_JOB_TALLY_H

#include "core/search/planner.h"
#include "core/system/clock.h"
#include "solve/job/outcome.h"

#include <stdatomic.h>

enum { KB_MAX_TRIAL_SETS = 32, KB_MAX_TRIALS_LABEL = 80 };

/* The planner's, two of an optimiser, `outside_share`, `goal_path_distance`, those of
 * solve/replays.h, and three for each set of trials. */
enum { KB_MAX_RUN_MEASUREMENTS = KB_MAX_MEASUREMENTS + 2 + 2 + 24 + 3 * KB_MAX_TRIAL_SETS };

/* Of a measurement that a planner names, with its NUL. */
enum { KB_GIVEN_NAME_BYTES = 48 };

typedef struct kb_named_value {
    char name[KB_MAX_TRIALS_LABEL + 24];
    double value;
} kb_named_value;

/* A run as of the end of one round. */
typedef struct kb_round {
    kb_progress_sample progress;
    double seconds; /* those of `progress`, or the time budget once that is spent */
    double goal_distance;
    size_t measurement_count;
    kb_named_value measurements[KB_MAX_RUN_MEASUREMENTS];
} kb_round;

typedef enum kb_phase { KB_SETTING_UP, KB_PLANNING, KB_CHECKING } kb_phase;

typedef struct kb_tally {
    _Atomic kb_phase phase;      /* only planning is on the planner's clock */
    _Atomic uint64_t beats;      /* rises with every round and every change of phase */
    _Atomic double clock_origin; /* while planning: kb_now() less the planner's seconds */
    atomic_bool stop;            /* end as if the budget were spent */

    /* Of a planner that is another program, with all that it started. */
    _Atomic uint64_t program_bytes; /* at its peak */
    double program_cpu_seconds;

    double cpu_origin;                  /* while planning: the CPU time less the planner's */
    double paused_seconds, cpu_seconds; /* the planner's, when its clock was last paused */
    double check_seconds;

    /* A round is written beside the last, and counts, whole, once `round_count` has risen. */
    _Atomic uint64_t round_count;
    kb_round rounds[2];

    kb_progress_sample progress[KB_MAX_PROGRESS_SAMPLES];
    size_t progress_count;
} kb_tally;

/* The last that counted. */
static inline kb_round *kb_tally_round(kb_tally *tally)
{
    return &tally->rounds[tally->round_count % 2];
}

/* A sign of life. With one writer, it needs no locked instruction. */
static inline void kb_tally_beat(kb_tally *tally)
{
    const uint64_t beats = atomic_load_explicit(&tally->beats, memory_order_relaxed);
    atomic_store_explicit(&tally->beats, beats + 1, memory_order_relaxed);
}

/* Adds a measurement to the last round, if there is room. It is a sign of life too. */
void kb_tally_record(kb_tally *tally, double value, const char *format, ...) KB_PRINTF(3, 4);

/* The planner's seconds, while its clock runs. */
static inline double kb_tally_seconds(const kb_tally *tally)
{
    return kb_now() - tally->clock_origin;
}

/* The CPU time of the run's process, with its program's. */
static inline double kb_tally_cpu_now(const kb_tally *tally)
{
    return kb_clock(CLOCK_PROCESS_CPUTIME_ID) + tally->program_cpu_seconds;
}

/* Stops the planner's clock at so many seconds. */
static inline void kb_tally_pause(kb_tally *tally, double seconds)
{
    tally->paused_seconds = seconds;
    tally->cpu_seconds = kb_tally_cpu_now(tally) - tally->cpu_origin;
    tally->phase = KB_CHECKING;
    kb_tally_beat(tally);
}

static inline void kb_tally_resume(kb_tally *tally)
{
    tally->cpu_origin = kb_tally_cpu_now(tally) - tally->cpu_seconds;
    tally->clock_origin = kb_now() - tally->paused_seconds;
    tally->phase = KB_PLANNING;
    kb_tally_beat(tally);
}

#endif
