#include "solve/execution/trials.h"

#include "problems/problem.h"
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static kb_status read_set(kb_document *document, const char *text, kb_trial_set *set,
                          kb_error *error)
{
    const kb_yaml *map;
    KB_TRY(kb_document_parse(document, "trials.yaml", text, strlen(text), &map, error));
    return kb_read_trial_set(document, map, set, error);
}

typedef struct findings {
    kb_trial_totals totals;
    kb_trial_outcome last;
    double rms_error;
} findings;

static findings tried(const kb_resolved_problem *resolved, const kb_plan *plan, const char *text)
{
    kb_document document = {0};
    kb_files files = {0};
    kb_trial_set set;
    kb_trials *trials;
    kb_error error;
    findings found = {0};
    assert_ok(read_set(&document, text, &set, &error), error);
    assert_ok(kb_trials_create(resolved, &files, plan, &set, &trials, &error), error);
    for (uint64_t i = 0; i < set.trials; i++) {
        assert_ok(kb_trials_run(trials, i, &found.last, &error), error);
        kb_trial_totals_add(&found.totals, &found.last);
        found.rms_error += found.last.tracking_error * found.last.tracking_error;
    }
    found.rms_error = sqrt(found.rms_error / (double)set.trials);
    kb_trials_free(trials);
    kb_files_free(&files);
    kb_document_free(&document);
    return found;
}

static findings tried_edge(const char *problem, const double *control, double seconds,
                           const char *text)
{
    const kb_resolved_problem *resolved = test_problem(problem);
    return tried(resolved, plan_of_one_edge(resolved, control, seconds), text);
}

static const char *const coasting =
    "{robot: double-integrator, start: [0, 1], goal: {state: {x: 5.1}, radius: 0.11}}";

Test(trials, say_what_happened_and_when)
{
    const findings wall = tried_edge(coasting, (double[]){0}, 5,
                                     "{controller: none, parameters: {max_position: 2.51}}");
    cr_expect(!wall.last.arrived);
    cr_expect_float_eq(wall.last.seconds, 2.52, 1e-9);
    assert_contains(wall.last.reason, "is out of bounds: x is 2.52");

    const findings late = tried_edge(coasting, (double[]){0}, 5,
                                     "{controller: none, parameters: {max_acceleration: 1e-9}, "
                                     "set: {start: {x: -0.6}}}");
    cr_expect_float_eq(late.last.seconds, 5.5, 1e-9);
    cr_expect_float_eq(late.last.tracking_error, 0.6, 1e-9);
    assert_contains(late.last.reason, "runs out of time: at its nearest it was 0.09 outside");

    const findings just = tried_edge(coasting, (double[]){0}, 5,
                                     "{controller: none, parameters: {max_acceleration: 1e-9}, "
                                     "set: {start: {x: -0.4}}}");
    cr_expect(just.last.arrived);
    cr_expect_float_eq(just.last.seconds, 5.4, 0.03);
}

Test(trials, measure_the_clearance_without_the_one_that_the_plan_kept)
{
    const char *problem = "{robot: integrator2_2d_v0, start: [1, 1, 0.5, 0], clearance: 0.25, "
                          "goal: {state: {x: 4, y: 1}, radius: 0.1}, world: {min: [0, 0], max: [5, "
                          "3], obstacles: [{type: sphere, center: [2.5, 1.9], radius: 0.5}]}}";
    const findings same = tried_edge(problem, (double[]){0, 0}, 6, "{}");
    cr_expect_float_eq(same.last.least_clearance, 0.3, 1e-6);
    const findings near =
        tried_edge(problem, (double[]){0, 0}, 6, "{parameters: {radius: +200%}, substeps: 2}");
    cr_expect(near.last.arrived, "%s", near.last.reason);
    cr_expect_float_eq(near.last.least_clearance, 0.1, 1e-6);
}

