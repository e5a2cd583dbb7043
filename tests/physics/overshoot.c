/* The bounds inside a step, against closed forms and against many shorter steps. */
#include "physics/analytic/overshoot.h"

#include "core/base/array.h"
#include "core/base/isa.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

/* It brakes from 1 m/s at 1 m/s², so it turns round 0.5 m on. */
static void assert_braking(double from, const char *more, double duration, const char *reason)
{
    const kb_resolved_problem *problem = test_problem(
        formatted("{robot: double-integrator, start: [%.17g, %g], goal: {state: {x: 0}, "
                  "radius: 10}, %s}",
                  from, copysign(1, from), more));
    const double brake = -copysign(1, from);
    const kb_verdict verdict = verdict_on(problem, plan_of_one_edge(problem, &brake, duration));
    cr_assert_eq(verdict.valid, !reason, "from %g, %s: %s", from, more, verdict.reason);
    cr_assert_eq(propagate_from_start(problem, &brake, duration)->valid, !reason, "%g", from);
    if (reason)
        assert_contains(verdict.reason, reason);
}

Test(overshoot, a_bound_holds_where_the_robot_turns_round_inside_a_step)
{
    assert_braking(9.75, "time_step: 2", 2, "x is 10.25 during a step, outside [-10, 10]");
    assert_braking(-9.75, "time_step: 2", 2, "x is -10.25 during a step");
    assert_braking(9.75, "time_step: 7", 2.5, "during a step");
    assert_braking(9.5003, "time_step: 0.7", 2.1, "x is 10.000");
    assert_braking(9.5, "time_step: 0.7", 2.1, NULL);
    assert_braking(9.75, "time_step: 2, rules: {collision: steps}", 2, NULL);
}

Test(overshoot, the_rules_tolerance_is_for_the_checker_alone)
{
    const kb_resolved_problem *problem =
        test_problem("{robot: double-integrator, start: [9.75, 1], time_step: 2, "
                     "goal: {state: {x: 0}, radius: 10}, rules: {bound_tolerance: 0.3}}");
    cr_assert(verdict_on(problem, plan_of_one_edge(problem, (double[]){-1}, 2)).valid);
    cr_assert_not(verdict_on(problem, plan_of_one_edge(problem, (double[]){-0.5}, 4)).valid);
    cr_assert_not(propagate_from_start(problem, (double[]){-1}, 2)->valid);
}

Test(overshoot, a_robot_at_rest_on_a_bound_may_stay_or_leave)
{
    const kb_resolved_problem *problem =
        test_problem("{robot: double-integrator, start: [10, 0], time_step: 2, goal: {state: {x: "
                     "9}, radius: 2}}");
    for (int push = -1; push <= 0; push++) {
        cr_assert(verdict_on(problem, plan_of_one_edge(problem, (double[]){push}, 2)).valid);
        cr_assert(propagate_from_start(problem, (double[]){push}, 2)->valid);
    }
}

static const char *const coarse[] = {
    "double-integrator, time_step: 3",
    "pendulum, time_step: 0.1",
    "pendulum, time_step: 1.5, parameters: {damping: 0.2}",
    "acrobot, time_step: 0.05",
    "acrobot, time_step: 0.3",
    "quadrotor, time_step: 0.2, parameters: {arm: 0.02}, "
    "world: {min: [-1, -1, -1], max: [1, 1, 1]}, rules: {bounds: position}",
    "car, time_step: 1, parameters: {max_steer_rate: 0.2}, world: {min: [-2, -2], max: [2, 2]}, "
    "rules: {bounds: position}",
    "car1_v0, time_step: 1, parameters: {max_hitch: 2.8}, world: {min: [-9, -9], max: [9, 9]}, "
    "rules: {bounds: position}",
};

static const kb_resolved_problem *problem_of(const char *robot)
{
    return test_problem(formatted("{start: {}, goal: {state: {%s: 0}, radius: 0.1}, robot: %s}",
                                  strstr(robot, "pendulum")  ? "theta"
                                  : strstr(robot, "acrobot") ? "theta1"
                                                             : "x",
                                  robot));
}

static double excess_of(const kb_robot *robot, const double *state)
{
    return robot->model->excess ? robot->model->excess(robot->constants, state) : 0;
}

static void take_step(kb_replay *replay, const double *from, const double *control, double seconds)
{
    memcpy(replay->state, from, replay->state_size * sizeof *from);
    kb_replay_hold(replay, control, seconds);
    kb_replay_step(replay);
}

/* A step whose two ends are valid, often from near a bound. */
static void draw_step(kb_replay *replay, kb_random *random, double *from, kb_edge *edge)
{
    const kb_problem *problem = replay->problem;
    do {
        kb_space_sample(&problem->states, random, from);
        const size_t i = kb_random_below(random, problem->states.size);
        const kb_coordinate *c = &problem->states.coordinates[i];
        const double gap = (c->max - c->min) * pow(10, kb_random_between(random, -4, -1));
        if (c->kind == KB_LINEAR)
            from[i] = kb_random_below(random, 2) ? c->min + gap : c->max - gap;
        kb_space_sample(&problem->controls, random, edge->control);
        edge->from = from;
        edge->duration = problem->time_step * fmin(kb_random_between(random, 0.3, 2), 1);
        take_step(replay, from, edge->control, edge->duration);
    } while (kb_space_violation(&problem->states, replay->state) >= 0 ||
             excess_of(problem->robot, from) > 0 || excess_of(problem->robot, replay->state) > 0);
}

