/* The lanes skip work that cannot matter: goal tests outside the fences, and every step of an edge
 * that is bound to fail. The scalar replay skips nothing. */
#include "support/planning.h"

#include <criterion/criterion.h>

enum { EDGES = 1000 };

typedef struct tally {
    size_t arrivals, failed_arrivals;
    uint64_t steps, replayed_steps;
} tally;

/* In a world without obstacles, whose walls no edge reaches, the two must agree in everything. */
static tally compare_with_replay(const char *yaml, double max_offset)
{
    static double starts[EDGES][KB_MAX_COORDINATES];
    const kb_resolved_problem *resolved = test_problem(yaml);
    const kb_problem *problem = &resolved->problem;
    kb_simulator *simulator = test_simulator(resolved);
    kb_replay *replay = test_replay(resolved);
    kb_edges *edges = test_edges(simulator, EDGES);
    kb_random random = kb_random_seeded(8, 0);
    kb_edges_randomize(edges, problem, &random);
    for (size_t i = 0; i < EDGES; i++) {
        kb_space_sample(&problem->states, &random, starts[i]);
        for (size_t axis = 0; axis < problem->position_size; axis++)
            starts[i][axis] = kb_random_between(&random, -max_offset, max_offset);
        edges->edge[i].from = starts[i];
    }
    kb_propagate(simulator, edges);

    tally counted = {.steps = simulator->steps};
    for (const kb_edge *edge = edges->edge; edge < edges->edge + EDGES; edge++) {
        memcpy(replay->state, edge->from, replay->state_size * sizeof(double));
        replay->cost = 0;
        kb_replay_hold(replay, edge->control, edge->duration);
        bool valid = true;
        double arrival = INFINITY;
        for (; valid && kb_replay_step(replay); counted.replayed_steps++) {
            valid = kb_space_violation(&problem->states, replay->state) < 0;
            if (valid && kb_problem_goal_at(problem, replay->state) >= 0)
                arrival = fmin(arrival, replay->cost);
        }
        if (edge->valid != valid || edge->arrival.cost != arrival)
            cr_assert_fail("edge %td of %s", edge - edges->edge, yaml);
        counted.arrivals += arrival < INFINITY;
        counted.failed_arrivals += arrival < INFINITY && !valid;
    }
    return counted;
}

Test(shortcuts, a_doomed_edge_takes_no_steps_unless_it_may_meet_a_goal_first)
{
    const tally t = compare_with_replay(
        "{robot: car, world: {min: [-20, -20], max: [20, 20]}, start: {x: 9, y: 9}, "
        "goal: {state: {x: 0, y: 0}, radius: 1.5}}",
        5);
    cr_assert_gt(t.failed_arrivals, 20);
    cr_assert_lt(t.steps, t.replayed_steps * 95 / 100);
}

Test(shortcuts, fences_hide_no_goal_on_a_seam_or_among_several)
{
    const char *problems[] = {
        "{robot: pendulum, start: [0, 0], goal: {state: [pi, 0], radius: 1}}",
        "{robot: pendulum, start: [0, 0], goals: [{state: [-3, 2], radius: 0.5}, "
        "{state: [3, 1], radius: 0.7}]}",
        "{robot: acrobot, start: [0, 0, 0, 0], goals: [{state: {theta1: -pi}, radius: 0.2}, "
        "{state: {theta1: -2.5, omega2: 3}, radius: 0.5}]}",
    };
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
        const tally t = compare_with_replay(problems[i], 0);
        cr_assert_gt(t.arrivals, 20);
        cr_assert_eq(t.steps, t.replayed_steps);
    }
}
