/* The kinds of figure that `plot` draws. */
#ifndef KB_FIGURES_KINDS_H
#define KB_FIGURES_KINDS_H

#include "figures/figure.h"

/* By index, then NULL. */
const kb_figure_kind *kb_figure_kind_at(size_t index);

/* Their names, for kb_parse_name. It takes no set. */
const char *kb_figure_kind_name_at(const void *unused, size_t index);

#endif
