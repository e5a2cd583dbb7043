/* Pieces of the robots' sets of maneuvers, and of their pilots. */
#ifndef KB_MODELS_MANEUVERS_H
#define KB_MODELS_MANEUVERS_H

#include "models/model.h"

/* Each of two controls at its two limits and at 0; all but both at 0 unless `coasts`. */
size_t kb_list_extremes(const kb_robot *robot, double seconds, bool coasts, kb_maneuver *set);

/* For a flyer in 2 or 3 dimensions, piloted: stop, or head for each neighbour of a cell in a grid,
 * at three paces. */
size_t kb_list_velocities(size_t dimensions, double max_speed, kb_maneuver *set);

/* A pilot asks for the acceleration that would reach its velocity in this many edges. */
#define KB_PILOT_LAG 3

/* Thrusts over mass, along a flyer's own axes. */
typedef struct kb_thrust {
    kb_vector aim;  /* to turn towards: within the limit, and with enough lift to stay upright */
    kb_vector need; /* to push by meanwhile: with all the lift that was asked for */
} kb_thrust;

/* For the acceleration `wanted`, or as much of it as `max_thrust` gives. z is up. */
kb_thrust kb_thrust_for(kb_vector wanted, double gravity, double max_thrust, kb_rotation attitude);

/* The angular acceleration, held for `seconds`, that turns a flyer through `angle` and stops it
 * there in about two such edges, within the limit on its spin. */
double kb_turning_for(double angle, double spin, double max_spin, double seconds);

/* The mean, over an edge, of the angle through which it has turned. */
static inline double kb_mean_turn(double spin, double turning, double seconds)
{
    return seconds * (spin / 2 + seconds * turning / 6);
}

#endif
