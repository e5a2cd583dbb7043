#include "models/bodies/dynamics.h"

#include <string.h>

static const kb_vector zero = {0, 0, 0}, units[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

/* How a link moves while no degree of freedom accelerates. */
typedef struct coasting {
    kb_vector point, acceleration; /* of that point of it */
    kb_vector spin, spin_rate;
} coasting;

static coasting coasting_at(coasting c, kb_vector point)
{
    const kb_vector arm = kb_minus(point, c.point);
    c.acceleration = kb_plus(kb_plus(c.acceleration, kb_cross(c.spin_rate, arm)),
                             kb_cross(c.spin, kb_cross(c.spin, arm)));
    c.point = point;
    return c;
}

static coasting coast_child(const kb_dynamics *d, size_t index, coasting parent, kb_vector center)
{
    const kb_joint joint = d->mechanism->links[index].joint;
    const kb_vector swing =
        kb_cross(parent.spin, kb_times(d->speeds[kb_freedom_of(d, index)], d->axes[index]));
    coasting c = coasting_at(parent, d->anchors[index]);
    c.spin = d->frames[index].spin;
    if (joint == KB_HINGE)
        c.spin_rate = kb_plus(c.spin_rate, swing);
    else if (joint == KB_SLIDER)
        c.acceleration = kb_plus(c.acceleration, kb_times(2, swing));
    return coasting_at(c, center);
}

/* Newton's and Euler's equations, along each of the link's principal axes. */
static void add_link(kb_dynamics *d, size_t index, const coasting *c)
{
    const kb_link *link = &d->mechanism->links[index];
    const kb_rotation principal = kb_compose(d->frames[index].attitude, link->principal);
    double moments[3], row[KB_MAX_FREEDOMS];
    kb_vector momentum = zero, torque = zero;
    kb_vector_store(link->inertia, moments);
    for (size_t k = 0; k < 3; k++) {
        const kb_vector axis = kb_rotate(principal, units[k]);
        kb_dynamics_project(d, index, c->point, axis, zero, row);
        kb_matrix_add_outer(&d->mass, d->size, link->mass, row);
        kb_dynamics_project(d, index, c->point, zero, axis, row);
        kb_matrix_add_outer(&d->mass, d->size, moments[k], row);
        momentum = kb_plus(momentum, kb_times(moments[k] * kb_dot(c->spin, axis), axis));
        torque = kb_minus(torque, kb_times(moments[k] * kb_dot(c->spin_rate, axis), axis));
    }
    kb_dynamics_project(d, index, c->point,
                        kb_times(link->mass, kb_minus(d->mechanism->gravity, c->acceleration)),
                        kb_minus(torque, kb_cross(c->spin, momentum)), row);
    for (size_t i = 0; i < d->size; i++)
        d->bias[i] += row[i];
}

void kb_dynamics_at(const kb_mechanism *m, const kb_configuration *configuration, kb_dynamics *d)
{
    d->mechanism = m;
    d->base_size = m->links[0].joint == KB_FREE ? KB_BASE_FREEDOMS : 0;
    d->size = kb_freedom_of(d, m->link_count);
    memset(d->mass.at, 0, d->size * sizeof *d->mass.at);
    memset(d->bias, 0, sizeof d->bias);
    kb_mechanism_frames(m, configuration, d->frames);

    const kb_frame base = kb_frame_at(d->frames, m->links[0].center);
    coasting links[KB_MAX_LINKS];
    links[0] = (coasting){base.position, .spin = base.spin};
    d->anchors[0] = base.position;
    kb_vector_store(base.velocity, d->speeds);
    kb_vector_store(base.spin, d->speeds + 3);
    add_link(d, 0, links);

    for (size_t i = 1; i < m->link_count; i++) {
        const kb_link *link = &m->links[i];
        const size_t freedom = kb_freedom_of(d, i);
        d->anchors[i] = kb_frame_at(&d->frames[i], link->anchor).position;
        d->axes[i] = kb_rotate(d->frames[i].attitude, link->axis);
        d->speeds[freedom] = configuration->speed[i];
        d->mass.at[freedom][freedom] = link->joint == KB_WELD;
        links[i] = coast_child(d, i, links[link->parent],
                               kb_frame_at(&d->frames[i], link->center).position);
        add_link(d, i, &links[i]);
    }
}

void kb_dynamics_project(const kb_dynamics *d, size_t link, kb_vector point, kb_vector force,
                         kb_vector torque, double *row)
{
    memset(row, 0, d->size * sizeof *row);
    for (size_t i = link; i > 0 || d->base_size > 0; i = d->mechanism->links[i].parent) {
        const kb_joint joint = d->mechanism->links[i].joint;
        const kb_vector moment = kb_plus(torque, kb_cross(kb_minus(point, d->anchors[i]), force));
        if (i == 0) {
            kb_vector_store(force, row);
            kb_vector_store(moment, row + 3);
            return;
        }
        if (joint != KB_WELD)
            row[kb_freedom_of(d, i)] = kb_dot(d->axes[i], joint == KB_HINGE ? moment : force);
    }
}

bool kb_has_heavy_motor(const kb_mechanism *m)
{
    const kb_configuration home = {.base.attitude.w = 1};
    const double idle[KB_MAX_COORDINATES] = {0};
    kb_commands commands;
    kb_dynamics d;
    kb_mechanism_drive(m, &home, idle, idle, 1, &commands);
    kb_dynamics_at(m, &home, &d);
    for (size_t i = 1; i < m->link_count; i++) {
        const size_t freedom = kb_freedom_of(&d, i);
        if (commands.joints[i].max_effort > 0 && d.mass.at[freedom][freedom] > KB_HEAVY_INERTIA)
            return true;
    }
    return false;
}

void kb_matrix_add_outer(kb_matrix *matrix, size_t size, double weight, const double *row)
{
    for (size_t i = 0; i < size; i++) {
        const double factor = weight * row[i];
        for (size_t j = 0; factor != 0 && j <= i; j++)
            matrix->at[i][j] += factor * row[j];
    }
}

void kb_matrix_multiply(const kb_matrix *matrix, size_t size, const double *vector, double *product)
{
    for (size_t i = 0; i < size; i++) {
        const double *row = matrix->at[i], own = vector[i];
        double sum = row[i] * own;
        for (size_t j = 0; j < i; j++) {
            sum += row[j] * vector[j];
            product[j] += row[j] * own;
        }
        product[i] = sum;
    }
}

/* A column at a time, since its entries do not wait for each other's divisions as a row's do. */
size_t kb_matrix_factor(kb_matrix *matrix, size_t size, double tolerance)
{
    for (size_t j = 0; j < size; j++) {
        double *pivot_row = matrix->at[j], pivot = pivot_row[j];
        for (size_t k = 0; k < j; k++)
            pivot -= pivot_row[k] * pivot_row[k];
        if (!(pivot > tolerance * pivot_row[j]))
            return j;
        pivot_row[j] = pivot = sqrt(pivot);
        for (size_t i = j + 1; i < size; i++) {
            double rest = matrix->at[i][j];
            for (size_t k = 0; k < j; k++)
                rest -= matrix->at[i][k] * pivot_row[k];
            matrix->at[i][j] = rest / pivot;
        }
    }
    return size;
}

void kb_matrix_solve(const kb_matrix *factor, size_t size, double *vector)
{
    for (size_t j = 0; j < size; j++) {
        const double known = vector[j] /= factor->at[j][j];
        for (size_t i = j + 1; i < size; i++)
            vector[i] -= factor->at[i][j] * known;
    }
    for (size_t i = size; i-- > 0;) {
        const double known = vector[i] /= factor->at[i][i];
        for (size_t j = 0; j < i; j++)
            vector[j] -= factor->at[i][j] * known;
    }
}
