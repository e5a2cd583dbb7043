/* Pieces of the robots' sets of maneuvers, and of their pilots. */
#ifndef KB_MODELS_MANEUVERS_H
#define KB_MODELS_MANEUVERS_H

#include "models/model.h"

/* Each of two controls at its least, at 0 and at its most; all but both at 0 unless `coasts`. */
size_t kb_list_extremes(const kb_robot *robot, double seconds, bool coasts, kb_maneuver *set);

/* For a flyer in 2 or 3 dimensions, piloted: stop, or head for each neighbour of a cell in a grid,
 * slowly or near top speed. */
size_t kb_list_velocities(size_t dimensions, double max_speed, kb_maneuver *set);

/* A pilot asks for the acceleration that would reach its velocity in this many edges. */
#define KB_PILOT_LAG 3

/* The thrust over mass, of at most `most`, that speeds a flyer up along `wanted` and by no more.
 * It keeps some lift, so that the flyer stays upright. z is up. */
kb_vector kb_thrust_for(kb_vector wanted, double gravity, double most);

/* The angular acceleration, held for `seconds`, that turns a flyer through `angle` and stops it
 * there in about two such edges, within the limit on its spin. */
double kb_turning_for(double angle, double spin, double max_spin, double seconds);

/* The mean, over an edge, of the angle through which it has turned. */
static inline double kb_mean_turn(double spin, double turning, double seconds)
{
    return seconds * (spin / 2 + seconds * turning / 6);
}

#endif
