#include "models/bodies/mechanism.h"

/* Longer steps let a wheel sink in or leap before its contact can answer. */
static const double longest_contact_step = 0.02;

/* The share of a joint's speed that explicit damping may take in one step. */
static const double max_explicit_decay = 0.1;

static const unsigned char widths[] = {
    [KB_BASE_XY] = 2,       [KB_BASE_POSITION] = 3, [KB_BASE_YAW] = 1,       [KB_BASE_ATTITUDE] = 4,
    [KB_BASE_VELOCITY] = 3, [KB_BASE_SPIN] = 3,     [KB_JOINT_POSITION] = 1, [KB_JOINT_TURN] = 1,
    [KB_JOINT_SPEED] = 1,   [KB_LINKAGE] = 1};

static kb_rotation or_none(kb_rotation q)
{
    return q.w == 0 && q.x == 0 && q.y == 0 && q.z == 0 ? (kb_rotation){.w = 1} : q;
}

size_t kb_mechanism_add_link(kb_mechanism *mechanism, kb_link link)
{
    link.principal = or_none(link.principal);
    mechanism->links[mechanism->link_count] = link;
    return mechanism->link_count++;
}

void kb_mechanism_add_hull(kb_mechanism *mechanism, kb_hull hull)
{
    hull.attitude = or_none(hull.attitude);
    mechanism->hulls[mechanism->hull_count++] = hull;
}

void kb_mechanism_add_readout(kb_mechanism *mechanism, kb_source source, size_t link)
{
    if (source == KB_JOINT_TURN) {
        mechanism->links[link].counts_turns = true;
        for (size_t i = 0; i < mechanism->readout_count; i++)
            mechanism->links[link].coordinate += widths[mechanism->readouts[i].source];
    }
    mechanism->readouts[mechanism->readout_count++] = (kb_readout){source, link};
}

void kb_mechanism_add_actuator(kb_mechanism *mechanism, kb_actuator actuator)
{
    actuator.ratio = actuator.ratio == 0 ? 1 : actuator.ratio;
    mechanism->actuators[mechanism->actuator_count++] = actuator;
}

size_t kb_mechanism_add_wheel(kb_mechanism *mechanism, size_t parent, kb_vector center,
                              double radius, double mass, double friction)
{
    /* A disc's moment, about every axis alike: unequal ones wobble when integrated at speed. */
    const double moment = mass * radius * radius / 2;
    const size_t link = kb_mechanism_add_link(
        mechanism,
        (kb_link){parent, KB_HINGE, center, .axis = {0, 1, 0}, .mass = mass, .center = center,
                  .inertia = {moment, moment, moment}, .friction = friction});
    kb_mechanism_add_hull(mechanism, (kb_hull){link, KB_HULL_BALL, center,
                                               .half = {radius, radius, radius}, .bears = true});
    return link;
}

void kb_mechanism_read_base(kb_mechanism *mechanism)
{
    kb_mechanism_add_readout(mechanism, KB_BASE_POSITION, 0);
    kb_mechanism_add_readout(mechanism, KB_BASE_ATTITUDE, 0);
    kb_mechanism_add_readout(mechanism, KB_BASE_VELOCITY, 0);
    kb_mechanism_add_readout(mechanism, KB_BASE_SPIN, 0);
}

/* The ground sets the height, the climb and the rocking, so the metric then leaves them out. */
void kb_mechanism_name_base(kb_space *states, double speed, double spin, bool grounded)
{
    const double aloft = grounded ? 0 : 1;
    kb_space_add(states, "x", "m", -INFINITY, INFINITY, 1);
    kb_space_add(states, "y", "m", -INFINITY, INFINITY, 1);
    kb_space_add(states, "z", "m", -INFINITY, INFINITY, aloft);
    kb_space_add_attitude(states, 0.3);
    kb_space_add(states, "vx", "m/s", -speed, speed, 0.1);
    kb_space_add(states, "vy", "m/s", -speed, speed, 0.1);
    kb_space_add(states, "vz", "m/s", -speed, speed, 0.1 * aloft);
    kb_space_add(states, "wx", "rad/s", -spin, spin, 0.02 * aloft);
    kb_space_add(states, "wy", "rad/s", -spin, spin, 0.02 * aloft);
    kb_space_add(states, "wz", "rad/s", -spin, spin, 0.02);
}

