/* The harness against planners and engines that misbehave. */
#include "bench/runner/worker_pool.h"

#include "core/system/clock.h"
#include "physics/analytic/analytic.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

typedef enum conduct {
    HONEST,
    LIES,
    DAWDLES,
    CRASHES,
    SLEEPS,
    SPINS,
    SLEEPS_IN_CREATE,
    IS_STOPPED,
    DEVOURS,
    SPIKES,
    READS_FILE,
    SPAWNS,
    SPAWNS_AND_SLEEPS,
} conduct;

enum { MEGABYTE = 1000000, WITNESS = 200 /* a descriptor that a spawned process keeps open */ };

static const kb_patience patience = {.overrun = 0.15, .round = 0.15, .check = 0.8};

static void sleep_for_ever(void)
{
    for (;;)
        pause();
}

static void spin_until(double cpu_seconds)
{
    while (kb_clock(CLOCK_PROCESS_CPUTIME_ID) < cpu_seconds)
        continue;
}

static void *touch(size_t bytes)
{
    return mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1,
                0);
}

static void read_a_large_file(void)
{
    FILE *file = tmpfile();
    const size_t size = (size_t)40 * MEGABYTE;
    if (!file || ftruncate(fileno(file), (off_t)size) != 0 ||
        mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, fileno(file), 0) == MAP_FAILED)
        abort();
}

static void be_stopped_for_a_while(void)
{
    const pid_t self = getpid();
    if (fork() == 0) {
        kill(self, SIGSTOP);
        usleep(700000);
        kill(self, SIGCONT);
        _exit(0);
    }
    wait(NULL);
}

static void spawn(void)
{
    if (fork() == 0) {
        alarm(60);
        dprintf(WITNESS, "x");
        sleep_for_ever();
    }
    usleep(20000);
}

static void misbehave(conduct conduct)
{
    if (conduct == DAWDLES)
        usleep(1100000);
    if (conduct == CRASHES || conduct == SLEEPS)
        printf("last words \xff");
    if (conduct == CRASHES) {
        spin_until(kb_clock(CLOCK_PROCESS_CPUTIME_ID) + 0.03);
        raise(SIGKILL);
    }
    if (conduct == SPINS)
        spin_until(INFINITY);
    if (conduct == IS_STOPPED)
        be_stopped_for_a_while();
    for (int i = 0; conduct == DEVOURS && i < 2000; i++)
        touch(MEGABYTE);
    if (conduct == SPIKES)
        munmap(touch((size_t)24 * MEGABYTE), (size_t)24 * MEGABYTE);
    if (conduct == READS_FILE)
        read_a_large_file();
    if (conduct == SPAWNS || conduct == SPAWNS_AND_SLEEPS)
        spawn();
    if (conduct == SLEEPS || conduct == SPAWNS_AND_SLEEPS)
        sleep_for_ever();
}

/* Its plans wait at the start for a while, then take the double integrator from 0 to 1. Round n
 * waits 10 − n seconds; in round 3 it misbehaves. */
typedef struct scripted {
    conduct conduct;
    uint64_t round;
    kb_plan plan;
} scripted;

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    scripted *s = *planner = calloc(1, sizeof *s);
    s->conduct = (conduct)setup->parameters[0];
    if (s->conduct == SLEEPS_IN_CREATE)
        sleep_for_ever();
    return kb_plan_reset(&s->plan, 3, 1, 2, error);
}

static kb_status advance(void *planner, uint64_t most, kb_error *error)
{
    (void)most, (void)error;
    scripted *s = planner;
    s->round++;
    memcpy(s->plan.controls, (double[]){0, 1, -1}, 3 * sizeof(double));
    memcpy(s->plan.durations, (double[]){10 - (double)s->round, 1, 1}, 3 * sizeof(double));
    if (s->round == 3 && s->conduct == LIES)
        s->plan.durations[2] = 0.5;
    if (s->round == 3)
        misbehave(s->conduct);
    return KB_OK;
}

