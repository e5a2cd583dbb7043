/* RRT* and RRT*-AR on the helicopter. advance_to checks each plan that they report. */
#include "planners/steered/lookup.h"
#include "planners/steered/steered_search.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define PLAIN                                                                                      \
    "robot: helicopter, cost: time, goal: {state: {x: 3500, y: 2000, z: 100}, radius: 50},"        \
    "world: {min: [0, 0, -10], max: [4000, 4000, 1200], terrain: {cell_size: 200}}"
#define ALL_OFF                                                                                    \
    "use: rrt-star-ar, equivalence: false, latching: false, optimistic: false,"                    \
    "pessimistic: false, lookup: symmetric"

static const char mountains[] = "helicopter-mountains#2";

/* Heading away from the zone, the least time is that of a turn and then a tangent. No path to the
 * zone's ball is shorter than the one to its centre by more than about the radius. */
Test(rrt_star, converges_to_the_known_optimum_over_flat_ground)
{
    const double tangent = sqrt(2750.0 * 2750 - 250 * 250);
    const double turn = M_PI - acos(250 / 2750.0);
    const struct {
        const char *start;
        double track;
    } cases[] = {{"[500, 2000, 1000, 0]", 3000}, {"[500, 2000, 1000, pi/2]", 250 * turn + tangent}};
    for (size_t i = 0; i < 2; i++) {
        const double least = (hypot(cases[i].track, 900) - 50) / 40;
        /* The short range makes it build the path from several edges. */
        test_planner *planner = start_planner(formatted("{" PLAIN ", start: %s}", cases[i].start),
                                              "{use: rrt-star, range: 2500}", 1);
        advance_to(planner, 200);
        const double early = best_cost(planner);
        advance_to(planner, 4000);
        cr_assert(best_cost(planner) >= least - 0.01 && best_cost(planner) < 1.01 * least &&
                      best_cost(planner) < early,
                  "%g, then %g, against %g", early, best_cost(planner), least);
    }
}

static bool same_search(const test_planner *a, const test_planner *b)
{
    return a->report.nodes == b->report.nodes &&
           a->report.mean_node_cost == b->report.mean_node_cost && best_cost(a) == best_cost(b);
}

Test(rrt_star, ar_is_rrt_star_with_every_part_off_and_differs_with_any_on)
{
    static const char *const parts[] = {"equivalence: true", "latching: true",
                                        "optimistic: true",  "pessimistic: true",
                                        "lookup: covering",  "lookup: equal-volume"};
    test_planner *plain = start_planner(mountains, "rrt-star", 3);
    test_planner *off = start_planner(mountains, "{" ALL_OFF "}", 3);
    advance_to(plain, 700);
    advance_to(off, 700);
    cr_assert(best_cost(plain) < INFINITY && same_search(plain, off));
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        test_planner *on =
            start_planner(mountains, formatted("{<<: {" ALL_OFF "}, %s}", parts[i]), 3);
        advance_to(on, 700);
        cr_assert_not(same_search(plain, on), "%s", parts[i]);
    }
}

/* The planner's struct begins with its search. */
static const kb_steered_search *search_of(const test_planner *planner)
{
    return planner->object;
}

/* Every vertex that the root reaches costs what its chain of free curves does. */
static void assert_sound(const test_planner *planner)
{
    const kb_vertices *tree = &search_of(planner)->tree;
    size_t reached = 0;
    for (kb_id id = 0; id < tree->pool.issued; id++) {
        const kb_vertex *vertex = kb_vertex_at(tree, id);
        if (!vertex->in_use || vertex->cost == INFINITY)
            continue;
        reached++;
        if (id == tree->root)
            continue;
        const kb_vertex *parent = kb_vertex_at(tree, vertex->parent);
        kb_steering_motion motion;
        cr_assert(parent->in_use &&
                  tree->steering->connect(tree->simulator, parent->state, vertex->state, &motion) &&
                  tree->steering->is_free(tree->simulator, parent->state, &motion));
        cr_assert_eq(vertex->cost,
                     parent->cost + tree->steering->cost(tree->simulator, parent->state, &motion));
        cr_assert_geq(kb_vertices_total(tree, id), best_cost(planner) * (1 - 1e-9));
    }
    cr_assert_eq(reached, planner->report.nodes);
}

