/* From MuJoCo's model to a kb_mjcf, in one block of memory. */
#include "physics/mujoco/module/backends.h"

#include <limits.h>
#include <string.h>

/* It runs twice: first without a block, to learn the size. */
typedef struct describer {
    const mjModel *m;
    char *block;
    size_t used;
    const char *names;
} describer;

static void *take(describer *d, mjtSize count, size_t size)
{
    const size_t at = d->used, unit = sizeof(max_align_t);
    d->used += ((size_t)count * size + unit - 1) / unit * unit;
    return d->block ? d->block + at : NULL;
}

static const void *copy(describer *d, const void *from, mjtSize count, size_t size)
{
    void *to = take(d, count, size);
    return to && count > 0 ? memcpy(to, from, (size_t)count * size) : to;
}

static const char *copy_text(describer *d, const char *text)
{
    return text ? copy(d, text, (mjtSize)strlen(text) + 1, 1) : NULL;
}

static kb_transform transform_at(const double *positions, const double *attitudes, ptrdiff_t index)
{
    return (kb_transform){kb_vector_of(positions + 3 * index),
                          kb_rotation_of(attitudes + 4 * index)};
}

static const kb_mjcf_body *describe_bodies(describer *d)
{
    const mjModel *m = d->m;
    kb_mjcf_body *bodies = take(d, m->nbody, sizeof *bodies);
    for (int i = 0; bodies && i < m->nbody; i++) {
        const int parent = m->body_parentid[i], joints = m->body_jntnum[i];
        bodies[i] = (kb_mjcf_body){d->names + m->name_bodyadr[i],
                                   (size_t)parent,
                                   joints > 0 ? (size_t)m->body_jntadr[i] : 0,
                                   (size_t)joints,
                                   joints > 0 ? (size_t)i : bodies[parent].mover,
                                   (size_t)m->body_rootid[i],
                                   m->body_mocapid[i],
                                   transform_at(m->body_pos, m->body_quat, i),
                                   m->body_mass[i],
                                   transform_at(m->body_ipos, m->body_iquat, i),
                                   kb_vector_of(m->body_inertia + 3 * (ptrdiff_t)i)};
    }
    return bodies;
}

static void mark_tree(const mjModel *m, kb_mjcf_joint *joints, int body)
{
    for (int i = 0; i < m->njnt; i++)
        joints[i].driven |= m->body_rootid[m->jnt_bodyid[i]] == m->body_rootid[body];
}

static void mark_joint(const mjModel *m, kb_mjcf_joint *joints, int joint)
{
    joints[joint].actuated = true;
    mark_tree(m, joints, m->jnt_bodyid[joint]);
}

static bool acts_on_joint(const mjModel *m, ptrdiff_t actuator)
{
    const int type = m->actuator_trntype[actuator];
    return type == mjTRN_JOINT || type == mjTRN_JOINTINPARENT ||
           (type == mjTRN_SO3 && m->actuator_trnid[2 * actuator + 1] < 0);
}

static void mark_actuated(const mjModel *m, kb_mjcf_joint *joints, ptrdiff_t actuator)
{
    const int type = m->actuator_trntype[actuator], target = m->actuator_trnid[2 * actuator];
    if (acts_on_joint(m, actuator)) {
        mark_joint(m, joints, target);
    } else if (type == mjTRN_TENDON) {
        for (int i = m->tendon_adr[target]; i < m->tendon_adr[target] + m->tendon_num[target];
             i++) {
            if (m->wrap_type[i] == mjWRAP_JOINT)
                mark_joint(m, joints, m->wrap_objid[i]);
            else if (m->wrap_type[i] == mjWRAP_SITE)
                mark_tree(m, joints, m->site_bodyid[m->wrap_objid[i]]);
        }
    } else {
        mark_tree(m, joints, type == mjTRN_BODY ? target : m->site_bodyid[target]);
    }
}

