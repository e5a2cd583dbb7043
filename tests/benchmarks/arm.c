/* Our RRT-Connect against OMPL's on the UR5 tasks, at one resolution, in CPU time and in one
 * process. Given a suite, it times that instead, each run up to its first plan or its `time`. */
#include "bench/suites/suite.h"
#include "core/base/sort.h"
#include "core/system/clock.h"
#include "physics/checker/checker.h"
#include "support/measured.h"

#include <stdio.h>
#include <stdlib.h>

static const char standard[] =
    "{problems: [arm-single-box, arm-table], runs: 200, budget: {time: 2s}, planners: ["
    " rrt-connect,"
    " {use: ompl-rrt-connect, name: ompl, motions: ompl},"
    " {use: ompl-rrt-connect, name: ompl-our-range, motions: ompl, range: 2},"
    " {use: ompl-rrt-connect, name: ompl-our-lines},"
    " {use: ompl-rrt-connect, name: ompl-our-range-and-lines, range: 2}]}";

enum { SECONDS, CHECKS, COST, FIGURE_COUNT };

static void check(kb_status status, const kb_error *error)
{
    if (status != KB_OK)
        give_up(error->message);
}

/* Gives whether it found a plan that the checker refuses. Without a valid plan the cost is
 * infinite. */
static bool run_once(const kb_experiment *e, uint64_t seed, double figures[FIGURE_COUNT])
{
    const kb_problem *problem = &e->problem->problem;
    kb_simulator *simulator;
    kb_report report = {0};
    kb_error error;
    void *planner;
    check(e->problem->engine->create_simulator(problem, &simulator, &error), &error);
    const kb_planner_setup setup = {.simulator = simulator,
                                    .parameters = e->parameters,
                                    .seed = seed,
                                    .algorithm = e->algorithm};

    /* The CPU's clock is a system call, so it is read only once the wall's has passed the limit. */
    const double wall = kb_now(), began = kb_clock(CLOCK_PROCESS_CPUTIME_ID);
    check(e->algorithm->create(&setup, &planner, &error), &error);
    while (report.plan_count == 0 &&
           (kb_now() - wall < e->budget.seconds ||
            kb_clock(CLOCK_PROCESS_CPUTIME_ID) - began < e->budget.seconds)) {
        check(e->algorithm->advance(planner, UINT32_MAX, &error), &error);
        report = (kb_report){0};
        e->algorithm->report(planner, &report);
    }
    figures[SECONDS] = kb_clock(CLOCK_PROCESS_CPUTIME_ID) - began;
    figures[CHECKS] = (double)simulator->steps;

    kb_verdict verdict = {.valid = true, .cost = INFINITY};
    if (report.plan_count > 0)
        check(kb_check_plan(problem, e->problem->engine, report.plans, &verdict, &error), &error);
    figures[COST] = verdict.valid ? verdict.cost : INFINITY;
    e->algorithm->destroy(planner);
    kb_simulator_destroy(simulator);
    return !verdict.valid;
}

/* Gives the median time. `values` has room for every figure of every run. */
static double print_row(const kb_suite *suite, const kb_experiment *e, double first, double *values)
{
    const size_t runs = suite->runs;
    size_t solved = 0, invalid = 0;
    double seconds = 0, checks = 0, medians[FIGURE_COUNT];
    for (size_t run = 0; run < runs; run++) {
        double figures[FIGURE_COUNT];
        invalid += run_once(e, kb_hash_number(suite->seed, run), figures);
        solved += figures[COST] < INFINITY;
        seconds += figures[SECONDS];
        checks += figures[CHECKS];
        for (size_t i = 0; i < FIGURE_COUNT; i++)
            values[i * runs + run] = figures[i];
    }
    for (size_t i = 0; i < FIGURE_COUNT; i++) {
        kb_sort(values + i * runs, runs);
        medians[i] = values[i * runs + runs / 2];
    }
    printf("%-19s %-34s %6zu %7zu %9.3f %9.3f %9.0f %8.0f %6.2f %6.1f\n", e->problem->problem.name,
           e->planner, solved, invalid, 1e3 * medians[SECONDS], 1e3 * seconds / (double)runs,
           medians[CHECKS], 1e9 * seconds / checks, medians[COST],
           first > 0 ? medians[SECONDS] / first : 1);
    return medians[SECONDS];
}

int main(int count, char **arguments)
{
    kb_suite suite;
    kb_error error;
    check(count > 1 ? kb_suite_load(arguments[1], NULL, &suite, &error)
                    : kb_suite_parse(standard, NULL, &suite, &error),
          &error);
    double *values = calloc(FIGURE_COUNT * suite.runs, sizeof *values), first = 0;
    if (!values)
        give_up("out of memory");
    printf("%-19s %-34s %6s %7s %9s %9s %9s %8s %6s %6s\n", "problem", "planner", "solved",
           "invalid", "median ms", "mean ms", "checks", "ns/check", "cost", "ratio");
    for (size_t i = 0; i < suite.experiment_count; i++) {
        const kb_experiment *e = &suite.experiments[i];
        const bool leads = i == 0 || e[-1].problem != e->problem;
        const double median = print_row(&suite, e, leads ? 0 : first, values);
        first = leads ? median : first;
    }
    free(values);
    kb_suite_free(&suite);
    return 0;
}
