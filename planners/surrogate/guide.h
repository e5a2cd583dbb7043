/* What a screened search is led by: the way left to a goal, and penalties for the places where it
 * has been and where it has failed. The penalties fill a dead end until the search leaves it. */
#ifndef KB_PLANNERS_SURROGATE_GUIDE_H
#define KB_PLANNERS_SURROGATE_GUIDE_H

#include "core/search/simulator.h"
#include "planners/informed/heuristic.h"

enum { KB_GUIDE_CELLS = 1 << 13 }; /* of a hashed grid; places that share one share a penalty */

/* It points into itself, so it does not move. */
typedef struct kb_guide {
    double half_width;  /* of the robot where it is narrowest, in metres; 0 if that is not known */
    kb_problem widened; /* for the roadmap, which then shuns the gaps that are too narrow */
    kb_heuristic heuristic;

    double unit; /* the side of a cell, and the scale of a penalty: a random edge's length */
    size_t dimensions;
    double scales[KB_MAX_COORDINATES]; /* cells in a unit of each of those first coordinates */
    float visits[KB_GUIDE_CELLS], failures[KB_GUIDE_CELLS]; /* penalties, in units */
} kb_guide;

/* For a zeroed guide. Its heuristic is then to be built, and freed after a failure too. */
kb_status kb_guide_init(kb_guide *guide, const kb_simulator *simulator, size_t roadmap_samples,
                        uint64_t seed, kb_error *error);

/* Along the roadmap, or else in a straight line. */
kb_status kb_guide_way_left(kb_guide *guide, const double *state, double *way, kb_error *error);

size_t kb_guide_cell(const kb_guide *guide, const double *state);

/* In the units of the way left. */
static inline double kb_guide_penalty(const kb_guide *guide, const double *state)
{
    const size_t cell = kb_guide_cell(guide, state);
    return guide->unit * (guide->visits[cell] + guide->failures[cell]);
}

#endif
