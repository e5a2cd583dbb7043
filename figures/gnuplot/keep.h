/* A figure's script as files that a person can restyle, and run without kinobench. */
#ifndef KB_FIGURES_GNUPLOT_KEEP_H
#define KB_FIGURES_GNUPLOT_KEEP_H

#include "figures/gnuplot/drawing.h"

/* Parts the drawing's script into `script`, which writes the file `figure_name`, and `data`, which
 * that loads as `data_name`. Both names are relative to where gnuplot will run. */
kb_status kb_keep_script(const kb_drawing *drawing, const char *figure_name, const char *data_name,
                         kb_text *script, kb_text *data, kb_error *error);

#endif
