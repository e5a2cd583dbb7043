#include "problems/terrain/raster.h"

#include "core/base/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

double kb_ground_unit_length(kb_ground_unit unit)
{
    return unit == KB_UNIT_FEET ? 0.3048 : unit == KB_UNIT_US_FEET ? 1200.0 / 3937 : 1;
}

kb_status kb_raster_allocate(kb_raster *raster, double columns, double rows, kb_error *error)
{
    if (columns < 1 || rows < 1)
        return kb_fail(error, KB_BAD_INPUT, "a grid of %.15g by %.15g samples is empty", columns,
                       rows);
    if (!(columns * rows <= KB_MAX_SAMPLES))
        return kb_fail(error, KB_BAD_INPUT, "%.15g by %.15g samples are past the limit of %d",
                       columns, rows, KB_MAX_SAMPLES);
    raster->columns = (size_t)columns;
    raster->rows = (size_t)rows;
    raster->values = calloc(raster->columns * raster->rows, sizeof *raster->values);
    return raster->values ? KB_OK : kb_fail_memory(error);
}

void kb_raster_paint(kb_raster *raster, size_t index, const double colour[3])
{
    raster->values[index] = (float)(colour[0] + colour[1] + colour[2]) / 3;
    raster->coloured |= colour[0] != colour[1] || colour[0] != colour[2];
}

bool kb_is_usual_no_data(double value)
{
    return value == -9999 || value == -32767 || value == -32768 || value == -99999 ||
           value == -999999 || !(fabs(value) < 1e30);
}

/* `refusal` says why a format that is known cannot be read. */
static const struct {
    const char *magic;
    size_t size;
    kb_raster_reader *read;
    const char *refusal;
} formats[] = {
    {"II*\0", 4, .read = kb_read_tiff},
    {"MM\0*", 4, .read = kb_read_tiff},
    {"II+\0", 4, .read = kb_read_tiff},
    {"MM\0+", 4, .read = kb_read_tiff},
    {"\x89PNG", 4, .read = kb_read_png},
    {"BM", 2, .read = kb_read_bmp},
    {"P1", 2, .read = kb_read_netpbm},
    {"P2", 2, .read = kb_read_netpbm},
    {"P3", 2, .read = kb_read_netpbm},
    {"P4", 2, .read = kb_read_netpbm},
    {"P5", 2, .read = kb_read_netpbm},
    {"P6", 2, .read = kb_read_netpbm},
    {"\xef\xbb\xbfP", 4, .read = kb_read_netpbm},
    {"\xff\xfeP\0", 4, .read = kb_read_netpbm},
    {"PK\3\4", 4, .refusal = "this is a zip archive; unpack it first"},
    {"\x1f\x8b", 2, .refusal = "this is compressed with gzip; unpack it first"},
    {"\xff\xd8\xff", 3, .refusal = "this is a JPEG image; save it as PNG or PGM"},
    {"version https://git-lfs", 23, .refusal = "this is a Git LFS pointer; run git lfs pull"},
};

kb_status kb_raster_read(const kb_file *file, kb_raster *raster, kb_error *error)
{
    *raster = (kb_raster){.scale = 1};
    raster->unit = raster->height_unit = KB_UNIT_UNSTATED;
    raster->implied_unit = raster->implied_height_unit = KB_UNIT_UNSTATED;
    if (file->bytes.size == 0)
        return kb_fail(error, KB_BAD_INPUT, "%s: the file is empty", file->path);
    const char *extension = strrchr(file->path, '.');
    if (extension && strcasecmp(extension, ".hgt") == 0)
        return kb_read_hgt(file, raster, error);

    for (size_t i = 0; i < KB_COUNT(formats); i++) {
        if (file->bytes.size < formats[i].size ||
            memcmp(file->bytes.data, formats[i].magic, formats[i].size) != 0)
            continue;
        return formats[i].read
                   ? formats[i].read(file, raster, error)
                   : kb_fail(error, KB_BAD_INPUT, "%s: %s", file->path, formats[i].refusal);
    }
    return (kb_is_moving_ai(file) ? kb_read_moving_ai : kb_read_esri_ascii)(file, raster, error);
}
