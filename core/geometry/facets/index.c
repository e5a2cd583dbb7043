/* The distance field, and the choice between it and the tree. */
#include "core/geometry/facets/index.h"

#include <stdlib.h>

enum { POINTS_A_FACET = 16, MAX_POINTS = 1 << 16 };

/* Of the true distance, the least that the field holds, and that a search of the tree gives. */
static const double field_share = 0.95, tree_share = 0.75;

/* There is a cell to spare on every side. */
static double count_points(kb_facets *facets)
{
    kb_distance_field *field = &facets->field;
    double total = 1;
    for (size_t k = 0; k < 3; k++) {
        const bool flat = k == facets->dimensions;
        field->points[k] = flat ? 1 : (size_t)((facets->max[k] - facets->min[k]) / field->side) + 3;
        field->origin[k] =
            (facets->min[k] + facets->max[k] - (double)(field->points[k] - 1) * field->side) / 2;
        total *= (double)field->points[k];
    }
    return total;
}

/* Two points whose balls overlap are on the same side, which saves most of the rays. */
static void fill_field(kb_facets *facets)
{
    const kb_distance_field *field = &facets->field;
    const size_t strides[3] = {1, field->points[0], field->points[0] * field->points[1]};
    for (size_t i = 0; i < strides[2] * field->points[2]; i++) {
        kb_placed_part point = {0};
        float known = 0; /* the largest of its neighbours so far */
        double at_most = INFINITY;
        for (size_t k = 0; k < 3; k++) {
            const size_t along = i / strides[k] % field->points[k];
            point.at[k] = field->origin[k] + (double)along * field->side;
            if (along == 0)
                continue;
            const float neighbour = field->distances[i - strides[k]];
            known = fabsf(neighbour) > fabsf(known) ? neighbour : known;
            at_most = kb_min(at_most, fabsf(neighbour) + field->side);
        }
        const double gap = kb_facet_tree_gap(facets, &point, at_most, field_share);
        const float distance = (float)(gap * (1 - 1e-6));
        const bool inside = known != 0 && distance + fabsf(known) > 1.001 * field->side
                                ? known < 0
                                : kb_facet_tree_encloses(facets, point.at);
        field->distances[i] = inside ? -distance : distance;
    }
}

kb_status kb_facets_index(kb_facets *facets, kb_error *error)
{
    if (facets->mesh.triangle_count == 0)
        return KB_OK;
    KB_TRY(kb_facet_tree_build(facets, error));

    kb_distance_field *field = &facets->field;
    const double wanted =
        kb_min(64 + POINTS_A_FACET * (double)facets->mesh.triangle_count, MAX_POINTS);
    double extents[3];
    kb_minus3(facets->max, facets->min, extents);
    field->side = kb_max((extents[0] + extents[1] + extents[2]) / wanted, 1e-6);
    while (count_points(facets) > wanted)
        field->side *= 1.05;
    field->per_side = 1 / field->side;
    field->distances = calloc((size_t)count_points(facets), sizeof *field->distances);
    if (!field->distances)
        return kb_fail_memory(error);
    fill_field(facets);
    return KB_OK;
}

/* What the field says of a point. */
typedef struct reading {
    double at_least, at_most; /* its distance from the facets */
    bool outside_field;
    double nearest,
        to_nearest; /* the value at the nearest point of the field, and how far that is */
} reading;

/* For any set, the squared distance less |p|² is concave. So the squared distance in a cell is at
 * least the blend of its corners', less the blend of the squared distances to those corners. */
static reading read_field(const kb_facets *facets, const double *point)
{
    const kb_distance_field *field = &facets->field;
    const size_t row = field->points[0], layer = row * field->points[1];
    const size_t strides[3] = {1, row, layer};
    double shares[3] = {0}, beyond = 0, spread = 0, off_nearest = 0;
    size_t first = 0, nearest = 0;
    for (size_t k = 0; k < 3 && k < facets->dimensions; k++) {
        const double along = (point[k] - field->origin[k]) * field->per_side;
        const double cells = (double)(int64_t)(field->points[k] - 1);
        const double within = kb_min(kb_max(along, 0), cells);
        const int64_t cell = (int64_t)kb_min(within, cells - 1), near = (int64_t)(within + 0.5);
        shares[k] = within - (double)cell;
        beyond += (along - within) * (along - within);
        spread += shares[k] * (1 - shares[k]);
        off_nearest += (along - (double)near) * (along - (double)near);
        first += (size_t)cell * strides[k];
        nearest += (size_t)near * strides[k];
    }
    double blends[4] = {0};
    for (size_t i = 0; i < (facets->dimensions == 3 ? 4U : 2U); i++) {
        const float *pair = field->distances + first + (i % 2) * row + i / 2 * layer;
        blends[i] = (1 - shares[0]) * pair[0] * pair[0] + shares[0] * pair[1] * pair[1];
    }
    const double blend = (1 - shares[2]) * (blends[0] + shares[1] * (blends[1] - blends[0])) +
                         shares[2] * (blends[2] + shares[1] * (blends[3] - blends[2]));
    const double cell_area = field->side * field->side;
    reading r = {sqrt(kb_max(blend - spread * cell_area, 0) + beyond * cell_area),
                 .outside_field = beyond > 0, .nearest = field->distances[nearest],
                 .to_nearest = sqrt(off_nearest) * field->side};
    r.at_most = fabs(r.nearest) * (1.001 / field_share) + r.to_nearest;
    return r;
}

/* Of a point that is at least `distance` from the facets. */
static bool is_inside(const kb_facets *facets, const double *point, const reading *r,
                      double distance)
{
    if (facets->closed_count == 0 || r->outside_field)
        return false;
    return r->nearest != 0 && fabs(r->nearest) + distance > 1.001 * r->to_nearest
               ? r->nearest < 0
               : kb_facet_tree_encloses(facets, point);
}

double kb_facets_clearance(const kb_facets *facets, const kb_placed_part *placed, double enough)
{
    if (!facets->nodes)
        return INFINITY;
    const kb_part *part = &placed->part;
    const reading r = read_field(facets, placed->at);
    const double inner = kb_min(part->half_length, part->half_width) + part->radius;
    double gap = r.at_least - (kb_part_is_round(part) ? inner : kb_part_reach(part));
    if (gap < enough && !(gap > 0 && gap >= 0.5 * (r.at_most - inner)))
        gap = kb_facet_tree_gap(facets, placed, enough, tree_share);
    return gap > 0 && is_inside(facets, placed->at, &r, gap + inner) ? -inner : gap;
}

double kb_facets_distance(const kb_facets *facets, const kb_placed_part *placed)
{
    if (!facets->nodes)
        return INFINITY;
    const kb_part *part = &placed->part;
    const reading r = read_field(facets, placed->at);
    if (!is_inside(facets, placed->at, &r, r.at_least))
        return kb_facet_tree_gap(facets, placed, INFINITY, 1);
    kb_placed_part centre = *placed;
    centre.part = (kb_part){0};
    return -kb_facet_tree_gap(facets, &centre, INFINITY, 1) -
           kb_min(part->half_length, part->half_width) - part->radius;
}
