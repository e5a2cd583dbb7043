/* A figure in which each family takes the place of its instances. */
#ifndef KB_FIGURES_FAMILIES_H
#define KB_FIGURES_FAMILIES_H

#include "figures/figure.h"

/* Has the kind draw a figure whose shown series each stand for one of its `groups`. */
kb_status kb_figure_by_family(const kb_figure *figure, const kb_figure_kind *kind,
                              kb_drawing *drawing, kb_error *error);

/* The group that a shown series stands for, if that is a family; or NULL. */
const kb_group *kb_figure_family(const kb_figure *figure, const kb_series *series);

/* A family's curve of success or of relative cost, with bands bootstrapped over its instances. Free
 * it even on failure. */
kb_status kb_family_curve(kb_store *store, const kb_group *family, kb_curve_options options,
                          kb_curve *curve, kb_error *error);

#endif
