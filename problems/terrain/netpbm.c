/* Netpbm's images: black and white (PBM), grey (PGM) and colour (PPM). They are P1, P2 and P3 in
 * text, and P4, P5 and P6 in binary, with one byte a channel or two, the high one first. */
#include "problems/terrain/words.h"

#include <math.h>

typedef enum kind { BITS, GREY, COLOUR } kind;

static kb_status read_header(kb_word_reader *in, kind *k, kb_raster *raster, kb_error *error)
{
    static const char *const names[] = {"the width", "the height", "the value of white"};
    double numbers[3] = {0, 0, 1};
    kb_words_next(in);
    if (in->size < 2 || in->word[1] < '1' || in->word[1] > '6')
        return kb_words_fail(in, error, "a Netpbm image begins with one of P1 to P6");
    *k = (kind)((in->word[1] - '1') % 3);
    for (size_t i = 0; i < (*k == BITS ? 2 : 3); i++) {
        kb_words_next(in);
        KB_TRY(kb_words_number(in, names[i], &numbers[i], error));
        if (!(numbers[i] >= 1) || numbers[i] != floor(numbers[i]) || (i == 2 && numbers[i] > 65535))
            return kb_words_fail(in, error, "%s cannot be %g", names[i], numbers[i]);
    }
    raster->white = numbers[2];
    return kb_words_allocate(in, raster, numbers[0], numbers[1], error);
}

/* 1 is black, and no blank need part the bits. */
static kb_status parse_bits(kb_word_reader *in, kb_raster *raster, kb_error *error)
{
    const size_t count = raster->columns * raster->rows;
    for (size_t i = 0; i < count; i++) {
        if (in->size == 0 || (*in->word != '0' && *in->word != '1'))
            return kb_words_fail(in, error, "expected 0 or 1 after %zu of its %zu by %zu pixels", i,
                                 raster->columns, raster->rows);
        raster->values[i] = *in->word++ == '0' ? 1.0f : 0.0f;
        if (--in->size == 0)
            kb_words_next(in);
    }
    return kb_words_end(in, raster, error);
}

static kb_status parse_text(kb_word_reader *in, kb_raster *raster, kb_error *error)
{
    kind k = GREY;
    KB_TRY(read_header(in, &k, raster, error));
    kb_words_next(in);
    if (k != COLOUR)
        return (k == BITS ? parse_bits : kb_words_values)(in, raster, error);
    for (size_t i = 0; i < raster->columns * raster->rows; i++) {
        double colour[3] = {0};
        for (size_t channel = 0; channel < 3; channel++)
            KB_TRY(kb_words_value(in, raster, i, &colour[channel], error));
        kb_raster_paint(raster, i, colour);
    }
    return kb_words_end(in, raster, error);
}

static kb_status read_shades(const kb_file *file, size_t offset, size_t channels, kb_raster *raster,
                             kb_error *error)
{
    const unsigned char *bytes = (const unsigned char *)file->bytes.data;
    const size_t width = raster->white > 255 ? 2 : 1;
    for (size_t i = 0; i < raster->columns * raster->rows; i++) {
        double colour[3] = {0};
        for (size_t k = 0; k < channels; k++, offset += width) {
            colour[k] = width == 1 ? bytes[offset] : bytes[offset] << 8 | bytes[offset + 1];
            if (colour[k] > raster->white)
                return kb_fail(error, KB_BAD_INPUT,
                               "%s: byte %zu: %g is above the value of white, %g", file->path,
                               offset, colour[k], raster->white);
        }
        if (channels == 1)
            raster->values[i] = (float)colour[0];
        else
            kb_raster_paint(raster, i, colour);
    }
    return KB_OK;
}

static kb_status read_binary(const kb_file *file, kb_raster *raster, kb_error *error)
{
    const char *data = file->bytes.data;
    kb_word_reader in = {file->path, data, data + file->bytes.size, .line = 1};
    kind k = GREY;
    KB_TRY(read_header(&in, &k, raster, error));
    const size_t channels = k == COLOUR ? 3 : 1, columns = raster->columns;
    const size_t row_size =
        k == BITS ? (columns + 7) / 8 : columns * channels * (raster->white > 255 ? 2 : 1);

    /* One blank ends the header. Some programs on Windows write CR LF, which shows in the size. */
    const size_t size = row_size * raster->rows;
    size_t offset = (size_t)(in.at - data) + 1;
    if (in.at[0] == '\r' && in.at[1] == '\n' && file->bytes.size > offset + size)
        offset++;
    if (file->bytes.size < offset + size)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: the file ends at byte %zu, and its %zu by %zu pixels need %zu",
                       file->path, file->bytes.size, columns, raster->rows, offset + size);
    if (k != BITS)
        return read_shades(file, offset, channels, raster, error);
    for (size_t i = 0; i < columns * raster->rows; i++) {
        const unsigned char byte =
            (unsigned char)data[offset + i / columns * row_size + i % columns / 8];
        raster->values[i] = (byte & 0x80U >> i % columns % 8) == 0 ? 1.0f : 0.0f;
    }
    return KB_OK;
}

kb_status kb_read_netpbm(const kb_file *file, kb_raster *raster, kb_error *error)
{
    const bool binary = file->bytes.data[0] == 'P' && file->bytes.data[1] >= '4';
    return binary ? read_binary(file, raster, error)
                  : kb_words_parse(file, parse_text, raster, error);
}
