#include "physics/rigid/threaded.h"

#include "core/base/sort.h"
#include "core/system/clock.h"
#include "physics/free_motion.h"
#include "physics/rigid/rigid.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

static const double max_spin_seconds = 0.002;

typedef struct worker {
    struct threaded *pool;
    kb_simulator *simulator;
    pthread_t thread;
} worker;

typedef struct threaded {
    kb_simulator base;

    /* The batch. It is written while no thread but the caller's is busy. */
    kb_edge *queue[KB_MAX_BATCH];
    size_t count;
    atomic_size_t next;

    pthread_mutex_t lock; /* for changing the rest of this group */
    pthread_cond_t posted, finished;
    atomic_size_t wanted; /* threads that may still join in on the batch */
    atomic_size_t busy;
    bool closing;

    atomic_bool pinned;
    cpu_set_t cpus; /* the caller's, before that */
    size_t size;    /* of `workers` */
    size_t started; /* threads besides the caller's, which has the first worker */
    worker workers[];
} threaded;

static void take_edges(const worker *w)
{
    threaded *t = w->pool;
    for (size_t i; (i = atomic_fetch_add(&t->next, 1)) < t->count;)
        kb_propagate(w->simulator, &(kb_edges){t->queue[i], 1, 1});
}

/* Waits a little for a count to become 0, or to cease to be, without giving up the core: getting it
 * back can take as long as an edge does. */
static void spin_wait(const threaded *t, const atomic_size_t *count, bool for_zero)
{
    const double end = kb_now() + max_spin_seconds;
    while (t->pinned && (*count == 0) != for_zero && kb_now() < end)
        continue;
}

/* Likewise. Whoever holds the lock is about to release it. */
static void lock(threaded *t)
{
    enum { TRIES = 1000 };
    for (int i = 0; t->pinned && i < TRIES; i++) {
        if (pthread_mutex_trylock(&t->lock) == 0)
            return;
    }
    pthread_mutex_lock(&t->lock);
}

static void *help(void *context)
{
    const worker *w = context;
    threaded *t = w->pool;
    lock(t);
    while (!t->closing) {
        if (t->wanted == 0) {
            pthread_cond_wait(&t->posted, &t->lock);
            continue;
        }
        t->wanted--;
        t->busy++;
        pthread_mutex_unlock(&t->lock);
        take_edges(w);
        lock(t);
        if (--t->busy == 0)
            pthread_cond_signal(&t->finished);
        pthread_mutex_unlock(&t->lock);
        spin_wait(t, &t->wanted, false);
        lock(t);
    }
    pthread_mutex_unlock(&t->lock);
    return NULL;
}

static int longest_first(const void *a, const void *b)
{
    return KB_ORDER((*(kb_edge *const *)b)->duration, (*(kb_edge *const *)a)->duration);
}

/* Short edges come last, so that the threads end close together. */
static void share_out(threaded *t, kb_edge *edges, size_t count)
{
    for (size_t i = 0; i < count; i++)
        t->queue[i] = &edges[i];
    qsort(t->queue, count, sizeof(kb_edge *), longest_first);
    t->count = count;
    atomic_store(&t->next, 0);

    lock(t);
    t->wanted = count - 1 < t->started ? count - 1 : t->started;
    for (size_t i = 0; i < t->wanted; i++)
        pthread_cond_signal(&t->posted);
    pthread_mutex_unlock(&t->lock);
    take_edges(t->workers);

    lock(t);
    t->wanted = 0;
    pthread_mutex_unlock(&t->lock);
    spin_wait(t, &t->busy, true);
    lock(t);
    while (t->busy > 0)
        pthread_cond_wait(&t->finished, &t->lock);
    pthread_mutex_unlock(&t->lock);
}

static void gather_counts(threaded *t)
{
    for (worker *w = t->workers; w <= t->workers + t->started; w++) {
        t->base.steps += w->simulator->steps;
        t->base.blowups += w->simulator->blowups;
        w->simulator->steps = w->simulator->blowups = 0;
    }
}

static void propagate(kb_simulator *simulator, kb_edges *edges)
{
    threaded *t = (threaded *)simulator;
    for (size_t first = 0; first < edges->count; first += KB_MAX_BATCH) {
        const size_t left = edges->count - first;
        share_out(t, edges->edge + first, left < KB_MAX_BATCH ? left : KB_MAX_BATCH);
    }
    gather_counts(t);
}

