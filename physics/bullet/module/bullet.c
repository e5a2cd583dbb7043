/* Bullet as a loadable backend, through its b3 C API in direct mode: one multibody, in joint
 * coordinates and single precision. Positions are kept relative to the stage's origin.
 *
 * Bullet's friction depends on how the slip lies to the world's axes, and it has no implicit
 * damping. So it is given no shapes, and those forces come from
 * physics/rigid/constraints.h. */
#include "physics/rigid/backend.h"

#include "kinobench/version.h"
#include "models/bodies/dynamics.h"
#include "physics/rigid/constraints.h"

#include <SharedMemory/PhysicsClientC_API.h>
#include <stdlib.h>

/* From Bullet3Common/b3Logging.h, which is not C. */
void b3SetCustomPrintfFunc(void (*print)(const char *));
void b3SetCustomWarningMessageFunc(void (*print)(const char *));
void b3SetCustomErrorMessageFunc(void (*print)(const char *));

/* Bullet lists a base's seven positions and six speeds before the joints', even if it is fixed. */
enum { BASE_POSITIONS = 7, BASE_SPEEDS = 6, MAX_POSITIONS = BASE_POSITIONS + KB_MAX_LINKS };

typedef b3SharedMemoryCommandHandle command;

typedef struct simulation {
    const kb_mechanism *mechanism;
    kb_vector origin;
    b3PhysicsClientHandle client;
    int robot;
    bool floats;
    double mass_scale;           /* Bullet's unit of mass is a kilogram over this */
    kb_constraints *constraints; /* or NULL, if Bullet's motors are all that is needed */
    int joint_count;             /* that move */
    size_t moved[KB_MAX_LINKS];  /* the link of each */

    double positions[MAX_POSITIONS], speeds[MAX_POSITIONS]; /* as Bullet has them now */
    double seconds;                                         /* its time step */
    kb_joint_command servos[KB_MAX_LINKS];
    bool servos_known;
    bool failed; /* Bullet has refused a command */
} simulation;

static void ignore_message(const char *message)
{
    (void)message;
}

/* Each kind of command has its own status for success. */
static b3SharedMemoryStatusHandle submit_for(simulation *s, command c, int success)
{
    b3SharedMemoryStatusHandle status = b3SubmitClientCommandAndWaitStatus(s->client, c);
    s->failed = s->failed || b3GetStatusType(status) != success;
    return status;
}

static void submit(simulation *s, command c)
{
    submit_for(s, c, CMD_CLIENT_COMMAND_COMPLETED);
}

/* Arguments in Bullet's order. */
#define XYZ(v) ((const double[]){(v).x, (v).y, (v).z})
#define XYZW(q) ((const double[]){(q).x, (q).y, (q).z, (q).w})

static const kb_vector zero = {0, 0, 0};
static const kb_rotation unturned = {1, 0, 0, 0};

/* Bullet puts a link's frame on its joint. */
static kb_vector joint_of(const kb_mechanism *m, size_t link)
{
    return link == 0 ? zero : m->links[link].anchor;
}

/* Bullet would derive inertia from the shape, damp all motion and cap every speed at 100. */
static void set_dynamics(simulation *s, size_t index)
{
    const kb_mechanism *m = s->mechanism;
    const int link = (int)index - 1;
    const kb_vector inertia = kb_times(s->mass_scale, m->links[index].inertia);
    command c = b3InitChangeDynamicsInfo(s->client);
    if (index > 0 || s->floats)
        b3ChangeDynamicsInfoSetLocalInertiaDiagonal(c, s->robot, link, XYZ(inertia));
    if (index == 0) {
        b3ChangeDynamicsInfoSetLinearDamping(c, s->robot, 0);
        b3ChangeDynamicsInfoSetAngularDamping(c, s->robot, 0);
        b3ChangeDynamicsInfoSetMaxJointVelocity(c, s->robot, 1e6);
    }
    submit(s, c);
}

