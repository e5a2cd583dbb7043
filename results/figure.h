/* Figures, drawn by the program gnuplot. */
#ifndef KB_RESULTS_FIGURE_H
#define KB_RESULTS_FIGURE_H

#include "core/error.h"

/* Whether a figure could be drawn to `path`, for asking before long work. KB_BAD_INPUT unless it
 * ends in .svg, .png or .pdf and its folder can be written to; KB_FAILED if gnuplot is missing.
 *
 * Whatever draws a figure fails likewise, and then leaves `path` as it was. */
kb_status kb_figure_check(const char *path, kb_error *error);

#endif
