/* ESRI ASCII grids: a header of names and numbers, then the values from the north-west corner. */
#include "problems/files/scalars.h"
#include "problems/terrain/words.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    COLUMNS,
    ROWS,
    X_CORNER,
    Y_CORNER,
    X_CENTER,
    Y_CENTER,
    CELL_SIZE,
    DX,
    DY,
    NO_DATA,
    KEY_COUNT
};

static const char *const keys[KEY_COUNT + 1] = {
    "ncols",     "nrows",    "xllcorner", "yllcorner", "xllcenter",
    "yllcenter", "cellsize", "dx",        "dy",        "nodata_value"};

typedef struct header {
    bool given[KEY_COUNT];
    double values[KEY_COUNT];
} header;

static bool is_at_key(const kb_word_reader *in)
{
    return in->size > 0 && isalpha((unsigned char)in->word[0]) &&
           strncasecmp(in->word, "nan", 3) != 0 && strncasecmp(in->word, "inf", 3) != 0 &&
           !kb_words_at_no_data(in);
}

static kb_status read_entry(kb_word_reader *in, const char *name, header *h, kb_error *error)
{
    size_t key = 0;
    if (kb_parse_name(name, "key", "an ESRI ASCII grid", kb_name_in_array, keys, &key, error) !=
        KB_OK) {
        kb_error_prefix(error, "%s:%zu: ", in->path, in->line);
        return KB_BAD_INPUT;
    }
    if (h->given[key])
        return kb_words_fail(in, error, "%s is given twice", keys[key]);
    h->given[key] = true;

    const size_t line = in->line;
    kb_words_next(in);
    if (key == NO_DATA && in->line == line &&
        (is_at_key(in) || (in->size == 1 && *in->word == '*'))) {
        /* A word, such as GRASS's "null". It leaves the usual numbers for no data as they are. */
        in->no_data = in->word;
        in->no_data_size = in->size;
        h->values[key] = NAN;
        return KB_OK;
    }
    KB_TRY(kb_words_number(in, "a number", &h->values[key], error));
    const double value = h->values[key];
    if ((key != NO_DATA && !isfinite(value)) ||
        (key <= ROWS && (value < 1 || value != floor(value))) ||
        (key >= CELL_SIZE && key <= DY && value <= 0))
        return kb_words_fail(in, error, "%s cannot be %g", keys[key], value);
    return KB_OK;
}

static kb_status read_header(kb_word_reader *in, header *h, kb_error *error)
{
    for (kb_words_next(in); is_at_key(in); kb_words_next(in)) {
        char name[40];
        snprintf(name, sizeof name, "%.*s", in->size < sizeof name ? (int)in->size : 39, in->word);
        KB_TRY(read_entry(in, name, h, error));
    }
    for (size_t axis = 0; axis < 2; axis++) {
        if (!h->given[COLUMNS + axis])
            return kb_words_fail(in, error, "the header needs %s", keys[COLUMNS + axis]);
        if (h->given[X_CORNER + axis] == h->given[X_CENTER + axis])
            return kb_words_fail(in, error, "the header needs one of %s and %s",
                                 keys[X_CORNER + axis], keys[X_CENTER + axis]);
        if (h->given[CELL_SIZE] == h->given[DX + axis])
            return kb_words_fail(in, error, "the header needs either cellsize, or dx and dy");
    }
    return KB_OK;
}

static kb_status parse(kb_word_reader *in, kb_raster *raster, kb_error *error)
{
    header h = {0};
    KB_TRY(read_header(in, &h, error));
    KB_TRY(kb_words_allocate(in, raster, h.values[COLUMNS], h.values[ROWS], error));
    KB_TRY(kb_words_values(in, raster, error));
    for (size_t i = 0; i < raster->columns * raster->rows; i++) {
        if (h.given[NO_DATA] && !in->no_data ? raster->values[i] == (float)h.values[NO_DATA]
                                             : kb_is_usual_no_data(raster->values[i]))
            raster->values[i] = NAN;
    }

    for (size_t axis = 0; axis < 2; axis++) {
        raster->step[axis] = h.values[h.given[CELL_SIZE] ? CELL_SIZE : DX + axis];
        raster->first[axis] = h.given[X_CENTER + axis]
                                  ? h.values[X_CENTER + axis]
                                  : h.values[X_CORNER + axis] + raster->step[axis] / 2;
    }
    raster->first[1] += (double)(raster->rows - 1) * raster->step[1];
    raster->step[1] = -raster->step[1];
    return KB_OK;
}

/* The format has no mark of its own, so it is the one tried last. */
static bool has_header(const kb_file *file)
{
    char letters[4096] = {0};
    for (size_t i = 0, count = 0; i < file->bytes.size && i < sizeof letters - 1; i++) {
        if (file->bytes.data[i] != '\0')
            letters[count++] = file->bytes.data[i];
    }
    return strcasestr(letters, keys[COLUMNS]) || strcasestr(letters, keys[ROWS]);
}

kb_status kb_read_esri_ascii(const kb_file *file, kb_raster *raster, kb_error *error)
{
    if (!has_header(file))
        return kb_fail(
            error, KB_BAD_INPUT,
            "%s: this is not GeoTIFF, PNG, PGM, PPM, BMP, an ESRI ASCII grid or SRTM .hgt",
            file->path);
    return kb_words_parse(file, parse, raster, error);
}
