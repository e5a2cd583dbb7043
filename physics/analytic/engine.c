#include "physics/analytic/analytic.h"
#include "physics/analytic/articulated.h"
#include "physics/kinematic/kinematic.h"

static bool has_equations(const kb_model *model)
{
    return model->derivative || model->step || model->kinematic || kb_is_articulated(model);
}

static kb_status create_simulator(const kb_problem *problem, kb_simulator **made, kb_error *error)
{
    if (kb_is_articulated(problem->robot->model))
        return kb_articulated_create(problem, made, error);
    const kb_kinematics *own = kb_kinematics_of(problem->robot->model);
    if (own && problem->added_size > 0)
        return kb_carrier_create(problem, made, error);
    return (own ? own->create_simulator : kb_analytic_create)(problem, made, error);
}

static kb_status create_replay(const kb_problem *problem, kb_replay **made, kb_error *error)
{
    if (kb_is_articulated(problem->robot->model))
        return kb_articulated_create_replay(problem, made, error);
    const kb_kinematics *own = kb_kinematics_of(problem->robot->model);
    if (own && own->create_replay)
        return own->create_replay(problem, made, error);
    return kb_analytic_create_replay(problem, made, error);
}

/* A motion in closed form owes nothing to the step. */
static void divide_step(kb_problem *problem, unsigned divisor)
{
    if (!problem->robot->model->kinematic)
        problem->time_step /= divisor;
}

const kb_engine kb_engine_analytic = {
    .name = "analytic",
    .summary = "the robot's equations, by classic RK4, several edges at once",
    .batch = 16,
    .max_step_seconds = 1e-6,
    .moves = has_equations,
    .needs = "equations for the analytic engine",
    .create_simulator = create_simulator,
    .create_replay = create_replay,
    .divide_step = divide_step,
};
