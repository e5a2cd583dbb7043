#include "planners/radii.h"

#include "core/base/elementary.h"

#include <stdio.h>
#include <stdlib.h>

/* A radius that people can read in a table. */
static double two_digits(double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.1e", value);
    return strtod(text, NULL);
}

/* The side of a cube such that `count` of them fill the state space, under the metric's weights. */
static double spacing_of(const kb_problem *problem, double count)
{
    double log_volume = 0, dimensions = 0;
    for (size_t i = 0; i < problem->states.size; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        const bool attitude = c->kind == KB_ATTITUDE;
        const double extent = problem->metric.weights[i] * (attitude ? KB_PI : kb_sample_width(c));
        const double axes = attitude ? 3.0 / 4 : 1; /* four coordinates hold three dimensions */
        if (extent > 0) {
            log_volume += axes * kb_log(extent);
            dimensions += axes;
        }
    }
    return dimensions > 0 ? kb_exp((log_volume - kb_log(count)) / dimensions) : 0;
}

/* Coarse enough for a small tree, unless most edges could then not leave the neighbourhood that
 * they start in, which would stop it growing. */
double kb_default_pruning_radius(const kb_problem *problem)
{
    return two_digits(fmin(spacing_of(problem, 20000), problem->edge_length / 2));
}

double kb_default_selection_radius(const kb_problem *problem)
{
    return two_digits(3 * kb_default_pruning_radius(problem));
}
