#include "planners/lattice/primitives.h"

#include "core/base/array.h"
#include "core/base/elementary.h"

#include <stdlib.h>

enum { SHIFTS = 4 * KB_MAX_SHIFT + 1, FURTHEST = 4 };

typedef struct kb_swath {
    uint32_t first, count; /* of `cells` */
    bool known;
} swath;

/* Each heading points at a site, so that every one has a straight move. */
static const int directions[KB_HEADINGS][2] = {
    {1, 0},  {2, 1},   {1, 1},   {1, 2},   {0, 1},  {-1, 2}, {-1, 1}, {-2, 1},
    {-1, 0}, {-2, -1}, {-1, -1}, {-1, -2}, {0, -1}, {1, -2}, {1, -1}, {2, -1}};

/* A move for each of these, to either side: the one that turns by so many headings most gently
 * within that many sites. */
static const struct {
    unsigned headings;
    double range;
} turns[] = {{1, 2.3}, {1, 4.2}, {2, 3.2}, {4, 2.9}};

static size_t arcs_of(const kb_primitives *p, const kb_driving *driving, unsigned heading,
                      const kb_move *move, const int shift[2], kb_arc arcs[2])
{
    const double cell = driving->map->footprint.cell_size;
    const kb_place from = {0, 0, p->angles[heading]};
    const kb_place to = {(move->east * p->spacing + shift[0]) * cell,
                         (move->north * p->spacing + shift[1]) * cell, p->angles[move->heading]};
    if (move->east != 0 || move->north != 0)
        return driving->primitive(from, to, arcs) ? 2 : 0;
    arcs[0] = (kb_arc){0, kb_wrap(to.theta - from.theta)};
    return 1;
}

size_t kb_primitives_arcs(const kb_primitives *primitives, const kb_driving *driving,
                          unsigned heading, uint32_t move, const int shift[2], kb_arc arcs[2])
{
    return arcs_of(primitives, driving, heading, &primitives->moves[heading][move], shift, arcs);
}

static void add_move(kb_primitives *p, const kb_driving *driving, unsigned heading, kb_move move)
{
    const double cells = p->spacing * sqrt(move.east * move.east + move.north * move.north);
    move.min_seconds = kb_max(cells - 2 * sqrt(2) * KB_MAX_SHIFT, 0) *
                       driving->map->footprint.cell_size / driving->limits.speed;
    p->moves[heading][p->move_counts[heading]++] = move;
}

static void add_turn(kb_primitives *p, const kb_driving *driving, unsigned heading, unsigned end,
                     double range)
{
    kb_move best = {0};
    double gentlest = INFINITY;
    for (int north = -FURTHEST; north <= FURTHEST; north++) {
        for (int east = -FURTHEST; east <= FURTHEST; east++) {
            const kb_move move = {east, north, .heading = end};
            kb_arc arcs[2];
            if (east * east + north * north > range * range ||
                arcs_of(p, driving, heading, &move, (int[]){0, 0}, arcs) < 2)
                continue;
            const double curvature =
                kb_max(fabs(arcs[0].turn), fabs(arcs[1].turn)) / arcs[0].length;
            if (curvature < gentlest) {
                gentlest = curvature;
                best = move;
            }
        }
    }
    if (gentlest < INFINITY)
        add_move(p, driving, heading, best);
}

static void add_moves(kb_primitives *p, const kb_driving *driving, unsigned heading)
{
    /* The longer straight move passes a node that has been adapted out of line. */
    for (int times = 1; times <= 2; times++)
        add_move(p, driving, heading,
                 (kb_move){times * directions[heading][0], times * directions[heading][1],
                           .heading = heading});
    for (unsigned side = 1; side < KB_HEADINGS; side += KB_HEADINGS - 2) {
        add_move(p, driving, heading, (kb_move){.heading = (heading + side) % KB_HEADINGS});
        for (size_t i = 0; i < KB_COUNT(turns); i++)
            add_turn(p, driving, heading, (heading + side * turns[i].headings) % KB_HEADINGS,
                     turns[i].range);
    }
}

