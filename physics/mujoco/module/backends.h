/* The parts of MuJoCo's module. */
#ifndef KB_PHYSICS_MUJOCO_MODULE_BACKENDS_H
#define KB_PHYSICS_MUJOCO_MODULE_BACKENDS_H

#include "physics/mujoco/module/library.h"
#include "physics/mujoco/mujoco.h"

/* compile.c */
kb_status kb_mujoco_compile(const kb_mjcf_host *host, const char *name, const kb_mjcf **mjcf,
                            kb_error *error);

/* describe.c. `warning` is copied, and may be NULL. */
kb_status kb_mujoco_describe(const mjModel *model, const char *warning, const kb_mjcf_host *host,
                             const kb_mjcf **mjcf, kb_error *error);

/* mjcf.c */
extern const kb_backend kb_mujoco_mjcf;
void kb_mujoco_step_bare(void *object, const double *control, size_t count);

/* constraints.c: a mechanism's servos, friction, damping, stops, mimic joints and ground, as rows
 * for MuJoCo's solver. Link i is body i + 1, and has geom i + 1; geom 0 stands for the ground. */
typedef struct kb_mujoco_rows {
    const kb_mechanism *mechanism;
    const kb_terrain *terrain;
    size_t tendon_count;
    struct {
        enum { KB_ROW_FRICTION, KB_ROW_DAMPING, KB_ROW_MIMIC } kind;
        size_t link;
    } tendons[3 * KB_MAX_LINKS];
} kb_mujoco_rows;

/* Adds what will give the rows. `joints` has those of the links, or NULL. */
void kb_mujoco_declare_rows(kb_mujoco_rows *rows, mjSpec *spec, mjsJoint *const *joints);

/* In place of mj_makeConstraint and the collisions before it. */
void kb_mujoco_make_rows(const kb_mujoco_rows *rows, const kb_commands *commands, mjModel *model,
                         mjData *data);

/* In place of mj_fwdConstraint. */
void kb_mujoco_solve_rows(const kb_mujoco_rows *rows, const kb_commands *commands,
                          const mjModel *model, mjData *data);

/* For kb_mjcf. */
const char *kb_mujoco_beyond_joints(const mjModel *model);

#endif
