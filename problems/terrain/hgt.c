/* SRTM tiles: one degree square, in big-endian 16-bit metres, from the north-west corner. */
#include "problems/terrain/raster.h"

#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Such as N40: a letter for the sign, then `digits` digits. NaN if that is not there. */
static double degrees_at(const char *text, const char signs[2], size_t digits)
{
    const int letter = toupper((unsigned char)text[0]);
    if ((letter != signs[0] && letter != signs[1]) || strspn(text + 1, "0123456789") != digits)
        return NAN;
    const double degrees = (double)strtol(text + 1, NULL, 10);
    return letter == signs[0] ? degrees : -degrees;
}

/* The name alone says where the tile is: N40W106 has its south-west corner there. */
static void locate(const char *path, kb_raster *raster)
{
    for (const char *at = kb_base_name(path); *at; at++) {
        const double south = degrees_at(at, "NS", 2);
        const double west = isnan(south) ? NAN : degrees_at(at + 3, "EW", 3);
        if (isnan(west))
            continue;
        raster->first[0] = west;
        raster->first[1] = south + 1;
        raster->step[0] = 1 / (double)(raster->columns - 1);
        raster->step[1] = -1 / (double)(raster->rows - 1);
        raster->unit = KB_UNIT_DEGREES;
        return;
    }
}

kb_status kb_read_hgt(const kb_file *file, kb_raster *raster, kb_error *error)
{
    const size_t size = file->bytes.size;
    const double side = round(sqrt((double)size / 2));
    if (2 * side * side != (double)size || side < 2)
        return kb_fail(
            error, KB_BAD_INPUT,
            "%s: %zu bytes are no square of 16-bit heights; an SRTM tile has 2884802 or 25934402",
            file->path, size);
    KB_TRY(kb_blame_file(file, kb_raster_allocate(raster, side, side, error), error));

    const unsigned char *bytes = (const unsigned char *)file->bytes.data;
    for (size_t i = 0; i < size / 2; i++) {
        const int16_t height = (int16_t)(bytes[2 * i] << 8 | bytes[2 * i + 1]);
        raster->values[i] = height == INT16_MIN ? NAN : (float)height;
    }
    locate(file->path, raster);
    return KB_OK;
}
