#include "bench/runner/worker_pool.h"

#include "bench/runner/cores.h"
#include "core/system/clock.h"
#include "solve/system/process_stats.h"

#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>

typedef struct shift {
    const kb_worker_pool *worker_pool;
    kb_worker *workers;
    kb_cores cores;
    kb_worker_setup setup;
    size_t busy;
    bool out_of_jobs;
    unsigned interruptions;
    sigset_t stops, awaited;
} shift;

void kb_stop_signals(sigset_t *stops)
{
    sigemptyset(stops);
    sigaddset(stops, SIGINT);
    sigaddset(stops, SIGTERM);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* not nohup */
        sigaddset(stops, SIGHUP);
}

/* Signals are blocked and waited for, so there is no handler and no race with one. */
static void choose_signals(shift *s)
{
    kb_stop_signals(&s->stops);
    s->awaited = s->stops;
    sigaddset(&s->awaited, SIGCHLD);
    sigaddset(&s->awaited, SIGTSTP);
    signal(SIGCHLD, SIG_DFL); /* if it was ignored, the system would reap our processes for us */
}

static void signal_workers(const shift *s, int signal)
{
    for (size_t i = 0; i < s->worker_pool->size; i++)
        kb_worker_signal(&s->workers[i], signal);
}

/* Ctrl-Z reaches our process group alone. */
static void suspend(const shift *s)
{
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTSTP);
    signal_workers(s, SIGSTOP);
    raise(SIGTSTP);
    sigprocmask(SIG_UNBLOCK, &stop, NULL);
    sigprocmask(SIG_BLOCK, &stop, NULL);
    signal_workers(s, SIGCONT);
}

/* For under a second. */
static void await(shift *s, const sigset_t *signals, double seconds)
{
    const struct timespec limit = {.tv_nsec = (long)(1e9 * fmax(seconds, 0))};
    const int number = sigtimedwait(signals, NULL, &limit);
    if (number == SIGTSTP)
        suspend(s);
    if (number < 0 || !sigismember(&s->stops, number))
        return;
    s->interruptions++;
    for (size_t i = 0; i < s->worker_pool->size; i++) {
        if (s->workers[i].pid != 0 && s->worker_pool->keeps_interrupted_runs)
            s->workers[i].journal.header->tally.stop = true;
    }
}

static bool is_called_off(const shift *s)
{
    return s->interruptions > (s->worker_pool->keeps_interrupted_runs ? 1 : 0);
}

static kb_status relieve(shift *s, kb_worker *worker, kb_error *error)
{
    /* A shutdown or a scheduler signals every process, in any order, and that is no crash. */
    const bool terminated =
        WIFSIGNALED(worker->wait_status) && WTERMSIG(worker->wait_status) == SIGTERM;
    await(s, &s->stops, terminated && s->interruptions == 0 ? 0.5 : 0);
    if (is_called_off(s))
        return KB_OK;

    kb_run_result result;
    kb_status status = kb_run_result_collect(&result, worker, error);
    if (status == KB_OK)
        status = s->worker_pool->deliver(s->worker_pool->context, &result, error);
    kb_run_result_free(&result);
    kb_worker_dismiss(worker);
    s->busy--;
    s->out_of_jobs = false;
    return status;
}

/* To the cores, each thread of a worker is a worker. */
static void choose_cpus(shift *s, size_t worker, size_t threads)
{
    const size_t max_threads = s->worker_pool->threads > 1 ? s->worker_pool->threads : 1;
    CPU_ZERO(&s->setup.cpus);
    if (s->worker_pool->size * max_threads > s->cores.count)
        return;
    for (size_t i = 0; i == 0 || i < threads; i++) {
        const int cpu = kb_cores_assign(&s->cores, worker * max_threads + i);
        if (cpu >= 0)
            CPU_SET((size_t)cpu, &s->setup.cpus);
    }
}

/* A result is stored before the next run starts, so storing uses the core that has come free. */
static kb_status tend(shift *s, kb_worker *worker, kb_error *error)
{
    if (worker->pid != 0 && kb_worker_has_ended(worker))
        KB_TRY(relieve(s, worker, error));
    else if (worker->pid != 0)
        kb_worker_watch(worker);
    if (worker->pid != 0 || s->out_of_jobs || s->interruptions > 0)
        return KB_OK;

    kb_assignment assignment = {0};
    s->out_of_jobs = !s->worker_pool->next(s->worker_pool->context, &assignment);
    if (!s->out_of_jobs) {
        choose_cpus(s, (size_t)(worker - s->workers), assignment.job.threads);
        KB_TRY(kb_worker_start(worker, &assignment, &s->setup, error));
        s->busy++;
    }
    return KB_OK;
}

static double seconds_to_next_look(const shift *s)
{
    const double now = kb_now();
    double soonest = now + 0.1;
    for (size_t i = 0; i < s->worker_pool->size; i++) {
        if (s->workers[i].pid != 0 && !s->workers[i].killed)
            soonest = fmin(soonest, s->workers[i].watchdog.next_look);
    }
    return soonest - now;
}

static kb_status work(shift *s, kb_error *error)
{
    while (!is_called_off(s)) {
        for (size_t i = 0; i < s->worker_pool->size; i++)
            KB_TRY(tend(s, &s->workers[i], error));
        if (s->busy == 0)
            break;
        if (s->worker_pool->tick)
            KB_TRY(s->worker_pool->tick(s->worker_pool->context, error));
        await(s, &s->awaited, seconds_to_next_look(s));
    }
    return KB_OK;
}

/* Each worker takes four descriptors, and the usual limit is 1024. */
static void allow_many_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
}

kb_status kb_worker_pool_work(const kb_worker_pool *worker_pool, bool *interrupted, kb_error *error)
{
    shift s = {.worker_pool = worker_pool, .workers = calloc(worker_pool->size, sizeof(kb_worker))};
    if (!s.workers)
        return kb_fail_memory(error);
    s.setup =
        (kb_worker_setup){.default_bytes = kb_default_memory(worker_pool->size),
                          .patience = worker_pool->patience ? *worker_pool->patience : KB_PATIENCE,
                          .worker_pool = s.workers,
                          .worker_pool_size = worker_pool->size};
    kb_cores_find(&s.cores, KB_CPU_FOLDER, NULL);
    if (worker_pool->size > 200)
        allow_many_files();
    malloc_trim(0); /* a run could fill our free pages without being seen to grow */
    sigset_t before;
    choose_signals(&s);
    sigprocmask(SIG_BLOCK, &s.awaited, &before);

    const kb_status status = work(&s, error);
    for (size_t i = 0; i < worker_pool->size; i++)
        kb_worker_dismiss(&s.workers[i]);
    for (int i = 0; i < 3; i++) /* one of each may be pending, and would kill us when unblocked */
        await(&s, &s.stops, 0);
    *interrupted = s.interruptions > 0;
    sigprocmask(SIG_SETMASK, &before, NULL);
    kb_cores_release(&s.cores);
    free(s.workers);
    return status;
}
