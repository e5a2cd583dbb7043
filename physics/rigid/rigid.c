#include "physics/rigid/rigid.h"

#include "core/base/elementary.h"
#include "physics/rigid/ground.h"
#include "physics/rigid/strikes.h"

#include <pthread.h>
#include <stdlib.h>

/* In m/s or rad/s. */
static const double absurd_speed = 1e4;

/* ODE aborts on a NaN, so the engines get no numbers whose products could overflow. */
static const double min_inertia = 1e-12, absurd_command = 1e15;

static kb_status check_masses(const kb_mechanism *m, const char *robot, kb_error *error)
{
    const double inertia = kb_mechanism_least_inertia(m);
    if (!(inertia >= min_inertia))
        return kb_fail(error, KB_BAD_INPUT,
                       "a body of this %s has a mass or an inertia of %g; a rigid-body engine "
                       "needs at least %g",
                       robot, inertia, min_inertia);
    return KB_OK;
}

static const kb_terrain *terrain_of(const kb_rigid *rigid)
{
    return rigid->problem->world ? rigid->problem->world->terrain : NULL;
}

static void choose_solids(kb_rigid *rigid)
{
    const kb_shape *shape = &rigid->problem->robot->shape;
    kb_world *solids = &rigid->solids;
    *solids = *rigid->problem->world;
    if (!rigid->mechanism.grounded)
        return;
    solids->terrain = NULL;
    for (size_t i = 0; solids->dimensions == 3 && i < shape->part_count; i++) {
        solids->min[2] -= 2 * kb_part_reach(&shape->parts[i]);
        solids->max[2] += 2 * kb_part_reach(&shape->parts[i]);
    }
}

/* The named coordinates are those of `start` to the bit, but for what settling changes. */
static void settle(kb_rigid *rigid, const double *start)
{
    const kb_problem *problem = rigid->problem;
    memcpy(rigid->named, start, problem->states.size * sizeof *start);
    kb_mechanism_write(&rigid->mechanism, start, &rigid->configuration);
    if (!rigid->mechanism.grounded)
        return;

    double settled[KB_MAX_COORDINATES];
    memcpy(settled, rigid->named, sizeof settled);
    kb_ground_settle(terrain_of(rigid), &rigid->mechanism, &rigid->configuration);
    kb_mechanism_read(&rigid->mechanism, &rigid->configuration, settled);
    for (size_t i = 0; i < problem->states.size; i++) {
        if (problem->states.coordinates[i].kind == KB_ATTITUDE ||
            (i == 2 && problem->position_size == 3))
            rigid->named[i] = settled[i];
    }
}

static void encode(const kb_rigid *rigid, double *state)
{
    const size_t named = rigid->problem->states.size;
    memcpy(state, rigid->named, named * sizeof *state);
    if (rigid->backend->native)
        rigid->backend->native->complete(rigid->simulation, state, state + named);
    else
        rigid->backend->encode(rigid->simulation, &rigid->configuration, state + named);
}

void kb_rigid_complete(kb_rigid *rigid, double *state)
{
    rigid->configuration = (kb_configuration){0};
    settle(rigid, state);
    encode(rigid, state);
}

/* The engines count their simulations in globals of their own, which this guards for the process.
 */
static pthread_mutex_t engine_lock = PTHREAD_MUTEX_INITIALIZER;

static kb_status create_simulation(const kb_rigid *rigid, void **simulation, size_t *size,
                                   kb_error *error)
{
    pthread_mutex_lock(&engine_lock);
    const kb_status status = rigid->backend->create(&rigid->setup, simulation, size, error);
    pthread_mutex_unlock(&engine_lock);
    return status;
}

static void destroy_simulation(const kb_rigid *rigid)
{
    pthread_mutex_lock(&engine_lock);
    rigid->backend->destroy(rigid->simulation);
    pthread_mutex_unlock(&engine_lock);
}