/* One step of h seconds under an acceleration a moves it by a h² / 2. */
Test(trials, draw_noise_with_the_deviation_that_was_asked_for)
{
    const double h = 0.02, range = 2;
    const findings motors =
        tried_edge(coasting, (double[]){0}, h, "{controller: none, noise: 0.05, trials: 4000}");
    cr_expect_float_eq(motors.rms_error / (0.05 * range * h * h / 2), 1, 0.04);
    const findings start = tried_edge(coasting, (double[]){0}, h,
                                      "{controller: none, start_noise: {v: 0.3}, trials: 4000}");
    cr_expect_float_eq(start.rms_error / (0.3 * h), 1, 0.04);

    const char *sensing = "{controller: %s, sensor_noise: 0.01, trials: 5}";
    cr_expect_lt(tried_edge(coasting, (double[]){0}, 5, formatted(sensing, "none")).rms_error,
                 1e-9);
    cr_expect_gt(tried_edge(coasting, (double[]){0}, 5, formatted(sensing, "lqr")).rms_error, 1e-4);
}

/* Accelerating for 1 + d seconds and then braking leaves it d² + 2d(1 - d) ahead after 2. */
Test(trials, delay_each_control)
{
    const kb_resolved_problem *resolved =
        test_problem("{robot: double-integrator, start: [0, 0], goal: {state: [9, 0], radius: 1}}");
    kb_plan plan = {2,
                    1,
                    2,
                    NAN,
                    (double[]){NAN, NAN},
                    (double[]){1, 1},
                    (double[]){1, -1},
                    (double[]){NAN, NAN, NAN, NAN}};
    const findings found = tried(resolved, &plan, "{controller: none, delay: 100ms}");
    cr_expect_float_eq(found.last.tracking_error, 0.1 * 0.1 + 2 * 0.1 * 0.9, 1e-9);
}

Test(trials, are_a_function_of_their_seed)
{
    const char *text = "{controller: mppi, parameters: {max_acceleration: +-10%%}, noise: 0.1, "
                       "trials: 3, seed: %d}";
    const findings first = tried_edge(coasting, (double[]){0}, 5, formatted(text, 7));
    const findings again = tried_edge(coasting, (double[]){0}, 5, formatted(text, 7));
    const findings other = tried_edge(coasting, (double[]){0}, 5, formatted(text, 8));
    cr_expect(first.rms_error == again.rms_error && first.last.drawn[0] == again.last.drawn[0]);
    cr_expect(first.rms_error != other.rms_error && first.last.drawn[0] != other.last.drawn[0]);
    cr_expect(fabs(first.last.drawn[0] - 1) <= 0.1 && fabs(other.last.drawn[0] - 1) <= 0.1);
}

Test(trials, a_weaker_robot_arrives_only_if_the_plan_may_wait_for_it)
{
    const char *problem = "{robot: unicycle1_v0, start: [1, 1, 0], world: {min: [0, 0], max: [9, "
                          "2]}, goal: {state: {x: 6, y: 1}, radius: 0.05}}";
    const char *text = "{controller: {pace: %g}, parameters: {max_speed: -5%%}}";
    const findings waits = tried_edge(problem, (double[]){0.5, 0}, 10, formatted(text, 0.5));
    cr_expect(waits.last.arrived, "%s", waits.last.reason);
    cr_expect_float_eq(waits.last.seconds, 4.95 / 0.475, 0.11);
    const findings strict = tried_edge(problem, (double[]){0.5, 0}, 10, formatted(text, 0.0));
    cr_expect_float_eq(strict.last.tracking_error, 0.25, 0.01);
    cr_expect_lt(waits.last.tracking_error, 0.05);
}

