/* A robot's collision shapes: as hulls towards the ground, and as balls towards obstacles. */
#include "models/articulated/articulated.h"
#include "models/articulated/builder.h"
#include "models/articulated/mesh_shape.h"

#include <stdio.h>

/* Bullet's compound shapes hold no more. */
enum { MAX_BEARING_HULLS = 16 };

/* How far a wheel may be off its axle: in metres, and in radians. Files round π/2 to 1.57. */
static const double max_offset = 1e-4, max_skew = 2e-3;

typedef struct builder {
    const kb_urdf_choices *choices;
    const kb_urdf *urdf;
    kb_articulated *robot;
    kb_mechanism *mechanism;
    const kb_transform *poses;
    const size_t *bodies;
    kb_error *error;

    /* The collision shapes that move, in the base's frame. */
    size_t shape_count;
    kb_urdf_shape shapes[KB_MAX_PARTS];
    size_t owners[KB_MAX_PARTS]; /* the file's links */
} builder;

/* A round mesh that touches the ground is the primitive that it was drawn after, and so can roll.
 */
static void round_off(const builder *b, size_t link, kb_urdf_shape *shape)
{
    const kb_link *body = &b->mechanism->links[b->bodies[link]];
    const kb_urdf_shape mesh = *shape;
    if (mesh.kind != KB_URDF_MESH || !b->choices->links[link].grounded)
        return;
    if (body->joint != KB_HINGE || !kb_mesh_as_wheel(&mesh, body->anchor, body->axis, shape))
        kb_mesh_as_sphere(&mesh, shape);
}

/* Those of a fixed base are left out: it may well stand on an obstacle. */
static kb_status gather_shapes(builder *b)
{
    for (size_t i = b->robot->sources[0]; i < b->urdf->link_count; i++) {
        const kb_urdf_link *link = &b->urdf->links[i];
        for (size_t k = 0;
             k < link->shape_count && (b->bodies[i] > 0 || kb_base_floats(b->choices)); k++) {
            kb_urdf_shape shape = b->urdf->shapes[link->first_shape + k];
            if (b->shape_count == KB_MAX_PARTS)
                return KB_FAIL_AT_LINE(
                    b, shape.line, "more than the limit of %d collision shapes move", KB_MAX_PARTS);
            shape.origin = kb_chain(b->poses[i], shape.origin);
            round_off(b, i, &shape);
            b->owners[b->shape_count] = i;
            b->shapes[b->shape_count++] = shape;
        }
    }
    return KB_OK;
}

static kb_vector axis_of(const kb_urdf_shape *shape)
{
    return kb_rotate(shape->origin.attitude, (kb_vector){0, 0, 1});
}

/* Whether the joint turns the shape into itself. */
static bool is_on_axle(const kb_urdf_shape *shape, const kb_link *link)
{
    const kb_vector arm = kb_minus(shape->origin.position, link->anchor);
    return link->joint == KB_HINGE && shape->kind != KB_URDF_BOX && shape->kind != KB_URDF_MESH &&
           kb_norm(kb_cross(arm, link->axis)) <= max_offset &&
           (shape->kind == KB_URDF_SPHERE ||
            kb_norm(kb_cross(axis_of(shape), link->axis)) <= max_skew);
}

static void find_wheels(builder *b)
{
    const kb_link *links = b->mechanism->links;
    bool *is_wheel = b->robot->is_wheel;
    for (size_t i = 0; i < b->shape_count; i++) {
        const size_t body = b->bodies[b->owners[i]];
        is_wheel[body] |= b->choices->links[b->owners[i]].grounded &&
                          b->urdf->links[b->robot->sources[body]].joint.type == KB_URDF_CONTINUOUS;
    }
    for (size_t i = 0; i < b->shape_count; i++) {
        const size_t body = b->bodies[b->owners[i]];
        is_wheel[body] &= is_on_axle(&b->shapes[i], &links[body]);
    }
    for (size_t i = 0; i < b->mechanism->link_count; i++)
        is_wheel[links[i].parent] = false;
}

