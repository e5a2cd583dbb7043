/* The distance between two states. */
#ifndef KB_CORE_METRIC_H
#define KB_CORE_METRIC_H

#include "core/space.h"

/* Euclidean over the differences times their weights. Angles differ the short way round, and
 * attitudes by their angle of rotation, under the weight of qw. A weight of 0 leaves one out. */
typedef struct kb_metric {
    size_t size;
    double weights[KB_MAX_COORDINATES];
    kb_coordinate_kind kinds[KB_MAX_COORDINATES];
} kb_metric;

/* One weight a coordinate, or NULL for the space's own. */
kb_metric kb_metric_weighted(const kb_space *space, const double *weights);

double kb_metric_distance(const kb_metric *metric, const double *a, const double *b);

#endif
