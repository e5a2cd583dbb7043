#include "models/symbolic/derived.h"

#include "models/bodies/dynamics.h"
#include "models/symbolic/drives.h"

#include <stdlib.h>

enum { ATTITUDE = 3, VELOCITY = 7, SPIN = 10 }; /* in the state of a floating base */

typedef struct deriver {
    kb_equations *equations;
    const kb_articulated *robot;
    kb_mechanism mechanism;
    kb_aba aba;
    bool floats;
} deriver;

static kb_status check_robot(const kb_articulated *robot, kb_error *error)
{
    const kb_mechanism *m = &robot->mechanism;
    if (m->grounded)
        return kb_fail(error, KB_BAD_INPUT,
                       "the engine analytic has no contact, and this robot has ground_links; use "
                       "a rigid-body engine, such as ode");
    for (size_t i = 1; i < m->link_count; i++) {
        if (m->links[i].stops)
            return kb_fail(error, KB_BAD_INPUT,
                           "the engine analytic has no contact, and joint \"%s\" has stops; leave "
                           "it out of \"stops\", or use a rigid-body engine, such as ode",
                           m->links[i].name);
    }
    if (robot->states.size < robot->first_joint + 2 * robot->joint_count)
        return kb_fail(error, KB_BAD_INPUT,
                       "the engine analytic takes %zu joints on a floating base, and here %zu "
                       "move; name some under \"locked\", or use a rigid-body engine, such as ode",
                       (KB_MAX_COORDINATES - robot->first_joint) / 2, robot->joint_count);
    return KB_OK;
}

static void read_base(deriver *d)
{
    kb_graph *g = d->aba.graph;
    kb_aba_link *base = d->aba.links;
    kb_term attitude[4] = {kb_graph_constant(g, 1)};
    for (size_t i = 0; d->floats && i < 4; i++)
        attitude[i] = kb_graph_input(g, ATTITUDE + i);
    kb_symbol axes[3][3];
    for (size_t i = 0; i < 3; i++) {
        kb_term unit[3] = {0};
        unit[i] = kb_graph_constant(g, 1);
        for (size_t k = 0; k < 3; k++)
            axes[i][k] = (kb_symbol){.term = kb_graph_rotate(g, attitude, false, unit, k)};
        if (d->floats) {
            base->place.at[KB_LINEAR_PART + i] = kb_symbol_input(g, i);
            base->spin.at[i] = kb_symbol_input(g, SPIN + i);
        }
    }
    base->from_world = kb_spatial_rotation(axes);
}

static void read_joints(deriver *d)
{
    kb_graph *g = d->aba.graph;
    kb_aba_link *links = d->aba.links;
    const size_t first = d->robot->first_joint, count = d->robot->joint_count;
    for (size_t i = 0; i < count; i++) {
        links[d->robot->joints[i]].position = kb_symbol_input(g, first + i);
        links[d->robot->joints[i]].speed = kb_symbol_input(g, first + count + i);
    }
    for (size_t i = 1; i < d->mechanism.link_count; i++) {
        const kb_link *link = &d->mechanism.links[i];
        links[i].armature = d->robot->armatures[i];
        if (link->leader == 0)
            continue;
        links[i].position =
            kb_symbol_add(g, kb_symbol_scale(g, link->multiplier, links[link->leader].position),
                          kb_symbol_constant(g, link->offset));
        links[i].speed = kb_symbol_scale(g, link->multiplier, links[link->leader].speed);
    }
}

static void write_base_rates(const deriver *d, kb_spatial acceleration)
{
    kb_graph *g = d->aba.graph;
    kb_term *rates = d->equations->rates;
    const kb_aba_link *base = d->aba.links;
    const kb_spatial in_world = kb_spatial_map_back(g, &base->from_world, acceleration);
    const kb_symbol w = kb_symbol_input(g, ATTITUDE);
    kb_spatial axis = {0};
    double gravity[3];
    kb_vector_store(d->mechanism.gravity, gravity);
    for (size_t i = 0; i < 3; i++) {
        axis.at[i] = kb_symbol_input(g, ATTITUDE + 1 + i);
        rates[i] = kb_graph_input(g, VELOCITY + i);
        rates[VELOCITY + i] = kb_symbol_term(g, kb_symbol_add(g, in_world.at[KB_LINEAR_PART + i],
                                                              kb_symbol_constant(g, gravity[i])));
        rates[SPIN + i] = kb_symbol_term(g, acceleration.at[i]);
    }
    const kb_spatial half = kb_spatial_scale(g, kb_symbol_constant(g, 0.5), base->spin);
    const kb_spatial_matrix cross = kb_spatial_cross(axis);
    const kb_spatial turn =
        kb_spatial_add(g, kb_spatial_scale(g, w, half), kb_spatial_map(g, &cross, half));
    rates[ATTITUDE] = kb_symbol_term(g, kb_symbol_negate(kb_symbol_dot(g, axis.at, half.at, 3)));
    for (size_t i = 0; i < 3; i++)
        rates[ATTITUDE + 1 + i] = kb_symbol_term(g, turn.at[i]);
}

