/* A tree search with no neighbour queries. As in Kino-PAX (Perrault, Ho and Lahijanian, 2024), the
 * cells that have been tried least and have failed least are extended; as in Kino-PAX+, a cell
 * keeps its cheapest node. Their fixed grids are nested ones here, which are refined as they fill.
 * docs/reference/planners.md describes it. */
#include "core/base/heap.h"
#include "planners/cells/bucket_queue.h"
#include "planners/cells/control_bias.h"
#include "planners/cells/grid.h"
#include "planners/search.h"

#include <float.h>

typedef struct settings {
    size_t branching;
    double cell_arrivals;
    bool learn_controls;
} settings;

/* Little but propagation is left in a round, so it pays to keep the lanes full. */
static double default_batch(const kb_problem *problem)
{
    return problem->batch > 1 ? kb_min(4 * (double)problem->batch, KB_MAX_BATCH) : 1;
}

static const kb_parameter parameters[] = {
    {KB_PARAMETER(kb_search_settings, batch), KB_INTEGER, 0, 1, KB_MAX_BATCH,
     .derive = default_batch, .help = "edges tried in a round"},
    {KB_PARAMETER(kb_search_settings, goal_bias), KB_REAL, 0.1, 0, 1,
     .help = "the share of selections that take a node near the goal"},
    {KB_PARAMETER(settings, branching), KB_INTEGER, 4, 1, KB_MAX_BATCH,
     .help = "edges tried from a selected node, if the round has room"},
    {KB_PARAMETER(settings, cell_arrivals), KB_REAL, 6, 1, 1e15,
     .help = "the finest cells are divided once so many edges have ended in each, on average"},
    {KB_PARAMETER(settings, learn_controls), KB_SWITCH, 1,
     .help = "draw controls more often where edges have been kept"},
    KB_ROUTE_PARAMETERS(1),
    {0},
};

/* What a node has beside its edge. It is the cheapest in its cell at `cells` levels, which are the
 * finest up to `level`, since the grids are nested. It is held in the tree while there are any. */
typedef struct standing {
    uint32_t stamp; /* unlike that of any earlier node of its id */
    uint32_t tries; /* an invalid edge counts twice */
    float goal_gap; /* the fourth power of its distance from the goal, in radii */
    uint8_t level, cells;
    bool has_moved; /* an edge from it was valid */
} standing;

typedef struct cell_tree {
    kb_search search;
    settings settings;
    double min_terminal_cost, goal_radius;

    kb_grid grid;
    size_t finest;        /* level in use */
    uint64_t arrivals;    /* in its cells */
    kb_id entered, older; /* the nodes from the first up to the second have yet to enter it */

    kb_bucket_queue queue;
    kb_heap near_goal; /* an entry's key grows with each selection */
    double goal_turns; /* selections owed to those */

    kb_control_bias bias;
    uint16_t listed[KB_MAX_BATCH]; /* edges of the batch that may be kept */
    uint64_t codes[KB_MAX_BATCH];  /* of their ends, by their place in the batch */
} cell_tree;

static standing *standing_of(const cell_tree *planner, kb_id id)
{
    return kb_tree_extra(&planner->search.tree, id);
}

KB_INLINE void prefetch_node(const cell_tree *planner, kb_id id)
{
    const kb_node *node = kb_tree_node(&planner->search.tree, id);
    __builtin_prefetch(node);
    __builtin_prefetch((const char *)node + planner->search.tree.nodes.record_size / 2);
    __builtin_prefetch(standing_of(planner, id));
}

/* No plan through a node of this cost or more is wanted. */
static double cost_bound(const cell_tree *planner)
{
    return kb_solutions_bound(&planner->search.solutions) - planner->min_terminal_cost;
}

/* A node waits by its tries, and by the power ⅝ of the number of cells at the coarsest level that
 * it leads. So new territory goes first, and the coarse levels run ahead of the fine ones. A node
 * from which every edge has failed is probably doomed. */
static size_t bucket_of(const cell_tree *planner, const standing *s)
{
    enum { FIRST_TRIES = 4, IF_ALL_FAILED = 3 };
    const double root = sqrt((double)(int64_t)planner->grid.levels[s->level + 1 - s->cells].count);
    const double tries = (double)s->tries * (s->has_moved ? 1 : IF_ALL_FAILED) + FIRST_TRIES;
    return kb_bucket_of(tries * root * sqrt(sqrt(root)));
}

