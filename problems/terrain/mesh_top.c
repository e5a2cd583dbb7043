#include "problems/terrain/mesh_top.h"

#include "core/geometry/facets/facets.h"
#include "problems/terrain/raster.h"

#include <stdlib.h>

enum { MIN_CELLS = 256, MAX_CELLS = 2048 }; /* by default, along the longer side */

/* A sample on a side counts for both triangles, however that rounds. */
static void add_triangle(kb_terrain *terrain, const double *a, const double *b, const double *c)
{
    const double slip = 1e-7, area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    size_t first[2], last[2];
    for (size_t k = 0; k < 2; k++) {
        first[k] = kb_terrain_cell(terrain, k, fmin(fmin(a[k], b[k]), c[k]));
        last[k] = kb_terrain_cell(terrain, k, fmax(fmax(a[k], b[k]), c[k])) + 1;
    }
    for (size_t row = first[1]; row <= last[1] && fabs(area) > 1e-14; row++) {
        for (size_t column = first[0]; column <= last[0]; column++) {
            const double x = kb_terrain_position(terrain, 0, column) - a[0];
            const double y = kb_terrain_position(terrain, 1, row) - a[1];
            const double to_b = (x * (c[1] - a[1]) - y * (c[0] - a[0])) / area;
            const double to_c = (y * (b[0] - a[0]) - x * (b[1] - a[1])) / area;
            float *height = &terrain->heights[row * terrain->columns + column];
            if (to_b >= -slip && to_c >= -slip && to_b + to_c <= 1 + slip)
                *height =
                    fmaxf(*height, (float)(a[2] + to_b * (b[2] - a[2]) + to_c * (c[2] - a[2])));
        }
    }
}

static kb_status sample(const kb_mesh *mesh, double cell_size, kb_terrain *terrain, kb_error *error)
{
    double min[3], max[3], cells[2];
    kb_mesh_bounds(mesh, min, max);
    const double wanted = fmin(fmax(4 * sqrt((double)mesh->triangle_count), MIN_CELLS), MAX_CELLS);
    if (cell_size == 0)
        cell_size = fmax(max[0] - min[0], max[1] - min[1]) / wanted;
    for (size_t k = 0; k < 2; k++) {
        if (!(max[k] - min[k] > 1e-6))
            return kb_fail(error, KB_BAD_INPUT,
                           "the mesh has no extent in %c; if its z is not up, turn it by \"rpy\"",
                           "xy"[k]);
        cells[k] = fmax(round((max[k] - min[k]) / cell_size), 1);
        terrain->origin[k] = min[k];
        terrain->spacing[k] = (max[k] - min[k]) / cells[k];
    }
    kb_raster grid = {0};
    KB_TRY(kb_raster_allocate(&grid, cells[0] + 1, cells[1] + 1, error));
    terrain->columns = grid.columns;
    terrain->rows = grid.rows;
    terrain->heights = grid.values;
    for (size_t i = 0; i < grid.columns * grid.rows; i++)
        terrain->heights[i] = NAN;
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *t = mesh->triangles[i];
        add_triangle(terrain, mesh->vertices[t[0]], mesh->vertices[t[1]], mesh->vertices[t[2]]);
    }
    return KB_OK;
}

kb_status kb_sample_mesh_top(const kb_obstacle *obstacle, double cell_size, bool fills_holes,
                             kb_terrain *terrain, kb_error *error)
{
    const kb_mesh *own = &obstacle->facets->mesh;
    kb_mesh placed = *own;
    double axes[3][3];
    kb_obstacle_axes(obstacle, axes);
    if (!(placed.vertices = calloc(own->vertex_count, sizeof *placed.vertices)))
        return kb_fail_memory(error);
    for (size_t i = 0; i < own->vertex_count; i++) {
        const double *v = own->vertices[i];
        for (size_t k = 0; k < 3; k++)
            placed.vertices[i][k] =
                obstacle->center[k] + v[0] * axes[0][k] + v[1] * axes[1][k] + v[2] * axes[2][k];
    }
    const kb_status status = sample(&placed, cell_size, terrain, error);
    free(placed.vertices);
    KB_TRY(status);
    kb_terrain_measure(terrain);
    if (terrain->unknown_count == terrain->columns * terrain->rows)
        return kb_fail(error, KB_BAD_INPUT,
                       "no triangle of the mesh is over a sample of the ground");
    return !fills_holes || kb_terrain_fill(terrain) ? KB_OK : kb_fail_memory(error);
}
