/* The mass and inertia of each of a robot's bodies: the file's, or estimates from its shapes. */
#include "core/base/elementary.h"
#include "models/articulated/articulated.h"
#include "models/articulated/builder.h"
#include "models/articulated/shape_inertia.h"
#include "models/bodies/dynamics.h"
#include "models/bodies/inertia.h"

/* In kg, and in kg m². Within these, an inertia stays positive however it is turned and rounded. */
static const double min_inertia = 1e-12, max_inertia = 1e12, max_uneven = 1e9;

/* A rod's least moment may come out this share of its largest under 0, from a file's rounding. */
static const double max_rounding = 1e-5;

/* Of the least inertia that a joint moves: what the engines get in place of none. */
static const double token_share = 1e-6;

/* In kg: what a body gets that has neither mass nor shape, if a servo or a mimic joint moves it. */
static const double nominal_mass = 1e-3;

typedef struct builder {
    const kb_urdf_choices *choices;
    const kb_urdf *urdf;
    kb_articulated *robot;
    kb_mechanism *mechanism;
    const kb_transform *poses;
    const size_t *bodies;
    kb_error *error;

    bool fills; /* inertias that are missing or impossible are estimated */
    size_t filled_count;
    const kb_urdf_link *first_filled;
} builder;

/* No principal moment of a real body is above the sum of the others; files round them. */
static bool are_possible(kb_vector moments)
{
    return 2 * fmax(fmax(moments.x, moments.y), moments.z) <=
           1.01 * (moments.x + moments.y + moments.z);
}

static bool has_sound_inertia(const kb_urdf_link *link)
{
    kb_inertia own = {0};
    kb_rotation axes;
    kb_inertia_add(&own, link->mass, (kb_vector){0}, (kb_rotation){.w = 1}, link->inertia);
    const kb_vector m = kb_inertia_principal(&own, &axes);
    return link->mass > 0 && fmin(fmin(m.x, m.y), m.z) >= min_inertia && are_possible(m);
}

/* Of the link's shapes together, in its frame and at a density of 1. */
static kb_inertia inertia_of_shapes(const kb_urdf *urdf, const kb_urdf_link *link)
{
    kb_inertia sum = {0};
    for (size_t i = 0; i < link->shape_count; i++) {
        const kb_urdf_shape *shape = &urdf->shapes[link->first_shape + i];
        const kb_inertia own = kb_shape_inertia(shape);
        const kb_transform center = kb_chain(shape->origin, (kb_transform){own.center, {.w = 1}});
        kb_inertia_add(&sum, own.mass, center.position, center.attitude, own.tensor);
    }
    return sum;
}

static kb_inertia inertia_of_ball(double volume)
{
    const double radius = kb_exp(kb_log(3 * volume / (4 * KB_PI)) / 3);
    const double moment = 0.4 * volume * radius * radius;
    return (kb_inertia){volume, .tensor = {{moment, 0, 0}, {0, moment, 0}, {0, 0, moment}}};
}

/* Adds a uniform solid with the link's shapes, or else a ball. A mass that the file gives keeps its
 * centre. False if there is neither shape nor mass to go by. */
static bool add_estimate(const builder *b, size_t index, double mass, kb_inertia *sum)
{
    const kb_urdf_link *link = &b->urdf->links[index];
    kb_inertia solid = inertia_of_shapes(b->urdf, link);
    if (!(solid.mass > 0) && !(mass > 0))
        return false;
    if (!(solid.mass > 0))
        solid = inertia_of_ball(mass / b->choices->settings.density);
    const double density = mass > 0 ? mass / solid.mass : b->choices->settings.density;
    for (size_t i = 0; i < 9; i++)
        solid.tensor[i / 3][i % 3] *= density;
    const kb_transform center = kb_chain(
        b->poses[index], (kb_transform){mass > 0 ? link->center.position : solid.center, {.w = 1}});
    kb_inertia_add(sum, density * solid.mass, center.position, center.attitude,
                   ((const kb_inertia *)&solid)->tensor);
    return true;
}

static void note_filled(builder *b, size_t index)
{
    if (b->filled_count++ == 0)
        b->first_filled = &b->urdf->links[index];
}

static void add_part(builder *b, size_t index, kb_inertia *sum)
{
    const kb_urdf_link *part = &b->urdf->links[index];
    if (b->choices->settings.inertia == KB_INERTIA_SHAPES && part->shape_count > 0 &&
        add_estimate(b, index, part->mass, sum))
        return;
    if (b->fills && !has_sound_inertia(part)) {
        if (add_estimate(b, index, part->mass, sum))
            note_filled(b, index);
        return;
    }
    const kb_transform center = kb_chain(b->poses[index], part->center);
    kb_inertia_add(sum, part->mass, center.position, center.attitude, part->inertia);
}

/* Its motion then depends little on its mass. */
static bool is_guided(const builder *b, size_t body)
{
    bool guided = kb_is_servo(b->choices->links[b->robot->sources[body]].group);
    for (size_t i = 1; i < b->mechanism->link_count; i++) {
        const size_t leader = b->mechanism->links[i].leader;
        guided = guided || (leader > 0 && (i == body || leader == body));
    }
    return guided;
}

