#include "calls.h"
#include "support/engines.h"

#include <stdio.h>
#include <stdlib.h>

static const char line[] =
    "{robot: double-integrator, start: [-1, 0], goal: {state: {x: 0}, radius: 0.01}}";

static const char yard[] =
    "{robot: car, parameters: {shape: disc, radius: 0.3}, start: {x: 2, y: 5}, time_step: 0.02,"
    " goal: {state: {x: 9, y: 9}, radius: 0.5}, world: {min: [0, 0], max: [10, 10],"
    " obstacles: [{type: sphere, center: [5, 5], radius: 1}]}}";

Test(motion, propagates_a_double_integrator_as_the_closed_form_does)
{
    enum { COUNT = 2500 }; /* more than one of the simulator's batches */
    static double states[COUNT][2], controls[COUNT], durations[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        states[i][0] = -1;
        controls[i] = 2.0 * (double)i / COUNT - 1;
        durations[i] = 0.013 + (double)(i % 17) / 10;
    }
    kb_scenario *scenario = loaded(NULL, line, NULL);
    kb_propagation *p;
    must(kb_scenario_propagate(
        scenario, DEF(kb_edges_def, COUNT, *states, 2, controls, 1, durations, .trace = true), &p,
        &error));
    kb_scenario_free(scenario);

    size_t arrivals = 0;
    for (size_t i = 0; i < COUNT; i++) {
        const double u = controls[i], t = durations[i];
        cr_assert(p->valid[i] && !p->reasons[i] && p->costs[i] == t);
        cr_assert_float_eq(p->states[2 * i], -1 + u * t * t / 2, 1e-12);
        cr_assert_float_eq(p->states[2 * i + 1], u * t, 1e-12);
        double arrival = INFINITY;
        for (size_t k = p->path_offsets[i]; k < p->path_offsets[i + 1]; k++) {
            const double s = p->path_times[k], x = -1 + u * s * s / 2;
            cr_assert_float_eq(p->path_states[2 * k], x, 1e-12);
            arrival = fabs(x) <= 0.01 ? fmin(arrival, s) : arrival;
        }
        cr_assert(p->path_times[p->path_offsets[i]] == 0);
        cr_assert(p->path_times[p->path_offsets[i + 1] - 1] == t);
        cr_assert(p->arrival_durations[i] == arrival && p->arrival_costs[i] == arrival);
        arrivals += arrival < INFINITY;
    }
    cr_expect_gt(arrivals, 10);
    kb_propagation_free(p);
}

Test(motion, says_why_and_when_an_edge_fails)
{
    const double states[][5] = {{2, 5, 0, 1},   {2, 5, 0, 1}, {5, 5},
                                {2, 5, 0, 1e3}, {2, 2, 0, 1}, {2, 6.3005, 0, 1}};
    const double controls[][2] = {{0}, {1e3}, {0}, {0}, {0}, {0}};
    const double durations[] = {3, 1, 1, 1, 1, 5};
    const char *const reasons[] = {"obstacle 1", "past its limits", "obstacle 1", "out of bounds",
                                   NULL,         "planners' test"};
    kb_scenario *scenario = loaded(NULL, yard, NULL);
    kb_propagation *p;
    must(kb_scenario_propagate(
        scenario, DEF(kb_edges_def, 6, *states, 5, *controls, 2, durations, .explain = true), &p,
        &error));
    for (size_t i = 0; i < 6; i++) {
        cr_assert_eq(p->valid[i], !reasons[i], "%zu", i);
        cr_expect(reasons[i] ? !!strstr(p->reasons[i], reasons[i]) : !p->reasons[i], "%zu", i);
        cr_expect_eq(!isnan(p->states[5 * i]), p->valid[i]);
    }
    cr_expect_float_eq(p->failure_times[0], 5 - 1 - 0.3 - 2, 0.021);
    cr_expect(p->failure_times[2] == 0 && p->failure_times[4] == INFINITY && !p->path_offsets);
    kb_propagation_free(p);
    kb_scenario_free(scenario);
}

Test(motion, gives_the_clearance_of_a_disc_as_the_closed_form_does)
{
    enum { COUNT = 500 };
    double states[COUNT][5];
    kb_scenario *scenario = loaded(NULL, yard, NULL);
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT; i++)
        draw_point(kb_scenario_problem(scenario)->states, &seed, states[i]);
    kb_validity *v;
    must(kb_scenario_test_states(scenario, DEF(kb_states_def, COUNT, *states, 5), &v, &error));
    for (size_t i = 0; i < COUNT; i++) {
        const double x = states[i][0], y = states[i][1];
        const double gap = fmin(hypot(x - 5, y - 5) - 1, 5 - fmax(fabs(x - 5), fabs(y - 5))) - 0.3;
        cr_assert_float_eq(v->clearances[i], gap, 1e-12);
        cr_assert(v->valid[i] == (gap > 0) && v->valid[i] == !v->reasons[i]);
    }
    kb_validity_free(v);
    kb_scenario_free(scenario);
}

