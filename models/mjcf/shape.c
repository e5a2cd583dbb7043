/* An MJCF robot towards obstacles, and in figures. */
#include "models/mjcf/robot.h"

#include <stdlib.h>

typedef struct builder {
    kb_mjcf_robot *robot;
    const kb_mjcf *file;
    kb_transform frames[KB_MJCF_MAX_BODIES]; /* at the keyframe */
    bool collides[KB_MJCF_MAX_BODIES];       /* the mover has a geom that does */
    size_t geom_counts[KB_MJCF_MAX_BODIES];  /* of those that count, by mover */

    size_t count; /* of the shapes, each in the frame of the mover that owns it */
    kb_urdf_shape shapes[KB_MAX_PARTS];
    size_t owners[KB_MAX_PARTS];
    kb_mesh_shape meshes[KB_MAX_PARTS];
} builder;

static size_t mover_of(const builder *b, const kb_mjcf_geom *geom)
{
    return b->file->bodies[geom->body].mover;
}

/* A body's geoms that collide stand for it, or all of them if none does. */
static bool counts(const builder *b, const kb_mjcf_geom *geom)
{
    return geom->collides || !b->collides[mover_of(b, geom)];
}

static kb_urdf_shape shape_in_mover(const builder *b, const kb_mjcf_geom *geom)
{
    const kb_mjcf_body *bodies = b->file->bodies;
    kb_urdf_shape shape = geom->shape;
    for (size_t i = geom->body; i != bodies[geom->body].mover; i = bodies[i].parent)
        shape.origin = kb_chain(bodies[i].mocap >= 0 ? b->frames[i] : bodies[i].pose, shape.origin);
    return shape;
}

