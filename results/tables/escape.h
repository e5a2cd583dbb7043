/* Keeping people's text as text, in each language that results are written in.
 *
 * Every function appends to `out`, and turns bytes that are not UTF-8 into U+FFFD. */
#ifndef KB_RESULTS_TABLES_ESCAPE_H
#define KB_RESULTS_TABLES_ESCAPE_H

#include "core/base/text.h"

typedef void kb_escaper(kb_text *out, const char *text, size_t size);

/* One line with no control characters. */
void kb_escape_terminal(kb_text *out, const char *text, size_t size);

/* A field. What a spreadsheet would take for a formula gets an apostrophe before it. */
void kb_escape_csv(kb_text *out, const char *text, size_t size);

/* A table's cell. */
void kb_escape_markdown(kb_text *out, const char *text, size_t size);
void kb_escape_latex(kb_text *out, const char *text, size_t size);

/* A string of one line, with its quotes, to be shown `noenhanced`. */
void kb_escape_gnuplot(kb_text *out, const char *text, size_t size);

/* The columns that the text takes on a terminal. */
size_t kb_text_width(const char *text, size_t size);

#endif
