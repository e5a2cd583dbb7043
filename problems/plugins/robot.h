/* Makes a plugin's robot a kb_model, which is all that the harness knows of any robot. */
#ifndef KB_PROBLEMS_PLUGINS_ROBOT_H
#define KB_PROBLEMS_PLUGINS_ROBOT_H

#include "kinobench/robot.h"
#include "models/foreign/foreign.h"
#include "problems/plugins/defs.h"
#include "problems/plugins/image.h"

/* It points into itself, so it must not move. */
typedef struct kb_plugin_robot {
    kb_foreign_model foreign;
    kb_robot_def def;
    kb_declared_parameters parameters;
    kb_space states; /* with the default parameters */
} kb_plugin_robot;

/* From the def at `index` of the image's list. `own` starts zeroed. */
kb_status kb_plugin_robot_init(kb_plugin_robot *own, const kb_image *image,
                               const kb_plugin_def *list, size_t index, kb_error *error);

#endif
