#include "problems/terrain/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The length of the blank at `at`, which may be a no-break space, or 0. */
static size_t blank_at(const char *at)
{
    if (*at == ' ' || (*at >= '\t' && *at <= '\r'))
        return 1;
    return at[0] == '\xc2' && at[1] == '\xa0' ? 2 : 0;
}

bool kb_words_next(kb_word_reader *in)
{
    size_t line = in->line;
    for (bool comment = false; in->at < in->end;) {
        const size_t blank = blank_at(in->at);
        comment = (comment || *in->at == '#') && *in->at != '\n' && *in->at != '\r';
        if (!comment && blank == 0)
            break;
        line += *in->at == '\n';
        in->at += blank > 0 ? blank : 1;
    }
    in->word = in->at;
    while (in->at < in->end && blank_at(in->at) == 0 && *in->at != '#')
        in->at++;
    in->size = (size_t)(in->at - in->word);
    if (in->size > 0)
        in->line = line;
    return in->size > 0;
}

kb_status kb_words_number(const kb_word_reader *in, const char *what, double *number,
                          kb_error *error)
{
    if (in->size == 0)
        return kb_words_fail(in, error, "the file ends before %s", what);
    char *end = NULL;
    *number = strtod(in->word, &end);
    if (end == in->word + in->size && !memchr(in->word, 'x', in->size) &&
        !memchr(in->word, 'X', in->size))
        return KB_OK;
    return kb_words_fail(in, error, "expected %s, not \"%.*s\"%s", what,
                         in->size < 40 ? (int)in->size : 40, in->word,
                         *end == ',' ? "; write a decimal point, and blanks between numbers" : "");
}

bool kb_words_at_no_data(const kb_word_reader *in)
{
    return in->no_data && in->size == in->no_data_size &&
           strncasecmp(in->word, in->no_data, in->size) == 0;
}

kb_status kb_words_value(kb_word_reader *in, const kb_raster *raster, size_t index, double *value,
                         kb_error *error)
{
    if (in->size == 0)
        return kb_words_fail(in, error, "the file ends after %zu of its %zu by %zu values", index,
                             raster->columns, raster->rows);
    *value = NAN;
    if (!kb_words_at_no_data(in))
        KB_TRY(kb_words_number(in, "a number", value, error));
    if (raster->white > 0 && !(*value >= 0 && *value <= raster->white && *value == floor(*value)))
        return kb_words_fail(in, error, "%g is not a whole number from 0 to %g", *value,
                             raster->white);
    kb_words_next(in);
    return KB_OK;
}

kb_status kb_words_end(const kb_word_reader *in, const kb_raster *raster, kb_error *error)
{
    if (in->size > 0)
        return kb_words_fail(in, error, "there is more than the header's %zu by %zu values",
                             raster->columns, raster->rows);
    return KB_OK;
}

kb_status kb_words_values(kb_word_reader *in, kb_raster *raster, kb_error *error)
{
    for (size_t i = 0; i < raster->columns * raster->rows; i++) {
        double value = 0;
        KB_TRY(kb_words_value(in, raster, i, &value, error));
        raster->values[i] = fabs(value) < 1e30 ? (float)value : NAN;
    }
    return kb_words_end(in, raster, error);
}

kb_status kb_words_allocate(const kb_word_reader *in, kb_raster *raster, double columns,
                            double rows, kb_error *error)
{
    const kb_status status = kb_raster_allocate(raster, columns, rows, error);
    if (status == KB_BAD_INPUT)
        kb_error_prefix(error, "%s: ", in->path);
    return status;
}

kb_status kb_words_parse(const kb_file *file,
                         kb_status (*parse)(kb_word_reader *, kb_raster *, kb_error *),
                         kb_raster *raster, kb_error *error)
{
    kb_text text = {0};
    kb_status status = kb_decode_text(file->path, file->bytes.data, file->bytes.size, &text, error);
    if (status == KB_OK)
        status = parse(&(kb_word_reader){file->path, text.data, text.data + text.size, .line = 1},
                       raster, error);
    kb_text_free(&text);
    return status;
}
