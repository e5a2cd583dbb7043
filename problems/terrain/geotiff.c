#include "problems/terrain/geotiff.h"

#include "problems/terrain/epsg.h"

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
    GEOGRAPHIC_SYSTEM_KEY = 2048,
    ANGULAR_UNITS_KEY = 2054,
    PROJECTED_SYSTEM_KEY = 3072,
    LINEAR_UNITS_KEY = 3076,
    VERTICAL_SYSTEM_KEY = 4096,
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

/* NULL unless the tag has at least `min_count` values of that type. How libtiff passes the count
 * depends on whether its version knows the tag. */
static const void *get_values(TIFF *tiff, uint32_t tag, TIFFDataType type, size_t min_count,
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
    return *count >= min_count ? values : NULL;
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

static kb_ground_unit length_unit(int code)
{
    return code == METRE     ? KB_UNIT_METRES
           : code == FOOT    ? KB_UNIT_FEET
           : code == US_FOOT ? KB_UNIT_US_FEET
                             : KB_UNIT_UNKNOWN;
}

/* A key that names the unit comes before the coordinate system, which GeoTIFF 1.1 gives alone. */
static void read_ground_unit(TIFF *tiff, kb_raster *raster)
{
    const int model = get_key(tiff, MODEL_TYPE_KEY), length = get_key(tiff, LINEAR_UNITS_KEY);
    const int projected = get_key(tiff, PROJECTED_SYSTEM_KEY);
    const int geographic = get_key(tiff, GEOGRAPHIC_SYSTEM_KEY);
    if (model == GEOGRAPHIC || (model == 0 && geographic != 0 && projected == 0 && length == 0)) {
        const int angle = get_key(tiff, ANGULAR_UNITS_KEY);
        raster->unit = model == GEOGRAPHIC ? KB_UNIT_DEGREES : KB_UNIT_UNSTATED;
        raster->code = angle != 0 ? angle : geographic;
        raster->implied_unit = angle == 0 ? kb_epsg_geographic_unit(geographic)
                               : angle == DEGREE || angle == SOME_DEGREE ? KB_UNIT_DEGREES
                                                                         : KB_UNIT_UNKNOWN;
    } else if (projected == WEB_MERCATOR) {
        raster->unit = KB_UNIT_MERCATOR;
    } else if (length != 0) {
        raster->code = length;
        *(length_unit(length) == KB_UNIT_UNKNOWN ? &raster->implied_unit : &raster->unit) =
            length_unit(length);
    } else {
        raster->unit = model == PROJECTED ? KB_UNIT_METRES : KB_UNIT_UNSTATED;
        raster->code = projected;
        if (projected != 0)
            raster->implied_unit = kb_epsg_projected_unit(projected);
    }
}

static void read_height_unit(TIFF *tiff, kb_raster *raster)
{
    const int length = get_key(tiff, VERTICAL_UNITS_KEY),
              system = get_key(tiff, VERTICAL_SYSTEM_KEY);
    const char *metadata = get_text(tiff, GDAL_METADATA_TAG);
    /* GeoTIFF 1.0 has codes of its own for ellipsoids and datums, which imply no unit. */
    const bool is_datum = (system >= 5001 && system <= 5033) || (system >= 5101 && system <= 5106);
    raster->height_code = length != 0 ? length : system;
    if (length != 0)
        *(length_unit(length) == KB_UNIT_UNKNOWN ? &raster->implied_height_unit
                                                 : &raster->height_unit) = length_unit(length);
    else if (strcasestr(metadata, "role=\"unittype\">m"))
        raster->height_unit = KB_UNIT_METRES;
    else if (strcasestr(metadata, "role=\"unittype\">f"))
        raster->height_unit = KB_UNIT_FEET;
    else if (strcasestr(metadata, "role=\"unittype\">us"))
        raster->implied_height_unit = KB_UNIT_US_FEET;
    else if (system != 0 && !is_datum)
        raster->implied_height_unit = kb_epsg_vertical_unit(system);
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
    read_ground_unit(tiff, raster);
    read_height_unit(tiff, raster);
    return read_placement(tiff, raster, error);
}

bool kb_geotiff_no_data(TIFF *tiff, double *value)
{
    const char *text = get_text(tiff, GDAL_NO_DATA_TAG);
    char *end = NULL;
    *value = strtod(text, &end);
    return end != text;
}
