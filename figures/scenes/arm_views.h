/* What is particular to an arm in the views of a problem. */
#ifndef KB_FIGURES_SCENES_ARM_VIEWS_H
#define KB_FIGURES_SCENES_ARM_VIEWS_H

#include "figures/scenes/scene.h"
#include "models/articulated/arm.h"

/* As kb_scene_outline: the silhouettes of its capsules. */
void kb_scene_outline_arm(kb_scene *scene, const double *state);

/* Puts it in the view in three dimensions, if there is one, as it is so far along its plan. */
void kb_scene_pose_arm(kb_scene *scene, const double *state, double progress);

/* Rings the tips at each goal that names every joint. */
void kb_scene_mark_arm_goals(kb_scene *scene);

#endif
