#include "bench/runner/crew.h"

#include <signal.h>
#include <stdlib.h>

typedef struct shift {
    const kb_crew *crew;
    kb_worker *workers;
    size_t busy;
    bool out_of_jobs;
    unsigned interruptions;
    sigset_t stops, awaited;
} shift;

/* Signals are blocked and waited for, so there is no handler and no race with one. */
static void choose_signals(shift *s)
{
    sigemptyset(&s->stops);
    sigaddset(&s->stops, SIGINT);
    sigaddset(&s->stops, SIGTERM);
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* not nohup */
        sigaddset(&s->stops, SIGHUP);
    s->awaited = s->stops;
    sigaddset(&s->awaited, SIGCHLD);
    signal(SIGCHLD, SIG_DFL); /* if it was ignored, the system would reap our processes for us */
}

static void await(shift *s, const sigset_t *signals, long nanoseconds)
{
    const int number = sigtimedwait(signals, NULL, &(struct timespec){.tv_nsec = nanoseconds});
    if (number < 0 || number == SIGCHLD)
        return;
    s->interruptions++;
    for (size_t i = 0; i < s->crew->size; i++) {
        if (s->workers[i].pid != 0 && s->crew->keeps_interrupted_runs)
            s->workers[i].journal.tally->stop = true;
    }
}

static bool is_called_off(const shift *s)
{
    return s->interruptions > (s->crew->keeps_interrupted_runs ? 1 : 0);
}

static kb_status relieve(shift *s, kb_worker *worker, kb_error *error)
{
    /* A signal to the whole process group ends workers too, and that is no crash. */
    await(s, &s->stops, 0);
    if (is_called_off(s))
        return KB_OK;

    kb_result result;
    kb_status status = kb_result_collect(&result, worker, error);
    if (status == KB_OK)
        status = s->crew->deliver(s->crew->context, &result, error);
    kb_result_free(&result);
    kb_worker_dismiss(worker);
    s->busy--;
    s->out_of_jobs = false;
    return status;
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

    kb_job job = {0};
    s->out_of_jobs = !s->crew->next(s->crew->context, &job);
    if (!s->out_of_jobs) {
        KB_TRY(kb_worker_start(worker, &job, error));
        s->busy++;
    }
    return KB_OK;
}

static kb_status work(shift *s, kb_error *error)
{
    const long tick = 50000000;
    while (!is_called_off(s)) {
        for (size_t i = 0; i < s->crew->size; i++)
            KB_TRY(tend(s, &s->workers[i], error));
        if (s->busy == 0)
            break;
        if (s->crew->tick)
            s->crew->tick(s->crew->context);
        await(s, &s->awaited, tick);
    }
    return KB_OK;
}

kb_status kb_crew_work(const kb_crew *crew, bool *interrupted, kb_error *error)
{
    shift s = {.crew = crew, .workers = calloc(crew->size, sizeof(kb_worker))};
    if (!s.workers)
        return kb_fail_memory(error);
    sigset_t before;
    choose_signals(&s);
    sigprocmask(SIG_BLOCK, &s.awaited, &before);

    const kb_status status = work(&s, error);
    for (size_t i = 0; i < crew->size; i++)
        kb_worker_dismiss(&s.workers[i]);
    for (int i = 0; i < 3; i++) /* one of each may be pending, and would kill us when unblocked */
        await(&s, &s.stops, 0);
    *interrupted = s.interruptions > 0;
    sigprocmask(SIG_SETMASK, &before, NULL);
    free(s.workers);
    return status;
}
