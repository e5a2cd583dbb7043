/* The harness against planners that lie, dawdle and crash. */
#include "bench/runner/crew.h"

#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef enum conduct { HONEST, LIES, DAWDLES, CRASHES } conduct;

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
    if (s->round == 3 && s->conduct == DAWDLES)
        usleep(1100000);
    if (s->round == 3 && s->conduct == CRASHES) {
        fputs("last words\n", stderr);
        raise(SIGKILL);
    }
    return KB_OK;
}

static void report(const void *planner, kb_report *report)
{
    const scripted *s = planner;
    *report = (kb_report){.iterations = s->round,
                          .plans = &s->plan,
                          .plan_count = s->round > 0,
                          .revision = s->round};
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
    double last_cost;
    const char *message, *plan;
} seen;

static bool next(void *context, kb_job *job)
{
    seen *s = context;
    *job = s->job;
    const bool first = !s->started;
    s->started = true;
    return first;
}

static kb_status deliver(void *context, const kb_result *result, kb_error *error)
{
    (void)error;
    seen *s = context;
    const kb_run_record *run = &result->record;
    cr_assert(run->improvement_count > 0 && run->plan_count == 1);
    s->record = *run;
    s->last_cost = run->improvements[run->improvement_count - 1].cost;
    s->message = formatted("%s", run->message ? run->message : "");
    s->plan = formatted("%s", run->plans[0]);
    return KB_OK;
}

static seen run_with(conduct conduct, kb_budget budget)
{
    const kb_resolved_problem *resolved = test_problem(
        "{robot: double-integrator, start: [0, 0], goal: {state: [1, 0], radius: 0.01}}");
    const double parameter = conduct;
    seen s = {.job = {&resolved->problem, resolved->engine, &algorithm, &parameter, budget}};
    const kb_crew crew = {.size = 1, .context = &s, .next = next, .deliver = deliver};
    bool interrupted;
    kb_error error;
    assert_ok(kb_crew_work(&crew, &interrupted, &error), error);
    return s;
}

Test(crew, every_improvement_is_recorded_with_the_checkers_cost)
{
    const seen s = run_with(HONEST, (kb_budget){.iterations = 5});
    cr_assert_eq(s.record.status, KB_RUN_SOLVED);
    cr_assert(s.record.improvement_count == 5 && s.record.iterations == 5 && s.last_cost == 7);
    assert_contains(s.plan, "\"cost\": 7");
}

Test(crew, stop_first_ends_at_the_first_plan)
{
    const seen s = run_with(HONEST, (kb_budget){.iterations = 5, .stop_first = true});
    cr_assert(s.record.iterations == 1 && s.last_cost == 11);
}

Test(crew, a_plan_that_fails_its_check_makes_the_run_invalid)
{
    const seen s = run_with(LIES, (kb_budget){.iterations = 5});
    cr_assert(s.record.status == KB_RUN_INVALID && s.record.iterations == 3);
    assert_contains(s.message, "outside the goal");
}

Test(crew, a_plan_found_after_the_time_budget_never_counts)
{
    const seen s = run_with(DAWDLES, (kb_budget){.seconds = 1});
    cr_assert(s.record.status == KB_RUN_SOLVED && s.record.iterations == 2 && s.last_cost == 10);
    cr_assert_leq(s.record.seconds, 1);
}

Test(crew, a_crash_keeps_the_last_checked_plan_and_says_what_happened)
{
    const seen s = run_with(CRASHES, (kb_budget){.iterations = 5});
    cr_assert(s.record.status == KB_RUN_CRASHED && s.record.iterations == 2 && s.last_cost == 10);
    assert_contains(s.message, "signal 9");
    assert_contains(s.message, "last words");
    assert_contains(s.plan, "\"cost\": 10");
}
