/* The moves of a state lattice, and the cells that each crosses. */
#ifndef KB_PLANNERS_LATTICE_PRIMITIVES_H
#define KB_PLANNERS_LATTICE_PRIMITIVES_H

#include "core/search/lattice.h"

enum {
    KB_HEADINGS = 16,
    KB_MAX_MOVES = 12,
    KB_MAX_SHIFT = 2, /* cells by which a node may be adapted, along each axis */
};

/* To another node, in sites of the lattice; or on the spot. */
typedef struct kb_move {
    int east, north;
    unsigned heading;   /* at its end */
    double min_seconds; /* however its ends are adapted */
} kb_move;

typedef struct kb_swath_cell {
    ptrdiff_t offset; /* in a layer of the map, from the move's first cell */
    double length, turning_seconds;
} kb_swath_cell;

/* Start from {0}. A swath is worked out the first time that it is needed. */
typedef struct kb_primitives {
    int spacing; /* cells between sites */
    double angles[KB_HEADINGS];
    kb_move moves[KB_HEADINGS][KB_MAX_MOVES];
    uint32_t move_counts[KB_HEADINGS];
    double paces[KB_FULL_SPEED + 1];

    struct kb_swath *swaths; /* for each move and each shift between its ends */
    kb_swath_cell *cells;
    size_t cell_count, cell_capacity;
    uint64_t cells_read;
    bool failed; /* memory ran out; it stays set */
} kb_primitives;

/* They then suit any map of that width and cell size. Free them after a failure too. */
kb_status kb_primitives_init(kb_primitives *primitives, const kb_driving *driving, int spacing,
                             kb_error *error);
void kb_primitives_free(kb_primitives *primitives);

/* For a move whose end is shifted against its start by so many cells. Gives the number of arcs: 0
 * if the robot cannot make it. */
size_t kb_primitives_arcs(const kb_primitives *primitives, const kb_driving *driving,
                          unsigned heading, uint32_t move, const int shift[2], kb_arc arcs[2]);

/* Its least time from the middle of that cell of the map; infinite if it is blocked. */
double kb_primitives_seconds(kb_primitives *primitives, const kb_driving *driving, size_t cell,
                             unsigned heading, uint32_t move, const int shift[2]);

#endif
