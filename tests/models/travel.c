#include "physics/checker/separation.h"
#include "support/extremes.h"
#include "support/planning.h"

#include <criterion/criterion.h>

/* The length of the path of the shape's fastest point in one step, summed over small pieces. */
static double path_in_a_step(kb_replay *replay, const double *control)
{
    enum { PIECES = 20 };
    const kb_robot *robot = replay->problem->robot;
    double path = 0;
    for (int i = 0; i < PIECES; i++) {
        kb_pose before[KB_MAX_PARTS], after[KB_MAX_PARTS];
        robot->model->place(robot->constants, replay->state, before);
        kb_replay_hold(replay, control, replay->problem->time_step / PIECES);
        kb_replay_step(replay);
        robot->model->place(robot->constants, replay->state, after);
        path += kb_displacement(&robot->shape, before, after);
    }
    return path;
}

Test(travel, no_point_of_a_robot_goes_further_than_its_model_says)
{
    const char *names[] = {"double-integrator-origin", "pendulum-swingup", "acrobot-swingup",
                           "car-maze", "quadrotor-window"};
    kb_random random = kb_random_seeded(4, 0);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        kb_replay *replay = test_replay(test_problem(names[i]));
        const kb_problem *problem = replay->problem;
        double largest_share = 0;
        for (int trial = 0; trial < 1000; trial++) {
            double before[KB_MAX_COORDINATES], control[KB_MAX_COORDINATES];
            kb_space_sample(&problem->states, &random, before);
            kb_space_sample(&problem->controls, &random, control);
            memcpy(replay->state, before, replay->state_size * sizeof(double));
            const double path = path_in_a_step(replay, control);
            const double bound = problem->robot->model->travel(problem->robot->constants, before,
                                                               replay->state, problem->time_step);
            largest_share = greater(largest_share, path / bound);
        }
        cr_assert(largest_share <= 1 + 1e-9 && largest_share > 0.6, "%s: %g", names[i],
                  largest_share);
    }
}
