/* What a model has beyond hinges, sliders, linear damping and motors. */
#include "physics/mujoco/module/backends.h"

static bool any(const mjtNum *numbers, mjtSize count)
{
    bool found = false;
    for (mjtSize i = 0; i < count; i++)
        found = found || numbers[i] != 0;
    return found;
}

static bool is_child(const mjModel *m, int child, int parent)
{
    return parent > 0 && m->body_weldid[m->body_parentid[child]] == parent;
}

static bool has_contact(const mjModel *m)
{
    if (m->opt.disableflags & (mjDSBL_CONSTRAINT | mjDSBL_CONTACT))
        return false;
    const bool filters = !(m->opt.disableflags & mjDSBL_FILTERPARENT);
    for (int i = 0; i < m->nbody; i++) {
        for (int k = 0; k < m->nbody; k++) {
            const int a = m->body_weldid[i], b = m->body_weldid[k];
            if (m->body_contype[i] & m->body_conaffinity[k] && a != b &&
                !(filters && (is_child(m, a, b) || is_child(m, b, a))))
                return true;
        }
    }
    return m->npair > 0;
}

static bool has_only_motors(const mjModel *m)
{
    bool only = m->nu == m->nactuator && !m->opt.disableactuator &&
                !(m->opt.disableflags & mjDSBL_ACTUATION) &&
                !any(m->actuator_delay, m->nactuator) && !any(m->actuator_damping, m->nactuator) &&
                !any(m->actuator_dampingpoly, mjNPOLY * m->nactuator) &&
                !any(m->actuator_armature, m->nactuator);
    for (int i = 0; i < m->nactuator; i++)
        only = only && m->actuator_trntype[i] == mjTRN_JOINT && m->actuator_ctrlnum[i] == 1 &&
               m->actuator_dyntype[i] == mjDYN_NONE && m->actuator_gaintype[i] == mjGAIN_FIXED &&
               m->actuator_biastype[i] == mjBIAS_NONE && !m->actuator_forcelimited[i] &&
               !m->jnt_actfrclimited[m->actuator_trnid[2 * (ptrdiff_t)i]];
    return only;
}

const char *kb_mujoco_beyond_joints(const mjModel *m)
{
    if (has_contact(m))
        return "geoms that can touch";
    if (m->neq > 0)
        return "an <equality>, which closes a loop";
    if (m->nq != m->njnt)
        return "a free joint or a ball joint";
    if (m->ntendon > 0 || m->nflex > 0)
        return "a tendon or a flex";
    if (!has_only_motors(m))
        return "an actuator that is not a plain <motor> on a joint";
    if (any(m->jnt_stiffness, m->njnt) || any(m->jnt_stiffnesspoly, mjNPOLY * m->njnt))
        return "a joint with stiffness";
    if (any(m->dof_frictionloss, m->nv) || any(m->dof_dampingpoly, mjNPOLY * m->nv))
        return "a joint with frictionloss or nonlinear damping";
    if (any(m->qpos0, m->nq) || any(m->jnt_margin, m->njnt))
        return "a joint with a ref or a margin";
    if (m->opt.density > 0 || m->opt.viscosity > 0 || any(m->body_gravcomp, m->nbody))
        return "a fluid, or gravcomp";
    return NULL;
}