/* How many vertices have a sibling within 200 of them. */
static size_t count_twins(const test_planner *planner)
{
    const kb_steered_search *search = search_of(planner);
    size_t count = 0;
    for (kb_id id = 1; id < search->tree.pool.issued; id++) {
        const kb_vertex *vertex = kb_vertex_at(&search->tree, id), *other = vertex;
        bool has_twin = false;
        while (!has_twin && other->next_sibling != KB_NO_ID) {
            other = kb_vertex_at(&search->tree, other->next_sibling);
            has_twin = kb_metric_distance(&search->metric, vertex->state, other->state) < 200;
        }
        count += has_twin;
    }
    return count;
}

Test(rrt_star, the_phantom_cost_parts_near_siblings_and_stays_out_of_the_costs)
{
    test_planner *plain = start_planner(mountains, "rrt-star", 1);
    test_planner *parted = start_planner(mountains, "{<<: {" ALL_OFF "}, equivalence: true}", 1);
    advance_to(plain, 1200);
    advance_to(parted, 1200);
    assert_sound(plain);
    assert_sound(parted);
    cr_assert_lt(3 * count_twins(parted), count_twins(plain));
}

Test(rrt_star, a_latched_vertex_keeps_its_parent_for_the_cycle)
{
    test_planner *planner = start_planner(mountains, "{use: rrt-star-ar, route_period: 600}", 1);
    const kb_steered_search *search = search_of(planner);
    advance_to(planner, 600);
    kb_id parents[601];
    const kb_id count = search->tree.pool.issued;
    for (kb_id id = 0; id < count; id++)
        parents[id] = kb_vertex_at(&search->tree, id)->parent;
    advance_to(planner, 1199);
    size_t latched = 0, rewired = 0;
    for (kb_id id = 0; id < count; id++) {
        const kb_vertex *vertex = kb_vertex_at(&search->tree, id);
        latched += vertex->latch == search->cycle;
        rewired += vertex->parent != parents[id];
        cr_assert(vertex->latch != search->cycle || vertex->parent == parents[id]);
    }
    cr_assert(latched > 6 && rewired > 6, "%zu and %zu", latched, rewired);
}

static double weighted_gap(const double *a, const double *b, double z_weight)
{
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), z_weight * (a[2] - b[2]));
}

/* Cones narrower and wider than a right angle take different formulas. */
Test(rrt_star, each_directed_look_up_finds_what_brute_force_finds_in_its_ball)
{
    for (int z_weight = 2; z_weight <= 10; z_weight += 8) {
        kb_simulator *simulator = test_simulator(test_problem(formatted(
            "{" PLAIN ", start: [500, 2000, 1000, 0], metric: {weights: {z: %d}}}", z_weight)));
        const kb_metric metric = kb_lookup_metric(simulator);
        kb_random random = kb_random_seeded(1, 0);
        kb_vertices tree;
        kb_id_list found = {0};
        kb_error error;
        assert_ok(kb_vertices_create(&tree, simulator, &metric, &error), error);
        double state[4];
        for (kb_id id = 0; id < 6000;) {
            kb_space_sample(&simulator->problem->states, &random, state);
            assert_ok(kb_vertices_add(&tree, state, &id, &error), error);
        }

        size_t in_sector = 0, in_equal_ball = 0, missed = 0;
        for (int trial = 0; trial < 80; trial++) {
            const kb_lookup lookup = trial & 1 ? KB_LOOKUP_COVERING : KB_LOOKUP_EQUAL_VOLUME;
            const bool ahead = trial & 2;
            const double at[4] = {kb_random_between(&random, 1000, 3000),
                                  kb_random_between(&random, 1000, 3000), ahead ? 1100 : 100, 0};
            const kb_search_ball ball = kb_lookup_ball(simulator, lookup, at, ahead, 900);
            assert_ok(kb_neighbours_within(tree.index, ball.centre, ball.radius, &found, &error),
                      error);
            size_t inside_count = 0;
            for (kb_id id = 0; id < tree.pool.issued; id++) {
                const double *other = kb_vertex_at(&tree, id)->state;
                const double drop = ahead ? at[2] - other[2] : other[2] - at[2];
                const bool in_cone = hypot(other[0] - at[0], other[1] - at[1]) * tan(0.2) <= drop;
                const bool wanted = in_cone && weighted_gap(at, other, z_weight) <= 900;
                const bool inside = weighted_gap(ball.centre, other, z_weight) <= ball.radius;
                bool listed = false;
                for (size_t i = 0; inside && i < found.count; i++)
                    listed |= found.ids[i] == id;
                inside_count += inside;
                if (listed != inside ||
                    !(lookup == KB_LOOKUP_COVERING ? inside || !wanted : in_cone || !inside))
                    cr_assert_fail("vertex %u in trial %d", id, trial);
                in_sector += lookup == KB_LOOKUP_EQUAL_VOLUME && wanted;
                in_equal_ball += lookup == KB_LOOKUP_EQUAL_VOLUME && inside;
                missed += wanted && !inside;
            }
            cr_assert(inside_count == found.count && ball.radius < 900);
        }
        cr_assert(missed > 0 && fabs((double)in_equal_ball / (double)in_sector - 1) < 0.2,
                  "%zu, %zu, %zu", missed, in_equal_ball, in_sector);
        free(found.ids);
        kb_vertices_free(&tree);
    }
}

