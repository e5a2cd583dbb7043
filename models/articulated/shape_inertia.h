/* What a collision shape weighs. */
#ifndef KB_MODELS_ARTICULATED_SHAPE_INERTIA_H
#define KB_MODELS_ARTICULATED_SHAPE_INERTIA_H

#include "models/articulated/urdf.h"
#include "models/bodies/inertia.h"

/* In the shape's own frame and at a density of 1, so that the mass is its volume. A mesh must be
 * loaded; one that bounds no solid counts as the box around it. */
kb_inertia kb_shape_inertia(const kb_urdf_shape *shape);

#endif