static const kb_mjcf_joint *describe_joints(describer *d)
{
    _Static_assert((int)KB_MJCF_FREE == mjJNT_FREE && (int)KB_MJCF_BALL == mjJNT_BALL &&
                       (int)KB_MJCF_SLIDE == mjJNT_SLIDE && (int)KB_MJCF_HINGE == mjJNT_HINGE,
                   "the types are in MuJoCo's order");
    const mjModel *m = d->m;
    const bool limits = !(m->opt.disableflags & (mjDSBL_CONSTRAINT | mjDSBL_LIMIT));
    const bool damps = !(m->opt.disableflags & mjDSBL_DAMPER);
    kb_mjcf_joint *joints = take(d, m->njnt, sizeof *joints);
    for (ptrdiff_t i = 0; joints && i < m->njnt; i++) {
        const bool limited = limits && m->jnt_limited[i];
        joints[i] = (kb_mjcf_joint){d->names + m->name_jntadr[i],
                                    (kb_mjcf_joint_type)m->jnt_type[i],
                                    (size_t)m->jnt_bodyid[i],
                                    (size_t)m->jnt_qposadr[i],
                                    (size_t)m->jnt_dofadr[i],
                                    kb_vector_of(m->jnt_pos + 3 * i),
                                    kb_vector_of(m->jnt_axis + 3 * i),
                                    m->qpos0[m->jnt_qposadr[i]],
                                    .lower = limited ? m->jnt_range[2 * i] : -INFINITY,
                                    .upper = limited ? m->jnt_range[2 * i + 1] : INFINITY,
                                    .damping = damps ? m->dof_damping[m->jnt_dofadr[i]] : 0,
                                    .armature = m->dof_armature[m->jnt_dofadr[i]]};
    }
    for (ptrdiff_t i = 0; joints && i < m->nactuator; i++)
        mark_actuated(m, joints, i);
    return joints;
}

static const kb_mjcf_site *describe_sites(describer *d)
{
    const mjModel *m = d->m;
    kb_mjcf_site *sites = take(d, m->nsite, sizeof *sites);
    for (ptrdiff_t i = 0; sites && i < m->nsite; i++)
        sites[i] = (kb_mjcf_site){d->names + m->name_siteadr[i], (size_t)m->site_bodyid[i],
                                  kb_vector_of(m->site_pos + 3 * i)};
    return sites;
}

static kb_urdf_shape shape_of(const mjModel *m, ptrdiff_t geom)
{
    const double *size = m->geom_size + 3 * geom, *box = m->geom_aabb + 6 * geom;
    kb_urdf_shape shape = {.origin = transform_at(m->geom_pos, m->geom_quat, geom)};
    const int type = m->geom_type[geom];
    if (type == mjGEOM_SPHERE || type == mjGEOM_CAPSULE || type == mjGEOM_CYLINDER) {
        shape.kind = type == mjGEOM_SPHERE    ? KB_URDF_SPHERE
                     : type == mjGEOM_CAPSULE ? KB_URDF_CAPSULE
                                              : KB_URDF_CYLINDER;
        shape.radius = size[0];
        shape.length = type == mjGEOM_SPHERE ? 0 : 2 * size[1];
        return shape;
    }
    shape.kind = KB_URDF_BOX;
    if (type == mjGEOM_PLANE || type == mjGEOM_HFIELD) {
        shape.size = (kb_vector){2 * size[0], 2 * size[1], 0};
    } else {
        shape.origin.position = kb_transform_point(&shape.origin, kb_vector_of(box));
        shape.size = kb_times(2, kb_vector_of(box + 3));
    }
    return shape;
}

static const kb_mesh *describe_meshes(describer *d)
{
    const mjModel *m = d->m;
    kb_mesh *meshes = take(d, m->nmesh, sizeof *meshes);
    double(*vertices)[3] = take(d, m->nmeshvert, sizeof *vertices);
    uint32_t(*triangles)[3] = take(d, m->nmeshface, sizeof *triangles);
    if (!meshes)
        return NULL;
    for (ptrdiff_t i = 0; i < 3 * m->nmeshvert; i++)
        vertices[i / 3][i % 3] = m->mesh_vert[i];
    for (ptrdiff_t i = 0; i < 3 * m->nmeshface; i++)
        triangles[i / 3][i % 3] = (uint32_t)m->mesh_face[i];
    for (int i = 0; i < m->nmesh; i++)
        meshes[i] = (kb_mesh){(size_t)m->mesh_vertnum[i], (size_t)m->mesh_facenum[i],
                              vertices + m->mesh_vertadr[i], triangles + m->mesh_faceadr[i]};
    return meshes;
}

