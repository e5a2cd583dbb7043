/* Slurm's commands. Nothing else knows their words. */
#ifndef KB_BENCH_CLUSTER_SLURM_H
#define KB_BENCH_CLUSTER_SLURM_H

#include "bench/cluster/request.h"

/* Fails unless sbatch and squeue can be run. */
kb_status kb_slurm_check(kb_error *error);

/* The most tasks in one array: the site's limit, or Slurm's default if it does not say. */
size_t kb_slurm_array_limit(void);

typedef struct kb_submission {
    const char *job_name;
    const char *snapshot, *array; /* absolute paths of folders */
    size_t tasks;
    kb_slurm_resources request;
    const kb_slurm_settings *settings; /* its options override the request */
} kb_submission;

/* After a failure the job may be in the queue all the same. */
kb_status kb_slurm_submit(const kb_submission *submission, kb_error *error);

#define KB_EVERY_TASK SIZE_MAX

typedef struct kb_sighting {
    const char *job_name;
    size_t task; /* or KB_EVERY_TASK */
    const char *state, *reason;
    bool ended; /* for good, unless someone requeues it */
} kb_sighting;

/* Visits each task that Slurm remembers of the jobs with these names, which have commas between. */
kb_status kb_slurm_look(const char *job_names,
                        void (*visit)(void *context, const kb_sighting *task), void *context,
                        kb_error *error);

/* Whether a submission asks for whole cores, as it does unless the user's options say how. */
bool kb_slurm_asks_for_cores(const kb_slurm_settings *settings);

#endif
