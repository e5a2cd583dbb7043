/* A mechanism's equations of motion in joint coordinates, at one configuration:
 *
 *     mass × acceleration = bias + applied forces
 *
 * A floating base has the first six degrees of freedom: the velocity of its centre of mass and its
 * spin, along the world's axes. Each further link has one, which a weld leaves unused. */
#ifndef KB_MODELS_BODIES_DYNAMICS_H
#define KB_MODELS_BODIES_DYNAMICS_H

#include "models/bodies/mechanism.h"

enum { KB_BASE_FREEDOMS = 6, KB_MAX_FREEDOMS = KB_BASE_FREEDOMS + KB_MAX_LINKS - 1 };

/* Symmetric. Only the entries on and under the diagonal are used. */
typedef struct kb_matrix {
    double at[KB_MAX_FREEDOMS][KB_MAX_FREEDOMS];
} kb_matrix;

typedef struct kb_dynamics {
    const kb_mechanism *mechanism;
    size_t size, base_size; /* degrees of freedom: in all, and of the base */
    kb_frame frames[KB_MAX_LINKS];
    kb_vector anchors[KB_MAX_LINKS], axes[KB_MAX_LINKS]; /* the base's anchor is its centre */
    double speeds[KB_MAX_FREEDOMS];
    double bias[KB_MAX_FREEDOMS]; /* gravity, and the centrifugal and Coriolis forces */
    kb_matrix mass;
} kb_dynamics;

void kb_dynamics_at(const kb_mechanism *mechanism, const kb_configuration *configuration,
                    kb_dynamics *dynamics);

static inline size_t kb_freedom_of(const kb_dynamics *dynamics, size_t link)
{
    return dynamics->base_size + link - 1;
}

/* The generalised force of a force at a point of a link, and a torque on it. For a unit force, that
 * is also the Jacobian of the point's speed along it. */
void kb_dynamics_project(const kb_dynamics *dynamics, size_t link, kb_vector point, kb_vector force,
                         kb_vector torque, double *row);

/* In kg or kg m². Single precision needs care outside these. */
#define KB_LIGHT_INERTIA 2.5e-7
#define KB_HEAVY_INERTIA 1e6

/* Whether a joint with a servo or a brake moves more than KB_HEAVY_INERTIA, at home. */
bool kb_has_heavy_motor(const kb_mechanism *mechanism);

/* Adds weight × row × rowᵀ. */
void kb_matrix_add_outer(kb_matrix *matrix, size_t size, double weight, const double *row);
void kb_matrix_multiply(const kb_matrix *matrix, size_t size, const double *vector,
                        double *product);

/* Replaces the matrix by its Cholesky factor, and gives `size`; or stops at the first row whose
 * pivot is not above `tolerance` times its diagonal entry, and gives that. */
size_t kb_matrix_factor(kb_matrix *matrix, size_t size, double tolerance);
void kb_matrix_solve(const kb_matrix *factor, size_t size, double *vector);

#endif
