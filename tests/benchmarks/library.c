/* What libkinobench adds to a planner's own time, and how late the cycles of examples/replan.c end.
 * docs/reference/c-api.md has the method. benchmark_library [CYCLES [PLANNER]] */
#include "core/base/sort.h"
#include "core/system/clock.h"
#include "examples/crossing.h"
#include "planners/planners.h"
#include "problems/problem.h"
#include "solve/experiment.h"
#include "tests/benchmarks/require.h"

#include <stdio.h>
#include <stdlib.h>

enum { ITERATIONS = 160000, SEEDS = 7 };

static double cpu_now(void)
{
    return kb_clock(CLOCK_THREAD_CPUTIME_ID);
}

static double percentile(double *values, size_t count, double share)
{
    kb_sort(values, count);
    return values[(size_t)ceil(share * (double)count) - 1];
}

/* Creating, advancing and destroying the planner, with no clock, report or check. */
static double bare_seconds(const kb_experiment *e, uint64_t seed)
{
    kb_simulator *simulator;
    void *planner;
    require(e->problem->engine->create_simulator(&e->problem->problem, &simulator, &error));
    const double began = cpu_now();
    const kb_planner_setup setup = {simulator, e->parameters, seed, e->algorithm};
    require(e->algorithm->create(&setup, &planner, &error));
    for (kb_report report = {0}; report.iterations < ITERATIONS;) {
        require(e->algorithm->advance(planner, ITERATIONS - report.iterations, &error));
        report = (kb_report){0};
        e->algorithm->report(planner, &report);
    }
    e->algorithm->destroy(planner);
    const double seconds = cpu_now() - began;
    kb_simulator_destroy(simulator);
    return seconds;
}

/* The same search, from making the solver to freeing it, in advances of at most `slice` seconds. */
static double solver_seconds(const kb_scenario *scenario, const char *planner, uint64_t seed,
                             double slice)
{
    const double began = cpu_now();
    kb_solver *solver;
    require(kb_solver_create(
        scenario, &(kb_solver_def){sizeof(kb_solver_def), planner, .seed = seed}, &solver, &error));
    for (uint64_t done; (done = kb_solver_inspect(solver)->best->iterations) < ITERATIONS;)
        require(kb_solver_advance(
            solver, &(kb_advance_def){sizeof(kb_advance_def), slice, ITERATIONS - done}, &error));
    kb_solver_free(solver);
    return cpu_now() - began;
}

static double solve_seconds(kb_scenario *scenario, const char *planner, uint64_t seed)
{
    const kb_solve_def def = {sizeof def, planner, .seed = seed, .iterations = ITERATIONS};
    const double began = cpu_now();
    kb_solution *solution;
    require(kb_scenario_solve(scenario, &def, &solution, &error));
    kb_solution_free(solution);
    return cpu_now() - began;
}

static void measure_overhead(const char *problem, const char *planner)
{
    kb_resolved_problem *resolved;
    kb_scenario *scenario;
    kb_document memory = {0};
    require(kb_problem_load(problem, NULL, &resolved, &error));
    require(
        kb_scenario_load(&(kb_scenario_def){sizeof(kb_scenario_def), problem}, &scenario, &error));
    kb_experiment e = {resolved, planner, kb_algorithm_at(0)};
    for (size_t i = 1; strcmp(e.algorithm->name, planner) != 0; i++)
        e.algorithm = kb_algorithm_at(i);
    require(kb_experiment_settle(&e, NULL, &memory, &error));

    double ratios[3][SEEDS];
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const double before = bare_seconds(&e, seed);
        const double seconds[3] = {solver_seconds(scenario, planner, seed, INFINITY),
                                   solver_seconds(scenario, planner, seed, PERIOD),
                                   solve_seconds(scenario, planner, seed)};
        const double bare = (before + bare_seconds(&e, seed)) / 2;
        for (size_t i = 0; i < 3; i++)
            ratios[i][seed] = seconds[i] / bare;
    }
    printf("%-18s %-5s", problem, planner);
    for (size_t i = 0; i < 3; i++)
        printf(" %+11.1f%%", 100 * (percentile(ratios[i], SEEDS, 0.5) - 1));
    printf("\n");
    kb_document_free(&memory);
    kb_scenario_free(scenario);
    kb_problem_free(resolved);
}

