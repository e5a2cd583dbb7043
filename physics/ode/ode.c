/* The Open Dynamics Engine as a backend: a body for each link, and the exact solver.
 *
 * Contacts are found afresh at each step, in a fixed order, so the bodies are the whole state.
 *
 * A constraint of ODE's joins two bodies, and a mimic joint ties up to four. So for a robot that
 * has one, ODE holds the joints alone, and all other forces come from physics/rigid/constraints.h.
 */
#include "physics/rigid/constraints.h"
#include "physics/rigid/contacts.h"
#include "physics/rigid/engine.h"

#include <ode/ode.h>
#include <stdlib.h>

/* A body in a snapshot: its centre of mass, attitude, velocity and spin. */
enum { POSITION = 0, ATTITUDE = 3, VELOCITY = 7, SPIN = 10, BODY_SIZE = 13 };

/* The share of a joint's error that a usual step mends. */
static const double joint_mending = 0.8;

/* Extrapolation cancels only what changes little in a step, and leaves little to mend. */
static const double slower_mending = 50;

/* In rad/s or m/s: how fast the friction under a servo gives way. Two rigid motors on one joint
 * would make the solver's matrix singular. */
static const double brake_creep = 1e-5;

/* In rad/s for each N m, or m/s for each N: how fast a stop gives way, likewise. */
static const double stop_creep = 1e-8;

typedef struct simulation {
    const kb_mechanism *mechanism;
    const kb_terrain *terrain;
    double step;
    size_t first; /* the first link with a body: 1 on a fixed base */

    dWorldID world;
    dThreadingImplementationID stepper;
    dBodyID bodies[KB_MAX_LINKS];
    dJointID joints[KB_MAX_LINKS];
    dJointGroupID contacts;              /* and stops, which also last one step */
    kb_constraints *constraints;         /* or NULL, if ODE finds every force */
    dGeomID hulls[KB_MAX_HULLS], ground; /* for boxes and cylinders that bear on the plane */
    bool malformed; /* a snapshot had an attitude of no length, on which ODE would abort */
} simulation;

static void ignore_message(int number, const char *format, va_list arguments)
{
    (void)number;
    (void)format;
    (void)arguments;
}

static void add_body(simulation *s, size_t index)
{
    const kb_link *link = &s->mechanism->links[index];
    dMass mass;
    dQuaternion principal;
    dMatrix3 axes;
    dMassSetParameters(&mass, link->mass, 0, 0, 0, link->inertia.x, link->inertia.y,
                       link->inertia.z, 0, 0, 0);
    kb_rotation_store(link->principal, principal);
    dRfromQ(axes, principal);
    dMassRotate(&mass, axes);

    dBodyID body = s->bodies[index] = dBodyCreate(s->world);
    dBodySetMass(body, &mass);
    dBodySetPosition(body, link->center.x, link->center.y, link->center.z);
    dBodySetFiniteRotationMode(body, 1);
    dBodySetGyroscopicMode(body, link->inertia.x != link->inertia.y ||
                                     link->inertia.x != link->inertia.z);
}

/* A motor beside the joint's own, which resists with `damping` times the speed, up to `limit`. */
static void add_resistance(simulation *s, size_t index, double damping, double limit)
{
    const kb_link *link = &s->mechanism->links[index];
    const bool turns = link->joint == KB_HINGE;
    if (damping == 0)
        return;
    dJointID motor = (turns ? dJointCreateAMotor : dJointCreateLMotor)(s->world, NULL);
    dJointAttach(motor, s->bodies[index], s->bodies[link->parent]);
    (turns ? dJointSetAMotorNumAxes : dJointSetLMotorNumAxes)(motor, 1);
    (turns ? dJointSetAMotorAxis : dJointSetLMotorAxis)(motor, 0, 1, link->axis.x, link->axis.y,
                                                        link->axis.z);
    void (*set)(dJointID, int, dReal) = turns ? dJointSetAMotorParam : dJointSetLMotorParam;
    set(motor, dParamFMax, limit);
    set(motor, dParamCFM, 1 / damping);
}

