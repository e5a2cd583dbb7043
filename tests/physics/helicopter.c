/* The helicopter's curves, costs and collision test, against integration, closed forms and the
 * checker. */
#include "models/helicopter.h"

#include "core/geometry/risk.h"
#include "physics/checker/ground_distance.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static const char *hills(const char *more)
{
    return formatted("{robot: helicopter, start: [1500, 1500, 900, 0],"
                     " goal: {state: {x: 2500, y: 2500, z: 400}, radius: 50},"
                     " world: {min: [0, 0, -400], max: [3000, 3000, 1000],"
                     "  terrain: {cell_size: 50, perlin: {amplitude: 600, wavelength: 1500}},"
                     "  obstacles: [{type: cylinder, center: [700, 2000], radius: 150}]}, %s}",
                     more);
}

static double duration_of(const kb_steering_motion *motion)
{
    double sum = 0;
    for (size_t i = 0; i < motion->count; i++)
        sum += motion->durations[i];
    return sum;
}

/* Two valid states that a curve joins. */
static void draw_curve(kb_simulator *simulator, kb_random *random, double *from, double *to,
                       kb_steering_motion *motion)
{
    const kb_steering *steering = kb_steering_of(simulator);
    do {
        kb_space_sample(&simulator->problem->states, random, from);
        kb_space_sample(&simulator->problem->states, random, to);
    } while (!steering->connect(simulator, from, to, motion) ||
             !steering->is_valid(simulator, from) || !steering->is_valid(simulator, to));
}

/* The equations of docs/reference/robots.md by Simpson's rule, with the C library's sine and
 * cosine. */
static void integrate(const double *control, double duration, double *state)
{
    const int pieces = 400;
    const double h = duration / pieces, speed = 40 * cos(control[1]), rate = speed * control[0];
    for (int i = 0; i < pieces; i++) {
        const double a = state[3], b = a + rate * h / 2, c = a + rate * h;
        state[0] += speed * h * (cos(a) + 4 * cos(b) + cos(c)) / 6;
        state[1] += speed * h * (sin(a) + 4 * sin(b) + sin(c)) / 6;
        state[2] -= 40 * sin(control[1]) * h;
        state[3] = c;
    }
}

Test(helicopter, a_curve_ends_where_it_should_under_integration)
{
    kb_simulator *simulator = test_simulator(test_problem(hills("parameters: {max_descent: 0.3}")));
    kb_random random = kb_random_seeded(1, 0);
    size_t spirals = 0, three_turns = 0;
    for (int trial = 0; trial < 2000; trial++) {
        double state[4], to[4];
        kb_steering_motion motion;
        draw_curve(simulator, &random, state, to, &motion);
        for (size_t i = 0; i < motion.count; i++) {
            cr_assert_lt(kb_space_violation(&simulator->problem->controls, motion.controls[i]), 0);
            cr_assert_eq(motion.controls[i][KB_DESCENT], motion.controls[0][KB_DESCENT]);
            integrate(motion.controls[i], motion.durations[i], state);
        }
        for (size_t i = 0; i < 3; i++)
            cr_assert_float_eq(state[i], to[i], 1e-5);
        cr_assert_float_eq(remainder(state[3] - to[3], 2 * M_PI), 0, 1e-9);
        spirals += motion.durations[0] * 40 * cos(motion.controls[0][KB_DESCENT]) > 500 * M_PI;
        three_turns += motion.count == 3 && motion.controls[1][KB_CURVATURE] != 0;
    }
    cr_assert(spirals > 10 && three_turns > 10, "%zu and %zu", spirals, three_turns);
}

Test(helicopter, curves_have_their_known_lengths_and_keep_to_the_band)
{
    const struct {
        double to[4], track;
    } cases[] = {
        {{1000, 0, -300, 0}, 1000},
        {{0, 500, -300, M_PI}, 250 * M_PI},
        {{250, -1250, -400, -M_PI / 2}, 125 * M_PI + 1000},
        {{500, 500, -300, 0}, 250 * M_PI},
        {{0, 0, -500, M_PI}, 250 * 7 * M_PI / 3}, /* turning about on the spot */
        {{100, 0, -900, 0}, 100 + 500 * M_PI},    /* too steep without a whole turn */
        {{1000, 0, -200, 0}, NAN},                /* too flat */
        {{1000, 0, 300, 0}, NAN},
        {{0, 0, 0, 0}, NAN},
    };
    const kb_robot *robot = &test_problem(hills("cost: time"))->robot;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        kb_steering_motion motion;
        const bool joined = kb_glide_curve(robot, (const double[4]){0}, cases[i].to, &motion);
        cr_assert_eq(joined, !isnan(cases[i].track), "case %zu", i);
        if (joined)
            cr_assert_float_eq(duration_of(&motion), hypot(cases[i].track, cases[i].to[2]) / 40,
                               1e-6, "case %zu", i);
    }
}