/* Free motion is the caller's worker's alone. */
static kb_simulator *first_of(const kb_simulator *simulator)
{
    return ((const threaded *)simulator)->workers->simulator;
}

static void move(kb_simulator *simulator, const kb_motions *motions)
{
    kb_free_motion_of(first_of(simulator))->move(first_of(simulator), motions);
    gather_counts((threaded *)simulator);
}

static kb_surroundings surroundings(const kb_simulator *simulator)
{
    return kb_free_motion_of(first_of(simulator))->surroundings(first_of(simulator));
}

static double travel(const kb_simulator *simulator, const double *before, const double *after,
                     double seconds)
{
    const kb_simulator *first = first_of(simulator);
    return kb_free_motion_of(first)->travel(first, before, after, seconds);
}

static const kb_free_motion free_motion = {move, surroundings, kb_model_place, travel, NULL};
static const kb_capability capabilities[] = {{KB_FREE_MOTION, KB_FREE_MOTION_VERSION, &free_motion},
                                             {0}};

static void destroy(kb_simulator *simulator)
{
    threaded *t = (threaded *)simulator;
    lock(t);
    t->closing = true;
    pthread_cond_broadcast(&t->posted);
    pthread_mutex_unlock(&t->lock);
    for (size_t i = 1; i <= t->started; i++)
        pthread_join(t->workers[i].thread, NULL);
    for (size_t i = 0; i < t->size; i++)
        kb_simulator_destroy(t->workers[i].simulator);
    if (t->pinned)
        pthread_setaffinity_np(t->workers->thread, sizeof t->cpus, &t->cpus);
    free(t);
}

/* The new threads leave every signal to the caller's, but for those of their own faults. */
static kb_status start_threads(threaded *t, kb_error *error)
{
    sigset_t blocked, before;
    sigfillset(&blocked);
    for (const int *fault = (const int[]){SIGSEGV, SIGBUS, SIGFPE, SIGILL, 0}; *fault; fault++)
        sigdelset(&blocked, *fault);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    int cause = 0;
    while (cause == 0 && t->started + 1 < t->size) {
        worker *w = &t->workers[t->started + 1];
        cause = pthread_create(&w->thread, NULL, help, w);
        t->started += cause == 0;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return cause == 0 ? KB_OK
                      : kb_fail(error, KB_FAILED, "cannot start a thread: %s", strerror(cause));
}

/* Where no core is idle, Linux wakes a thread beside the one that woke it, and leaves it there for
 * longer than a batch lasts. */
static void pin_threads(threaded *t)
{
    t->workers->thread = pthread_self();
    t->pinned = sched_getaffinity(0, sizeof t->cpus, &t->cpus) == 0 &&
                (size_t)CPU_COUNT(&t->cpus) == t->size;
    for (size_t cpu = 0, i = 0; t->pinned && i < t->size; cpu++) {
        if (!CPU_ISSET(cpu, &t->cpus))
            continue;
        cpu_set_t only;
        CPU_ZERO(&only);
        CPU_SET(cpu, &only);
        pthread_setaffinity_np(t->workers[i++].thread, sizeof only, &only);
    }
}

static kb_status build(threaded *t, const kb_engine *engine, kb_error *error)
{
    const kb_problem *problem = t->base.problem;
    for (worker *w = t->workers; w < t->workers + t->size; w++) {
        w->pool = t;
        KB_TRY(kb_rigid_create(problem, engine->find_backend, &w->simulator, error));
    }
    t->base.state_size = t->workers->simulator->state_size;
    t->base.start = t->workers->simulator->start;
    return start_threads(t, error);
}

kb_status kb_threaded_create(const kb_problem *problem, const kb_engine *engine, size_t threads,
                             bool pins, kb_simulator **simulator, kb_error *error)
{
    if (threads < 2)
        return engine->create_simulator(problem, simulator, error);
    threaded *t = calloc(1, sizeof *t + threads * sizeof *t->workers);
    if (!t)
        return kb_fail_memory(error);
    *t = (threaded){.base = {.problem = problem,
                             .capabilities = capabilities,
                             .propagate = propagate,
                             .destroy = destroy},
                    .size = threads,
                    .lock = PTHREAD_MUTEX_INITIALIZER,
                    .posted = PTHREAD_COND_INITIALIZER,
                    .finished = PTHREAD_COND_INITIALIZER};
    const kb_status status = build(t, engine, error);
    if (status == KB_OK && pins)
        pin_threads(t);
    return kb_simulator_finish(&t->base, status, simulator);
}