typedef struct cycles {
    size_t count, wanted, with_plan, arrivals, crashes;
    double *overruns, *updates;
    double seconds, search_seconds;
} cycles;

/* One drive down the street, as the example's. */
static void drive_once(kb_solver *solver, cycles *c)
{
    const kb_solver_view *view = kb_solver_inspect(solver);
    street s = street_at_first();
    while (c->count < c->wanted) {
        const double began = kb_now();
        const kb_update_def update = {sizeof update,
                                      s.car,
                                      STATE_SIZE,
                                      0.01,
                                      .obstacles = s.people,
                                      .obstacle_count = PEOPLE,
                                      .elapsed = PERIOD};
        const kb_status status = kb_solver_update(solver, &update, &error);
        c->crashes += status == KB_BAD_INPUT;
        if (status == KB_BAD_INPUT)
            return;
        require(status);
        c->updates[c->count] = kb_now() - began;
        const kb_advance_def rest = {sizeof rest, fmax(began + PERIOD - kb_now(), 1e-6)};
        require(kb_solver_advance(solver, &rest, &error));
        const double seconds = kb_now() - began;
        c->overruns[c->count++] = seconds - PERIOD;
        c->seconds += seconds;
        c->with_plan += view->best->solved;
        if (view->best->solved && view->best->edge_count == 0) {
            c->arrivals++;
            return;
        }
        require(drive(&s, view->scenario, view->best->plan, &error));
    }
}

static void measure_cycles(size_t count, const char *planner)
{
    cycles c = {.wanted = count,
                .overruns = calloc(count, sizeof(double)),
                .updates = calloc(count, sizeof(double))};
    kb_scenario *scenario;
    require(kb_scenario_load(&(kb_scenario_def){sizeof(kb_scenario_def), .yaml = street_yaml},
                             &scenario, &error));
    for (uint64_t seed = 0; c.overruns && c.updates && c.count < count; seed++) {
        const kb_solver_def def = {sizeof def, planner, .seed = seed};
        kb_solver *solver;
        require(kb_solver_create(scenario, &def, &solver, &error));
        drive_once(solver, &c);
        c.search_seconds += kb_solver_inspect(solver)->best->seconds;
        kb_solver_free(solver);
    }
    if (c.count > 0) {
        printf("%zu cycles of %s at 50 Hz: %zu with a plan, %zu arrivals, %zu crashes\n", c.count,
               planner, c.with_plan, c.arrivals, c.crashes);
        printf("%-14s %8s %8s %8s\n", "ms", "median", "99%", "worst");
        for (double *values = c.overruns; values; values = values == c.updates ? NULL : c.updates)
            printf("%-14s %8.3f %8.3f %8.3f\n", values == c.updates ? "update" : "overrun",
                   1e3 * percentile(values, count, 0.5), 1e3 * percentile(values, count, 0.99),
                   1e3 * percentile(values, count, 1));
        printf("the planner's own clock has %.1f%% of the cycles\n",
               100 * c.search_seconds / c.seconds);
    }
    kb_scenario_free(scenario);
    free(c.overruns);
    free(c.updates);
}

int main(int count, char **words)
{
    measure_cycles(count > 1 ? strtoul(words[1], NULL, 10) : 3000, count > 2 ? words[2] : "sst");
    if (count > 2)
        return 0;
    printf("\n%-24s %12s %12s %12s\n", "added to the planner's", "one advance", "20 ms each",
           "solve");
    measure_overhead("car-walls", "sst");
    measure_overhead("car-walls", "rrt");
    measure_overhead("car-walls", "dirt");
    measure_overhead("pendulum-swingup", "sst");
    measure_overhead("quadrotor-window", "sst");
    return 0;
}
