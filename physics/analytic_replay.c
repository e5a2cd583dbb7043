/* The analytic engine for the checker: scalar RK4, and collision by bisecting each step. */
#include "physics/analytic.h"

#include "physics/replay.h"
#include "physics/separation.h"

#include <stdlib.h>

/* A gap narrower than this, in metres, is contact. It ends the bisection along a wall. */
static const double resolution = 1e-5;

/* Halvings of a step, at most; they suffice for a step of a thousand kilometres. */
enum { DEEPEST = 40 };

typedef struct analytic_replay {
    kb_replay base;
    double state[KB_MAX_COORDINATES];
    double before[KB_MAX_COORDINATES]; /* the last step's start, */
    double seconds;                    /* and its length: 0 before the first */
} analytic_replay;

static void rk4(const kb_robot *robot, const double *from, const double *control, double seconds,
                double *to)
{
    const kb_model *model = robot->model;
    double k1[KB_MAX_COORDINATES], k2[KB_MAX_COORDINATES], k3[KB_MAX_COORDINATES];
    double k4[KB_MAX_COORDINATES], probe[KB_MAX_COORDINATES];
    const size_t size = model->state_size;

    model->derivative(robot->constants, from, control, k1);
    for (size_t i = 0; i < size; i++)
        probe[i] = from[i] + 0.5 * seconds * k1[i];
    model->derivative(robot->constants, probe, control, k2);
    for (size_t i = 0; i < size; i++)
        probe[i] = from[i] + 0.5 * seconds * k2[i];
    model->derivative(robot->constants, probe, control, k3);
    for (size_t i = 0; i < size; i++)
        probe[i] = from[i] + seconds * k3[i];
    model->derivative(robot->constants, probe, control, k4);
    for (size_t i = 0; i < size; i++)
        to[i] = from[i] + seconds * (1.0 / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
    if (model->normalize)
        model->normalize(to);
}

static void integrate(kb_replay *base, double seconds)
{
    analytic_replay *replay = (analytic_replay *)base;
    for (size_t i = 0; i < base->state_size; i++)
        replay->before[i] = replay->state[i];
    replay->seconds = seconds;
    rk4(base->problem->robot, replay->before, base->control, seconds, replay->state);
}

/* The robot at some time into the last step. */
typedef struct moment {
    double seconds;
    kb_pose poses[KB_MAX_PARTS];
    kb_separation separation;
} moment;

static moment moment_at(const analytic_replay *replay, double seconds)
{
    const kb_problem *problem = replay->base.problem;
    const kb_robot *robot = problem->robot;
    double between[KB_MAX_COORDINATES];
    const double *state = seconds == replay->seconds ? replay->state : replay->before;
    if (seconds > 0 && seconds < replay->seconds) {
        rk4(robot, replay->before, replay->base.control, seconds, between);
        state = between;
    }

    moment m = {.seconds = seconds};
    robot->model->place(robot->constants, state, m.poses);
    m.separation = kb_separation_of(problem->world, &robot->shape, m.poses);
    if (problem->world->terrain)
        kb_separation_add_terrain(problem->world->terrain, &robot->shape, m.poses, &m.separation);
    return m;
}

static bool is_contact(const moment *m, kb_separation *contact)
{
    *contact = m->separation;
    return !(contact->distance > resolution);
}

/* Twice the straight distance allows for the bend of a path over half a step or less. */
static bool is_covered(const kb_shape *shape, const moment *a, const moment *b)
{
    return a->separation.distance + b->separation.distance >
           2 * kb_displacement(shape, a->poses, b->poses);
}

/* Between two moments that are both free. */
static bool find_contact(const analytic_replay *replay, const moment *a, const moment *b, int depth,
                         kb_separation *contact)
{
    const kb_shape *shape = &replay->base.problem->robot->shape;
    const moment middle = moment_at(replay, (a->seconds + b->seconds) / 2);
    if (is_contact(&middle, contact) || depth == DEEPEST)
        return true;
    return (!is_covered(shape, a, &middle) &&
            find_contact(replay, a, &middle, depth + 1, contact)) ||
           (!is_covered(shape, &middle, b) && find_contact(replay, &middle, b, depth + 1, contact));
}

static bool collided(kb_replay *base, kb_error *why)
{
    const analytic_replay *replay = (const analytic_replay *)base;
    if (!base->problem->world)
        return false;

    const moment first = moment_at(replay, 0), last = moment_at(replay, replay->seconds);
    kb_separation contact;
    if (!is_contact(&first, &contact) && !is_contact(&last, &contact) &&
        !find_contact(replay, &first, &last, 0, &contact))
        return false;
    kb_separation_explain(base->problem->world, &contact, why);
    return true;
}

static void destroy(kb_replay *replay)
{
    free(replay);
}

kb_status kb_analytic_create_replay(const kb_problem *problem, kb_replay **created, kb_error *error)
{
    KB_TRY(kb_analytic_check_world(problem, error));
    analytic_replay *replay = calloc(1, sizeof *replay);
    if (!replay)
        return kb_fail_memory(error);
    memcpy(replay->state, problem->start, sizeof replay->state);
    replay->base = (kb_replay){.problem = problem,
                               .state_size = problem->states.size,
                               .state = replay->state,
                               .integrate = integrate,
                               .collided = collided,
                               .destroy = destroy};
    *created = &replay->base;
    return KB_OK;
}