/* As MuJoCo's viewer has it: a geom's own colour comes before its material's unless it is the
 * default grey, and the groups from 3 on are hidden. */
static void store_colour(const mjModel *m, ptrdiff_t geom, double colour[4])
{
    const float *rgba = m->geom_rgba + 4 * geom;
    if (m->geom_matid[geom] >= 0 && rgba[0] == 0.5F && rgba[1] == 0.5F && rgba[2] == 0.5F &&
        rgba[3] == 1)
        rgba = m->mat_rgba + 4 * (ptrdiff_t)m->geom_matid[geom];
    for (size_t i = 0; i < 4; i++)
        colour[i] = i == 3 && m->geom_group[geom] >= 3 ? 0 : rgba[i];
}

static const kb_mjcf_geom *describe_geoms(describer *d)
{
    const mjModel *m = d->m;
    const kb_mesh *meshes = describe_meshes(d);
    kb_mjcf_geom *geoms = take(d, m->ngeom, sizeof *geoms);
    for (int i = 0; geoms && i < m->ngeom; i++)
        geoms[i] =
            (kb_mjcf_geom){(size_t)m->geom_bodyid[i],
                           shape_of(m, i),
                           m->geom_contype[i] || m->geom_conaffinity[i],
                           m->geom_type[i] == mjGEOM_PLANE || m->geom_type[i] == mjGEOM_HFIELD,
                           m->geom_type[i] == mjGEOM_MESH ? &meshes[m->geom_dataid[i]] : NULL,
                           kb_vector_of(m->geom_aabb + 6 * (ptrdiff_t)i),
                           .is_ellipsoid = m->geom_type[i] == mjGEOM_ELLIPSOID};
    for (ptrdiff_t i = 0; geoms && i < m->ngeom; i++)
        store_colour(m, i, geoms[i].colour);
    for (int i = 0; geoms && i < m->npair; i++)
        geoms[m->pair_geom1[i]].collides = geoms[m->pair_geom2[i]].collides = true;
    return geoms;
}

static const char *actuator_name(const describer *d, ptrdiff_t actuator)
{
    const mjModel *m = d->m;
    const int target = m->actuator_trnid[2 * actuator];
    if (m->names[m->name_actuatoradr[actuator]])
        return d->names + m->name_actuatoradr[actuator];
    if (acts_on_joint(m, actuator))
        return d->names + m->name_jntadr[target];
    return m->actuator_trntype[actuator] == mjTRN_TENDON ? d->names + m->name_tendonadr[target]
                                                         : "";
}

/* For a control without limits: a position servo's are its joint's, and a motor's its force's. */
static void guess_range(const mjModel *m, ptrdiff_t actuator, kb_mjcf_input *input)
{
    const double gain = m->actuator_gainprm[mjNGAIN * actuator];
    const double stiffness = -m->actuator_biasprm[mjNBIAS * actuator + 1];
    const ptrdiff_t joint = m->actuator_trnid[2 * actuator];
    const double *range = (const double[]){-1, 1};
    double scale = 1;
    if (gain != 0 && m->actuator_biastype[actuator] == mjBIAS_AFFINE && stiffness > 0 &&
        acts_on_joint(m, actuator) && m->jnt_limited[joint]) {
        range = m->jnt_range + 2 * joint;
        scale = m->actuator_gear[6 * (ptrdiff_t)m->actuator_outadr[actuator]] * stiffness / gain;
    } else if (gain != 0 && m->actuator_biastype[actuator] == mjBIAS_NONE &&
               m->actuator_forcelimited[actuator]) {
        range = m->actuator_forcerange + 2 * actuator;
        scale = 1 / gain;
    } else if (gain != 0 && m->actuator_biastype[actuator] == mjBIAS_NONE &&
               acts_on_joint(m, actuator) && m->jnt_actfrclimited[joint]) {
        const double gear = m->actuator_gear[6 * (ptrdiff_t)m->actuator_outadr[actuator]];
        range = m->jnt_actfrcrange + 2 * joint;
        scale = gear != 0 ? 1 / (gain * gear) : 1;
    } else if (m->actuator_gaintype[actuator] == mjGAIN_MUSCLE) {
        input->min = 0;
        input->max = 1;
        return;
    }
    input->min = fmin(scale * range[0], scale * range[1]);
    input->max = fmax(scale * range[0], scale * range[1]);
}

