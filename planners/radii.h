/* Radii for a problem that hints at none. */
#ifndef KB_PLANNERS_RADII_H
#define KB_PLANNERS_RADII_H

#include "core/problem.h"

double kb_default_pruning_radius(const kb_problem *problem);
double kb_default_selection_radius(const kb_problem *problem);

#endif
