/* A triangle mesh. It need not be closed, connected or consistently wound. */
#ifndef KB_CORE_GEOMETRY_MESH_H
#define KB_CORE_GEOMETRY_MESH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start from {0}. Every vertex is finite, and is a corner of some triangle. */
typedef struct kb_mesh {
    size_t vertex_count, triangle_count;
    double (*vertices)[3];
    uint32_t (*triangles)[3]; /* anticlockwise from outside, if the file has them so */
} kb_mesh;

void kb_mesh_free(kb_mesh *mesh);

/* Along each axis. A mirrored mesh keeps its outside. */
void kb_mesh_scale(kb_mesh *mesh, const double scale[3]);

void kb_mesh_bounds(const kb_mesh *mesh, double min[3], double max[3]);

uint64_t kb_mesh_hash(const kb_mesh *mesh);

/* The solid that a mesh bounds, at a density of 1. */
typedef struct kb_mesh_mass {
    double volume, center[3];
    double inertia[3][3]; /* about the centre */
} kb_mesh_mass;

/* False if it bounds none, as a sheet does, or one with a large hole or many faces flipped. */
bool kb_mesh_weigh(const kb_mesh *mesh, kb_mesh_mass *mass);

#endif
