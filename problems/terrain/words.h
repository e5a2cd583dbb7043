/* The words of a grid in text, parted by blanks and by comments that begin with #. */
#ifndef KB_PROBLEMS_TERRAIN_WORDS_H
#define KB_PROBLEMS_TERRAIN_WORDS_H

#include "problems/terrain/raster.h"

/* Start with `path`, `at`, `end` and a `line` of 1. A NUL follows the text. */
typedef struct kb_word_reader {
    const char *path;
    const char *at, *end; /* what is left, after the current word */
    size_t line;          /* of the current word */
    const char *word;
    size_t size; /* of the current word; 0 at the end */

    const char *no_data; /* a word that stands for a value which is not known, or NULL */
    size_t no_data_size;
} kb_word_reader;

/* Moves to the next word; false if there is none. */
bool kb_words_next(kb_word_reader *in);

bool kb_words_at_no_data(const kb_word_reader *in);

/* Bad input at the current word: `return kb_words_fail(in, error, "...", ...)`. */
#define kb_words_fail(in, error, ...)                                                              \
    (kb_error_set((error), __VA_ARGS__),                                                           \
     kb_error_prefix((error), "%s:%zu: ", (in)->path, (in)->line), KB_BAD_INPUT)

/* The current word as a decimal number, "nan" or "inf". `what` is for the message. */
kb_status kb_words_number(const kb_word_reader *in, const char *what, double *number,
                          kb_error *error);

/* The current word as one of the raster's values, of which `index` are read. It must be a whole
 * number from 0 to `white`, if the raster has that. Moves to the next word. */
kb_status kb_words_value(kb_word_reader *in, const kb_raster *raster, size_t index, double *value,
                         kb_error *error);

/* Fails unless the words are at their end, as they are after the raster's last value. */
kb_status kb_words_end(const kb_word_reader *in, const kb_raster *raster, kb_error *error);

/* Fills the raster from the current word to the last. */
kb_status kb_words_values(kb_word_reader *in, kb_raster *raster, kb_error *error);

/* kb_raster_allocate, with the file's name in its message. */
kb_status kb_words_allocate(const kb_word_reader *in, kb_raster *raster, double columns,
                            double rows, kb_error *error);

/* Calls `parse` on a text file in any encoding, before its first word. */
kb_status kb_words_parse(const kb_file *file,
                         kb_status (*parse)(kb_word_reader *, kb_raster *, kb_error *),
                         kb_raster *raster, kb_error *error);

#endif
