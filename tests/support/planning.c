#include "support/planning.h"

#include "core/base/array.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* What is handed to tests stays listed here, so that LeakSanitizer reports only the product. */
static const void **kept;
static size_t kept_count, kept_capacity;

static void *keep(void *object)
{
    cr_assert(object && KB_RESERVE(kept, kept_capacity, kept_count + 1));
    kept[kept_count++] = object;
    return object;
}

const kb_resolved_problem *test_problem(const char *name_or_yaml)
{
    kb_resolved_problem *resolved;
    kb_error error;
    assert_ok(strchr(name_or_yaml, ':') ? kb_problem_parse(name_or_yaml, NULL, &resolved, &error)
                                        : kb_problem_load(name_or_yaml, NULL, &resolved, &error),
              error);
    return keep(resolved);
}

kb_simulator *test_simulator(const kb_resolved_problem *resolved)
{
    kb_simulator *simulator;
    kb_error error;
    assert_ok(resolved->engine->create_simulator(&resolved->problem, &simulator, &error), error);
    return keep(simulator);
}

kb_replay *test_replay(const kb_resolved_problem *resolved)
{
    kb_replay *replay;
    kb_error error;
    assert_ok(resolved->engine->create_replay(&resolved->problem, &replay, &error), error);
    return keep(replay);
}

kb_edges *test_edges(const kb_simulator *simulator, size_t count)
{
    kb_edges *edges = keep(calloc(1, sizeof *edges));
    kb_error error;
    assert_ok(kb_edges_create(edges, count, simulator, &error), error);
    edges->count = count;
    for (size_t i = 0; i < count; i++)
        edges->edge[i].from = simulator->start;
    return edges;
}

const kb_edge *propagate_from_start(const kb_resolved_problem *resolved, const double *control,
                                    double duration)
{
    kb_simulator *simulator = test_simulator(resolved);
    kb_edges *edges = test_edges(simulator, 1);
    memcpy(edges->edge->control, control, resolved->problem.controls.size * sizeof *control);
    edges->edge->duration = duration;
    kb_propagate(simulator, edges);
    return edges->edge;
}

kb_plan *plan_of_one_edge(const kb_resolved_problem *resolved, const double *control,
                          double duration)
{
    const kb_problem *problem = &resolved->problem;
    kb_plan *plan = keep(calloc(1, sizeof *plan));
    kb_error error;
    assert_ok(kb_plan_reset(plan, 1, problem->controls.size, problem->states.size, &error), error);
    memcpy(plan->controls, control, problem->controls.size * sizeof *control);
    plan->durations[0] = duration;
    return plan;
}

kb_verdict verdict_on(const kb_resolved_problem *resolved, const kb_plan *plan)
{
    kb_verdict verdict;
    kb_error error;
    assert_ok(kb_check_plan(&resolved->problem, resolved->engine, plan, &verdict, &error), error);
    return verdict;
}

void expect_fault(const kb_resolved_problem *problem, const double *control, double seconds,
                  const char *reason)
{
    cr_expect_not(propagate_from_start(problem, control, seconds)->valid, "%s", reason);
    assert_contains(verdict_on(problem, plan_of_one_edge(problem, control, seconds)).reason,
                    reason);
}

static void take_report(test_planner *planner)
{
    const uint64_t revision = planner->report.revision;
    planner->report = (kb_report){0};
    planner->experiment->algorithm->report(planner->object, &planner->report);
    for (size_t i = 0; planner->report.revision != revision && i < planner->report.plan_count;
         i++) {
        const kb_verdict verdict =
            verdict_on(planner->experiment->problem, &planner->report.plans[i]);
        cr_assert(verdict.valid, "%s on %s, edge %zu: %s", planner->experiment->planner,
                  planner->simulator->problem->name, verdict.edge, verdict.reason);
    }
}

test_planner *start_planner(const char *problem, const char *planner, uint64_t seed)
{
    kb_suite *suite = keep(calloc(1, sizeof *suite));
    kb_error error;
    assert_ok(kb_suite_parse(formatted("{problems: [%s], planners: [%s], budget: {iterations: 1}}",
                                       problem, planner),
                             NULL, suite, &error),
              error);

    test_planner *started = keep(calloc(1, sizeof *started));
    started->experiment = suite->experiments;
    started->simulator = test_simulator(suite->experiments->problem);
    const kb_planner_setup setup = {started->simulator, suite->experiments->parameters, seed,
                                    suite->experiments->algorithm};
    assert_ok(suite->experiments->algorithm->create(&setup, &started->object, &error), error);
    take_report(started);
    return started;
}

void advance_to(test_planner *planner, uint64_t iterations)
{
    for (uint64_t done = planner->report.iterations; done < iterations;) {
        const bool preparing = planner->report.preparing;
        kb_error error;
        if (planner->experiment->algorithm->advance(planner->object, iterations - done, &error))
            cr_assert_fail("%s", error.message);
        take_report(planner);
        if (planner->report.iterations == done && !preparing)
            break;
        done = planner->report.iterations;
    }
    cr_assert_leq(planner->report.iterations, iterations);
}

double best_cost(const test_planner *planner)
{
    return planner->report.plan_count > 0 ? planner->report.plans->cost : INFINITY;
}

double measured(const test_planner *planner, const char *name)
{
    for (size_t i = 0; i < planner->report.measurement_count; i++) {
        if (strcmp(planner->report.measurements[i].name, name) == 0)
            return planner->report.measurements[i].value;
    }
    cr_assert_fail("no measurement %s", name);
    return NAN;
}

/* Full thrust one way and then the other, through a peak speed that the two parabolas share. */
static double least_time_between(double x, double v, double to_x, double to_v)
{
    double least = INFINITY;
    for (int a = -1; a <= 1; a += 2) {
        const double squared = a * (to_x - x) + (v * v + to_v * to_v) / 2;
        for (int sign = -1; squared >= 0 && sign <= 1; sign += 2) {
            const double peak = sign * sqrt(squared), up = a * (peak - v), down = a * (peak - to_v);
            if (up >= 0 && down >= 0)
                least = fmin(least, up + down);
        }
    }
    return least;
}

double double_integrator_least_time(double x, double v, double radius)
{
    enum { POINTS = 100000 };
    double least = INFINITY;
    for (int i = 0; i < POINTS; i++) {
        const double angle = 2 * M_PI * i / POINTS;
        least = fmin(least, least_time_between(x, v, radius * cos(angle), radius * sin(angle)));
    }
    return least;
}

double way_round(const double *point, double radius)
{
    const double far = sqrt(point[0] * point[0] + point[1] * point[1] + point[2] * point[2]);
    const double arc = acos(point[0] / far) - acos(radius / far) - acos(radius / 7);
    if (arc <= 0)
        return sqrt(far * far - 14 * point[0] + 49);
    return sqrt(far * far - radius * radius) + radius * arc + sqrt(49 - radius * radius);
}