static void add_joint(simulation *s, size_t index)
{
    const kb_link *link = &s->mechanism->links[index];
    dJointID joint = s->joints[index] = link->joint == KB_HINGE ? dJointCreateHinge(s->world, NULL)
                                        : link->joint == KB_SLIDER
                                            ? dJointCreateSlider(s->world, NULL)
                                            : dJointCreateFixed(s->world, NULL);
    dJointAttach(joint, s->bodies[index], s->bodies[link->parent]);
    if (link->joint == KB_HINGE) {
        dJointSetHingeAnchor(joint, link->anchor.x, link->anchor.y, link->anchor.z);
        dJointSetHingeAxis(joint, link->axis.x, link->axis.y, link->axis.z);
    } else if (link->joint == KB_SLIDER) {
        dJointSetSliderAxis(joint, link->axis.x, link->axis.y, link->axis.z);
    } else {
        dJointSetFixed(joint);
    }
    if (s->constraints)
        return;
    const double friction = kb_mechanism_servo_friction(s->mechanism, index);
    add_resistance(s, index, link->heavy_damping, dInfinity);
    add_resistance(s, index, friction / brake_creep, friction);
}

static void add_hull(simulation *s, size_t index)
{
    const kb_hull *hull = &s->mechanism->hulls[index];
    const kb_vector size = kb_times(2, hull->half);
    const kb_vector offset = kb_minus(hull->center, s->mechanism->links[hull->link].center);
    dGeomID geom = s->hulls[index] = hull->kind == KB_HULL_BOX
                                         ? dCreateBox(NULL, size.x, size.y, size.z)
                                         : dCreateCylinder(NULL, hull->half.x, size.z);
    dQuaternion attitude;
    kb_rotation_store(hull->attitude, attitude);
    dGeomSetBody(geom, s->bodies[hull->link]);
    dGeomSetOffsetPosition(geom, offset.x, offset.y, offset.z);
    dGeomSetOffsetQuaternion(geom, attitude);
    if (!s->ground)
        s->ground = dCreatePlane(NULL, 0, 0, 1, 0);
}

static void destroy(void *object)
{
    simulation *s = object;
    for (size_t i = 0; i < s->mechanism->hull_count; i++) {
        if (s->hulls[i])
            dGeomDestroy(s->hulls[i]);
    }
    if (s->ground)
        dGeomDestroy(s->ground);
    dJointGroupDestroy(s->contacts);
    dWorldDestroy(s->world);
    if (s->stepper)
        dThreadingFreeImplementation(s->stepper);
    dCloseODE();
    free(s->constraints);
    free(s);
}

static kb_status create(const kb_backend_setup *setup, void **created, size_t *size,
                        kb_error *error)
{
    const kb_mechanism *m = setup->mechanism;
    simulation *s = calloc(1, sizeof *s);
    if (!s || !dInitODE2(0)) {
        free(s);
        return kb_fail_memory(error);
    }
    /* A program that uses ODE beside our library keeps its own handler. Those for errors may not
     * return, so they stay ODE's: they print the cause and end the process, which is one run's. */
    if (!dGetMessageHandler())
        dSetMessageHandler(ignore_message);
    *s = (simulation){m,
                      setup->world ? setup->world->terrain : NULL,
                      setup->step * (setup->extrapolated ? slower_mending : 1),
                      m->links[0].joint == KB_WELD,
                      dWorldCreate(),
                      .contacts = dJointGroupCreate(0)};
    /* By default all worlds share one queue of work, so that no two can be stepped at once. */
    s->stepper = dThreadingAllocateSelfThreadedImplementation();
    s->constraints = kb_mechanism_has_mimics(m) ? kb_constraints_create(setup) : NULL;
    if (!s->stepper || (kb_mechanism_has_mimics(m) && !s->constraints)) {
        destroy(s);
        return kb_fail_memory(error);
    }
    dWorldSetStepThreadingImplementation(s->world, dThreadingImplementationGetFunctions(s->stepper),
                                         s->stepper);
    dWorldSetGravity(s->world, m->gravity.x, m->gravity.y, m->gravity.z);
    for (size_t i = s->first; i < m->link_count; i++)
        add_body(s, i);
    for (size_t i = 1; i < m->link_count; i++)
        add_joint(s, i);
    for (size_t i = 0; i < m->hull_count; i++) {
        if (m->hulls[i].bears && m->hulls[i].kind != KB_HULL_BALL && !s->terrain)
            add_hull(s, i);
    }
    *created = s;
    *size = (m->link_count - s->first) * BODY_SIZE;
    return KB_OK;
}

static kb_frame frame_of(dBodyID body)
{
    return (kb_frame){
        kb_vector_of(dBodyGetPosition(body)), kb_rotation_of(dBodyGetQuaternion(body)),
        kb_vector_of(dBodyGetLinearVel(body)), kb_vector_of(dBodyGetAngularVel(body))};
}

