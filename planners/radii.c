#include "planners/radii.h"

#include <stdio.h>
#include <stdlib.h>

/* A radius that people can read in a table. */
static double two_digits(double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.1e", value);
    return strtod(text, NULL);
}

/* Most edges must leave the neighbourhood that they start in, or the tree stops growing. */
double kb_default_pruning_radius(const kb_problem *problem)
{
    return two_digits(problem->edge_length / 4);
}

double kb_default_selection_radius(const kb_problem *problem)
{
    return two_digits(2 * kb_default_pruning_radius(problem));
}