static void add_tries(standing *s, uint32_t tries)
{
    s->tries += s->tries <= UINT32_MAX - tries ? tries : 0;
}

/* Whether a queue's entry still stands for a node that is worth extending. The root always is. */
static bool is_open(cell_tree *planner, kb_id id, uint32_t stamp, double bound)
{
    kb_node *node = kb_tree_node(&planner->search.tree, id);
    if (!node->active || standing_of(planner, id)->stamp != stamp)
        return false;
    node->active = node->cost < bound || id == planner->search.tree.root;
    return node->active;
}

static kb_status select_least_tried(cell_tree *planner, uint32_t tries, double bound, kb_id *id,
                                    kb_error *error)
{
    enum { AHEAD = 6, STALE_BUCKETS = 2 };
    kb_bucket_queue *queue = &planner->queue;
    for (bool due = false; !due;) {
        const kb_queued entry = kb_bucket_queue_pop(queue);
        const kb_id later = kb_bucket_queue_peek(queue, AHEAD);
        if (later != KB_NO_ID)
            prefetch_node(planner, later);
        if (!is_open(planner, entry.id, entry.stamp, bound))
            continue;
        standing *s = standing_of(planner, *id = entry.id);
        due = bucket_of(planner, s) < queue->lowest + STALE_BUCKETS;
        add_tries(s, due ? tries : 0);
        KB_TRY(kb_bucket_queue_push(queue, bucket_of(planner, s), entry, error));
    }
    return KB_OK;
}

/* Leaves `*id` alone if there is none. After n turns a node counts as ⁴√(n + 1) times as far. */
static kb_status select_near_goal(cell_tree *planner, double bound, kb_id *id, kb_error *error)
{
    for (kb_heap_entry entry; kb_heap_pop(&planner->near_goal, &entry);) {
        if (!is_open(planner, entry.id, entry.stamp, bound))
            continue;
        *id = entry.id;
        entry.key += standing_of(planner, entry.id)->goal_gap;
        return kb_heap_push(&planner->near_goal, entry, error);
    }
    return KB_OK;
}

static kb_status select_nodes(cell_tree *planner, kb_edges *edges, kb_error *error)
{
    const double bound = cost_bound(planner);
    for (size_t done = 0; done < edges->count;) {
        const size_t left = edges->count - done;
        const size_t tries =
            left < planner->settings.branching ? left : planner->settings.branching;
        kb_id id = KB_NO_ID;
        planner->goal_turns += planner->search.goal_bias;
        if (planner->goal_turns >= 1) {
            planner->goal_turns--;
            KB_TRY(select_near_goal(planner, bound, &id, error));
        }
        if (id == KB_NO_ID)
            KB_TRY(select_least_tried(planner, (uint32_t)tries, bound, &id, error));
        for (size_t i = 0; i < tries; i++)
            kb_search_aim(&planner->search, &edges->edge[done++], id);
    }
    return KB_OK;
}

static kb_status enqueue(cell_tree *planner, kb_id id, kb_error *error)
{
    kb_search *search = &planner->search;
    standing *s = standing_of(planner, id);
    s->stamp = (uint32_t)search->tree.added;
    KB_TRY(kb_bucket_queue_push(&planner->queue, bucket_of(planner, s), (kb_queued){id, s->stamp},
                                error));
    if (search->goal_bias == 0)
        return KB_OK;
    const double *state = kb_tree_node(&search->tree, id)->state;
    const double gap = 1 + kb_problem_goal_distance(search->problem, state) / planner->goal_radius;
    s->goal_gap = (float)kb_min((gap * gap) * (gap * gap), FLT_MAX);
    /* One that is much further than the nearest would only fill the heap. */
    if (planner->near_goal.count > 0 && s->goal_gap > 4 * planner->near_goal.entries[0].key)
        return KB_OK;
    return kb_heap_push(&planner->near_goal, (kb_heap_entry){s->goal_gap, id, s->stamp}, error);
}

