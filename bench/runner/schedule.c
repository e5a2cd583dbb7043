#include "bench/runner/schedule.h"

#include <stdlib.h>
#include <string.h>

kb_status kb_schedule_init(kb_schedule *schedule, size_t experiment_count, uint64_t trial_count,
                           uint64_t seed, kb_error *error)
{
    const uint64_t total = experiment_count * trial_count;
    *schedule = (kb_schedule){.experiment_count = experiment_count,
                              .trial_count = trial_count,
                              .remaining = total,
                              .done = calloc(total / 8 + 1, 1),
                              .order = calloc(experiment_count, sizeof *schedule->order),
                              .place = experiment_count,
                              .random = kb_random_seeded(seed, 0)};
    if (!schedule->done || !schedule->order)
        return kb_fail_memory(error);
    for (size_t i = 0; i < experiment_count; i++)
        schedule->order[i] = i;
    return KB_OK;
}

void kb_schedule_free(kb_schedule *schedule)
{
    free(schedule->done);
    free(schedule->order);
}

static uint64_t bit_of(const kb_schedule *schedule, size_t experiment, uint64_t trial)
{
    return (trial - 1) * schedule->experiment_count + experiment;
}

bool kb_schedule_has(const kb_schedule *schedule, size_t experiment, uint64_t trial)
{
    const uint64_t bit = bit_of(schedule, experiment, trial);
    return !(schedule->done[bit / 8] >> bit % 8 & 1);
}

uint64_t kb_schedule_count(const kb_schedule *schedule, size_t experiment)
{
    uint64_t count = 0;
    for (uint64_t trial = 1; trial <= schedule->trial_count; trial++)
        count += kb_schedule_has(schedule, experiment, trial);
    return count;
}

bool kb_schedule_skip(kb_schedule *schedule, size_t experiment, uint64_t trial)
{
    if (!kb_schedule_has(schedule, experiment, trial))
        return false;
    const uint64_t bit = bit_of(schedule, experiment, trial);
    schedule->done[bit / 8] |= (unsigned char)(1U << bit % 8);
    schedule->remaining--;
    return true;
}

void kb_schedule_clear(kb_schedule *schedule)
{
    memset(schedule->done, 0xff, schedule->experiment_count * schedule->trial_count / 8 + 1);
    schedule->remaining = 0;
}

void kb_schedule_add(kb_schedule *schedule, size_t experiment, uint64_t trial)
{
    const uint64_t bit = bit_of(schedule, experiment, trial);
    schedule->remaining += !kb_schedule_has(schedule, experiment, trial);
    schedule->done[bit / 8] &= (unsigned char)~(1U << bit % 8);
}

static void begin_round(kb_schedule *schedule)
{
    for (size_t i = schedule->experiment_count; i > 1; i--) {
        const size_t other = kb_random_below(&schedule->random, i), kept = schedule->order[i - 1];
        schedule->order[i - 1] = schedule->order[other];
        schedule->order[other] = kept;
    }
    schedule->trial++;
    schedule->place = 0;
}

bool kb_schedule_next(kb_schedule *schedule, size_t *experiment, uint64_t *trial)
{
    while (schedule->remaining > 0) {
        if (schedule->place == schedule->experiment_count)
            begin_round(schedule);
        *experiment = schedule->order[schedule->place++];
        *trial = schedule->trial;
        if (kb_schedule_skip(schedule, *experiment, *trial))
            return true;
    }
    return false;
}
