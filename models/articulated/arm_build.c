/* From a URDF's links to an arm's bodies: links that no chosen joint parts are one body. */
#include "models/articulated/arm.h"

/* The planners' test holds positions as floats, which are too coarse past these. */
static const double max_position = 100, max_reach = 100;

/* Of a slider whose own limit is past the reach. It leaves room for three in a row. */
static const double longest_slide = 25;

typedef struct builder {
    const kb_urdf *urdf;
    const char *path;
    const kb_arm_choice *choice;
    kb_arm *arm;
    kb_error *error;

    size_t body_of[KB_URDF_MAX_LINKS];
    kb_transform frame_of[KB_URDF_MAX_LINKS]; /* in its body's frame */
    size_t link_of[KB_ARM_MAX_CAPSULES];
} builder;

#define refuse(b, line, ...)                                                                       \
    (kb_error_set((b)->error, __VA_ARGS__),                                                        \
     kb_error_prefix((b)->error, "%s:%zu: ", (b)->path, (line)), KB_BAD_INPUT)

/* A joint's position is multiplier · that of the joint of `link` + offset. */
typedef struct drive {
    size_t link;
    double multiplier, offset;
} drive;

static kb_status follow_mimics(const builder *b, size_t link, drive *d)
{
    *d = (drive){link, 1, 0};
    for (size_t hops = 0; b->urdf->links[d->link].joint.mimics; hops++) {
        const kb_urdf_joint *joint = &b->urdf->links[d->link].joint;
        if (hops == b->urdf->link_count)
            return refuse(b, joint->line, "the joint \"%s\" mimics itself", joint->name);
        *d = (drive){joint->leader, d->multiplier * joint->multiplier,
                     d->offset + d->multiplier * joint->offset};
    }
    return KB_OK;
}

/* The rotation that takes z to a unit axis. */
static kb_rotation aim(kb_vector axis)
{
    const bool down = axis.z < 0;
    const kb_vector up = down ? kb_times(-1, axis) : axis;
    const double length = sqrt(2 * (1 + up.z));
    const kb_rotation q = {(1 + up.z) / length, -up.y / length, up.x / length, 0};
    return down ? kb_compose(q, (kb_rotation){.x = 1}) : q;
}

/* The joint, with a limit that no arm could have held to one that it can. */
static kb_urdf_joint within_reach(kb_urdf_joint joint)
{
    const double limit = joint.type == KB_URDF_PRISMATIC ? longest_slide : max_position;
    if (joint.type != KB_URDF_CONTINUOUS && joint.lower <= -max_position && joint.upper > -limit)
        joint.lower = -limit;
    if (joint.type != KB_URDF_CONTINUOUS && joint.upper >= max_position && joint.lower < limit)
        joint.upper = limit;
    return joint;
}

static kb_status check_range(const builder *b, const kb_urdf_joint *joint, const drive *d,
                             const kb_urdf_joint *leader)
{
    const bool endless = leader->type == KB_URDF_CONTINUOUS;
    if (endless && (joint->type == KB_URDF_PRISMATIC || d->multiplier != round(d->multiplier)))
        return refuse(b, joint->line,
                      "the joint \"%s\" mimics the continuous joint \"%s\", so it must turn by a "
                      "whole multiple of it",
                      joint->name, leader->name);
    const double furthest = endless ? KB_PI : fmax(fabs(leader->lower), fabs(leader->upper));
    if (!(fabs(d->multiplier) * furthest + fabs(d->offset) <= max_position))
        return refuse(b, joint->line,
                      "the joint \"%s\" goes past an arm's limit of %g rad or m; one that turns "
                      "without end is of type continuous",
                      joint->name, max_position);
    return KB_OK;
}