/* The furthest past any bound, in tolerances. */
static double worst_moment(kb_replay *replay, const kb_edge *edge)
{
    enum { MOMENTS = 100 };
    const kb_space *states = &replay->problem->states;
    double worst = 0;
    for (int k = 1; k < MOMENTS; k++) {
        take_step(replay, edge->from, edge->control, edge->duration * k / MOMENTS);
        worst = fmax(worst, excess_of(replay->problem->robot, replay->state) / 1e-5);
        for (size_t i = 0; i < states->size; i++) {
            const kb_coordinate *c = &states->coordinates[i];
            const double past = fmax(replay->state[i] - c->max, c->min - replay->state[i]);
            if (c->kind == KB_LINEAR)
                worst = fmax(worst, past / fmin(1e-5 * (c->max - c->min), 1e-4));
        }
    }
    return worst;
}

Test(overshoot, the_checker_and_every_instruction_set_agree_with_brute_force)
{
    enum { EDGES = 1500 };
    static double starts[EDGES][KB_MAX_COORDINATES];
    for (size_t p = 0; p < KB_COUNT(coarse); p++) {
        const kb_resolved_problem *resolved = problem_of(coarse[p]);
        kb_replay *replay = test_replay(resolved);
        kb_edges *edges = test_edges(test_simulator(resolved), EDGES);
        kb_random random = kb_random_seeded(3, p);
        for (size_t i = 0; i < EDGES; i++)
            draw_step(replay, &random, starts[i], &edges->edge[i]);

        bool taken[EDGES];
        for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
            setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
            kb_propagate(test_simulator(resolved), edges);
            size_t different = 0;
            for (size_t i = 0; i < EDGES; i++) {
                different += isa > 0 && taken[i] != edges->edge[i].valid;
                taken[i] = edges->edge[i].valid;
            }
            cr_assert_eq(different, 0, "%s on %s", coarse[p], kb_isa_name(isa));
        }

        size_t faults = 0, needless = 0;
        for (size_t i = 0; i < EDGES; i++) {
            const double worst = worst_moment(replay, &edges->edge[i]);
            kb_error why;
            take_step(replay, starts[i], edges->edge[i].control, edges->edge[i].duration);
            const bool fault = kb_replay_fault(replay, &why);
            if ((worst > 1 && !fault) || (fault && taken[i]))
                cr_assert_fail("%s: edge %zu is %g past, and taken: %d", coarse[p], i, worst,
                               taken[i]);
            faults += fault;
            needless += worst == 0 && !taken[i];
        }
        cr_expect(faults >= 5 && needless <= EDGES / 200, "%s: %zu faults, %zu needless refusals",
                  coarse[p], faults, needless);
    }
}

Test(overshoot, no_coordinate_goes_further_past_its_ends_than_its_model_says)
{
    const char *robots[] = {"double-integrator",
                            "pendulum",
                            "pendulum, time_step: 0.3",
                            "pendulum, time_step: 0.05, parameters: {damping: 5}",
                            "quadrotor",
                            "quadrotor, time_step: 0.001, parameters: {inertia_y: 0.02}"};
    for (size_t p = 0; p < KB_COUNT(robots); p++) {
        kb_replay *replay = test_replay(problem_of(robots[p]));
        const kb_problem *problem = replay->problem;
        double most[KB_MAX_COORDINATES + 1], largest_share = 0;
        for (size_t i = 0; i < problem->states.size; i++)
            most[i] = INFINITY;
        problem->robot->model->overshoot(problem->robot, problem->time_step, most);

        kb_random random = kb_random_seeded(4, p);
        for (int trial = 0; trial < 3000; trial++) {
            double from[KB_MAX_COORDINATES], to[KB_MAX_COORDINATES], control[KB_MAX_COORDINATES];
            kb_space_sample(&problem->states, &random, from);
            kb_space_sample(&problem->controls, &random, control);
            take_step(replay, from, control, problem->time_step);
            memcpy(to, replay->state, replay->state_size * sizeof *to);
            take_step(replay, from, control, problem->time_step / 2);
            for (size_t i = 0; i < problem->states.size; i++) {
                const double bulge = fabs(replay->state[i] - (from[i] + to[i]) / 2);
                largest_share = fmax(largest_share, bulge / (most[i] + 1e-12));
            }
        }
        cr_expect(largest_share > 0 && largest_share <= 1, "%s: %g", robots[p], largest_share);
    }
}

Test(overshoot, nothing_is_watched_where_a_step_cannot_pass_the_tolerance)
{
    const char *untouched[] = {"car-walls", "pendulum-swingup", "double-integrator-origin",
                               "arm-table", "ugv-forest",       "helicopter-mountains"};
    for (size_t i = 0; i < KB_COUNT(untouched); i++)
        cr_expect_not(kb_bounds_bind_between_steps(&test_problem(untouched[i])->problem), "%s",
                      untouched[i]);
    cr_expect_not(kb_bounds_bind_between_steps(&problem_of("car1_v0")->problem));
    cr_expect_not(
        kb_bounds_bind_between_steps(&problem_of("acrobot, rules: {collision: steps}")->problem));
    cr_expect(kb_bounds_bind_between_steps(&test_problem("acrobot-swingup")->problem));
    cr_expect(kb_bounds_bind_between_steps(&test_problem("quadrotor-window")->problem));
}
