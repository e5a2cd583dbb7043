/* The solid that a mesh bounds, cut into pieces by a grid of cubes. Lengths are in cells, from the
 * grid's first node.
 *
 * A node is outside if the grid's edges lead to it from afar without crossing a triangle. If
 * the mesh is not watertight, they must not pass a node of whose six rays along the axes four cross
 * it an odd number of times, or five at all. That closes its holes. A corner of the solid's part in
 * a cell is a corner of a triangle's part there, or a node that is not outside. So whatever is
 * convex and holds those points holds the piece. */
#ifndef KB_MODELS_MESHES_VOXELS_H
#define KB_MODELS_MESHES_VOXELS_H

#include "core/base/error.h"
#include "core/geometry/mesh.h"
#include "models/bodies/frames.h"

typedef struct kb_piece {
    float center[3], radius; /* of a ball around it */
    uint32_t first, count;   /* of its points; none if it is a whole cell */
} kb_piece;

typedef struct kb_voxels {
    double origin[3], side; /* in metres */
    size_t size[3];         /* in nodes */
    float *depths;          /* how far each node is under the outer surface; negative outside */
    size_t piece_count;
    kb_piece *pieces;
    float (*points)[3];
} kb_voxels;

/* Fills zeroed voxels; free them after a failure too. The cells are larger than `side` if there
 * would be too many. */
kb_status kb_voxels_init(kb_voxels *voxels, const kb_mesh *mesh, double side, kb_error *error);
void kb_voxels_free(kb_voxels *voxels);

/* The least along a segment, to about a quarter of a cell. */
double kb_voxels_depth(const kb_voxels *voxels, const kb_vector ends[2]);

#endif
