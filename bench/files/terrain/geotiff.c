#include "bench/files/terrain/geotiff.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PIXEL_SCALE_TAG = 33550,
    TIE_POINT_TAG = 33922,
    TRANSFORMATION_TAG = 34264,
    KEY_DIRECTORY_TAG = 34735,
    GDAL_METADATA_TAG = 42112,
    GDAL_NO_DATA_TAG = 42113,
};

enum {
    MODEL_TYPE_KEY = 1024,
    RASTER_TYPE_KEY = 1025,
    ANGULAR_UNITS_KEY = 2054,
    PROJECTED_SYSTEM_KEY = 3072,
    LINEAR_UNITS_KEY = 3076,
    VERTICAL_UNITS_KEY = 4099,
};

enum { PROJECTED = 1, GEOGRAPHIC = 2, PIXEL_IS_POINT = 2 };

/* EPSG's codes. */
enum {
    WEB_MERCATOR = 3857,
    METRE = 9001,
    FOOT = 9002,
    US_FOOT = 9003,
    DEGREE = 9102,
    SOME_DEGREE = 9122
};

/* NULL unless the tag has at least `least` values of that type. How libtiff passes the count
 * depends on whether its version knows the tag. */
static const void *get_values(TIFF *tiff, uint32_t tag, TIFFDataType type, size_t least,
                              size_t *count)
{
    const TIFFField *field = TIFFFindField(tiff, tag, TIFF_ANY);
    void *values = NULL;
    uint32_t wide = 0;
    uint16_t narrow = 0;
    if (!field || TIFFFieldDataType(field) != type)
        return NULL;
    if (!TIFFFieldPassCount(field)) {
        if (type == TIFF_ASCII && TIFFGetField(tiff, tag, &values))
            wide = (uint32_t)strlen(values) + 1;
    } else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
        TIFFGetField(tiff, tag, &wide, &values);
    } else {
        TIFFGetField(tiff, tag, &narrow, &values);
    }
    *count = (size_t)wide + narrow;
    return *count >= least ? values : NULL;
}

static const char *get_text(TIFF *tiff, uint32_t tag)
{
    size_t count = 0;
    const char *text = get_values(tiff, tag, TIFF_ASCII, 1, &count);
    return text && memchr(text, '\0', count) ? text : "";
}

/* After a header of four, each key has four numbers: its name, 0 if its value is a short, a count
 * and that value. 0 if the key is not there. */
static int get_key(TIFF *tiff, int key)
{
    size_t count = 0;
    const uint16_t *keys = get_values(tiff, KEY_DIRECTORY_TAG, TIFF_SHORT, 4, &count);
    for (size_t i = 4; keys && i + 4 <= count; i += 4) {
        if (keys[i] == key && keys[i + 1] == 0)
            return keys[i + 3];
    }
    return 0;
}

static kb_status read_placement(TIFF *tiff, kb_raster *raster, kb_error *error)
{
    size_t count = 0;
    const double *matrix = get_values(tiff, TRANSFORMATION_TAG, TIFF_DOUBLE, 16, &count);
    const double *scale = get_values(tiff, PIXEL_SCALE_TAG, TIFF_DOUBLE, 2, &count);
    const double *tie = get_values(tiff, TIE_POINT_TAG, TIFF_DOUBLE, 6, &count);
    if (!scale && matrix && (matrix[1] != 0 || matrix[4] != 0))
        return kb_fail(error, KB_BAD_INPUT, "the grid is rotated; turn it north up with gdalwarp");

    const double to_centre = get_key(tiff, RASTER_TYPE_KEY) == PIXEL_IS_POINT ? 0 : 0.5;
    for (size_t axis = 0; axis < 2 && (scale || matrix); axis++) {
        double step = 0, corner = 0;
        if (scale) {
            step = axis == 0 ? scale[0] : -scale[1];
            corner = tie ? tie[3 + axis] - tie[axis] * step : 0;
        } else {
            step = matrix[5 * axis];
            corner = matrix[4 * axis + 3];
        }
        if (step == 0 || !isfinite(step) || !isfinite(corner))
            return kb_fail(error, KB_BAD_INPUT, "the grid cannot have a step of %g from %g", step,
                           corner);
        raster->step[axis] = step;
        raster->first[axis] = corner + to_centre * step;
    }
    return KB_OK;
}

