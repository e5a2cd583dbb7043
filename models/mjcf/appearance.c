/* What figures draw of an MJCF robot. */
#include "models/mjcf/robot.h"

#include <string.h>

_Static_assert((int)KB_MJCF_MAX_BODIES <= KB_MAX_BODIES, "figures have room for any model");

/* The geoms that MuJoCo's viewer shows; all of them, if it would show none that moves. Its default
 * grey is no colour. */
static void list_visuals(const kb_robot *robot, kb_visual_visitor *visit, void *context)
{
    const kb_mjcf *file = ((const kb_mjcf_robot *)robot->description)->file;
    const kb_mjcf_geom *end = file->geoms + file->geom_count;
    bool any_shown = false;
    for (const kb_mjcf_geom *g = file->geoms; g < end; g++)
        any_shown |= g->colour[3] > 0 && file->bodies[g->body].mover > 0;
    for (const kb_mjcf_geom *g = file->geoms; g < end; g++) {
        kb_visual visual = kb_visual_of_shape(&g->shape);
        if (g->mesh) {
            visual = (kb_visual){KB_VISUAL_MESH, {1, 1, 1}, g->shape.origin, .mesh = g->mesh};
            visual.origin.position =
                kb_transform_point(&g->shape.origin, kb_times(-1, g->mesh_center));
        }
        visual.kind = g->is_ellipsoid ? KB_VISUAL_ELLIPSOID : visual.kind;
        visual.body = g->body;
        visual.fixed = file->bodies[g->body].mover == 0;
        visual.coloured = g->colour[0] != 0.5 || g->colour[1] != 0.5 || g->colour[2] != 0.5;
        memcpy(visual.colour, g->colour, sizeof visual.colour);
        if (!g->is_plane && (g->colour[3] > 0 || !any_shown))
            visit(context, &visual);
    }
}

static void place_bodies(const kb_robot *robot, const double *state, const double *joints,
                         kb_transform *frames)
{
    const kb_mjcf_robot *own = robot->description;
    double positions[KB_MJCF_MAX_POSITIONS];
    if (!joints)
        kb_mjcf_robot_write(own, state, KB_MJCF_POSITIONS, positions);
    kb_mjcf_poses(own->file, joints ? joints : positions, own->keyframe, frames);
}

static size_t place_tips(const kb_robot *robot, const double *state, kb_vector *tips)
{
    const kb_mjcf_robot *own = robot->description;
    double positions[KB_MJCF_MAX_POSITIONS];
    kb_mjcf_robot_write(own, state, KB_MJCF_POSITIONS, positions);
    tips[0] = kb_mjcf_robot_locate(own, &own->tip, positions);
    return 1;
}

static bool is_flat_across(const kb_mjcf_robot *own, size_t axis)
{
    const double *positions = own->keyframe->state.fields[KB_MJCF_POSITIONS];
    const kb_mjcf *file = own->file;
    for (const kb_mjcf_joint *j = file->joints; j < file->joints + file->joint_count; j++) {
        double direction[3];
        kb_vector_store(
            kb_rotate(kb_mjcf_pose(file, j->body, positions, own->keyframe).attitude, j->axis),
            direction);
        if (j->type < KB_MJCF_SLIDE ||
            fabs(fabs(direction[axis]) - (j->type == KB_MJCF_HINGE)) > 1e-6)
            return false;
    }
    return true;
}

static void enclose_solids(const kb_robot *robot, const double *state, kb_stage *stage)
{
    const kb_mjcf_robot *own = robot->description;
    kb_transform frames[KB_MJCF_MAX_BODIES];
    place_bodies(robot, state, NULL, frames);
    for (size_t i = 0; i < 2 * own->solid_count; i++) {
        const kb_capsule *solid = &own->solids[i / 2];
        double at[3];
        kb_vector_store(kb_transform_point(&frames[own->solid_bodies[i / 2]], solid->ends[i % 2]),
                        at);
        for (size_t axis = 0; axis < 3; axis++) {
            stage->min[axis] = fmin(stage->min[axis], at[axis] - solid->radius);
            stage->max[axis] = fmax(stage->max[axis], at[axis] + solid->radius);
        }
    }
}

/* Around the start, in the poses that its joints can take without sliding far. */
static kb_stage stage_of(const kb_robot *robot, const double *start)
{
    enum { POSES = 64 };
    const kb_mjcf_robot *own = robot->description;
    kb_stage stage = {
        {INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}, .still_axis = 3};
    kb_random random = kb_random_seeded(0, 0);
    double state[KB_MAX_COORDINATES];
    memcpy(state, start, own->states.size * sizeof *state);
    for (int pose = 0; pose < POSES; pose++) {
        enclose_solids(robot, state, &stage);
        for (size_t i = 0; i < own->keyframes.pose_size; i++) {
            const kb_coordinate *c = &own->states.coordinates[i];
            const bool roams = kb_sample_width(c) >= 50;
            if (c->kind != KB_ATTITUDE && !(own->floats && i < 3))
                state[i] = kb_random_between(&random, roams ? start[i] - 0.25 : kb_sample_min(c),
                                             roams ? start[i] + 0.25 : kb_sample_max(c));
        }
    }
    for (size_t axis = 0; axis < 3 && own->solid_count == 0; axis++)
        stage.min[axis] = -(stage.max[axis] = 1);
    for (const kb_mjcf_geom *g = own->file->geoms; g < own->file->geoms + own->file->geom_count;
         g++) {
        const kb_transform at =
            kb_chain(kb_mjcf_pose(own->file, g->body,
                                  own->keyframe->state.fields[KB_MJCF_POSITIONS], own->keyframe),
                     g->shape.origin);
        if (g->is_plane && !stage.has_floor && at.position.z < stage.max[2] &&
            kb_rotate(at.attitude, (kb_vector){0, 0, 1}).z > 1 - 1e-6) {
            stage.min[2] = at.position.z;
            stage.has_floor = true;
        }
    }
    for (size_t k = 0; k < 3 && stage.still_axis == 3; k++)
        stage.still_axis = is_flat_across(own, (k + 1) % 3) ? (k + 1) % 3 : 3;
    return stage;
}

static void aim(const kb_robot *robot, const double *goal, const double *weights, double tip[3])
{
    const kb_mjcf_robot *own = robot->description;
    double state[KB_MAX_COORDINATES] = {0};
    kb_vector at, moved;
    for (size_t i = 0; i < own->states.size; i++)
        state[i] = weights[i] > 0 ? goal[i] : own->keyframes.rest[i];
    place_tips(robot, state, &at);
    kb_vector_store(at, tip);
    for (size_t i = 0; i < own->keyframes.pose_size; i++) {
        if (weights[i] > 0)
            continue;
        double shift[3];
        state[i] += 0.5;
        place_tips(robot, state, &moved);
        state[i] -= 0.5;
        kb_vector_store(kb_minus(moved, at), shift);
        for (size_t axis = 0; axis < 3; axis++)
            tip[axis] = fabs(shift[axis]) > 1e-9 ? NAN : tip[axis];
    }
    for (size_t i = 0; i < own->states.size; i++) {
        const kb_mjcf_source *source = &own->sources[i];
        if (weights[i] > 0 && source->kind == KB_MJCF_POINT && source->origin.body == 0 &&
            source->place.body == own->tip.body) {
            double origin[3];
            kb_vector_store(source->origin.offset, origin);
            tip[source->axis] = origin[source->axis] + goal[i];
        }
    }
}

const kb_appearance kb_mjcf_appearance = {list_visuals, NULL,     place_bodies,
                                          place_tips,   stage_of, aim};