/* Which replanning rests on, though rounding leaves such a curve's first arc either side of 0. */
Test(helicopter, from_any_point_of_a_curve_the_rest_of_it_is_found_again)
{
    kb_simulator *simulator = test_simulator(test_problem(hills("cost: time")));
    const kb_steering *steering = kb_steering_of(simulator);
    kb_random random = kb_random_seeded(2, 0);
    for (int trial = 0; trial < 3000; trial++) {
        double from[4], to[4], at[4];
        kb_steering_motion motion, rest;
        draw_curve(simulator, &random, from, to, &motion);
        double left = duration_of(&motion);
        for (size_t i = 0; i < motion.count; left -= motion.durations[i++]) {
            const double part = motion.durations[i] * kb_random_between(&random, 0.01, 0.99);
            steering->follow(simulator, from, motion.controls[i], part, at);
            cr_assert(steering->connect(simulator, at, to, &rest), "trial %d, %zu", trial, i);
            cr_assert_leq(duration_of(&rest), left - part + 1e-4, "trial %d, %zu", trial, i);
            steering->follow(simulator, from, motion.controls[i], motion.durations[i], at);
            memcpy(from, at, sizeof at);
        }
    }
}

Test(helicopter, the_true_cost_lies_between_the_optimistic_and_the_pessimistic)
{
    kb_simulator *simulator = test_simulator(test_problem(hills("cost: risk")));
    const kb_steering *steering = kb_steering_of(simulator);
    kb_random random = kb_random_seeded(3, 0);
    size_t strict = 0;
    uint64_t exact_steps = 0, quick_steps = 0;
    for (int trial = 0; trial < 3000; trial++) {
        double from[4], to[4];
        kb_steering_motion motion;
        draw_curve(simulator, &random, from, to, &motion);
        const double spacing = kb_random_between(&random, 1, 600);
        simulator->steps = 0;
        const double truth = steering->cost(simulator, from, &motion);
        exact_steps += simulator->steps;
        simulator->steps = 0;
        const double low = steering->estimate(simulator, from, &motion, KB_OPTIMISTIC, spacing);
        quick_steps += simulator->steps;
        const double high = steering->estimate(simulator, from, &motion, KB_PESSIMISTIC, spacing);
        cr_assert(duration_of(&motion) <= low + 1e-9 && low <= truth + 1e-9 && truth <= high + 1e-9,
                  "%g, %g, %g", low, truth, high);
        if (spacing < 40) /* under two steps */
            cr_assert(low == truth && high == truth);
        strict += low < truth && truth < high;
    }
    cr_assert_gt(strict, 1500);
    cr_assert_lt(quick_steps, exact_steps / 2);
}

Test(helicopter, a_full_trace_reads_every_step_for_the_same_cost)
{
    kb_simulator *quick = test_simulator(test_problem(hills("cost: risk")));
    kb_simulator *full = test_simulator(test_problem(hills("parameters: {full_trace: true}")));
    const kb_steering *steering = kb_steering_of(quick);
    kb_random random = kb_random_seeded(4, 0);
    uint64_t skipped = 0;
    for (int trial = 0; trial < 200; trial++) {
        double from[4], to[4], steps = 0;
        kb_steering_motion motion;
        draw_curve(quick, &random, from, to, &motion);
        for (size_t i = 0; i < motion.count; i++)
            steps += ceil(motion.durations[i] / 0.5);
        quick->steps = full->steps = 0;
        cr_assert_eq(steering->cost(full, from, &motion), steering->cost(quick, from, &motion));
        cr_assert_eq((double)full->steps, steps);
        skipped += full->steps - quick->steps;
    }
    cr_assert_gt(skipped, 200);
}

Test(helicopter, its_box_holds_all_that_lies_between_a_state_and_the_zone)
{
    kb_simulator *simulator = test_simulator(test_problem(hills("cost: time")));
    const kb_steering *steering = kb_steering_of(simulator);
    kb_random random = kb_random_seeded(6, 0);
    size_t between = 0, outside = 0;
    for (int trial = 0; trial < 30000; trial++) {
        double from[4], at[4], min[3], max[3];
        kb_space_sample(&simulator->problem->states, &random, from);
        kb_space_sample(&simulator->problem->states, &random, at);
        steering->enclose(simulator, from, min, max);
        bool inside = true;
        for (size_t i = 0; i < 3; i++)
            inside &= at[i] >= min[i] && at[i] <= max[i];
        const bool on_a_way =
            steering->may_reach(simulator, from, at, 0) && kb_steering_may_arrive(simulator, at);
        if (on_a_way && !inside)
            cr_assert_fail("trial %d", trial);
        between += on_a_way;
        outside += !inside;
    }
    cr_assert(between > 100 && outside > 20000, "%zu and %zu", between, outside);
}

