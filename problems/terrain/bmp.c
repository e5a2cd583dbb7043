/* Windows bitmaps: 1 to 32 bits a pixel, with a palette or bit masks, plain or in runs. */
#include "problems/terrain/raster.h"

#include <math.h>

enum { FILE_HEADER = 14, CORE_HEADER = 12, INFO_HEADER = 40, ALPHA_HEADER = 56 };
enum { PLAIN, RUNS_OF_BYTES, RUNS_OF_NIBBLES, MASKS, MASKS_WITH_ALPHA = 6 };

typedef struct bitmap {
    const unsigned char *bytes;
    size_t size;
    kb_raster *raster;
    kb_error *error;

    size_t pixels_at, palette_at, entry_size, colour_count;
    uint32_t bits, compression;
    uint32_t masks[4]; /* red, green, blue and alpha */
    bool top_down;
} bitmap;

/* Little-endian. What is past the end counts as 0. */
static uint32_t number_at(const bitmap *b, size_t offset, size_t size)
{
    uint32_t number = 0;
    while (size-- > 0)
        number = number << 8 | (offset + size < b->size ? b->bytes[offset + size] : 0);
    return number;
}

static kb_status refuse_end(const bitmap *b)
{
    return kb_fail(b->error, KB_BAD_INPUT, "the file ends at byte %zu, before its last pixel",
                   b->size);
}

static void read_masks(bitmap *b, size_t header)
{
    const uint32_t width = b->bits == 16 ? 5 : 8;
    for (uint32_t i = 0; i < 3; i++)
        b->masks[i] = ((1U << width) - 1) << (2 - i) * width;
    const size_t given = b->compression == PLAIN                            ? 0
                         : b->compression == MASKS && header < ALPHA_HEADER ? 3
                                                                            : 4;
    for (size_t i = 0; i < given; i++)
        b->masks[i] = number_at(b, FILE_HEADER + INFO_HEADER + 4 * i, 4);
}

static bool is_known_layout(const bitmap *b)
{
    if (b->compression == RUNS_OF_BYTES || b->compression == RUNS_OF_NIBBLES)
        return b->bits == (b->compression == RUNS_OF_BYTES ? 8 : 4);
    if (b->bits == 16 || b->bits == 32)
        return b->compression == PLAIN || b->compression == MASKS ||
               b->compression == MASKS_WITH_ALPHA;
    return b->compression == PLAIN && (b->bits == 24 || (b->bits > 0 && 8 % b->bits == 0));
}

static kb_status read_header(bitmap *b)
{
    const size_t header = number_at(b, FILE_HEADER, 4);
    const bool core = header == CORE_HEADER; /* OS/2's, with fields half as wide */
    b->pixels_at = number_at(b, 10, 4);
    b->palette_at = FILE_HEADER + header;
    if (b->size < FILE_HEADER + CORE_HEADER || b->size < b->pixels_at)
        return refuse_end(b);
    if ((!core && header < INFO_HEADER) || b->pixels_at < b->palette_at)
        return kb_fail(b->error, KB_BAD_INPUT, "byte 14: a BMP's header cannot have %zu bytes",
                       header);
    b->bits = number_at(b, core ? 24 : 28, 2);
    b->compression = core ? PLAIN : number_at(b, 30, 4);
    if (!is_known_layout(b))
        return kb_fail(b->error, KB_BAD_INPUT,
                       "a BMP of %u bits a pixel with compression %u is not read; save it as PNG",
                       b->bits, b->compression);
    b->entry_size = core ? 3 : 4;
    b->colour_count = (b->pixels_at - b->palette_at) / b->entry_size;
    read_masks(b, header);

    const double width = (int32_t)number_at(b, 18, core ? 2 : 4);
    const double height = (int32_t)(core ? number_at(b, 20, 2) : number_at(b, 22, 4));
    b->top_down = height < 0;
    b->raster->white = 255;
    return kb_raster_allocate(b->raster, width, fabs(height), b->error);
}

/* `row` counts in the file's order. */
static size_t index_of(const bitmap *b, size_t column, size_t row)
{
    return (b->top_down ? row : b->raster->rows - 1 - row) * b->raster->columns + column;
}

/* The `place`th of the palette's indices that are packed from `offset` on, the high bits first. */
static uint32_t packed_at(const bitmap *b, size_t offset, size_t place)
{
    const size_t bit = place * b->bits;
    return number_at(b, offset + bit / 8, 1) >> (8 - b->bits - bit % 8) & ((1U << b->bits) - 1);
}

