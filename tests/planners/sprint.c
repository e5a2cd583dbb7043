/* SPRINT's parts against the paper's formulas, written out as printed. */
#include "planners/sprint/local.h"
#include "planners/sprint/regions.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

enum { SIZE = 6 };

static const char open_space[] = "{robot: arm, start: [0, -1.5, 0, 0, 0, 0], cost: distance,"
                                 "goal: {state: [1, -1, 1, 0.5, 0.5, 0], radius: 1e-9}}";

static const kb_local_rules paper = {0.2, 0.3, 0.5, 1, 1.2, 5, .remembered = 10, .ascents = 2};

static double apart(const double *a, const double *b)
{
    double squares = 0;
    for (size_t i = 0; i < SIZE; i++)
        squares += pow(a[i] - b[i], 2);
    return sqrt(squares);
}

/* Algorithm 5. Gives proj_scalar. */
static double project(const double *q, const double *a, const double *b, double least,
                      double *point)
{
    double scalar = 0;
    for (size_t i = 0; i < SIZE; i++)
        scalar += (q[i] - a[i]) * (b[i] - a[i]) / pow(apart(a, b), 2);
    for (size_t i = 0; i < SIZE; i++)
        point[i] = a[i] + fmax(scalar, least) * (b[i] - a[i]);
    return scalar;
}

/* Algorithm 3, lines 6 to 15. */
static double worth(const kb_regions *r, const kb_region *traps, size_t count, size_t n, size_t m)
{
    const double *goal = r->search->problem->goals->state;
    const double *node = kb_path_at(&r->states, n), *milestone = kb_path_at(&r->states, m);
    double x2 = 1, p1[SIZE], p2[SIZE];
    for (const kb_region *trap = traps; trap < traps + count; trap++) {
        const double *a = kb_path_at(&r->states, trap->node);
        const double *b = kb_path_at(&r->states, trap->milestone);
        if (trap->node == n && trap->milestone == m)
            return -1;
        project(node, b, a, 0, p1);
        project(milestone, a, b, 0, p2);
        x2 *= (apart(p1, node) + apart(p2, milestone)) / (0.5 * apart(r->states.states, goal));
    }
    const double x1 = apart(milestone, goal) / apart(node, goal);
    return exp(-x1 * x1 / 2) * (1 - exp(-x2 * x2 / (2 * 0.25 * 0.25)));
}

Test(sprint, heuristic_1_chooses_the_pair_that_the_papers_loops_do)
{
    enum { MILESTONES = 16 };
    const kb_problem *problem = &test_problem(open_space)->problem;
    kb_path_search search = {.problem = problem, .random = kb_random_seeded(1, 0)};
    kb_regions r = {&search, 1, 0.25, .states.size = SIZE};
    kb_region traps[MILESTONES * MILESTONES], chosen;
    kb_error error;
    assert_ok(kb_regions_add(&r, problem->start, &error), error);
    assert_ok(kb_regions_reach(&r, 0, &error), error);
    for (size_t m = 1; m < MILESTONES; m++) {
        double state[SIZE]; /* near the start, where traps matter */
        for (size_t i = 0; i < SIZE; i++)
            state[i] = problem->start[i] + kb_random_between(&search.random, -0.2, 0.5);
        assert_ok(kb_regions_add(&r, state, &error), error);
    }
    size_t count = 0;
    for (int turn = 1;; turn++) {
        double best = -1;
        for (size_t n = 0; n < MILESTONES; n++) {
            for (size_t m = 0; m < MILESTONES && r.milestones[n].reached; m++)
                best = r.milestones[m].reached ? best : fmax(best, worth(&r, traps, count, n, m));
        }
        assert_ok(kb_regions_choose(&r, &chosen, &error), error);
        cr_assert_eq(chosen.node == KB_NO_ID, best < 0);
        if (best < 0)
            break;
        cr_assert_float_eq(worth(&r, traps, count, chosen.node, chosen.milestone), best, 1e-7);
        if (turn % 4 == 0)
            assert_ok(kb_regions_reach(&r, chosen.milestone, &error), error);
        else
            assert_ok(kb_regions_trap(&r, (traps[count] = chosen, &traps[count++]), &error), error);
    }
    cr_assert_gt(count, 30);
    kb_regions_free(&r);
}

