#include "planners/informed/informed.h"

#include "core/base/array.h"
#include "support/extremes.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static const char *const planners[] = {"isst", "randomized-a-star", "dirt"};

/* Round one wall: a plan comes soon, and better ones follow. */
#define YARD "{use: car-maze, goal: {state: {x: 10, y: 6}, radius: 0.5}}"

static const kb_node *node_of(const test_planner *planner, kb_id id)
{
    return kb_tree_node(&((const kb_search *)planner->object)->tree, id);
}

static const kb_informed_node *extra_of(const test_planner *planner, kb_id id)
{
    return kb_informed_node_at(planner->object, id);
}

static kb_id ids_of(const test_planner *planner)
{
    return ((const kb_search *)planner->object)->tree.nodes.issued;
}

static test_planner *run(const char *problem, const char *planner, uint64_t iterations)
{
    test_planner *started = start_planner(problem, planner, 1);
    advance_to(started, iterations);
    return started;
}

static size_t count_excluded(const test_planner *planner)
{
    const kb_informed *informed = planner->object;
    size_t count = 0;
    for (kb_id id = 0; id < ids_of(planner); id++) {
        const kb_node *node = node_of(planner, id);
        count +=
            node->active && node->cost + kb_heuristic_bound(&informed->heuristic, node->state) >=
                                best_cost(planner);
    }
    return count;
}

Test(informed, no_node_survives_that_the_bound_excludes)
{
    const char *problem = "{use: car-maze, goal: {state: {x: 6, y: 2.5}, radius: 0.3}}";
    for (size_t i = 0; i < KB_COUNT(planners); i++) {
        test_planner *planner = start_planner(problem, planners[i], 1);
        for (uint64_t n = 1; n <= 40; n++) {
            advance_to(planner, n * 160);
            cr_assert_eq(count_excluded(planner), 0, "%s", planners[i]);
        }
        cr_assert_lt(best_cost(planner), INFINITY, "%s", planners[i]);
        const char *unbounded = formatted("{use: %s, branch_and_bound: false}", planners[i]);
        cr_assert_gt(count_excluded(run(problem, unbounded, 6400)), 0, "%s", planners[i]);
    }
}

Test(informed, trusting_the_roadmap_bounds_by_the_estimate)
{
    size_t above[2] = {0};
    for (int trust = 0; trust < 2; trust++) {
        const test_planner *planner =
            run(YARD, formatted("{use: isst, trust_roadmap: %d}", trust), 10000);
        for (kb_id id = 0; id < ids_of(planner); id++)
            above[trust] += node_of(planner, id)->active &&
                            kb_informed_total(planner->object, id) >= best_cost(planner);
    }
    cr_assert(above[0] > 0 && above[1] == 0);
}

Test(informed, a_limit_on_iterations_repeats_a_run_that_stopped_after_any_round)
{
    for (size_t i = 0; i < KB_COUNT(planners); i++) {
        test_planner *timed = start_planner(YARD, planners[i], 1);
        const kb_algorithm *algorithm = timed->experiment->algorithm;
        kb_error error;
        for (int round = 0; round < 300; round++)
            assert_ok(algorithm->advance(timed->object, UINT64_MAX, &error), error);
        kb_report report = {0};
        algorithm->report(timed->object, &report);
        const test_planner *counted = run(YARD, planners[i], report.iterations);
        cr_assert(report.iterations > 1000 &&
                  counted->simulator->steps == timed->simulator->steps &&
                  counted->report.mean_node_cost == report.mean_node_cost);
    }
}

Test(informed, a_first_expansion_tries_the_problems_maneuvers)
{
    const char *problem = "{use: double-integrator-origin, maneuvers: [{control: -1, duration: 1},"
                          " {control: 0.75, duration: 1.25}]}";
    for (int use = 0; use < 2; use++) {
        const test_planner *planner =
            run(problem, formatted("{use: isst, batch: 1, use_maneuvers: %d}", use), 2);
        cr_assert_eq(planner->report.nodes, 2);
        cr_assert_eq(fabs(node_of(planner, 1)->state[1] - 0.75 * 1.25) < 1e-12, use);
    }
}

