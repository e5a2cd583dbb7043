/* Radii for a problem that hints at none. */
#ifndef KB_PLANNERS_RADII_H
#define KB_PLANNERS_RADII_H

#include "core/base/parameters.h"
#include "core/search/problem.h"

double kb_default_pruning_radius(const kb_problem *problem);
double kb_default_selection_radius(const kb_problem *problem);

// clang-format off
#define KB_SELECTION_RADIUS(owner)                                                                 \
    {KB_PARAMETER(owner, selection_radius), KB_REAL, 0, 0, 1e9,                                    \
     .derive = kb_default_selection_radius,                                                        \
     .help = "the cheapest node this near a sample is extended"}
#define KB_PRUNING_RADIUS(owner, text)                                                             \
    {KB_PARAMETER(owner, pruning_radius), KB_REAL, 0, 0, 1e9,                                      \
     .derive = kb_default_pruning_radius, .help = (text)}
// clang-format on

#endif