static void report(const void *planner, kb_report *report)
{
    const scripted *s = planner;
    *report = (kb_report){.iterations = s->round,
                          .plans = &s->plan,
                          .plan_count = s->round > 0,
                          .revision = s->round};
    cpu_set_t allowed;
    sched_getaffinity(0, sizeof allowed, &allowed);
    kb_report_measure(report, "round", (double)s->round);
    kb_report_measure(report, "cpus", CPU_COUNT(&allowed));
}

static void destroy(void *planner)
{
    kb_plan_free(&((scripted *)planner)->plan);
    free(planner);
}

static const kb_algorithm algorithm = {"scripted", .create = create, .advance = advance,
                                       .report = report, .destroy = destroy};

typedef struct seen {
    kb_job job;
    bool started;
    kb_run_record record; /* its pointers are gone */
    double last_cost, last_round, cpus;
    const char *message, *plan;
} seen;

static bool next(void *context, kb_assignment *assignment)
{
    seen *s = context;
    assignment->job = s->job;
    const bool first = !s->started;
    s->started = true;
    return first;
}

static kb_status deliver(void *context, const kb_run_result *result, kb_error *error)
{
    (void)error;
    seen *s = context;
    const kb_run_record *run = &result->record;
    s->record = *run;
    s->message = formatted("%s", run->message ? run->message : "");
    if (run->improvement_count > 0) {
        cr_assert(run->plan_count == 1 && run->measurement_count == 2);
        s->last_cost = run->improvements[run->improvement_count - 1].cost;
        s->plan = formatted("%s", run->plans[0]);
        s->last_round = run->measurements[0].value;
        s->cpus = run->measurements[1].value;
    }
    return KB_OK;
}

static seen run_on(const kb_engine *engine, const kb_patience *limits, conduct conduct,
                   kb_budget budget)
{
    const kb_resolved_problem *resolved = test_problem(
        "{robot: double-integrator, start: [0, 0], goal: {state: [1, 0], radius: 0.01}}");
    const double parameter = conduct;
    seen s = {.job = {&resolved->problem, engine ? engine : resolved->engine, &algorithm,
                      &parameter, budget}};
    const kb_worker_pool worker_pool = {
        .size = 1, .context = &s, .next = next, .deliver = deliver, .patience = limits};
    bool interrupted;
    kb_error error;
    assert_ok(kb_worker_pool_work(&worker_pool, &interrupted, &error), error);
    return s;
}

static seen run_with(conduct conduct, kb_budget budget)
{
    return run_on(NULL, NULL, conduct, budget);
}

Test(worker_pool, every_improvement_is_recorded_with_the_checkers_cost)
{
    const seen s = run_with(HONEST, (kb_budget){.iterations = 5});
    cr_assert_eq(s.record.status, KB_RUN_SOLVED);
    cr_assert(s.record.improvement_count == 5 && s.record.iterations == 5 && s.last_cost == 7);
    assert_contains(s.plan, "\"cost\": 7");
}

Test(worker_pool, stop_first_ends_at_the_first_plan)
{
    const seen s = run_with(HONEST, (kb_budget){.iterations = 5, .stop_first = true});
    cr_assert(s.record.iterations == 1 && s.last_cost == 11);
}

Test(worker_pool, a_plan_that_fails_its_check_makes_the_run_invalid)
{
    const seen s = run_with(LIES, (kb_budget){.iterations = 5});
    cr_assert(s.record.status == KB_RUN_INVALID && s.record.iterations == 3);
    assert_contains(s.message, "outside the goal");
}

Test(worker_pool, a_plan_found_after_the_time_budget_never_counts)
{
    const seen s = run_with(DAWDLES, (kb_budget){.seconds = 1});
    cr_assert(s.record.status == KB_RUN_SOLVED && s.record.iterations == 2 && s.last_cost == 10);
    cr_assert_eq(s.record.seconds, 1);
}

