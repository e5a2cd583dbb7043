/* A hierarchy of capsules or balls that encloses a mesh and what is inside it.
 *
 * Each piece of the solid (models/meshes/voxels.h) is given to one leaf, and a node's radius is the
 * distance to the furthest point of the pieces under it. So the solid is enclosed whatever the
 * search for the leaves has found. A node holds its leaves' pieces, and need not hold the leaves.
 */
#ifndef KB_MODELS_MESHES_COVER_H
#define KB_MODELS_MESHES_COVER_H

#include "core/base/error.h"
#include "core/geometry/mesh.h"
#include "models/bodies/frames.h"

enum { KB_COVER_MAX_LEAVES = 256 };

typedef struct kb_cover_node {
    kb_capsule capsule;
    size_t size; /* of its subtree, in nodes: 1 for a leaf */
} kb_cover_node;

typedef struct kb_cover {
    struct kb_cover *next;
    double asked; /* the tolerance */
    bool of_balls;
    double tolerance; /* how far the leaves stand out; more than asked if the limits need that */
    size_t leaf_count;
    kb_cover_node nodes[]; /* the root, then the whole of its first subtree, then its second */
} kb_cover;

/* A collision mesh, and the covers that have been asked of it. Start from {0}. */
typedef struct kb_mesh_shape {
    kb_mesh mesh;
    uint64_t hash;
    kb_cover *covers;
} kb_mesh_shape;

void kb_mesh_shape_free(kb_mesh_shape *shape);

/* A pure function of the mesh, `tolerance` and `of_balls`. The shape keeps the cover. */
kb_status kb_cover_mesh(kb_mesh_shape *shape, double tolerance, bool of_balls,
                        const kb_cover **cover, kb_error *error);

#endif
