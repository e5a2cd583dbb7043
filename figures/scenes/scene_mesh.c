/* A mesh in a flat view. Its triangles may be millions, so they are painted on a grid of about a
 * picture's pixels, whose rectangles become the strokes. */
#include "core/geometry/facets/facets.h"
#include "figures/scenes/scene.h"

#include <stdlib.h>

enum { CELLS_ACROSS_WORLD = 1500 };

typedef struct canvas {
    double origin[2], side; /* from the obstacle's centre */
    size_t cells[2];
    int32_t *turns; /* how the winding changes on entering each cell from the left */
    bool *painted;
} canvas;

static size_t cell_of(const canvas *c, size_t axis, double position)
{
    return (size_t)fmin(fmax((position - c->origin[axis]) / c->side, 0),
                        (double)c->cells[axis] - 1);
}

/* Paints it, so that what is thin shows, and adds `weight` to the winding of all on its right. */
static void add_side(const canvas *c, const double *a, const double *b, int weight)
{
    const double *low = a[1] < b[1] ? a : b, *high = a[1] < b[1] ? b : a;
    const double rise = high[1] - low[1], slope = rise > 1e-12 ? (high[0] - low[0]) / rise : 0;
    for (size_t row = cell_of(c, 1, low[1]); row <= cell_of(c, 1, high[1]); row++) {
        const double bottom = c->origin[1] + (double)row * c->side, middle = bottom + c->side / 2;
        if (high[1] < bottom || low[1] > bottom + c->side)
            continue;
        const double from = low[0] + slope * fmax(bottom - low[1], 0);
        const double to = high[0] - slope * fmax(high[1] - bottom - c->side, 0);
        const bool shows = fmax(from, to) >= c->origin[0] &&
                           fmin(from, to) <= c->origin[0] + (double)c->cells[0] * c->side;
        for (size_t i = cell_of(c, 0, fmin(from, to)); shows && i <= cell_of(c, 0, fmax(from, to));
             i++)
            c->painted[row * c->cells[0] + i] = true;
        if (low[1] <= middle && middle < high[1])
            c->turns[row * c->cells[0] + cell_of(c, 0, low[0] + slope * (middle - low[1]))] +=
                low == a ? weight : -weight;
    }
}

static void add_shadow(const canvas *c, const kb_obstacle *obstacle, const size_t on[2])
{
    const kb_mesh *mesh = &obstacle->facets->mesh;
    double axes[3][3], p[3][2];
    kb_obstacle_axes(obstacle, axes);
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        for (size_t k = 0; k < 6; k++) {
            const double *v = mesh->vertices[mesh->triangles[i][k / 2]];
            const size_t axis = on[k % 2];
            p[k / 2][k % 2] = v[0] * axes[0][axis] + v[1] * axes[1][axis] + v[2] * axes[2][axis];
        }
        const double area =
            (p[1][0] - p[0][0]) * (p[2][1] - p[0][1]) - (p[1][1] - p[0][1]) * (p[2][0] - p[0][0]);
        for (size_t k = 0; k < 3; k++)
            add_side(c, p[k], p[(k + 1) % 3], area > 0 ? 1 : -1);
    }
}

static void add_outline(const canvas *c, const kb_facets *outline)
{
    const kb_mesh *mesh = &outline->mesh;
    for (size_t i = 0; i < mesh->triangle_count; i++)
        add_side(c, mesh->vertices[mesh->triangles[i][0]], mesh->vertices[mesh->triangles[i][1]],
                 i < outline->closed_count);
}

static void fill(const canvas *c, bool oriented)
{
    for (size_t row = 0; row < c->cells[1]; row++) {
        int32_t winding = 0;
        for (size_t i = row * c->cells[0]; i < (row + 1) * c->cells[0]; i++) {
            winding += c->turns[i];
            c->painted[i] |= oriented ? winding != 0 : winding % 2 != 0;
        }
    }
}

/* Each run of a row goes up for as long as the rows above have all of it. */
static void trace(const canvas *c, const double centre[2], kb_strokes *strokes)
{
    const size_t columns = c->cells[0], total = columns * c->cells[1];
    for (size_t first = 0, row = 0; first < total; first++) {
        row += first == (row + 1) * columns;
        const size_t column = first - row * columns;
        size_t width = 0, height = 0;
        while (column + width < columns && c->painted[first + width])
            width++;
        for (bool *run = c->painted + first; width > 0 && !memchr(run, 0, width); run += columns) {
            memset(run, 0, width);
            if (row + ++height == c->cells[1])
                break;
        }
        const double half[2] = {(double)width * c->side / 2, (double)height * c->side / 2};
        if (width > 0)
            kb_strokes_add_rectangle(
                strokes,
                &(kb_pose){.x = centre[0] + c->origin[0] + (double)column * c->side + half[0],
                           .y = centre[1] + c->origin[1] + (double)row * c->side + half[1],
                           .cos = 1},
                half[0], half[1]);
    }
}

/* A mesh that the robot starts within, such as a building, would hide everything by its shadow,
 * so it is cut through the start. */
void kb_strokes_add_mesh(kb_strokes *strokes, const kb_projection *projection,
                         const kb_obstacle *obstacle)
{
    const kb_problem *problem = projection->problem;
    const kb_world *world = problem->world;
    const size_t *on = projection->axes;
    const double centre[2] = {obstacle->center[on[0]], obstacle->center[on[1]]};
    double middle[3], half[3], start[3] = {0};
    kb_obstacle_bounds(obstacle, middle, half);
    memcpy(start, problem->start, problem->position_size * sizeof *start);

    const bool moves =
        obstacle < world->obstacles || obstacle >= world->obstacles + world->obstacle_count;
    double across =
        fmax(world->max[on[0]] - world->min[on[0]], world->max[on[1]] - world->min[on[1]]);
    across = moves ? fmax(across, 2 * fmax(half[on[0]], half[on[1]])) : across;
    canvas c = {.side = across / CELLS_ACROSS_WORLD};
    for (size_t k = 0; k < 2; k++) {
        const double low = fmax(middle[on[k]] - half[on[k]], moves ? -INFINITY : world->min[on[k]]);
        const double high = fmin(middle[on[k]] + half[on[k]], moves ? INFINITY : world->max[on[k]]);
        if (high < low)
            return;
        c.origin[k] = low - centre[k];
        c.cells[k] = (size_t)((high - low) / c.side) + 1;
    }

    const bool is_cut = !moves && obstacle->facets->dimensions == 3 &&
                        fabs(start[0] - middle[0]) < half[0] &&
                        fabs(start[1] - middle[1]) < half[1] &&
                        (on[1] == 2 || fabs(start[2] - middle[2]) <= half[2]);
    kb_facets section = {0};
    c.turns = calloc(c.cells[0] * c.cells[1], sizeof *c.turns);
    c.painted = calloc(c.cells[0] * c.cells[1], sizeof *c.painted);
    strokes->failed |=
        !c.turns || !c.painted ||
        (is_cut && kb_facets_of_section(&section, obstacle, on, start[3 - on[0] - on[1]],
                                        &(kb_error){0}) != KB_OK);
    if (!strokes->failed) {
        const kb_facets *drawn = is_cut ? &section : obstacle->facets;
        if (drawn->dimensions == 2)
            add_outline(&c, drawn);
        else
            add_shadow(&c, obstacle, on);
        fill(&c, drawn->dimensions == 3 || drawn->oriented);
        trace(&c, centre, strokes);
    }
    kb_facets_free(&section);
    free(c.turns);
    free(c.painted);
}
