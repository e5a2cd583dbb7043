/* The robot of an MJCF file, in the terms of a URDF, so that the same rules can tell its kind. */
#ifndef KB_SOLVE_INIT_MJCF_H
#define KB_SOLVE_INIT_MJCF_H

#include "models/mjcf/mjcf.h"
#include "solve/init/draft.h"

/* The first tree of bodies that has an actuator, at the first keyframe. The root link is the world,
 * each joint has a link, and joints have the names of their coordinates. */
typedef struct kb_mjcf_tree {
    const kb_mjcf *file;
    const kb_mjcf_keyframe *keyframe;
    const char **control_names;
    kb_urdf urdf;
    double positions[KB_URDF_MAX_LINKS];
    bool actuated[KB_URDF_MAX_LINKS];
} kb_mjcf_tree;

/* The tree lives in `memory`. */
kb_status kb_mjcf_tree_create(const kb_mjcf *file, const char *path, kb_document *memory,
                              kb_mjcf_tree **created, kb_error *error);

/* A free body of any build; and a robot that travels along a slider that nothing drives. */
kb_drafter kb_draft_free, kb_draft_planar;

/* Adds the keyframe, the controls and the maneuvers to a draft of any kind. */
void kb_draft_actuators(kb_draft *d, const kb_mjcf_tree *tree);

#endif
