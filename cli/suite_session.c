#include "cli/suite_session.h"

#include "bench/cluster/slurm.h"
#include "bench/cluster/submitter.h"
#include "cli/forecast.h"
#include "cli/pitfalls.h"
#include "cli/progress.h"
#include "cli/run_options.h"
#include "cli/terminal.h"

#include <inttypes.h>

static kb_status read_cluster_flags(const kb_call *call, kb_suite *suite, kb_error *error)
{
    const kb_strings *options = kb_call_values(call, "sbatch");
    const bool slurm = kb_call_flag(call, "slurm");
    if (options->count > 0 && !slurm)
        return kb_fail(error, KB_BAD_INPUT, "--sbatch needs --slurm");
    for (size_t i = 0; i < options->count; i++)
        KB_TRY(kb_add_sbatch_option(&suite->slurm, options->items[i], &suite->memory, error));
    return slurm && !kb_call_flag(call, "dry-run") ? kb_slurm_check(error) : KB_OK;
}

kb_status kb_session_prepare(const kb_call *call, kb_suite *suite, const kb_redo *redo,
                             kb_suite_session *session, kb_error *error)
{
    kb_suite_run *run = &session->suite_run;
    *run = (kb_suite_run){suite, &session->work_list.schedule, .log = &kb_terminal_log};
    session->slurm = kb_call_flag(call, "slurm");
    kb_warn_of_failures(suite);
    KB_TRY(kb_call_workers(call, kb_suite_threads(suite), &run->workers, error));
    if (session->slurm && !kb_call_flag(call, "jobs"))
        run->workers = 1;
    KB_TRY(read_cluster_flags(call, suite, error));
    KB_TRY(kb_suite_launch_init(&session->launch, suite, error));
    return kb_work_list_init(&session->work_list, suite, redo, error);
}

void kb_session_free(kb_suite_session *session)
{
    kb_work_list_free(&session->work_list);
    kb_suite_launch_free(&session->launch);
}

kb_status kb_session_perform(kb_call *call, kb_suite_session *session, kb_store *store,
                             const char *path, kb_error *error)
{
    kb_suite_run *run = &session->suite_run;
    const kb_work_list *work_list = &session->work_list;
    kb_warn_of_outdated_runs(work_list);
    KB_TRY(kb_store_launch(store, &session->launch.record, error));
    KB_TRY(kb_work_list_note(work_list, store, error));
    KB_TRY(kb_warn_of_suite_run(run, !session->slurm, error));
    if (!session->slurm)
        kb_announce(stderr, path, work_list, run);

    const uint64_t total = work_list->schedule.remaining;
    run->store = store;
    const kb_status status = session->slurm
                                 ? kb_suite_run_submit(run, path, work_list->redo.failed, error)
                                 : kb_perform_with_progress(run, error);
    KB_TRY(kb_store_verify(store, error)); /* the same command would not do the rest */
    if (status != KB_OK || run->interrupted) {
        fprintf(stderr,
                "%s after %" PRIu64 " of %" PRIu64 " runs; the same command does the rest\n",
                status == KB_OK ? "interrupted" : "stopped", run->done, total);
        call->answer = KB_EXIT_INTERRUPTED;
        return run->interrupted ? KB_OK : status;
    }
    if (run->failures > 0 || run->suite->failure_count > 0)
        call->answer = KB_EXIT_NEGATIVE;
    return KB_OK;
}
