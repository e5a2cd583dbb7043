#include "support/sandbox.h"
#include "support/trees.h"

#include <criterion/criterion.h>
#include <stdlib.h>

Test(sst, comes_within_five_percent_of_the_double_integrators_least_time)
{
    assert_nears_least_time("sst", 1.05, 400000);
}

Test(sst, pruning_keeps_one_active_node_per_witness_and_no_inactive_leaf)
{
    for (int batch = 1; batch <= 64; batch *= 8) {
        test_planner *planner = start_planner(
            "pendulum-swingup", formatted("{use: sst, pruning_radius: 0.3, batch: %d}", batch), 2);
        advance_to(planner, 20000);
        const test_tree tree = tree_of(planner);
        const size_t active = tree.active;
        cr_assert_eq(active, measured(planner, "witnesses"));
        cr_assert_eq(active, measured(planner, "active_nodes"));
        cr_assert_eq(tree.inactive_leaves, 0);
        cr_assert(active < tree.count && tree.count < 2 * active);

        /* Discs of half the radius round the witnesses cannot overlap. */
        cr_assert_lt(active * M_PI * 0.15 * 0.15, 2 * M_PI * (14 + 0.3));
        free(tree.branches);
    }
}

/* The same task in millimetres and in kilometres, with no hints. */
Test(sst, default_radii_follow_the_scale_of_the_problem)
{
    for (int power = -3; power <= 3; power += 6) {
        const double unit = pow(10, power);
        test_planner *planner = start_planner(
            formatted(
                "{robot: double-integrator, start: [%g, 0], goal: {state: [0, 0], radius: %g},"
                " parameters: {max_acceleration: %g, max_position: %g, max_speed: %g}}",
                -5 * unit, 0.2 * unit, unit, 10 * unit, 10 * unit),
            "sst", 1);
        advance_to(planner, 60000);
        cr_assert_lt(best_cost(planner), 1.25 * double_integrator_least_time(-5, 0, 0.2));
        cr_assert_lt(planner->report.nodes, 20000);
    }
}

/* From radii that are too coarse for SST. */
Test(sst_star, outgrows_its_radii_and_nears_the_double_integrators_least_time)
{
    const char *radii = "selection_radius: 3, pruning_radius: 1.5";
    assert_nears_least_time(
        formatted("{use: sst-star, %s, shrink_factor: 0.7, first_stage: 20}", radii), 1.05, 800000);
    test_planner *fixed =
        start_planner("double-integrator-origin", formatted("{use: sst, %s}", radii), 1);
    advance_to(fixed, 200000);
    cr_assert_gt(best_cost(fixed), 1.05 * double_integrator_least_time(-5, 0, 0.1));
}

Test(sst_star, shrinks_its_radii_on_the_papers_schedule)
{
    const struct {
        const char *problem;
        int power; /* d + l + 1 */
    } cases[] = {{"pendulum-swingup", 2 + 1 + 1}, {"quadrotor-window", 12 + 4 + 1}};
    for (size_t i = 0; i < 2; i++) {
        test_planner *planner = start_planner(cases[i].problem,
                                              "{use: sst-star, selection_radius: 2, pruning_radius:"
                                              " 1, shrink_factor: 0.95, first_stage: 50}",
                                              1);
        uint64_t end = 50;
        for (int stage = 0; stage < 4; stage++) {
            cr_assert_eq(measured(planner, "stage"), stage);
            advance_to(planner, end);
            cr_assert_eq(measured(planner, "stage"), stage);
            cr_assert_float_eq(measured(planner, "last_pruning_radius"), pow(0.95, stage), 1e-14);
            cr_assert_float_eq(measured(planner, "last_selection_radius"), 2 * pow(0.95, stage),
                               1e-14);
            advance_to(planner, end + 1);
            end += (uint64_t)round((1 + log(stage + 1)) * pow(0.95, -cases[i].power * (stage + 1)) *
                                   50);
        }
    }
}

/* Every selection takes the root, which is the cheapest node. */
Test(sst, with_maneuvers_tries_each_once_from_a_node_before_any_random_edge)
{
    test_planner *planner = start_planner(
        "{robot: double-integrator, start: [0, 0], goal: {state: [9, 0], radius: 0.1}, maneuvers: ["
        "{control: [1], duration: 0.1}, {control: [0], duration: 0.1},"
        "{control: [-1], duration: 0.1}]}",
        "{use: sst, use_maneuvers: true, selection_radius: 1000, pruning_radius: 0, batch: 2}", 1);
    for (size_t edges = 2; edges <= 6; edges += 2) {
        advance_to(planner, edges);
        const test_tree tree = tree_of(planner);
        size_t speeds[3] = {0};
        for (size_t i = 0; i < tree.count; i++) {
            for (int k = 0; k < 3; k++)
                speeds[k] += fabs(tree.branches[i].to[1] - 0.1 * (k - 1)) < 1e-12;
        }
        /* Coasting ends at the root's own state, and loses to it. */
        cr_assert(speeds[0] <= 1 && speeds[1] == 1 && speeds[2] <= 1);
        cr_assert_eq(tree.count - (speeds[0] + speeds[1] + speeds[2]), edges < 3 ? 0 : edges - 3);
        cr_assert(edges < 3 || speeds[0] + speeds[2] == 2);
        free(tree.branches);
    }
}
