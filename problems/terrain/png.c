/* PNG images, through libpng. Values are taken as stored: a gamma is not applied. */
#include "problems/terrain/raster.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

typedef struct decoding {
    const kb_file *file;
    size_t offset;
    kb_error *error;
    png_structp png;
    png_infop info;
    unsigned char *pixels;
} decoding;

static void give_up(png_structp png, const char *message)
{
    const decoding *d = png_get_error_ptr(png);
    kb_error_set(d->error, "byte %zu: %s", d->offset, message);
    png_longjmp(png, 1);
}

static void ignore(png_structp png, const char *message)
{
    (void)png;
    (void)message;
}

static void read_bytes(png_structp png, unsigned char *bytes, size_t size)
{
    decoding *d = png_get_io_ptr(png);
    if (size > d->file->bytes.size - d->offset)
        png_error(png, "the file ends too soon");
    memcpy(bytes, d->file->bytes.data + d->offset, size);
    d->offset += size;
}

/* A pixel that is not opaque has no data. */
static void convert(const unsigned char *pixel, size_t channels, size_t width, kb_raster *raster)
{
    const size_t colours = channels < 3 ? 1 : 3;
    for (size_t i = 0; i < raster->columns * raster->rows; i++) {
        int samples[4] = {0}, sum = 0;
        for (size_t k = 0; k < channels; k++, pixel += width) {
            samples[k] = width == 1 ? pixel[0] : pixel[0] << 8 | pixel[1];
            sum += k < colours ? samples[k] : 0;
        }
        const bool opaque = channels == colours || samples[colours] == raster->white;
        raster->values[i] = opaque ? (float)sum / (float)colours : NAN;
        raster->coloured |=
            opaque && colours == 3 && (samples[0] != samples[1] || samples[0] != samples[2]);
    }
}

static kb_status decode(decoding *d, kb_raster *raster)
{
    if (setjmp(png_jmpbuf(d->png)))
        return KB_BAD_INPUT;
    png_set_read_fn(d->png, d, read_bytes);
    png_read_info(d->png, d->info);
    KB_TRY(kb_raster_allocate(raster, png_get_image_width(d->png, d->info),
                              png_get_image_height(d->png, d->info), d->error));
    png_set_expand(d->png);
    const int passes = png_set_interlace_handling(d->png);
    png_read_update_info(d->png, d->info);

    const size_t row_size = png_get_rowbytes(d->png, d->info);
    d->pixels = calloc(raster->rows, row_size);
    if (!d->pixels)
        return kb_fail_memory(d->error);
    for (int pass = 0; pass < passes; pass++) {
        for (size_t row = 0; row < raster->rows; row++)
            png_read_row(d->png, d->pixels + row * row_size, NULL);
    }
    const size_t width = png_get_bit_depth(d->png, d->info) == 16 ? 2 : 1;
    raster->white = width == 2 ? 65535 : 255;
    convert(d->pixels, png_get_channels(d->png, d->info), width, raster);
    return KB_OK;
}

kb_status kb_read_png(const kb_file *file, kb_raster *raster, kb_error *error)
{
    decoding d = {.file = file, .error = error};
    d.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &d, give_up, ignore);
    d.info = d.png ? png_create_info_struct(d.png) : NULL;
    const kb_status status = d.info ? decode(&d, raster) : kb_fail_memory(error);
    png_destroy_read_struct(&d.png, &d.info, NULL);
    free(d.pixels);
    return kb_blame_file(file, status, error);
}
