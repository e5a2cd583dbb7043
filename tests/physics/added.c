#include "core/search/added.h"

#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

/* With a coordinate that stays at 7, and then the time, which starts at 2. */
static const kb_resolved_problem *with_added(const kb_resolved_problem *plain)
{
    static kb_resolved_problem added;
    kb_error error;
    added = *plain;
    kb_problem *problem = &added.problem;
    assert_ok(kb_add_coordinate(problem, &(kb_coordinate){"count", "", 0, 9, 1, .kind = KB_LINEAR},
                                "a count", &error),
              error);
    assert_ok(kb_add_time(problem, "a time", &error), error);
    problem->start[problem->time_at - 1] = 7;
    problem->start[problem->time_at] = 2;
    return &added;
}

static void expect_carried(const char *engine)
{
    const kb_resolved_problem *plain =
        test_problem(formatted("{use: car-walls, engine: %s}", engine));
    const kb_resolved_problem *added = with_added(plain);
    const size_t own = plain->problem.states.size, bytes = own * sizeof(double);
    const double control[] = {0.5, 0.1}, seconds = 0.37;
    const kb_edge *without = propagate_from_start(plain, control, seconds);
    const kb_edge *with = propagate_from_start(added, control, seconds);
    cr_assert(without->valid && with->valid);
    cr_expect_arr_eq(with->to, without->to, bytes);
    cr_expect_eq(with->to[own], 7);
    cr_expect_eq(with->to[own + 1], 2 + seconds);

    kb_replay *replay = test_replay(added);
    kb_replay_hold(replay, control, seconds);
    while (kb_replay_step(replay))
        cr_expect_eq(replay->state[own + 1], 2 + replay->seconds);
    cr_expect_arr_eq(replay->state, with->to, bytes + 2 * sizeof(double));
}

Test(added, coordinates_are_carried_and_change_no_motion)
{
    expect_carried("analytic");
}

TestOnEngines(added, coordinates_are_carried)
{
    expect_carried(engine);
}

Test(added, free_motion_carries_them_through_its_trace)
{
    enum { COUNT = 70, STEPS = 3, OWN = 5, SIZE = OWN + 2 };
    const kb_resolved_problem *plain = test_problem("car-walls");
    kb_simulator *simulators[] = {test_simulator(plain), test_simulator(with_added(plain))};
    cr_assert_eq(plain->problem.states.size, OWN);
    static double from[2][COUNT * SIZE], to[2][COUNT * SIZE], trace[2][COUNT * STEPS * SIZE];
    double controls[COUNT * 2], seconds[COUNT];
    uint32_t steps[COUNT];
    kb_random random = kb_random_seeded(1, 0);
    for (size_t i = 0; i < COUNT; i++) {
        kb_space_sample(&simulators[1]->problem->states, &random, from[1] + i * SIZE);
        kb_space_sample(&plain->problem.controls, &random, controls + 2 * i);
        memcpy(from[0] + i * OWN, from[1] + i * SIZE, OWN * sizeof(double));
        steps[i] = STEPS;
        seconds[i] = 0.25;
    }
    for (size_t k = 0; k < 2; k++)
        kb_free_motion_of(simulators[k])
            ->move(simulators[k],
                   &(kb_motions){COUNT, from[k], controls, steps, seconds, to[k], trace[k]});
    for (size_t row = 0; row < (size_t)COUNT * STEPS; row++) {
        const double *start = from[1] + row / STEPS * SIZE, *state = trace[1] + row * SIZE;
        cr_assert_arr_eq(state, trace[0] + row * OWN, OWN * sizeof(double));
        cr_assert_eq(state[OWN], start[OWN]);
        cr_assert_eq(state[OWN + 1], start[OWN + 1] + 0.25 * (double)(row % STEPS + 1));
        if (row % STEPS == STEPS - 1)
            cr_assert_arr_eq(state, to[1] + row / STEPS * SIZE, SIZE * sizeof(double));
    }
}
