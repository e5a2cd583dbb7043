#include "models/mjcf/robot.h"

#include "core/base/elementary.h"

#include <string.h>

/* Its direction is the axis, and its length the angle, up to π. */
static void store_rotation_vector(const double *q, double *turn)
{
    const double sine = kb_norm(kb_vector_of(q + 1)), sign = q[0] < 0 ? -1 : 1;
    const double scale = sine > 0 ? sign * 2 * kb_atan2(sine, fabs(q[0])) / sine : 0;
    kb_vector_store(kb_times(scale, kb_vector_of(q + 1)), turn);
}

kb_vector kb_mjcf_robot_locate(const kb_mjcf_robot *robot, const kb_mjcf_place *place,
                               const double *positions)
{
    if (place->body == 0)
        return place->offset;
    const kb_transform pose = kb_mjcf_pose(robot->file, place->body, positions, robot->keyframe);
    return kb_transform_point(&pose, place->offset);
}

/* Whether the two are axes of one vector. */
static bool are_alike(const kb_mjcf_source *a, const kb_mjcf_source *b)
{
    return a->kind == b->kind && a->index == b->index;
}

void kb_mjcf_robot_read(const kb_mjcf_robot *robot, const kb_mjcf_state *state, double *named)
{
    const double *positions = state->fields[KB_MJCF_POSITIONS];
    double vector[3] = {0};
    for (size_t i = 0; i < robot->states.size; i++) {
        const kb_mjcf_source *source = &robot->sources[i];
        if (source->kind <= KB_MJCF_ANGLE) {
            const double number = state->fields[source->field][source->index];
            named[i] = source->kind == KB_MJCF_ANGLE ? kb_wrap(number) : number;
            continue;
        }
        const bool known = i > 0 && are_alike(source, source - 1);
        if (!known && source->kind == KB_MJCF_ROTATION)
            store_rotation_vector(positions + source->index, vector);
        else if (!known)
            kb_vector_store(kb_minus(kb_mjcf_robot_locate(robot, &source->place, positions),
                                     kb_mjcf_robot_locate(robot, &source->origin, positions)),
                            vector);
        named[i] = vector[source->axis];
    }
}

/* Gives how many coordinates from `first` on belong to that quaternion. */
static size_t write_rotation(const kb_mjcf_robot *robot, size_t first, const double *named,
                             double *q)
{
    double turn[3];
    bool changed = false;
    size_t end = first;
    store_rotation_vector(q, turn);
    for (; end < robot->states.size && are_alike(&robot->sources[end], &robot->sources[first]);
         end++) {
        changed = changed || turn[robot->sources[end].axis] != named[end];
        turn[robot->sources[end].axis] = named[end];
    }
    const double angle = kb_norm(kb_vector_of(turn));
    if (changed)
        kb_rotation_store(kb_turn(kb_times(angle > 0 ? 1 / angle : 0, kb_vector_of(turn)), angle),
                          q);
    return end - first;
}

void kb_mjcf_robot_write(const kb_mjcf_robot *robot, const double *named, kb_mjcf_field field,
                         double *numbers)
{
    if (robot->file->sizes[field] > 0)
        memcpy(numbers, robot->keyframe->state.fields[field],
               robot->file->sizes[field] * sizeof *numbers);
    for (size_t i = 0; i < robot->states.size; i++) {
        const kb_mjcf_source *source = &robot->sources[i];
        if (source->kind == KB_MJCF_POINT || source->field != field)
            continue;
        double *number = numbers + source->index;
        if (source->kind == KB_MJCF_ROTATION)
            i += write_rotation(robot, i, named, number) - 1;
        else if (source->kind == KB_MJCF_NUMBER || kb_wrap(kb_wrap(kb_wrap(*number))) != named[i])
            *number = named[i];
    }
}

void kb_mjcf_robot_place(const kb_mjcf_robot *robot, const double *positions, kb_pose *poses)
{
    kb_transform frames[KB_MJCF_MAX_BODIES];
    kb_mjcf_poses(robot->file, positions, robot->keyframe, frames);
    for (size_t i = 0; i < robot->ball_count; i++) {
        const kb_ball *ball = &robot->balls[i];
        const kb_vector at = kb_transform_point(&frames[ball->owner], ball->center);
        poses[i] = (kb_pose){.x = at.x, .y = at.y, .z = at.z, .cos = 1};
    }
}