static kb_urdf_shape box_around(const builder *b, size_t mover)
{
    double min[3] = {INFINITY, INFINITY, INFINITY}, max[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (const kb_mjcf_geom *g = b->file->geoms; g < b->file->geoms + b->file->geom_count; g++) {
        if (mover_of(b, g) != mover || !counts(b, g))
            continue;
        const kb_urdf_shape shape = shape_in_mover(b, g);
        const kb_vector half = kb_shape_half_sides(&shape);
        for (int corner = 0; corner < 8; corner++) {
            const kb_vector arm = {corner & 1 ? half.x : -half.x, corner & 2 ? half.y : -half.y,
                                   corner & 4 ? half.z : -half.z};
            double at[3];
            kb_vector_store(kb_transform_point(&shape.origin, arm), at);
            for (size_t axis = 0; axis < 3; axis++) {
                min[axis] = fmin(min[axis], at[axis]);
                max[axis] = fmax(max[axis], at[axis]);
            }
        }
    }
    const kb_vector low = kb_vector_of(min), high = kb_vector_of(max);
    return (kb_urdf_shape){.kind = KB_URDF_BOX,
                           .origin = {kb_times(0.5, kb_plus(low, high)), {.w = 1}},
                           .size = kb_minus(high, low)};
}

static void add_shape(builder *b, const kb_mjcf_geom *geom, bool with_meshes)
{
    kb_urdf_shape *shape = &b->shapes[b->count];
    *shape = shape_in_mover(b, geom);
    if (with_meshes && geom->mesh && geom->mesh->triangle_count > 0) {
        b->meshes[b->count].mesh = *geom->mesh;
        shape->mesh = &b->meshes[b->count];
        shape->kind = KB_URDF_MESH;
        shape->origin.position =
            kb_transform_point(&shape->origin, kb_times(-1, geom->mesh_center));
    }
    b->owners[b->count++] = mover_of(b, geom);
}

/* The bodies with the most geoms become one box each, until the shapes are few enough. */
static void gather_shapes(builder *b, bool with_meshes)
{
    _Static_assert((int)KB_MJCF_MAX_BODIES <= KB_MAX_PARTS,
                   "one shape for each body is few enough");
    const kb_mjcf *file = b->file;
    bool boxed[KB_MJCF_MAX_BODIES] = {false};
    size_t total = 0;
    for (size_t i = 1; i < file->body_count; i++)
        total += b->geom_counts[i];
    while (total > KB_MAX_PARTS) {
        size_t fullest = 0;
        for (size_t i = 1, most = 1; i < file->body_count; i++) {
            if (!boxed[i] && b->geom_counts[i] > most)
                most = b->geom_counts[fullest = i];
        }
        total -= b->geom_counts[fullest] - 1;
        boxed[fullest] = true;
        b->owners[b->count] = fullest;
        b->shapes[b->count++] = box_around(b, fullest);
    }
    for (const kb_mjcf_geom *g = file->geoms; g < file->geoms + file->geom_count; g++) {
        if (mover_of(b, g) > 0 && !boxed[mover_of(b, g)] && counts(b, g))
            add_shape(b, g, with_meshes);
    }
    if (b->count == 0) {
        b->owners[0] = file->joints[0].body;
        b->shapes[b->count++] = (kb_urdf_shape){.kind = KB_URDF_SPHERE, .origin.attitude.w = 1};
    }
}

/* How far from the world's origin a point of a body can get. */
static double reach_of(const builder *b, size_t body, kb_vector point, double travel)
{
    double reach = kb_norm(point);
    for (; body > 0; body = b->file->bodies[body].parent) {
        const kb_mjcf_body *own = &b->file->bodies[body];
        reach += kb_norm(own->pose.position);
        for (size_t i = 0; i < own->joint_count; i++) {
            const kb_mjcf_joint *j = &b->file->joints[own->first_joint + i];
            const double range = fmax(j->reference - j->lower, j->upper - j->reference);
            if (j->type == KB_MJCF_HINGE || j->type == KB_MJCF_BALL)
                reach += 2 * kb_norm(j->anchor);
            else
                reach += isfinite(range) ? range : travel;
        }
    }
    return reach;
}

/* From the ball up to the world, through each body's joints from its last to its first. */
static void lengthen_arms(const builder *b, const kb_ball *ball)
{
    kb_mjcf_robot *robot = b->robot;
    kb_vector from = ball->center;
    double arm = 0;
    for (size_t body = ball->owner; body > 0; body = b->file->bodies[body].parent) {
        const kb_mjcf_body *own = &b->file->bodies[body];
        for (size_t i = own->first_joint + own->joint_count; i-- > own->first_joint;) {
            const kb_mjcf_joint *joint = &b->file->joints[i];
            if (joint->type == KB_MJCF_SLIDE)
                continue;
            const kb_vector anchor = joint->type == KB_MJCF_FREE ? (kb_vector){0} : joint->anchor;
            arm += kb_norm(kb_minus(from, anchor));
            from = anchor;
            robot->arms[i] = fmax(robot->arms[i], arm);
        }
        from = kb_transform_point(&own->pose, from);
    }
}

static void find_turned_sliders(const builder *b)
{
    bool turns[KB_MJCF_MAX_BODIES] = {false};
    for (size_t body = 1; body < b->file->body_count; body++) {
        const kb_mjcf_body *own = &b->file->bodies[body];
        turns[body] = turns[own->parent];
        for (size_t i = own->first_joint; i < own->first_joint + own->joint_count; i++) {
            b->robot->turned[i] = turns[body];
            turns[body] |= b->file->joints[i].type != KB_MJCF_SLIDE;
        }
    }
}

static void add_solid(kb_mjcf_robot *robot, size_t body, const kb_transform *origin, kb_vector from,
                      kb_vector to, double radius)
{
    if (robot->solid_count == KB_MJCF_MAX_SOLIDS)
        return;
    robot->solid_bodies[robot->solid_count] = body;
    robot->solids[robot->solid_count++] =
        (kb_capsule){{kb_transform_point(origin, from), kb_transform_point(origin, to)}, radius};
}

/* A box becomes capsules side by side along its longest side, as thick as its shortest. */
static void add_box(kb_mjcf_robot *robot, size_t body, const kb_transform *origin, kb_vector sides,
                    bool room)
{
    double half[3];
    kb_vector_store(sides, half);
    size_t longest = 2;
    for (size_t axis = 0; axis < 2; axis++)
        longest = half[axis] > half[longest] ? axis : longest;
    const size_t a = (longest + 1) % 3, c = (longest + 2) % 3, middle = half[a] > half[c] ? a : c;
    const double thinnest = fmin(half[a], half[c]);
    const int rows = !room || half[middle] < 1.5 * thinnest ? 1
                     : half[middle] < 3 * thinnest          ? 2
                                                            : 4;
    const double radius = rows == 1 ? (half[middle] + thinnest) / 2 : thinnest;
    for (int row = 0; row < rows; row++) {
        double from[3] = {0}, to[3] = {0};
        to[longest] = half[longest] - radius;
        from[longest] = -to[longest];
        from[middle] = to[middle] =
            rows > 1 ? (2.0 * row / (rows - 1) - 1) * (half[middle] - radius) : 0;
        add_solid(robot, body, origin, kb_vector_of(from), kb_vector_of(to), radius);
    }
}

/* What moves comes first, in case there is no room for the rest. */
static void add_solids(const builder *b)
{
    const kb_mjcf *file = b->file;
    size_t total = 0;
    for (size_t i = 0; i < file->body_count; i++)
        total += b->geom_counts[i];
    for (int still = 0; still < 2; still++) {
        for (const kb_mjcf_geom *g = file->geoms; g < file->geoms + file->geom_count; g++) {
            const size_t mover = mover_of(b, g);
            if ((mover == 0) != still || !(counts(b, g) || mover == 0) || g->is_plane)
                continue;
            const kb_urdf_shape shape = shape_in_mover(b, g);
            add_box(b->robot, mover, &shape.origin, kb_shape_half_sides(&shape),
                    total <= KB_MJCF_MAX_SOLIDS / 4);
        }
    }
}

/* The first point that is a coordinate; or the body that travels; or else the furthest end. */
static kb_mjcf_place choose_tip(const builder *b, double travel)
{
    const kb_mjcf_robot *robot = b->robot;
    for (size_t i = 0; i < robot->states.size; i++) {
        if (robot->sources[i].kind == KB_MJCF_POINT)
            return robot->sources[i].place;
    }
    for (const kb_mjcf_joint *j = b->file->joints; j < b->file->joints + b->file->joint_count;
         j++) {
        const bool roams = j->type == KB_MJCF_SLIDE && !j->actuated && isinf(j->upper);
        if (j->driven && (j->type == KB_MJCF_FREE || roams))
            return (kb_mjcf_place){.body = j->body};
    }
    kb_mjcf_place tip = {0};
    double furthest = -1;
    for (size_t i = 0; i < 2 * robot->solid_count && robot->solid_bodies[i / 2] > 0; i++) {
        const kb_mjcf_place end = {robot->solid_bodies[i / 2], robot->solids[i / 2].ends[i % 2]};
        const double reach = reach_of(b, end.body, end.offset, travel);
        if (b->file->joints[b->file->bodies[end.body].first_joint].driven && reach > furthest) {
            furthest = reach;
            tip = end;
        }
    }
    return tip;
}

static kb_status build(builder *b, size_t max_balls, bool with_meshes, double travel,
                       kb_error *error)
{
    kb_mjcf_robot *robot = b->robot;
    const kb_mjcf_geom *end = b->file->geoms + b->file->geom_count;
    kb_mjcf_poses(b->file, robot->keyframe->state.fields[KB_MJCF_POSITIONS], robot->keyframe,
                  b->frames);
    for (const kb_mjcf_geom *g = b->file->geoms; g < end; g++)
        b->collides[mover_of(b, g)] |= g->collides;
    for (const kb_mjcf_geom *g = b->file->geoms; g < end; g++)
        b->geom_counts[mover_of(b, g)] += counts(b, g);

    gather_shapes(b, with_meshes);
    robot->ball_count = kb_cover_with_balls(
        b->shapes, b->count, max_balls > b->count ? max_balls : b->count, robot->balls);
    if (robot->ball_count == 0)
        return kb_fail_memory(error);
    for (kb_ball *ball = robot->balls; ball < robot->balls + robot->ball_count; ball++) {
        ball->owner = b->owners[ball->owner];
        lengthen_arms(b, ball);
        robot->reach =
            fmax(robot->reach, reach_of(b, ball->owner, ball->center, travel) + ball->radius);
    }
    find_turned_sliders(b);
    add_solids(b);
    robot->tip = choose_tip(b, travel);
    return KB_OK;
}

kb_status kb_mjcf_robot_shape(kb_mjcf_robot *robot, size_t max_balls, bool with_meshes,
                              double travel, kb_error *error)
{
    builder *b = calloc(1, sizeof *b);
    if (!b)
        return kb_fail_memory(error);
    b->robot = robot;
    b->file = robot->file;
    const kb_status status = build(b, max_balls, with_meshes, travel, error);
    for (size_t i = 0; i < b->count; i++) {
        b->meshes[i].mesh = (kb_mesh){0}; /* which is the file's */
        kb_mesh_shape_free(&b->meshes[i]);
    }
    free(b);
    return status;
}