Test(trials, mppi_steers_round_an_obstacle_that_lqr_cuts_into)
{
    const char *problem = "{robot: unicycle1_v0, start: [1, 1, 0], goal: {state: {x: 6, y: 1}, "
                          "radius: 0.2}, world: {min: [0, 0], max: [9, 3], obstacles: [{type: "
                          "sphere, center: [1.5, 1.25], radius: 0.05}]}}";
    const char *text = "{controller: %s, set: {start: {y: 1.5}}}";
    const findings lqr = tried_edge(problem, (double[]){0.4, 0}, 12.5, formatted(text, "lqr"));
    assert_contains(lqr.last.reason, "collision with obstacle 1");
    const findings mppi =
        tried_edge(problem, (double[]){0.4, 0}, 12.5, formatted(text, "mppi, trials: 20"));
    cr_expect(mppi.totals.succeeded >= 15 && mppi.totals.least_clearance > 0);
}

static void expect_feedback_to_help(const char *problem, const char *planner, uint64_t iterations,
                                    const char *errors)
{
    test_planner *p = start_planner(problem, planner, 1);
    advance_to(p, iterations);
    cr_assert_gt(p->report.plan_count, 0, "%s", problem);
    const kb_resolved_problem *resolved = p->experiment->problem;
    const findings same = tried(resolved, p->report.plans, "{}");
    cr_expect(same.last.arrived && same.last.tracking_error < 1e-6, "%s", problem);
    const findings open =
        tried(resolved, p->report.plans, formatted("{controller: none, %s}", errors));
    for (int i = 0; i < 2; i++) {
        const char *controller = i == 0 ? "lqr" : "mppi";
        const findings closed =
            tried(resolved, p->report.plans, formatted("{controller: %s, %s}", controller, errors));
        cr_expect(closed.totals.succeeded == closed.totals.trials, "%s on %s: %s", controller,
                  problem, closed.last.reason);
        cr_expect_lt(closed.rms_error, open.rms_error / 2, "%s on %s: %g, and %g without",
                     controller, problem, closed.rms_error, open.rms_error);
    }
}

#define ROOM "margins: {controls: 0.2, states: 0.1, goal: 0.5}, clearance: 0.1"

Test(feedback, holds_a_quadrotor_of_another_mass_among_moving_obstacles)
{
    expect_feedback_to_help("{use: quadrotor-gate, " ROOM "}", "kinopt", 50000,
                            "parameters: {mass: +-10%}, noise: 0.02, trials: 5");
}

Test(feedback, takes_a_robot_by_its_equations_through_via_regions)
{
    expect_feedback_to_help("{use: " KB_TEST_SOURCE "/examples/skater.yaml, via: [{state: {x: 2, "
                            "y: 8}, radius: 1}], " ROOM "}",
                            "dirt", 30000, "parameters: {drag: [0.15, 0.18]}, trials: 2");
}

Test(feedback, steadies_robots_that_move_in_closed_form)
{
    expect_feedback_to_help(
        "{use: arm-single-box, margins: 0.2, clearance: 0.03, goal: {radius: 0.05}}", "rrt-connect",
        5000, "noise: 0.01, trials: 3");
    expect_feedback_to_help("{use: helicopter-mountains, margins: 0.2, clearance: 10}", "rrt-star",
                            500, "parameters: {airspeed: +2%}, noise: 0.02, trials: 2");
}

Test(feedback, has_room_on_the_slopes_of_a_lattice_plan_with_margins)
{
    test_planner *p = start_planner("{use: ugv-forest, margins: 0.3}", "keasl", 1);
    advance_to(p, 10000);
    const findings found =
        tried(p->experiment->problem, p->report.plans, "{noise: 0.02, trials: 3}");
    cr_expect_eq(found.totals.succeeded, 3, "%s", found.last.reason);
}

Test(feedback, steadies_a_robot_from_urdf)
{
    expect_feedback_to_help("{use: " KB_TEST_SOURCE "/examples/urdf/cart-pole.yaml, margins: 0.1}",
                            "kinopt", 10000, "noise: 0.03, trials: 2");
}

