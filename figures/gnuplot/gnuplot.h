/* Writing a gnuplot script, and running it. A script is variables and data, written here, between
 * the templates of figures/gnuplot/templates/ that read them. */
#ifndef KB_FIGURES_GNUPLOT_GNUPLOT_H
#define KB_FIGURES_GNUPLOT_GNUPLOT_H

#include "figures/gnuplot/drawing.h"

void kb_gnuplot_number(kb_text *script, const char *variable, double value);
void kb_gnuplot_integer(kb_text *script, const char *variable, size_t value); /* or a truth */
void kb_gnuplot_text(kb_text *script, const char *variable, const char *text);
void kb_gnuplot_template(kb_text *script, const char *name);

/* Runs the script, with no shell and no file of its own, and appends what it draws. */
kb_status kb_gnuplot_run(const kb_text *script, kb_text *image, kb_error *error);

#endif
