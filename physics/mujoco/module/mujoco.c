/* MuJoCo as a loadable backend for mechanisms: a body for each link, with its frame at its centre
 * of mass, in joint coordinates and double precision. A snapshot is its positions, then its speeds.
 */
#include "physics/mujoco/module/backends.h"

#include "kinobench/version.h"

#include <stdlib.h>
#include <string.h>

typedef struct simulation {
    const kb_mechanism *mechanism;
    bool floats;
    mjSpec *spec; /* while it is being built */
    mjModel *model;
    mjData *data;
    kb_mujoco_rows rows;
    const kb_commands *commands; /* of the step under way */
} simulation;

/* Contacts need a geom to name. MuJoCo finds none of its own. */
static void add_token_geom(mjsBody *body)
{
    mjsGeom *geom = mujoco.mjs_addGeom(body, NULL);
    geom->size[0] = 1;
    geom->contype = geom->conaffinity = 0;
}

static mjsJoint *add_joint(mjsBody *body, const kb_link *link)
{
    if (link->joint == KB_WELD)
        return NULL;
    mjsJoint *joint = mujoco.mjs_addJoint(body, NULL);
    joint->type = link->joint == KB_FREE    ? mjJNT_FREE
                  : link->joint == KB_HINGE ? mjJNT_HINGE
                                            : mjJNT_SLIDE;
    if (link->joint != KB_FREE) {
        kb_vector_store(kb_minus(link->anchor, link->center), joint->pos);
        kb_vector_store(link->axis, joint->axis);
    }
    return joint;
}

/* The compiler refuses moments that no real body has, so the true ones are put in after it. */
static void specify(simulation *s)
{
    const kb_mechanism *m = s->mechanism;
    mjsBody *world = mujoco.mjs_findBody(s->spec, "world"), *bodies[KB_MAX_LINKS];
    mjsJoint *joints[KB_MAX_LINKS];
    add_token_geom(world);
    for (size_t i = 0; i < m->link_count; i++) {
        const kb_link *link = &m->links[i];
        mjsBody *body = bodies[i] = mujoco.mjs_addBody(i > 0 ? bodies[link->parent] : world, NULL);
        kb_vector_store(i > 0 ? kb_minus(link->center, m->links[link->parent].center)
                              : link->center,
                        body->pos);
        kb_vector_store((kb_vector){0}, body->ipos);
        kb_rotation_store(link->principal, body->iquat);
        kb_vector_store((kb_vector){1, 1, 1}, body->inertia);
        body->mass = 1;
        body->explicitinertial = true;
        joints[i] = add_joint(body, link);
        add_token_geom(body);
    }
    kb_mujoco_declare_rows(&s->rows, s->spec, joints);

    mjOption *option = &s->spec->option;
    kb_vector_store(m->gravity, option->gravity);
    option->cone = mjCONE_ELLIPTIC;
    option->jacobian = mjJAC_DENSE;
    option->tolerance = 1e-10;
    option->ls_iterations =
        300; /* it may have to bisect its way to a strong servo on a light link */
    option->disableflags = mjDSBL_ISLAND | mjDSBL_EULERDAMP | mjDSBL_SPRING | mjDSBL_DAMPER;
    s->spec->compiler.usethread = false;
    s->spec->memory = 4 << 20;
}

static void build(void *object)
{
    simulation *s = object;
    s->spec = mujoco.mj_makeSpec();
    specify(s);
    s->model = mujoco.mj_compile(s->spec, NULL);
    if (!s->model)
        return;
    for (size_t i = !s->floats; i < s->mechanism->link_count; i++) {
        s->model->body_mass[i + 1] = s->mechanism->links[i].mass;
        kb_vector_store(s->mechanism->links[i].inertia, s->model->body_inertia + 3 * (i + 1));
    }
    s->data = mujoco.mj_makeData(s->model);
    if (s->data)
        mujoco.mj_setConst(s->model, s->data);
}

static void destroy(void *object)
{
    simulation *s = object;
    mujoco.mj_deleteData(s->data);
    mujoco.mj_deleteModel(s->model);
    free(s);
}

