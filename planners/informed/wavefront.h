/* A lower bound on the length of any free path to a goal, which knows about walls.
 *
 * A grid's cell is closed only if all of it is within the robot's inner radius of one obstacle.
 * Points a cell's side apart along a free path therefore lie in open cells that touch, at least by
 * a corner. So a path from a cell that is n such hops from a goal is longer than n - 1 sides. */
#ifndef KB_PLANNERS_INFORMED_WAVEFRONT_H
#define KB_PLANNERS_INFORMED_WAVEFRONT_H

#include "planners/informed/workspace.h"

typedef struct kb_wavefront {
    const kb_workspace *workspace;
    double side;
    size_t cells[3]; /* with a closed border */
    uint32_t *hops;
    bool ready;

    size_t obstacles_entered, rows_entered, goals_entered;
    uint32_t *queue;
    size_t head, tail;
} kb_wavefront;

/* For a workspace with the world's dimensions. Free it after a failure too. */
kb_status kb_wavefront_init(kb_wavefront *wavefront, const kb_workspace *workspace,
                            kb_error *error);
void kb_wavefront_free(kb_wavefront *wavefront);

/* A fraction of a millisecond of the work. Call it until the wavefront is `ready`. */
void kb_wavefront_build(kb_wavefront *wavefront);

/* The bound. It is 0 where no goal can be reached, so that a search still comes as near as it can.
 */
double kb_wavefront_length(const kb_wavefront *wavefront, const double *point);

#endif
