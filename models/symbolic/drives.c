#include "models/symbolic/drives.h"

#include <stdlib.h>

enum { MAX_HOLDS = KB_MAX_COORDINATES + 2 * KB_MAX_LINKS, MAX_ROUNDS = 6 };

/* A brake yields by this share, since it may hold the same motion as a servo or another brake. */
static const double brake_give = 1e-9;

/* A servo, a brake or a mimic joint: an effort that gives a joint the acceleration that it wants,
 * unless that takes more than `max_effort`. */
typedef struct hold {
    kb_symbol jacobian[KB_MAX_LINKS];
    kb_symbol wanted;
    double max_effort, give;
    kb_accelerations response; /* to a unit of its effort */
} hold;

typedef struct driver {
    kb_aba *aba;
    kb_graph *graph;
    size_t first_control;
    double seconds;
    kb_symbol efforts[KB_MAX_LINKS];

    size_t count;
    hold holds[MAX_HOLDS];
    kb_symbol lacks[MAX_HOLDS];                 /* of acceleration, with no effort */
    kb_symbol mobilities[MAX_HOLDS][MAX_HOLDS]; /* what each gains by a unit of each effort */
    kb_symbol system[MAX_HOLDS * MAX_HOLDS];
} driver;

static hold *hold_at_speed(driver *d, size_t link, kb_symbol speed, double max_effort)
{
    kb_graph *g = d->graph;
    hold *h = &d->holds[d->count++];
    h->jacobian[link] = kb_symbol_constant(g, 1);
    h->wanted =
        kb_symbol_scale(g, 1 / d->seconds, kb_symbol_subtract(g, speed, d->aba->links[link].speed));
    h->max_effort = max_effort;
    return h;
}

static void add_joint(driver *d, size_t index)
{
    kb_graph *g = d->graph;
    const kb_link *link = &d->aba->mechanism->links[index];
    const double damping = link->damping + link->viscous_brake + link->heavy_damping;
    d->efforts[index] = kb_symbol_scale(g, -damping, d->aba->links[index].speed);
    if (link->brake > 0)
        hold_at_speed(d, index, (kb_symbol){0}, link->brake)->give = brake_give;
    if (link->leader > 0)
        hold_at_speed(d, index, d->aba->links[index].speed, INFINITY)->jacobian[link->leader] =
            kb_symbol_constant(g, -link->multiplier);
}

/* It goes by where the joint will be after the servo's lag, and so does not overshoot. */
static kb_symbol servo_speed(const driver *d, const kb_actuator *servo, kb_symbol target)
{
    kb_graph *g = d->graph;
    const kb_link *link = &d->aba->mechanism->links[servo->link];
    const kb_aba_link *joint = &d->aba->links[servo->link];
    kb_symbol gap = kb_symbol_subtract(g, target, joint->position);
    if (link->joint == KB_HINGE && !link->counts_turns)
        gap = kb_symbol_apply(g, KB_OP_WRAP, gap);
    gap = kb_symbol_subtract(g, gap, kb_symbol_scale(g, d->seconds, joint->speed));
    return kb_symbol_clamp(g, kb_symbol_scale(g, fmin(servo->gain, 1 / d->seconds), gap),
                           -servo->max_speed, servo->max_speed);
}

static void add_actuator(driver *d, const kb_actuator *a)
{
    kb_graph *g = d->graph;
    const kb_symbol value =
        kb_symbol_scale(g, a->ratio, kb_symbol_input(g, d->first_control + a->control));
    if (a->kind == KB_EFFORT)
        d->efforts[a->link] = kb_symbol_add(g, d->efforts[a->link], value);
    else
        hold_at_speed(d, a->link, a->kind == KB_SERVO ? value : servo_speed(d, a, value),
                      a->max_effort);
}

static void add_thruster(const driver *d, const kb_thruster *t)
{
    kb_graph *g = d->graph;
    kb_symbol thrust = {0};
    for (size_t i = 0; i < KB_MAX_COORDINATES; i++) {
        if (t->weights[i] != 0)
            thrust = kb_symbol_add(
                g, thrust,
                kb_symbol_scale(g, t->weights[i], kb_symbol_input(g, d->first_control + i)));
    }
    kb_aba_add_thrust(d->aba, t, kb_symbol_clamp(g, thrust, t->min_thrust, t->max_thrust));
}

static void find_mobilities(driver *d, const kb_accelerations *unheld)
{
    kb_graph *g = d->graph;
    for (size_t i = 0; i < d->count; i++) {
        hold *h = &d->holds[i];
        h->response = kb_aba_accelerate(d->aba, h->jacobian, true);
        d->lacks[i] = kb_symbol_subtract(
            g, h->wanted, kb_symbol_dot(g, h->jacobian, unheld->joints, KB_MAX_LINKS));
        for (size_t k = 0; k <= i; k++)
            d->mobilities[i][k] = d->mobilities[k][i] =
                kb_symbol_dot(g, d->holds[k].jacobian, h->response.joints, KB_MAX_LINKS);
        d->mobilities[i][i] = kb_symbol_scale(g, 1 + h->give, d->mobilities[i][i]);
    }
}

