/* A PRM* roadmap of the workspace (Karaman and Frazzoli, 2011), and its tree of shortest paths to
 * the goals. Its lengths are those of real paths, so they overestimate the shortest. With
 * `via` it has one such tree for each *leg*, which is the number of regions passed. A leg's paths
 * end in its region, at the lengths that the next leg has there. */
#ifndef KB_PLANNERS_INFORMED_ROADMAP_H
#define KB_PLANNERS_INFORMED_ROADMAP_H

#include "core/base/heap.h"
#include "core/search/neighbours.h"
#include "planners/informed/workspace.h"

typedef struct kb_roadmap {
    const kb_workspace *workspace;
    double cost_per_metre; /* turns terminal costs into lengths */
    kb_pool waypoints;
    kb_neighbours *index;
    kb_id_list near;
    bool ready;
    double longest; /* of the paths in the tree */

    kb_random random;
    double sequence[3]; /* the last sample, in the unit cube */
    size_t goals_sampled;
    size_t samples, wanted; /* drawn, and to draw before a search */
    size_t max_samples;     /* after every doubling */
    kb_id searched_from;    /* waypoints below this have been reset for the search */
    size_t leg;             /* that is being searched; the last comes first */
    kb_heap frontier;
} kb_roadmap;

/* For a roadmap of `samples` points, less those in obstacles. It doubles them, up to three times,
 * while the start has no path. Free it after a failure too. */
kb_status kb_roadmap_init(kb_roadmap *roadmap, const kb_workspace *workspace, size_t samples,
                          double cost_per_metre, kb_random random, kb_error *error);
void kb_roadmap_free(kb_roadmap *roadmap);

/* A fraction of a millisecond of the work. Call it until the roadmap is `ready`. */
kb_status kb_roadmap_build(kb_roadmap *roadmap, kb_error *error);

/* The length from a point on a leg to a goal, with that goal's terminal cost; infinite if the
 * roadmap has no path from there. It may be negative inside a goal. */
kb_status kb_roadmap_length(kb_roadmap *roadmap, const double *point, size_t leg, double *length,
                            kb_error *error);

#endif