/* The same loops, with hundreds of traps from three nodes, over milestones both near and far. */
Test(sprint, heuristic_1_chooses_alike_when_it_only_bounds_the_far_traps)
{
    enum { MILESTONES = 90, NODES = 3, PAIRS = NODES * (MILESTONES - NODES) };
    const kb_problem *problem = &test_problem(open_space)->problem;
    kb_path_search search = {.problem = problem, .random = kb_random_seeded(4, 0)};
    kb_regions r = {&search, 1, 0.25, .states.size = SIZE};
    kb_region traps[PAIRS], chosen;
    kb_error error;
    double state[SIZE];
    memcpy(state, problem->start, sizeof state);
    for (kb_id m = 0; m < MILESTONES; m++) {
        assert_ok(kb_regions_add(&r, state, &error), error);
        if (m < NODES)
            assert_ok(kb_regions_reach(&r, m, &error), error);
        const double spread = m + 1 < NODES ? 0.2 : m % 3 == 0 ? 1 : 2.5;
        for (size_t i = 0; i < SIZE; i++) {
            const double offset = kb_random_between(&search.random, -spread, spread);
            state[i] = m % 10 == 9 ? state[i] + offset / 1000 : problem->start[i] + offset;
        }
    }
    size_t count = 0, bounded = 0;
    for (; count < PAIRS; count++) {
        double best = -1;
        for (size_t i = 0; count % 8 == 0 && i < PAIRS; i++)
            best = fmax(best, worth(&r, traps, count, i % NODES, NODES + i / NODES));
        assert_ok(kb_regions_choose(&r, &chosen, &error), error);
        cr_assert_geq(worth(&r, traps, count, chosen.node, chosen.milestone), best * (1 - 1e-6));
        bounded += chosen.traps_seen < count;
        traps[count] = chosen;
        assert_ok(kb_regions_trap(&r, &chosen, &error), error);
    }
    cr_assert_gt(bounded, 50);
    kb_regions_free(&r);
}

static void mark(void *context, size_t id)
{
    ((bool *)context)[id] = true;
}

Test(sprint, a_fan_visits_every_near_direction_and_few_others)
{
    enum { COUNT = 1000 };
    static double directions[COUNT][SIZE];
    kb_random random = kb_random_seeded(5, 0);
    kb_fan fan = {0};
    kb_error error;
    for (size_t id = 0; id < COUNT; id++) {
        for (size_t i = 0; i < SIZE; i++)
            directions[id][i] = id < SIZE ? i == id : kb_random_between(&random, -1, 1);
        const double length = apart(directions[id], (double[SIZE]){0});
        for (size_t i = 0; i < SIZE; i++)
            directions[id][i] /= length;
        assert_ok(kb_fan_add(&fan, directions[id], SIZE, id, &error), error);
    }
    for (size_t query = 0; query < 100; query++) {
        const double distance = query % 2 == 0 ? 0.3 : kb_random_between(&random, 0, 3);
        bool visited[COUNT] = {0};
        size_t visits = 0;
        kb_fan_visit(&fan, directions[query], SIZE, distance, mark, visited);
        for (size_t id = 0; id < COUNT; id++) {
            cr_assert(visited[id] || apart(directions[id], directions[query]) > distance);
            visits += visited[id];
        }
        cr_assert(query % 2 == 1 || visits < COUNT / 20);
    }
    free(fan.ids);
    free(fan.sets);
}

