/* A node's id is its site's times KB_HEADINGS plus its heading; the start and the goal follow.
 * Edges between sites are primitives. Those from the start and into the goal are shot as needed. */
#include "planners/lattice/state_lattice.h"

#include "core/search/cheaper.h"
#include "planners/lattice/course.h"
#include "planners/lattice/goals.h"

#include <stdlib.h>

/* The start joins the sites within REACH of its own, at the FAN headings nearest to their bearing,
 * with and without turning on the spot first. A node within REACH of a goal joins its centre. */
enum { REACH = 3, SIDE = 2 * REACH + 1, FAN = 3, ENTRY_COUNT = SIDE * SIDE * FAN * 2 };

typedef struct kb_site {
    uint32_t revision, cell;
    double estimate;
    float gap; /* from a goal */
    int16_t shift[2];
} site;

static kb_id start_of(const kb_state_lattice *lattice)
{
    return (kb_id)(lattice->columns * lattice->rows * KB_HEADINGS);
}

static kb_place place_of_cell(const kb_cost_map *map, size_t cell, double theta)
{
    return (kb_place){kb_cost_map_middle(map, 0, cell % map->columns),
                      kb_cost_map_middle(map, 1, cell / map->columns), theta};
}

/* Each cell of shift must pay for itself, since it bends the edges that meet there. */
static void adapt(kb_state_lattice *lattice, site *s, int column, int row)
{
    const kb_cost_map *map = lattice->driving.map;
    const int room = (lattice->shape.spacing - 1) / 2;
    const int max_shift = room < KB_MAX_SHIFT ? room : KB_MAX_SHIFT;
    const double gain = lattice->shape.min_gain;
    double best = map->limit[s->cell];
    if (best * (1 + gain) >= KB_FULL_SPEED || column < max_shift || row < max_shift ||
        column + max_shift >= (int)map->columns || row + max_shift >= (int)map->rows)
        return;
    for (int north = -max_shift; north <= max_shift; north++) {
        for (int east = -max_shift; east <= max_shift; east++) {
            const int cell = (row + north) * (int)map->columns + column + east;
            const double worth = map->limit[cell] / (1 + gain * sqrt(east * east + north * north));
            if (worth > best) {
                best = worth;
                *s = (site){s->revision, (uint32_t)cell, .shift = {(int16_t)east, (int16_t)north}};
            }
        }
    }
    lattice->adapted += s->shift[0] != 0 || s->shift[1] != 0;
}

static void settle(kb_state_lattice *lattice, kb_id index)
{
    const kb_cost_map *map = lattice->driving.map;
    const int spacing = lattice->shape.spacing;
    const int column = (int)index % lattice->columns * spacing + spacing / 2;
    const int row = (int)index / lattice->columns * spacing + spacing / 2;
    site *s = &lattice->sites[index];
    *s = (site){lattice->revision, .cell = (uint32_t)(row * (int)map->columns + column)};
    if (lattice->shape.adapts)
        adapt(lattice, s, column, row);
    double gap;
    s->estimate = kb_goals_estimate(&lattice->driving, place_of_cell(map, s->cell, 0), &gap);
    s->gap = (float)gap;
}

static inline const site *site_of(kb_state_lattice *lattice, kb_id node)
{
    const kb_id index = node / KB_HEADINGS;
    if (lattice->sites[index].revision != lattice->revision)
        settle(lattice, index);
    return &lattice->sites[index];
}

/* KB_NO_ID if the site is off the map or blocked. */
static inline kb_id node_at(kb_state_lattice *lattice, int column, int row, unsigned heading)
{
    if (column < 0 || row < 0 || column >= lattice->columns || row >= lattice->rows)
        return KB_NO_ID;
    const kb_id node = (kb_id)(row * lattice->columns + column) * KB_HEADINGS + heading;
    return lattice->driving.map->limit[site_of(lattice, node)->cell] > 0 ? node : KB_NO_ID;
}

kb_place kb_state_lattice_place(kb_state_lattice *lattice, kb_id node)
{
    if (node == start_of(lattice))
        return lattice->start;
    return place_of_cell(lattice->driving.map, site_of(lattice, node)->cell,
                         lattice->primitives.angles[node % KB_HEADINGS]);
}

