/* The samples of a TIFF's first image, through libtiff, which undoes compression and byte order. */
#include "problems/terrain/geotiff.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct source {
    const kb_text *bytes;
    uint64_t offset;
    char complaint[256]; /* libtiff's first */
} source;

static tmsize_t read_bytes(thandle_t handle, void *bytes, tmsize_t wanted)
{
    source *in = handle;
    if (in->offset >= in->bytes->size)
        return 0;
    const size_t left = in->bytes->size - in->offset;
    const size_t size = (size_t)wanted < left ? (size_t)wanted : left;
    memcpy(bytes, in->bytes->data + in->offset, size);
    in->offset += size;
    return (tmsize_t)size;
}

static toff_t size_of(thandle_t handle)
{
    return ((source *)handle)->bytes->size;
}

static toff_t seek(thandle_t handle, toff_t offset, int whence)
{
    source *in = handle;
    in->offset = offset + (whence == SEEK_CUR ? in->offset : whence == SEEK_END ? size_of(in) : 0);
    return in->offset;
}

static int close_nothing(thandle_t handle)
{
    (void)handle;
    return 0;
}

#if TIFFLIB_VERSION >= 20221213
/* Warnings come with no `context`: most only say that libtiff does not know GeoTIFF's tags. */
KB_PRINTF(4, 0)
static int note(TIFF *tiff, void *context, const char *module, const char *format,
                va_list arguments)
{
    (void)tiff;
    (void)module;
    source *in = context;
    if (in && in->complaint[0] == '\0')
        vsnprintf(in->complaint, sizeof in->complaint, format, arguments);
    return 1;
}

/* It is opened to read, so the function to write is never called. */
static TIFF *open_tiff(source *in)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;
    TIFFOpenOptionsSetErrorHandlerExtR(options, note, in);
    TIFFOpenOptionsSetWarningHandlerExtR(options, note, NULL);
    TIFF *tiff = TIFFClientOpenExt("TIFF", "rm", in, read_bytes, read_bytes, seek, close_nothing,
                                   size_of, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}
#else
/* Before 4.5, handlers are the whole process's, and errors go to standard error. */
static TIFF *open_tiff(source *in)
{
    TIFFSetWarningHandler(NULL);
    return TIFFClientOpen("TIFF", "rm", in, read_bytes, read_bytes, seek, close_nothing, size_of,
                          NULL, NULL);
}
#endif

/* A strip is a tile as wide as the image. */
typedef struct layout {
    uint16_t bits, format;
    uint32_t tile_columns, tile_rows;
    bool has_no_data;
    double no_data;
} layout;

static double value_at(const layout *l, const void *samples, size_t i)
{
    const bool has_sign = l->format == SAMPLEFORMAT_INT;
    if (l->format == SAMPLEFORMAT_IEEEFP)
        return l->bits == 32 ? ((const float *)samples)[i] : ((const double *)samples)[i];
    if (l->bits == 8)
        return has_sign ? ((const int8_t *)samples)[i] : ((const uint8_t *)samples)[i];
    if (l->bits == 16)
        return has_sign ? ((const int16_t *)samples)[i] : ((const uint16_t *)samples)[i];
    return has_sign ? (double)((const int32_t *)samples)[i]
                    : (double)((const uint32_t *)samples)[i];
}

static float height_at(const layout *l, const void *samples, size_t i)
{
    const double value = value_at(l, samples, i);
    const bool missing = l->has_no_data ? value == l->no_data : kb_is_usual_no_data(value);
    return missing || !(fabs(value) < 1e30) ? NAN : (float)value;
}

static kb_status read_sample_type(TIFF *tiff, layout *l, kb_error *error)
{
    uint16_t bands = 1, colours = PHOTOMETRIC_MINISBLACK, orientation = ORIENTATION_TOPLEFT;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &bands);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &l->bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &l->format);
    TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &colours);
    TIFFGetField(tiff, TIFFTAG_ORIENTATION, &orientation);
    if (bands != 1)
        return kb_fail(error, KB_BAD_INPUT,
                       "it has %d bands, and heights need one; pick it with gdal_translate -b",
                       bands);
    if (colours == PHOTOMETRIC_PALETTE)
        return kb_fail(error, KB_BAD_INPUT, "it has a palette of colours, not heights");
    if (orientation != ORIENTATION_TOPLEFT)
        return kb_fail(error, KB_BAD_INPUT,
                       "its orientation is %d; only 1, from the top left, is read", orientation);

    const bool whole = l->format == SAMPLEFORMAT_INT || l->format == SAMPLEFORMAT_UINT;
    if (whole ? l->bits != 8 && l->bits != 16 && l->bits != 32
              : l->format != SAMPLEFORMAT_IEEEFP || (l->bits != 32 && l->bits != 64))
        return kb_fail(
            error, KB_BAD_INPUT,
            "its %d-bit samples are neither integers of 8, 16 or 32 bits nor floats of 32 or 64",
            l->bits);

    /* The tag is text, which a float seldom equals until it is rounded too. */
    l->has_no_data = kb_geotiff_no_data(tiff, &l->no_data);
    if (!whole && l->bits == 32)
        l->no_data = (float)l->no_data;
    return KB_OK;
}

