/* A run as an object that lives between calls. */
#include "solve/run.h"

#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

static const char open_field[] = "{robot: car, start: {x: 1, y: 1}, world: {min: [0, 0], "
                                 "max: [20, 10]}, goal: {state: {x: 18, y: 1}, radius: 1}}";

static kb_job job_of(const char *problem, const char *planner, uint64_t iterations)
{
    kb_job job = kb_experiment_job(start_planner(problem, planner, 3)->experiment, 3);
    job.budget = (kb_budget){.iterations = iterations};
    return job;
}

static kb_run *create_run(const kb_job *job, const kb_observer *observer, kb_tally *tally)
{
    kb_run *run;
    kb_error error;
    assert_ok(kb_run_create(job, observer, tally, &run, &error), error);
    return run;
}

static kb_run *completed(const kb_job *job, const kb_observer *observer)
{
    kb_run *run = create_run(job, observer, NULL);
    kb_error error;
    assert_ok(kb_run_complete(run, &error), error);
    return run;
}

static const kb_progress_sample *progress_of(const kb_run *run)
{
    return &kb_run_round(run)->progress;
}

static void advance_until_solved(kb_run *run)
{
    kb_error error;
    while (!kb_run_plans(run, NULL) && !kb_run_is_over(run))
        assert_ok(kb_run_advance(run, UINT64_MAX, &error), error);
    cr_assert_eq(kb_run_outcome(run, &error), KB_RUN_SOLVED, "%s", error.message);
}

Test(live_run, pauses_between_rounds_change_nothing_that_the_planner_does)
{
    test_planner *alone = start_planner(open_field, "sst", 3);
    advance_to(alone, 5000);
    const kb_job job = job_of(open_field, "sst", 5000);
    kb_run *run = create_run(&job, NULL, NULL);
    kb_error error;
    while (!kb_run_is_over(run)) {
        assert_ok(kb_run_advance(run, UINT64_MAX, &error), error);
        kb_run_pause(run);
    }
    const kb_plan *plan = kb_run_plans(run, NULL);
    cr_assert(progress_of(run)->iterations == 5000 &&
              progress_of(run)->nodes == alone->report.nodes);
    cr_assert(plan && plan->edge_count == alone->report.plans->edge_count);
    cr_assert_arr_eq(plan->start, alone->report.plans->start, kb_plan_bytes(plan));
    kb_run_destroy(run);
}

typedef struct observed {
    size_t improvements, fail_at;
    kb_improvement last;
} observed;

static kb_status observe(void *context, const kb_improvement *improvement, const kb_plan *plans,
                         size_t count, kb_error *error)
{
    observed *o = context;
    if (!improvement)
        return KB_OK;
    cr_assert(count > 0 && plans->cost == improvement->cost);
    cr_assert(o->improvements++ == 0 || improvement->cost < o->last.cost);
    o->last = *improvement;
    return o->improvements == o->fail_at ? kb_fail(error, KB_FAILED, "no room") : KB_OK;
}

Test(live_run, an_observer_is_told_of_each_improvement_with_the_checkers_cost)
{
    observed o = {0};
    const kb_job job = job_of(open_field, "sst", 20000);
    kb_run *run = completed(&job, &(kb_observer){&o, .plans = observe});
    cr_assert_gt(o.improvements, 1);
    cr_assert_eq(o.last.cost, verdict_on(test_problem(open_field), kb_run_plans(run, NULL)).cost);
    kb_run_destroy(run);
}

Test(live_run, a_round_does_not_count_unless_its_plans_were_recorded)
{
    observed o = {.fail_at = 1};
    const kb_job job = job_of(open_field, "{use: sst, batch: 1}", 20000);
    kb_run *run = create_run(&job, &(kb_observer){&o, .plans = observe}, NULL);
    kb_error error;
    cr_assert(kb_run_complete(run, &error) == KB_FAILED && kb_run_is_over(run));
    cr_assert_eq(progress_of(run)->iterations, o.last.iterations - 1);
    kb_run_destroy(run);
}