Test(informed, the_quadrotors_pilot_reaches_its_velocity_at_any_heading)
{
    const kb_maneuver maneuver = {.duration = 0.3, .piloted = true, .velocity = {1, -0.5, 0.3}};
    for (int yaw = 0; yaw < 6; yaw++) {
        const kb_resolved_problem *resolved = test_problem(formatted(
            "{robot: quadrotor, start: {yaw: %d}, goal: {state: [30, -30, 30, 1, 0, 0, 0, 0, 0, 0,"
            " 0, 0, 0], radius: 1}}",
            yaw));
        kb_simulator *simulator = test_simulator(resolved);
        kb_edges *edges = test_edges(simulator, 1);
        double state[KB_MAX_COORDINATES];
        for (int n = 0; n < 10; n++) {
            kb_edge_maneuver(edges->edge, &resolved->problem, &maneuver);
            kb_propagate(simulator, edges);
            cr_assert(edges->edge->valid);
            edges->edge->from = memcpy(state, edges->edge->to, 13 * sizeof *state);
        }
        for (size_t i = 0; i < 3; i++)
            cr_assert_float_eq(state[7 + i], maneuver.velocity[i], 0.03);
    }
}

Test(informed, isst_and_dirt_come_within_five_percent_of_the_double_integrators_least_time)
{
    const double least = double_integrator_least_time(-5, 0, 0.1);
    for (uint64_t seed = 1; seed <= 4; seed++) {
        const char *name = seed % 2 ? "isst" : "dirt";
        test_planner *planner = start_planner("double-integrator-origin", name, seed);
        for (uint64_t n = 1; n <= 50 && best_cost(planner) > 1.05 * least; n++)
            advance_to(planner, n * 8000);
        cr_assert(best_cost(planner) >= least && best_cost(planner) <= 1.05 * least,
                  "%s: %g against %g", name, best_cost(planner), least);
    }
}

Test(isst, keeps_one_active_node_a_witness)
{
    for (int batch = 1; batch <= 64; batch *= 8) {
        const test_planner *planner = run(YARD, formatted("{use: isst, batch: %d}", batch), 20000);
        const kb_metric *metric = &planner->simulator->problem->metric;
        size_t active = 0;
        for (kb_id id = 0; id < ids_of(planner); id++) {
            if (!node_of(planner, id)->active)
                continue;
            const kb_witness *witness = extra_of(planner, id)->witness;
            cr_assert(witness->representative == id &&
                      kb_metric_distance(metric, witness->state, node_of(planner, id)->state) <=
                          0.4);
            active++;
        }
        cr_assert(active > 100 && active == measured(planner, "active_nodes"));
    }
}

/* So coarse that the tree soon stops growing. */
static test_planner *saturated(const char *options)
{
    return run("{use: pendulum-swingup, edge_steps: [20, 60], goal: {radius: 1e-9}}",
               formatted("{use: isst, pruning_radius: 0.3, %s}", options), 15000);
}

Test(isst, selects_every_live_node_again)
{
    test_planner *planner = saturated("");
    const kb_id count = ids_of(planner);
    kb_informed_node *before = calloc(count, sizeof *before);
    for (kb_id id = 0; id < count; id++)
        before[id] = *extra_of(planner, id);
    advance_to(planner, 30000);

    size_t survivors = 0;
    for (kb_id id = 0; id < count; id++) {
        if (node_of(planner, id)->active && extra_of(planner, id)->stamp == before[id].stamp) {
            cr_assert_gt(extra_of(planner, id)->expansions, before[id].expansions);
            survivors++;
        }
    }
    cr_assert_gt(survivors, 20);
    free(before);
}

Test(isst, without_reopening_it_runs_out_of_nodes)
{
    const test_planner *planner = saturated("reopen: false");
    cr_assert(planner->report.iterations < 15000 && measured(planner, "reopenings") == 0);
}

