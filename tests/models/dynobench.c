/* What Dynobench's trajectories do not show of its robots: tests/problems/dynobench.c replays
 * those.
 */
#include "physics/checker/separation.h"
#include "support/extremes.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static const kb_resolved_problem *in_the_open(const char *robot, const char *start)
{
    return test_problem(formatted("{robot: %s, start: %s, goal: {state: %s, radius: 1}}", robot,
                                  start, strstr(robot, "acrobot") ? "{theta1: 1}" : "{x: 0}"));
}

Test(dynobench_robots, the_integrator_lags_its_closed_form_by_half_a_step)
{
    const kb_edge *edge = propagate_from_start(in_the_open("integrator2_2d_v0", "[1, 2, 0.1, 0]"),
                                               (double[]){0.2, -0.4}, 1);
    const double expected[] = {1 + 0.1 + 0.2 * 0.9 / 2, 2 - 0.4 * 0.9 / 2, 0.3, -0.4};
    cr_assert(edge->valid);
    for (size_t i = 0; i < 4; i++)
        cr_assert_float_eq(edge->to[i], expected[i], 1e-12);
}

Test(dynobench_robots, no_point_goes_further_in_a_step_than_its_model_says)
{
    const char *names[] = {"unicycle1_v0",   "unicycle2_v0", "car1_v0",     "integrator2_2d_v0",
                           "acrobot_v0",     "quad2d_v0",    "quad3d_v0",   "quad2dpole_v0",
                           "quad3d_omplapp", "unicycle1_v1", "unicycle1_v2"};
    kb_random random = kb_random_seeded(4, 0);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const kb_problem *problem = &in_the_open(names[i], "{}")->problem;
        const kb_robot *robot = problem->robot;
        double largest_share = 0;
        for (int trial = 0; trial < 300; trial++) {
            double from[KB_MAX_COORDINATES], to[KB_MAX_COORDINATES], control[4], path = 0;
            kb_pose poses[2][2] = {0};
            kb_space_sample(&problem->states, &random, from);
            kb_space_sample(&problem->controls, &random, control);
            robot->model->place(robot->constants, from, poses[0]);
            for (int piece = 1; piece <= 10; piece++) {
                robot->model->step(robot->constants, from, control, problem->time_step * piece / 10,
                                   to);
                robot->model->place(robot->constants, to, poses[piece % 2]);
                path += kb_displacement(&robot->shape, poses[0], poses[1]);
            }
            const double bound =
                robot->model->travel(robot->constants, from, to, problem->time_step);
            largest_share = greater(largest_share, path / bound);
        }
        cr_assert(largest_share <= 1 + 1e-9 && largest_share > 0.6, "%s: %g", names[i],
                  largest_share);
    }
}

Test(dynobench_robots, a_pilot_rights_its_flyer_and_reaches_the_velocity)
{
    const char *flyers[][2] = {{"quad2d_v0", "{theta: 3.14}"},
                               {"quad3d_v0", "{qw: 0.04, qx: -1, qy: 0, qz: 0}"},
                               {"quad3d_omplapp", "{qw: 0.04, qx: -1, qy: 0, qz: 0, vz: 3}"}};
    for (size_t k = 0; k < 3; k++) {
        const char *const *flyer = flyers[k];
        const size_t dimensions = k == 0 ? 2 : 3;
        const kb_resolved_problem *resolved = in_the_open(flyer[0], flyer[1]);
        const kb_problem *problem = &resolved->problem;
        const kb_maneuver maneuver = {
            .duration = 0.1, .piloted = true, .velocity = {-0.5, 0.4, 0.3}};
        kb_replay *replay = test_replay(resolved);
        double control[4];
        for (int i = 0; i < 30; i++) {
            kb_edge_maneuver(&(kb_edge){replay->state, control}, problem, &maneuver);
            kb_replay_hold(replay, control, maneuver.duration);
            while (kb_replay_step(replay))
                cr_assert_eq(kb_space_violation(&problem->states, replay->state), -1, "%s",
                             flyer[0]);
        }
        for (size_t i = 0; i < dimensions; i++)
            cr_assert_float_eq(replay->state[problem->mobility.rate_coordinates[i]],
                               maneuver.velocity[i], 0.02, "%s", flyer[0]);
    }
}
