/* One of N shares of a suite, for schedulers other than Slurm. */
#ifndef KB_BENCH_CLUSTER_SHARD_H
#define KB_BENCH_CLUSTER_SHARD_H

#include "bench/runner/launch.h"
#include "bench/runner/schedule.h"

typedef struct kb_shard {
    uint64_t index, count; /* the index is from 1 */
} kb_shard;

/* "I/N"; NULL is the whole suite. */
kb_status kb_shard_parse(const char *text, kb_shard *shard, kb_error *error);

/* Leaves out the runs of the other shards. Shares differ by one run at most, in all and in each
 * experiment, and depend on no database. */
void kb_shard_restrict(const kb_shard *shard, const kb_suite *suite, kb_schedule *schedule);

/* Writes the same shares into a launch of that many trials, for `status` to count against. */
void kb_shard_declare(const kb_shard *shard, const kb_suite *suite, kb_suite_launch *launch);

#endif
