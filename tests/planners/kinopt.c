/* kinopt. advance_to checks each plan that it reports. */
#include "core/search/refiner.h"
#include "support/planning.h"

#include <criterion/criterion.h>

#define STRICT                                                                                     \
    "rules: {durations: steps, start_tolerance: 0, step_tolerance: 0, bound_tolerance: 0, "        \
    "depth_tolerance: 0}"

/* Stops as soon as the cost is low enough. */
static void assert_reaches(const char *problem, double cost, uint64_t max_iterations)
{
    test_planner *planner = start_planner(problem, "kinopt", 1);
    while (best_cost(planner) > cost && planner->report.iterations < max_iterations)
        advance_to(planner, planner->report.iterations + 10000);
    cr_assert_leq(best_cost(planner), cost, "%g on %s", best_cost(planner), problem);
}

/* The references are the costs of valid plans that IPOPT made. */
Test(kinopt, comes_within_half_a_percent_of_the_reference_plans)
{
    assert_reaches("pendulum-swingup", 1.005 * 2.288, 5000000);
    assert_reaches("car-walls", 1.005 * 26.12, 5000000);
    assert_reaches("acrobot-swingup", 1.005 * 4.833, 10000000);
    assert_reaches("quadrotor-window", 1.005 * 1.217, 5000000);
}

/* Summed over eight seeds, of which none counts for more than 200,000. */
static uint64_t iterations_to_a_plan(const char *problem, const char *name)
{
    uint64_t sum = 0;
    for (uint64_t seed = 1; seed <= 8; seed++) {
        test_planner *planner = start_planner(problem, name, seed);
        while (best_cost(planner) == INFINITY && planner->report.iterations < 200000)
            advance_to(planner, planner->report.iterations + 1000);
        sum += planner->report.iterations;
    }
    return sum;
}

Test(kinopt, with_a_quick_start_has_a_plan_sooner)
{
    const char *problem = "quadrotor-building";
    const uint64_t quick = iterations_to_a_plan(problem, "{use: kinopt, quick_start: true}");
    const uint64_t plain = iterations_to_a_plan(problem, "kinopt");
    cr_assert_lt(4 * quick, 3 * plain, "%g against %g", (double)quick, (double)plain);
}

Test(kinopt, rights_a_flyer_that_starts_upside_down)
{
    assert_reaches("{environment: {min: [-2, -2, -3], max: [2, 2, 2]}, robots: [{type: quad3d_v0, "
                   "start: [0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0], goal: [1, 0, 1, 0, 0, 0, 1, 0, "
                   "0, 0, 0, 0, 0]}], " STRICT "}",
                   3, 5000000);
}

/* The wide way round the wall is over 20 m. The gap leaves 5 cm on each side. */
Test(kinopt, leaves_a_wide_route_for_a_narrow_one_that_is_shorter)
{
    assert_reaches("{environment: {min: [0, 0], max: [6, 14], obstacles: [{type: box, center: [3, "
                   "0.4], size: [0.6, 0.85]}, {type: box, center: [3, 6.175], size: [0.6, 10]}]}, "
                   "robots: [{type: unicycle1_v0, start: [1, 2, 0], goal: [5, 2, 0]}], " STRICT "}",
                   13, 10000000);
}

/* Reeds and Shepp's car turns on the spot by three arcs that all turn the same way, so their length
 * is the angle. */
Test(kinopt, turns_a_car_on_the_spot_in_the_least_time)
{
    const char *problem =
        "{robot: {name: car, states: {x: position, y: position, theta: angle}, controls: {v: [-1, "
        "1], k: [-1, 1]}, equations: {x: v * cos(theta), y: v * sin(theta), theta: v * k}, shape: "
        "{type: sphere, radius: 0.1}}, world: {min: [-9, -9], max: [9, 9]}, time_step: 0.01, "
        "start: [0, 0, 0], goal: {state: [0, 0, 2], radius: 0.002}}";
    assert_reaches(problem, 1.015 * 2, 5000000);
}

Test(kinopt, weighs_each_goals_terminal_cost)
{
    assert_reaches("{use: double-integrator-origin, start: [0, 0], goal: null, goals: [{state: [1, "
                   "0], radius: 0.001, terminal_cost: 5}, {state: [-4, 0], radius: 0.001, "
                   "terminal_cost: 1}]}",
                   5.02, 500000);
}

Test(kinopt, is_calmer_with_smoothness)
{
    test_planner *quick = start_planner("quadrotor-window", "kinopt", 1);
    test_planner *calm = start_planner("quadrotor-window", "{use: kinopt, smoothness: 0.1}", 1);
    advance_to(quick, 150000);
    advance_to(calm, 150000);
    cr_assert(isfinite(best_cost(calm)) && best_cost(calm) > best_cost(quick));
    cr_assert_lt(kb_plan_roughness(calm->simulator->problem, calm->report.plans),
                 kb_plan_roughness(quick->simulator->problem, quick->report.plans) / 2);
}

Test(kinopt, is_a_function_of_its_seed_and_iterations)
{
    test_planner *whole = start_planner("car-forest", "kinopt", 4);
    test_planner *cut = start_planner("car-forest", "kinopt", 4);
    test_planner *other = start_planner("car-forest", "kinopt", 5);
    advance_to(whole, 100000);
    advance_to(other, 100000);
    for (uint64_t iterations = 0; iterations < 100000;)
        advance_to(cut, iterations += 125);
    cr_assert(isfinite(best_cost(whole)) && whole->simulator->steps == cut->simulator->steps);
    cr_assert_arr_eq(whole->report.plans->start, cut->report.plans->start,
                     kb_plan_bytes(whole->report.plans));
    cr_assert_neq(whole->simulator->steps, other->simulator->steps);
}

Test(kinopt, ends_with_the_empty_plan_from_a_start_in_the_goal)
{
    test_planner *planner = start_planner(
        "{use: pendulum-swingup, start: [pi/2, 0], goal: {terminal_cost: 2}}", "kinopt", 1);
    advance_to(planner, 100000);
    cr_assert(best_cost(planner) == 2 && planner->report.plans->edge_count == 0);
    cr_assert_eq(planner->report.iterations, 0);
}

/* The goal is inside a wall, 0.8 m from where the car's centre can be. */
Test(kinopt, reports_no_plan_and_how_near_it_came_to_an_impossible_goal)
{
    test_planner *planner =
        start_planner("{use: car-walls, goal: {state: {x: 5, y: 2}, radius: 0.1}}", "kinopt", 1);
    advance_to(planner, 300000);
    cr_assert_eq(planner->report.plan_count, 0);
    cr_assert(planner->report.goal_distance >= 0.7 && planner->report.goal_distance < 1.5, "%g",
              planner->report.goal_distance);
}
