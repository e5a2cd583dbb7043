/* What an MJCF model has only to be looked at. */
#ifndef KB_PHYSICS_MUJOCO_MODULE_VISUALS_H
#define KB_PHYSICS_MUJOCO_MODULE_VISUALS_H

#include "physics/mujoco/module/library.h"

/* Nothing is rendered, so no texture is read, stored or generated. */
void kb_mujoco_blank_textures(mjSpec *spec);

/* Deletes the skins, and every mesh that neither the motion nor the robot's shape depends on. A
 * geom that showed one stays, unseen, since it may be named elsewhere. The spec must not have been
 * compiled. */
void kb_mujoco_drop_visual_meshes(mjSpec *spec);

#endif
