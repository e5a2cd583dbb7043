/* The primitives that stand for a collision mesh on the ground. Each takes a loaded mesh, and gives
 * a shape that encloses it, in the frame that its origin is given in. */
#ifndef KB_MODELS_ARTICULATED_MESH_SHAPE_H
#define KB_MODELS_ARTICULATED_MESH_SHAPE_H

#include "models/articulated/urdf.h"

/* A cylinder on the axle, which has a unit `axis`; false unless the mesh is round about that. */
bool kb_mesh_as_wheel(const kb_urdf_shape *mesh, kb_vector anchor, kb_vector axis,
                      kb_urdf_shape *cylinder);

/* False unless the mesh is nearly a sphere. */
bool kb_mesh_as_sphere(const kb_urdf_shape *mesh, kb_urdf_shape *sphere);

/* Along the axes of that frame, or along the mesh's own if that is a fifth smaller. */
kb_urdf_shape kb_mesh_as_box(const kb_urdf_shape *mesh);

#endif