kb_status kb_rigid_open(kb_rigid *rigid, const kb_problem *problem, kb_backend_finder *find,
                        kb_error *error)
{
    const kb_model *model = problem->robot->model;
    *rigid = (kb_rigid){.problem = problem};
    if (!model->assemble)
        return kb_fail(error, KB_BAD_INPUT, "%s has no rigid bodies", model->name);
    model->assemble(problem->robot, &rigid->mechanism);
    KB_TRY(check_masses(&rigid->mechanism, model->name, error));
    if (terrain_of(rigid) && !rigid->mechanism.grounded && problem->world->dimensions < 3)
        return kb_fail(error, KB_BAD_INPUT, "the %s moves in a plane, and has no use for a terrain",
                       model->name);
    if (problem->step_order > 1 && rigid->mechanism.grounded)
        return kb_fail(error, KB_BAD_INPUT,
                       "step_order needs a smooth motion, and the %s is in contact with the "
                       "ground; use substeps",
                       model->name);
    if (problem->step_order > 1 && kb_mechanism_has_stops(&rigid->mechanism))
        return kb_fail(error, KB_BAD_INPUT,
                       "step_order needs a smooth motion, and the robot's joints have stops; use "
                       "substeps");
    if (problem->step_order > 1 && model->engine)
        return kb_fail(error, KB_BAD_INPUT,
                       "step_order is not for a robot from an %s file, which chooses its own "
                       "integrator; use substeps",
                       model->name);
    KB_TRY(find(&rigid->backend, error));
    if (model->engine && !(rigid->backend = rigid->backend->for_own_format))
        return kb_fail(error, KB_BAD_INPUT, "only the engine %s moves this robot", model->engine);
    if (problem->world)
        choose_solids(rigid);
    settle(rigid, problem->start);

    rigid->substeps = kb_rigid_substeps(problem, &rigid->mechanism, problem->time_step);
    rigid->setup = (kb_backend_setup){&rigid->mechanism,
                                      problem->world,
                                      rigid->configuration.base.position,
                                      problem->time_step / rigid->substeps,
                                      problem->step_order > 1,
                                      problem->robot->description};
    kb_mechanism_fit_damping(&rigid->mechanism, rigid->setup.step);
    size_t size = 0;
    KB_TRY(create_simulation(rigid, &rigid->simulation, &size, error));
    rigid->state_size = problem->states.size + size;
    rigid->start = calloc(4 * rigid->state_size, sizeof *rigid->start);
    if (!rigid->start)
        return kb_fail_memory(error);
    encode(rigid, rigid->start);
    kb_rigid_restore(rigid, rigid->start);
    return KB_OK;
}

void kb_rigid_close(kb_rigid *rigid)
{
    if (rigid->simulation)
        destroy_simulation(rigid);
    free(rigid->start);
}

/* An engine may drop a body for good once it has been nowhere. */
static void rebuild(kb_rigid *rigid)
{
    void *fresh;
    size_t size;
    kb_error error;
    if (create_simulation(rigid, &fresh, &size, &error) == KB_OK) {
        destroy_simulation(rigid);
        rigid->simulation = fresh;
        rigid->spoiled = rigid->stalled = false;
    }
}

void kb_rigid_restore(kb_rigid *rigid, const double *state)
{
    const size_t named = rigid->problem->states.size;
    if (rigid->spoiled)
        rebuild(rigid);
    memcpy(rigid->named, state, named * sizeof *state);
    rigid->last_step = 0;
    rigid->backend->restore(rigid->simulation, state + named);
    if (!rigid->backend->native)
        rigid->backend->read(rigid->simulation, &rigid->configuration);
}

void kb_rigid_save(const kb_rigid *rigid, double *state)
{
    const size_t named = rigid->problem->states.size;
    memcpy(state, rigid->named, named * sizeof *state);
    rigid->backend->save(rigid->simulation, state + named);
}

void kb_rigid_place(const kb_rigid *rigid, kb_pose *poses)
{
    const kb_robot *robot = rigid->problem->robot;
    if (rigid->backend->native)
        rigid->backend->native->place(rigid->simulation, false, poses);
    else
        robot->model->place(robot->constants, rigid->named, poses);
}

unsigned kb_rigid_substeps(const kb_problem *problem, const kb_mechanism *mechanism, double seconds)
{
    const double asked = seconds / problem->time_step * problem->substeps;
    const double needed = mechanism->longest_step > 0 ? seconds / mechanism->longest_step : 0;
    return (unsigned)fmax(ceil(fmax(asked, needed) - 1e-6), 1);
}

static bool are_sane(const kb_commands *commands, size_t link_count)
{
    double sum =
        kb_dot(commands->force, commands->force) + kb_dot(commands->torque, commands->torque);
    for (const kb_joint_command *joint = commands->joints + 1;
         joint < commands->joints + link_count; joint++)
        sum += joint->effort * joint->effort + joint->speed * joint->speed;
    return sum < absurd_command * absurd_command;
}

static double squared_speed(const kb_configuration *configuration, size_t link_count)
{
    const kb_frame *base = &configuration->base;
    double sum = kb_dot(base->velocity, base->velocity) + kb_dot(base->spin, base->spin);
    for (size_t i = 1; i < link_count; i++)
        sum += configuration->speed[i] * configuration->speed[i];
    return sum;
}

const kb_link *kb_rigid_racing(const kb_rigid *rigid)
{
    const kb_mechanism *m = &rigid->mechanism;
    for (size_t i = 1; i < m->link_count; i++) {
        if (m->links[i].max_speed > 0 &&
            fabs(rigid->configuration.speed[i]) > m->links[i].max_speed)
            return &m->links[i];
    }
    return NULL;
}

