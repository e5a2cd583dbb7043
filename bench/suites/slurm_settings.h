/* A suite's key `slurm`. It says how runs are sent to a cluster, and changes none of them. */
#ifndef KB_BENCH_SUITES_SLURM_SETTINGS_H
#define KB_BENCH_SUITES_SLURM_SETTINGS_H

#include "problems/yaml/values.h"

typedef struct kb_slurm_settings {
    const char **options; /* for sbatch, one argument each */
    size_t option_count;
    double task_seconds; /* of runs that are packed into one task */
    double poll_seconds; /* the longest pause between looks at the queue */
} kb_slurm_settings;

/* `value` may be NULL. What is kept goes into `memory`. */
kb_status kb_read_slurm_settings(const kb_yaml *value, kb_document *memory,
                                 kb_slurm_settings *settings, kb_error *error);

/* As a line of a suite's file; nothing if they are the defaults. */
void kb_write_slurm_settings(kb_text *out, const kb_slurm_settings *settings);

/* Appends an option, unless it is none or is one that would hide the jobs from their submitter. */
kb_status kb_add_sbatch_option(kb_slurm_settings *settings, const char *option, kb_document *memory,
                               kb_error *error);

#endif
