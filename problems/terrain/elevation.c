#include "problems/terrain/elevation.h"

#include "core/base/elementary.h"
#include "core/base/trig.h"

#include <stdlib.h>

/* WGS 84. */
static const double equator_radius = 6378137, eccentricity_squared = 6.69437999014e-3;

static size_t samples_along(const kb_raster *raster, size_t axis)
{
    return axis == 0 ? raster->columns : raster->rows;
}

/* Of the south-west sample, and of the north-east one, in the file's unit. */
static double min_position(const kb_raster *raster, size_t axis)
{
    return raster->first[axis] +
           fmin(raster->step[axis], 0) * (double)(samples_along(raster, axis) - 1);
}

static double max_position(const kb_raster *raster, size_t axis)
{
    return raster->first[axis] +
           fmax(raster->step[axis], 0) * (double)(samples_along(raster, axis) - 1);
}

static bool fits_the_globe(const kb_raster *raster)
{
    return min_position(raster, 0) >= -181 && max_position(raster, 0) <= 361 &&
           min_position(raster, 1) >= -90.001 && max_position(raster, 1) <= 90.001;
}

/* For a file that does not say. Cells in degrees are seldom over 0.01, which is a kilometre, and
 * cells in metres seldom under 0.1; a grid that starts at (0, 0) is seldom on the globe. */
static kb_status infer_unit(const kb_raster *raster, kb_ground_unit *unit, kb_error *error)
{
    const double step = fabs(raster->step[0]);
    const bool at_zero = fabs(min_position(raster, 0)) <= step &&
                         fabs(min_position(raster, 1)) <= fabs(raster->step[1]);
    if (!fits_the_globe(raster) || step >= (at_zero ? 0.01 : 0.1))
        *unit = KB_UNIT_METRES;
    else if (!at_zero && step < 0.01)
        *unit = KB_UNIT_DEGREES;
    else
        return kb_fail(error, KB_BAD_INPUT,
                       "its cells of %g may be degrees or metres; give \"units\"", step);
    return KB_OK;
}

static bool is_resized(const kb_elevation *keys)
{
    return keys->size[0] > 0 || keys->cell_size[0] > 0;
}

static kb_ground_unit stated_or(kb_ground_unit unit, kb_ground_unit otherwise)
{
    return unit != KB_UNIT_UNSTATED ? unit : otherwise;
}

/* By the keys, or else by the units that the file names: heights are in the grid's own unit of
 * length unless it names another. */
static kb_ground_unit named_height_unit(const kb_elevation *keys, const kb_raster *raster)
{
    const kb_ground_unit unit =
        stated_or(keys->vertical_units, stated_or(raster->height_unit, raster->unit));
    return kb_ground_unit_length(unit) == 1 ? KB_UNIT_METRES : unit;
}

/* Sets `units` if the file's coordinate system implies others than it is read in without. */
static kb_status imply_ground_units(kb_elevation *keys, const kb_raster *raster, kb_error *error)
{
    if (keys->units != KB_UNIT_UNSTATED || raster->implied_unit == KB_UNIT_UNSTATED ||
        is_resized(keys) || raster->step[0] == 0)
        return KB_OK;
    if (raster->implied_unit == KB_UNIT_UNKNOWN)
        return kb_fail(
            error, KB_BAD_INPUT,
            "the unit of its x and y, by the code EPSG %d, is not known; give \"units\": "
            "metres, feet, us-feet or degrees, or \"cell_size\" in metres",
            raster->code);
    kb_ground_unit named = raster->unit;
    if ((named == KB_UNIT_UNSTATED && infer_unit(raster, &named, error) != KB_OK) ||
        named != raster->implied_unit)
        keys->units = raster->implied_unit;
    return KB_OK;
}

/* Likewise `vertical_units`. */
static kb_status imply_height_units(kb_elevation *keys, const kb_raster *raster, kb_error *error)
{
    if (stated_or(keys->vertical_units, raster->height_unit) != KB_UNIT_UNSTATED || keys->has_range)
        return KB_OK;
    const bool has_own = raster->implied_height_unit != KB_UNIT_UNSTATED;
    const kb_ground_unit unit = has_own ? raster->implied_height_unit
                                : raster->implied_unit != KB_UNIT_UNSTATED
                                    ? stated_or(keys->units, raster->implied_unit)
                                    : raster->unit;
    if (unit == KB_UNIT_UNKNOWN && keys->vertical_scale == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "the unit of its heights, by the code EPSG %d, is not known; give "
                       "\"vertical_units\": metres, feet or us-feet",
                       has_own ? raster->height_code : raster->code);
    const double length = kb_ground_unit_length(unit);
    const double named = kb_ground_unit_length(named_height_unit(keys, raster));
    /* A scale of one foot is there to convert the heights, which must not happen twice. */
    const bool converted = named == 1 && fabs(keys->vertical_scale / length - 1) < 0.02;
    if (unit != KB_UNIT_UNKNOWN && length != named && !converted)
        keys->vertical_units = length == 1 ? KB_UNIT_METRES : unit;
    return KB_OK;
}

