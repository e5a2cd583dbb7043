/* A mesh as the ground. */
#ifndef KB_PROBLEMS_TERRAIN_MESH_TOP_H
#define KB_PROBLEMS_TERRAIN_MESH_TOP_H

#include "core/geometry/obstacle.h"
#include "core/geometry/terrain.h"

/* Samples the highest surface of a mesh in space, on cells of about `cell_size`, or if that is 0
 * of a size that suits its triangles. Where there is none is a hole, or is filled. The terrain is
 * measured. The caller frees its heights, even on failure. */
kb_status kb_sample_mesh_top(const kb_obstacle *obstacle, double cell_size, bool fills_holes,
                             kb_terrain *terrain, kb_error *error);

#endif
