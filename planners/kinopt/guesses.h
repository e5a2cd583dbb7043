/* The guesses that kinopt hands to the optimiser. None needs to be a motion of the robot. */
#ifndef KB_PLANNERS_KINOPT_GUESSES_H
#define KB_PLANNERS_KINOPT_GUESSES_H

#include "core/search/tree.h"
#include "planners/kinopt/sketch.h"

/* Along a path, in that many seconds. Axes that do not move the shape go straight to the end. */
kb_status kb_guess_along(kb_knots *guess, const kb_plant *plant, const kb_corners *path,
                         double duration, kb_error *error);

/* Along the positions of a path, for a robot that has one. The rest of the state, and the control,
 * are those of random samples that were seen to head along each line, as a car does nose first. */
kb_status kb_guess_cruising(kb_knots *guess, kb_plant *plant, const kb_corners *path,
                            kb_random *random, kb_error *error);

/* The branch of a tree up to a node, and then a line to `goal`. */
kb_status kb_guess_from_branch(kb_knots *guess, kb_plant *plant, const kb_tree *tree, kb_id node,
                               const double *goal, kb_error *error);

/* A trajectory with a random stretch of it bent, straightened or cut out. */
kb_status kb_guess_by_mutation(kb_knots *guess, const kb_plant *plant, const kb_knots *parent,
                               kb_random *random, kb_error *error);

#endif
