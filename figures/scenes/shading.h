/* Ground, obstacles and robots, lit from the north-west, on a canvas. */
#ifndef KB_FIGURES_SCENES_SHADING_H
#define KB_FIGURES_SCENES_SHADING_H

#include "core/geometry/world.h"
#include "figures/gnuplot/layout.h"
#include "figures/scenes/render.h"
#include "figures/solids/visual_model.h"

typedef struct kb_shading {
    const kb_world *world;
    kb_range ground;     /* its heights inside the world's box */
    kb_range shown;      /* in z: the base of the block, and where obstacles are cut off */
    double contour;      /* metres between contour lines */
    double exaggeration; /* of z */
} kb_shading;

/* `action` is the range in z of what else will be drawn. */
kb_shading kb_shading_make(const kb_world *world, kb_range action);

/* The ground as a block with four sides. Holes are left out, and level ground is tiled. */
void kb_shade_ground(const kb_shading *shading, kb_canvas *canvas);

/* See-through, and where they are at that time. */
void kb_shade_obstacles(const kb_shading *shading, double time, double opacity, kb_canvas *canvas);

/* How a robot is coloured. */
typedef struct kb_tint {
    unsigned colour; /* 0xRRGGBB, of the solids that have none of their own */
    double strength; /* from 0 to 1: how far the others take it too */
    double fade;     /* likewise, towards white */
} kb_tint;

void kb_tint_solid(const kb_solid *solid, kb_tint tint, double colour[3]);

/* A robot, at some moment. */
typedef struct kb_placed_robot {
    const kb_visual_model *model;
    const kb_transform *poses;
    kb_tint tint;
    bool with_fixed; /* its solids that never move are drawn too */
    double magnification;
    kb_vector centre; /* of that */
} kb_placed_robot;

/* Where a point of a solid is drawn. */
static inline kb_vector kb_robot_point(const kb_placed_robot *robot, const kb_solid *solid,
                                       kb_vector point)
{
    const kb_vector at = kb_transform_point(&robot->poses[solid->body], point);
    return kb_plus(robot->centre, kb_times(robot->magnification, kb_minus(at, robot->centre)));
}

/* In the canvas's material. */
void kb_shade_robot(const kb_shading *shading, const kb_placed_robot *robot, kb_canvas *canvas);

/* On the ground straight below it. */
void kb_shade_shadow(const kb_shading *shading, const kb_placed_robot *robot, kb_canvas *canvas);

/* The least of 1, 2 or 5 times a power of ten that is not below `min_step`. */
double kb_round_step(double min_step);

#endif