/* Finite, so that it wins an empty cell. */
static float rounded(double cost)
{
    return (float)kb_min(cost, FLT_MAX);
}

static void take_cell(cell_tree *planner, kb_cell *cell, kb_id id, float cost)
{
    kb_tree *tree = &planner->search.tree;
    if (standing_of(planner, id)->cells++ == 0)
        kb_tree_hold(tree, id);
    if (cell->node != KB_NO_ID && --standing_of(planner, cell->node)->cells == 0) {
        kb_tree_node(tree, cell->node)->active = 0;
        kb_tree_release(tree, cell->node);
    }
    cell->node = id;
    cell->cost = cost;
}

/* An edge that is the cheapest in its finest cell is kept, and goes on to the coarser ones. The
 * root has level 0 for good. */
static kb_status keep_if_cheapest(cell_tree *planner, size_t index, kb_error *error)
{
    kb_search *search = &planner->search;
    const kb_edge *edge = &search->edges.edge[index];
    const float cost = rounded(kb_search_cost(search, edge));
    kb_id id = KB_NO_ID;
    for (size_t level = planner->finest; level > 0; level--) {
        kb_cell *cell;
        KB_TRY(kb_grid_cell(&planner->grid.levels[level], planner->codes[index], &cell, error));
        if (cell->cost <= cost)
            break;
        if (id == KB_NO_ID)
            KB_TRY(kb_tree_add(&search->tree, edge, &id, error));
        take_cell(planner, cell, id, cost);
    }
    if (id == KB_NO_ID)
        return KB_OK;
    standing_of(planner, id)->level = (uint8_t)planner->finest;
    if (planner->settings.learn_controls)
        kb_control_bias_reward(&planner->bias, index, standing_of(planner, id)->cells);
    return enqueue(planner, id, error);
}

/* Counts the failures, and lists the edges that arrived within the bound. */
static size_t list_arrivals(cell_tree *planner, const kb_edges *edges, uint16_t *listed)
{
    const double bound = cost_bound(planner);
    size_t count = 0;
    for (size_t i = 0; i < edges->count; i++) {
        const kb_edge *edge = &edges->edge[i];
        standing *from = standing_of(planner, edge->tag);
        add_tries(from, !edge->valid);
        from->has_moved |= edge->valid;
        listed[count] = (uint16_t)i;
        count += edge->valid & (kb_search_cost(&planner->search, edge) < bound);
    }
    planner->arrivals += count;
    return count;
}

/* Leaves those that are cheaper than their finest cell's node. Each pass asks memory for what the
 * next one reads. */
static size_t list_contenders(cell_tree *planner, const kb_edges *edges, uint16_t *listed,
                              size_t count)
{
    const kb_grid_level *finest = &planner->grid.levels[planner->finest];
    const kb_grid_level *coarser = finest - (planner->finest > 0);
    for (size_t i = 0; i < count; i++) {
        planner->codes[listed[i]] = kb_grid_code(&planner->grid, edges->edge[listed[i]].to);
        kb_grid_prefetch(finest, planner->codes[listed[i]]);
    }
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t code = planner->codes[listed[i]];
        const kb_cell *cell = kb_grid_find(finest, kb_grid_key(finest, code));
        if (cell->key != 0) {
            if (cell->cost <= rounded(kb_search_cost(&planner->search, &edges->edge[listed[i]])))
                continue;
            prefetch_node(planner, cell->node);
        }
        kb_grid_prefetch(coarser, code);
        listed[left++] = listed[i];
    }
    return left;
}

static kb_status keep_cheapest(cell_tree *planner, const kb_edges *edges, kb_error *error)
{
    uint16_t *listed = planner->listed;
    const size_t count =
        list_contenders(planner, edges, listed, list_arrivals(planner, edges, listed));
    for (size_t i = 0; i < count; i++)
        kb_tree_hold(&planner->search.tree, edges->edge[listed[i]].tag);
    for (size_t i = 0; i < count; i++)
        KB_TRY(keep_if_cheapest(planner, listed[i], error));
    for (size_t i = 0; i < count; i++)
        kb_tree_release(&planner->search.tree, edges->edge[listed[i]].tag);
    return KB_OK;
}

