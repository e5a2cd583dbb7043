/* What a URDF's links look like. It is read only when a figure is drawn. */
#ifndef KB_PROBLEMS_URDF_VISUALS_H
#define KB_PROBLEMS_URDF_VISUALS_H

#include "core/base/log.h"
#include "models/articulated/urdf.h"

/* Visits each link's <visual> shapes, with their materials' colours, on the link's body. Their
 * meshes come from the disk, unless the problem has read them for collision. A link with no
 * <visual>, or with one that cannot be read, shows its collision shapes; the first such fault is a
 * warning. */
kb_status kb_urdf_list_visuals(const kb_urdf_source *source, kb_visual_visitor *visit,
                               void *context, const kb_log *log, kb_error *error);

#endif
