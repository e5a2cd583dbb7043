/* The stage that improves plans, with a planner and a refiner whose every move is known. */
#include "solve/run.h"

#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* A plan waits at the start, then takes the double integrator from 0 to 1 in 2 s. The planner finds
 * one that waits 100 s in its iteration 10, may find another in its iteration 50, and has no more
 * to try after 100. Each iteration of the refiner takes a second off the wait. */
enum { FOUND_AT = 10, FOUND_AGAIN_AT = 50, LAST_ITERATION = 100, WAIT = 100 };

typedef enum conduct {
    HONEST,
    MISSES_THE_GOAL,
    UNDERSTATES_A_WORSE_PLAN,
    HIDES_A_WORSE_PLAN,
    CALMS, /* its one plan takes 2 s more, at a quarter of the acceleration */
} conduct;

typedef struct script {
    conduct conduct;
    double smoothness;
    double second_wait; /* of the planner's second plan; 0 for none */
    bool alternate;     /* the planner has one, which waits twice as long as its best */
    bool defers_checks;
    uint64_t budget;
} script;

static script playing;

typedef struct scripted {
    uint64_t iterations, revision;
    kb_plan plans[2];
} scripted;

static void wait_for(kb_plan *plan, double seconds)
{
    plan->durations[0] = seconds;
    plan->cost = seconds + 2;
}

static kb_status create(const kb_planner_setup *setup, void **object, kb_error *error)
{
    (void)setup;
    scripted *s = *object = calloc(1, sizeof *s);
    for (int i = 0; i < 2; i++) {
        KB_TRY(kb_plan_reset(&s->plans[i], 3, 1, 2, error));
        memcpy(s->plans[i].controls, (double[]){0, 1, -1}, 3 * sizeof(double));
        memcpy(s->plans[i].durations, (double[]){0, 1, 1}, 3 * sizeof(double));
    }
    return KB_OK;
}

static void destroy(void *object)
{
    scripted *s = object;
    kb_plan_free(&s->plans[0]);
    kb_plan_free(&s->plans[1]);
    free(s);
}

static kb_status search(void *object, uint64_t max_iterations, kb_error *error)
{
    (void)max_iterations, (void)error;
    scripted *s = object;
    s->iterations += s->iterations < LAST_ITERATION;
    if (s->iterations == FOUND_AT || (s->iterations == FOUND_AGAIN_AT && playing.second_wait > 0)) {
        const double wait = s->revision++ == 0 ? WAIT : playing.second_wait;
        wait_for(&s->plans[0], wait);
        wait_for(&s->plans[1], 2 * wait);
    }
    return KB_OK;
}

static void report_search(const void *object, kb_report *report)
{
    const scripted *s = object;
    *report = (kb_report){s->iterations, .plans = s->plans, .revision = s->revision,
                          .plan_count = s->revision == 0 ? 0 : 1U + playing.alternate};
}

static kb_status restart(void *object, const kb_plan *plans, size_t count, kb_error *error)
{
    cr_assert_eq(count, 1);
    return kb_plan_copy(((scripted *)object)->plans, plans, error);
}

static kb_status refine(void *object, uint64_t max_iterations, kb_error *error)
{
    (void)max_iterations, (void)error;
    scripted *s = object;
    kb_plan *plan = s->plans;
    if (plan->durations[0] <= 1 || (playing.conduct != HONEST && s->iterations == 1))
        return KB_OK;
    s->iterations++;
    wait_for(plan, plan->durations[0] - 1);
    if (playing.conduct == MISSES_THE_GOAL)
        plan->durations[2] = 0.5;
    if (playing.conduct == UNDERSTATES_A_WORSE_PLAN || playing.conduct == HIDES_A_WORSE_PLAN)
        plan->durations[0] += 5;
    if (playing.conduct == HIDES_A_WORSE_PLAN)
        plan->cost = NAN;
    if (playing.conduct == CALMS) {
        memcpy(plan->controls, (double[]){0, 0.25, -0.25}, 3 * sizeof(double));
        memcpy(plan->durations, (double[]){WAIT, 2, 2}, 3 * sizeof(double));
        plan->cost = WAIT + 4;
    }
    return KB_OK;
}

static void report_refinement(const void *object, kb_report *report)
{
    const scripted *s = object;
    *report = (kb_report){s->iterations, .plans = s->plans, .plan_count = s->iterations > 0,
                          .revision = s->iterations};
}

typedef struct result {
    double cost, alternate_cost, iterations, refined, invalid;
    double curve[200];
    size_t improvements;
} result;

static kb_status note(void *context, const kb_improvement *improvement, const kb_plan *plans,
                      size_t count, kb_error *error)
{
    (void)plans, (void)count, (void)error;
    result *r = context;
    if (improvement)
        r->curve[r->improvements++] = round(improvement->cost);
    return KB_OK;
}