/* False if it blew up. */
static bool step_engine(kb_rigid *rigid, const double *control, double seconds)
{
    const kb_mechanism *m = &rigid->mechanism;
    kb_mechanism_drive(m, &rigid->configuration, rigid->named, control, seconds, &rigid->commands);
    if (!are_sane(&rigid->commands, m->link_count))
        return false;
    if (rigid->stalled || !rigid->backend->step(rigid->simulation, &rigid->commands, seconds)) {
        rigid->spoiled = rigid->stalled = true;
        return false;
    }
    rigid->backend->read(rigid->simulation, &rigid->configuration);
    kb_mechanism_read(m, &rigid->configuration, rigid->named);
    rigid->last_step = seconds;

    const double squared = squared_speed(&rigid->configuration, m->link_count);
    if (!(squared < absurd_speed * absurd_speed)) {
        rigid->spoiled = !isfinite(squared);
        return false;
    }
    return true;
}

/* Richardson extrapolation: takes the step in 1, 2, ... equal parts, and weighs the results so that
 * the leading terms of their errors cancel. */
static bool step_extrapolated(kb_rigid *rigid, const double *control, double seconds)
{
    static const double weights[KB_MAX_STEP_ORDER][KB_MAX_STEP_ORDER] = {
        {1}, {-1, 2}, {0.5, -4, 4.5}, {-1.0 / 6, 4, -13.5, 32.0 / 3}};
    const size_t size = rigid->state_size, named = rigid->problem->states.size;
    const unsigned order = rigid->problem->step_order;
    double *from = rigid->start + size, *trial = from + size, *sum = trial + size;
    kb_rigid_save(rigid, from);
    memcpy(sum, from, size * sizeof *sum);
    for (unsigned parts = 1; parts <= order; parts++) {
        if (parts > 1)
            kb_rigid_restore(rigid, from);
        for (unsigned i = 0; i < parts; i++) {
            if (!step_engine(rigid, control, seconds / parts))
                return false;
        }
        kb_rigid_save(rigid, trial);
        if (rigid->backend->unwrap)
            rigid->backend->unwrap(rigid->simulation, from + named, trial + named);
        for (size_t i = named; i < size; i++)
            sum[i] += weights[order - 1][parts - 1] * (trial[i] - from[i]);
    }
    kb_rigid_restore(rigid, sum);
    kb_mechanism_read(&rigid->mechanism, &rigid->configuration, rigid->named);
    return true;
}

kb_fault kb_rigid_advance(kb_rigid *rigid, const double *control, double seconds)
{
    if (rigid->backend->native) {
        rigid->complaint =
            rigid->backend->native->advance(rigid->simulation, control, seconds, rigid->named);
        return rigid->complaint ? KB_BLEW_UP : KB_NO_FAULT;
    }
    if (!(rigid->problem->step_order > 1 ? step_extrapolated : step_engine)(rigid, control,
                                                                            seconds))
        return KB_BLEW_UP;
    return kb_rigid_racing(rigid) ? KB_RACED : kb_rigid_footing(rigid);
}

double kb_rigid_tilt(const kb_rigid *rigid)
{
    const kb_rotation q = rigid->configuration.base.attitude;
    return 2 * kb_atan2(sqrt(q.x * q.x + q.y * q.y), sqrt(q.w * q.w + q.z * q.z));
}

static bool is_over_hole(const kb_rigid *rigid)
{
    const kb_mechanism *m = &rigid->mechanism;
    const kb_terrain *terrain = terrain_of(rigid);
    if (!terrain || terrain->unknown_count == 0)
        return false;
    kb_frame frames[KB_MAX_LINKS];
    kb_mechanism_frames(m, &rigid->configuration, frames);
    for (const kb_hull *hull = m->hulls; hull < m->hulls + m->hull_count; hull++) {
        const kb_vector center = kb_frame_at(&frames[hull->link], hull->center).position;
        const double reach = hull->kind == KB_HULL_BALL ? hull->half.x : kb_norm(hull->half);
        if (kb_terrain_hole_distance(terrain, center.x, center.y, reach) < reach)
            return true;
    }
    return false;
}

const kb_hull *kb_rigid_striking(const kb_rigid *rigid)
{
    return kb_find_strike(terrain_of(rigid), &rigid->mechanism, &rigid->configuration,
                          rigid->last_step);
}

kb_fault kb_rigid_footing(const kb_rigid *rigid)
{
    if (!rigid->mechanism.grounded)
        return KB_NO_FAULT;
    if (is_over_hole(rigid))
        return KB_OVER_HOLE;
    if (kb_rigid_tilt(rigid) > rigid->mechanism.max_tilt)
        return KB_TIPPED;
    return kb_rigid_striking(rigid) ? KB_STRUCK : KB_NO_FAULT;
}
