/* Grids of numbers, as elevation files and images hold them. */
#ifndef KB_PROBLEMS_TERRAIN_RASTER_H
#define KB_PROBLEMS_TERRAIN_RASTER_H

#include "problems/files/files.h"

enum { KB_MAX_SAMPLES = 100000000 };

/* Of positions on the ground. */
typedef enum kb_ground_unit {
    KB_UNIT_METRES,
    KB_UNIT_DEGREES,
    KB_UNIT_FEET,
    KB_UNIT_US_FEET,
    KB_UNIT_MERCATOR, /* Web Mercator's, which are metres on the equator alone */
    KB_UNIT_UNSTATED,
    KB_UNIT_UNKNOWN, /* stated by a code that is none of these, or is not known */
} kb_ground_unit;

/* Metres in one of a unit of length; 1 for the others. */
double kb_ground_unit_length(kb_ground_unit unit);

typedef struct kb_raster {
    size_t columns, rows;
    float *values; /* row by row from the file's first; NaN where it has no data */

    /* Of an image; `white` is 0 for a file of heights. A colour counts as its channels' mean. */
    double white;
    bool coloured;

    /* Where the samples are, in `unit`. Both steps are 0 if the file does not say. */
    double first[2]; /* of the first value */
    double step[2];  /* to the next column and the next row; step[1] is negative if north is up */
    kb_ground_unit unit;

    double scale, offset; /* a height is offset + scale * value, in `height_unit` */
    kb_ground_unit height_unit;

    /* What a GeoTIFF's coordinate systems imply, where it does not name the unit itself. */
    kb_ground_unit implied_unit, implied_height_unit;
    int code, height_code; /* EPSG's, of an implied unit; for messages */
} kb_raster;

/* Tells the format by the file's first bytes, or for SRTM by its name. Every message names the
 * file. The caller frees `values`, even on failure. */
kb_status kb_raster_read(const kb_file *file, kb_raster *raster, kb_error *error);

/* For the readers: sets the size and allocates zeros, unless that is past the limit. */
kb_status kb_raster_allocate(kb_raster *raster, double columns, double rows, kb_error *error);

/* Whether a value is one that elevation files use for "no data" without saying so. */
bool kb_is_usual_no_data(double value);

/* One a format. Each is given a raster with no values, no unit and a scale of 1. */
typedef kb_status kb_raster_reader(const kb_file *file, kb_raster *raster, kb_error *error);
kb_raster_reader kb_read_tiff, kb_read_png, kb_read_netpbm, kb_read_bmp, kb_read_moving_ai,
    kb_read_esri_ascii, kb_read_hgt;

/* Whether the file begins as MovingAI's grid maps do. One is read as a black and white image. */
bool kb_is_moving_ai(const kb_file *file);

/* Sets a pixel of an image to the mean of its channels. */
void kb_raster_paint(kb_raster *raster, size_t index, const double colour[3]);

/* Passes on a status, and puts the file's name before the message if the input was bad. */
static inline kb_status kb_blame_file(const kb_file *file, kb_status status, kb_error *error)
{
    if (status == KB_BAD_INPUT)
        kb_error_prefix(error, "%s: ", file->path);
    return status;
}

#endif
