#include "bench/runner/result.h"

#include "bench/files/plan_file.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { KEPT_OUTPUT = 2000 };

static void append_last_output(kb_text *message, int output)
{
    char tail[KEPT_OUTPUT];
    const off_t size = lseek(output, 0, SEEK_END);
    ssize_t count = pread(output, tail, sizeof tail, size > KEPT_OUTPUT ? size - KEPT_OUTPUT : 0);
    while (count > 0 && tail[count - 1] == '\n')
        count--;
    if (count > 0)
        kb_text_printf(message, "; its last output:\n%.*s", (int)count, tail);
}

/* A run that finished stands, however its process ended afterwards. */
static kb_run_status explain(const kb_worker *worker, kb_text *message)
{
    const kb_tally *tally = worker->journal.tally;
    if (tally->finished) {
        kb_text_printf(message, "%s", tally->message.message);
        return tally->status;
    }

    const int status = worker->wait_status;
    if (worker->killed)
        kb_text_printf(message, "%s", worker->message.message);
    else if (WIFSIGNALED(status))
        kb_text_printf(message, "killed by signal %d (%s)", WTERMSIG(status),
                       strsignal(WTERMSIG(status)));
    else
        kb_text_printf(message, "exited with code %d before the run's end", WEXITSTATUS(status));
    append_last_output(message, worker->output);
    return worker->killed ? worker->status : KB_RUN_CRASHED;
}

static kb_status write_plans(kb_result *result, const kb_job *job, kb_error *error)
{
    const kb_findings *findings = &result->findings;
    result->plans = calloc(findings->plan_count + 1, sizeof *result->plans);
    if (!result->plans)
        return kb_fail_memory(error);
    for (size_t i = 0; i < findings->plan_count; i++) {
        kb_text json = {0};
        const kb_status status =
            kb_plan_to_json(&findings->plans[i], job->problem, job->engine->name, &json, error);
        result->plans[i] = json.data;
        KB_TRY(status);
    }
    return KB_OK;
}

static uint64_t peak_bytes(const kb_worker *worker)
{
    const uint64_t peak = (uint64_t)worker->usage.ru_maxrss * 1024;
    const uint64_t base = worker->journal.tally->base_bytes;
    return peak > base ? peak - base : 0;
}

kb_status kb_result_collect(kb_result *result, const kb_worker *worker, kb_error *error)
{
    const kb_tally *tally = worker->journal.tally;
    *result = (kb_result){.epilogue_status = tally->epilogue_status,
                          .epilogue_error = tally->epilogue_error};
    KB_TRY(kb_journal_read(&worker->journal, &result->findings, error));
    KB_TRY(write_plans(result, &worker->job, error));
    const kb_run_status status = explain(worker, &result->message);
    if (result->message.failed)
        return kb_fail_memory(error);
    for (size_t i = 0; i < tally->measurement_count; i++)
        result->measurements[i] =
            (kb_measurement){tally->measurements[i].name, tally->measurements[i].value};

    result->record = (kb_run_record){
        .experiment = worker->job.experiment,
        .trial = worker->job.trial,
        .seed = worker->job.seed,
        .status = status,
        .checked = true,
        .repeatable = true,
        .started = worker->started,
        .goal_distance = tally->goal_distance,
        .seconds = tally->now.seconds,
        .cpu_seconds = tally->finished ? tally->cpu_seconds : NAN,
        .check_seconds = tally->check_seconds,
        .iterations = tally->now.iterations,
        .steps = tally->now.steps,
        .nodes = tally->now.nodes,
        .peak_bytes = peak_bytes(worker),
        .message = result->message.size > 0 ? result->message.data : NULL,
        .improvements = result->findings.improvements,
        .improvement_count = result->findings.improvement_count,
        .progress = tally->progress,
        .progress_count = tally->progress_count,
        .measurements = result->measurements,
        .measurement_count = tally->measurement_count,
        .plans = (const char *const *)result->plans,
        .plan_count = result->findings.plan_count,
    };
    return KB_OK;
}

void kb_result_free(kb_result *result)
{
    for (size_t i = 0; result->plans && i < result->findings.plan_count; i++)
        free(result->plans[i]);
    free(result->plans);
    kb_findings_free(&result->findings);
    kb_text_free(&result->message);
}
