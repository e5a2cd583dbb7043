#include "planners/informed/wavefront.h"

#include "core/geometry/clearance.h"

#include <stdlib.h>

enum { MAX_CELLS = 1 << 17, CELLS_A_ROUND = 4096 };

/* An open cell holds 0 until the front reaches it, and then its hops plus 1. */
#define CLOSED UINT32_MAX

/* Cells from `first` up to `end` on each axis. */
typedef struct block {
    size_t first[3], end[3];
} block;

static double count_cells(kb_wavefront *wavefront)
{
    const kb_world *world = wavefront->workspace->problem->world;
    double total = 1;
    for (size_t axis = 0; axis < 3; axis++) {
        const double inner = floor((world->max[axis] - world->min[axis]) / wavefront->side) + 1;
        const double cells = axis < world->dimensions ? fmin(inner + 2, MAX_CELLS) : 1;
        wavefront->cells[axis] = (size_t)cells;
        total *= cells;
    }
    return total;
}

static size_t index_of(const kb_wavefront *wavefront, size_t x, size_t y, size_t z)
{
    return (z * wavefront->cells[1] + y) * wavefront->cells[0] + x;
}

/* Along one axis, and never on the border. */
static size_t cell_of(const kb_wavefront *wavefront, size_t axis, double position)
{
    const double low = wavefront->workspace->problem->world->min[axis];
    const double cell = kb_max((position - low) / wavefront->side, 0);
    return 1 + (size_t)kb_min(cell, (double)(wavefront->cells[axis] - 3));
}

/* The cells that meet a box, whose half sides may be infinite. */
static block block_around(const kb_wavefront *wavefront, const double *centre, const double *halves)
{
    block b = {.end = {1, 1, 1}};
    for (size_t axis = 0; axis < 3 && axis < wavefront->workspace->dimensions; axis++) {
        b.first[axis] = cell_of(wavefront, axis, centre[axis] - halves[axis]);
        b.end[axis] = cell_of(wavefront, axis, centre[axis] + halves[axis]) + 1;
    }
    return b;
}

typedef void cell_visitor(kb_wavefront *wavefront, const size_t cell[3], const void *context);

/* Gives the number of cells. */
static size_t visit_block(kb_wavefront *wavefront, block b, cell_visitor *visit,
                          const void *context)
{
    size_t cell[3], count = 0;
    for (cell[2] = b.first[2]; cell[2] < b.end[2]; cell[2]++) {
        for (cell[1] = b.first[1]; cell[1] < b.end[1]; cell[1]++) {
            for (cell[0] = b.first[0]; cell[0] < b.end[0]; cell[0]++, count++)
                visit(wavefront, cell, context);
        }
    }
    return count;
}

static void open_cell(kb_wavefront *wavefront, const size_t cell[3], const void *unused)
{
    (void)unused;
    wavefront->hops[index_of(wavefront, cell[0], cell[1], cell[2])] = 0;
}

kb_status kb_wavefront_init(kb_wavefront *wavefront, const kb_workspace *workspace, kb_error *error)
{
    /* At this side, even a wall of no thickness closes a layer of cells. */
    *wavefront = (kb_wavefront){.workspace = workspace, .side = workspace->radius};
    while (count_cells(wavefront) > MAX_CELLS)
        wavefront->side *= 1.05;

    const size_t bytes = (size_t)count_cells(wavefront) * sizeof(uint32_t);
    wavefront->hops = malloc(bytes);
    wavefront->queue = malloc(bytes);
    if (!wavefront->hops || !wavefront->queue)
        return kb_fail_memory(error);
    memset(wavefront->hops, 0xff, bytes);
    const double origin[3] = {0}, all[3] = {INFINITY, INFINITY, INFINITY};
    visit_block(wavefront, block_around(wavefront, origin, all), open_cell, NULL);
    return KB_OK;
}

void kb_wavefront_free(kb_wavefront *wavefront)
{
    free(wavefront->hops);
    free(wavefront->queue);
}

/* Facets need not be convex, so they must hold the ball round the cell. */
static bool is_covered_by_facets(const kb_wavefront *wavefront, const size_t cell[3],
                                 const kb_detail *detail)
{
    const kb_problem *problem = wavefront->workspace->problem;
    const size_t dimensions = wavefront->workspace->dimensions;
    const double spare =
        problem->mobility.inner_radius - sqrt((double)dimensions) * wavefront->side / 2;
    kb_placed_part middle = {.part.radius = kb_max(spare, 0)};
    for (size_t axis = 0; axis < dimensions; axis++)
        middle.at[axis] = problem->world->min[axis] + ((double)cell[axis] - 0.5) * wavefront->side;
    return kb_detail_clearance(detail, &middle, 0) <= 0 &&
           (spare >= 0 || kb_detail_distance(detail, &middle) <= spare);
}