/* RK4 is stable only while damping takes under 2.8 times a speed in a step, and two joints can add
 * up. So damping is heavy where it could take all of one: at home, or with the hinges at random. */
static void fit_damping(deriver *d, double time_step)
{
    enum { CONFIGURATIONS = 16 };
    kb_mechanism *m = &d->mechanism;
    kb_configuration configuration = {.base.attitude.w = 1};
    kb_random random = kb_random_seeded(0, 0);
    for (int trial = 0; trial < CONFIGURATIONS; trial++) {
        kb_dynamics at;
        kb_dynamics_at(m, &configuration, &at);
        for (size_t i = 1; i < m->link_count; i++)
            at.mass.at[kb_freedom_of(&at, i)][kb_freedom_of(&at, i)] += d->robot->armatures[i];
        const bool singular = kb_matrix_factor(&at.mass, at.size, 0) < at.size;
        for (size_t i = 1; i < m->link_count; i++) {
            kb_link *link = &m->links[i];
            double response[KB_MAX_FREEDOMS] = {0}, *own = &response[kb_freedom_of(&at, i)];
            *own = (link->damping + link->viscous_brake) * time_step;
            if (!singular)
                kb_matrix_solve(&at.mass, at.size, response);
            if (singular || *own > 1) {
                link->heavy_damping += link->damping + link->viscous_brake;
                link->damping = link->viscous_brake = 0;
            }
            if (link->joint == KB_HINGE)
                configuration.position[i] = 2 * KB_PI * kb_random_unit(&random);
        }
    }
}

static kb_status compile_derivative(deriver *d, double time_step, kb_error *error)
{
    kb_equations *e = d->equations;
    const size_t first = d->robot->first_joint, count = d->robot->joint_count;
    const size_t size = e->model.state_size;
    fit_damping(d, time_step);
    kb_aba_articulate(&d->aba, time_step);
    const kb_accelerations found = kb_aba_drive(&d->aba, size, time_step);
    if (d->floats)
        write_base_rates(d, found.base);
    for (size_t i = 0; i < count; i++) {
        e->rates[first + i] = kb_graph_input(&e->graph, first + count + i);
        e->rates[first + count + i] = kb_symbol_term(&e->graph, found.joints[d->robot->joints[i]]);
    }
    return kb_tape_compile(&e->derivative, &e->graph, size + e->model.control_size, e->rates, size,
                           error);
}

static kb_status compile_balls(const deriver *d, kb_ball_tree *tree, kb_error *error)
{
    kb_graph *g = d->aba.graph;
    kb_term outputs[KB_MAX_LINKS * KB_FRAME_TERMS], *next = outputs;
    kb_ball_node own[KB_MAX_PARTS];
    const kb_ball *balls = d->robot->balls;
    for (size_t i = 0; i < d->mechanism.link_count; i++) {
        const kb_aba_link *link = &d->aba.links[i];
        size_t count = 0;
        for (const kb_ball *ball = balls; ball < balls + d->robot->ball_count; ball++) {
            const kb_vector arm = kb_minus(ball->center, link->origin), *axes = link->axes;
            if (ball->owner == i)
                own[count++] = (kb_ball_node){
                    {kb_dot(arm, axes[0]), kb_dot(arm, axes[1]), kb_dot(arm, axes[2])},
                    ball->radius,
                    .frame = (uint32_t)i};
        }
        kb_ball_tree_add(tree, own, count);
        for (size_t axis = 0; axis < 3; axis++) {
            *next++ = kb_symbol_term(g, link->place.at[KB_LINEAR_PART + axis]);
            for (size_t k = 0; k < 3; k++)
                *next++ = kb_symbol_term(g, link->from_world.rows[k].at[axis]);
        }
    }
    d->equations->balls = tree;
    return kb_tape_compile(&tree->frames, g, d->equations->model.state_size, outputs,
                           (size_t)(next - outputs), error);
}

