/* Each constraint is a damper with a limit, which acts on the speeds at the end of the step. Given
 * the limits, those speeds minimise a convex function, and Newton's method finds them whatever the
 * ratios of the masses. The limits of friction follow the normal forces in an outer loop. */
#include "physics/rigid/constraints.h"

#include "core/search/space.h"
#include "models/bodies/dynamics.h"
#include "physics/rigid/contacts.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ROUNDS = 20, MAX_NEWTON_STEPS = 50, MAX_HALVINGS = 60 };

/* In rad/s or m/s: how fast a servo or a brake gives way at its limit. */
static const double joint_creep = 1e-6;

/* Its impulse is gain × (target − speed), kept within `limit`: an interval if it has one row, and a
 * disc if it has two, which is Coulomb's cone. Friction comes right after its contact's normal. */
typedef struct constraint {
    size_t row_count;
    double rows[2][KB_MAX_FREEDOMS];
    double gain, target, limit;
    bool only_pushes;
    double friction;

    double error[2], rate[2]; /* target − speed, and how fast the search lowers that */
} constraint;

struct kb_constraints {
    const kb_mechanism *mechanism;
    const kb_terrain *terrain;
    kb_dynamics dynamics;
    double free_impulse[KB_MAX_FREEDOMS]; /* of the bias and the commands */
    double change[KB_MAX_FREEDOMS];       /* of the speeds in this step: the unknown */
    size_t count;
    constraint list[];
};

kb_constraints *kb_constraints_create(const kb_backend_setup *setup)
{
    const kb_mechanism *m = setup->mechanism;
    const size_t max_rows = 6 * m->link_count + 2 * m->hull_count * KB_MAX_CONTACTS;
    kb_constraints *s = calloc(1, sizeof *s + max_rows * sizeof *s->list);
    if (s) {
        s->mechanism = m;
        s->terrain = setup->world ? setup->world->terrain : NULL;
    }
    return s;
}

static void resist_joint(kb_constraints *s, size_t link, double gain, double target, double limit)
{
    if (!(gain > 0))
        return;
    constraint *c = &s->list[s->count++];
    *c = (constraint){1, .gain = gain, .target = target, .limit = limit};
    c->rows[0][kb_freedom_of(&s->dynamics, link)] = 1;
}

/* As firm as this, a stop or a mimic joint gives way by a millionth of the speed that it takes from
 * the heaviest part of the robot. */
static void add_stops_and_mimics(kb_constraints *s, const kb_commands *commands, double gain)
{
    const kb_mechanism *m = s->mechanism;
    for (size_t i = 1; i < m->link_count; i++) {
        const kb_link *link = &m->links[i];
        const kb_joint_command *command = &commands->joints[i];
        const size_t freedom = kb_freedom_of(&s->dynamics, i);
        for (int side = -1; link->stops && side <= 1; side += 2) {
            const double least = side > 0 ? command->min_speed : -command->max_speed;
            if (!isfinite(least))
                continue;
            constraint *c = &s->list[s->count++];
            *c = (constraint){1, .gain = gain, .target = least, .limit = INFINITY,
                              .only_pushes = true};
            c->rows[0][freedom] = side;
        }
        if (link->leader > 0) {
            constraint *c = &s->list[s->count++];
            *c = (constraint){1, .gain = gain, .target = command->catch_up, .limit = INFINITY};
            c->rows[0][freedom] = 1;
            c->rows[0][kb_freedom_of(&s->dynamics, link->leader)] = -link->multiplier;
        }
    }
}

static void add_joints(kb_constraints *s, const kb_commands *commands, double seconds)
{
    const kb_mechanism *m = s->mechanism;
    double firmest = 0; /* for a servo without a limit */
    for (size_t i = 0; i < s->dynamics.size; i++)
        firmest = fmax(firmest, 1e9 * s->dynamics.mass.at[i][i]);
    for (size_t i = 1; i < m->link_count; i++) {
        const double motor = seconds * commands->joints[i].max_effort;
        const double brake = seconds * kb_mechanism_servo_friction(m, i);
        resist_joint(s, i, fmin(motor / joint_creep, firmest), commands->joints[i].speed, motor);
        resist_joint(s, i, fmin(brake / joint_creep, firmest), 0, brake);
        resist_joint(s, i, seconds * m->links[i].heavy_damping, 0, INFINITY);
    }
    add_stops_and_mimics(s, commands, 1e-3 * firmest);
}