typedef struct stopper {
    kb_run *run;
    kb_tally tally;
} stopper;

static void *stop_after_ten_rounds(void *context)
{
    stopper *s = context;
    while (s->tally.round_count < 10)
        sched_yield();
    kb_run_stop(s->run, true);
    return NULL;
}

Test(live_run, another_thread_stops_a_run_that_has_no_budget_and_it_can_go_on)
{
    static stopper s;
    const kb_job job = job_of(open_field, "sst", 0);
    pthread_t thread;
    kb_error error;
    s.run = create_run(&job, NULL, &s.tally);
    cr_assert_eq(pthread_create(&thread, NULL, stop_after_ten_rounds, &s), 0);
    assert_ok(kb_run_complete(s.run, &error), error);
    pthread_join(thread, NULL);

    const uint64_t stopped_at = progress_of(s.run)->iterations;
    kb_run_stop(s.run, false);
    cr_assert(stopped_at > 0 && !kb_run_is_over(s.run));
    assert_ok(kb_run_advance(s.run, 1, &error), error);
    cr_assert_eq(progress_of(s.run)->iterations, stopped_at + 1);
    kb_run_destroy(s.run);
}

/* Solves, changes the problem, and solves again. Gives the nodes just after the change. */
static uint64_t nodes_kept(const char *before, const char *planner,
                           const kb_resolved_problem *after, unsigned changes)
{
    const kb_job job = job_of(before, planner, 200000);
    kb_run *run = create_run(&job, NULL, NULL);
    kb_error error;
    advance_until_solved(run);
    const kb_progress_sample earlier = *progress_of(run);
    assert_ok(kb_run_change(run, &after->problem, changes, &error), error);
    const kb_progress_sample changed = *progress_of(run);
    cr_assert(changed.iterations == earlier.iterations && changed.steps >= earlier.steps);

    advance_until_solved(run);
    const kb_verdict verdict = verdict_on(after, kb_run_plans(run, NULL));
    cr_assert(verdict.valid, "%s", verdict.reason);
    kb_run_destroy(run);
    return changed.nodes;
}

Test(live_run, a_planner_that_cannot_keep_its_tree_starts_again_in_the_new_world)
{
    const kb_resolved_problem *walled = test_problem(
        "{robot: car, start: {x: 2, y: 1}, goal: {state: {x: 18, y: 1}, radius: 1}, world: {min: "
        "[0, 0], max: [20, 10], obstacles: [{type: box, center: [10, 2.5], size: [1, 5]}]}}");
    cr_assert_eq(nodes_kept(open_field, "sst", walled, KB_NEW_START | KB_NEW_WORLD), 1);
}

Test(live_run, a_planner_that_can_reroot_keeps_its_tree_unless_the_goal_changes)
{
    static const char form[] = "{robot: helicopter, start: {x: %d, y: 0, z: 500}, world: {min: "
                               "[-500, -500, 0], max: [1500, 500, 600]}, "
                               "goal: {state: {x: 900, y: 0, z: 50}, radius: 40}}";
    const kb_resolved_problem *moved = test_problem(formatted(form, -5));
    cr_assert_gt(
        nodes_kept(formatted(form, 0), "{use: rrt-star, reuse: true}", moved, KB_NEW_START), 1);
    cr_assert_eq(
        nodes_kept(formatted(form, 0), "{use: rrt-star, reuse: true}", moved, KB_NEW_GOALS), 1);
}

Test(live_run, an_episode_cannot_be_given_another_problem)
{
    const kb_job job =
        job_of("{robot: double-integrator, start: [0, 0], goal: {state: [1, 0], radius: 0.1}, "
               "episode: {cycle_iterations: 10}}",
               "sst", 100);
    kb_run *run = create_run(&job, NULL, NULL);
    kb_error error;
    cr_assert_eq(kb_run_change(run, job.problem, KB_NEW_START, &error), KB_BAD_INPUT);
    kb_run_destroy(run);
}
