/* ilqr against closed forms. Every plan goes through the checker, which replays it open loop. */
#include "core/base/array.h"
#include "core/search/refiner.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

extern const kb_refiner kb_ilqr;

/* Of unit speed and unit turning radius. The speeds are [1, 1] for Dubins' car. */
#define CAR(speeds)                                                                                \
    "robot: {name: car, states: {x: position, y: position, theta: angle}, controls: {v: " speeds   \
    ", k: [-1, 1]}, equations: {x: v * cos(theta), y: v * sin(theta), theta: v * k}, shape: "      \
    "{type: sphere, radius: 0.1}}, world: {min: [-12, -12], max: [12, 12]}, time_step: 0.01, "     \
    "start: [0, 0, 0]"

#define POINT                                                                                      \
    "robot: {name: point, states: {x: position, y: position}, controls: {a: [-1, 1], b: [-1, "     \
    "1]}, equations: {x: a, y: b}, shape: {type: sphere, radius: 0.5}}, time_step: 0.01"

typedef struct result {
    double cost; /* the checker's; infinite without a plan */
    double seconds, roughness;
    uint64_t iterations;
    kb_plan plan;
} result;

/* Until it has converged, in rounds of at most `round` iterations. Free the plan. */
static result refine_in_rounds(const kb_resolved_problem *resolved, const kb_plan *guess,
                               double smoothness, uint64_t round)
{
    void *ilqr;
    kb_error error;
    const kb_planner_setup setup = {test_simulator(resolved), &smoothness, .seed = 1};
    assert_ok(kb_ilqr.create(&setup, &ilqr, &error), error);
    assert_ok(kb_ilqr.restart(ilqr, guess, 1, &error), error);
    result r = {.cost = INFINITY};
    kb_report report = {0};
    do {
        r.iterations = report.iterations;
        assert_ok(kb_ilqr.advance(ilqr, round, &error), error);
        kb_ilqr.report(ilqr, &report);
        cr_assert_leq(report.iterations - r.iterations, round);
    } while (report.iterations > r.iterations);

    if (report.plan_count > 0) {
        const kb_verdict verdict = verdict_on(resolved, report.plans);
        cr_assert(verdict.valid, "%s", verdict.reason);
        r.cost = verdict.cost;
        r.seconds = verdict.seconds;
        r.roughness = kb_plan_roughness(&resolved->problem, report.plans);
        for (size_t i = 0; i < report.plans->edge_count; i++)
            cr_assert_eq(kb_steps_of(report.plans->durations[i], resolved->problem.time_step).rest,
                         0);
        assert_ok(kb_plan_copy(&r.plan, report.plans, &error), error);
    }
    kb_ilqr.destroy(ilqr);
    return r;
}

static result refine(const kb_resolved_problem *resolved, const kb_plan *guess, double smoothness)
{
    result r = refine_in_rounds(resolved, guess, smoothness, UINT64_MAX);
    kb_plan_free(&r.plan);
    return r;
}

/* From a guess with no edges. */
static result solve(const char *problem)
{
    return refine(test_problem(problem), &(kb_plan){.cost = NAN}, 0);
}

/* No less than the optimum for the goal's ball, and little more than that for its centre. */
static void assert_near(double cost, double optimum, double saving, double share)
{
    cr_assert(cost >= optimum - saving && cost <= optimum * (1 + share), "%.6g against %.6g", cost,
              optimum);
}

Test(ilqr, brings_the_double_integrator_to_rest_in_the_least_time)
{
    static const double starts[][2] = {{-5, 0}, {2, 1.5}, {-1, 2}, {0, -1}};
    for (size_t i = 0; i < KB_COUNT(starts); i++) {
        const double x = starts[i][0], v = starts[i][1];
        const result r = solve(formatted("{use: double-integrator-origin, time_step: 0.005, start: "
                                         "[%g, %g], goal: {radius: 0.001}}",
                                         x, v));
        assert_near(r.cost, double_integrator_least_time(x, v, 0.001), 1e-9, 0.004);
    }
}

/* Full thrust for 1 s, 7 s at the limit, and full braking. */
Test(ilqr, rides_a_limit_on_speed)
{
    const result r = solve("{use: double-integrator-origin, parameters: {max_speed: 1}, start: "
                           "[-8, 0], goal: {radius: 0.001}}");
    assert_near(r.cost, 9, 0.002, 0.005);
}