static kb_status create(const kb_backend_setup *setup, void **created, size_t *size,
                        kb_error *error)
{
    KB_TRY(kb_mujoco_load(error));
    simulation *s = calloc(1, sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    s->mechanism = s->rows.mechanism = setup->mechanism;
    s->floats = setup->mechanism->links[0].joint == KB_FREE;
    s->rows.terrain = setup->world ? setup->world->terrain : NULL;
    const char *complaint = kb_mujoco_try_alone(build, s);
    if (complaint || !s->data)
        kb_error_set(error, "MuJoCo could not build the robot: %s",
                     complaint ? complaint : mujoco.mjs_getError(s->spec));
    mujoco.mj_deleteSpec(s->spec);
    if (complaint || !s->data) {
        destroy(s);
        return KB_FAILED;
    }
    *created = s;
    *size = (size_t)(s->model->nq + s->model->nv);
    return KB_OK;
}

static void save(void *object, double *snapshot)
{
    const simulation *s = object;
    memcpy(snapshot, s->data->qpos, (size_t)s->model->nq * sizeof *snapshot);
    memcpy(snapshot + s->model->nq, s->data->qvel, (size_t)s->model->nv * sizeof *snapshot);
}

static void restore(void *object, const double *snapshot)
{
    const simulation *s = object;
    memcpy(s->data->qpos, snapshot, (size_t)s->model->nq * sizeof *snapshot);
    memcpy(s->data->qvel, snapshot + s->model->nq, (size_t)s->model->nv * sizeof *snapshot);
}

/* A free joint's spin, and so its torque, is along the body's own axes. */
static void encode(void *object, const kb_configuration *configuration, double *snapshot)
{
    const simulation *s = object;
    const kb_mechanism *m = s->mechanism;
    double *position = snapshot, *speed = snapshot + s->model->nq;
    if (s->floats) {
        const kb_frame center = kb_frame_at(&configuration->base, m->links[0].center);
        kb_vector_store(center.position, position);
        kb_rotation_store(center.attitude, position + 3);
        kb_vector_store(center.velocity, speed);
        kb_vector_store(kb_rotate(kb_inverse(center.attitude), center.spin), speed + 3);
        position += 7;
        speed += 6;
    }
    for (size_t i = 1; i < m->link_count; i++) {
        if (m->links[i].joint != KB_WELD) {
            *position++ = configuration->position[i];
            *speed++ = configuration->speed[i];
        }
    }
}

static kb_rotation attitude_of(const simulation *s)
{
    const double *q = s->data->qpos + 3, unit = 1 / sqrt(kb_inner_product(q, q, 4));
    return (kb_rotation){unit * q[0], unit * q[1], unit * q[2], unit * q[3]};
}

static void read_configuration(void *object, kb_configuration *configuration)
{
    const simulation *s = object;
    const kb_mechanism *m = s->mechanism;
    const double *position = s->data->qpos, *speed = s->data->qvel;
    if (s->floats) {
        const kb_rotation attitude = attitude_of(s);
        const kb_frame center = {kb_vector_of(position), attitude, kb_vector_of(speed),
                                 kb_rotate(attitude, kb_vector_of(speed + 3))};
        configuration->base = kb_frame_at(&center, kb_times(-1, m->links[0].center));
        position += 7;
        speed += 6;
    }
    for (size_t i = 1; i < m->link_count; i++) {
        if (m->links[i].joint == KB_WELD)
            continue;
        configuration->position[i] = m->links[i].joint == KB_HINGE ? kb_wrap(*position) : *position;
        configuration->speed[i] = *speed++;
        position++;
    }
}

/* The stages of mj_step that a mechanism needs. */
static void run_stages(void *object)
{
    simulation *s = object;
    mujoco.mj_kinematics(s->model, s->data);
    mujoco.mj_comPos(s->model, s->data);
    mujoco.mj_tendon(s->model, s->data);
    mujoco.mj_makeM(s->model, s->data);
    mujoco.mj_factorM(s->model, s->data);
    kb_mujoco_make_rows(&s->rows, s->commands, s->model, s->data);
    mujoco.mj_fwdVelocity(s->model, s->data);
    mujoco.mj_fwdAcceleration(s->model, s->data);
    kb_mujoco_solve_rows(&s->rows, s->commands, s->model, s->data);
    mujoco.mj_Euler(s->model, s->data);
}

static bool step(void *object, const kb_commands *commands, double seconds)
{
    simulation *s = object;
    const kb_mechanism *m = s->mechanism;
    double *force = s->data->qfrc_applied;
    if (s->floats) {
        kb_vector_store(commands->force, force);
        kb_vector_store(kb_rotate(kb_inverse(attitude_of(s)), commands->torque), force + 3);
        force += 6;
    }
    for (size_t i = 1; i < m->link_count; i++) {
        if (m->links[i].joint != KB_WELD)
            *force++ = commands->joints[i].effort;
    }
    s->model->opt.timestep = seconds;
    s->commands = commands;
    return kb_mujoco_try(run_stages, s) == NULL;
}

__attribute__((visibility("default"))) const kb_mujoco_module kb_module = {
    .mechanisms = {KB_VERSION,
                   sizeof(kb_mechanism),
                   {KB_MUJOCO_VERSION, create, destroy, encode, restore, save, step,
                    .read = read_configuration, .for_own_format = &kb_mujoco_mjcf}},
    .robot_bytes = sizeof(kb_mjcf_robot),
    .find_library = kb_mujoco_find_library,
    .compile = kb_mujoco_compile,
    .step_bare = kb_mujoco_step_bare,
};