Test(feedback, steadies_a_robot_from_mjcf)
{
    require_engine("mujoco");
    expect_feedback_to_help("{use: " KB_TEST_SOURCE "/examples/mjcf/crane.yaml, " ROOM "}",
                            "kinopt", 3000, "noise: 0.03, trials: 2");
}

Test(feedback, keeps_a_skidding_rover_on_its_curve)
{
    const kb_resolved_problem *resolved =
        test_problem("{robot: rover, start: {x: 2, y: 2}, goal: {state: {x: 9, y: 9}, radius: "
                     "0.1}, world: {min: [0, 0, -1], max: [10, 10, 2]}}");
    const kb_plan *plan = plan_of_one_edge(resolved, (double[]){4, 7}, 3);
    const char *text = "{controller: %s, parameters: {wheelbase: -20%%}}";
    const double open = tried(resolved, plan, formatted(text, "none")).rms_error;
    cr_expect_lt(tried(resolved, plan, formatted(text, "lqr")).rms_error, open / 3, "%g", open);
    cr_expect_lt(tried(resolved, plan, formatted(text, "mppi")).rms_error, open / 3, "%g", open);
}

Test(trial_sets, have_one_text_that_reads_back)
{
    kb_document document = {0};
    kb_trial_set first, second, third;
    kb_error error;
    assert_ok(read_set(&document,
                       "{noise: 2e-2, parameters: {mass: ±10%, arm: [0.1, 0.2], gravity: -1 %}, "
                       "delay: 20ms, sensor_noise: 0, set: {start: {y: 1.0, x: 2}}, engine: ODE}",
                       &first, &error),
              error);
    assert_ok(read_set(&document,
                       "{controller: lqr, engine: ode, set: {start: {x: 2, y: 1}}, delay: 0.02, "
                       "parameters: {arm: [.1, .2], gravity: -1%, mass: [-10%, 10%]}, noise: 0.02, "
                       "trials: 100}",
                       &second, &error),
              error);
    assert_ok(read_set(&document, first.json, &third, &error), error);
    cr_expect_str_eq(first.json, second.json);
    cr_expect_str_eq(first.json, third.json);
    kb_document_free(&document);
}

Test(trial_sets, are_refused_with_the_place_and_the_cause)
{
    static const char *const cases[][2] = {
        {"nois: 1", "1:1: unknown key \"nois\""},
        {"noise: 2", "share of each control's range"},
        {"trials: 0", "trials: must be from 1"},
        {"controller: pid", "unknown controller \"pid\""},
        {"controller: {use: lqr, samples: 9}", "unknown parameter \"samples\" for lqr"},
        {"parameters: {max_sped: 1}", "did you mean \"max_speed\""},
        {"parameters: {max_speed: 10%}", "1:25: \"10%\" needs a sign"},
        {"parameters: {max_speed: [2, 1]}", "lower end first"},
        {"parameters: {max_speed: [1, 5%]}", "a range is written"},
        {"parameters: {max_speed: +-150%}", "1:25: max_speed: must be above 0"},
        {"parameters: {max_speed: fast}", "1:25: "},
        {"sensor_noise: {w: 1}", "unknown coordinate \"w\""},
        {"start_noise: -1", "1:14: "},
        {"engine: ode", "1:9: the double-integrator has no"},
        {"set: {wrld: 1}", "did you mean \"world\""},
    };
    const kb_resolved_problem *resolved = test_problem(coasting);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        kb_document document = {0};
        kb_files files = {0};
        kb_trial_set set;
        kb_error error = {""};
        kb_status status = read_set(&document, cases[i][0], &set, &error);
        if (status == KB_OK)
            status = kb_trials_check(resolved, &files, &set, &error);
        cr_expect(status == KB_BAD_INPUT && strstr(error.message, "trials.yaml:") &&
                      strstr(error.message, cases[i][1]),
                  "%s: %s", cases[i][0], error.message);
        kb_files_free(&files);
        kb_document_free(&document);
    }
}