static double turn(double angle)
{
    return angle - 2 * KB_PI * floor(angle / (2 * KB_PI));
}

/* The shortest of arc, line and arc from (0, 0, 0). No other word is shorter for a far goal. */
static double dubins_length(double x, double y, double theta)
{
    double least = INFINITY;
    for (int first = -1; first <= 1; first += 2) {
        for (int last = -1; last <= 1; last += 2) {
            const double dx = x - last * sin(theta), dy = y + last * cos(theta) - first;
            const double line = sqrt(dx * dx + dy * dy - (first - last) * (first - last));
            const double heading = atan2(dy, dx) + atan2(first - last, line);
            least = fmin(least, turn(first * heading) + line + turn(last * (theta - heading)));
        }
    }
    return least;
}

Test(ilqr, finds_dubins_paths)
{
    static const double goals[][3] = {{6, 0, 0}, {5, 4, 1.5}, {6, 3, -1}, {3, -6, -2.5}};
    cr_assert_float_eq(dubins_length(4, 2, KB_PI / 2), atan2(1, 3) + sqrt(10) + atan2(3, 1), 1e-12);
    for (size_t i = 0; i < KB_COUNT(goals); i++) {
        const double *g = goals[i];
        const result r = solve(formatted("{" CAR("[1, 1]") ", goal: {state: [%g, %g, %g], radius: "
                                                           "0.002}}",
                                         g[0], g[1], g[2]));
        assert_near(r.cost, dubins_length(g[0], g[1], g[2]), 0.01, 0.004);
    }
}

/* For a goal far behind, that is a Dubins path in reverse. */
Test(ilqr, finds_reeds_shepp_paths)
{
    assert_near(solve("{" CAR("[-1, 1]") ", goal: {state: [-5, 3, -1], radius: 0.002}}").cost,
                dubins_length(5, 3, 1), 0.01, 0.004);
}

/* A clock among the states fixes the duration at 2 s. From rest to rest over a distance d, the
 * least integral of the squared acceleration is 12·d²/T³, with a control that is a line in time. */
Test(ilqr, solves_a_linear_quadratic_problem)
{
    const kb_resolved_problem *problem = test_problem(
        "{robot: {name: mass, states: {x: [-5, 5], v: [-5, 5], clock: [-1, 5]}, controls: {a: "
        "[-9, 9]}, equations: {x: v, v: a, clock: 1}}, time_step: 0.01, start: [0, 0, 0], goal: "
        "{state: [1, 0, 2], radius: 0.0005}, cost: effort}");
    result r = refine_in_rounds(problem, &(kb_plan){.cost = NAN}, 0, UINT64_MAX);
    assert_near(r.cost, 1.5, 0.003, 0.003);
    double time = 0;
    for (size_t i = 0; i < r.plan.edge_count; time += r.plan.durations[i++])
        cr_assert_float_eq(r.plan.controls[i], 1.5 * (1 - time - r.plan.durations[i] / 2), 0.02);
    kb_plan_free(&r.plan);
}

/* The guess is a straight line through the disc. */
Test(ilqr, takes_the_shortest_way_round_a_disc_that_its_guess_collides_with)
{
    const result r = solve("{" POINT ", world: {min: [-9, -9], max: [9, 9], obstacles: [{type: "
                           "sphere, center: [0, 0], radius: 1.5}]}, start: [-7, 1], goal: {state: "
                           "[7, 0], radius: 0.001}, cost: distance}");
    assert_near(r.cost, way_round((double[]){-7, 1, 0}, 2), 0.001, 0.003);
}

Test(ilqr, pays_for_height)
{
    const result r = solve("{use: quadrotor-window, world: {obstacles: []}, cost: height, "
                           "height_weight: 2, goal: {state: {x: 4, y: 1, z: 2}, radius: 0.01}}");
    assert_near(r.cost, sqrt(10) + 2, 0.03, 0.01);
}

