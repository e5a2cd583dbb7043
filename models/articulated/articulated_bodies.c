#include "models/articulated/articulated.h"
#include "models/bodies/dynamics.h"
#include "models/bodies/inertia.h"

#include <stdio.h>

/* In kg, and in kg m². Within these, an inertia stays positive however it is turned and rounded. */
static const double min_inertia = 1e-12, max_inertia = 1e12, max_uneven = 1e9;

/* A rod's least moment may come out this share of its largest under 0, from a file's rounding. */
static const double max_rounding = 1e-5;

/* Of the least inertia that a joint moves: what the engines get in place of none. */
static const double token_share = 1e-6;

typedef struct builder {
    const kb_urdf_choices *choices;
    const kb_urdf *urdf;
    kb_articulated *robot;
    kb_mechanism *mechanism;
    kb_error *error;

    kb_transform poses[KB_URDF_MAX_LINKS]; /* at home, in the base's frame */
    size_t bodies[KB_URDF_MAX_LINKS];      /* the mechanism's link that each is part of */
} builder;

#define fail_at(b, line, ...)                                                                      \
    (kb_error_set((b)->error, __VA_ARGS__),                                                        \
     kb_error_prefix((b)->error, "%s:%zu: ", (b)->choices->path, (line)), KB_BAD_INPUT)

static bool floats(const builder *b)
{
    return b->choices->settings.base == KB_FLOATING_BASE;
}

static kb_status check_moving_joint(const builder *b, const kb_urdf_joint *joint)
{
    if (joint->type == KB_URDF_PLANAR || joint->type == KB_URDF_FLOATING)
        return fail_at(b, joint->line,
                       "joint \"%s\" is %s, which is not simulated; use \"base: floating\", or "
                       "prismatic and continuous joints in a row",
                       joint->name, kb_urdf_joint_types[joint->type]);
    if (joint->mimics)
        return fail_at(b, joint->line,
                       "joint \"%s\" mimics \"%s\", and the engines cannot couple joints; lock the "
                       "latter, or drop <mimic> and put both in one control",
                       joint->name, b->urdf->links[joint->leader].joint.name);
    if (joint->lower == joint->upper)
        return fail_at(b, joint->line,
                       "the limits of joint \"%s\" leave it no room; widen them, make it "
                       "continuous, or name it under \"locked\"",
                       joint->name);
    if (b->mechanism->link_count == KB_MAX_LINKS)
        return fail_at(b, joint->line,
                       "with joint \"%s\" more than %d joints move; name some under \"locked\"",
                       joint->name, KB_MAX_LINKS - 1);
    return KB_OK;
}

static size_t add_body(builder *b, size_t source)
{
    const kb_urdf_link *link = &b->urdf->links[source];
    const size_t body = kb_mechanism_add_link(
        b->mechanism, (kb_link){b->bodies[link->parent],
                                link->joint.type == KB_URDF_PRISMATIC ? KB_SLIDER : KB_HINGE,
                                .anchor = b->poses[source].position,
                                .axis = kb_rotate(b->poses[source].attitude, link->joint.axis),
                                .name = b->robot->joint_names[b->mechanism->link_count]});
    b->robot->sources[body] = source;
    snprintf(b->robot->joint_names[body], KB_URDF_NAME_BYTES, "%s", link->joint.name);
    return body;
}

/* A joint that mimics a locked one is locked too. */
static bool is_locked(const builder *b, size_t link, double *position)
{
    double multiplier = 1, offset = 0;
    for (; !b->choices->links[link].locked && b->urdf->links[link].joint.mimics;
         link = b->urdf->links[link].joint.leader) {
        offset += multiplier * b->urdf->links[link].joint.offset;
        multiplier *= b->urdf->links[link].joint.multiplier;
    }
    const kb_link_choice *choice = &b->choices->links[link];
    *position = choice->locked ? multiplier * choice->position + offset : 0;
    return choice->locked;
}

