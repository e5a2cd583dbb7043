/* What every planner promises, on every robot. advance_to checks each plan that one reports. */
#include "planners/planners.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

/* Near goals, so that a short search finds plans. */
static const char *const problems[] = {
    "{use: double-integrator-origin, goal: {state: [-3, 0], radius: 0.5}, cost: effort}",
    "{use: pendulum-swingup, goal: {state: [-1.5, -5.5], radius: 1}}",
    "{use: acrobot-swingup, goal: {state: [0, 0.8, 0, 0], radius: 0.6}, cost: distance}",
    "{use: car-maze, goal: {state: {x: 8, y: 2}, radius: 1}}",
    "{use: quadrotor-window, goal: {state: {x: 2, y: 1.5, z: 1.5}, radius: 0.6}, cost: distance}",
};

/* Those that need nothing but propagation, by index, then NULL. */
static const kb_algorithm *general_at(size_t index)
{
    for (size_t a = 0; kb_algorithm_at(a); a++) {
        if (!kb_algorithm_at(a)->needs.name && !kb_algorithm_at(a)->external && index-- == 0)
            return kb_algorithm_at(a);
    }
    return NULL;
}

static void count_node(void *context, const kb_branch *branch)
{
    double *sums = context;
    sums[0] += 1;
    sums[1] += branch->cost;
}

Test(every_planner, solves_every_robot_and_repeats_itself)
{
    for (size_t a = 0; general_at(a); a++) {
        for (size_t p = 0; p < sizeof problems / sizeof *problems; p++) {
            const char *name = general_at(a)->name;
            test_planner *first = start_planner(problems[p], name, 7);
            test_planner *again = start_planner(problems[p], name, 7);
            test_planner *other = start_planner(problems[p], name, 8);
            advance_to(first, 3001);
            advance_to(again, 3001);
            advance_to(other, 3001);
            cr_assert_lt(best_cost(first), INFINITY, "%s on %s", name, problems[p]);
            cr_assert(best_cost(first) == best_cost(again) &&
                      first->simulator->steps == again->simulator->steps &&
                      first->report.mean_node_cost == again->report.mean_node_cost);
            cr_assert_neq(first->simulator->steps, other->simulator->steps, "%s on %s", name,
                          problems[p]);

            double sums[2] = {0};
            general_at(a)->list_tree(first->object, count_node, sums);
            cr_assert_eq(sums[0], first->report.nodes);
            cr_assert_float_eq(sums[1] / sums[0], first->report.mean_node_cost, 1e-9);
        }
    }
}

Test(every_planner, reports_the_empty_plan_from_a_start_in_the_goal)
{
    for (size_t a = 0; general_at(a); a++) {
        test_planner *planner =
            start_planner("{use: pendulum-swingup, start: [pi/2, 0], goal: {terminal_cost: 2}}",
                          general_at(a)->name, 1);
        advance_to(planner, 100);
        cr_assert(best_cost(planner) == 2 && planner->report.plans->edge_count == 0);
    }
}

Test(every_planner, reports_no_plan_and_how_near_it_came_to_an_unreachable_goal)
{
    for (size_t a = 0; general_at(a); a++) {
        test_planner *planner = start_planner(
            "{use: car-walls, goal: {state: {x: 5, y: 2}, radius: 0.1}}", general_at(a)->name, 1);
        advance_to(planner, 3000);
        cr_assert_eq(planner->report.plan_count, 0);
        cr_assert(planner->report.goal_distance > 0.7 && planner->report.goal_distance < 2.9);
    }
}

/* At the bound and too fast to stop, so that every edge fails. */
Test(every_planner, comes_no_nearer_to_the_goal_by_an_edge_that_fails)
{
    for (size_t a = 0; general_at(a); a++) {
        test_planner *planner =
            start_planner("{use: double-integrator-origin, parameters: {max_position: 4}, start: "
                          "[4, 3], goal: {state: [4, 4]}}",
                          general_at(a)->name, 1);
        advance_to(planner, 100);
        cr_assert_float_eq(planner->report.goal_distance, 1 - 0.1, 1e-12, "%s",
                           general_at(a)->name);
    }
}

Test(every_planner, only_improves_and_never_beats_the_double_integrators_least_time)
{
    const double least = double_integrator_least_time(-5, 0, 0.1);
    cr_assert_float_eq(double_integrator_least_time(-5, 0, 0), 2 * sqrt(5), 1e-12);
    for (size_t a = 0; general_at(a); a++) {
        test_planner *planner = start_planner("double-integrator-origin", general_at(a)->name, 1);
        for (uint64_t n = 500; n <= 20000; n += 500) {
            const double before = best_cost(planner);
            advance_to(planner, n);
            cr_assert_leq(best_cost(planner), before, "%s", general_at(a)->name);
        }
        cr_assert(isfinite(best_cost(planner)) && best_cost(planner) >= least, "%s: %g against %g",
                  general_at(a)->name, best_cost(planner), least);
    }
}

Test(every_planner, that_extends_rrt_is_rrt_with_its_own_parts_off)
{
    static const char *const planners[] = {
        "{use: sst, selection_radius: 0, pruning_radius: 0}",
        "{use: sparse-rrt, selection_radius: 0, pruning_radius: 0}",
        "{use: rrt-best-near, selection_radius: 0}",
        "{use: rrt-drain, pruning_radius: 0}",
        "{use: rrt-star-shooting, shot_factor: 0}",
        "ao-rrt", /* until it has a plan */
    };
    test_planner *rrt = start_planner("sparse-rrt-car", "rrt", 3);
    advance_to(rrt, 3000);
    for (size_t i = 0; i < sizeof planners / sizeof *planners; i++) {
        test_planner *planner = start_planner("sparse-rrt-car", planners[i], 3);
        advance_to(planner, 3000);
        cr_assert(planner->report.nodes == rrt->report.nodes &&
                      planner->report.mean_node_cost == rrt->report.mean_node_cost &&
                      planner->simulator->steps == rrt->simulator->steps,
                  "%s", planners[i]);
    }
}