Test(ilqr, ends_in_the_goal_that_its_guess_is_nearest_to)
{
    const kb_resolved_problem *problem = test_problem(
        "{" POINT ", world: {min: [-9, -9], max: [9, 9]}, start: [0, 0], goals: [{state: [5, 0], "
        "radius: 0.01}, {state: [-3, 0], radius: 0.01, terminal_cost: 10}]}");
    assert_near(refine(problem, plan_of_one_edge(problem, (double[]){0.3, 0.1}, 9), 0).cost, 5,
                0.01, 0.005);
    assert_near(refine(problem, plan_of_one_edge(problem, (double[]){-0.3, 0.1}, 9), 0).cost, 13,
                0.01, 0.005);
}

/* Its one edge stands still, but claims to end beyond the disc. That state alone picks the side. */
Test(ilqr, follows_the_states_of_a_guess_with_gaps)
{
    const kb_resolved_problem *problem = test_problem(
        "{" POINT ", world: {min: [-9, -9], max: [9, 9], obstacles: [{type: sphere, center: [0, "
        "0], radius: 1.5}]}, start: [-7, 0], goal: {state: [7, 0], radius: 0.01}}");
    for (int side = -1; side <= 1; side += 2) {
        double durations[] = {5, 5}, controls[4] = {0}, states[] = {0, 4 * side, 7, 0};
        const kb_plan guess = {2, 2, 2, NAN, (double[]){NAN, NAN}, durations, controls, states};
        result r = refine_in_rounds(problem, &guess, 0, UINT64_MAX);
        assert_near(r.cost, 14, 0.01, 0.005);
        cr_assert_gt(side * kb_plan_state(&r.plan, r.plan.edge_count / 2)[1], 1.9);
        kb_plan_free(&r.plan);
    }
}

static const kb_plan *first_plan(const char *problem, const char *planner)
{
    test_planner *search = start_planner(problem, planner, 1);
    while (search->report.plan_count == 0)
        advance_to(search, search->report.iterations + 64);
    return search->report.plans;
}

Test(ilqr, straightens_the_plans_of_a_search)
{
    static const struct {
        const char *problem, *planner;
        double cost;
    } cases[] = {{"car-walls", "isst", 26.3},
                 {"quadrotor-window", "isst", 1.24},
                 {"{use: quadrotor-window, engine: ode}", "isst", 1.26}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_plan *given = first_plan(cases[i].problem, cases[i].planner);
        cr_assert_gt(given->cost, 1.1 * cases[i].cost);
        cr_assert_leq(refine(test_problem(cases[i].problem), given, 0).cost, cases[i].cost, "%s",
                      cases[i].problem);
    }
}

Test(ilqr, glides_over_terrain_at_less_risk)
{
    const kb_plan *given = first_plan("helicopter-mountains", "rrt-star");
    cr_assert_lt(refine(test_problem("helicopter-mountains"), given, 0).cost, 0.99 * given->cost);
}

Test(ilqr, trades_time_for_calm_controls)
{
    const kb_plan *given = first_plan("car-walls", "isst");
    const result quick = refine(test_problem("car-walls"), given, 0);
    const result calm = refine(test_problem("car-walls"), given, 1);
    cr_assert_gt(calm.cost, quick.cost);
    cr_assert_lt(calm.roughness, quick.roughness / 2);
    cr_assert_lt(calm.cost + calm.roughness, quick.cost + quick.roughness);
}

Test(ilqr, gives_up_on_a_goal_behind_a_wall)
{
    const result r = solve("{" POINT ", world: {min: [-9, -9], max: [9, 9], obstacles: [{type: "
                           "box, center: [0, 0], size: [0.01, 18]}]}, start: [-7, 1], goal: "
                           "{state: [7, 0], radius: 1}}");
    cr_assert(isinf(r.cost));
    cr_assert_lt(r.iterations, 2000000);
}

Test(ilqr, gives_the_same_plan_however_short_its_rounds_are)
{
    const kb_resolved_problem *problem = test_problem("double-integrator-origin");
    result whole = refine_in_rounds(problem, &(kb_plan){.cost = NAN}, 0, UINT64_MAX);
    result cut = refine_in_rounds(problem, &(kb_plan){.cost = NAN}, 0, 7);
    cr_assert(isfinite(whole.cost) && whole.iterations == cut.iterations);
    cr_assert_arr_eq(whole.plan.start, cut.plan.start, kb_plan_bytes(&whole.plan));
    kb_plan_free(&whole.plan);
    kb_plan_free(&cut.plan);
}