/* A node in the middle of an expansion has counted it, and not yet decayed. */
Test(isst, tries_decay_to_one)
{
    test_planner *planner = saturated("tries: 12, batch: 1");
    advance_to(planner, 50000);
    const kb_informed *informed = planner->object;
    const uint32_t expected[] = {12, 6, 3, 1, 1};
    for (kb_id id = 0; id < ids_of(planner); id++) {
        const kb_informed_node *node = extra_of(planner, id);
        if (node_of(planner, id)->active && id != informed->blossoms->node)
            cr_assert_eq(node->tries, expected[node->expansions < 4 ? node->expansions : 4]);
    }
    cr_assert_gt(extra_of(planner, 0)->expansions, 4);
    cr_assert_float_eq(measured(saturated("tries: 12, tries_decay: 1"), "expansions"), 15000 / 12.0,
                       16);
    cr_assert_float_eq(measured(saturated("blossom: false"), "expansions"), 15000, 16);
}

Test(isst, descends_from_each_new_node_unless_told_not_to)
{
    const test_planner *with = run(YARD, "isst", 3000);
    const test_planner *without = run(YARD, "{use: isst, descend: false}", 3000);
    cr_assert_gt(measured(with, "expansions"), measured(with, "selections"));
    cr_assert_eq(measured(without, "expansions"), measured(without, "selections"));
}

/* Of the active nodes' expansions, the share that went to nodes further from the goal than the
 * start is. */
static double share_behind_the_start(const char *options)
{
    const test_planner *planner = run(
        "{use: car-walls, world: {obstacles: []}, start: {x: 14}, goal: {radius: 1e-9}}",
        formatted("{use: isst, pruning_radius: 1.5, use_maneuvers: false, tries: 1, %s}", options),
        30000);
    double behind = 0, all = 0;
    for (kb_id id = 0; id < ids_of(planner); id++) {
        const kb_informed_node *node = extra_of(planner, id);
        const double expansions = node_of(planner, id)->active ? node->expansions : 0;
        all += expansions;
        behind += node->estimate > measured(planner, "start_estimate") ? expansions : 0;
    }
    return behind / all;
}

Test(isst, quality_and_then_priorities_turn_it_from_poor_nodes)
{
    const double neither = share_behind_the_start("quality: false");
    const double quality = share_behind_the_start("priorities: false");
    const double both = share_behind_the_start("");
    cr_assert(neither > quality && quality > both, "%g, %g, %g", neither, quality, both);
}

/* Over a run: how often a witness's node gave way to a costlier one, and to one of higher total. */
static void count_setbacks(bool informed_pruning, size_t *costlier, size_t *higher)
{
    test_planner *planner = start_planner(
        YARD,
        formatted("{use: isst, batch: 1, branch_and_bound: false, informed_pruning: %d}",
                  informed_pruning),
        1);
    enum { MOST = 1000 };
    struct {
        const kb_witness *witness;
        double cost, total;
    } last[MOST] = {0};
    for (uint64_t n = 1; n <= 600; n++) {
        advance_to(planner, n * 9);
        for (kb_id id = 0; id < ids_of(planner); id++) {
            if (!node_of(planner, id)->active)
                continue;
            size_t i = 0;
            while (last[i].witness && last[i].witness != extra_of(planner, id)->witness)
                i++;
            const double cost = node_of(planner, id)->cost;
            const double total = kb_informed_total(planner->object, id);
            *costlier += last[i].witness && cost > last[i].cost;
            *higher += last[i].witness && total > last[i].total;
            last[i].witness = extra_of(planner, id)->witness;
            last[i].cost = cost;
            last[i].total = total;
        }
    }
}

Test(isst, prunes_by_cost_plus_estimate_or_else_by_cost)
{
    size_t costlier[2] = {0}, higher[2] = {0};
    for (int on = 0; on < 2; on++)
        count_setbacks(on, &costlier[on], &higher[on]);
    cr_assert(higher[1] == 0 && costlier[1] > 0 && costlier[0] == 0 && higher[0] > 0,
              "%zu %zu %zu %zu", higher[1], costlier[1], costlier[0], higher[0]);
}