/* The checker's cost of a motion, or NaN if it meets a fault. */
static double replayed(const kb_resolved_problem *resolved, const double *from,
                       const kb_steering_motion *motion)
{
    kb_problem problem = resolved->problem;
    memcpy(problem.start, from, 4 * sizeof *from);
    kb_replay *replay;
    kb_error error;
    assert_ok(resolved->engine->create_replay(&problem, &replay, &error), error);
    bool faulty = false;
    for (size_t i = 0; i < motion->count; i++) {
        kb_replay_hold(replay, motion->controls[i], motion->durations[i]);
        while (!faulty && kb_replay_step(replay))
            faulty = kb_replay_fault(replay, &error);
    }
    const double cost = faulty ? NAN : replay->cost;
    kb_replay_destroy(replay);
    return cost;
}

Test(helicopter, steering_and_propagation_agree_with_the_checker_under_every_cost)
{
    for (kb_cost cost = 0; cost < KB_COST_COUNT; cost++) {
        const kb_resolved_problem *resolved =
            test_problem(hills(formatted("cost: %s", kb_cost_name(cost))));
        kb_simulator *simulator = test_simulator(resolved);
        const kb_steering *steering = kb_steering_of(simulator);
        kb_edges *edges = test_edges(simulator, 1);
        kb_random random = kb_random_seeded(4, cost);
        size_t free_count = 0, refused_in_vain = 0;
        for (int trial = 0; trial < 100; trial++) {
            double from[4], to[4];
            kb_steering_motion motion;
            draw_curve(simulator, &random, from, to, &motion);
            const double truth = replayed(resolved, from, &motion);
            if (!steering->is_free(simulator, from, &motion)) {
                refused_in_vain += !isnan(truth);
                continue;
            }
            free_count++;
            cr_assert_float_eq(steering->cost(simulator, from, &motion), truth, 1e-8 * truth);

            edges->edge->from = from;
            kb_edges_randomize(edges, simulator->problem, &random);
            kb_propagate(simulator, edges);
            motion = (kb_steering_motion){1, {edges->edge->duration}, {{0}}};
            memcpy(motion.controls[0], edges->edge->control, 2 * sizeof(double));
            if (edges->edge->valid)
                cr_assert_float_eq(edges->edge->cost, replayed(resolved, from, &motion), 1e-6);
        }
        cr_assert(free_count > 20 && free_count < 95 && refused_in_vain <= 2, "%zu, %zu",
                  free_count, refused_in_vain);
    }
}

Test(helicopter, the_distance_transform_is_near_the_true_distance)
{
    const kb_problem *problem = &test_problem(hills("cost: risk"))->problem;
    kb_random random = kb_random_seeded(5, 0);
    double error_sum = 0;
    int count = 0;
    while (count < 500) {
        double at[4];
        kb_space_sample(&problem->states, &random, at);
        const double truth = fmin(kb_ground_distance(problem->world->terrain, at, 400),
                                  fmax(hypot(at[0] - 700, at[1] - 2000) - 150, 0));
        if (truth == 0 || truth > 300)
            continue;
        const double error = fabs(kb_risk_distance(problem->risk, at) - truth);
        cr_assert_lt(error, problem->risk->cell * 0.6);
        error_sum += error;
        count++;
    }
    cr_assert_lt(error_sum / count, 6);
}

/* From 300 m down to 60 m over a plain: the integral of 10 (1 - z²/300²) dz over the sink rate. */
Test(helicopter, the_obstacle_cost_over_flat_ground_has_its_closed_form)
{
    const kb_resolved_problem *resolved = test_problem(
        "{robot: helicopter, time_step: 0.01, start: [100, 500, 300, 0],"
        " goal: {state: {z: 0}, radius: 61},"
        " world: {min: [0, 0, -10], max: [2000, 1000, 400], terrain: {cell_size: 100}}}");
    const double sink_rate = 40 * sin(0.3), seconds = 240 / sink_rate;
    const kb_verdict verdict =
        verdict_on(resolved, plan_of_one_edge(resolved, (const double[]){0, 0.3}, seconds));
    cr_assert(verdict.valid, "%s", verdict.reason);
    const double near = 10 * (240 - (pow(300, 3) - pow(60, 3)) / (3 * 300 * 300)) / sink_rate;
    cr_assert_float_eq(verdict.cost, seconds + near, 0.06);
}