/* Some files hang their base by a floating joint from a link that stands for the world. */
static size_t first_link(const builder *b)
{
    const kb_urdf *urdf = b->urdf;
    bool hangs = urdf->link_count > 1 && urdf->links[1].joint.type == KB_URDF_FLOATING;
    for (size_t i = 2; i < urdf->link_count; i++)
        hangs = hangs && urdf->links[i].parent != 0;
    return hangs && floats(b);
}

static kb_status group_links(builder *b)
{
    const size_t first = first_link(b), count = b->urdf->link_count;
    double positions[KB_URDF_MAX_LINKS];
    bool locked[KB_URDF_MAX_LINKS];
    for (size_t i = 0; i < count; i++)
        locked[i] = is_locked(b, i, &positions[i]);
    kb_urdf_poses(b->urdf, positions, b->poses);
    const kb_rotation back = kb_inverse(b->poses[first].attitude);
    const kb_transform to_base = {kb_rotate(back, kb_times(-1, b->poses[first].position)), back};

    b->robot->sources[0] = first;
    kb_mechanism_add_link(b->mechanism, (kb_link){.joint = floats(b) ? KB_FREE : KB_WELD});
    for (size_t i = first; i < count; i++) {
        const kb_urdf_link *link = &b->urdf->links[i];
        b->poses[i] = kb_chain(to_base, b->poses[i]);
        if (i == first || locked[i] || link->joint.type == KB_URDF_FIXED) {
            b->bodies[i] = b->bodies[link->parent];
            continue;
        }
        KB_TRY(check_moving_joint(b, &link->joint));
        b->bodies[i] = add_body(b, i);
    }
    return KB_OK;
}

static kb_status weigh_body(builder *b, size_t body)
{
    kb_inertia sum = {0};
    for (size_t i = b->robot->sources[body]; i < b->urdf->link_count; i++) {
        const kb_urdf_link *part = &b->urdf->links[i];
        const kb_transform center = kb_chain(b->poses[i], part->center);
        if (b->bodies[i] == body)
            kb_inertia_add(&sum, part->mass, center.position, center.attitude, part->inertia);
    }
    kb_link *link = &b->mechanism->links[body];
    link->mass = sum.mass;
    link->center = sum.center;
    const kb_vector m = link->inertia = kb_inertia_principal(&sum, &link->principal);

    const kb_urdf_link *source = &b->urdf->links[b->robot->sources[body]];
    const double smallest = fmin(fmin(m.x, m.y), m.z), largest = fmax(fmax(m.x, m.y), m.z);
    if (!(sum.mass <= max_inertia))
        return fail_at(b, source->line,
                       "link \"%s\" has a mass of %g with what is fixed to it; the limit is %g kg",
                       source->name, sum.mass, max_inertia);
    if (!(smallest >= -max_rounding * largest && largest <= max_inertia))
        return fail_at(
            b, source->line,
            "link \"%s\" has principal moments of inertia of %g, %g and %g; they must be "
            "from 0 to %g",
            source->name, m.x, m.y, m.z, max_inertia);
    if (!(sum.mass > 0))
        link->center = link->anchor;
    return KB_OK;
}

/* As a point mass, a thin rod or a massless link is not. */
static bool is_solid(const kb_link *link)
{
    const kb_vector m = link->inertia;
    const double smallest = fmin(fmin(m.x, m.y), m.z), largest = fmax(fmax(m.x, m.y), m.z);
    return link->mass >= min_inertia && smallest >= min_inertia && largest <= max_uneven * smallest;
}

/* The motion is defined if the mass matrix is regular. It may be singular at a few poses, as a
 * gimbal's is, so it is taken where the joints are at no special angles. */