static void store_body(kb_frame frame, double *numbers)
{
    kb_vector_store(frame.position, numbers + POSITION);
    kb_rotation_store(frame.attitude, numbers + ATTITUDE);
    kb_vector_store(frame.velocity, numbers + VELOCITY);
    kb_vector_store(frame.spin, numbers + SPIN);
}

static void encode(void *object, const kb_configuration *configuration, double *snapshot)
{
    const simulation *s = object;
    kb_frame frames[KB_MAX_LINKS];
    kb_mechanism_frames(s->mechanism, configuration, frames);
    for (size_t i = s->first; i < s->mechanism->link_count; i++, snapshot += BODY_SIZE)
        store_body(kb_frame_at(&frames[i], s->mechanism->links[i].center), snapshot);
}

static void save(void *object, double *snapshot)
{
    const simulation *s = object;
    for (size_t i = s->first; i < s->mechanism->link_count; i++, snapshot += BODY_SIZE)
        store_body(frame_of(s->bodies[i]), snapshot);
}

static void restore(void *object, const double *n)
{
    simulation *s = object;
    for (size_t i = s->first; i < s->mechanism->link_count; i++, n += BODY_SIZE) {
        const double *q = n + ATTITUDE;
        s->malformed = q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3] < 1e-12;
        if (s->malformed)
            return;
        dBodySetPosition(s->bodies[i], n[POSITION], n[POSITION + 1], n[POSITION + 2]);
        dBodySetQuaternion(s->bodies[i], n + ATTITUDE);
        /* That normalised it again. Undoing so makes a restore the same as carrying on. */
        memcpy((dReal *)dBodyGetQuaternion(s->bodies[i]), n + ATTITUDE, sizeof(dQuaternion));
        dRfromQ((dReal *)dBodyGetRotation(s->bodies[i]), n + ATTITUDE);
        dBodySetLinearVel(s->bodies[i], n[VELOCITY], n[VELOCITY + 1], n[VELOCITY + 2]);
        dBodySetAngularVel(s->bodies[i], n[SPIN], n[SPIN + 1], n[SPIN + 2]);
    }
}

/* A direction in the ground's plane that turns with the robot. */
static kb_vector along_base(const simulation *s, kb_vector normal)
{
    const kb_rotation attitude = frame_of(s->bodies[0]).attitude;
    kb_vector along = kb_cross(kb_rotate(attitude, (kb_vector){0, 1, 0}), normal);
    if (kb_norm(along) < 0.5)
        along = kb_cross(kb_rotate(attitude, (kb_vector){1, 0, 0}), normal);
    return kb_times(1 / kb_norm(along), along);
}

/* ODE bounds friction along two directions apart, where Coulomb's law is a cone. So the first
 * follows the slip, and across it friction is viscous, as the cone is for a small change of course.
 * Until there is a slip they follow the robot, or a skid would begin by compass heading. */
static void add_contact(simulation *s, size_t link, const dContactGeom *geom, double seconds)
{
    const kb_mechanism *m = s->mechanism;
    const double friction = m->links[link].friction, firmness = seconds * m->stiffness + m->damping;
    dContact contact = {.surface = {.mode = dContactApprox1 | dContactSoftERP | dContactSoftCFM |
                                            dContactSlip1 | dContactSlip2,
                                    .slip1 = KB_CONTACT_CREEP / m->load,
                                    .slip2 = KB_CONTACT_CREEP / m->load,
                                    .mu = friction,
                                    .soft_erp = seconds * m->stiffness / firmness,
                                    .soft_cfm = 1 / firmness},
                        .geom = *geom};
    dVector3 moving;
    dBodyGetPointVel(s->bodies[link], geom->pos[0], geom->pos[1], geom->pos[2], moving);
    const kb_vector normal = kb_vector_of(geom->normal), velocity = kb_vector_of(moving);
    const kb_vector slip = kb_minus(velocity, kb_times(kb_dot(velocity, normal), normal));
    const double speed = kb_norm(slip);
    if (speed > 1e-9 && friction > 0) {
        contact.surface.mode |= dContactFDir1;
        contact.surface.slip2 = fmax(speed / friction, KB_CONTACT_CREEP) / m->load;
        kb_vector_store(kb_times(1 / speed, slip), contact.fdir1);
    } else if (friction > 0 && !m->grips) {
        contact.surface.mode |= dContactFDir1;
        kb_vector_store(along_base(s, normal), contact.fdir1);
    }
    dJointAttach(dJointCreateContact(s->world, s->contacts, &contact), s->bodies[link], NULL);
}

