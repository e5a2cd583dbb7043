/* The signed distances of an arm's balls, as core/search/body_spheres.h describes them. */
#ifndef KB_PHYSICS_ARM_PROXIMITY_H
#define KB_PHYSICS_ARM_PROXIMITY_H

#include "core/search/body_spheres.h"
#include "physics/arm/balls.h"
#include "physics/arm/geometry.h"

typedef struct kb_arm_proximity kb_arm_proximity;

/* One block, for free(), or NULL for lack of memory. It borrows its arguments. */
kb_arm_proximity *kb_arm_proximity_create(const kb_problem *problem,
                                          const kb_arm_geometry *geometry, size_t *ball_count);

void kb_arm_proximity_measure(const kb_arm_proximity *proximity, const double *state, double range,
                              bool with_slopes, kb_body_sphere *spheres);
void kb_arm_proximity_pull_back(const kb_arm_proximity *proximity, const double *state,
                                const double (*vectors)[3], double *by_coordinate);

#endif