static kb_status imply_units(kb_elevation *keys, const kb_raster *raster, bool stored,
                             kb_error *error)
{
    kb_elevation implied = *keys;
    kb_status status = imply_ground_units(&implied, raster, error);
    if (status == KB_OK)
        status = imply_height_units(&implied, raster, error);
    if (!stored) {
        *keys = implied;
        return status;
    }
    keys->misread_units =
        implied.units != keys->units || implied.vertical_units != keys->vertical_units;
    if (status == KB_OK && !keys->misread_units)
        return KB_OK;
    keys->vertical_units = named_height_unit(keys, raster);
    keys->units = stated_or(keys->units, raster->unit);
    return keys->units == KB_UNIT_UNSTATED && !is_resized(keys)
               ? infer_unit(raster, &keys->units, error)
               : KB_OK;
}

/* Metres in one unit, east and north, at the grid's middle latitude. */
static kb_status measure_unit(const kb_raster *raster, kb_ground_unit unit, double metres[2],
                              kb_error *error)
{
    const double middle = (min_position(raster, 1) + max_position(raster, 1)) / 2;
    metres[0] = metres[1] = kb_ground_unit_length(unit);
    if (unit != KB_UNIT_DEGREES && unit != KB_UNIT_MERCATOR)
        return KB_OK;
    if (unit == KB_UNIT_DEGREES ? !fits_the_globe(raster) : fabs(middle) > 4 * equator_radius)
        return kb_fail(error, KB_BAD_INPUT,
                       "its corner (%g, %g) is not on the globe; check \"units\"",
                       min_position(raster, 0), min_position(raster, 1));

    const double latitude = unit == KB_UNIT_DEGREES
                                ? middle * KB_PI / 180
                                : 2 * kb_atan2(kb_exp(middle / equator_radius), 1) - KB_PI / 2;
    const double cos = kb_cos(latitude), sin = kb_sin(latitude);
    const double squeeze = 1 - eccentricity_squared * sin * sin;
    const double on_equator = unit == KB_UNIT_DEGREES ? equator_radius * KB_PI / 180 : 1;
    metres[0] = on_equator * cos / sqrt(squeeze);
    metres[1] = on_equator * (unit == KB_UNIT_DEGREES ? 1 : cos) * (1 - eccentricity_squared) /
                (squeeze * sqrt(squeeze));
    return KB_OK;
}

/* Sets the origin and the spacing of the whole grid. */
static kb_status place(const kb_elevation *keys, const kb_raster *raster, kb_terrain *terrain,
                       kb_error *error)
{
    const bool resized = is_resized(keys);
    kb_ground_unit unit = stated_or(keys->units, raster->unit);
    double metres[2] = {0};
    if (!resized && raster->step[0] == 0)
        return kb_fail(
            error, KB_BAD_INPUT,
            "it does not say how large its cells are; give \"cell_size\" or \"size\" in metres");
    if (!resized && unit == KB_UNIT_UNSTATED)
        KB_TRY(infer_unit(raster, &unit, error));
    if (!resized)
        KB_TRY(measure_unit(raster, unit, metres, error));
    if (keys->keeps_origin && (resized || unit == KB_UNIT_DEGREES || unit == KB_UNIT_MERCATOR))
        return kb_fail(error, KB_BAD_INPUT,
                       "\"origin: file\" needs a file in metres or feet, at its own cell size");

    for (size_t axis = 0; axis < 2; axis++) {
        const double cells = (double)(samples_along(raster, axis) - 1);
        terrain->origin[axis] =
            keys->keeps_origin ? min_position(raster, axis) * metres[axis] : keys->origin[axis];
        terrain->spacing[axis] = keys->size[axis] > 0 ? keys->size[axis] / cells
                                 : resized            ? keys->cell_size[axis]
                                                      : fabs(raster->step[axis]) * metres[axis];
    }
    return KB_OK;
}

static void mark_no_data(const kb_elevation *keys, kb_raster *raster)
{
    for (size_t i = 0; keys->has_no_data && i < raster->columns * raster->rows; i++) {
        if (raster->values[i] == (float)keys->no_data)
            raster->values[i] = NAN;
    }
}