/* ODE's heightfield lets balls through, and narrow rocks through a box, so it is not used. */
static size_t find_contacts(const simulation *s, const kb_hull *hull, dContactGeom *found)
{
    const kb_frame body = frame_of(s->bodies[hull->link]);
    const kb_vector center =
        kb_frame_at(&body, kb_minus(hull->center, s->mechanism->links[hull->link].center)).position;
    kb_contact contacts[KB_MAX_CONTACTS];
    const size_t count = kb_find_contacts(s->terrain, hull, center, body.attitude, contacts);
    for (size_t i = 0; i < count; i++) {
        found[i] = (dContactGeom){.depth = contacts[i].depth};
        kb_vector_store(contacts[i].normal, found[i].normal);
        kb_vector_store(contacts[i].point, found[i].pos);
    }
    return count;
}

static void collide(simulation *s, size_t index, double seconds)
{
    enum { MAX_ON_PLANE = 4 };
    const kb_hull *hull = &s->mechanism->hulls[index];
    dContactGeom found[KB_MAX_CONTACTS];
    const size_t count = s->hulls[index] ? (size_t)dCollide(s->hulls[index], s->ground,
                                                            MAX_ON_PLANE, found, sizeof *found)
                                         : find_contacts(s, hull, found);
    for (size_t i = 0; i < count; i++)
        add_contact(s, hull->link, &found[i], seconds);
}

/* A fast wheel stays on its axle only if its turn about that is integrated apart. */
static void keep_on_axle(simulation *s, size_t link)
{
    if (s->mechanism->links[link].joint != KB_HINGE)
        return;
    dVector3 axle;
    dJointGetHingeAxis(s->joints[link], axle);
    dBodySetFiniteRotationAxis(s->bodies[link], axle[0], axle[1], axle[2]);
}

/* Keeps `side` times the joint's speed at or above `least`. ODE's own stops act only once they are
 * passed, and hold a joint's motor off. So a slider gets a contact that recedes at that speed, and
 * a hinge a stop that it is 1 rad past, with the share to mend that gives that speed. */
static void add_stop(simulation *s, size_t index, double side, double least, double seconds)
{
    const kb_link *link = &s->mechanism->links[index];
    if (!isfinite(least))
        return;
    const kb_frame body = frame_of(s->bodies[index]);
    const kb_vector axis = kb_times(side, kb_rotate(body.attitude, link->axis));
    if (link->joint == KB_SLIDER) {
        dContact contact = {.surface = {.mode = dContactMotionN | dContactSoftCFM,
                                        .motionN = least,
                                        .soft_cfm = stop_creep}};
        kb_vector_store(body.position, contact.geom.pos);
        kb_vector_store(axis, contact.geom.normal);
        dJointAttach(dJointCreateContact(s->world, s->contacts, &contact), s->bodies[index],
                     s->bodies[link->parent]);
        return;
    }
    dJointID stop = dJointCreateAMotor(s->world, s->contacts);
    dJointAttach(stop, s->bodies[index], s->bodies[link->parent]);
    dJointSetAMotorNumAxes(stop, 1);
    dJointSetAMotorAxis(stop, 0, 0, axis.x, axis.y, axis.z);
    dJointSetAMotorAngle(stop, 0, -1);
    dJointSetAMotorParam(stop, dParamLoStop, 0);
    dJointSetAMotorParam(stop, dParamStopERP, least * seconds);
    dJointSetAMotorParam(stop, dParamStopCFM, stop_creep);
}

static void command_joint(dJointID joint, kb_joint kind, const kb_joint_command *command)
{
    if (kind == KB_WELD)
        return;
    void (*set)(dJointID, int, dReal) =
        kind == KB_HINGE ? dJointSetHingeParam : dJointSetSliderParam;
    set(joint, dParamVel, command->speed);
    set(joint, dParamFMax, command->max_effort);
    if (command->effort != 0)
        (kind == KB_HINGE ? dJointAddHingeTorque : dJointAddSliderForce)(joint, command->effort);
}

/* ODE's rate compares the velocities of the two centres of mass, though they are apart. */
static double slider_speed(const simulation *s, size_t index)
{
    const double rate = dJointGetSliderPositionRate(s->joints[index]);
    if (!kb_mechanism_slider_turns(s->mechanism, index))
        return rate;
    const kb_link *link = &s->mechanism->links[index];
    const kb_frame own = frame_of(s->bodies[index]), parent = frame_of(s->bodies[link->parent]);
    return rate + kb_dot(kb_cross(parent.spin, kb_rotate(own.attitude, link->axis)),
                         kb_minus(own.position, parent.position));
}

