/* A lattice along a course, as a graph: stations at even intervals, each with a row of nodes across
 * the course. It is what the paper's "node optimizer" searches. The course is one of its paths. */
#ifndef KB_PLANNERS_LATTICE_CORRIDOR_H
#define KB_PLANNERS_LATTICE_CORRIDOR_H

#include "planners/lattice/ara.h"
#include "planners/lattice/course.h"

/* In cells. */
typedef struct kb_corridor_shape {
    int interval; /* between stations */
    int width;    /* to each side, with a node in every cell */
} kb_corridor_shape;

enum { KB_CORRIDOR_INTERVAL = 10, KB_CORRIDOR_WIDTH = 10 }; /* the defaults */

/* Start from {0}. */
typedef struct kb_corridor {
    kb_driving driving;
    kb_corridor_shape shape;
    kb_course course;
    struct kb_station *stations;
    size_t station_count, station_capacity;
} kb_corridor;

/* Along a copy of the course, which has been timed on that map and ends in a goal. Begins `ara` on
 * its graph. */
kb_status kb_corridor_begin(kb_corridor *corridor, const kb_driving *driving,
                            kb_corridor_shape shape, const kb_course *course, kb_ara *ara,
                            kb_error *error);
void kb_corridor_free(kb_corridor *corridor);

/* The path that `ara` has found, timed. */
kb_status kb_corridor_result(const kb_corridor *corridor, const kb_ara *ara, kb_course *course,
                             kb_error *error);

enum { KB_CORRIDOR_SHORT_EDGES = 8 }; /* a node's first, which lead to the next station */

/* For pictures: replaces `course` by an edge of the graph, or by none. */
kb_status kb_corridor_edge(const kb_corridor *corridor, kb_id node, uint32_t edge,
                           kb_course *course, kb_error *error);

#endif