static double site_metres(const kb_state_lattice *lattice)
{
    return lattice->shape.spacing * lattice->driving.map->footprint.cell_size;
}

static kb_id entry_target(kb_state_lattice *lattice, uint32_t edge)
{
    const kb_cost_map *map = lattice->driving.map;
    const int near = (int)edge / (2 * FAN), spacing = lattice->shape.spacing;
    const int column = (int)kb_cost_map_coordinate(map, 0, lattice->start.x) / spacing;
    const int row = (int)kb_cost_map_coordinate(map, 1, lattice->start.y) / spacing;
    const kb_id node = node_at(lattice, column + near % SIDE - REACH, row + near / SIDE - REACH, 0);
    if (node == KB_NO_ID)
        return node;
    const double direction = kb_place_bearing((kb_place){lattice->start.x, lattice->start.y, 0},
                                              kb_state_lattice_place(lattice, node));
    const kb_id ahead = (kb_id)((direction / (2 * KB_PI) + 2) * KB_HEADINGS + 0.5);
    return node + (ahead + edge / 2 % FAN - FAN / 2) % KB_HEADINGS;
}

/* Arcs from one place to another, and their time. */
typedef struct link {
    kb_arc arcs[KB_MAX_EDGE_ARCS];
    size_t count;
    double cost;
} link;

static link join(const kb_driving *driving, kb_place from, kb_place to, bool turns_first)
{
    link l = {{{0, turns_first ? kb_place_bearing(from, to) : 0}}, KB_MAX_EDGE_ARCS, INFINITY};
    if (driving->primitive(kb_arc_end(from, l.arcs[0]), to, l.arcs + 1))
        l.cost = kb_arcs_seconds(driving, from, l.arcs, l.count);
    return l;
}

/* Nothing, from within a goal. Otherwise to a goal's centre, which a small goal needs. */
static link exit_link(kb_state_lattice *lattice, kb_id node)
{
    const kb_problem *problem = lattice->driving.problem;
    const kb_place from = kb_state_lattice_place(lattice, node);
    link best = {.cost = kb_goals_terminal_cost(problem, from)};
    for (size_t i = 0; i < 2 * problem->goal_count; i++) {
        const kb_goal *goal = &problem->goals[i / 2];
        const bool turns_first = i % 2;
        kb_place to = kb_goal_centre(goal, from);
        if (goal->terminal_cost >= best.cost ||
            kb_place_distance(from, to) > REACH * site_metres(lattice))
            continue;
        if (goal->metric.weights[2] == 0)
            to.theta = kb_wrap(from.theta + (turns_first ? 1 : 2) * kb_place_bearing(from, to));
        link l = join(&lattice->driving, from, to, turns_first);
        l.cost += kb_goals_terminal_cost(problem, to);
        best = kb_is_cheaper(l.cost, best.cost, KB_BY_ANY_AMOUNT) ? l : best;
    }
    return best;
}

/* The edge into the goal comes after these. */
static uint32_t move_count(const kb_state_lattice *lattice, kb_id node)
{
    return node == start_of(lattice) ? ENTRY_COUNT
                                     : lattice->primitives.move_counts[node % KB_HEADINGS];
}

static uint32_t degree(void *context, kb_id node)
{
    kb_state_lattice *lattice = context;
    if (node == start_of(lattice))
        return ENTRY_COUNT + 1;
    const double gap = site_of(lattice, node)->gap;
    lattice->nearest = kb_min(lattice->nearest, gap);
    return move_count(lattice, node) + (gap <= REACH * site_metres(lattice));
}

static kb_id target(void *context, kb_id node, uint32_t edge, double *lower_bound)
{
    kb_state_lattice *lattice = context;
    if (edge == move_count(lattice, node))
        return start_of(lattice) + 1;
    if (node == start_of(lattice))
        return entry_target(lattice, edge);
    const kb_move *move = &lattice->primitives.moves[node % KB_HEADINGS][edge];
    const int index = (int)(node / KB_HEADINGS);
    *lower_bound = move->min_seconds;
    return node_at(lattice, index % lattice->columns + move->east,
                   index / lattice->columns + move->north, move->heading);
}

