/* MovingAI's grid maps: "type", "height", "width" and "map", then a line of letters a row. */
#include "problems/terrain/words.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

static bool is_at(const kb_word_reader *in, const char *word)
{
    return in->size == strlen(word) && strncasecmp(in->word, word, in->size) == 0;
}

static kb_status read_header(kb_word_reader *in, kb_raster *raster, kb_error *error)
{
    double sides[2] = {0};
    for (kb_words_next(in); !is_at(in, "map"); kb_words_next(in)) {
        const bool is_type = is_at(in, "type"), is_height = is_at(in, "height");
        if (!is_type && !is_height && !is_at(in, "width"))
            return kb_words_fail(in, error, "expected type, height, width or map");
        kb_words_next(in);
        if (is_type)
            continue;
        const char *name = is_height ? "the height" : "the width";
        double *side = &sides[is_height];
        KB_TRY(kb_words_number(in, name, side, error));
        if (!(*side >= 1) || *side != floor(*side))
            return kb_words_fail(in, error, "%s cannot be %g", name, *side);
    }
    if (sides[0] == 0 || sides[1] == 0)
        return kb_words_fail(in, error, "the header needs a height and a width");
    raster->white = 1;
    return kb_words_allocate(in, raster, sides[0], sides[1], error);
}

/* Ground and swamp can be entered. What is out of bounds, trees and water cannot. */
static kb_status parse(kb_word_reader *in, kb_raster *raster, kb_error *error)
{
    KB_TRY(read_header(in, raster, error));
    for (size_t row = 0; row < raster->rows; row++) {
        if (!kb_words_next(in))
            return kb_words_fail(in, error, "the file ends after %zu of its %zu rows", row,
                                 raster->rows);
        if (in->size != raster->columns)
            return kb_words_fail(in, error, "the row has %zu cells, and the width is %zu", in->size,
                                 raster->columns);
        for (size_t column = 0; column < raster->columns; column++) {
            const int letter = toupper((unsigned char)in->word[column]);
            if (!strchr(".GS@OTW", letter))
                return kb_words_fail(in, error, "cell %zu is none of . G S @ O T W", column + 1);
            raster->values[row * raster->columns + column] = strchr(".GS", letter) ? 1.0f : 0.0f;
        }
    }
    kb_words_next(in);
    return kb_words_end(in, raster, error);
}

bool kb_is_moving_ai(const kb_file *file)
{
    /* The ASCII characters alone, which are the same in every encoding. */
    char start[1024] = {0};
    size_t count = 0;
    for (size_t i = 0; i < file->bytes.size && i < sizeof start - 1; i++) {
        const unsigned char byte = (unsigned char)file->bytes.data[i];
        if (byte > 0 && byte < 0x80)
            start[count++] = (char)byte;
    }
    kb_word_reader in = {file->path, start, start + count, .line = 1};
    kb_words_next(&in);
    const bool begins = is_at(&in, "type") || is_at(&in, "height") || is_at(&in, "width");
    return begins && kb_words_next(&in) && *in.word != ':';
}

kb_status kb_read_moving_ai(const kb_file *file, kb_raster *raster, kb_error *error)
{
    return kb_words_parse(file, parse, raster, error);
}
