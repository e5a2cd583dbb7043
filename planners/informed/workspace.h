/* The world as the heuristic sees it: the robot is its inner disc or ball, and has no dynamics. */
#ifndef KB_PLANNERS_INFORMED_WORKSPACE_H
#define KB_PLANNERS_INFORMED_WORKSPACE_H

#include "core/geometry/broad_phase.h"
#include "core/search/problem.h"

/* A point has `dimensions` numbers: 2 for a robot in a plane or on the ground, else 3. */
typedef struct kb_workspace {
    const kb_problem *problem;
    size_t dimensions;
    double radius; /* the robot's inner one, or a little if that is 0 */
    kb_broad_phase grid;

    const kb_terrain *terrain; /* or NULL */
    double ride_height;        /* of a robot that follows the ground */
    double height_weight;      /* 0 unless the cost is height */
} kb_workspace;

/* The dimensions of a problem's workspace; 0 if its robot has no position in a world. */
size_t kb_workspace_dimensions(const kb_problem *problem);

/* For a problem that has one. Free it after a failure too. */
kb_status kb_workspace_init(kb_workspace *workspace, const kb_problem *problem, kb_error *error);
void kb_workspace_free(kb_workspace *workspace);

/* From a point to the nearest obstacle, or less where that is several radii away. */
double kb_workspace_clearance(const kb_workspace *workspace, const double *point);

/* Whether the robot fits along a segment, give or take a third of its radius. `clearance` is that
 * of `from`. */
bool kb_workspace_sees(const kb_workspace *workspace, const double *from, double clearance,
                       const double *to);

/* Of a segment, along the ground if the robot follows it, and with the weight of its climbs. */
double kb_workspace_length(const kb_workspace *workspace, const double *from, const double *to);

#endif