static bool is_primitive(const kb_state_lattice *lattice, kb_id node, uint32_t edge)
{
    return node != start_of(lattice) && edge < move_count(lattice, node);
}

static link shoot(kb_state_lattice *lattice, kb_id node, uint32_t edge)
{
    if (edge == move_count(lattice, node))
        return exit_link(lattice, node);
    return join(&lattice->driving, lattice->start,
                kb_state_lattice_place(lattice, entry_target(lattice, edge)), edge % 2);
}

/* `target` has settled both ends. */
static const site *find_shift(const kb_state_lattice *lattice, kb_id node, uint32_t edge,
                              int shift[2])
{
    const kb_move *move = &lattice->primitives.moves[node % KB_HEADINGS][edge];
    const site *from = &lattice->sites[node / KB_HEADINGS];
    const site *to = from + (move->north * lattice->columns + move->east);
    for (size_t axis = 0; axis < 2; axis++)
        shift[axis] = to->shift[axis] - from->shift[axis];
    return from;
}

static double cost(void *context, kb_id node, uint32_t edge)
{
    kb_state_lattice *lattice = context;
    if (!is_primitive(lattice, node, edge))
        return shoot(lattice, node, edge).cost;
    int shift[2];
    const site *from = find_shift(lattice, node, edge, shift);
    return kb_primitives_seconds(&lattice->primitives, &lattice->driving, from->cell,
                                 node % KB_HEADINGS, edge, shift);
}

size_t kb_state_lattice_arcs(kb_state_lattice *lattice, kb_id node, uint32_t edge,
                             kb_arc arcs[KB_MAX_EDGE_ARCS])
{
    if (!is_primitive(lattice, node, edge)) {
        const link l = shoot(lattice, node, edge);
        memcpy(arcs, l.arcs, sizeof l.arcs);
        return l.count;
    }
    int shift[2];
    find_shift(lattice, node, edge, shift);
    return kb_primitives_arcs(&lattice->primitives, &lattice->driving, node % KB_HEADINGS, edge,
                              shift, arcs);
}

static double estimate(void *context, kb_id node)
{
    kb_state_lattice *lattice = context;
    if (node < start_of(lattice))
        return site_of(lattice, node)->estimate;
    return node == start_of(lattice) ? kb_goals_estimate(&lattice->driving, lattice->start, NULL)
                                     : 0;
}

kb_ara_graph kb_state_lattice_graph(kb_state_lattice *lattice)
{
    const kb_id start = start_of(lattice);
    return (kb_ara_graph){lattice, start + 2, start, start + 1, degree, target, cost, estimate};
}

static kb_status allocate(kb_state_lattice *lattice, const kb_driving *driving, int spacing,
                          kb_error *error)
{
    const kb_cost_map *map = driving->map;
    kb_state_lattice_free(lattice);
    lattice->columns = ((int)map->columns + (spacing - 1) / 2) / spacing;
    lattice->rows = ((int)map->rows + (spacing - 1) / 2) / spacing;
    lattice->sites = calloc((size_t)lattice->columns * (size_t)lattice->rows + 1, sizeof(site));
    if (!lattice->sites)
        return kb_fail_memory(error);
    KB_TRY(kb_primitives_init(&lattice->primitives, driving, spacing, error));
    lattice->map_size[0] = map->columns;
    lattice->map_size[1] = map->rows;
    return KB_OK;
}

kb_status kb_state_lattice_lay(kb_state_lattice *lattice, const kb_driving *driving,
                               kb_lattice_shape shape, kb_place start, kb_error *error)
{
    if (lattice->map_size[0] != driving->map->columns || lattice->map_size[1] != driving->map->rows)
        KB_TRY(allocate(lattice, driving, shape.spacing, error));
    lattice->driving = *driving;
    lattice->shape = shape;
    lattice->start = start;
    lattice->revision++;
    lattice->adapted = 0;
    kb_goals_estimate(driving, start, &lattice->nearest);
    return KB_OK;
}

void kb_state_lattice_free(kb_state_lattice *lattice)
{
    kb_primitives_free(&lattice->primitives);
    free(lattice->sites);
    *lattice = (kb_state_lattice){0};
}
