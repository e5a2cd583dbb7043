/* Triangles to draw, made from a robot's visuals and from obstacles. */
#ifndef KB_FIGURES_SOLIDS_SURFACE_H
#define KB_FIGURES_SOLIDS_SURFACE_H

#include "core/geometry/world.h"
#include "models/appearance.h"

/* Start from {0}. Once memory runs out, `failed` stays set and nothing more is added. */
typedef struct kb_surface {
    kb_mesh mesh;
    size_t vertex_capacity, triangle_capacity;
    bool failed;
} kb_surface;

void kb_surface_free(kb_surface *surface);

/* In its body's frame. A round one has `sides` sides, a multiple of 4. */
void kb_surface_add_visual(kb_surface *surface, const kb_visual *visual, size_t sides);

/* In about `max_triangles` at most. It is kept between the heights `min[2]` and `max[2]`, which it
 * spans if the world is a plane. */
void kb_surface_add_obstacle(kb_surface *surface, const kb_obstacle *obstacle, size_t dimensions,
                             const double min[3], const double max[3], size_t max_triangles);

/* Merges the vertices in each cell of a grid, until at most so many triangles are left (Rossignac
 * and Borrel, 1993). */
void kb_surface_simplify(kb_surface *surface, size_t max_triangles);

#endif