kb_status kb_primitives_init(kb_primitives *p, const kb_driving *driving, int spacing,
                             kb_error *error)
{
    *p = (kb_primitives){.spacing = spacing};
    for (size_t i = 0; i < KB_HEADINGS; i++)
        p->angles[i] = kb_atan2(directions[i][1], directions[i][0]);
    for (unsigned heading = 0; heading < KB_HEADINGS; heading++)
        add_moves(p, driving, heading);
    for (int limit = 0; limit <= KB_FULL_SPEED; limit++)
        p->paces[limit] = kb_cell_pace(&driving->limits, (uint8_t)limit);
    p->swaths = calloc((size_t)KB_HEADINGS * KB_MAX_MOVES * SHIFTS * SHIFTS, sizeof *p->swaths);
    return p->swaths ? KB_OK : kb_fail_memory(error);
}

void kb_primitives_free(kb_primitives *primitives)
{
    free(primitives->swaths);
    free(primitives->cells);
    *primitives = (kb_primitives){0};
}

static void add_cell(kb_primitives *p, kb_swath_cell cell)
{
    if (KB_RESERVE(p->cells, p->cell_capacity, p->cell_count + 1))
        p->cells[p->cell_count++] = cell;
    else
        p->failed = true;
}

/* Propagates the arcs from the middle of the map's first cell. */
static swath sweep(kb_primitives *p, const kb_driving *driving, unsigned heading,
                   const kb_arc *arcs, size_t arc_count)
{
    const kb_cost_map *map = driving->map;
    const size_t first = p->cell_count;
    kb_place at = {kb_cost_map_middle(map, 0, 0), kb_cost_map_middle(map, 1, 0),
                   p->angles[heading]};
    for (const kb_arc *arc = arcs; arc < arcs + arc_count; at = kb_arc_end(at, *arc++)) {
        const double turning = kb_turning_seconds(&driving->limits, *arc);
        if (arc->length == 0)
            add_cell(p, (kb_swath_cell){.turning_seconds = turning});
        for (kb_arc_walk w = kb_arc_walk_of(at, *arc, map->footprint.cell_size);
             kb_arc_walk_on(&w);) {
            const double offset =
                floor(kb_cost_map_coordinate(map, 1, w.y)) * (double)map->columns +
                floor(kb_cost_map_coordinate(map, 0, w.x));
            const double share = w.end - w.begin;
            add_cell(p, (kb_swath_cell){(ptrdiff_t)offset, share * arc->length, share * turning});
        }
    }
    return (swath){(uint32_t)first, (uint32_t)(p->cell_count - first), true};
}

double kb_primitives_seconds(kb_primitives *p, const kb_driving *driving, size_t cell,
                             unsigned heading, uint32_t move, const int shift[2])
{
    const int variant = (shift[1] + 2 * KB_MAX_SHIFT) * SHIFTS + shift[0] + 2 * KB_MAX_SHIFT;
    swath *s = &p->swaths[((size_t)variant * KB_HEADINGS + heading) * KB_MAX_MOVES + move];
    if (!s->known) {
        kb_arc arcs[2];
        *s = sweep(p, driving, heading, arcs,
                   kb_primitives_arcs(p, driving, heading, move, shift, arcs));
    }

    /* The map's edge is blocked, so a swath ends there before it wraps into another row. */
    const size_t cell_count = driving->map->columns * driving->map->rows;
    const uint8_t *limits = driving->map->limit;
    double seconds = s->count > 0 ? 0 : INFINITY;
    p->cells_read += s->count;
    for (size_t i = s->first; i < s->first + s->count; i++) {
        const kb_swath_cell *c = &p->cells[i];
        const size_t index = cell + (size_t)c->offset;
        if (index >= cell_count || limits[index] == 0)
            return INFINITY;
        seconds += kb_max(c->length * p->paces[limits[index]], c->turning_seconds);
    }
    return seconds;
}