/* A ball that grows by d comes d nearer, so a clearance is how much it can grow before it touches.
 */
Test(motion, an_arms_clearance_is_within_a_tenth_of_the_gap)
{
    kb_scenario *scenario =
        loaded("arm-single-box", "world: {min: [-9, -9, -9], max: [9, 9, 9], obstacles: []}", NULL);
    kb_obstacle_def ball = {sizeof ball, "sphere", {0.8, 0.5, 0.5}, .radius = 0.1};
    const kb_update_def *update = DEF(kb_update_def, .obstacles = &ball, .obstacle_count = 1);
    must(kb_scenario_update(scenario, update, &error));
    kb_validity *v;
    must(kb_scenario_test_states(
        scenario, DEF(kb_states_def, 1, kb_scenario_problem(scenario)->start, 6), &v, &error));
    ball.radius = 0.1 + v->clearances[0] - 1e-4;
    must(kb_scenario_update(scenario, update, &error));
    ball.radius = 0.1 + v->clearances[0] * 1.12;
    refused(kb_scenario_update(scenario, update, &error), "obstacle 1");
    kb_validity_free(v);
    kb_scenario_free(scenario);
}

Test(motion, samples_a_plan_at_any_time_as_the_closed_form_does)
{
    const double durations[] = {0.73, 0, 0.5}, controls[] = {1, 0.3, -1};
    const double times[] = {0.9, 0, 0.731, 5, 0.73, 0.005, 0.72, 1.229, 0.9};
    const kb_plan_def *plan = DEF(kb_plan_def, 3, durations, controls);
    const kb_sample_def defs[] = {{sizeof *defs, plan, times, 9},
                                  {sizeof *defs, plan, .period = 0.007}};
    kb_scenario *scenario = loaded(NULL, line, NULL);
    for (size_t n = 0; n < 2; n++) {
        kb_trajectory *path;
        must(kb_scenario_sample(scenario, &defs[n], &path, &error));
        cr_assert_eq(path->count, n == 0 ? 9 : 177);
        for (size_t i = 0; i < path->count; i++) {
            const double t = fmin(n == 0 ? times[i] : 0.007 * (double)i, 1.23);
            const double up = fmin(t, 0.73), down = t - up;
            cr_assert_float_eq(path->times[i], t, 1e-15);
            cr_assert_float_eq(path->states[2 * i], -1 + up * up / 2 + down * (up - down / 2),
                               1e-12);
            cr_assert_float_eq(path->states[2 * i + 1], up - down, 1e-12);
            cr_assert_eq(path->controls[i], t < 0.73 ? 1 : -1);
        }
        kb_trajectory_free(path);
    }
    kb_scenario_free(scenario);
}

/* Two edges in a row end at the same bits by the batch, its trace and a sampled plan. The
 * helicopter's batch moves in closed form, and so to rounding. Every start is judged as an update
 * judges it. */
static void agree_on(const char *problem, const char *yaml)
{
    kb_scenario *scenario = loaded(problem, yaml, NULL);
    const kb_problem_view *view = kb_scenario_problem(scenario);
    const size_t named = view->states->size, whole = kb_scenario_state_size(scenario);
    const size_t control_size = view->controls->size;
    const double durations[] = {2 * view->time_step, 3 * view->time_step};
    double controls[64], state[32];
    uint64_t seed = 1;
    kb_propagation *p[2] = {0};
    for (size_t i = 0, tries = 0; i < 2; tries++) {
        cr_assert_lt(tries, 100, "%s", problem);
        draw_point(view->controls, &seed, controls + i * control_size);
        kb_propagation_free(p[i]);
        must(kb_scenario_propagate(scenario,
                                   DEF(kb_edges_def, 1, i ? p[0]->states : view->start,
                                       i ? whole : named, controls + i * control_size, control_size,
                                       durations + i, .trace = true),
                                   &p[i], &error));
        i += p[i]->valid[0];
    }
    kb_trajectory *path;
    must(kb_scenario_sample(
        scenario, DEF(kb_sample_def, DEF(kb_plan_def, 2, durations, controls), .period = 1e3),
        &path, &error));
    cr_assert(path->count == 2 && p[1]->path_offsets[1] == 4 && path->state_size == whole);
    for (size_t i = 0; i < whole; i++) {
        const double slip =
            strcmp(view->cost, "risk") == 0 || !strcmp(view->robot, "ugv") ? 1e-9 : 0;
        cr_expect_leq(fabs(p[1]->states[i] - path->states[whole + i]), slip, "%s", problem);
        cr_expect_leq(fabs(p[1]->states[i] - p[1]->path_states[3 * whole + i]), slip, "%s",
                      problem);
    }
    kb_trajectory_free(path);
    kb_propagation_free(p[0]);
    kb_propagation_free(p[1]);

    enum { COUNT = 8 };
    double states[COUNT * 32];
    for (size_t i = 0; i < COUNT; i++)
        draw_point(view->states, &seed, states + i * named);
    memcpy(states + (COUNT - 1) * named, view->start, named * sizeof *states);
    kb_validity *v;
    must(kb_scenario_test_states(scenario, DEF(kb_states_def, COUNT, states, named), &v, &error));
    cr_expect(v->valid[COUNT - 1] && v->clearances[COUNT - 1] > 0, "%s", problem);
    for (size_t i = 0; i < COUNT; i++) {
        memcpy(state, states + i * named, named * sizeof *state);
        const kb_status status =
            kb_scenario_update(scenario, DEF(kb_update_def, state, named), NULL);
        cr_expect_eq(status == KB_OK, v->valid[i], "%s, %zu", problem, i);
    }
    kb_validity_free(v);
    kb_scenario_free(scenario);
}

