#include "planners/informed/heuristic.h"

#include "core/base/array.h"
#include "planners/informed/lower_bound.h"
#include "support/extremes.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

/* Gives the number of rounds. */
static size_t build(kb_heuristic *heuristic, const kb_problem *problem, double samples)
{
    kb_error error;
    size_t rounds = 0;
    assert_ok(kb_heuristic_init(heuristic, problem, (size_t)samples, 1, &error), error);
    for (; !kb_heuristic_ready(heuristic); rounds++)
        assert_ok(kb_heuristic_build(heuristic, &error), error);
    return rounds;
}

static double estimate_of(kb_heuristic *heuristic, const double *state)
{
    kb_error error;
    double estimate;
    if (kb_heuristic_estimate(heuristic, state, kb_heuristic_bound(heuristic, state), &estimate,
                              &error))
        cr_assert_fail("%s", error.message);
    return estimate;
}

static double start_estimate(const char *yaml)
{
    const kb_problem *problem = &test_problem(yaml)->problem;
    kb_heuristic heuristic;
    build(&heuristic, problem, kb_default_roadmap_samples(problem));
    const double estimate = estimate_of(&heuristic, problem->start);
    kb_heuristic_free(&heuristic);
    return estimate;
}

Test(heuristic, estimates_the_way_round_a_ball_closely_and_bounds_it_from_below)
{
    const char *const problems[] = {
        "{robot: car, parameters: {shape: disc, radius: 0.25}, cost: distance, start: {x: -7},"
        " goal: {state: {x: 7, y: 0}, radius: 0.5}, world: {min: [-8, -8], max: [8, 8],"
        " obstacles: [{type: sphere, center: [0, 0], radius: 4.75}]}}",
        "{robot: quadrotor, cost: distance, start: {x: -7},"
        " goal: {state: {x: 7, y: 0, z: 0}, radius: 0.5}, world: {min: [-8, -8, -8],"
        " max: [8, 8, 8], obstacles: [{type: sphere, center: [0, 0, 0], radius: 4.75}]}}"};
    for (size_t p = 0; p < 2; p++) {
        const kb_problem *problem = &test_problem(problems[p])->problem;
        kb_heuristic heuristic;
        build(&heuristic, problem, kb_default_roadmap_samples(problem));
        kb_random random = kb_random_seeded(2, 0);
        double estimated = 0, actual = 0;
        for (int n = 0; n < 1000; n++) {
            double state[KB_MAX_COORDINATES] = {0};
            for (size_t i = 0; i < problem->position_size; i++)
                state[i] = kb_random_between(&random, -7.7, 7.7);
            if (hypot(hypot(state[0], state[1]), state[2]) < 5)
                continue;
            const double exact = fmax(way_round(state, 5) - 0.5, 0);
            const double estimate = estimate_of(&heuristic, state);
            cr_assert(estimate > 0.95 * exact - 0.1 && estimate < 1.2 * exact + 0.1,
                      "%g against %g", estimate, exact);
            cr_assert_leq(kb_heuristic_bound(&heuristic, state), exact + 1e-12);
            estimated += estimate;
            actual += exact;
        }
        cr_assert_float_eq(estimated / actual, 1, 0.04, "%g", estimated / actual);
        kb_heuristic_free(&heuristic);
    }
}

/* By hand: 12 m to pass the first wall, 8 m to each of the next, 12 m down; all along y. */
Test(heuristic, bound_sees_walls)
{
    const kb_problem *problem = &test_problem("{use: car-walls, cost: distance}")->problem;
    kb_heuristic heuristic;
    build(&heuristic, problem, 100);
    const double bound = kb_heuristic_bound(&heuristic, problem->start);
    cr_assert(bound > 39 && bound < estimate_of(&heuristic, problem->start), "%g", bound);
    kb_heuristic_free(&heuristic);
}