/* A node that leads a cell of the last level leads its part of that cell too. */
static kb_status enter_finest(cell_tree *planner, kb_id id, kb_error *error)
{
    const kb_node *node = kb_tree_node(&planner->search.tree, id);
    standing *s = standing_of(planner, id);
    if (s->cells == 0 || s->level == planner->finest)
        return KB_OK;
    kb_cell *cell;
    KB_TRY(kb_grid_cell(&planner->grid.levels[planner->finest],
                        kb_grid_code(&planner->grid, node->state), &cell, error));
    s->level++;
    take_cell(planner, cell, id, rounded(node->cost));
    return KB_OK;
}

/* Beyond some thousands of cells each must see ever more edges, so that memory grows more slowly
 * than time. The nodes enter a new level a few at a time, to keep rounds short. */
static kb_status subdivide(cell_tree *planner, kb_error *error)
{
    enum { FEW_CELLS = 1 << 14, ENTERED_A_ROUND = 256 };
    const double cells = (double)planner->grid.levels[planner->finest].count;
    const double wanted =
        planner->settings.cell_arrivals * cells * sqrt(kb_max(cells / FEW_CELLS, 1));
    if (planner->entered == planner->older && (double)planner->arrivals >= wanted &&
        planner->finest + 1 < planner->grid.level_count) {
        planner->finest++;
        planner->arrivals = planner->entered = 0;
        planner->older = planner->search.tree.nodes.issued;
    }
    for (size_t i = 0; i < ENTERED_A_ROUND && planner->entered < planner->older; i++)
        KB_TRY(enter_finest(planner, planner->entered++, error));
    return KB_OK;
}

static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    cell_tree *planner = object;
    kb_search *search = &planner->search;
    kb_edges *edges = kb_search_begin_round(search, max_iterations);
    KB_TRY(subdivide(planner, error));
    KB_TRY(select_nodes(planner, edges, error));
    if (planner->settings.learn_controls)
        kb_control_bias_draw(&planner->bias, edges, &search->edge_random);
    else
        kb_edges_randomize(edges, search->problem, &search->edge_random);
    if (search->parts)
        KB_TRY(kb_parts_propose(search->parts, edges, NULL, error));
    KB_TRY(kb_search_propagate(search, error));
    return keep_cheapest(planner, edges, error);
}

static void report(const void *object, kb_report *report)
{
    const cell_tree *planner = object;
    kb_search_report(&planner->search, report);
    kb_report_measure(report, "levels", (double)planner->finest);
    kb_report_measure(report, "cells", (double)planner->grid.levels[planner->finest].count);
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    cell_tree *planner = object;
    const kb_problem *problem = planner->search.problem;
    planner->settings = KB_SETTINGS(settings, setup);
    planner->min_terminal_cost = kb_problem_min_terminal_cost(problem);
    planner->goal_radius = DBL_MIN;
    for (size_t i = 0; i < problem->goal_count; i++)
        planner->goal_radius = kb_max(problem->goals[i].radius, planner->goal_radius);
    kb_control_bias_init(&planner->bias, problem);
    kb_grid_init(&planner->grid, problem);

    kb_cell *whole;
    KB_TRY(kb_grid_cell(&planner->grid.levels[0], 0, &whole, error));
    take_cell(planner, whole, planner->search.tree.root, 0);
    planner->arrivals = UINT64_MAX / 2; /* so the first round divides it */
    return enqueue(planner, planner->search.tree.root, error);
}

static void free_cell_tree(void *object)
{
    cell_tree *planner = object;
    kb_heap_free(&planner->near_goal);
    kb_bucket_queue_free(&planner->queue);
    kb_grid_free(&planner->grid);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    const kb_search_options options = {.node_extra_bytes = sizeof(standing),
                                       .planner_bytes = sizeof(cell_tree),
                                       .init = init,
                                       .free = free_cell_tree};
    return kb_search_create(setup, options, planner, error);
}

const kb_algorithm kb_cell_tree = {
    .name = "cell-tree",
    .summary = "the cheapest node of each hashed cell: near-optimal, with no neighbour search",
    .parameters = parameters,
    .replaceable = 1 << KB_PART_CONTROLS,
    .create = create,
    .advance = advance,
    .report = report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