Test(motion, agrees_with_itself_for_every_kind_of_robot)
{
    const char *const problems[] = {"pendulum-swingup", "acrobot-obstacles",    "car-parking-lot",
                                    "quadrotor-window", "helicopter-mountains", "ugv-forest",
                                    "arm-single-box"};
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++)
        agree_on(problems[i], NULL);
}

TestOnEngines(motion, agrees_with_itself)
{
    char yaml[32];
    snprintf(yaml, sizeof yaml, "engine: %s", engine);
    agree_on("rover-hills", yaml);
    agree_on("pendulum-swingup", yaml);

    /* Zeros are no state of the engine's, and must not end the process. */
    kb_scenario *scenario = loaded("rover-hills", yaml, NULL);
    const kb_problem_view *view = kb_scenario_problem(scenario);
    const size_t whole = kb_scenario_state_size(scenario);
    double *state = calloc(whole, sizeof *state);
    memcpy(state, view->start, view->states->size * sizeof *state);
    kb_propagation *p;
    must(kb_scenario_propagate(
        scenario,
        DEF(kb_edges_def, 1, state, whole, (double[]){0, 0}, 2, (double[]){0.1}, .trace = true), &p,
        &error));
    cr_expect(!p->valid[0] && p->reasons[0]);
    kb_propagation_free(p);
    free(state);
    kb_scenario_free(scenario);
}

Test(motion, refuses_bad_arguments)
{
    kb_scenario *s = loaded(NULL, line, NULL);
    const double good[] = {1, 1}, bad[] = {0, NAN}, negative[] = {-1};
    kb_propagation *p;
    kb_validity *v;
    kb_trajectory *t;
    refused(kb_scenario_propagate(NULL, DEF(kb_edges_def, 0), &p, &error), "`scenario` is NULL");
    refused(kb_scenario_propagate(s, NULL, &p, &error), "kb_edges_def");
    refused(kb_scenario_propagate(s, DEF(kb_edges_def, 0), NULL, &error), "NULL");
    refused(kb_scenario_propagate(s, DEF(kb_edges_def, 1, good, 3, good, 1, good), &p, &error),
            "`state_size` is 3");
    refused(kb_scenario_propagate(s, DEF(kb_edges_def, 1, good, 2, good, 2, good), &p, &error),
            "`control_size` is 2");
    refused(kb_scenario_propagate(s, DEF(kb_edges_def, 1, bad, 2, good, 1, good), &p, &error),
            "states[1] is nan");
    refused(kb_scenario_propagate(s, DEF(kb_edges_def, 1, good, 2, NULL, 1, good), &p, &error),
            "`controls` is NULL");
    refused(kb_scenario_propagate(s, DEF(kb_edges_def, 1, good, 2, good, 1, bad), &p, &error),
            "durations[0] is 0");
    refused(kb_scenario_test_states(s, DEF(kb_states_def, SIZE_MAX, good, 2), &v, &error), "limit");
    const kb_plan_def *plan = DEF(kb_plan_def, 1, good, good);
    refused(kb_scenario_sample(s, DEF(kb_sample_def, NULL, good, 1), &t, &error), "plan");
    refused(kb_scenario_sample(s, DEF(kb_sample_def, plan), &t, &error), "either");
    refused(kb_scenario_sample(s, DEF(kb_sample_def, plan, .period = 1e-300), &t, &error), "over");
    refused(kb_scenario_sample(s, DEF(kb_sample_def, plan, negative, 1), &t, &error), "negative");
    refused(kb_scenario_sample(s, DEF(kb_sample_def, DEF(kb_plan_def, 2, good, bad), good, 1), &t,
                               &error),
            "controls[1]");
    cr_expect(!p && !v && !t);
    kb_scenario_free(s);
}
