#include "physics/rigid/self_collision.h"

#include "models/articulated/articulated.h"
#include "physics/arm/replay.h"
#include "physics/arm/tester.h"

#include <stdlib.h>

struct kb_self_test {
    const kb_articulated *described;
    kb_robot arm;
    kb_problem problem; /* of that arm, with no world; a motion is one step of 1 s */
    kb_replay *replay;
    kb_arm_tester tester;
    uint64_t checks;
};

kb_status kb_self_test_create(const kb_problem *problem, bool for_checker, kb_self_test **created,
                              kb_error *error)
{
    const kb_articulated *described = problem->robot->description;
    if (problem->robot->model != &kb_model_urdf || !described->self)
        return KB_OK;
    kb_self_test *test = *created = calloc(1, sizeof *test);
    if (!test)
        return kb_fail_memory(error);
    test->described = described;
    KB_TRY(kb_robot_init_described(&test->arm, &kb_model_arm, NULL, described->self, error));
    test->problem = (kb_problem){.robot = &test->arm,
                                 .states = test->arm.states,
                                 .controls.size = test->arm.controls.size,
                                 .time_step = 1};
    memcpy(test->problem.start, problem->start + described->first_joint,
           described->joint_count * sizeof *problem->start);
    return for_checker ? kb_arm_create_replay(&test->problem, &test->replay, error)
                       : kb_arm_tester_init(&test->tester, &test->problem, &test->checks, error);
}

void kb_self_test_destroy(kb_self_test *test)
{
    if (!test)
        return;
    kb_replay_destroy(test->replay);
    kb_arm_tester_free(&test->tester);
    free(test);
}

typedef struct line {
    double start[KB_MAX_COORDINATES], change[KB_MAX_COORDINATES];
} line;

static line line_between(const kb_self_test *test, const double *from, const double *to)
{
    const size_t first = test->described->first_joint;
    line l = {0};
    for (size_t i = 0; i < test->described->joint_count; i++) {
        l.start[i] = from[first + i];
        l.change[i] = kb_problem_difference(&test->problem, i, to[first + i], from[first + i]);
    }
    return l;
}

bool kb_self_test_is_free(kb_self_test *test, const double *from, const double *to)
{
    const line l = line_between(test, from, to);
    return kb_arm_test_motion(&test->tester, l.start, l.change);
}

bool kb_self_test_check(kb_self_test *test, const double *from, const double *to, kb_error *why)
{
    const line l = line_between(test, from, to);
    kb_replay_restart(test->replay, l.start, test->problem.states.size);
    kb_replay_hold(test->replay, l.change, 1);
    kb_replay_step(test->replay);
    return !test->replay->collided(test->replay, why);
}