void kb_mechanism_ground(kb_mechanism *mechanism, double sag, double max_tilt)
{
    double mass = 0, contacts = 0;
    for (size_t i = 0; i < mechanism->link_count; i++)
        mass += mechanism->links[i].mass;
    for (size_t i = 0; i < mechanism->hull_count; i++)
        contacts += mechanism->hulls[i].bears;

    const double share = mass / fmax(contacts, 1);
    mechanism->grounded = true;
    mechanism->load = share * kb_norm(mechanism->gravity);
    mechanism->stiffness = mechanism->load / sag;
    mechanism->damping = 2 * sqrt(mechanism->stiffness * share);
    mechanism->longest_step = longest_contact_step;
    mechanism->max_tilt = max_tilt;
}

static double least_moment(const kb_link *link)
{
    return fmin(fmin(link->inertia.x, link->inertia.y), link->inertia.z);
}

static double spin_per_torque(const kb_link *link, kb_vector axis)
{
    const kb_vector a = kb_rotate(kb_inverse(link->principal), axis), moments = link->inertia;
    return a.x * a.x / moments.x + a.y * a.y / moments.y + a.z * a.z / moments.z;
}

/* The most that a unit effort can accelerate the joint: as if its two links were alone. */
static double mobility_of(const kb_mechanism *mechanism, const kb_link *link)
{
    const kb_link *parent = &mechanism->links[link->parent];
    const bool held = parent == mechanism->links && parent->joint == KB_WELD;
    if (link->joint == KB_HINGE)
        return spin_per_torque(link, link->axis) + (held ? 0 : spin_per_torque(parent, link->axis));
    const kb_vector gap = kb_minus(link->center, parent->center);
    const double turning = kb_dot(gap, gap) / (least_moment(link) + least_moment(parent));
    return 1 / link->mass + (held ? 0 : 1 / parent->mass + turning);
}

bool kb_mechanism_fit_damping(kb_mechanism *mechanism, double seconds)
{
    bool moved = false;
    for (size_t i = 1; i < mechanism->link_count; i++) {
        kb_link *link = &mechanism->links[i];
        const double damping = link->damping + link->viscous_brake;
        if (damping * seconds * mobility_of(mechanism, link) > max_explicit_decay) {
            link->heavy_damping = damping;
            link->damping = link->viscous_brake = 0;
            moved = true;
        }
    }
    return moved;
}

double kb_mechanism_servo_friction(const kb_mechanism *mechanism, size_t link)
{
    for (size_t i = 0; i < mechanism->actuator_count; i++) {
        const kb_actuator *actuator = &mechanism->actuators[i];
        if ((actuator->kind == KB_SERVO || actuator->kind == KB_POSITION_SERVO) &&
            actuator->link == link)
            return mechanism->links[link].brake;
    }
    return 0;
}

bool kb_mechanism_has_mimics(const kb_mechanism *mechanism)
{
    bool has = false;
    for (size_t i = 1; i < mechanism->link_count; i++)
        has = has || mechanism->links[i].leader > 0;
    return has;
}

bool kb_mechanism_has_stops(const kb_mechanism *mechanism)
{
    bool has = false;
    for (size_t i = 1; i < mechanism->link_count; i++)
        has = has || mechanism->links[i].stops;
    return has;
}

double kb_mechanism_least_inertia(const kb_mechanism *mechanism)
{
    double smallest = INFINITY;
    for (size_t i = mechanism->links[0].joint == KB_WELD; i < mechanism->link_count; i++) {
        const kb_link *link = &mechanism->links[i];
        smallest = fmin(smallest, fmin(fmin(link->mass, link->inertia.x),
                                       fmin(link->inertia.y, link->inertia.z)));
    }
    return smallest;
}

bool kb_mechanism_slider_turns(const kb_mechanism *mechanism, size_t link)
{
    const kb_link *links = mechanism->links, *carrier = &links[link];
    while (carrier > links && carrier->joint != KB_HINGE)
        carrier = &links[carrier->parent];
    return links[link].joint == KB_SLIDER && carrier->joint != KB_WELD;
}

kb_vector kb_box_inertia(double mass, kb_vector size)
{
    const double x = size.x * size.x, y = size.y * size.y, z = size.z * size.z;
    return kb_times(mass / 12, (kb_vector){y + z, x + z, x + y});
}

