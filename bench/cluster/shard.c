#include "bench/cluster/shard.h"

#include "problems/files/scalars.h"

#include <stdio.h>
#include <string.h>

kb_status kb_shard_parse(const char *text, kb_shard *shard, kb_error *error)
{
    *shard = (kb_shard){1, 1};
    if (!text)
        return KB_OK;
    const char *slash = strchr(text, '/');
    char index[32];
    snprintf(index, sizeof index, "%.*s", (int)strcspn(text, "/"), text);
    if (!slash || kb_parse_count(index, &shard->index, error) != KB_OK ||
        kb_parse_count(slash + 1, &shard->count, error) != KB_OK || shard->index < 1 ||
        shard->index > shard->count)
        return kb_fail(error, KB_BAD_INPUT,
                       "--shard is \"%.80s\"; it takes I/N with I from 1 to N, such as 3/8", text);
    return KB_OK;
}

/* Runs are dealt in turn, experiment by experiment, so a shard has every count-th from this one. */
static uint64_t first_trial(const kb_shard *shard, const kb_suite *suite, size_t experiment)
{
    const uint64_t turn = suite->experiments[experiment].place * suite->runs % shard->count;
    return shard->index > turn ? shard->index - turn : shard->count - turn + shard->index;
}

void kb_shard_restrict(const kb_shard *shard, const kb_suite *suite, kb_schedule *schedule)
{
    for (size_t experiment = 0; experiment < schedule->experiment_count; experiment++) {
        const uint64_t first = first_trial(shard, suite, experiment);
        for (uint64_t trial = 1; trial <= schedule->trial_count; trial++) {
            if (trial % shard->count != first % shard->count)
                kb_schedule_skip(schedule, experiment, trial);
        }
    }
}

void kb_shard_declare(const kb_shard *shard, const kb_suite *suite, kb_suite_launch *launch)
{
    for (size_t i = 0; i < launch->record.experiment_count; i++) {
        launch->experiments[i].first_trial = first_trial(shard, suite, i);
        launch->experiments[i].trial_step = shard->count;
    }
}