static bool build_robot(simulation *s)
{
    const kb_mechanism *m = s->mechanism;
    const kb_link *base = m->links;
    command c = b3CreateMultiBodyCommandInit(s->client);
    b3CreateMultiBodyBase(c, s->floats ? s->mass_scale * base->mass : 0, -1, -1, XYZ(zero),
                          XYZW(unturned), XYZ(base->center), XYZW(base->principal));
    for (size_t i = 1; i < m->link_count; i++) {
        const kb_link *link = &m->links[i];
        const kb_vector joint = kb_minus(link->anchor, joint_of(m, link->parent));
        const kb_vector center = kb_minus(link->center, link->anchor);
        const int type = link->joint == KB_HINGE    ? eRevoluteType
                         : link->joint == KB_SLIDER ? ePrismaticType
                                                    : eFixedType;
        b3CreateMultiBodyLink(c, s->mass_scale * link->mass, -1, -1, XYZ(joint), XYZW(unturned),
                              XYZ(center), XYZW(link->principal), (int)link->parent, type,
                              XYZ(link->axis));
        if (type != eFixedType)
            s->moved[s->joint_count++] = i;
    }
    b3SharedMemoryStatusHandle status = submit_for(s, c, CMD_CREATE_MULTI_BODY_COMPLETED);
    s->robot = s->failed ? -1 : b3GetStatusBodyIndex(status);
    for (size_t i = 0; s->robot >= 0 && i < m->link_count; i++)
        set_dynamics(s, i);
    return !s->failed;
}

static void destroy(void *object)
{
    simulation *s = object;
    if (s->client)
        b3DisconnectSharedMemory(s->client);
    free(s->constraints);
    free(s);
}

static bool build(simulation *s)
{
    b3SetCustomPrintfFunc(ignore_message);
    b3SetCustomWarningMessageFunc(ignore_message);
    b3SetCustomErrorMessageFunc(ignore_message);
    s->client = b3ConnectPhysicsDirect();
    if (!s->client || !b3CanSubmitCommand(s->client))
        return false;

    const kb_vector gravity = s->mechanism->gravity;
    command c = b3InitPhysicsParamCommand(s->client);
    b3PhysicsParamSetGravity(c, gravity.x, gravity.y, gravity.z);
    /* At the default, the solver stops while the servos are still off their speeds. */
    b3PhysicsParamSetSolverResidualThreshold(c, 1e-10);
    submit(s, c);
    return build_robot(s);
}

/* Bullet welds a joint whose inertia is under FLT_EPSILON. A power of two rounds nothing. */
static double mass_scale_of(const kb_mechanism *m)
{
    const double min_inertia = kb_mechanism_least_inertia(m);
    return min_inertia < KB_LIGHT_INERTIA ? ldexp(1, ilogb(KB_LIGHT_INERTIA / min_inertia) + 1) : 1;
}

/* Its motors do nothing on an inertia over 1 / FLT_EPSILON, which scaling may bring about. */
static bool needs_constraints(const kb_mechanism *m)
{
    bool needs = m->grounded || mass_scale_of(m) > 1 || kb_has_heavy_motor(m) ||
                 kb_mechanism_has_stops(m) || kb_mechanism_has_mimics(m);
    for (size_t i = 1; i < m->link_count; i++)
        needs = needs || m->links[i].heavy_damping > 0 || kb_mechanism_servo_friction(m, i) > 0;
    return needs;
}

