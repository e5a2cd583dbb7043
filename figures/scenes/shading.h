/* Ground, obstacles and solids, lit from the north-west, on a canvas. */
#ifndef KB_FIGURES_SCENES_SHADING_H
#define KB_FIGURES_SCENES_SHADING_H

#include "core/geometry/world.h"
#include "figures/gnuplot/layout.h"
#include "figures/scenes/render.h"
#include "models/bodies/frames.h"

typedef struct kb_shading {
    const kb_world *world;
    kb_range ground;     /* its heights inside the world's box */
    kb_range shown;      /* in z: the base of the block, and where obstacles are cut off */
    double contour;      /* metres between contour lines */
    double exaggeration; /* of z */
} kb_shading;

/* `action` is the range in z of what else will be drawn. */
kb_shading kb_shading_make(const kb_world *world, kb_range action);

/* The ground as a block with four sides. Holes are left out. */
void kb_shade_ground(const kb_shading *shading, kb_canvas *canvas);
void kb_shade_obstacles(const kb_shading *shading, kb_canvas *canvas);

/* A solid of the robot. `progress` along its plan, from 0 to 1, colours it; NaN if it is fixed. */
void kb_shade_capsule(const kb_shading *shading, const kb_capsule *capsule, double progress,
                      kb_canvas *canvas);

/* The least of 1, 2 or 5 times a power of ten that is not below `min_step`. */
double kb_round_step(double min_step);

#endif