static void reroot(test_planner *planner, const double *state)
{
    kb_error error;
    assert_ok(planner->experiment->algorithm->reroot(planner->object, state, &error), error);
    planner->report = (kb_report){0};
    planner->experiment->algorithm->report(planner->object, &planner->report);
}

Test(rrt_star, a_reused_tree_has_a_plan_at_once_on_its_route_or_beside_it)
{
    for (int reuse = 0; reuse < 2; reuse++) {
        test_planner *planner = start_planner(
            mountains, formatted("{use: rrt-star-ar, reuse: %s}", reuse ? "true" : "false"), 1);
        advance_to(planner, 1500);
        const kb_plan *plan = planner->report.plans;
        const double before = plan->cost;
        const double seconds = fmin(plan->durations[0] / 2, 3);
        double state[4];
        kb_steering_of(planner->simulator)
            ->follow(planner->simulator, plan->start, plan->controls, seconds, state);
        reroot(planner, state);
        assert_sound(planner);
        if (!reuse) {
            cr_assert(planner->report.nodes == 1 && planner->report.plan_count == 0);
            continue;
        }
        cr_assert_leq(best_cost(planner), before - seconds + 1e-6);

        state[0] += 40;
        state[2] -= 10;
        state[3] = kb_wrap(state[3] + 0.2);
        reroot(planner, state);
        assert_sound(planner);
        cr_assert(planner->report.nodes > 100 && planner->report.plan_count > 1);
        kb_resolved_problem moved = *planner->experiment->problem;
        memcpy(moved.problem.start, state, sizeof state);
        for (size_t i = 0; i < planner->report.plan_count; i++)
            cr_assert(verdict_on(&moved, &planner->report.plans[i]).valid);
    }
}

Test(rrt_star, max_vertices_ends_each_search_with_its_routes_up_to_date)
{
    for (int ar = 0; ar < 2; ar++) {
        const char *use = formatted("use: rrt-star%s, routes: 6, route_period: 1e6, reuse: false",
                                    ar ? "-ar" : "");
        test_planner *limited =
            start_planner(mountains, formatted("{%s, max_vertices: 300}", use), 1);
        test_planner *unlimited = start_planner(mountains, formatted("{%s}", use), 1);
        advance_to(limited, 5000);
        advance_to(unlimited, limited->report.iterations);
        cr_assert(limited->report.nodes == 301 && same_search(limited, unlimited));
        cr_assert_gt(limited->report.plan_count, 1);

        double start[4];
        memcpy(start, limited->simulator->start, sizeof start);
        reroot(limited, start);
        cr_assert_eq(limited->report.nodes, 1);
        advance_to(limited, 5000);
        cr_assert_eq(limited->report.nodes, 301);
    }
}

/* The flattest glide from 3000 m away needs 608.1 m of height, less 51.0 m for the zone's ball. */
Test(rrt_star, does_not_search_if_no_zone_is_in_reach)
{
    for (int z = 656; z <= 658; z += 2) {
        test_planner *planner =
            start_planner(formatted("{" PLAIN ", start: [500, 2000, %d, 0]}", z), "rrt-star", 1);
        advance_to(planner, 50);
        cr_assert_eq(planner->report.iterations, z == 656 ? 0 : 50);
    }
}