Test(sprint, the_released_ranking_adds_twice_the_milestones_distance_from_the_tree)
{
    const kb_problem *problem = &test_problem(open_space)->problem;
    kb_path_search search = {.problem = problem};
    kb_regions r = {&search, .by_distances = true, .states.size = SIZE};
    kb_region chosen;
    kb_error error;
    static const double offsets[] = {0, -0.5, -0.6, 0.7};
    for (size_t m = 0; m < 4; m++) {
        assert_ok(kb_regions_add(&r, (double[SIZE]){offsets[m], -1.5}, &error), error);
        if (m == 0)
            assert_ok(kb_regions_reach(&r, 0, &error), error);
    }
    assert_ok(kb_regions_add(&r, problem->goals->state, &error), error);
    /* 1.5; then 0.3, 1.66 to the goal, 1.8, 2 to the goal, 2.1 and 2.6. */
    static const kb_id order[][2] = {{0, 1}, {1, 2}, {0, 4}, {0, 2}, {1, 4}, {0, 3}, {1, 3}};
    for (size_t turn = 0; turn < 7; turn++) {
        assert_ok(kb_regions_choose(&r, &chosen, &error), error);
        cr_assert(chosen.node == order[turn][0] && chosen.milestone == order[turn][1], "%zu", turn);
        if (turn == 0)
            assert_ok(kb_regions_reach(&r, 1, &error), error);
    }
    kb_regions_free(&r);
}

Test(sprint, the_released_variant_leaves_the_narrow_passage_and_can_grow_two_trees)
{
    test_planner *planner =
        start_planner("arm-narrow-passage", "{use: sprint, variant: released}", 1);
    advance_to(planner, 1000000);
    cr_assert_lt(best_cost(planner), INFINITY);
    for (uint64_t seed = 1; seed <= 10; seed++) {
        planner = start_planner(
            "arm-vertical-bars",
            "{use: sprint, variant: released, bidirectional: true, milestones: 3}", seed);
        advance_to(planner, 100000);
        cr_assert_lt(best_cost(planner), INFINITY);
    }
}

/* Algorithm 6, with equations 4 to 6. */
static void ascend(const double *parent, const double *node, const double *target,
                   const double *hits, size_t count, double *c)
{
    const double step = paper.step;
    for (size_t i = 0; i < SIZE; i++)
        c[i] = node[i] + (node[i] - parent[i]);
    for (int ascent = 0; ascent < 2; ascent++) {
        double next[SIZE], p[SIZE];
        const double psi2 = exp(-pow(apart(target, c), 2) / (4 * step * step)) + 1;
        for (size_t i = 0; i < SIZE; i++)
            next[i] = c[i] + 0.5 * (node[i] - parent[i]) / apart(node, parent) +
                      psi2 * (target[i] - c[i]) / apart(target, c);
        for (const double *hit = hits; hit < hits + count * SIZE; hit += SIZE) {
            const double ahead = project(hit, node, c, -INFINITY, p) > 0;
            const double psi3 = 5 * exp(-pow(apart(p, hit), 2) / (4 * step * step));
            for (size_t i = 0; i < SIZE; i++)
                next[i] += 1.2 / (double)count * ahead * psi3 * (p[i] - hit[i]) / apart(p, hit);
        }
        for (size_t i = 0; i < SIZE; i++)
            c[i] = node[i] + step * (next[i] - node[i]) / apart(next, node);
    }
}

Test(sprint, heuristic_3_follows_the_papers_gradient)
{
    kb_path_search search = {.problem = &test_problem(open_space)->problem,
                             .size = SIZE,
                             .random = kb_random_seeded(2, 0)};
    kb_local_search local = {0};
    kb_error error;
    assert_ok(kb_local_init(&local, &search, paper, &error), error);
    for (size_t count = 0; count <= 10; count++) {
        double parent[SIZE] = {0}, node[SIZE] = {0.12, 0.16}, target[SIZE], ours[SIZE], truth[SIZE];
        for (size_t i = 0; i < SIZE; i++)
            target[i] = kb_random_between(&search.random, -0.4, 0.6);
        assert_ok(kb_local_begin(&local, parent, target, &error), error);
        assert_ok(kb_path_push(&local.path, node, &error), error);
        for (size_t i = 0; i < count * SIZE; i++)
            local.collisions[i] = node[i % SIZE] + kb_random_between(&search.random, -0.2, 0.2);
        local.collision_count = count;
        kb_local_aim(&local, ours);
        ascend(parent, node, target, local.collisions, count, truth);
        cr_assert_lt(apart(ours, truth), 1e-9, "%zu collisions", count);
    }
    kb_local_free(&local);
}

