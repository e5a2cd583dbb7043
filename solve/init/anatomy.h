/* A robot's build, measured in one pose. Up is along z. */
#ifndef KB_SOLVE_INIT_ANATOMY_H
#define KB_SOLVE_INIT_ANATOMY_H

#include "models/articulated/urdf.h"

/* Joints go by the links that they move. A body is a link whose joint moves, or the root, with all
 * that is fixed to it. */
typedef struct kb_anatomy {
    const kb_urdf *urdf;
    size_t count;         /* of links */
    kb_rotation attitude; /* of the root */
    double positions[KB_URDF_MAX_LINKS];
    kb_transform poses[KB_URDF_MAX_LINKS];
    size_t bodies[KB_URDF_MAX_LINKS];     /* that each link is part of */
    size_t ends[KB_URDF_MAX_LINKS];       /* the links from each to before this are its subtree */
    double masses[KB_URDF_MAX_LINKS];     /* from the shapes, for a body that has none */
    kb_vector centers[KB_URDF_MAX_LINKS]; /* of those, in the links' frames */
} kb_anatomy;

/* With each joint as near to 0 as its limits allow. */
void kb_anatomy_init(kb_anatomy *a, const kb_urdf *urdf);

/* After a change of `attitude` or `positions`. */
void kb_anatomy_pose(kb_anatomy *a);

bool kb_joint_moves(const kb_urdf_joint *joint);
bool kb_joint_spins(const kb_urdf_joint *joint); /* it can make a whole turn */

static inline const kb_urdf_joint *kb_anatomy_joint(const kb_anatomy *a, size_t link)
{
    return &a->urdf->links[link].joint;
}

static inline size_t kb_anatomy_parent(const kb_anatomy *a, size_t body)
{
    return a->bodies[a->urdf->links[body].parent];
}

kb_vector kb_anatomy_axis(const kb_anatomy *a, size_t link);
size_t kb_anatomy_joint_count(const kb_anatomy *a, size_t link); /* that move, in its subtree */

/* How far along a unit direction the shapes go: of a link, of a body, and of a subtree. Each is
 * -infinity if there are none. */
double kb_link_extent(const kb_anatomy *a, size_t link, kb_vector direction);
double kb_body_extent(const kb_anatomy *a, size_t body, kb_vector direction);
double kb_subtree_extent(const kb_anatomy *a, size_t link, kb_vector direction);

kb_vector kb_link_center(const kb_anatomy *a, size_t link); /* of mass */

/* The mass of a subtree, and its centre. */
double kb_subtree_mass(const kb_anatomy *a, size_t link, kb_vector *center);

/* Its moment of inertia about a line through `point`. */
double kb_subtree_inertia(const kb_anatomy *a, size_t link, kb_vector point, kb_vector axis);

/* The longest side of the box round a subtree's shapes, frames and centres of mass. */
double kb_subtree_size(const kb_anatomy *a, size_t link);

#define KB_UP ((kb_vector){0, 0, 1})
#define KB_DOWN ((kb_vector){0, 0, -1})

static inline kb_vector kb_unit(kb_vector v)
{
    return kb_norm(v) > 0 ? kb_times(1 / kb_norm(v), v) : KB_UP;
}

#endif