static kb_status create(const kb_backend_setup *setup, void **created, size_t *size,
                        kb_error *error)
{
    simulation *s = calloc(1, sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    *s = (simulation){setup->mechanism, setup->origin,
                      .floats = setup->mechanism->links[0].joint == KB_FREE,
                      .mass_scale = mass_scale_of(setup->mechanism)};
    if (needs_constraints(s->mechanism) && !(s->constraints = kb_constraints_create(setup))) {
        destroy(s);
        return kb_fail_memory(error);
    }
    if (!build(s)) {
        destroy(s);
        return kb_fail(error, KB_FAILED, "Bullet could not build the robot");
    }
    *created = s;
    *size = 2 * (size_t)s->joint_count + (s->floats ? BASE_POSITIONS + BASE_SPEEDS : 0);
    return KB_OK;
}

/* A snapshot is Bullet's positions and then its speeds, without those of a fixed base. A hinge
 * drops its whole turns, which would cost a wheel its precision. */
static void save(void *object, double *snapshot)
{
    const simulation *s = object;
    for (int i = s->floats ? 0 : BASE_POSITIONS; i < BASE_POSITIONS + s->joint_count; i++) {
        const bool turns = i >= BASE_POSITIONS &&
                           s->mechanism->links[s->moved[i - BASE_POSITIONS]].joint == KB_HINGE;
        *snapshot++ = turns ? kb_wrap(s->positions[i]) : s->positions[i];
    }
    for (int i = s->floats ? 0 : BASE_SPEEDS; i < BASE_SPEEDS + s->joint_count; i++)
        *snapshot++ = s->speeds[i];
}

static void unwrap(void *object, const double *near, double *snapshot)
{
    const simulation *s = object;
    const int joints = s->floats ? BASE_POSITIONS : 0;
    double alike = 0;
    for (int i = 3; i < joints; i++)
        alike += near[i] * snapshot[i];
    for (int i = 3; i < joints && alike < 0; i++)
        snapshot[i] = -snapshot[i];
    for (int i = joints; i < joints + s->joint_count; i++) {
        if (s->mechanism->links[s->moved[i - joints]].joint == KB_HINGE)
            snapshot[i] = near[i] + kb_wrap(snapshot[i] - near[i]);
    }
}

static void encode(void *object, const kb_configuration *configuration, double *snapshot)
{
    simulation *s = object;
    const kb_link *base = s->mechanism->links;
    const kb_frame center = kb_frame_at(&configuration->base, base->center);
    const kb_rotation axes = kb_compose(center.attitude, base->principal);
    kb_vector_store(kb_minus(center.position, s->origin), s->positions);
    memcpy(s->positions + 3, XYZW(axes), 4 * sizeof(double));
    kb_vector_store(center.velocity, s->speeds);
    kb_vector_store(center.spin, s->speeds + 3);
    for (int i = 0; i < s->joint_count; i++) {
        s->positions[BASE_POSITIONS + i] = configuration->position[s->moved[i]];
        s->speeds[BASE_SPEEDS + i] = configuration->speed[s->moved[i]];
    }
    save(s, snapshot);
}

static void restore(void *object, const double *snapshot)
{
    simulation *s = object;
    const double *q = s->positions;
    int given[MAX_POSITIONS];
    for (int i = 0; i < MAX_POSITIONS; i++)
        given[i] = 1;
    for (int i = s->floats ? 0 : BASE_POSITIONS; i < BASE_POSITIONS + s->joint_count; i++)
        s->positions[i] = (float)*snapshot++;
    for (int i = s->floats ? 0 : BASE_SPEEDS; i < BASE_SPEEDS + s->joint_count; i++)
        s->speeds[i] = (float)*snapshot++;

    command c = b3CreatePoseCommandInit(s->client, s->robot);
    if (s->joint_count > 0) {
        b3CreatePoseCommandSetQ(c, BASE_POSITIONS + s->joint_count, s->positions, given);
        b3CreatePoseCommandSetQdots(c, BASE_SPEEDS + s->joint_count, s->speeds, given);
    }
    if (s->floats) {
        b3CreatePoseCommandSetBasePosition(c, q[0], q[1], q[2]);
        b3CreatePoseCommandSetBaseOrientation(c, q[3], q[4], q[5], q[6]);
        b3CreatePoseCommandSetBaseLinearVelocity(c, s->speeds);
        b3CreatePoseCommandSetBaseAngularVelocity(c, s->speeds + 3);
    }
    submit(s, c);
}

/* Every joint is born with a motor, which no force switches off. Motors last from step to step. */
static void command_servos(simulation *s, const kb_commands *commands)
{
    bool changed = !s->servos_known;
    for (int i = 0; i < s->joint_count; i++) {
        const kb_joint_command *wanted = &commands->joints[s->moved[i]];
        changed = changed || wanted->speed != s->servos[i].speed ||
                  wanted->max_effort != s->servos[i].max_effort;
        s->servos[i] = *wanted;
    }
    if (!changed)
        return;
    command c = b3JointControlCommandInit2(s->client, s->robot, CONTROL_MODE_VELOCITY);
    for (int i = 0; i < s->joint_count; i++) {
        b3JointControlSetDesiredVelocity(c, BASE_SPEEDS + i, s->servos[i].speed);
        b3JointControlSetKd(c, BASE_SPEEDS + i, 1);
        b3JointControlSetMaximumForce(c, BASE_SPEEDS + i, s->servos[i].max_effort);
    }
    submit_for(s, c, CMD_DESIRED_STATE_RECEIVED_COMPLETED);
    s->servos_known = true;
}

/* These last one step. Bullet misreads a command that holds several forces. */
static void command_efforts(simulation *s, const kb_commands *commands)
{
    const kb_vector force = kb_times(s->mass_scale, commands->force);
    const kb_vector torque = kb_times(s->mass_scale, commands->torque);
    command c = NULL;
    for (int i = 0; i < s->joint_count; i++) {
        const double effort = s->mass_scale * commands->joints[s->moved[i]].effort;
        if (effort == 0)
            continue;
        c = c ? c : b3JointControlCommandInit2(s->client, s->robot, CONTROL_MODE_TORQUE);
        b3JointControlSetDesiredForceTorque(c, BASE_SPEEDS + i, effort);
    }
    if (c)
        submit_for(s, c, CMD_DESIRED_STATE_RECEIVED_COMPLETED);
    if (kb_dot(force, force) != 0) {
        c = b3ApplyExternalForceCommandInit(s->client);
        b3ApplyExternalForce(c, s->robot, -1, XYZ(force), s->positions, EF_WORLD_FRAME);
        submit(s, c);
    }
    if (kb_dot(torque, torque) != 0) {
        c = b3ApplyExternalForceCommandInit(s->client);
        b3ApplyExternalTorque(c, s->robot, -1, XYZ(torque), EF_WORLD_FRAME);
        submit(s, c);
    }
}

static void read_configuration(void *object, kb_configuration *configuration)
{
    const simulation *s = object;
    const kb_link *links = s->mechanism->links;
    const double *q = s->positions;
    if (s->floats) {
        const double unit = 1 / sqrt(q[3] * q[3] + q[4] * q[4] + q[5] * q[5] + q[6] * q[6]);
        const kb_rotation axes = {unit * q[6], unit * q[3], unit * q[4], unit * q[5]};
        const kb_frame center = {kb_plus(kb_vector_of(q), s->origin),
                                 kb_compose(axes, kb_inverse(links->principal)),
                                 kb_vector_of(s->speeds), kb_vector_of(s->speeds + 3)};
        configuration->base = kb_frame_at(&center, kb_times(-1, links->center));
    }
    for (int i = 0; i < s->joint_count; i++) {
        const size_t link = s->moved[i];
        const double position = q[BASE_POSITIONS + i];
        configuration->position[link] =
            links[link].joint == KB_HINGE ? kb_wrap(position) : position;
        configuration->speed[link] = s->speeds[BASE_SPEEDS + i];
    }
}

static bool step(void *object, const kb_commands *commands, double seconds)
{
    simulation *s = object;
    kb_commands resolved;
    if (s->constraints) {
        kb_configuration configuration = {.base.attitude.w = 1};
        read_configuration(s, &configuration);
        resolved = *commands;
        kb_constraints_resolve(s->constraints, &configuration, seconds, &resolved);
        commands = &resolved;
    }
    if (seconds != s->seconds) {
        command c = b3InitPhysicsParamCommand(s->client);
        b3PhysicsParamSetTimeStep(c, s->seconds = seconds);
        submit(s, c);
        s->servos_known = false; /* a motor keeps its limit as an impulse */
    }
    command_servos(s, commands);
    command_efforts(s, commands);
    submit_for(s, b3InitStepSimulationCommand(s->client), CMD_STEP_FORWARD_SIMULATION_COMPLETED);

    const double *positions = NULL, *speeds = NULL;
    b3SharedMemoryStatusHandle state = submit_for(
        s, b3RequestActualStateCommandInit(s->client, s->robot), CMD_ACTUAL_STATE_UPDATE_COMPLETED);
    if (s->failed ||
        !b3GetStatusActualState(state, NULL, NULL, NULL, NULL, &positions, &speeds, NULL))
        return false;
    memcpy(s->positions, positions, (size_t)(BASE_POSITIONS + s->joint_count) * sizeof *positions);
    memcpy(s->speeds, speeds, (size_t)(BASE_SPEEDS + s->joint_count) * sizeof *speeds);
    return true;
}

__attribute__((visibility("default")))
const kb_backend_module kb_module = {KB_VERSION,
                                     sizeof(kb_mechanism),
                                     {KB_BULLET_VERSION, create, destroy, encode, restore, save,
                                      step, read_configuration, .unwrap = unwrap}};