/* The spring is taken at the depth that the step ends with. */
static void add_contact(kb_constraints *s, size_t link, const kb_contact *contact, double seconds)
{
    const kb_mechanism *m = s->mechanism;
    const kb_vector n = contact->normal, none = {0};
    const double firmness = seconds * m->stiffness + m->damping;
    const double spring = m->stiffness * contact->depth, friction = m->links[link].friction;
    constraint *c = &s->list[s->count++];
    *c = (constraint){1, .gain = seconds * firmness, .target = spring / firmness, .limit = INFINITY,
                      .only_pushes = true};
    kb_dynamics_project(&s->dynamics, link, contact->point, n, none, c->rows[0]);
    if (friction == 0)
        return;

    c = &s->list[s->count++];
    *c = (constraint){2, .gain = seconds * m->load / KB_CONTACT_CREEP,
                      .limit = friction * seconds * spring, .friction = friction};
    kb_vector along = kb_cross(n, fabs(n.x) < 0.7 ? (kb_vector){1, 0, 0} : (kb_vector){0, 1, 0});
    along = kb_times(1 / kb_norm(along), along);
    kb_dynamics_project(&s->dynamics, link, contact->point, along, none, c->rows[0]);
    kb_dynamics_project(&s->dynamics, link, contact->point, kb_cross(n, along), none, c->rows[1]);
}

static void add_contacts(kb_constraints *s, double seconds)
{
    const kb_mechanism *m = s->mechanism;
    for (const kb_hull *hull = m->hulls; hull < m->hulls + m->hull_count; hull++) {
        if (!hull->bears || !(m->load > 0))
            continue;
        const kb_frame frame = kb_frame_at(&s->dynamics.frames[hull->link], hull->center);
        kb_contact contacts[KB_MAX_CONTACTS];
        const size_t count =
            kb_find_contacts(s->terrain, hull, frame.position, frame.attitude, contacts);
        for (size_t i = 0; i < count; i++)
            add_contact(s, hull->link, &contacts[i], seconds);
    }
}

/* The impulse for each unit of error, which is less than the gain at the limit. */
static double secant_gain(const constraint *c, const double error[2])
{
    if (c->only_pushes)
        return error[0] > 0 ? c->gain : 0;
    const double squared = kb_inner_product(error, error, 2);
    return c->gain * c->gain * squared <= c->limit * c->limit ? c->gain : c->limit / sqrt(squared);
}

/* Adds the constraint's impulse to `residual`, and its derivative to `hessian`. */
static void linearize(const constraint *c, size_t size, double *residual, kb_matrix *hessian)
{
    const double gain = secant_gain(c, c->error);
    for (size_t k = 0; k < c->row_count; k++) {
        for (size_t i = 0; i < size; i++)
            residual[i] += gain * c->error[k] * c->rows[k][i];
        if (gain == c->gain)
            kb_matrix_add_outer(hessian, size, gain, c->rows[k]);
    }
    if (gain < c->gain && c->row_count == 2) { /* a sliding contact's impulse can only turn */
        double sideways[KB_MAX_FREEDOMS];
        for (size_t i = 0; i < size; i++)
            sideways[i] = c->error[0] * c->rows[1][i] - c->error[1] * c->rows[0][i];
        kb_matrix_add_outer(hessian, size, gain / kb_inner_product(c->error, c->error, 2),
                            sideways);
    }
}

/* How the constraints push along the search, once that share of it is gone. */
static double push_at(const kb_constraints *s, double share)
{
    double push = 0;
    for (const constraint *c = s->list; c < s->list + s->count; c++) {
        const double error[2] = {c->error[0] - share * c->rate[0],
                                 c->error[1] - share * c->rate[1]};
        push += secant_gain(c, error) * kb_inner_product(error, c->rate, 2);
    }
    return push;
}

/* The share of Newton's step at which the function stops falling; it falls by `descent` at first.
 */
static double search_line(const kb_constraints *s, const double *step, double descent)
{
    double momentum[KB_MAX_FREEDOMS], low = 0, high = 1, share = 1;
    kb_matrix_multiply(&s->dynamics.mass, s->dynamics.size, step, momentum);
    const double curvature = kb_inner_product(step, momentum, s->dynamics.size);
    const double first = push_at(s, 0);
    for (int i = 0; i < MAX_HALVINGS; i++) {
        const double fall = descent - share * curvature + push_at(s, share) - first;
        if (fabs(fall) < 0.01 * descent || (share == 1 && fall > 0))
            break;
        *(fall > 0 ? &low : &high) = share;
        share = (low + high) / 2;
    }
    return share;
}