static result play(script given)
{
    static const kb_parameter declared[] = {KB_SMOOTHNESS(script), {0}};
    static const kb_algorithm planner = {"scripted", .create = create, .advance = search,
                                         .report = report_search, .destroy = destroy};
    static const kb_refiner refiner = {"scripted",
                                       .parameters = declared,
                                       .share = 0.25,
                                       .create = create,
                                       .restart = restart,
                                       .advance = refine,
                                       .report = report_refinement,
                                       .destroy = destroy};
    playing = given;
    const kb_resolved_problem *resolved = test_problem(
        "{robot: double-integrator, start: [0, 0], goal: {state: [1, 0], radius: 0.01}}");
    const kb_job job = {&resolved->problem,
                        resolved->engine,
                        &planner,
                        .budget = {.iterations = given.budget},
                        .defers_checks = given.defers_checks,
                        .refiner = &refiner,
                        .refiner_parameters = &given.smoothness};
    result r = {0};
    kb_run *run;
    kb_error error;
    size_t count;
    assert_ok(kb_run_create(&job, &(kb_observer){&r, .plans = note}, NULL, &run, &error), error);
    assert_ok(kb_run_complete(run, &error), error);
    if (kb_run_unchecked(run, &count))
        assert_ok(kb_run_check(run, &error), error);
    cr_assert_eq(kb_run_outcome(run, &error), KB_RUN_SOLVED);

    const kb_plan *plans = kb_run_plans(run, &count);
    const kb_round *last = kb_run_round(run);
    cr_assert(verdict_on(resolved, plans).valid);
    cr_assert_str_eq(last->measurements[0].name, "refine_iterations");
    cr_assert_str_eq(last->measurements[1].name, "refine_invalid");
    r.cost = round(plans->cost);
    r.alternate_cost = count > 1 ? round(plans[1].cost) : 0;
    r.iterations = (double)last->progress.iterations;
    r.refined = last->measurements[0].value;
    r.invalid = last->measurements[1].value;
    cr_assert_eq(r.curve[r.improvements - 1], r.cost);
    kb_run_destroy(run);
    return r;
}

static void expect_split(uint64_t budget, double searched, double refined)
{
    const result r = play((script){.budget = budget});
    cr_expect(r.refined == refined && r.iterations == searched + refined, "%g of %g", r.refined,
              r.iterations);
    cr_expect_eq(r.cost, WAIT - refined + 2);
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

Test(refinement, the_first_plan_and_each_refined_one_are_improvements)
{
    const result r = play((script){0});
    cr_assert_eq(r.improvements, WAIT);
    for (size_t i = 0; i < r.improvements; i++)
        cr_assert_eq(r.curve[i], WAIT + 2 - (double)i);
}

Test(refinement, a_refiner_that_lies_replaces_nothing)
{
    for (conduct lie = MISSES_THE_GOAL; lie <= HIDES_A_WORSE_PLAN; lie++) {
        const result r = play((script){lie});
        cr_expect(r.cost == WAIT + 2 && r.improvements == 1 && r.refined == 1);
        cr_expect_eq(r.invalid, lie != HIDES_A_WORSE_PLAN);
        cr_expect_eq(play((script){lie, .defers_checks = true}).cost, WAIT + 2);
    }
}

/* By the planner's iteration 60 the refiner has had 13, of which 10 came before its iteration 50.
 */
Test(refinement, a_later_plan_of_the_search_takes_over_only_if_it_is_better)
{
    for (int defers = 0; defers < 2; defers++) {
        script s = {.second_wait = 95, .defers_checks = defers, .budget = 73};
        cr_expect_eq(play(s).cost, WAIT - 13 + 2);
        s.second_wait = 40;
        cr_expect_eq(play(s).cost, 40 - 3 + 2);
    }
}

Test(refinement, a_worse_plan_of_the_search_is_refined_once_the_refiner_has_converged)
{
    const result r = play((script){.second_wait = 95});
    cr_expect(r.refined == (WAIT - 1) + (95 - 1) && r.cost == 3);
}

Test(refinement, the_alternates_are_the_searchs_latest)
{
    const result r = play((script){.second_wait = 95, .alternate = true, .budget = 73});
    cr_expect(r.cost == WAIT - 13 + 2 && r.alternate_cost == 2 * 95 + 2);
}

/* The calm plan costs 2 more, and its roughness is 0.375 in place of 1.5. */
Test(refinement, a_calmer_plan_is_taken_if_smoothness_pays_for_it)
{
    cr_expect_eq(play((script){CALMS, .smoothness = 1.7}).cost, WAIT + 2);
    cr_expect_eq(play((script){CALMS, .smoothness = 1.8}).cost, WAIT + 4);
}
