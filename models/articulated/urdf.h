/* What a URDF file says of a robot: a tree of links, each with the joint to its parent. It is read
 * by problems/urdf/read.h, and its meshes by problems/urdf/meshes.h. Units are m, kg, s and rad. */
#ifndef KB_MODELS_ARTICULATED_URDF_H
#define KB_MODELS_ARTICULATED_URDF_H

#include "models/appearance.h"
#include "models/meshes/cover.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { KB_URDF_MAX_LINKS = 512, KB_URDF_MAX_SHAPES = 4096, KB_URDF_NAME_BYTES = 128 };
enum { KB_URDF_FILENAME_BYTES = 1 << 18 }; /* of all the meshes together */

typedef enum kb_urdf_joint_type {
    KB_URDF_FIXED,
    KB_URDF_REVOLUTE,
    KB_URDF_CONTINUOUS,
    KB_URDF_PRISMATIC,
    KB_URDF_FLOATING,
    KB_URDF_PLANAR,
} kb_urdf_joint_type;

/* As files spell them, then NULL. */
extern const char *const kb_urdf_joint_types[];

typedef struct kb_urdf_joint {
    char name[KB_URDF_NAME_BYTES];
    size_t line, rank; /* where it stands in the file, and how many joints come before it */
    kb_urdf_joint_type type;
    bool mimics;
    bool inverted; /* the file has its lower limit above its upper, which stands for no limits */
    bool orphaned; /* the file has it mimic a joint that is not there, so it mimics none */
    kb_transform origin; /* of the child's frame in the parent's, with the joint at 0 */
    kb_vector axis;      /* a unit vector in the child's frame */

    double lower,
        upper; /* infinite where there is none; only a revolute or prismatic joint has any */
    double effort, velocity; /* the most of each; infinite where the file gives none, or 0 */
    double damping, friction;

    /* If it mimics: position = multiplier · that of the joint of link `leader` + offset. */
    size_t leader;
    double multiplier, offset;
} kb_urdf_joint;

typedef enum kb_urdf_shape_kind {
    KB_URDF_SPHERE,
    KB_URDF_CYLINDER,
    KB_URDF_CAPSULE,
    KB_URDF_BOX,
    KB_URDF_MESH,
} kb_urdf_shape_kind;

/* A collision shape. All but a mesh are centred on their origins. Cylinders and capsules lie along
 * z. */
typedef struct kb_urdf_shape {
    size_t line;
    kb_urdf_shape_kind kind;
    kb_transform origin;   /* in the link's frame */
    double radius, length; /* a capsule's length is that between the centres of its ends */
    kb_vector size;        /* a box's sides, or a mesh's scale */

    /* Of a mesh. What is wrong with one is no error unless it is loaded, so the message is kept in
     * the place of its name. */
    size_t filename; /* where among the robot's `filenames` */
    bool faulty;
    kb_mesh_shape *mesh; /* at its scale; NULL until it is loaded */
} kb_urdf_shape;

typedef struct kb_urdf_link {
    char name[KB_URDF_NAME_BYTES];
    size_t line;
    size_t parent;
    kb_urdf_joint joint; /* to the parent; the root's is fixed, at the origin and has no name */

    double mass;         /* 0 without <inertial> */
    kb_transform center; /* of mass, in the link's frame, with the axes of `inertia` */
    double inertia[3][3];

    size_t first_shape, shape_count;
} kb_urdf_link;

typedef struct kb_urdf {
    char name[KB_URDF_NAME_BYTES];
    size_t link_count, shape_count;
    kb_urdf_link links[KB_URDF_MAX_LINKS]; /* the root, then depth first, in the joints' order */
    kb_urdf_shape shapes[KB_URDF_MAX_SHAPES];
    size_t filename_bytes; /* 0 if it has no collision mesh */
    char filenames[KB_URDF_FILENAME_BYTES];
} kb_urdf;

static inline const char *kb_urdf_filename(const kb_urdf *urdf, const kb_urdf_shape *mesh)
{
    return urdf->filenames + mesh->filename;
}

/* The URDF whose <visual> elements show a robot, and where its links are on the robot's bodies. */
typedef struct kb_urdf_source {
    const char *path, *text;
    size_t size;
    const kb_urdf *loaded; /* with the collision meshes that the problem read; or NULL */
    struct kb_link_mount {
        size_t body;
        kb_transform frame;
    } links[KB_URDF_MAX_LINKS];
} kb_urdf_source;

/* On body 0, with no colour. A mesh has no triangles unless it is loaded. */
kb_visual kb_visual_of_shape(const kb_urdf_shape *shape);

/* The index of the link of that name, or of the link that the joint of that name moves; or -1.
 * Letter case counts, as it does in URDF. */
int kb_urdf_find_link(const kb_urdf *urdf, const char *name);
int kb_urdf_find_joint(const kb_urdf *urdf, const char *name);

/* Of what the file means: its comments, layout, visuals and lines do not count. */
uint64_t kb_urdf_hash(const kb_urdf *urdf);

/* `inner`, which is given in the frame `outer`, in the frame that `outer` is given in. */
kb_transform kb_chain(kb_transform outer, kb_transform inner);

/* Each link's frame in the root's. `positions` has a number for each link, which counts if its
 * joint turns or slides; NULL is home, with all at 0. */
void kb_urdf_poses(const kb_urdf *urdf, const double *positions, kb_transform *poses);

#endif