static kb_status add_link(builder *b, size_t link)
{
    const kb_urdf_link *l = &b->urdf->links[link];
    const kb_urdf_joint *joint = &l->joint;
    if (joint->type == KB_URDF_FLOATING || joint->type == KB_URDF_PLANAR)
        return refuse(b, joint->line,
                      "the joint \"%s\" is %s, but an arm's are revolute, continuous, prismatic or "
                      "fixed",
                      joint->name, kb_urdf_joint_types[joint->type]);
    b->body_of[link] = b->body_of[l->parent];
    b->frame_of[link] = kb_chain(b->frame_of[l->parent], joint->origin);
    if (joint->type == KB_URDF_FIXED)
        return KB_OK;

    drive d;
    KB_TRY(follow_mimics(b, link, &d));
    const bool slides = joint->type == KB_URDF_PRISMATIC;
    size_t coordinate = 0;
    while (coordinate < b->choice->joint_count && b->choice->joints[coordinate] != d.link)
        coordinate++;
    if (coordinate == b->choice->joint_count) {
        const double at = d.multiplier * b->choice->positions[d.link] + d.offset;
        b->frame_of[link] = kb_chain(b->frame_of[link],
                                     slides ? (kb_transform){kb_times(at, joint->axis), {.w = 1}}
                                            : (kb_transform){.attitude = kb_turn(joint->axis, at)});
        return KB_OK;
    }

    KB_TRY(check_range(b, joint, &d, &b->arm->joints[coordinate]));
    if (b->arm->body_count == KB_ARM_MAX_BODIES)
        return refuse(b, joint->line, "with \"%s\", more than the limit of %d joints move",
                      joint->name, KB_ARM_MAX_BODIES - 1);
    const kb_rotation along = aim(joint->axis);
    b->arm->bodies[b->arm->body_count] =
        (kb_arm_body){.parent = b->body_of[link],
                      .origin = kb_chain(b->frame_of[link], (kb_transform){.attitude = along}),
                      .slides = slides,
                      .coordinate = coordinate,
                      .multiplier = d.multiplier,
                      .offset = d.offset};
    b->body_of[link] = b->arm->body_count++;
    b->frame_of[link] = (kb_transform){.attitude = kb_inverse(along)};
    return KB_OK;
}

/* `capsule` is given in `frame`, and that in the link's. */
static kb_status add_part(builder *b, size_t link, kb_transform frame, kb_capsule capsule)
{
    const kb_urdf_link *l = &b->urdf->links[link];
    if (b->arm->part_count == KB_ARM_MAX_CAPSULES)
        return refuse(b, l->line, "with the link \"%s\", the arm is over the limit of %d capsules",
                      l->name, KB_ARM_MAX_CAPSULES);
    frame = kb_chain(b->frame_of[link], frame);
    b->link_of[b->arm->part_count] = link;
    kb_arm_part *part = &b->arm->parts[b->arm->part_count++];
    *part =
        (kb_arm_part){kb_carry_capsule(&frame, capsule), .body = b->body_of[link], .frame = frame};
    memcpy(part->link, l->name, sizeof part->link);
    return KB_OK;
}

/* Capsules along its longest side, abreast, each round a strip that is about square. */
static kb_status add_box(builder *b, size_t link, const kb_urdf_shape *box)
{
    enum { MAX_STRIPS = 8 };
    const double size[3] = {box->size.x, box->size.y, box->size.z};
    size_t along = 0;
    for (size_t i = 1; i < 3; i++)
        along = size[i] > size[along] ? i : along;
    const size_t across = (along + (size[(along + 1) % 3] >= size[(along + 2) % 3] ? 1 : 2)) % 3;
    const double thickness = size[3 - along - across];
    const int strips = (int)fmin(fmax(round(size[across] / thickness), 1), MAX_STRIPS);
    const double width = size[across] / strips;

    for (int i = 0; i < strips; i++) {
        kb_capsule capsule = {.radius = sqrt(width * width + thickness * thickness) / 2};
        for (size_t end = 0; end < 2; end++) {
            double at[3] = {0};
            at[along] = (end == 0 ? -0.5 : 0.5) * size[along];
            at[across] = (i + 0.5) * width - size[across] / 2;
            capsule.ends[end] = kb_vector_of(at);
        }
        KB_TRY(add_part(b, link, box->origin, capsule));
    }
    return KB_OK;
}

static kb_status add_mesh(builder *b, size_t link, const kb_urdf_shape *shape)
{
    double min[3], max[3];
    kb_mesh_bounds(&shape->mesh->mesh, min, max);
    const double size = kb_norm(kb_minus(kb_vector_of(max), kb_vector_of(min)));
    if (size > max_reach)
        return refuse(b, shape->line,
                      "the mesh is %g m across, past an arm's limit of %g m; one in millimetres "
                      "needs scale=\"0.001 0.001 0.001\"",
                      size, max_reach);
    const kb_cover *cover = NULL;
    KB_TRY(kb_cover_mesh(shape->mesh, b->choice->mesh_tolerance, false, &cover, b->error));
    KB_TRY(add_part(b, link, shape->origin, cover->nodes->capsule));
    b->arm->parts[b->arm->part_count - 1].mesh = &shape->mesh->mesh;
    b->arm->parts[b->arm->part_count - 1].cover = cover;
    return KB_OK;
}

