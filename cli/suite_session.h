/* A loaded suite's runs, done here or through Slurm: what `run` and `reproduce` share. Their calls
 * have the options jobs, slurm, sbatch and dry-run. */
#ifndef KB_CLI_SUITE_SESSION_H
#define KB_CLI_SUITE_SESSION_H

#include "bench/runner/launch.h"
#include "bench/runner/suite_run.h"
#include "bench/runner/work_list.h"
#include "cli/command.h"

// clang-format off
#define KB_JOBS_OPTION                                                                             \
    {"jobs", 'j', "N", .help = "runs at a time; by default as many as the physical cores hold"}
#define KB_RETRY_OPTIONS                                                                           \
    {"retry-failed", .help = "repeat the runs that crashed, hung or ran out of memory"},           \
    {"retry-starved", .help = "repeat the runs that were short of CPU"}
#define KB_SLURM_OPTIONS                                                                           \
    {"slurm", .help = "have Slurm do the runs; -j is then the cores of a task, by default 1"},     \
    {"sbatch", 0, "OPTION", "for sbatch, such as --sbatch=--partition=short", .repeats = true}
// clang-format on

/* Start from {0}, and do not move it. */
typedef struct kb_suite_session {
    kb_suite_launch launch;
    kb_work_list work_list;
    kb_suite_run suite_run;
    bool slurm;
} kb_suite_session;

/* With every run to do. Free the session even on failure. */
kb_status kb_session_prepare(const kb_call *call, kb_suite *suite, const kb_redo *redo,
                             kb_suite_session *session, kb_error *error);
void kb_session_free(kb_suite_session *session);

/* Once the work list has consulted the store: records the launch and does the runs. Sets the call's
 * answer if one failed, or if they were interrupted. `path` is the store's. */
kb_status kb_session_perform(kb_call *call, kb_suite_session *session, kb_store *store,
                             const char *path, kb_error *error);

#endif
