#include "bench/runner/worker.h"

#include "bench/runner/clock.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* A run hangs when one round takes this long, or ends this long after the time budget. */
static const double longest_round = 60, longest_overrun = 5;

/* 0 if it cannot be read. */
static size_t resident_bytes(pid_t pid)
{
    char path[48], line[128] = "";
    snprintf(path, sizeof path, "/proc/%d/statm", pid);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    const char *second = fgets(line, sizeof line, file) ? strchr(line, ' ') : NULL;
    fclose(file);
    return second ? strtoul(second, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) : 0;
}

static _Noreturn void work(kb_worker *worker, pid_t runner)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != runner)
        _exit(EXIT_FAILURE);

    sigset_t none;
    sigemptyset(&none);
    signal(SIGINT, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    sigprocmask(SIG_SETMASK, &none, NULL);
    dup2(worker->output, STDOUT_FILENO);
    dup2(worker->output, STDERR_FILENO);

    worker->journal.tally->base_bytes = resident_bytes(getpid());
    kb_job_perform(&worker->job, &worker->journal);
    fflush(stdout);
    _exit(EXIT_SUCCESS); /* the runner's exit handlers and open files are not ours */
}

static void close_files(kb_worker *worker)
{
    kb_journal_close(&worker->journal);
    if (worker->output >= 0)
        close(worker->output);
    *worker = (kb_worker){0};
}

kb_status kb_worker_start(kb_worker *worker, const kb_job *job, kb_error *error)
{
    *worker = (kb_worker){.job = *job, .output = -1, .started = kb_clock(CLOCK_REALTIME)};
    kb_status status = kb_journal_open(&worker->journal, error);
    if (status == KB_OK) {
        const pid_t runner = getpid();
        fflush(NULL);
        worker->output = memfd_create("kinobench-output", MFD_CLOEXEC);
        worker->pid = worker->output < 0 ? -1 : fork();
        if (worker->pid == 0)
            work(worker, runner);
        if (worker->pid < 0)
            status = kb_fail(error, KB_FAILED, "cannot start a run: %s", strerror(errno));
    }
    if (status != KB_OK)
        close_files(worker);
    return status;
}

void kb_worker_watch(kb_worker *worker)
{
    const kb_tally *tally = worker->journal.tally;
    const kb_budget *budget = &worker->job.budget;
    const double now = kb_now(), seconds = now - tally->clock_origin;
    if (worker->killed || isnan(seconds))
        return;

    const double silence = seconds - tally->last_round;
    const double patience = budget->seconds > 0 ? budget->seconds + longest_overrun : INFINITY;
    if (seconds > patience || (budget->seconds == 0 && silence > longest_round)) {
        worker->status = KB_RUN_HUNG;
        kb_error_set(&worker->message, "the planner did not answer for %.1f s", silence);
    } else if (budget->bytes > 0 &&
               resident_bytes(worker->pid) > tally->base_bytes + budget->bytes) {
        worker->status = KB_RUN_OUT_OF_MEMORY;
        kb_error_set(&worker->message, "the run passed its memory budget of %.4g MB",
                     (double)budget->bytes / 1e6);
    } else {
        return;
    }
    worker->killed = true;
    kill(worker->pid, SIGKILL);
}

bool kb_worker_has_ended(kb_worker *worker)
{
    if (!worker->ended)
        worker->ended = wait4(worker->pid, &worker->wait_status, WNOHANG, &worker->usage) != 0;
    return worker->ended;
}

void kb_worker_dismiss(kb_worker *worker)
{
    if (worker->pid == 0)
        return;
    if (!worker->ended) {
        kill(worker->pid, SIGKILL);
        waitpid(worker->pid, NULL, 0);
    }
    close_files(worker);
}