/* A wall across the first joint, at 1.01, which the target lies behind. */
static bool stays_short_of_the_wall(kb_simulator *simulator, const double *from, const double *to)
{
    (void)from;
    simulator->steps++;
    return to[0] < 1.01;
}

/* Algorithm 4, lines 6 to 9. */
static double promise(const kb_checkpoint *c)
{
    const double x = fmin((double)c->unexploited, (double)c->unexplored) / (double)c->nodes;
    return exp(-pow(x * log2((double)c->nodes), 2) / 2);
}

Test(sprint, heuristic_2_extends_only_what_is_promising_and_gives_up_at_a_wall)
{
    const kb_lines wall = {.test_line = stays_short_of_the_wall};
    uint64_t checks[2] = {0};
    for (size_t patient = 0; patient < 2; patient++) {
        kb_simulator simulator = {0};
        kb_path_search search = {&simulator, &test_problem(open_space)->problem, &wall, SIZE,
                                 .random = kb_random_seeded(3, 0)};
        kb_local_search local = {0};
        kb_local_rules rules = paper;
        kb_error error;
        rules.noise = 0.01;
        rules.cutoff = patient ? 1e-4 : 0.3;
        assert_ok(kb_local_init(&local, &search, rules, &error), error);
        double least = 1;
        for (int trial = 0; trial < 20; trial++) {
            assert_ok(kb_local_begin(&local, (double[SIZE]){-5}, (double[SIZE]){2}, &error), error);
            while (local.state == KB_LOCAL_SEARCHING) {
                for (size_t i = 0; i < local.checkpoint_count; i++) {
                    cr_assert(i == 0 ||
                              local.checkpoints[i].depth > local.checkpoints[i - 1].depth);
                    least = fmin(least, promise(&local.checkpoints[i]));
                }
                assert_ok(kb_local_step(&local, &error), error);
                cr_assert_lt(simulator.steps, 1000000);
            }
            cr_assert_eq(local.state, KB_LOCAL_FAILED);
        }
        cr_assert(least >= rules.cutoff && least < (patient ? 0.1 : 0.33), "%g", least);
        checks[patient] = simulator.steps;
        kb_local_free(&local);
    }
    cr_assert_lt(checks[0], checks[1]);
}

Test(sprint, takes_the_straight_line_where_that_is_free)
{
    test_planner *planner = start_planner(open_space, "sprint", 1);
    advance_to(planner, 1000);
    cr_assert_float_eq(best_cost(planner), sqrt(2.75), 1e-9);
    cr_assert(measured(planner, "local_searches") == 1 && measured(planner, "milestones") == 50);
}

Test(sprint, adds_milestones_when_every_pair_has_failed)
{
    double most = 0;
    for (uint64_t seed = 1; seed <= 8; seed++) {
        test_planner *planner = start_planner("arm-table", "{use: sprint, milestones: 1}", seed);
        advance_to(planner, 20000);
        cr_assert_lt(best_cost(planner), INFINITY);
        most = fmax(most, measured(planner, "milestones"));
    }
    cr_assert_gt(most, 2);
}

static uint64_t checks_of(const char *planner)
{
    uint64_t checks = 0;
    for (uint64_t seed = 1; seed <= 8; seed++) {
        test_planner *run = start_planner("arm-table", planner, seed);
        advance_to(run, 3000);
        checks += run->simulator->steps;
    }
    return checks;
}

Test(sprint, each_ablation_changes_the_search_and_the_third_cripples_it)
{
    const uint64_t whole = checks_of("sprint");
    cr_assert_eq(checks_of("{use: sprint, perturbation: 0}"), whole);
    cr_assert_neq(checks_of("{use: sprint, perturbation: 0.25}"), whole);
    cr_assert_neq(checks_of("{use: sprint, random_region: true}"), whole);
    cr_assert_neq(checks_of("{use: sprint, random_culling: true}"), whole);
    cr_assert_gt(checks_of("{use: sprint, random_direction: true}"), 5 * whole);
}