static kb_frame child_frame(const kb_frame *parent, const kb_link *link, double position,
                            double speed)
{
    const kb_vector rate = kb_times(speed, kb_rotate(parent->attitude, link->axis));
    kb_frame frame = *parent;
    if (link->joint == KB_SLIDER) {
        frame = kb_frame_at(parent, kb_times(position, link->axis));
        frame.velocity = kb_plus(frame.velocity, rate);
    } else if (link->joint == KB_HINGE) {
        frame = kb_frame_at(parent, link->anchor);
        frame.attitude = kb_compose(parent->attitude, kb_turn(link->axis, position));
        frame.spin = kb_plus(frame.spin, rate);
        frame = kb_frame_at(&frame, kb_times(-1, link->anchor));
    }
    return frame;
}

void kb_mechanism_frames(const kb_mechanism *mechanism, const kb_configuration *configuration,
                         kb_frame *frames)
{
    frames[0] = configuration->base;
    for (size_t i = 1; i < mechanism->link_count; i++) {
        const kb_link *link = &mechanism->links[i];
        frames[i] = child_frame(&frames[link->parent], link, configuration->position[i],
                                configuration->speed[i]);
    }
}

void kb_mechanism_read(const kb_mechanism *mechanism, const kb_configuration *configuration,
                       double *state)
{
    const kb_frame *base = &configuration->base;
    double *next = state;
    for (size_t i = 0; i < mechanism->readout_count; i++) {
        const kb_readout *readout = &mechanism->readouts[i];
        switch (readout->source) {
        case KB_BASE_XY:
            next[0] = base->position.x;
            next[1] = base->position.y;
            break;
        case KB_BASE_POSITION:
            kb_vector_store(base->position, next);
            break;
        case KB_BASE_YAW:
            *next = kb_yaw(base->attitude);
            break;
        case KB_BASE_ATTITUDE:
            kb_rotation_store(base->attitude, next);
            break;
        case KB_BASE_VELOCITY:
            kb_vector_store(base->velocity, next);
            break;
        case KB_BASE_SPIN:
            kb_vector_store(kb_rotate(kb_inverse(base->attitude), base->spin), next);
            break;
        case KB_JOINT_POSITION:
            *next = configuration->position[readout->link];
            break;
        case KB_JOINT_TURN:
            *next =
                configuration->position[readout->link] +
                2 * KB_PI * round((*next - configuration->position[readout->link]) / (2 * KB_PI));
            break;
        case KB_JOINT_SPEED:
            *next = configuration->speed[readout->link];
            break;
        case KB_LINKAGE:
            break;
        }
        next += widths[readout->source];
    }
    if (mechanism->linkage)
        mechanism->linkage->read(mechanism, configuration, state);
}

void kb_mechanism_write(const kb_mechanism *mechanism, const double *state,
                        kb_configuration *configuration)
{
    *configuration = (kb_configuration){.base.attitude.w = 1};
    kb_frame *base = &configuration->base;
    kb_vector own_spin = {0};
    const double *next = state;
    for (size_t i = 0; i < mechanism->readout_count; i++) {
        const kb_readout *readout = &mechanism->readouts[i];
        switch (readout->source) {
        case KB_BASE_XY:
            base->position = (kb_vector){next[0], next[1], 0};
            break;
        case KB_BASE_POSITION:
            base->position = kb_vector_of(next);
            break;
        case KB_BASE_YAW:
            base->attitude = kb_turn((kb_vector){0, 0, 1}, *next);
            break;
        case KB_BASE_ATTITUDE:
            base->attitude = kb_rotation_of(next);
            break;
        case KB_BASE_VELOCITY:
            base->velocity = kb_vector_of(next);
            break;
        case KB_BASE_SPIN:
            own_spin = kb_vector_of(next);
            break;
        case KB_JOINT_POSITION:
        case KB_JOINT_TURN:
            configuration->position[readout->link] = *next;
            break;
        case KB_JOINT_SPEED:
            configuration->speed[readout->link] = *next;
            break;
        case KB_LINKAGE:
            break;
        }
        next += widths[readout->source];
    }
    base->spin = kb_rotate(base->attitude, own_spin);
    for (size_t i = 1; i < mechanism->link_count; i++) {
        const kb_link *link = &mechanism->links[i];
        if (link->leader == 0)
            continue;
        configuration->position[i] =
            link->multiplier * configuration->position[link->leader] + link->offset;
        configuration->speed[i] = link->multiplier * configuration->speed[link->leader];
    }
    if (mechanism->linkage)
        mechanism->linkage->write(mechanism, state, configuration);
}