static kb_status check_dynamics(const builder *b, kb_dynamics *d)
{
    const kb_mechanism *m = b->mechanism;
    kb_configuration pose = {.base.attitude.w = 1};
    for (size_t i = 1; i < m->link_count; i++)
        pose.position[i] = 0.4 + 0.7 * fmod(0.618 * (double)i, 1);
    kb_dynamics_at(m, &pose, d);
    kb_matrix factor = d->mass;
    size_t idle = kb_matrix_factor(&factor, d->size, 1 / max_uneven);
    for (size_t i = 0; i < idle; i++)
        idle = d->mass.at[i][i] < min_inertia ? i : idle;
    if (idle == d->size)
        return KB_OK;

    const size_t body = idle < d->base_size ? 0 : idle - d->base_size + 1;
    const kb_urdf_link *source = &b->urdf->links[b->robot->sources[body]];
    if (body == 0)
        return fail_at(b, source->line,
                       "the floating robot has no mass, or no inertia about some axis, so its "
                       "motion is not defined; give link \"%s\" an <inertial> with both",
                       source->name);
    const bool moves_mass = d->mass.at[idle][idle] >= min_inertia;
    size_t hollow = body;
    while (moves_mass && hollow > 0 && (hollow == body || is_solid(&m->links[hollow])))
        hollow = m->links[hollow].parent;
    hollow = hollow > 0 || (floats(b) && !is_solid(m->links)) ? hollow : body;
    return fail_at(b, source->line,
                   "joint \"%s\" moves no mass or inertia%s, so its motion is not defined; give "
                   "link \"%s\" an <inertial> with both, or name the joint under \"locked\"",
                   source->joint.name,
                   moves_mass ? " that the rest of the robot cannot keep still" : "",
                   b->urdf->links[b->robot->sources[hollow]].name);
}

/* The engines need a mass and an inertia on every body, so one that lacks them gets too little to
 * matter. */
static kb_status make_bodies_solid(const builder *b)
{
    kb_link *const first = b->mechanism->links + !floats(b);
    kb_link *const end = b->mechanism->links + b->mechanism->link_count;
    bool solid = true;
    double span = 0, moment = INFINITY, mass = INFINITY;
    for (const kb_link *link = first; link < end; link++) {
        solid = solid && is_solid(link);
        span = fmax(span, kb_norm(kb_minus(link->center, first->anchor)));
    }
    if (solid)
        return KB_OK;

    kb_dynamics d;
    KB_TRY(check_dynamics(b, &d));
    for (size_t i = 0; i < d.size; i++) {
        const bool slides =
            i < d.base_size ? i < 3 : b->mechanism->links[i - d.base_size + 1].joint == KB_SLIDER;
        double *smallest = slides ? &mass : &moment;
        *smallest = fmin(*smallest, d.mass.at[i][i]);
    }
    const double squared = span > 0 ? span * span : 1;
    moment = token_share * fmin(moment, mass * squared);
    mass = fmax(moment / squared, min_inertia);
    for (kb_link *link = first; link < end; link++) {
        const kb_vector m = link->inertia;
        const double smallest =
            fmax(fmax(moment, min_inertia), fmax(fmax(m.x, m.y), m.z) / max_uneven);
        if (!is_solid(link)) {
            link->mass = fmax(link->mass, mass);
            link->inertia =
                (kb_vector){fmax(m.x, smallest), fmax(m.y, smallest), fmax(m.z, smallest)};
        }
    }
    return KB_OK;
}

kb_status kb_articulate_bodies(const kb_urdf_choices *choices, kb_articulated *robot,
                               kb_error *error)
{
    builder b = {choices, choices->urdf, robot, &robot->mechanism, .error = error};
    KB_TRY(group_links(&b));
    if (b.mechanism->link_count == 1)
        return fail_at(&b, b.urdf->links[0].line, "none of the robot's joints moves");
    for (size_t body = !floats(&b); body < b.mechanism->link_count; body++)
        KB_TRY(weigh_body(&b, body));
    KB_TRY(make_bodies_solid(&b));
    return kb_articulate_shapes(choices, b.poses, b.bodies, robot, error);
}
