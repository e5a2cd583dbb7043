/* Netpbm's grey maps: P2 in text, and P5 in one byte a pixel or two, the high one first. */
#include "bench/files/terrain/words.h"

#include <math.h>

static kb_status read_header(kb_word_reader *in, kb_raster *raster, kb_error *error)
{
    static const char *const names[] = {"the width", "the height", "the value of white"};
    double numbers[3];
    kb_words_next(in);
    for (size_t i = 0; i < 3; i++) {
        kb_words_next(in);
        KB_TRY(kb_words_number(in, names[i], &numbers[i], error));
        if (!(numbers[i] >= 1) || numbers[i] != floor(numbers[i]) || (i == 2 && numbers[i] > 65535))
            return kb_words_fail(in, error, "%s cannot be %g", names[i], numbers[i]);
    }
    raster->white = numbers[2];
    const kb_status status = kb_raster_allocate(raster, numbers[0], numbers[1], error);
    if (status == KB_BAD_INPUT)
        kb_error_prefix(error, "%s: ", in->path);
    return status;
}

static kb_status parse_text(kb_word_reader *in, kb_raster *raster, kb_error *error)
{
    KB_TRY(read_header(in, raster, error));
    kb_words_next(in);
    return kb_words_values(in, raster, error);
}

static kb_status read_binary(const kb_file *file, kb_raster *raster, kb_error *error)
{
    const char *data = file->bytes.data;
    kb_word_reader in = {file->path, data, data + file->bytes.size, .line = 1};
    KB_TRY(read_header(&in, raster, error));

    /* One blank ends the header. Some programs on Windows write CR LF, which shows in the size. */
    const size_t width = raster->white > 255 ? 2 : 1, count = raster->columns * raster->rows;
    size_t offset = (size_t)(in.at - data) + 1;
    if (in.at[0] == '\r' && in.at[1] == '\n' && file->bytes.size > offset + width * count)
        offset++;
    if (file->bytes.size < offset + width * count)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: the file ends at byte %zu, and its %zu by %zu pixels need %zu",
                       file->path, file->bytes.size, raster->columns, raster->rows,
                       offset + width * count);

    const unsigned char *bytes = (const unsigned char *)data;
    for (size_t i = 0; i < count; i++, offset += width) {
        const int value = width == 1 ? bytes[offset] : bytes[offset] << 8 | bytes[offset + 1];
        if (value > raster->white)
            return kb_fail(error, KB_BAD_INPUT, "%s: byte %zu: %d is above the value of white, %g",
                           file->path, offset, value, raster->white);
        raster->values[i] = (float)value;
    }
    return KB_OK;
}

kb_status kb_read_pgm(const kb_file *file, kb_raster *raster, kb_error *error)
{
    return file->bytes.data[1] == '5' ? read_binary(file, raster, error)
                                      : kb_words_parse(file, parse_text, raster, error);
}
