#include "bench/runner/worker.h"

#include "core/search/sweeps.h"
#include "core/system/clock.h"
#include "core/system/prefault.h"
#include "problems/plugins/planner.h"
#include "solve/system/descendants.h"
#include "solve/system/process_stats.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_OUTPUT_BYTES = 1 << 20 };

static void close_files(kb_worker *worker)
{
    kb_journal_close(&worker->journal);
    if (worker->output >= 0)
        close(worker->output);
    if (worker->lifeline >= 0)
        close(worker->lifeline);
    *worker = (kb_worker){0};
}

/* A parent-death signal reaches one process alone. A pipe can signal a whole process group when
 * its last writer goes, and needs nobody alive to send it. */
static void tie_to_runner(const kb_worker *worker, const kb_worker_setup *setup, int pipe_end)
{
    setpgid(0, 0);
    fcntl(pipe_end, F_SETOWN, -getpid());
    fcntl(pipe_end, F_SETSIG, SIGKILL);
    fcntl(pipe_end, F_SETFL, O_ASYNC);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    close(worker->lifeline);
    for (size_t i = 0; i < setup->worker_pool_size; i++) {
        if (setup->worker_pool[i].pid != 0)
            close_files(&setup->worker_pool[i]);
    }
}

static void leave_the_terminal(const kb_worker *worker)
{
    sigset_t none;
    sigemptyset(&none);
    signal(SIGINT, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    signal(SIGTSTP, SIG_IGN);
    sigprocmask(SIG_SETMASK, &none, NULL);

    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (nothing >= 0)
        dup2(nothing, STDIN_FILENO);
    dup2(worker->output, STDOUT_FILENO);
    dup2(worker->output, STDERR_FILENO);
    setvbuf(stdout, NULL, _IONBF, 0); /* or a crash would take its last words with it */
}

static void pin(pid_t pid, const cpu_set_t *cpus)
{
    if (CPU_COUNT(cpus) > 0)
        sched_setaffinity(pid, sizeof *cpus, cpus);
}

/* If the machine does run out of memory, the kernel is to kill a run and spare the runner. */
static void volunteer_for_the_kill(void)
{
    const int file = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    if (file >= 0) {
        dprintf(file, "1000");
        close(file);
    }
}

/* On a simulator of its own, so that it counts for nothing. The run meets any failure again. */
static void warm_up_plugin(const kb_job *job)
{
    kb_planner_setup setup = {NULL, job->parameters, job->seed, job->algorithm};
    void *planner = NULL;
    kb_error ignored;
    if (job->engine->create_simulator(job->problem, &setup.simulator, &ignored) != KB_OK)
        return;
    if (job->algorithm->create(&setup, &planner, &ignored) == KB_OK)
        job->algorithm->destroy(planner);
    kb_simulator_destroy(setup.simulator);
}

/* The same for every planner, none of whose code runs here, so none can begin its search. */
static void warm_up_process(kb_journal_header *header, kb_simulator *simulator)
{
    const kb_sweeps *sweeps = kb_sweeps_of(simulator);
    const uint64_t before = kb_process_stats_of(getpid()).peak_bytes;
    kb_prefault(&header->tally, offsetof(kb_tally, progress[1]));
    kb_prefault_process();
    const uint64_t after = kb_process_stats_of(getpid()).peak_bytes;
    header->base_bytes += after > before ? after - before : 0; /* none of it is the run's */
    if (sweeps)
        sweeps->warm_up(simulator);
}

static void conclude(kb_journal_header *header, const kb_run *run, kb_status status)
{
    if (status == KB_OK)
        header->status = kb_run_outcome(run, &header->message);
    else
        header->status = status == KB_NO_MEMORY ? KB_RUN_OUT_OF_MEMORY : KB_RUN_CRASHED;
    header->finished = true;
    kb_tally_beat(&header->tally);
}

/* Everything that happens, failures too, goes into the journal. */
static void perform(const kb_assignment *assignment, kb_journal *journal)
{
    kb_journal_header *header = journal->header;
    const kb_observer observer = kb_journal_observer(journal);
    kb_run *run;
    kb_status status =
        kb_run_create(&assignment->job, &observer, &header->tally, &run, &header->message);
    if (status == KB_OK)
        warm_up_process(header, kb_run_searcher(run)->simulator);
    if (status == KB_OK)
        status = kb_run_complete(run, &header->message);
    if (status == KB_OK)
        status = kb_run_measure(run, &header->message);
    header->peak_bytes = kb_journal_own_bytes(header, kb_process_stats_of(getpid()).peak_bytes);
    if (status == KB_OK) /* the memory that trials take is not the planner's */
        status = kb_run_execute(run, &header->message);
    conclude(header, run, status);

    kb_error ignored; /* the run stands without its diagnosis */
    if (status == KB_OK)
        kb_run_diagnose(run, &header->diagnosis, &ignored);
    if (assignment->epilogue && status == KB_OK) {
        header->epilogue_status =
            kb_fail(&header->epilogue_error, KB_FAILED, "the process died after its run");
        header->epilogue_status =
            assignment->epilogue(assignment->context, run, &header->epilogue_error);
    }
    kb_run_destroy(run);
}

static _Noreturn void work(kb_worker *worker, const kb_worker_setup *setup, int pipe_end,
                           pid_t runner)
{
    tie_to_runner(worker, setup, pipe_end);
    if (getppid() != runner)
        _exit(EXIT_FAILURE);
    leave_the_terminal(worker);
    volunteer_for_the_kill();
    pin(0, &setup->cpus);

    worker->journal.header->base_bytes = kb_process_stats_of(getpid()).peak_bytes;
    if (kb_planner_warms_up(worker->assignment.job.algorithm))
        warm_up_plugin(&worker->assignment.job);
    perform(&worker->assignment, &worker->journal);
    _exit(EXIT_SUCCESS); /* the runner's exit handlers and open files are not ours */
}

static kb_status spawn(kb_worker *worker, const kb_worker_setup *setup, kb_error *error)
{
    int ends[2];
    worker->output = memfd_create("kinobench-output", MFD_CLOEXEC);
    if (worker->output < 0 || pipe2(ends, O_CLOEXEC) != 0)
        return kb_fail(error, KB_FAILED, "cannot start a run: %s", strerror(errno));
    worker->lifeline = ends[1];

    const pid_t runner = getpid();
    fflush(NULL);
    const pid_t pid = fork();
    if (pid == 0)
        work(worker, setup, ends[0], runner);
    const int cause = errno;
    close(ends[0]);
    if (pid < 0)
        return kb_fail(error, KB_FAILED, "cannot start a run: %s", strerror(cause));

    /* The process does both too. Here they take effect even while it waits behind another. */
    setpgid(pid, pid);
    pin(pid, &setup->cpus);
    worker->pid = pid;
    return KB_OK;
}

kb_status kb_worker_start(kb_worker *worker, const kb_assignment *assignment,
                          const kb_worker_setup *setup, kb_error *error)
{
    const kb_job *job = &assignment->job;
    const uint64_t bytes = job->budget.bytes > 0 ? job->budget.bytes : setup->default_bytes;
    *worker =
        (kb_worker){.assignment = *assignment,
                    .output = -1,
                    .lifeline = -1,
                    .started = kb_clock(CLOCK_REALTIME),
                    .watchdog = kb_watchdog_begin(setup->patience, job->budget.seconds, bytes)};
    kb_status status = kb_journal_open(&worker->journal, error);
    if (status == KB_OK)
        status = spawn(worker, setup, error);
    if (status != KB_OK)
        close_files(worker);
    return status;
}

void kb_worker_signal(const kb_worker *worker, int signal)
{
    if (worker->pid == 0 || worker->ended)
        return;
    if (worker->assignment.job.program) /* some may have left the group */
        kb_descendants_signal(worker->pid, signal);
    kill(-worker->pid, signal);
    kill(worker->pid, signal); /* a planner may have left the group */
}

/* Only the end is ever read, and a planner that prints all night must not fill the memory. */
static void forget_old_output(int output)
{
    struct stat file;
    if (fstat(output, &file) == 0 && file.st_size > MAX_OUTPUT_BYTES)
        fallocate(output, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0,
                  file.st_size - MAX_OUTPUT_BYTES);
}

void kb_worker_watch(kb_worker *worker)
{
    if (worker->killed)
        return;
    forget_old_output(worker->output);
    worker->killed = kb_watchdog_condemns(&worker->watchdog, worker->pid, worker->journal.header);
    if (worker->killed)
        kb_worker_signal(worker, SIGKILL);
}

/* The group is killed first: until the process is reaped, nobody else can have its number. */
static void reap(kb_worker *worker)
{
    kb_worker_signal(worker, SIGKILL);
    while (wait4(worker->pid, &worker->wait_status, 0, &worker->usage) < 0 && errno == EINTR)
        continue;
    worker->ended = true;
}

bool kb_worker_has_ended(kb_worker *worker)
{
    siginfo_t info = {0};
    if (!worker->ended &&
        (waitid(P_PID, (id_t)worker->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid))
        reap(worker);
    return worker->ended;
}

void kb_worker_dismiss(kb_worker *worker)
{
    if (worker->pid == 0)
        return;
    if (!worker->ended)
        reap(worker);
    close_files(worker);
}