/* False once the speeds have converged. */
static bool take_newton_step(kb_constraints *s)
{
    const size_t size = s->dynamics.size;
    double residual[KB_MAX_FREEDOMS], step[KB_MAX_FREEDOMS], largest = 0;
    kb_matrix hessian;
    memcpy(hessian.at, s->dynamics.mass.at, size * sizeof *hessian.at);
    kb_matrix_multiply(&s->dynamics.mass, size, s->change, residual);
    for (size_t i = 0; i < size; i++)
        residual[i] = s->free_impulse[i] - residual[i];
    for (const constraint *c = s->list; c < s->list + s->count; c++)
        linearize(c, size, residual, &hessian);
    if (kb_matrix_factor(&hessian, size, 0) < size) {
        s->change[0] = NAN; /* which the caller takes for a blow-up */
        return false;
    }
    memcpy(step, residual, size * sizeof *step);
    kb_matrix_solve(&hessian, size, step);

    for (size_t i = 0; i < size; i++)
        largest = fmax(largest, fabs(step[i]));
    const double descent = kb_inner_product(step, residual, size);
    if (!(largest > 1e-3 * joint_creep && descent > 0))
        return false;
    for (constraint *c = s->list; c < s->list + s->count; c++) {
        for (size_t k = 0; k < c->row_count; k++)
            c->rate[k] = kb_inner_product(c->rows[k], step, size);
    }
    const double share = search_line(s, step, descent);
    for (size_t i = 0; i < size; i++)
        s->change[i] += share * step[i];
    for (constraint *c = s->list; c < s->list + s->count; c++) {
        for (size_t k = 0; k < c->row_count; k++)
            c->error[k] -= share * c->rate[k];
    }
    return true;
}

/* Moves each limit of friction that share of the way. False once none that binds is far off. */
static bool follow_normals(kb_constraints *s, double share)
{
    double total = 0, off = 0;
    for (constraint *c = s->list; c < s->list + s->count; c++) {
        if (c->row_count < 2)
            continue;
        const double limit = c->friction * c[-1].gain * fmax(c[-1].error[0], 0);
        const double pull = c->gain * sqrt(kb_inner_product(c->error, c->error, 2));
        off += fabs(fmin(limit, pull) - fmin(c->limit, pull));
        total += limit;
        c->limit += share * (limit - c->limit);
    }
    return off > 1e-3 * total;
}

static void solve(kb_constraints *s)
{
    memset(s->change, 0, sizeof s->change);
    for (constraint *c = s->list; c < s->list + s->count; c++) {
        for (size_t k = 0; k < c->row_count; k++)
            c->error[k] =
                c->target - kb_inner_product(c->rows[k], s->dynamics.speeds, s->dynamics.size);
    }
    /* High friction can make the limits swing from round to round, so later rounds go half way. */
    for (int round = 0; round < MAX_ROUNDS; round++) {
        for (int i = 0; i < MAX_NEWTON_STEPS && take_newton_step(s); i++)
            continue;
        if (!follow_normals(s, round < 3 ? 1 : 0.5))
            break;
    }
}

bool kb_constraints_resolve(kb_constraints *s, const kb_configuration *configuration,
                            double seconds, kb_commands *commands)
{
    const kb_mechanism *m = s->mechanism;
    const kb_dynamics *d = &s->dynamics;
    double forces[KB_MAX_FREEDOMS];
    kb_dynamics_at(m, configuration, &s->dynamics);
    kb_vector_store(commands->force, forces);
    kb_vector_store(commands->torque, forces + 3);
    for (size_t i = 1; i < m->link_count; i++)
        forces[kb_freedom_of(d, i)] = commands->joints[i].effort;
    for (size_t i = 0; i < d->size; i++)
        s->free_impulse[i] = seconds * (forces[i] + d->bias[i]);

    s->count = 0;
    add_joints(s, commands, seconds);
    add_contacts(s, seconds);
    solve(s);

    /* From the change of momentum, since a firm constraint's own impulse magnifies rounding. */
    kb_matrix_multiply(&d->mass, d->size, s->change, forces);
    for (size_t i = 0; i < d->size; i++)
        forces[i] = forces[i] / seconds - d->bias[i];
    if (d->base_size > 0) {
        commands->force = kb_vector_of(forces);
        commands->torque = kb_vector_of(forces + 3);
    }
    for (size_t i = 1; i < m->link_count; i++)
        commands->joints[i] = (kb_joint_command){.effort = forces[kb_freedom_of(d, i)]};
    return isfinite(kb_inner_product(forces, forces, d->size));
}

double kb_constraints_end_speed(const kb_constraints *s, size_t link)
{
    const size_t freedom = kb_freedom_of(&s->dynamics, link);
    return s->dynamics.speeds[freedom] + s->change[freedom];
}
