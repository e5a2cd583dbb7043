#include "bench/cluster/shard.h"

#include "bench/files/scalars.h"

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

void kb_shard_restrict(const kb_shard *shard, kb_schedule *schedule)
{
    uint64_t dealt = 0;
    for (size_t experiment = 0; experiment < schedule->experiment_count; experiment++) {
        for (uint64_t trial = 1; trial <= schedule->trial_count; trial++) {
            if (dealt++ % shard->count != shard->index - 1)
                kb_schedule_skip(schedule, experiment, trial);
        }
    }
}