static void read_configuration(void *object, kb_configuration *configuration)
{
    const simulation *s = object;
    const kb_mechanism *m = s->mechanism;
    if (s->first == 0) {
        const kb_frame center = frame_of(s->bodies[0]);
        configuration->base = kb_frame_at(&center, kb_times(-1, m->links[0].center));
    }
    for (size_t i = 1; i < m->link_count; i++) {
        if (m->links[i].joint == KB_HINGE) {
            configuration->position[i] = dJointGetHingeAngle(s->joints[i]);
            configuration->speed[i] = dJointGetHingeAngleRate(s->joints[i]);
        } else if (m->links[i].joint == KB_SLIDER) {
            configuration->position[i] = dJointGetSliderPosition(s->joints[i]);
            configuration->speed[i] = slider_speed(s, i);
        }
    }
}

/* A motor sets a speed before the bodies move, and moving them turns a slider's axis. That adds
 * this centrifugal acceleration to the slider's speed. A hinge's speed gains nothing. */
static double gained_by_turning(const simulation *s, size_t index)
{
    if (!kb_mechanism_slider_turns(s->mechanism, index))
        return 0;
    const kb_link *link = &s->mechanism->links[index];
    const kb_frame own = frame_of(s->bodies[index]), parent = frame_of(s->bodies[link->parent]);
    return kb_dot(kb_cross(parent.spin, kb_rotate(own.attitude, link->axis)),
                  kb_cross(parent.spin, kb_minus(own.position, parent.position)));
}

/* ODE takes gyroscopic forces otherwise than the solver does, and under the solver's efforts the
 * difference shakes a light link that steers a fast wheel. So motors give the joints its speeds. */
static bool resolve(simulation *s, double seconds, kb_commands *commands)
{
    kb_configuration configuration = {.base.attitude.w = 1};
    read_configuration(s, &configuration);
    if (!kb_constraints_resolve(s->constraints, &configuration, seconds, commands))
        return false;
    for (size_t i = 1; i < s->mechanism->link_count; i++) {
        kb_joint_command *joint = &commands->joints[i];
        joint->speed =
            kb_constraints_end_speed(s->constraints, i) - seconds * gained_by_turning(s, i);
        joint->max_effort = dInfinity;
    }
    return true;
}

static bool step(void *object, const kb_commands *commands, double seconds)
{
    simulation *s = object;
    const kb_mechanism *m = s->mechanism;
    /* Any thread may take a step, and each must ask for this. Asking again does nothing. */
    if (s->malformed || !dAllocateODEDataForThread(dAllocateFlagCollisionData))
        return false;
    kb_commands resolved;
    if (s->constraints) {
        resolved = *commands;
        if (!resolve(s, seconds, &resolved))
            return false;
        commands = &resolved;
    }
    if (s->first == 0) {
        dBodySetForce(s->bodies[0], commands->force.x, commands->force.y, commands->force.z);
        dBodySetTorque(s->bodies[0], commands->torque.x, commands->torque.y, commands->torque.z);
    }
    for (size_t i = 1; i < m->link_count; i++) {
        command_joint(s->joints[i], m->links[i].joint, &commands->joints[i]);
        if (m->links[i].stops && !s->constraints) {
            add_stop(s, i, 1, commands->joints[i].min_speed, seconds);
            add_stop(s, i, -1, -commands->joints[i].max_speed, seconds);
        }
    }
    for (size_t i = 0; i < m->hull_count; i++) {
        if (m->hulls[i].bears && !s->constraints)
            collide(s, i, seconds);
        if (m->hulls[i].bears)
            keep_on_axle(s, m->hulls[i].link);
    }
    /* Mending as much in a very short step would take a very high speed. */
    dWorldSetERP(s->world, joint_mending * seconds / s->step);
    const bool stepped = dWorldStep(s->world, seconds);
    dJointGroupEmpty(s->contacts);
    return stepped;
}

static kb_status find_backend(const kb_backend **backend, kb_error *error)
{
    static const kb_backend ode = {dODE_VERSION, create, destroy, encode,
                                   restore,      save,   step,    .read = read_configuration};
    _Static_assert(sizeof(dReal) == sizeof(double), "ODE must be built in double precision");
    (void)error;
    *backend = &ode;
    return KB_OK;
}

KB_RIGID_ENGINE(ode, find_backend,
                .summary = "rigid bodies and contact in the Open Dynamics Engine");