/* Sets the raster's scale and offset by the keys. */
static kb_status scale_heights(const kb_elevation *keys, kb_raster *raster, kb_error *error)
{
    if (raster->coloured)
        return kb_fail(error, KB_BAD_INPUT, "it is in colour, and heights need shades of grey");
    const double length = kb_ground_unit_length(named_height_unit(keys, raster));
    raster->scale *= length;
    raster->offset *= length;
    if (keys->has_range) {
        kb_terrain span = {raster->columns, raster->rows, .heights = raster->values,
                           .highest = raster->white};
        if (raster->white == 0)
            kb_terrain_measure(&span);
        const double *range = keys->height_range;
        raster->scale =
            span.highest > span.lowest ? (range[1] - range[0]) / (span.highest - span.lowest) : 0;
        raster->offset = range[0] - raster->scale * span.lowest;
    } else if (keys->vertical_scale > 0) {
        raster->scale *= keys->vertical_scale;
        raster->offset *= keys->vertical_scale;
    } else if (raster->white > 0) {
        return kb_fail(error, KB_BAD_INPUT,
                       "an image does not say how high its shades are; give \"height_range\" or "
                       "\"vertical_scale\"");
    }
    return KB_OK;
}

/* The samples of the cells that the crop touches: `count` of them from `first`. */
static kb_status crop_axis(const kb_elevation *keys, const kb_terrain *whole, size_t axis,
                           size_t *first, size_t *count, kb_error *error)
{
    const double slip = 1e-9, cells = (double)kb_terrain_cells(whole, axis);
    double low = 0, high = cells;
    if (keys->has_crop) {
        low = fmax(
            floor((keys->crop_min[axis] - whole->origin[axis]) / whole->spacing[axis] + slip), 0);
        high =
            fmin(ceil((keys->crop_max[axis] - whole->origin[axis]) / whole->spacing[axis] - slip),
                 cells);
    }
    if (!(low < high))
        return kb_fail(error, KB_BAD_INPUT,
                       "the crop misses the grid, which spans %.9g to %.9g m in %c",
                       whole->origin[axis], kb_terrain_end(whole, axis), "xy"[axis]);
    *first = (size_t)low;
    *count = (size_t)(high - low) + 1;
    return KB_OK;
}

/* Copies the crop, with the rows from the south and the columns from the west. */
static kb_status cut_out(const kb_elevation *keys, const kb_raster *raster, kb_terrain *terrain,
                         kb_error *error)
{
    size_t first[2], count[2];
    for (size_t axis = 0; axis < 2; axis++) {
        KB_TRY(crop_axis(keys, terrain, axis, &first[axis], &count[axis], error));
        terrain->origin[axis] = kb_terrain_position(terrain, axis, first[axis]);
    }
    terrain->columns = count[0];
    terrain->rows = count[1];
    terrain->heights = calloc(count[0] * count[1], sizeof *terrain->heights);
    if (!terrain->heights)
        return kb_fail_memory(error);

    for (size_t row = 0; row < count[1]; row++) {
        const size_t y = raster->step[1] > 0 ? first[1] + row : raster->rows - 1 - first[1] - row;
        for (size_t column = 0; column < count[0]; column++) {
            const size_t x =
                raster->step[0] >= 0 ? first[0] + column : raster->columns - 1 - first[0] - column;
            terrain->heights[row * count[0] + column] =
                (float)(raster->offset + raster->scale * raster->values[y * raster->columns + x]);
        }
    }
    return KB_OK;
}

static kb_status convert(const kb_elevation *keys, kb_raster *raster, kb_terrain *terrain,
                         kb_error *error)
{
    if (raster->columns < 2 || raster->rows < 2)
        return kb_fail(error, KB_BAD_INPUT, "it has %zu by %zu samples, and a terrain needs 2 by 2",
                       raster->columns, raster->rows);
    *terrain = (kb_terrain){.columns = raster->columns, .rows = raster->rows};
    KB_TRY(place(keys, raster, terrain, error));
    mark_no_data(keys, raster);
    KB_TRY(scale_heights(keys, raster, error));
    KB_TRY(cut_out(keys, raster, terrain, error));
    kb_terrain_measure(terrain);
    if (terrain->unknown_count == terrain->columns * terrain->rows)
        return kb_fail(error, KB_BAD_INPUT, "it has no data%s",
                       keys->has_crop ? " inside the crop" : " at all");
    return !keys->fills_holes || kb_terrain_fill(terrain) ? KB_OK : kb_fail_memory(error);
}

kb_status kb_elevation_load(kb_elevation *keys, kb_files *files, kb_terrain *terrain,
                            kb_error *error)
{
    const kb_file *file = NULL;
    KB_TRY(kb_files_read(files, keys->path, &file, error));
    kb_raster raster;
    kb_status status = kb_raster_read(file, &raster, error);
    if (status == KB_OK)
        status = kb_blame_file(file, imply_units(keys, &raster, files->stored, error), error);
    if (status == KB_OK)
        status = kb_blame_file(file, convert(keys, &raster, terrain, error), error);
    free(raster.values);
    return status;
}
