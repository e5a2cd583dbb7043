/* MuJoCo makes the rows and solves them. In between, each gets the law that it has on every engine:
 * a damper with a limit, which acts on the speed that the step ends with. */
#include "physics/mujoco/module/backends.h"

#include "core/base/text.h"
#include "physics/rigid/contacts.h"

#include <string.h>

enum { MAX_ROUNDS = 20 };

/* In rad/s or m/s: how fast a servo or a brake gives way at its limit. */
static const double joint_creep = 1e-6;

/* MuJoCo takes no infinities. */
static const double unlimited = 1e30, unbounded_speed = 1e9;

static void add_tendon(kb_mujoco_rows *rows, mjSpec *spec, int kind, size_t link)
{
    const kb_link *own = &rows->mechanism->links[link];
    mjsTendon *tendon = mujoco.mjs_addTendon(spec, NULL);
    tendon->frictionloss = 1;
    mujoco.mjs_wrapJoint(tendon, kb_integer_digits((int64_t)link).text, 1);
    if (kind == KB_ROW_MIMIC)
        mujoco.mjs_wrapJoint(tendon, kb_integer_digits((int64_t)own->leader).text,
                             -own->multiplier);
    rows->tendons[rows->tendon_count].kind = (unsigned)kind;
    rows->tendons[rows->tendon_count++].link = link;
}

void kb_mujoco_declare_rows(kb_mujoco_rows *rows, mjSpec *spec, mjsJoint *const *joints)
{
    const kb_mechanism *m = rows->mechanism;
    for (size_t i = 1; i < m->link_count; i++) {
        if (joints[i])
            mujoco.mjs_setName(joints[i]->element, kb_integer_digits((int64_t)i).text);
    }
    for (size_t i = 1; i < m->link_count; i++) {
        const kb_link *link = &m->links[i];
        if (!joints[i])
            continue;
        if (link->stops) { /* with that margin, both are always rows */
            joints[i]->limited = mjLIMITED_TRUE;
            joints[i]->range[1] = 1;
            joints[i]->margin = unlimited;
        }
        if (kb_mechanism_servo_friction(m, i) > 0)
            add_tendon(rows, spec, KB_ROW_FRICTION, i);
        if (link->heavy_damping > 0)
            add_tendon(rows, spec, KB_ROW_DAMPING, i);
        if (link->leader > 0)
            add_tendon(rows, spec, KB_ROW_MIMIC, i);
    }
}

static void add_contact(const mjModel *model, mjData *data, size_t link, double friction,
                        const kb_contact *found)
{
    const kb_vector n = found->normal;
    kb_vector along = kb_cross(n, fabs(n.x) < 0.7 ? (kb_vector){1, 0, 0} : (kb_vector){0, 1, 0});
    along = kb_times(1 / kb_norm(along), along);
    mjContact contact = {.dist = -found->depth,
                         .friction = {friction, friction},
                         .solref = {0.02, 1},
                         .solimp = {0.9, 0.95, 0.001, 0.5, 2},
                         .dim = friction > 0 ? 3 : 1,
                         .geom2 = (int)link + 1,
                         .geom = {0, (int)link + 1},
                         .flex = {-1, -1},
                         .elem = {-1, -1},
                         .vert = {-1, -1},
                         .efc_address = -1};
    kb_vector_store(found->point, contact.pos);
    kb_vector_store(n, contact.frame);
    kb_vector_store(along, contact.frame + 3);
    kb_vector_store(kb_cross(n, along), contact.frame + 6);
    mujoco.mj_addContact(model, data, &contact);
}

void kb_mujoco_make_rows(const kb_mujoco_rows *rows, const kb_commands *commands, mjModel *model,
                         mjData *data)
{
    const kb_mechanism *m = rows->mechanism;
    for (size_t i = 1; i < m->link_count; i++) {
        if (model->body_dofnum[i + 1] > 0)
            model->dof_frictionloss[model->body_dofadr[i + 1]] =
                fmin(commands->joints[i].max_effort, unlimited);
    }
    mujoco.mj_collision(model, data); /* which finds none, and clears the last step's */
    for (const kb_hull *hull = m->hulls; hull < m->hulls + m->hull_count; hull++) {
        if (!hull->bears || !(m->load > 0))
            continue;
        const kb_link *link = &m->links[hull->link];
        const kb_transform body = {kb_vector_of(data->xpos + 3 * (hull->link + 1)),
                                   kb_rotation_of(data->xquat + 4 * (hull->link + 1))};
        const kb_vector center = kb_transform_point(&body, kb_minus(hull->center, link->center));
        kb_contact found[KB_MAX_CONTACTS];
        const size_t count = kb_find_contacts(rows->terrain, hull, center, body.attitude, found);
        for (size_t i = 0; i < count; i++)
            add_contact(model, data, hull->link, link->friction, &found[i]);
    }
    mujoco.mj_makeConstraint(model, data);
}