Test(isst, with_every_part_off_it_is_sst)
{
    const test_planner *sst = run("car-walls", "sst", 8000);
    const test_planner *isst =
        run("car-walls",
            "{use: isst, open_sets: false, blossom: false, descend: false, use_maneuvers: false,"
            " informed_pruning: false, branch_and_bound: false}",
            8000);
    cr_assert(isst->report.nodes == sst->report.nodes &&
              isst->simulator->steps == sst->simulator->steps);
}

Test(randomized_a_star, expands_each_node_once_in_order_and_then_ends)
{
    const test_planner *planner =
        run("{use: double-integrator-origin, goal: {radius: 0.5}}",
            "{use: randomized-a-star, duplicate_radius: 0.1, batch: 1}", 100000);
    cr_assert_lt(planner->report.iterations, 100000);
    cr_assert_lt(best_cost(planner), 1.25 * double_integrator_least_time(-5, 0, 0.5));
    for (kb_id id = 0; id < ids_of(planner); id++)
        cr_assert(!node_of(planner, id)->active || extra_of(planner, id)->expansions == 1);
}

/* Against a scan of the whole tree. Only nodes added later may have been missed. */
Test(dirt, a_radius_reaches_the_parent_or_the_nearest_better_node)
{
    const test_planner *planner = run(YARD, "{use: dirt, branch_and_bound: false}", 6000);
    const kb_metric *metric = &planner->simulator->problem->metric;
    size_t shrunk = 0, missed = 0;
    for (kb_id id = 1; id < ids_of(planner); id++) {
        const kb_node *node = node_of(planner, id);
        double at_birth =
            kb_metric_distance(metric, node_of(planner, node->parent)->state, node->state);
        double now = at_birth;
        for (kb_id other = 0; other < ids_of(planner); other++) {
            if (kb_informed_total(planner->object, other) >= kb_informed_total(planner->object, id))
                continue;
            now = lesser(now,
                         kb_metric_distance(metric, node_of(planner, other)->state, node->state));
            at_birth = other < id ? now : at_birth;
        }
        const double radius = extra_of(planner, id)->dominance_radius;
        cr_assert(radius >= now - 1e-12 && radius <= at_birth + 1e-12);
        shrunk += radius < at_birth - 1e-12;
        missed += radius > now + 1e-12;
    }
    cr_assert(shrunk > 50 && missed < shrunk / 4, "%zu shrunk, %zu missed", shrunk, missed);
}

Test(dirt, selects_a_node_whose_ball_holds_the_sample_or_the_node_nearest_to_it)
{
    test_planner *planner = run(YARD, "{use: dirt, branch_and_bound: false, batch: 1}", 2000);
    const kb_informed *informed = planner->object;
    const kb_problem *problem = planner->simulator->problem;
    for (int selections = 0; selections < 200;) {
        double sample[KB_MAX_COORDINATES];
        kb_random random = informed->search.sample_random;
        kb_problem_sample(problem, informed->search.goal_bias, &random, sample);
        const kb_id nearest = kb_neighbours_nearest(informed->search.active, sample, INFINITY);
        const bool selects = informed->blossom_count == 0;
        double *radii = calloc(ids_of(planner), sizeof *radii);
        for (kb_id id = 0; selects && id < ids_of(planner); id++)
            radii[id] = extra_of(planner, id)->dominance_radius;

        advance_to(planner, planner->report.iterations + 1);
        const kb_id id = informed->search.edges.edge->tag;
        const double *state = node_of(planner, id)->state;
        const double gap =
            lesser(kb_metric_distance(&problem->metric, state, sample),
                   kb_metric_distance(&problem->metric, state, node_of(planner, nearest)->state));
        cr_assert(!selects || gap <= radii[id]);
        selections += selects;
        free(radii);
    }
}