/* Leaves `unit` alone if the key is not there. */
static kb_status read_length_unit(TIFF *tiff, int key, kb_ground_unit *unit, kb_error *error)
{
    const int code = get_key(tiff, key);
    if (code != 0 && code != METRE && code != FOOT && code != US_FOOT)
        return kb_fail(error, KB_BAD_INPUT,
                       "its unit of length, EPSG %d, is neither the metre nor a foot", code);
    if (code != 0)
        *unit = code == METRE ? KB_UNIT_METRES : code == FOOT ? KB_UNIT_FEET : KB_UNIT_US_FEET;
    return KB_OK;
}

static kb_status read_units(TIFF *tiff, kb_raster *raster, kb_error *error)
{
    const int model = get_key(tiff, MODEL_TYPE_KEY), angle = get_key(tiff, ANGULAR_UNITS_KEY);
    if (model == GEOGRAPHIC) {
        if (angle != 0 && angle != DEGREE && angle != SOME_DEGREE)
            return kb_fail(error, KB_BAD_INPUT, "its unit of angle, EPSG %d, is not the degree",
                           angle);
        raster->unit = KB_UNIT_DEGREES;
    } else if (get_key(tiff, PROJECTED_SYSTEM_KEY) == WEB_MERCATOR) {
        raster->unit = KB_UNIT_MERCATOR;
    } else {
        raster->unit = model == PROJECTED ? KB_UNIT_METRES : KB_UNIT_UNSTATED;
        KB_TRY(read_length_unit(tiff, LINEAR_UNITS_KEY, &raster->unit, error));
    }

    /* Heights are in the grid's own unit of length unless the file names another. */
    kb_ground_unit vertical = raster->unit;
    const char *metadata = get_text(tiff, GDAL_METADATA_TAG);
    if (strcasestr(metadata, "role=\"unittype\">m"))
        vertical = KB_UNIT_METRES;
    else if (strcasestr(metadata, "role=\"unittype\">f"))
        vertical = KB_UNIT_FEET;
    KB_TRY(read_length_unit(tiff, VERTICAL_UNITS_KEY, &vertical, error));
    raster->scale *= kb_ground_unit_length(vertical);
    raster->offset *= kb_ground_unit_length(vertical);
    return KB_OK;
}

/* GDAL writes <Item name="SCALE" sample="0" role="scale">0.1</Item>. */
static double metadata_number(TIFF *tiff, const char *before, double otherwise)
{
    const char *found = strstr(get_text(tiff, GDAL_METADATA_TAG), before);
    return found ? strtod(found + strlen(before), NULL) : otherwise;
}

kb_status kb_geotiff_locate(TIFF *tiff, kb_raster *raster, kb_error *error)
{
    raster->scale = metadata_number(tiff, "role=\"scale\">", 1);
    raster->offset = metadata_number(tiff, "role=\"offset\">", 0);
    if (raster->scale == 0 || !isfinite(raster->scale) || !isfinite(raster->offset))
        return kb_fail(error, KB_BAD_INPUT,
                       "its heights cannot have a scale of %g and an offset of %g", raster->scale,
                       raster->offset);
    KB_TRY(read_placement(tiff, raster, error));
    return read_units(tiff, raster, error);
}

bool kb_geotiff_no_data(TIFF *tiff, double *value)
{
    const char *text = get_text(tiff, GDAL_NO_DATA_TAG);
    char *end = NULL;
    *value = strtod(text, &end);
    return end != text;
}