static void describe_actuator(describer *d, int actuator, kb_mjcf_input *controls,
                              kb_mjcf_input *activations)
{
    const mjModel *m = d->m;
    for (int k = 0; k < m->actuator_ctrlnum[actuator]; k++) {
        const ptrdiff_t at = m->actuator_ctrladr[actuator] + k;
        const char *part = m->actuator_ctrlnum[actuator] > 1
                               ? copy_text(d, mujoco.mj_actuatorInputName(m, actuator, k))
                               : NULL;
        if (!controls)
            continue;
        controls[at] =
            (kb_mjcf_input){actuator_name(d, actuator),
                            part ? part : "",
                            m->actuator_ctrlrange[2 * at],
                            m->actuator_ctrlrange[2 * at + 1],
                            m->actuator_ctrllimited[at],
                            (size_t)m->actuator_trnid[2 * (ptrdiff_t)actuator],
                            m->actuator_gainprm[mjNGAIN * (ptrdiff_t)actuator] *
                                m->actuator_gear[6 * (ptrdiff_t)m->actuator_outadr[actuator]]};
        if (!controls[at].limited && !(controls[at].min < controls[at].max))
            guess_range(m, actuator, &controls[at]);
    }
    for (int k = 0; controls && activations && k < m->actuator_actnum[actuator]; k++) {
        const kb_mjcf_input *control = &controls[m->actuator_ctrladr[actuator]];
        const double *range = m->actuator_actrange + 2 * (ptrdiff_t)actuator;
        const bool limited = m->actuator_actlimited[actuator];
        const bool follows = m->actuator_ctrlnum[actuator] > 0;
        activations[m->actuator_actadr[actuator] + k] =
            (kb_mjcf_input){actuator_name(d, actuator), "",
                            limited   ? range[0]
                            : follows ? control->min
                                      : -1,
                            limited   ? range[1]
                            : follows ? control->max
                                      : 1,
                            .limited = limited};
    }
}

static kb_mjcf_keyframe describe_keyframe(describer *d, ptrdiff_t key)
{
    const mjModel *m = d->m;
    kb_mjcf_keyframe frame = {.name = d->block ? d->names + m->name_keyadr[key] : NULL};
    frame.state.fields[KB_MJCF_POSITIONS] =
        copy(d, m->key_qpos + key * m->nq, m->nq, sizeof(double));
    frame.state.fields[KB_MJCF_SPEEDS] = copy(d, m->key_qvel + key * m->nv, m->nv, sizeof(double));
    frame.state.fields[KB_MJCF_ACTIVATIONS] =
        copy(d, m->key_act + key * m->na, m->na, sizeof(double));
    frame.controls = copy(d, m->key_ctrl + key * m->nu, m->nu, sizeof(double));
    kb_transform *poses = take(d, m->nmocap, sizeof *poses);
    for (int i = 0; poses && i < m->nmocap; i++)
        poses[i] = transform_at(m->key_mpos, m->key_mquat, key * m->nmocap + i);
    frame.mocap_poses = poses;
    return frame;
}