/* The row's force becomes gain × (target − its speed at the end of the step). */
static void set_law(mjData *data, int row, double gain, double target, double seconds)
{
    data->efc_D[row] = seconds * gain;
    data->efc_R[row] = 1 / data->efc_D[row];
    data->efc_aref[row] = (target - data->efc_vel[row]) / seconds;
}

static void set_joint_law(const kb_mujoco_rows *rows, const kb_commands *commands,
                          const mjModel *model, mjData *data, int row, double firmest)
{
    const double seconds = model->opt.timestep;
    const int id = data->efc_id[row];
    if (data->efc_type[row] == mjCNSTR_FRICTION_DOF) {
        const kb_joint_command *servo = &commands->joints[model->dof_bodyid[id] - 1];
        set_law(data, row, fmin(servo->max_effort / joint_creep, firmest), servo->speed, seconds);
    } else if (data->efc_type[row] == mjCNSTR_LIMIT_JOINT) {
        const kb_joint_command *stops = &commands->joints[model->jnt_bodyid[id] - 1];
        const bool lower = data->efc_J[row * model->nv + model->jnt_dofadr[id]] > 0;
        set_law(data, row, 1e-3 * firmest,
                fmax(lower ? stops->min_speed : -stops->max_speed, -unbounded_speed), seconds);
    } else {
        const size_t link = rows->tendons[id].link;
        const double brake = rows->mechanism->links[link].brake;
        data->efc_frictionloss[row] = rows->tendons[id].kind == KB_ROW_FRICTION ? brake : unlimited;
        if (rows->tendons[id].kind == KB_ROW_FRICTION)
            set_law(data, row, fmin(brake / joint_creep, firmest), 0, seconds);
        else if (rows->tendons[id].kind == KB_ROW_DAMPING)
            set_law(data, row, rows->mechanism->links[link].heavy_damping, 0, seconds);
        else
            set_law(data, row, 1e-3 * firmest, commands->joints[link].catch_up, seconds);
    }
}

static double firmness_of(const kb_mechanism *m, double seconds)
{
    return seconds * m->stiffness + m->damping;
}

/* MuJoCo's friction cone is convex, at the price that a contact which slides rises, at its speed
 * times its friction. Lowering its target by as much gives Coulomb's law (de Saxcé and Feng, 1998).
 * Gives the change of the target. */
static double set_contact_law(const kb_mechanism *m, const mjModel *model, mjData *data,
                              mjContact *contact)
{
    const double seconds = model->opt.timestep, firmness = firmness_of(m, seconds);
    const int row = contact->efc_address;
    const double before = data->efc_aref[row];
    double squared_slip = 0;
    for (int k = row + 1; k < row + contact->dim; k++) {
        const double slip =
            data->efc_vel[k] + seconds * kb_inner_product(data->efc_J + k * model->nv,
                                                          data->qacc_warmstart, (size_t)model->nv);
        squared_slip += slip * slip;
        set_law(data, k, m->load / KB_CONTACT_CREEP, 0, seconds);
    }
    contact->mu = contact->friction[0] * sqrt(firmness * KB_CONTACT_CREEP / m->load);
    set_law(data, row, firmness,
            -m->stiffness * contact->dist / firmness - contact->friction[0] * sqrt(squared_slip),
            seconds);
    return seconds * fabs(data->efc_aref[row] - before);
}

/* The slips are those that the accelerations in `qacc_warmstart` lead to. Gives how much the forces
 * of the ground would change, if nothing moved otherwise. */
static double set_contact_laws(const kb_mechanism *m, const mjModel *model, mjData *data)
{
    double change = 0;
    for (mjContact *contact = data->contact; contact < data->contact + data->ncon; contact++)
        change += contact->efc_address >= 0 ? set_contact_law(m, model, data, contact) : 0;
    return change * firmness_of(m, model->opt.timestep);
}

void kb_mujoco_solve_rows(const kb_mujoco_rows *rows, const kb_commands *commands,
                          const mjModel *model, mjData *data)
{
    const kb_mechanism *m = rows->mechanism;
    double heaviest = 0;
    for (int i = 0; data->nefc > 0 && i < model->nv; i++)
        heaviest = fmax(heaviest, model->dof_M0[i]);
    for (int row = 0; row < data->nefc && data->efc_type[row] < mjCNSTR_CONTACT_FRICTIONLESS; row++)
        set_joint_law(rows, commands, model, data, row, 1e9 * heaviest / model->opt.timestep);

    const size_t bytes = (size_t)model->nv * sizeof *data->qacc;
    memset(data->qacc_warmstart, 0, bytes);
    set_contact_laws(m, model, data);
    for (int round = 0; round < MAX_ROUNDS; round++) {
        mujoco.mj_fwdConstraint(model, data);
        memcpy(data->qacc_warmstart, data->qacc, bytes);
        if (!(set_contact_laws(m, model, data) > 1e-2 * m->load * data->ncon))
            break;
    }
}
