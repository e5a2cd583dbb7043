/* How soon RRT*-AR and RRT* have six routes from each failure point of helicopter-mountains, in CPU
 * time. A point is taken to have six if either planner finds them within the paper's 5 s. Both draw
 * more samples in the zones than by default, since only those end a route.
 *
 *     benchmark_routes [POINTS] */
#include "bench/suites/suite.h"
#include "core/base/sort.h"
#include "core/system/clock.h"
#include "physics/checker/checker.h"

#include <stdio.h>
#include <stdlib.h>

enum { WANTED = 6, PLANNERS = 2, DEFAULT_POINTS = 50, MAX_POINTS = 1000 };

static const double goal_seconds = 0.5, max_seconds = 5;

static double now(void)
{
    return kb_clock(CLOCK_THREAD_CPUTIME_ID);
}

static kb_status check_routes(const kb_resolved_problem *resolved, const kb_report *report,
                              kb_error *error)
{
    for (size_t i = 0; i < report->plan_count; i++) {
        kb_verdict verdict;
        KB_TRY(kb_check_plan(&resolved->problem, resolved->engine, &report->plans[i], &verdict,
                             error));
        if (!verdict.valid)
            return kb_fail(error, KB_FAILED, "route %zu: %s", i + 1, verdict.reason);
    }
    return KB_OK;
}

/* Infinite if they do not come. */
static kb_status time_routes(const kb_experiment *experiment, double *seconds, kb_error *error)
{
    const kb_resolved_problem *resolved = experiment->problem;
    const kb_algorithm *algorithm = experiment->algorithm;
    kb_simulator *simulator;
    KB_TRY(resolved->engine->create_simulator(&resolved->problem, &simulator, error));
    const double began = now();
    const kb_planner_setup setup = {simulator, experiment->parameters, 1, algorithm};
    void *planner = NULL;
    kb_report report = {0};
    kb_status status = algorithm->create(&setup, &planner, error);
    while (status == KB_OK && report.plan_count < WANTED && now() - began < max_seconds) {
        for (int round = 0; round < 10 && status == KB_OK; round++)
            status = algorithm->advance(planner, 1, error);
        report = (kb_report){0};
        algorithm->report(planner, &report);
    }
    *seconds = report.plan_count == WANTED ? now() - began : INFINITY;
    if (status == KB_OK)
        status = check_routes(resolved, &report, error);
    if (planner)
        algorithm->destroy(planner);
    kb_simulator_destroy(simulator);
    return status;
}

static void print_row(const char *name, double *seconds, size_t count)
{
    size_t in_time = 0, ever = 0;
    kb_sort(seconds, count);
    for (size_t i = 0; i < count; i++) {
        in_time += seconds[i] <= goal_seconds;
        ever += isfinite(seconds[i]) != 0;
    }
    printf("%-12s %12zu %10zu %9.3f %9.3f\n", name, in_time, ever, seconds[count / 2],
           seconds[count - 1]);
}

static kb_status measure(const kb_suite *suite, size_t points, kb_error *error)
{
    double seconds[PLANNERS][MAX_POINTS];
    size_t count = 0;
    for (size_t point = 0; point < points; point++) {
        for (size_t i = 0; i < PLANNERS; i++)
            KB_TRY(
                time_routes(&suite->experiments[PLANNERS * point + i], &seconds[i][count], error));
        count += isfinite(fmin(seconds[0][count], seconds[1][count])) != 0;
    }
    printf("%zu of %zu failure points have six routes. Of those:\n", count, points);
    printf("%-12s %12s %10s %9s %9s\n", "planner", "within 0.5 s", "within 5 s", "median s",
           "longest s");
    for (size_t i = 0; i < PLANNERS && count > 0; i++)
        print_row(suite->experiments[i].planner, seconds[i], count);
    return KB_OK;
}

int main(int count, char **arguments)
{
    const long points = count > 1 ? strtol(arguments[1], NULL, 10) : DEFAULT_POINTS;
    if (points < 1 || points > MAX_POINTS) {
        fprintf(stderr, "give from 1 to %d failure points\n", MAX_POINTS);
        return EXIT_FAILURE;
    }
    char text[256];
    snprintf(text, sizeof text,
             "{problems: [{use: helicopter-mountains, instances: %ld, hints: {goal_bias: 0.3}}], "
             "budget: {time: 5s},"
             " planners: [rrt-star-ar, {use: rrt-star, routes: 6}]}",
             points);
    kb_suite suite = {0};
    kb_error error;
    kb_status status = kb_suite_parse(text, NULL, &suite, &error);
    if (status == KB_OK)
        status = measure(&suite, (size_t)points, &error);
    kb_suite_free(&suite);
    if (status != KB_OK)
        fprintf(stderr, "%s\n", error.message);
    return status == KB_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
