#include "models/symbolic/aba.h"

static const kb_vector units[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

/* Files write a right angle to a dozen digits, and an exact 0 or 1 saves most of the operations. */
static kb_symbol snapped(kb_graph *g, double value)
{
    return kb_symbol_constant(g, fabs(value - round(value)) < 1e-10 ? round(value) : value);
}

/* A vector at home, along the link's axes, as a linear part. */
static kb_spatial along(kb_graph *g, const kb_aba_link *link, kb_vector v)
{
    kb_spatial own = {0};
    for (size_t i = 0; i < 3; i++)
        own.at[KB_LINEAR_PART + i] = snapped(g, kb_dot(link->axes[i], v));
    return own;
}

/* From the link's frame to one that has those axes at home. */
static kb_spatial_matrix rotation_to(kb_graph *g, const kb_aba_link *link, const kb_vector *axes)
{
    kb_symbol rows[3][3];
    for (size_t i = 0; i < 9; i++)
        rows[i / 3][i % 3] = snapped(g, kb_dot(axes[i / 3], link->axes[i % 3]));
    return kb_spatial_rotation(rows);
}

/* Its x is taken from that of the parent's axes which is furthest from its z. */
static void choose_axes(kb_aba_link *link, const kb_aba_link *parent, kb_vector z)
{
    kb_vector x = parent->axes[0];
    for (size_t i = 1; i < 3; i++) {
        if (fabs(kb_dot(parent->axes[i], z)) < fabs(kb_dot(x, z)) - 1e-6)
            x = parent->axes[i];
    }
    x = kb_minus(x, kb_times(kb_dot(x, z), z));
    link->axes[0] = kb_times(1 / kb_norm(x), x);
    link->axes[1] = kb_cross(z, link->axes[0]);
    link->axes[2] = z;
}

static void place_link(kb_graph *g, const kb_link *given, const kb_aba_link *parent,
                       kb_aba_link *link)
{
    link->origin = given->anchor;
    choose_axes(link, parent, given->axis);
    link->turn = link->mount = rotation_to(g, parent, link->axes);
    link->cos = kb_symbol_constant(g, 1);
    kb_spatial offset = along(g, parent, kb_minus(link->origin, parent->origin));
    if (given->joint == KB_SLIDER) {
        offset = kb_spatial_add(g, offset,
                                kb_spatial_scale(g, link->position, along(g, parent, given->axis)));
    } else {
        const kb_symbol cos = link->cos = kb_symbol_apply(g, KB_OP_COS, link->position);
        const kb_symbol sin = link->sin = kb_symbol_apply(g, KB_OP_SIN, link->position);
        kb_symbol rows[3][3] = {
            {cos, sin}, {kb_symbol_negate(sin), cos}, {[2] = kb_symbol_constant(g, 1)}};
        const kb_spatial_matrix about_z = kb_spatial_rotation(rows);
        link->turn = kb_spatial_product(g, &about_z, &link->mount);
    }
    link->shift = kb_spatial_shift(g, offset);
    link->from_world = kb_spatial_product(g, &link->turn, &parent->from_world);
    link->place =
        kb_spatial_add(g, parent->place, kb_spatial_map_back(g, &parent->from_world, offset));
}

void kb_aba_place(kb_aba *aba)
{
    const kb_mechanism *m = aba->mechanism;
    memcpy(aba->links[0].axes, units, sizeof units);
    for (size_t i = 1; i < m->link_count; i++)
        place_link(aba->graph, &m->links[i], &aba->links[m->links[i].parent], &aba->links[i]);
}

static kb_spatial motion_from_parent(kb_graph *g, const kb_aba_link *link, kb_spatial motion)
{
    return kb_spatial_map(g, &link->turn, kb_spatial_map(g, &link->shift, motion));
}

static kb_spatial force_on_parent(kb_graph *g, const kb_aba_link *link, kb_spatial force)
{
    return kb_spatial_map_back(g, &link->shift, kb_spatial_map_back(g, &link->turn, force));
}

/* The one component of a motion that the joint allows. */
static size_t freedom_of(const kb_link *link)
{
    return link->joint == KB_SLIDER ? KB_LINEAR_PART + 2 : 2;
}

static kb_spatial_matrix own_inertia(kb_graph *g, const kb_link *given, const kb_aba_link *link)
{
    kb_spatial_matrix inertia = {0};
    kb_vector principal[3];
    for (size_t i = 0; i < 3; i++) {
        principal[i] = kb_rotate(given->principal, units[i]);
        inertia.rows[i].at[i] = kb_symbol_constant(g, kb_dot(given->inertia, units[i]));
    }
    const kb_spatial_matrix turn = rotation_to(g, link, principal);
    const kb_spatial_matrix shift =
        kb_spatial_shift(g, along(g, link, kb_minus(given->center, link->origin)));
    inertia = kb_spatial_congruence(g, &turn, &inertia);
    for (size_t i = KB_LINEAR_PART; i < KB_SPATIAL_SIZE; i++)
        inertia.rows[i].at[i] = kb_symbol_constant(g, given->mass);
    return kb_spatial_congruence(g, &shift, &inertia);
}

static void add_to_parent(kb_aba *aba, size_t index, const kb_spatial_matrix *inertia)
{
    kb_graph *g = aba->graph;
    const kb_aba_link *link = &aba->links[index];
    const kb_spatial_matrix turned = kb_spatial_congruence(g, &link->mount, inertia);
    const kb_spatial_matrix felt = kb_spatial_congruence(g, &link->shift, &turned);
    kb_spatial *rows = aba->links[aba->mechanism->links[index].parent].inertia.rows;
    for (size_t row = 0; row < KB_SPATIAL_SIZE; row++)
        rows[row] = kb_spatial_add(g, rows[row], felt.rows[row]);
}

/* A rod along a hinge's axis moves alike on either side of it. So the parent takes over the rod
 * that has the link's mass, which leaves more zeros (Gautier and Khalil, 1990). */
static void regroup(kb_aba *aba, size_t index)
{
    kb_graph *g = aba->graph;
    kb_spatial *own = aba->links[index].inertia.rows;
    kb_spatial_matrix rod = {0};
    rod.rows[0].at[0] = rod.rows[1].at[1] = own[1].at[1];
    rod.rows[0].at[4] = rod.rows[4].at[0] = own[0].at[4];
    rod.rows[1].at[3] = rod.rows[3].at[1] = kb_symbol_negate(own[0].at[4]);
    rod.rows[3].at[3] = rod.rows[4].at[4] = rod.rows[5].at[5] = own[3].at[3];
    for (size_t row = 0; row < KB_SPATIAL_SIZE; row++)
        own[row] = kb_spatial_add(g, own[row],
                                  kb_spatial_scale(g, kb_symbol_constant(g, -1), rod.rows[row]));
    add_to_parent(aba, index, &rod);
}

static kb_spatial part_of(kb_spatial motion, size_t first)
{
    kb_spatial part = {0};
    memcpy(part.at + first, motion.at + first, 3 * sizeof *part.at);
    return part;
}

/* Accelerations are those of the links' origins, not spatial ones. No linear velocity is needed
 * then, but a centripetal term is. */
static void follow_parent(kb_graph *g, const kb_link *given, const kb_aba_link *parent,
                          kb_aba_link *link)
{
    kb_spatial joint = {0};
    joint.at[freedom_of(given)] = link->speed;
    const kb_spatial carried = kb_spatial_map(g, &link->shift, parent->spin);
    link->spin = part_of(kb_spatial_add(g, kb_spatial_map(g, &link->turn, carried), joint), 0);

    const kb_spatial_matrix outer = kb_spatial_cross(parent->spin);
    const kb_spatial_matrix own = kb_spatial_cross(link->spin);
    const kb_spatial centripetal = kb_spatial_map(g, &outer, part_of(carried, KB_LINEAR_PART));
    joint = kb_spatial_scale(g, kb_symbol_constant(g, given->joint == KB_SLIDER ? 2 : 1), joint);
    link->coriolis = kb_spatial_add(g, kb_spatial_map(g, &link->turn, centripetal),
                                    kb_spatial_map(g, &own, joint));
}

/* The first pass, from the base outwards. */
static void find_biases(kb_aba *aba)
{
    kb_graph *g = aba->graph;
    for (size_t i = 0; i < aba->mechanism->link_count; i++) {
        const kb_link *given = &aba->mechanism->links[i];
        kb_aba_link *link = &aba->links[i];
        if (i > 0)
            follow_parent(g, given, &aba->links[given->parent], link);
        const kb_spatial_matrix cross = kb_spatial_cross(link->spin);
        const kb_spatial momentum = kb_spatial_map(g, &link->inertia, link->spin);
        link->bias = kb_spatial_scale(g, kb_symbol_constant(g, -1),
                                      kb_spatial_map_back(g, &cross, momentum));
    }
}

/* Takes from the link's inertia what its joint gives way to. */
static void free_joint(kb_graph *g, kb_aba_link *link, size_t freedom, double added_inertia)
{
    const kb_spatial column = link->inertia.rows[freedom];
    const kb_symbol added = kb_symbol_constant(g, added_inertia);
    link->mobility = kb_symbol_invert(g, kb_symbol_add(g, column.at[freedom], added));
    link->coupling = kb_spatial_scale(g, link->mobility, column);
    if (added_inertia == 0)
        link->coupling.at[freedom] = kb_symbol_constant(g, 1);
    for (size_t i = 0; i < KB_SPATIAL_SIZE; i++) {
        for (size_t k = i; k < KB_SPATIAL_SIZE; k++) {
            kb_symbol *entry = &link->inertia.rows[i].at[k];
            if (i == freedom || k == freedom)
                *entry = kb_symbol_multiply(g, added, link->coupling.at[i + k - freedom]);
            else
                *entry = kb_symbol_subtract(
                    g, *entry, kb_symbol_multiply(g, link->coupling.at[i], column.at[k]));
            link->inertia.rows[k].at[i] = *entry;
        }
    }
}

void kb_aba_articulate(kb_aba *aba, double seconds)
{
    kb_graph *g = aba->graph;
    const kb_mechanism *m = aba->mechanism;
    for (size_t i = 0; i < m->link_count; i++)
        aba->links[i].inertia = own_inertia(g, &m->links[i], &aba->links[i]);
    for (size_t i = m->link_count; i-- > 1;) {
        if (m->links[i].joint == KB_HINGE)
            regroup(aba, i);
    }
    find_biases(aba);
    for (size_t i = m->link_count; i-- > 1;) {
        const kb_link *given = &m->links[i];
        kb_aba_link *link = &aba->links[i];
        free_joint(g, link, freedom_of(given), link->armature + given->heavy_damping * seconds);
        const kb_spatial_matrix turned =
            kb_spatial_turn_inertia(g, link->cos, link->sin, &link->inertia);
        add_to_parent(aba, i, &turned);
    }
}

void kb_aba_add_thrust(kb_aba *aba, const kb_thruster *thruster, kb_symbol thrust)
{
    kb_graph *g = aba->graph;
    kb_aba_link *link = &aba->links[thruster->link];
    kb_spatial force = along(g, link, thruster->axis);
    for (size_t i = 0; i < 3; i++)
        force.at[i] = kb_symbol_scale(g, thruster->torque_per_thrust, force.at[KB_LINEAR_PART + i]);
    const kb_spatial_matrix shift =
        kb_spatial_shift(g, along(g, link, kb_minus(thruster->point, link->origin)));
    force = kb_spatial_scale(g, kb_symbol_negate(thrust), kb_spatial_map_back(g, &shift, force));
    link->bias = kb_spatial_add(g, link->bias, force);
}

/* Gravity is an upward acceleration of a fixed base. */
static kb_spatial accelerate_base(const kb_aba *aba, kb_spatial bias, bool alone)
{
    kb_graph *g = aba->graph;
    if (aba->mechanism->links[0].joint != KB_FREE)
        return along(g, aba->links, kb_times(alone ? 0 : -1, aba->mechanism->gravity));
    kb_symbol inertia[KB_SPATIAL_SIZE * KB_SPATIAL_SIZE];
    memcpy(inertia, &aba->links[0].inertia, sizeof inertia);
    kb_spatial acceleration = kb_spatial_scale(g, kb_symbol_constant(g, -1), bias);
    kb_symbol_solve(g, inertia, acceleration.at, KB_SPATIAL_SIZE);
    return acceleration;
}

kb_accelerations kb_aba_accelerate(const kb_aba *aba, const kb_symbol *efforts, bool alone)
{
    kb_graph *g = aba->graph;
    const kb_mechanism *m = aba->mechanism;
    kb_spatial biases[KB_MAX_LINKS] = {0}, coriolis[KB_MAX_LINKS] = {0}, motions[KB_MAX_LINKS];
    kb_symbol spare[KB_MAX_LINKS] = {0}; /* Featherstone's u */
    for (size_t i = 0; !alone && i < m->link_count; i++) {
        biases[i] = aba->links[i].bias;
        coriolis[i] = aba->links[i].coriolis;
    }
    for (size_t i = m->link_count; i-- > 1;) {
        const kb_aba_link *link = &aba->links[i];
        spare[i] = kb_symbol_subtract(g, efforts[i], biases[i].at[freedom_of(&m->links[i])]);
        kb_spatial force =
            kb_spatial_add(g, biases[i], kb_spatial_scale(g, spare[i], link->coupling));
        force = kb_spatial_add(g, force, kb_spatial_map(g, &link->inertia, coriolis[i]));
        kb_spatial *parent = &biases[m->links[i].parent];
        *parent = kb_spatial_add(g, *parent, force_on_parent(g, link, force));
    }

    kb_accelerations found = {.base = motions[0] = accelerate_base(aba, biases[0], alone)};
    for (size_t i = 1; i < m->link_count; i++) {
        const kb_aba_link *link = &aba->links[i];
        motions[i] = kb_spatial_add(g, motion_from_parent(g, link, motions[m->links[i].parent]),
                                    coriolis[i]);
        found.joints[i] =
            kb_symbol_subtract(g, kb_symbol_multiply(g, link->mobility, spare[i]),
                               kb_symbol_dot(g, link->coupling.at, motions[i].at, KB_SPATIAL_SIZE));
        kb_symbol *own = &motions[i].at[freedom_of(&m->links[i])];
        *own = kb_symbol_add(g, *own, found.joints[i]);
    }
    return found;
}
