#include "bench/runner/result.h"

#include "problems/keys/episode.h"
#include "problems/plan_file.h"

#include <errno.h>
#include <math.h>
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
    if (count <= 0)
        return;

    /* The message must stay valid UTF-8 for any client, wherever the cut fell. */
    ssize_t first = 0;
    while (first < count - 1 && (tail[first] & 0xc0) == 0x80)
        first++;
    for (ssize_t i = first; i < count; i++) {
        if ((unsigned char)tail[i] < ' ' && tail[i] != '\n' && tail[i] != '\t')
            tail[i] = '?';
    }
    kb_error ignored;
    kb_text_printf(message, "; its last output:\n");
    kb_decode_text("output", tail + first, (size_t)(count - first), message, &ignored);
}

static kb_run_status explain_death(const kb_worker *worker, kb_text *message)
{
    const int status = worker->wait_status;
    const kb_phase phase = worker->journal.header->tally.phase;
    if (worker->killed)
        kb_text_printf(message, "%s, and was ", worker->watchdog.message.message);
    if (WIFSIGNALED(status))
        kb_text_printf(message, "killed by signal %d (%s)", WTERMSIG(status),
                       strsignal(WTERMSIG(status)));
    else
        kb_text_printf(message, "exited with code %d before the run's end", WEXITSTATUS(status));
    if (phase != KB_PLANNING)
        kb_text_printf(message, " while %s",
                       phase == KB_CHECKING ? "a plan was checked" : "the engine was set up");
    return worker->killed ? worker->watchdog.status : KB_RUN_CRASHED;
}

/* A run that finished stands, however its process ended afterwards. Whether it passed its memory
 * limit does not depend on whether the watchdog happened to look in time. */
static kb_run_status explain(const kb_worker *worker, kb_text *message)
{
    const kb_journal_header *header = worker->journal.header;
    if (!header->finished)
        return explain_death(worker, message);
    kb_error why = header->message;
    const bool exceeded = header->status != KB_RUN_INVALID &&
                          kb_watchdog_is_exceeded(&worker->watchdog, header->peak_bytes, &why);
    kb_text_printf(message, "%.*s", (int)sizeof why.message - 1, why.message);
    return exceeded ? KB_RUN_OUT_OF_MEMORY : header->status;
}

/* A planner that writes through a wild pointer can reach the header, and must not take the runner
 * with it. */
static void close_header(kb_journal_header *header)
{
    kb_tally *tally = &header->tally;
    kb_round *round = kb_tally_round(tally);
    if ((unsigned)header->status >= KB_RUN_STATUS_COUNT)
        header->status = KB_RUN_CRASHED;
    if (round->measurement_count > KB_MAX_RUN_MEASUREMENTS)
        round->measurement_count = 0;
    for (size_t i = 0; i < round->measurement_count; i++)
        round->measurements[i].name[sizeof round->measurements[i].name - 1] = '\0';
    if (tally->progress_count >= KB_MAX_PROGRESS_SAMPLES)
        tally->progress_count = 0;
    header->diagnosis.made &= header->diagnosis.causes.count <= KB_MAX_CAUSES;

    const size_t samples = tally->progress_count;
    if (samples > 0 && tally->progress[samples - 1].iterations < round->progress.iterations)
        tally->progress[tally->progress_count++] = round->progress;
}

static kb_status write_plans(kb_run_result *result, const kb_job *job, kb_error *error)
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
    const kb_journal_header *header = worker->journal.header;
    const uint64_t peak = (uint64_t)worker->usage.ru_maxrss * 1024,
                   files = worker->watchdog.file_bytes;
    if (header->finished)
        return header->peak_bytes;
    if (worker->assignment.job
            .program) /* the kernel's count may be of a process that was waited for */
        return worker->watchdog.peak_bytes;
    /* The count at a process's end is the later, but it is rougher. */
    const uint64_t at_end = kb_journal_own_bytes(header, peak > files ? peak - files : 0);
    return at_end > worker->watchdog.peak_bytes ? at_end : worker->watchdog.peak_bytes;
}

static double cpu_seconds(const kb_worker *worker)
{
    const kb_tally *tally = &worker->journal.header->tally;
    const struct timeval *user = &worker->usage.ru_utime, *system = &worker->usage.ru_stime;
    if (tally->phase != KB_PLANNING)
        return tally->cpu_seconds;
    const double total =
        (double)(user->tv_sec + system->tv_sec) + 1e-6 * (double)(user->tv_usec + system->tv_usec);
    return fmax(total - tally->cpu_origin, tally->cpu_seconds);
}

static bool is_repeatable(const kb_job *job)
{
    const kb_episode *episode = job->problem->episode;
    return !job->algorithm->unrepeatable && !(episode && episode->cycle_time > 0);
}

kb_status kb_run_result_collect(kb_run_result *result, const kb_worker *worker, kb_error *error)
{
    kb_journal_header *header = worker->journal.header;
    const kb_tally *tally = &header->tally;
    const kb_round *round = kb_tally_round(&header->tally);
    close_header(header);
    *result = (kb_run_result){.epilogue_status = header->epilogue_status,
                              .epilogue_error = header->epilogue_error,
                              .diagnosis = &header->diagnosis};
    if (header->write_failure == EFBIG)
        return kb_fail(error, KB_FAILED, "cannot record a run's plans: %s", strerror(EFBIG));
    KB_TRY(kb_journal_read(&worker->journal, &result->findings, error));
    KB_TRY(write_plans(result, &worker->assignment.job, error));
    const kb_run_status status = explain(worker, &result->message);
    if (kb_run_was_cut_short(status))
        append_last_output(&result->message, worker->output);
    if (result->message.failed)
        return kb_fail_memory(error);
    for (size_t i = 0; i < round->measurement_count; i++)
        result->measurements[i] =
            (kb_measurement){round->measurements[i].name, round->measurements[i].value};

    result->record = (kb_run_record){
        .experiment = worker->assignment.experiment,
        .trial = worker->assignment.trial,
        .seed = worker->assignment.job.seed,
        .status = status,
        .checked = true,
        .repeatable = is_repeatable(&worker->assignment.job),
        .started = worker->started,
        .goal_distance = round->goal_distance,
        .seconds = round->seconds,
        .cpu_seconds = cpu_seconds(worker),
        .check_seconds = tally->check_seconds,
        .iterations = round->progress.iterations,
        .steps = round->progress.steps,
        .nodes = round->progress.nodes,
        .peak_bytes = peak_bytes(worker),
        .message = result->message.size > 0 ? result->message.data : NULL,
        .improvements = result->findings.improvements,
        .improvement_count = result->findings.improvement_count,
        .progress = tally->progress,
        .progress_count = tally->progress_count,
        .measurements = result->measurements,
        .measurement_count = round->measurement_count,
        .plans = (const char *const *)result->plans,
        .plan_count = result->findings.plan_count,
        .cycles = result->findings.cycles,
        .cycle_count = result->findings.cycle_count,
    };
    return KB_OK;
}

void kb_run_result_free(kb_run_result *result)
{
    for (size_t i = 0; result->plans && i < result->findings.plan_count; i++)
        free(result->plans[i]);
    free(result->plans);
    kb_findings_free(&result->findings);
    kb_text_free(&result->message);
}