static kb_symbol lack_under(const driver *d, size_t i, const kb_symbol *efforts)
{
    return kb_symbol_subtract(d->graph, d->lacks[i],
                              kb_symbol_dot(d->graph, d->mobilities[i], efforts, d->count));
}

/* `holding` is 1 for each effort that is to be found, and is 0 so far; and else 0. */
static void solve_holding(driver *d, const kb_symbol *holding, kb_symbol *efforts)
{
    kb_graph *g = d->graph;
    kb_symbol found[MAX_HOLDS] = {0};
    for (size_t i = 0; i < d->count; i++) {
        kb_symbol *row = d->system + i * d->count;
        row[i] = d->mobilities[i][i];
        for (size_t k = i + 1; k < d->count; k++)
            row[k] = kb_symbol_multiply(g, kb_symbol_multiply(g, holding[i], holding[k]),
                                        d->mobilities[i][k]);
        found[i] = kb_symbol_multiply(g, holding[i], lack_under(d, i, efforts));
    }
    kb_symbol_solve(g, d->system, found, d->count);
    for (size_t i = 0; i < d->count; i++)
        efforts[i] = kb_symbol_add(g, efforts[i], found[i]);
}

/* One that holds goes to its limit if it is past that. One at its limit holds again if it gives
 * more than is wanted. */
static void choose_holding(const driver *d, kb_symbol *holding, kb_symbol *efforts)
{
    kb_graph *g = d->graph;
    const kb_symbol one = kb_symbol_constant(g, 1);
    for (size_t i = 0; i < d->count; i++) {
        if (!isfinite(d->holds[i].max_effort))
            continue;
        const kb_term within = KB_TERM(g, AT_MOST, KB_TERM(g, ABS, efforts[i].term),
                                       kb_graph_constant(g, d->holds[i].max_effort));
        const kb_term excess =
            KB_TERM(g, LESS,
                    kb_symbol_term(g, kb_symbol_multiply(g, efforts[i], lack_under(d, i, efforts))),
                    KB_ZERO_TERM);
        holding[i].term = KB_TERM(g, WHERE, holding[i].term, within, excess);
    }
    for (size_t i = 0; i < d->count; i++) {
        const double limit = d->holds[i].max_effort;
        efforts[i] = kb_symbol_multiply(g, kb_symbol_subtract(g, one, holding[i]),
                                        kb_symbol_clamp(g, efforts[i], -limit, limit));
    }
}

/* Block principal pivoting (Júdice and Pires, 1994), for a fixed number of rounds, since a tape
 * has no loops. Should those not settle it, the efforts are still within their limits. */
static void add_holds(driver *d, kb_accelerations *sum)
{
    kb_graph *g = d->graph;
    kb_symbol holding[MAX_HOLDS] = {0}, efforts[MAX_HOLDS] = {0};
    find_mobilities(d, sum);
    for (size_t i = 0; i < d->count; i++)
        holding[i] = kb_symbol_constant(g, 1);
    solve_holding(d, holding, efforts);
    for (size_t round = 1; round < MAX_ROUNDS && round + 1 < 2 * d->count; round++) {
        choose_holding(d, holding, efforts);
        solve_holding(d, holding, efforts);
    }
    for (size_t i = 0; i < d->count; i++) {
        const hold *h = &d->holds[i];
        const kb_symbol effort = kb_symbol_clamp(g, efforts[i], -h->max_effort, h->max_effort);
        sum->base = kb_spatial_add(g, sum->base, kb_spatial_scale(g, effort, h->response.base));
        for (size_t k = 1; k < d->aba->mechanism->link_count; k++)
            sum->joints[k] = kb_symbol_add(g, sum->joints[k],
                                           kb_symbol_multiply(g, effort, h->response.joints[k]));
    }
}

kb_accelerations kb_aba_drive(kb_aba *aba, size_t first_control, double seconds)
{
    const kb_mechanism *m = aba->mechanism;
    driver *d = calloc(1, sizeof *d);
    if (!d) {
        aba->graph->failed = true;
        return (kb_accelerations){0};
    }
    d->aba = aba;
    d->graph = aba->graph;
    d->first_control = first_control;
    d->seconds = seconds;
    for (size_t i = 1; i < m->link_count; i++)
        add_joint(d, i);
    for (size_t i = 0; i < m->actuator_count; i++)
        add_actuator(d, &m->actuators[i]);
    for (size_t i = 0; i < m->thruster_count; i++)
        add_thruster(d, &m->thrusters[i]);
    kb_accelerations found = kb_aba_accelerate(aba, d->efforts, false);
    add_holds(d, &found);
    free(d);
    return found;
}