static kb_status read_layout(TIFF *tiff, layout *l, kb_raster *raster, kb_error *error)
{
    uint32_t columns = 0, rows = 0;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &columns);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &rows);
    KB_TRY(read_sample_type(tiff, l, error));
    KB_TRY(kb_raster_allocate(raster, columns, rows, error));
    if (TIFFIsTiled(tiff)) {
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &l->tile_columns);
        TIFFGetField(tiff, TIFFTAG_TILELENGTH, &l->tile_rows);
    } else {
        TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &l->tile_rows);
        l->tile_columns = columns;
        l->tile_rows = l->tile_rows < rows ? l->tile_rows : rows;
    }
    const uint64_t samples = (uint64_t)l->tile_columns * l->tile_rows;
    if (samples == 0 || samples > KB_MAX_SAMPLES)
        return kb_fail(error, KB_BAD_INPUT, "its tiles cannot be %u by %u", l->tile_columns,
                       l->tile_rows);
    return KB_OK;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static kb_status read_tile(TIFF *tiff, const layout *l, uint32_t index, void *samples,
                           kb_raster *raster, kb_error *error)
{
    const size_t across = (raster->columns + l->tile_columns - 1) / l->tile_columns;
    const size_t left = index % across * l->tile_columns, top = index / across * l->tile_rows;
    const size_t columns = smaller(l->tile_columns, raster->columns - left);
    const size_t rows = smaller(l->tile_rows, raster->rows - top);
    const bool tiled = TIFFIsTiled(tiff);
    const tmsize_t size = (tmsize_t)(l->tile_columns * (tiled ? l->tile_rows : rows) * l->bits / 8);

    /* GDAL leaves out a tile that has no data at all. */
    const uint64_t offset = TIFFGetStrileOffset(tiff, index);
    const bool absent = offset == 0 && TIFFGetStrileByteCount(tiff, index) == 0;
    if (!absent &&
        (tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiff, index, samples, size) != size)
        return kb_fail(error, KB_BAD_INPUT, "byte %llu: cannot read %s %u: %s",
                       (unsigned long long)offset, tiled ? "tile" : "strip", index,
                       ((const source *)TIFFClientdata(tiff))->complaint);
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; column < columns; column++)
            raster->values[(top + row) * raster->columns + left + column] =
                absent ? NAN : height_at(l, samples, row * l->tile_columns + column);
    }
    return KB_OK;
}

static kb_status read_image(TIFF *tiff, kb_raster *raster, kb_error *error)
{
    layout l = {0};
    KB_TRY(read_layout(tiff, &l, raster, error));
    KB_TRY(kb_geotiff_locate(tiff, raster, error));
    if (raster->step[0] == 0 && l.format == SAMPLEFORMAT_UINT && l.bits <= 16)
        raster->white = l.bits == 8 ? 255 : 65535;

    void *samples = calloc((size_t)l.tile_columns * l.tile_rows, l.bits / 8);
    kb_status status = samples ? KB_OK : kb_fail_memory(error);
    const size_t count = ((raster->columns + l.tile_columns - 1) / l.tile_columns) *
                         ((raster->rows + l.tile_rows - 1) / l.tile_rows);
    for (uint32_t i = 0; i < count && status == KB_OK; i++)
        status = read_tile(tiff, &l, i, samples, raster, error);
    free(samples);
    return status;
}

kb_status kb_read_tiff(const kb_file *file, kb_raster *raster, kb_error *error)
{
    source in = {.bytes = &file->bytes};
    TIFF *tiff = open_tiff(&in);
    if (!tiff)
        return kb_fail(error, KB_BAD_INPUT, "%s: byte %llu: this TIFF is damaged: %s", file->path,
                       (unsigned long long)in.offset, in.complaint);
    const kb_status status = read_image(tiff, raster, error);
    TIFFClose(tiff);
    return kb_blame_file(file, status, error);
}