Test(heuristic, is_scaled_to_the_cost_and_counts_terminal_costs)
{
    const char *car = "robot: car, start: {x: 0}, world: {min: [-20, -5], max: [20, 5]}";
    const char *near = "{state: {x: 5, y: 0}, radius: 1, terminal_cost: 7}";
    const char *far = "{state: {x: -13, y: 0}, radius: 1, terminal_cost: 1}";
    const char *goals = formatted("%s, goals: [%s, %s]", car, near, far);
    cr_assert_float_eq(start_estimate(formatted("{%s, cost: distance}", goals)), 4 + 7, 0.1);
    cr_assert_float_eq(start_estimate(formatted("{%s, cost: time}", goals)), 12 / 2.0 + 1, 0.1);
    cr_assert_float_eq(start_estimate(formatted("{%s, cost: effort}", goals)), 1, 1e-6);
    cr_assert_float_eq(start_estimate(formatted("{%s, goal: {state: {x: 9}, radius: 1}}", car)), 4,
                       0.2);
}

Test(heuristic, draws_more_samples_while_the_start_has_no_path)
{
    const kb_problem *problem = &test_problem("car-maze")->problem;
    kb_heuristic heuristic;
    build(&heuristic, problem, 6);
    cr_assert_gt(heuristic.roadmap.samples, 6);
    cr_assert_gt(estimate_of(&heuristic, problem->start), 20);
    kb_heuristic_free(&heuristic);
}

Test(heuristic, builds_a_large_roadmap_in_many_rounds)
{
    kb_heuristic heuristic;
    cr_assert_gt(build(&heuristic, &test_problem("car-walls")->problem, 10000), 100);
    kb_heuristic_free(&heuristic);
}

static const char *const costs[] = {"time", "distance", "effort"};

/* Makes a goal of wherever a random walk gets to, and gives the highest bound over true cost. */
static double tightest_on_random_walks(const kb_resolved_problem *resolved)
{
    kb_simulator *simulator = test_simulator(resolved);
    kb_edges *edges = test_edges(simulator, 1);
    kb_problem problem = resolved->problem;
    kb_goal goal = {.metric = kb_metric_weighted(&problem.states, NULL), .radius = 1e-3};
    for (size_t i = 0; i < problem.states.size; i++)
        goal.metric.weights[i] = 1;
    problem.goals = &goal;
    kb_heuristic heuristic;
    build(&heuristic, &problem, 0);

    kb_random random = kb_random_seeded(3, 0);
    double from[KB_MAX_COORDINATES], tightest = 0;
    memcpy(from, problem.start, sizeof from);
    edges->edge->from = from;
    for (int n = 0; n < 1000; n++) {
        kb_edges_randomize(edges, &problem, &random);
        kb_propagate(simulator, edges);
        memcpy(goal.state, edges->edge->valid ? edges->edge->to : problem.start,
               problem.states.size * sizeof(double));
        if (edges->edge->valid)
            tightest = greater(tightest, kb_heuristic_bound(&heuristic, from) / edges->edge->cost);
        memcpy(from, goal.state, sizeof from);
    }
    kb_heuristic_free(&heuristic);
    return tightest;
}

Test(heuristic, fallback_never_exceeds_the_cost_of_a_motion_and_is_not_idle)
{
    const char *const problems[] = {"double-integrator-origin", "pendulum-swingup",
                                    "acrobot-swingup", "car-walls", "quadrotor-window"};
    for (size_t p = 0; p < KB_COUNT(problems); p++) {
        for (size_t c = 0; c < KB_COUNT(costs); c++) {
            const double tightest = tightest_on_random_walks(
                test_problem(formatted("{use: %s, cost: %s}", problems[p], costs[c])));
            cr_assert(tightest <= 1 && (tightest > 0.5 || c == 2), "%s, %s: %g", problems[p],
                      costs[c], tightest);
        }
    }
}

Test(heuristic, fallback_bounds_the_helicopters_risk_by_its_time)
{
    const double tightest = tightest_on_random_walks(
        test_problem("{robot: helicopter, cost: risk, start: {z: 300}, goal: {state: {x: 900, y: "
                     "0, z: 60}, radius: 50},"
                     " world: {min: [-2000, -2000, 0], max: [2000, 2000, 400],"
                     " obstacles: [{type: sphere, center: [400, 0, 100], radius: 100}]}}"));
    cr_assert(tightest <= 1 && tightest > 0.9, "%g", tightest);
}

