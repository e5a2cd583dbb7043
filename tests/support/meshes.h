/* Meshes for tests and benchmarks, and their distances by brute force. */
#ifndef TESTS_SUPPORT_MESHES_H
#define TESTS_SUPPORT_MESHES_H

#include "core/base/random.h"
#include "models/meshes/cover.h"

/* About z, in 2 * around * across triangles. The caller frees it. */
kb_mesh torus_mesh(double radius, double tube, uint32_t around, uint32_t across);

/* About the origin. The last two triangles are its top. */
kb_mesh box_mesh(double x, double y, double z);

/* False if the file cannot be written. */
bool write_obj(const char *path, const kb_mesh *mesh);

/* Copies the leaves' capsules, and gives their number. */
size_t leaves_of(const kb_cover *cover, kb_capsule *capsules);

/* Negative inside. */
double distance_to_capsules(const kb_capsule *capsules, size_t count, kb_vector point);

/* The furthest from the mesh of so many random points on the outside of the capsules. */
double stand_out(const kb_mesh *mesh, const kb_capsule *capsules, size_t count, size_t samples);

#endif
