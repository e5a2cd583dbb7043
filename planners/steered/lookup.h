/* Where RRT* looks for neighbours: a ball that shrinks as the tree grows, and that RRT*-AR moves
 * into the cone that the robot can reach (its sections 4.7 and 4.8). */
#ifndef KB_PLANNERS_STEERED_LOOKUP_H
#define KB_PLANNERS_STEERED_LOOKUP_H

#include "core/search/steering.h"

typedef enum kb_lookup {
    KB_LOOKUP_SYMMETRIC,    /* round the state itself */
    KB_LOOKUP_COVERING,     /* the least ball that holds all of that one inside the cone */
    KB_LOOKUP_EQUAL_VOLUME, /* a ball inside the cone, as large as that part; it misses some */
} kb_lookup;

typedef struct kb_search_ball {
    double centre[KB_MAX_COORDINATES];
    double radius;
} kb_search_ball;

/* The metric that balls are measured in: the problem's, over the position alone if the robot's
 * reach is a cone. */
kb_metric kb_lookup_metric(const kb_simulator *simulator);

/* The ball in which to look for the children of a state (`ahead`), or for its parent. It is
 * symmetric if the robot can go every way. */
kb_search_ball kb_lookup_ball(kb_simulator *simulator, kb_lookup lookup, const double *state,
                              bool ahead, double radius);

/* Karaman and Frazzoli's least radius for optimality, with `count` vertices in that share of the
 * problem's states. */
double kb_lookup_radius(const kb_problem *problem, double share, size_t count);

#endif