Test(worker_pool, a_crash_keeps_the_last_checked_plan_and_says_what_happened)
{
    const seen s = run_with(CRASHES, (kb_budget){.iterations = 5});
    cr_assert(s.record.status == KB_RUN_CRASHED && s.record.iterations == 2 && s.last_cost == 10);
    assert_contains(s.message, "signal 9");
    assert_contains(s.message, "last words \xc3\xbf");
    cr_assert(s.last_round == 2 && s.record.cpu_seconds >= 0.025 && s.record.progress_count == 3);
    assert_contains(s.plan, "\"cost\": 10");
}

Test(worker_pool, a_planner_that_stops_answering_is_hung_and_keeps_its_plans)
{
    const seen asleep = run_on(NULL, &patience, SLEEPS, (kb_budget){.seconds = 0.3});
    cr_assert(asleep.record.status == KB_RUN_HUNG && asleep.last_cost == 10);
    assert_contains(asleep.message, "after its time was up, and was killed by signal 9");
    assert_contains(asleep.message, "last words");

    const seen busy = run_on(NULL, &patience, SPINS, (kb_budget){.iterations = 5});
    cr_assert(busy.record.status == KB_RUN_HUNG && busy.record.cpu_seconds > 0.14);
    const seen early = run_on(NULL, &patience, SLEEPS_IN_CREATE, (kb_budget){.iterations = 5});
    cr_assert(early.record.status == KB_RUN_HUNG && early.record.iterations == 0);
}

Test(worker_pool, a_stopped_run_is_not_hung_but_is_seen_to_be_short_of_cpu)
{
    const seen untimed = run_on(NULL, &patience, IS_STOPPED, (kb_budget){.iterations = 5});
    cr_assert(untimed.record.status == KB_RUN_SOLVED && untimed.record.iterations == 5, "%s",
              untimed.message);
    const seen timed = run_on(NULL, &patience, IS_STOPPED, (kb_budget){.seconds = 0.3});
    cr_assert_eq(timed.record.status, KB_RUN_SOLVED, "%s", timed.message);
    cr_assert(timed.record.seconds == 0.3 && timed.record.cpu_seconds < 0.27);
}

static kb_status replay_slowly(const kb_problem *problem, struct kb_replay **replay,
                               kb_error *error)
{
    usleep(450000);
    return kb_engine_analytic.create_replay(problem, replay, error);
}

static kb_status never_replay(const kb_problem *problem, struct kb_replay **replay, kb_error *error)
{
    sleep_for_ever();
    return replay_slowly(problem, replay, error);
}

static kb_status never_simulate(const kb_problem *problem, kb_simulator **simulator,
                                kb_error *error)
{
    sleep_for_ever();
    return kb_engine_analytic.create_simulator(problem, simulator, error);
}

Test(worker_pool, a_slow_check_is_off_the_clock_and_never_a_hang)
{
    kb_engine engine = kb_engine_analytic;
    engine.create_replay = replay_slowly;
    const seen s = run_on(&engine, &patience, HONEST, (kb_budget){.seconds = 0.2, .iterations = 2});
    cr_assert(s.record.status == KB_RUN_SOLVED && s.record.iterations == 2, "%s", s.message);
    cr_assert_geq(s.record.check_seconds, 0.9);
}

Test(worker_pool, an_engine_that_hangs_off_the_clock_is_ended_too)
{
    kb_engine engine = kb_engine_analytic;
    engine.create_replay = never_replay;
    const seen checking = run_on(&engine, &patience, HONEST, (kb_budget){.iterations = 2});
    cr_assert_eq(checking.record.status, KB_RUN_CRASHED);
    assert_contains(checking.message, "while a plan was checked");
    cr_assert_eq(checking.record.iterations, 0, "a round counted without its plan");

    engine.create_simulator = never_simulate;
    const seen starting = run_on(&engine, &patience, HONEST, (kb_budget){.iterations = 2});
    cr_assert_eq(starting.record.status, KB_RUN_HUNG);
    assert_contains(starting.message, "while the engine was set up");
}

