/* The stage that improves plans, with a planner and a refiner whose every move is known. */
#include "solve/run.h"

#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* A plan waits at the start, then takes the double integrator from 0 to 1 in 2 s. The planner finds
 * one that waits 100 s in its iteration 10, and has no more to try after 100. Each iteration of the
 * refiner takes a second off the wait. */
enum { FOUND_AT = 10, LAST_ITERATION = 100, WAIT = 100 };

typedef struct scripted {
    uint64_t iterations;
    bool lies;
    kb_plan plan;
} scripted;

static kb_status create(const kb_planner_setup *setup, void **object, kb_error *error)
{
    scripted *s = *object = calloc(1, sizeof *s);
    s->lies = setup->parameters && setup->parameters[0] != 0;
    KB_TRY(kb_plan_reset(&s->plan, 3, 1, 2, error));
    memcpy(s->plan.controls, (double[]){0, 1, -1}, 3 * sizeof(double));
    memcpy(s->plan.durations, (double[]){WAIT, 1, 1}, 3 * sizeof(double));
    return KB_OK;
}

static void destroy(void *object)
{
    kb_plan_free(&((scripted *)object)->plan);
    free(object);
}

static kb_status search(void *object, uint64_t max_iterations, kb_error *error)
{
    (void)max_iterations, (void)error;
    scripted *s = object;
    s->iterations += s->iterations < LAST_ITERATION;
    return KB_OK;
}

static void report_search(const void *object, kb_report *report)
{
    const scripted *s = object;
    report->iterations = s->iterations;
    report->plans = &s->plan;
    report->revision = report->plan_count = s->iterations >= FOUND_AT;
    kb_report_measure(report, "searched", (double)s->iterations);
}

static kb_status restart(void *object, const kb_plan *plans, size_t count, kb_error *error)
{
    (void)count;
    return kb_plan_copy(&((scripted *)object)->plan, plans, error);
}

static kb_status refine(void *object, uint64_t max_iterations, kb_error *error)
{
    (void)max_iterations, (void)error;
    scripted *s = object;
    if (s->plan.durations[0] > 1) {
        s->plan.durations[0]--;
        s->iterations++;
    }
    if (s->lies)
        s->plan.durations[2] = 0.5;
    return KB_OK;
}

static void report_refinement(const void *object, kb_report *report)
{
    const scripted *s = object;
    report->iterations = report->revision = s->iterations;
    report->plans = &s->plan;
    report->plan_count = s->iterations > 0;
    kb_report_measure(report, "refined", (double)s->iterations);
}

static const kb_algorithm planner = {"scripted", .create = create, .advance = search,
                                     .report = report_search, .destroy = destroy};
static const kb_refiner refiner = {"scripted",        .share = 0.25,
                                   .create = create,  .restart = restart,
                                   .advance = refine, .report = report_refinement,
                                   .destroy = destroy};

static kb_run *refined_run(uint64_t iterations, bool lies)
{
    static const double parameters[] = {0, 1};
    const kb_resolved_problem *resolved = test_problem(
        "{robot: double-integrator, start: [0, 0], goal: {state: [1, 0], radius: 0.01}}");
    const kb_job job = {&resolved->problem,
                        resolved->engine,
                        &planner,
                        .budget = {.iterations = iterations},
                        .refiner = &refiner,
                        .refiner_parameters = &parameters[lies]};
    kb_run *run;
    kb_error error;
    assert_ok(kb_run_create(&job, NULL, NULL, &run, &error), error);
    assert_ok(kb_run_complete(run, &error), error);
    return run;
}

static void expect_split(uint64_t budget, double searched, double refined)
{
    kb_run *run = refined_run(budget, false);
    const kb_round *round = kb_run_round(run);
    cr_expect(round->measurements[0].value == searched && round->measurements[1].value == refined,
              "%g and %g", round->measurements[0].value, round->measurements[1].value);
    cr_expect_eq((double)round->progress.iterations, searched + refined);
    cr_expect_float_eq(kb_run_plans(run, NULL)->cost, WAIT - refined + 2, 1e-6);
    kb_run_destroy(run);
}

Test(refinement, from_the_first_plan_on_the_refiner_gets_its_share_of_the_budget)
{
    expect_split(FOUND_AT, FOUND_AT, 0);
    expect_split(FOUND_AT - 1 + 50, FOUND_AT - 1 + 40, 10);
}

Test(refinement, once_the_search_is_exhausted_the_refiner_goes_on_until_it_converges)
{
    expect_split(150, LAST_ITERATION, 50);
    expect_split(0, LAST_ITERATION, WAIT - 1);
}

Test(refinement, an_invalid_plan_of_the_refiner_is_counted_and_replaces_nothing)
{
    kb_run *run = refined_run(0, true);
    kb_error why;
    cr_assert_eq(kb_run_outcome(run, &why), KB_RUN_SOLVED);
    cr_expect_float_eq(kb_run_plans(run, NULL)->cost, WAIT + 2, 1e-6);
    cr_expect_str_eq(kb_run_round(run)->measurements[3].name, "refine_invalid");
    cr_expect_eq(kb_run_round(run)->measurements[3].value, WAIT - 1);
    kb_run_destroy(run);
}
