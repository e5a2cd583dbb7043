/* An adaptive state lattice over a cost map, as a graph. Its sites lie on a square grid that is
 * fixed to the map, each with a node for every heading. A site moves to a faster cell nearby where
 * that pays. This depends on the map alone, so the graph is the same whatever is searched first. */
#ifndef KB_PLANNERS_LATTICE_STATE_LATTICE_H
#define KB_PLANNERS_LATTICE_STATE_LATTICE_H

#include "planners/lattice/ara.h"
#include "planners/lattice/primitives.h"

enum { KB_MAX_EDGE_ARCS = 3 };

typedef struct kb_lattice_shape {
    int spacing; /* cells between sites */
    bool adapts;
    double min_gain; /* share by which a site's speed limit must rise for it to move */
} kb_lattice_shape;

/* Start from {0}. */
typedef struct kb_state_lattice {
    kb_driving driving;
    kb_lattice_shape shape;
    kb_place start;
    kb_primitives primitives;
    size_t map_size[2]; /* in cells */
    int columns, rows;  /* of sites */
    struct kb_site *sites;
    uint32_t revision; /* sites of an earlier one are stale */

    uint64_t adapted; /* sites, of those looked at */
    double nearest;   /* of the nodes expanded, to a goal */
} kb_state_lattice;

/* Lays it over a map, anew. It keeps its primitives if the map is as large as the last; the robot
 * and the shape must be the same. Free it after a failure too. */
kb_status kb_state_lattice_lay(kb_state_lattice *lattice, const kb_driving *driving,
                               kb_lattice_shape shape, kb_place start, kb_error *error);
void kb_state_lattice_free(kb_state_lattice *lattice);

kb_ara_graph kb_state_lattice_graph(kb_state_lattice *lattice);

/* Of any node but the goal. */
kb_place kb_state_lattice_place(kb_state_lattice *lattice, kb_id node);

/* Of an edge that is not blocked. Gives their number. */
size_t kb_state_lattice_arcs(kb_state_lattice *lattice, kb_id node, uint32_t edge,
                             kb_arc arcs[KB_MAX_EDGE_ARCS]);

#endif