static void expect_bound_below_the_rest_of_the_plan(const test_planner *planner)
{
    const kb_problem *problem = planner->simulator->problem;
    const kb_plan *plan = planner->report.plans;
    kb_edges *edges = test_edges(planner->simulator, 1);
    kb_heuristic heuristic;
    build(&heuristic, problem, 1);
    double rest = plan->cost;
    for (size_t i = 0; i < plan->edge_count; i++) {
        cr_assert_leq(kb_heuristic_bound(&heuristic, edges->edge->from), rest + 1e-9,
                      "%s, edge %zu", problem->name, i);
        memcpy(edges->edge->control, kb_plan_control(plan, i), plan->control_size * sizeof(double));
        edges->edge->duration = plan->durations[i];
        kb_propagate(planner->simulator, edges);
        rest -= edges->edge->cost;
        edges->edge->from = kb_plan_state(plan, i);
    }
    kb_heuristic_free(&heuristic);
}

Test(heuristic, bound_never_exceeds_the_rest_of_a_real_plan)
{
    const char *const problems[] = {"car-walls", "quadrotor-window", "double-integrator-origin"};
    for (size_t p = 0; p < KB_COUNT(problems); p++) {
        for (size_t c = 0; c < KB_COUNT(costs); c++) {
            test_planner *planner =
                start_planner(formatted("{use: %s, cost: %s}", problems[p], costs[c]), "dirt", 1);
            for (uint64_t n = 1; n <= 20 && best_cost(planner) == INFINITY; n++)
                advance_to(planner, n * 5000);
            cr_assert_lt(best_cost(planner), INFINITY, "%s, %s", problems[p], costs[c]);
            expect_bound_below_the_rest_of_the_plan(planner);
        }
    }
}

/* 9 m east, up a slope of 1 in 5, with 10 for each metre climbed. */
Test(heuristic, follows_the_ground_and_weighs_its_climbs)
{
    const double estimate =
        start_estimate("{robot: rover, engine: ode, cost: height, start: {x: 3, y: 4},"
                       " goal: {state: {x: 12, y: 4}, radius: 0.01},"
                       " world: {terrain: {size: [16, 8], cell_size: 0.5, slope: [0.2, 0]}}}");
    cr_assert_float_eq(estimate, hypot(9, 1.8) + 10 * 1.8, 0.05, "%g", estimate);
}

/* Straight through, it would be 11 m and 5 m of height: over 60. */
Test(heuristic, goes_round_a_crater)
{
    const double estimate = start_estimate("{use: rover-crater, engine: ode}");
    cr_assert(estimate > 13 && estimate < 30, "%g", estimate);
}

Test(heuristic, bound_never_exceeds_the_rest_of_a_rovers_plan)
{
    test_planner *planner = start_planner(
        "{use: rover-hills, engine: ode, cost: height, goal: {state: {x: 7, y: 7}}}", "isst", 1);
    for (uint64_t n = 1; n <= 40 && best_cost(planner) == INFINITY; n++)
        advance_to(planner, n * 16);
    cr_assert_lt(best_cost(planner), INFINITY);
    expect_bound_below_the_rest_of_the_plan(planner);
}

/* The goal is 3 rad ahead, but the wheel already spins backwards, and may coast round to it. */
Test(heuristic, an_angle_may_be_reached_the_long_way_round)
{
    kb_problem wheel = {.mobility = {.rate_coordinates = {1}, .top_rates = {0, 1}}};
    kb_space_add_angle(&wheel.states, "angle", 1);
    kb_space_add(&wheel.states, "speed", "rad/s", -5, 5, 1);
    const kb_goal goal = {.metric = kb_metric_weighted(&wheel.states, (double[]){1, 0}),
                          .state = {3}};
    const double least = kb_time_lower_bound(&wheel, (double[]){0, -5}, &goal);
    cr_assert(least > 0.5 && least <= (2 * M_PI - 3) / 5, "%g", least);
}
