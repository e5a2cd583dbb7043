#include "core/metric.h"

kb_metric kb_metric_weighted(const kb_space *space, const double *weights)
{
    kb_metric metric = {.size = space->size};
    for (size_t i = 0; i < space->size; i++) {
        metric.weights[i] = weights ? weights[i] : space->coordinates[i].weight;
        metric.kinds[i] = space->coordinates[i].kind;
    }
    return metric;
}

double kb_metric_distance(const kb_metric *metric, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < metric->size; i++) {
        const double weight = metric->weights[i];
        double difference = a[i] - b[i];
        if (metric->kinds[i] == KB_ANGLE) {
            difference = kb_wrap(difference);
        } else if (metric->kinds[i] == KB_ATTITUDE) {
            difference = weight > 0 ? kb_attitude_angle(a + i, b + i) : 0;
            i += 3;
        }
        sum += (weight * difference) * (weight * difference);
    }
    return sqrt(sum);
}