/* The joints are moved one by one. Turning between two unit quaternions moves a point by at most
 * twice their distance, for each metre of its arm. */
double kb_mjcf_robot_travel(const kb_mjcf_robot *robot, const double *before, const double *after)
{
    double travel = 0, turn = 0, extension = 0;
    for (size_t i = 0; i < robot->file->joint_count; i++) {
        const kb_mjcf_joint *joint = &robot->file->joints[i];
        const double *a = before + joint->position, *b = after + joint->position;
        if (joint->type == KB_MJCF_SLIDE) {
            travel += fabs(*b - *a);
            extension += robot->turned[i] ? fabs(*a - joint->reference) + fabs(*b - *a) : 0;
            continue;
        }
        const size_t skipped = joint->type == KB_MJCF_FREE ? 3 : 0;
        const double angle = joint->type == KB_MJCF_HINGE
                                 ? fabs(*b - *a)
                                 : 2 * kb_euclidean_distance(a + skipped, b + skipped, 4);
        travel += angle * robot->arms[i] + kb_euclidean_distance(a, b, skipped);
        turn += angle;
    }
    return travel + turn * extension;
}

typedef struct mjcf_constants {
    const kb_mjcf_robot *description;
} mjcf_constants;

static kb_status describe(kb_robot *robot, kb_error *error)
{
    (void)error;
    const kb_mjcf_robot *own = robot->description;
    KB_BIND_ROBOT(mjcf_constants, robot)->description = own;
    robot->states = own->states;
    robot->controls = own->controls;
    robot->keyframes = &own->keyframes;
    robot->position_size = own->floats ? 3 : 0;
    robot->mobility = own->mobility;
    robot->reach = own->reach;
    robot->shape.part_count = own->ball_count;
    for (size_t i = 0; i < own->ball_count; i++)
        robot->shape.parts[i] = (kb_part){.radius = own->balls[i].radius};
    return KB_OK;
}

const kb_mjcf_robot *kb_mjcf_robot_of(const kb_robot *robot)
{
    return robot->model->name == kb_model_mjcf.name ? robot->description : NULL;
}

static void place(const void *constants, const kb_lane *state, kb_pose *poses)
{
    const kb_mjcf_robot *own = ((const mjcf_constants *)constants)->description;
    double positions[KB_MJCF_MAX_POSITIONS];
    kb_mjcf_robot_write(own, state, KB_MJCF_POSITIONS, positions);
    kb_mjcf_robot_place(own, positions, poses);
}

void kb_mjcf_robot_derive(const kb_mjcf_robot *robot, double *named)
{
    double positions[KB_MJCF_MAX_POSITIONS], read[KB_MAX_COORDINATES];
    kb_mjcf_state written = robot->keyframe->state;
    kb_mjcf_robot_write(robot, named, KB_MJCF_POSITIONS, positions);
    written.fields[KB_MJCF_POSITIONS] = positions;
    kb_mjcf_robot_read(robot, &written, read);
    for (size_t i = 0; i < robot->states.size; i++)
        named[i] = robot->sources[i].kind == KB_MJCF_POINT ? read[i] : named[i];
}

static void derive(const kb_robot *robot, double *state)
{
    kb_mjcf_robot_derive(robot->description, state);
}

/* MuJoCo has the bodies. This says only how long its steps may be. */
static void assemble(const kb_robot *robot, kb_mechanism *mechanism)
{
    kb_mechanism_add_link(mechanism, (kb_link){.joint = KB_WELD});
    mechanism->longest_step = ((const kb_mjcf_robot *)robot->description)->file->time_step;
}

static const kb_parameter no_parameters[] = {{0}};

KB_MODEL(mjcf) = {
    .name = "mjcf",
    .summary = "a robot of your own, from a MuJoCo file",
    .parameters = no_parameters,
    .engine = "mujoco",
    .world_dimensions = 3,
    .describe = describe,
    .derive = derive,
    .place = place,
    .assemble = assemble,
    .appearance = &kb_mjcf_appearance,
};
