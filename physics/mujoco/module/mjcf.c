/* MuJoCo as a backend for its own models: each step is one mj_step. */
#include "physics/mujoco/module/backends.h"

#include <stdlib.h>
#include <string.h>

/* All that a step changes and a later one reads. Without the solver's warm start, an edge with
 * contact would depend on the one before it. */
enum { SNAPSHOT = mjSTATE_FULLPHYSICS | mjSTATE_WARMSTART };

/* In m/s or rad/s. MuJoCo itself warns only at 10¹⁰. */
static const double absurd_speed = 1e4;

typedef struct simulation {
    const kb_mjcf_robot *robot;
    mjModel *model;
    mjData *data;
    bool failed;                          /* the data is in no known condition */
    double before[KB_MJCF_MAX_POSITIONS]; /* the positions at which the last step began */
} simulation;

static void reset(void *object)
{
    simulation *s = object;
    const kb_mjcf_robot *robot = s->robot;
    if (robot->keyframe == &robot->file->initial)
        mujoco.mj_resetData(s->model, s->data);
    else
        mujoco.mj_resetDataKeyframe(s->model, s->data,
                                    (int)(robot->keyframe - robot->file->keyframes));
    memcpy(s->data->ctrl, robot->held, robot->file->control_count * sizeof *robot->held);
    s->failed = false;
}

static void build(void *object)
{
    simulation *s = object;
    const kb_mjcf *file = s->robot->file;
    s->model = mujoco.mj_loadModelBuffer(file->compiled, (int)file->compiled_size);
    s->data = s->model ? mujoco.mj_makeData(s->model) : NULL;
    if (s->data)
        reset(s);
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
    s->robot = setup->description;
    const char *complaint = kb_mujoco_try(build, s);
    if (complaint || !s->data) {
        destroy(s);
        return kb_fail(error, KB_FAILED, "MuJoCo could not load the model: %s",
                       complaint ? complaint : "out of memory");
    }
    *created = s;
    *size = (size_t)mujoco.mj_stateSize(s->model, SNAPSHOT);
    return KB_OK;
}

static void save(void *object, double *snapshot)
{
    const simulation *s = object;
    mujoco.mj_getState(s->model, s->data, snapshot, SNAPSHOT);
}

static void restore(void *object, const double *snapshot)
{
    simulation *s = object;
    if (s->failed)
        kb_mujoco_try(reset, s);
    mujoco.mj_setState(s->model, s->data, snapshot, SNAPSHOT);
}

static void read_state(const simulation *s, double *named)
{
    const kb_mjcf_state state = {{s->data->qpos, s->data->qvel, s->data->act}};
    kb_mjcf_robot_read(s->robot, &state, named);
}

static void complete(void *object, double *named, double *snapshot)
{
    simulation *s = object;
    const kb_mjcf_robot *robot = s->robot;
    double read[KB_MAX_COORDINATES];
    s->model->opt.timestep = robot->file->time_step; /* by which a reset lays out the delays */
    kb_mujoco_try(reset, s);
    kb_mjcf_robot_write(robot, named, KB_MJCF_POSITIONS, s->data->qpos);
    kb_mjcf_robot_write(robot, named, KB_MJCF_SPEEDS, s->data->qvel);
    kb_mjcf_robot_write(robot, named, KB_MJCF_ACTIVATIONS, s->data->act);
    read_state(s, read);
    for (size_t i = 0; i < robot->states.size; i++)
        named[i] = robot->sources[i].kind == KB_MJCF_POINT ? read[i] : named[i];
    save(s, snapshot);
}

static void step(void *object)
{
    const simulation *s = object;
    mujoco.mj_step(s->model, s->data);
}

static void set_controls(const simulation *s, const double *control)
{
    for (size_t i = 0; i < s->robot->controls.size; i++)
        s->data->ctrl[s->robot->inputs[i]] = control[i];
}

static const char *advance(void *object, const double *control, double seconds, double *named)
{
    simulation *s = object;
    const double own = s->robot->file->time_step;
    set_controls(s, control);
    s->model->opt.timestep = fabs(seconds - own) < 1e-9 * own ? own : seconds;
    memcpy(s->before, s->data->qpos, (size_t)s->model->nq * sizeof *s->before);
    const char *complaint = kb_mujoco_try(step, s);
    const double squared = kb_inner_product(s->data->qvel, s->data->qvel, (size_t)s->model->nv);
    if (!complaint && !(squared < absurd_speed * absurd_speed))
        complaint = "its simulation reached an absurd speed";
    s->failed = complaint != NULL;
    if (!s->failed)
        read_state(s, named);
    return complaint;
}

static void place(void *object, bool before, kb_pose *poses)
{
    const simulation *s = object;
    kb_mjcf_robot_place(s->robot, before ? s->before : s->data->qpos, poses);
}

static double travel(void *object)
{
    const simulation *s = object;
    return kb_mjcf_robot_travel(s->robot, s->before, s->data->qpos);
}

static const double *positions(void *object)
{
    return ((const simulation *)object)->data->qpos;
}

const kb_backend kb_mujoco_mjcf = {
    KB_MUJOCO_VERSION,
    create,
    destroy,
    .restore = restore,
    .save = save,
    .native = &(const kb_native_backend){complete, advance, place, travel, positions}};

void kb_mujoco_step_bare(void *object, const double *control, size_t count)
{
    const simulation *s = object;
    set_controls(s, control);
    for (size_t i = 0; i < count; i++)
        mujoco.mj_step(s->model, s->data);
}