/* From 0 to 255. */
static double channel_of(uint32_t pixel, uint32_t mask)
{
    return mask == 0 ? 0 : round(255.0 * (pixel & mask) / mask);
}

/* A pixel that is not opaque has no data, unless all are transparent: some programs leave alpha at
 * 0. With a palette, the values are its indices until apply_palette. */
static kb_status read_rows(const bitmap *b)
{
    kb_raster *raster = b->raster;
    const size_t used = (raster->columns * b->bits + 7) / 8, stride = (used + 3) / 4 * 4;
    const size_t width = b->bits / 8, end = b->pixels_at + stride * (raster->rows - 1) + used;
    if (b->size < end)
        return refuse_end(b);
    bool has_alpha = false;
    for (size_t at = b->pixels_at; b->masks[3] != 0 && at < end; at += width)
        has_alpha |= (number_at(b, at, width) & b->masks[3]) != 0;

    for (size_t row = 0, at = b->pixels_at; row < raster->rows; row++, at += stride) {
        for (size_t column = 0; column < raster->columns; column++) {
            const size_t index = index_of(b, column, row);
            const uint32_t pixel = number_at(b, at + column * width, width);
            if (b->bits <= 8)
                raster->values[index] = (float)packed_at(b, at, column);
            else if (has_alpha && (pixel & b->masks[3]) != b->masks[3])
                raster->values[index] = NAN;
            else
                kb_raster_paint(raster, index,
                                (double[]){channel_of(pixel, b->masks[0]),
                                           channel_of(pixel, b->masks[1]),
                                           channel_of(pixel, b->masks[2])});
        }
    }
    return KB_OK;
}

/* Pairs of bytes: a count and what to repeat; or 0 and an escape. Pixels that are skipped have the
 * palette's first colour, and those past a row's end are dropped. */
static kb_status read_runs(const bitmap *b)
{
    enum { END_OF_ROW, END_OF_IMAGE, JUMP };
    const kb_raster *raster = b->raster;
    for (size_t at = b->pixels_at, column = 0, row = 0; row < raster->rows;) {
        if (at + 2 > b->size)
            return refuse_end(b);
        const size_t repeats = b->bytes[at], escape = b->bytes[at + 1];
        at += 2;
        if (repeats > 0 || escape > JUMP) {
            const size_t count = repeats > 0 ? repeats : escape;
            for (size_t i = 0; i < count && column < raster->columns; i++)
                raster->values[index_of(b, column++, row)] =
                    (float)(repeats > 0 ? packed_at(b, at - 1, i % (8 / b->bits))
                                        : packed_at(b, at, i));
            at += repeats > 0 ? 0 : (count * b->bits + 15) / 16 * 2;
        } else if (escape == JUMP) {
            column += number_at(b, at, 1);
            row += number_at(b, at + 1, 1);
            at += 2;
        } else {
            column = 0;
            row = escape == END_OF_ROW ? row + 1 : raster->rows;
        }
    }
    return KB_OK;
}

static kb_status apply_palette(const bitmap *b)
{
    kb_raster *raster = b->raster;
    for (size_t i = 0; i < raster->columns * raster->rows; i++) {
        const size_t entry = (size_t)raster->values[i];
        if (entry >= b->colour_count)
            return kb_fail(b->error, KB_BAD_INPUT,
                           "a pixel has the colour %zu, and the palette has only %zu", entry,
                           b->colour_count);
        const unsigned char *colour = b->bytes + b->palette_at + entry * b->entry_size;
        kb_raster_paint(raster, i, (double[]){colour[2], colour[1], colour[0]});
    }
    return KB_OK;
}

static kb_status decode(bitmap *b)
{
    KB_TRY(read_header(b));
    const bool in_runs = b->compression == RUNS_OF_BYTES || b->compression == RUNS_OF_NIBBLES;
    KB_TRY(in_runs ? read_runs(b) : read_rows(b));
    return b->bits <= 8 ? apply_palette(b) : KB_OK;
}

kb_status kb_read_bmp(const kb_file *file, kb_raster *raster, kb_error *error)
{
    bitmap b = {(const unsigned char *)file->bytes.data, file->bytes.size, raster, .error = error};
    return kb_blame_file(file, decode(&b), error);
}