static kb_status add_parts(builder *b, size_t link)
{
    const kb_urdf_link *l = &b->urdf->links[link];
    for (size_t i = 0; i < l->shape_count; i++) {
        const kb_urdf_shape *shape = &b->urdf->shapes[l->first_shape + i];
        const double half = shape->kind == KB_URDF_SPHERE ? 0 : shape->length / 2;
        const kb_capsule capsule = {{{0, 0, -half}, {0, 0, half}}, shape->radius};
        KB_TRY(shape->kind == KB_URDF_BOX    ? add_box(b, link, shape)
               : shape->kind == KB_URDF_MESH ? add_mesh(b, link, shape)
                                             : add_part(b, link, shape->origin, capsule));
    }
    const size_t first_held = b->arm->part_count;
    for (size_t i = 0; i < b->choice->held_count; i++) {
        const struct kb_held *held = &b->choice->held[i];
        const kb_urdf_shape shape = {l->line, .origin.attitude.w = 1, .mesh = held->mesh};
        if (held->link == link)
            KB_TRY(held->mesh ? add_mesh(b, link, &shape)
                              : add_part(b, link, shape.origin, held->capsule));
    }
    for (size_t i = first_held; i < b->arm->part_count; i++)
        b->arm->parts[i].held = true;
    b->arm->source.links[link] = (struct kb_link_mount){b->body_of[link], b->frame_of[link]};
    return KB_OK;
}

/* A body may touch the one that it hangs from. One without parts, as in a ball joint, is passed
 * over in finding that. */
static void choose_pairs(const builder *b)
{
    kb_arm *arm = b->arm;
    bool solid[KB_ARM_MAX_BODIES] = {true};
    for (size_t i = 0; i < arm->part_count; i++)
        solid[arm->parts[i].body] = true;
    size_t holder[KB_ARM_MAX_BODIES] = {0};
    for (size_t i = 1; i < arm->body_count; i++) {
        const size_t parent = arm->bodies[i].parent;
        holder[i] = solid[parent] ? parent : holder[parent];
    }
    for (size_t i = 0; i < arm->part_count; i++) {
        for (size_t k = 0; k < i; k++) {
            const size_t one = arm->parts[i].body, other = arm->parts[k].body;
            const bool adjacent = holder[one] == other || holder[other] == one;
            const bool tested = b->choice->test_adjacent || b->choice->is_held[b->link_of[i]] ||
                                b->choice->is_held[b->link_of[k]];
            if (one != other && (tested || !adjacent) &&
                !b->choice->allowed[b->link_of[i]][b->link_of[k]])
                arm->apart[i][k / 8] |= (uint8_t)(1U << (k % 8));
        }
    }
}

static void find_tips_and_reach(kb_arm *arm)
{
    bool carries[KB_ARM_MAX_BODIES] = {true};
    double reach[KB_ARM_MAX_BODIES] = {0};
    for (size_t i = 1; i < arm->body_count; i++) {
        const kb_arm_body *body = &arm->bodies[i];
        carries[body->parent] = true;
        reach[i] = reach[body->parent] + kb_norm(body->origin.position) + kb_arm_stroke(arm, i);
        arm->reach = fmax(arm->reach, reach[i]);
    }
    for (size_t i = 0; i < arm->body_count; i++) {
        if (!carries[i])
            arm->tips[arm->tip_count++] = i;
    }
    for (const kb_arm_part *part = arm->parts; part < arm->parts + arm->part_count; part++) {
        const double end = fmax(kb_norm(part->capsule.ends[0]), kb_norm(part->capsule.ends[1]));
        arm->reach = fmax(arm->reach, reach[part->body] + end + part->capsule.radius);
    }
}

kb_status kb_arm_build(const kb_urdf *urdf, const char *path, const kb_arm_choice *choice,
                       kb_arm *arm, kb_error *error)
{
    builder b = {urdf, path, choice, arm, error, .frame_of[0].attitude.w = 1};
    arm->joint_count = choice->joint_count;
    for (size_t i = 0; i < choice->joint_count; i++)
        arm->joints[i] = within_reach(urdf->links[choice->joints[i]].joint);
    arm->margin = KB_ARM_MARGIN;
    arm->body_count = 1;
    for (size_t i = 1; i < urdf->link_count; i++)
        KB_TRY(add_link(&b, i));
    for (size_t i = 0; i < urdf->link_count; i++)
        KB_TRY(add_parts(&b, i));
    choose_pairs(&b);
    find_tips_and_reach(arm);
    if (!(arm->reach <= max_reach))
        return refuse(&b, urdf->links[0].line, "the arm reaches %g m, past the limit of %g m",
                      arm->reach, max_reach);
    return KB_OK;
}