static kb_status add_hull(builder *b, size_t shape, kb_hull hull)
{
    kb_mechanism *m = b->mechanism;
    const kb_urdf_link *owner = &b->urdf->links[b->owners[shape]];
    const kb_link_choice *choice = &b->choices->links[b->owners[shape]];
    hull.link = b->bodies[b->owners[shape]];
    hull.bears = choice->grounded;
    size_t bearing = 0;
    for (size_t i = 0; i < m->hull_count; i++)
        bearing += m->hulls[i].bears && m->hulls[i].link == hull.link;

    const size_t line = b->shapes[shape].line;
    if (m->hull_count == KB_MAX_HULLS || (hull.bears && bearing == MAX_BEARING_HULLS))
        return KB_FAIL_AT_LINE(b, line,
                               "at most %d shapes meet the ground, and %d of one body bear on it",
                               KB_MAX_HULLS, MAX_BEARING_HULLS);
    if (hull.bears && fmin(fmin(hull.half.x, hull.half.y), hull.half.z) < 1e-4)
        return KB_FAIL_AT_LINE(b, line, "link \"%s\" bears on a shape that is under 0.2 mm thick",
                               owner->name);
    if (hull.bears && bearing > 0 && m->links[hull.link].friction != choice->friction)
        return KB_FAIL_AT_LINE(
            b, line,
            "link \"%s\" is fixed to another that touches the ground, so the two need "
            "the same friction",
            owner->name);
    if (hull.bears)
        m->links[hull.link].friction = choice->friction;
    snprintf(b->robot->hull_names[m->hull_count], KB_URDF_NAME_BYTES, "%s", owner->name);
    hull.name = b->robot->hull_names[m->hull_count];
    kb_mechanism_add_hull(m, hull);
    return KB_OK;
}

/* A tyre bears as a ball does, and a roller or a capsule as a ball at each end. A mesh is the box
 * around it. */
static kb_status add_hulls_of(builder *b, size_t index)
{
    const kb_urdf_shape *given = &b->shapes[index];
    const kb_urdf_shape primitive = given->kind == KB_URDF_MESH ? kb_mesh_as_box(given) : *given;
    const kb_urdf_shape *shape = &primitive;
    const kb_vector half = kb_shape_half_sides(shape), center = shape->origin.position;
    const bool bears = b->choices->links[b->owners[index]].grounded;
    const bool rolls = is_on_axle(shape, &b->mechanism->links[b->bodies[b->owners[index]]]);
    if (shape->kind == KB_URDF_CYLINDER ? !(bears && rolls) : shape->kind == KB_URDF_BOX || !bears)
        return add_hull(
            b, index,
            (kb_hull){.kind = shape->kind == KB_URDF_CYLINDER ? KB_HULL_CYLINDER : KB_HULL_BOX,
                      .center = center,
                      .attitude = shape->origin.attitude,
                      .half = half});

    const double r = shape->radius, apart = fmax(half.z - r, 0);
    for (int end = apart > 0 ? -1 : 1; end <= 1; end += 2)
        KB_TRY(
            add_hull(b, index,
                     (kb_hull){.kind = KB_HULL_BALL,
                               .half = {r, r, r},
                               .attitude = shape->origin.attitude,
                               .joins_next = end < 0 && apart > r / 2,
                               .center = kb_plus(center, kb_times(end * apart, axis_of(shape)))}));
    return KB_OK;
}

/* Figures trace the last ball of a robot that stays in place, so that is the last body's tip. */
static void put_tip_last(kb_articulated *robot)
{
    kb_ball *last = &robot->balls[robot->ball_count - 1];
    for (kb_ball *ball = robot->balls; ball < last; ball++) {
        const kb_vector anchor = robot->mechanism.links[ball->owner].anchor;
        if (ball->owner > last->owner ||
            (ball->owner == last->owner &&
             kb_norm(kb_minus(ball->center, anchor)) > kb_norm(kb_minus(last->center, anchor)))) {
            const kb_ball further = *ball;
            *ball = *last;
            *last = further;
        }
    }
}

static kb_status add_balls(builder *b)
{
    kb_articulated *robot = b->robot;
    const size_t asked = b->choices->settings.balls;
    robot->ball_count = kb_cover_with_balls(
        b->shapes, b->shape_count, asked > b->shape_count ? asked : b->shape_count, robot->balls);
    if (robot->ball_count == 0 && b->shape_count > 0)
        return kb_fail_memory(b->error);
    for (kb_ball *ball = robot->balls; ball < robot->balls + robot->ball_count; ball++)
        ball->owner = b->bodies[b->owners[ball->owner]];
    for (size_t i = !kb_base_floats(b->choices);
         b->shape_count == 0 && i < b->mechanism->link_count; i++)
        robot->balls[robot->ball_count++] = (kb_ball){i, b->mechanism->links[i].center, 0};
    put_tip_last(robot);
    return KB_OK;
}

kb_status kb_articulate_shapes(const kb_urdf_choices *choices, const kb_transform *poses,
                               const size_t *bodies, kb_articulated *robot, kb_error *error)
{
    builder b = {choices, choices->urdf, robot, &robot->mechanism, poses, bodies, .error = error};
    KB_TRY(gather_shapes(&b));
    find_wheels(&b);

    bool grounded = false;
    for (size_t i = 0; i < b.shape_count; i++)
        grounded = grounded || choices->links[b.owners[i]].grounded;
    for (size_t i = 0; grounded && i < b.shape_count; i++)
        KB_TRY(add_hulls_of(&b, i));
    return add_balls(&b);
}
