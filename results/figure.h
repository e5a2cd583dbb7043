/* Figures, drawn by the program gnuplot. They come back as bytes, for the caller to save. */
#ifndef KB_RESULTS_FIGURE_H
#define KB_RESULTS_FIGURE_H

#include "core/text.h"

typedef enum kb_figure_format { KB_FIGURE_SVG, KB_FIGURE_PNG, KB_FIGURE_PDF } kb_figure_format;

/* The format that a file's extension picks; KB_BAD_INPUT if it picks none. */
kb_status kb_figure_format_of(const char *path, kb_figure_format *format, kb_error *error);

/* Fails now, before long work, as drawing would: KB_FAILED if gnuplot does not run. */
kb_status kb_figure_check(kb_error *error);

#endif