/* For each link, the most that a unit of its joint moves a ball's centre, in any configuration. For
 * the base, how far one gets from its origin. */
static void find_arms(const kb_articulated *robot, double *arms)
{
    const kb_link *links = robot->mechanism.links;
    for (const kb_ball *ball = robot->balls; ball < robot->balls + robot->ball_count; ball++) {
        kb_vector point = ball->center;
        double beyond = 0;
        for (size_t i = ball->owner; i > 0; i = links[i].parent) {
            if (links[i].joint == KB_SLIDER) {
                arms[i] = 1;
                beyond += robot->travels[i];
                continue;
            }
            /* The point circles its foot on the axis. */
            const kb_vector arm = kb_minus(point, links[i].anchor), axis = links[i].axis;
            point = kb_plus(links[i].anchor, kb_times(kb_dot(arm, axis), axis));
            beyond += kb_norm(kb_cross(arm, axis));
            arms[i] = fmax(arms[i], beyond);
        }
        arms[0] = fmax(arms[0], beyond + kb_norm(point));
    }
}

/* A unit quaternion turns by twice the way that it goes. The rest is for its rescaling. */
static void find_levers(const deriver *d)
{
    kb_equations *e = d->equations;
    double arms[KB_MAX_LINKS] = {0};
    find_arms(d->robot, arms);
    for (size_t i = 1; i < d->mechanism.link_count; i++) {
        const kb_link *link = &d->mechanism.links[i];
        if (link->leader > 0)
            arms[link->leader] += fabs(link->multiplier) * arms[i];
    }
    for (size_t i = 0; i < d->robot->joint_count; i++)
        e->levers[d->robot->first_joint + i] = arms[d->robot->joints[i]];
    for (size_t i = 0; d->floats && i < VELOCITY; i++)
        e->levers[i] = i < ATTITUDE ? 1 : 2.1 * arms[0];
    e->axes = d->floats ? 3 : 0;
}

static void place(const void *constants, const kb_lane *state, kb_pose *poses)
{
    const kb_equations_constants *own = constants;
    const kb_robot *original = ((const kb_derived *)own->equations)->original;
    original->model->place(original->constants, state, poses);
}

static void stand_in(kb_equations *e, const kb_robot *original)
{
    kb_model *model = &e->model;
    *model = kb_model_equations;
    model->name = original->model->name;
    model->parameters = original->model->parameters;
    model->state_size = original->states.size;
    model->control_size = original->controls.size;
    model->world_dimensions = original->model->world_dimensions;
    model->position_size = original->position_size;
    model->path_size = original->mobility.path_size;
    model->place = place;
    e->robot = *original;
    e->robot.model = model;
    e->covers_position = original->mobility.inner_radius > 0;
    const kb_equations_constants constants = {e, model->state_size, model->control_size,
                                              model->path_size, model->world_dimensions};
    memcpy(e->robot.constants, &constants, sizeof constants);
}

kb_status kb_derive_equations(kb_derived *derived, const kb_robot *original,
                              const kb_articulated *described, double time_step, kb_error *error)
{
    kb_equations *e = &derived->equations;
    KB_TRY(check_robot(described, error));
    KB_TRY(kb_graph_init(&e->graph, error));
    deriver *d = calloc(1, sizeof *d);
    if (!d)
        return kb_fail_memory(error);
    derived->original = original;
    stand_in(e, original);
    d->equations = e;
    d->robot = described;
    d->mechanism = described->mechanism;
    d->floats = d->mechanism.links[0].joint == KB_FREE;
    d->aba.graph = &e->graph;
    d->aba.mechanism = &d->mechanism;

    read_base(d);
    read_joints(d);
    kb_aba_place(&d->aba);
    find_levers(d);
    kb_status status = compile_derivative(d, time_step, error);
    if (status == KB_OK)
        status = compile_balls(d, &derived->balls, error);
    free(d);
    return status;
}

void kb_derived_free(kb_derived *derived)
{
    kb_equations_free(&derived->equations);
    kb_tape_free(&derived->balls.frames);
}