/* As a point mass, a thin rod or a massless link is not. */
static bool is_solid(const kb_link *link)
{
    const kb_vector m = link->inertia;
    const double smallest = fmin(fmin(m.x, m.y), m.z), largest = fmax(fmax(m.x, m.y), m.z);
    return link->mass >= min_inertia && smallest >= min_inertia && largest <= max_uneven * smallest;
}

/* Of a body that can be simulated as the file has it, though that is hardly what was meant. */
static void warn_if_unsound(const builder *b, size_t body, bool has_shape)
{
    const kb_link *link = &b->mechanism->links[body];
    const kb_urdf_link *source = &b->urdf->links[b->robot->sources[body]];
    if (b->fills || *b->robot->warning.message || !has_shape ||
        (is_solid(link) && are_possible(link->inertia)))
        return;
    kb_error_set(&b->robot->warning,
                 "%s:%zu: link \"%s\" has %s inertia, and is simulated so; \"inertia: fill\" takes "
                 "one from its collision shape",
                 b->choices->path, source->line, source->name,
                 is_solid(link) ? "an impossible" : "no mass or no");
}

static kb_status weigh_body(builder *b, size_t body)
{
    kb_inertia sum = {0};
    bool has_shape = false;
    for (size_t i = b->robot->sources[body]; i < b->urdf->link_count; i++) {
        if (b->bodies[i] != body)
            continue;
        add_part(b, i, &sum);
        has_shape = has_shape || b->urdf->links[i].shape_count > 0;
    }
    if (b->fills && sum.mass == 0 && body > 0 && is_guided(b, body)) {
        add_estimate(b, b->robot->sources[body], nominal_mass, &sum);
        note_filled(b, b->robot->sources[body]);
    }
    kb_link *link = &b->mechanism->links[body];
    link->mass = sum.mass;
    link->center = sum.center;
    const kb_vector m = link->inertia = kb_inertia_principal(&sum, &link->principal);

    const kb_urdf_link *source = &b->urdf->links[b->robot->sources[body]];
    const double smallest = fmin(fmin(m.x, m.y), m.z), largest = fmax(fmax(m.x, m.y), m.z);
    if (!(sum.mass <= max_inertia))
        return KB_FAIL_AT_LINE(
            b, source->line,
            "link \"%s\" has a mass of %g with what is fixed to it; the limit is %g kg",
            source->name, sum.mass, max_inertia);
    if (!(smallest >= -max_rounding * largest && largest <= max_inertia))
        return KB_FAIL_AT_LINE(
            b, source->line,
            "link \"%s\" has principal moments of inertia of %g, %g and %g; they must be "
            "from 0 to %g",
            source->name, m.x, m.y, m.z, max_inertia);
    if (!(sum.mass > 0))
        link->center = link->anchor;
    warn_if_unsound(b, body, has_shape);
    return KB_OK;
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
        return KB_FAIL_AT_LINE(
            b, source->line,
            "the floating robot has no mass, or no inertia about some axis, so its "
            "motion is not defined; give link \"%s\" an <inertial> with both",
            source->name);
    const bool moves_mass = d->mass.at[idle][idle] >= min_inertia;
    size_t hollow = body;
    while (moves_mass && hollow > 0 && (hollow == body || is_solid(&m->links[hollow])))
        hollow = m->links[hollow].parent;
    hollow = hollow > 0 || (kb_base_floats(b->choices) && !is_solid(m->links)) ? hollow : body;
    return KB_FAIL_AT_LINE(
        b, source->line,
        "joint \"%s\" moves no mass or inertia%s, so its motion is not defined; give "
        "link \"%s\" an <inertial> with both, or name the joint under \"locked\"",
        source->joint.name, moves_mass ? " that the rest of the robot cannot keep still" : "",
        b->urdf->links[b->robot->sources[hollow]].name);
}

/* The engines need a mass and an inertia on every body, so one that lacks them gets too little to
 * matter. */
static kb_status make_bodies_solid(const builder *b)
{
    kb_link *const first = b->mechanism->links + !kb_base_floats(b->choices);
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

static kb_status weigh_bodies(builder *b)
{
    for (size_t body = !kb_base_floats(b->choices); body < b->mechanism->link_count; body++)
        KB_TRY(weigh_body(b, body));
    return make_bodies_solid(b);
}

kb_status kb_articulate_masses(const kb_urdf_choices *choices, const kb_transform *poses,
                               const size_t *bodies, kb_articulated *robot, kb_error *error)
{
    builder b = {choices, choices->urdf, robot, &robot->mechanism, poses, bodies, .error = error};
    if (choices->settings.inertia == KB_INERTIA_AUTO && weigh_bodies(&b) == KB_OK)
        return KB_OK;

    b.fills = true;
    robot->warning = (kb_error){0};
    KB_TRY(weigh_bodies(&b));
    if (b.filled_count > 0 && choices->settings.inertia == KB_INERTIA_AUTO)
        kb_error_set(
            &robot->warning,
            "%s:%zu: the inertia of link \"%s\" is missing or impossible, so it is that of "
            "a uniform %s, at %g kg/m^3 where no mass is given%s",
            choices->path, b.first_filled->line, b.first_filled->name,
            b.first_filled->shape_count > 0 ? "solid of its collision shape" : "ball",
            choices->settings.density, b.filled_count > 1 ? "; likewise for others" : "");
    return KB_OK;
}