static kb_mjcf_keyframe describe_initial(describer *d)
{
    const mjModel *m = d->m;
    const double *zeros = take(d, m->nv + m->na + m->nu, sizeof *zeros);
    const double *positions = copy(d, m->qpos0, m->nq, sizeof *positions);
    kb_transform *poses = take(d, m->nmocap, sizeof *poses);
    for (int i = 0; poses && i < m->nbody; i++) {
        if (m->body_mocapid[i] >= 0)
            poses[m->body_mocapid[i]] = transform_at(m->body_pos, m->body_quat, i);
    }
    return (kb_mjcf_keyframe){"", {{positions, zeros, zeros}}, zeros, poses};
}

static const kb_mjcf *describe(describer *d, const char *warning)
{
    const mjModel *m = d->m;
    kb_mjcf *kept = take(d, 1, sizeof *kept);
    d->names = copy(d, m->names, m->nnames, 1);
    kb_mjcf mjcf = {d->names,
                    m->opt.timestep,
                    (size_t)m->nbody,
                    (size_t)m->njnt,
                    (size_t)m->nsite,
                    (size_t)m->ngeom,
                    (size_t)m->nu,
                    (size_t)m->nkey,
                    .sizes = {(size_t)m->nq, (size_t)m->nv, (size_t)m->na},
                    .compiled_size = (size_t)mujoco.mj_sizeModel(m)};
    mjcf.bodies = describe_bodies(d);
    mjcf.joints = describe_joints(d);
    mjcf.sites = describe_sites(d);
    mjcf.geoms = describe_geoms(d);
    kb_mjcf_input *controls = take(d, m->nu, sizeof *controls);
    kb_mjcf_input *activations = take(d, m->na, sizeof *activations);
    for (int i = 0; i < m->nactuator; i++)
        describe_actuator(d, i, controls, activations);
    kb_mjcf_keyframe *keyframes = take(d, m->nkey, sizeof *keyframes);
    for (int i = 0; i < m->nkey; i++) {
        const kb_mjcf_keyframe keyframe = describe_keyframe(d, i);
        if (keyframes)
            keyframes[i] = keyframe;
    }
    mjcf.initial = describe_initial(d);
    mjcf.warning = copy_text(d, warning);
    mjcf.beyond_joints = copy_text(d, kb_mujoco_beyond_joints(m));
    if (!(m->opt.disableflags & mjDSBL_GRAVITY))
        mjcf.gravity = kb_vector_of(m->opt.gravity);
    void *compiled = take(d, (mjtSize)mjcf.compiled_size, 1);
    if (!kept)
        return NULL;
    mujoco.mj_saveModel(m, NULL, compiled, (int)mjcf.compiled_size);
    mjcf.controls = controls;
    mjcf.activations = activations;
    mjcf.keyframes = keyframes;
    mjcf.compiled = compiled;
    *kept = mjcf;
    return kept;
}

static kb_status check_count(mjtSize count, mjtSize limit, const char *what, kb_error *error)
{
    if (count > limit)
        return kb_fail(error, KB_BAD_INPUT, "the model has %lld %s, past the limit of %lld",
                       (long long)count, what, (long long)limit);
    return KB_OK;
}

kb_status kb_mujoco_describe(const mjModel *model, const char *warning, const kb_mjcf_host *host,
                             const kb_mjcf **mjcf, kb_error *error)
{
    KB_TRY(check_count(model->nbody, KB_MJCF_MAX_BODIES, "bodies", error));
    KB_TRY(check_count(model->nq, KB_MJCF_MAX_POSITIONS, "positions", error));
    KB_TRY(check_count(model->na, KB_MJCF_MAX_POSITIONS, "activations", error));
    KB_TRY(check_count(model->nu, KB_MJCF_MAX_POSITIONS, "controls", error));
    KB_TRY(check_count(model->nkey, KB_MJCF_MAX_KEYFRAMES, "keyframes", error));
    KB_TRY(check_count(model->ngeom, KB_MJCF_MAX_GEOMS, "geoms", error));
    KB_TRY(check_count(mujoco.mj_sizeModel(model), INT_MAX, "bytes", error));
    describer d = {.m = model};
    describe(&d, warning);
    d = (describer){model, .block = host->reserve(host->context, d.used)};
    if (!d.block)
        return kb_fail_memory(error);
    *mjcf = describe(&d, warning);
    return KB_OK;
}