static const kb_budget small_memory = {.iterations = 5, .bytes = (uint64_t)20 * MEGABYTE};

Test(worker_pool, a_fast_allocator_is_killed_long_before_it_is_done)
{
    const seen s = run_with(DEVOURS, small_memory);
    cr_assert(s.record.status == KB_RUN_OUT_OF_MEMORY && s.last_cost == 10);
    cr_assert(s.record.peak_bytes > small_memory.bytes &&
              s.record.peak_bytes < (uint64_t)1000 * MEGABYTE);
    assert_contains(s.message, "past its limit of 20.0 MB");
}

Test(worker_pool, a_spike_of_memory_counts_though_it_is_freed_at_once)
{
    cr_assert_eq(run_with(SPIKES, small_memory).record.status, KB_RUN_OUT_OF_MEMORY);
    const seen free_to = run_with(SPIKES, (kb_budget){.iterations = 5});
    cr_assert_eq(free_to.record.status, KB_RUN_SOLVED);
    cr_assert_float_eq((double)free_to.record.peak_bytes / MEGABYTE, 24, 4);
}

Test(worker_pool, pages_shared_with_the_runner_or_a_file_do_not_count)
{
    cr_assert_neq(touch((size_t)40 * MEGABYTE), MAP_FAILED);
    cr_assert_eq(run_with(HONEST, small_memory).record.status, KB_RUN_SOLVED);
    if (shell("test \"$(stat -f -c %%T /tmp)\" != tmpfs").code == 0) /* there a file is memory */
        cr_assert_eq(run_with(READS_FILE, small_memory).record.status, KB_RUN_SOLVED);
}

Test(worker_pool, a_run_is_pinned_to_one_cpu)
{
    cr_assert_eq(run_with(HONEST, (kb_budget){.iterations = 1}).cpus, 1);
}

/* The reading end of a pipe whose other end is WITNESS. */
static int open_witness(void)
{
    int ends[2];
    cr_assert(pipe(ends) == 0 && dup2(ends[1], WITNESS) == WITNESS && close(ends[1]) == 0);
    return ends[0];
}

/* A byte, or 0 once nobody holds the other end. */
static ssize_t hear(int witness)
{
    char byte;
    cr_assert_eq(poll(&(struct pollfd){.fd = witness, .events = POLLIN}, 1, 20000), 1,
                 "a process is still alive");
    return read(witness, &byte, 1);
}

Test(worker_pool, what_a_run_starts_ends_with_it)
{
    const int witness = open_witness();
    cr_assert_eq(run_with(SPAWNS, (kb_budget){.iterations = 5}).record.status, KB_RUN_SOLVED);
    close(WITNESS);
    while (hear(witness) > 0)
        continue;
}

static bool always(void *context, kb_assignment *assignment)
{
    assignment->job = ((seen *)context)->job;
    return true;
}

Test(worker_pool, no_worker_nor_its_child_outlives_a_runner_that_is_killed)
{
    const seen s = run_with(HONEST, (kb_budget){.iterations = 5});
    const int witness = open_witness();
    const pid_t runner = fork();
    if (runner == 0) {
        seen again = {.job = s.job};
        again.job.parameters = &(double){SPAWNS_AND_SLEEPS};
        kb_worker_pool_work(&(kb_worker_pool){.size = 3, .context = &again, .next = always},
                            &(bool){false}, &(kb_error){""});
        _exit(1);
    }
    close(WITNESS);
    for (int i = 0; i < 3; i++)
        cr_assert_eq(hear(witness), 1);
    cr_assert(kill(runner, SIGKILL) == 0 && waitpid(runner, NULL, 0) == runner);
    cr_assert_eq(hear(witness), 0);
}