/* A grown solid is convex, so it holds the cell if it holds the corners. */
static void close_if_covered(kb_wavefront *wavefront, const size_t cell[3], const void *context)
{
    const kb_problem *problem = wavefront->workspace->problem;
    const size_t dimensions = wavefront->workspace->dimensions;
    const double *solid = context;
    uint32_t *hops = &wavefront->hops[index_of(wavefront, cell[0], cell[1], cell[2])];
    const kb_broad_phase *grid = &wavefront->workspace->grid;
    const kb_detail *detail =
        kb_broad_phase_detail(grid, (size_t)(solid - grid->solids[0]) / KB_SOLID_SIZE);
    if (*hops == CLOSED)
        return;
    if (detail && detail->obstacle->facets) {
        *hops = is_covered_by_facets(wavefront, cell, detail) ? CLOSED : *hops;
        return;
    }
    for (size_t corner = 0; corner < (size_t)1 << dimensions; corner++) {
        double at[3] = {0};
        for (size_t axis = 0; axis < dimensions; axis++)
            at[axis] = problem->world->min[axis] +
                       (double)(cell[axis] - 1 + (corner >> axis & 1)) * wavefront->side;
        const kb_pose pose = {.x = at[0], .y = at[1], .z = at[2]};
        const double distance =
            detail ? kb_detail_distance(detail, &(kb_placed_part){.at = {at[0], at[1], at[2]}})
                   : kb_point_to_solids(&pose, &solid, dimensions);
        if (distance > problem->mobility.inner_radius)
            return;
    }
    *hops = CLOSED;
}

/* Gives the number of cells in the solid's bounding box, though it visits only those near it. One
 * with facets is slower, and goes in a row at a time. */
static size_t enter_obstacle(kb_wavefront *wavefront)
{
    const kb_workspace *workspace = wavefront->workspace;
    const double *solid = workspace->grid.solids[wavefront->obstacles_entered];
    const kb_slant outline = kb_solid_outline(solid, workspace->radius);
    double halves[3], span[2];
    kb_solid_extents(solid, workspace->radius, halves);
    block all = block_around(wavefront, solid + KB_SOLID_X, halves);
    if (workspace->problem->world->obstacles[wavefront->obstacles_entered].facets) {
        all.first[1] += wavefront->rows_entered;
        wavefront->rows_entered = all.first[1] + 1 < all.end[1] ? wavefront->rows_entered + 1 : 0;
        all.end[1] = all.first[1] + 1;
    }
    wavefront->obstacles_entered += wavefront->rows_entered == 0;
    for (size_t y = all.first[1]; y < all.end[1]; y++) {
        const double middle =
            workspace->problem->world->min[1] + ((double)y - 0.5) * wavefront->side;
        if (!kb_slant_row(&outline, middle - solid[KB_SOLID_Y], span))
            continue;
        const block row = {
            {cell_of(wavefront, 0, solid[KB_SOLID_X] + kb_max(span[0], -halves[0])), y,
             all.first[2]},
            {cell_of(wavefront, 0, solid[KB_SOLID_X] + kb_min(span[1], halves[0])) + 1, y + 1,
             all.end[2]}};
        visit_block(wavefront, row, close_if_covered, solid);
    }
    return (all.end[0] - all.first[0]) * (all.end[1] - all.first[1]) * (all.end[2] - all.first[2]);
}

static void reach(kb_wavefront *wavefront, size_t index, uint32_t hops)
{
    if (wavefront->hops[index] == 0) {
        wavefront->hops[index] = hops;
        wavefront->queue[wavefront->tail++] = (uint32_t)index;
    }
}

static void start_at(kb_wavefront *wavefront, const size_t cell[3], const void *unused)
{
    (void)unused;
    reach(wavefront, index_of(wavefront, cell[0], cell[1], cell[2]), 1);
}

static size_t enter_goal(kb_wavefront *wavefront, const kb_goal *goal)
{
    double halves[3];
    for (size_t axis = 0; axis < 3; axis++)
        halves[axis] =
            goal->metric.weights[axis] > 0 ? goal->radius / goal->metric.weights[axis] : INFINITY;
    return visit_block(wavefront, block_around(wavefront, goal->state, halves), start_at, NULL);
}

static void spread_from(kb_wavefront *wavefront, size_t index)
{
    const size_t layers = wavefront->workspace->dimensions == 3 ? 3 : 1;
    const size_t corner = index - index_of(wavefront, 1, 1, layers / 2);
    const uint32_t hops = wavefront->hops[index] + 1;
    for (size_t z = 0; z < layers; z++) {
        for (size_t y = 0; y < 3; y++) {
            const size_t row = corner + index_of(wavefront, 0, y, z);
            for (size_t x = 0; x < 3; x++)
                reach(wavefront, row + x, hops);
        }
    }
}

void kb_wavefront_build(kb_wavefront *wavefront)
{
    const kb_workspace *workspace = wavefront->workspace;
    const kb_problem *problem = workspace->problem;
    for (size_t work = 0; work < CELLS_A_ROUND && !wavefront->ready; work++) {
        if (wavefront->obstacles_entered < problem->world->obstacle_count)
            work += enter_obstacle(wavefront);
        else if (wavefront->goals_entered < problem->goal_count)
            work += enter_goal(wavefront, &problem->goals[wavefront->goals_entered++]);
        else if (wavefront->head < wavefront->tail)
            spread_from(wavefront, wavefront->queue[wavefront->head++]);
        else
            wavefront->ready = true;
    }
}

double kb_wavefront_length(const kb_wavefront *wavefront, const double *point)
{
    size_t cell[3] = {0};
    for (size_t axis = 0; axis < wavefront->workspace->dimensions; axis++)
        cell[axis] = cell_of(wavefront, axis, point[axis]);
    const uint32_t hops = wavefront->hops[index_of(wavefront, cell[0], cell[1], cell[2])];
    return hops == CLOSED || hops < 2 ? 0 : (hops - 2) * wavefront->side;
}
