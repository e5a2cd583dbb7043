/* The metrics that a problem can name. docs/reference/problems.md defines them. */
#ifndef KB_MODELS_METRICS_H
#define KB_MODELS_METRICS_H

#include "core/search/metric.h"
#include "models/model.h"

typedef struct kb_named_metric {
    kb_metric_rule rule;
    /* Optional. Sets what depends on the robot. That of a model's own metric sets the weights. */
    void (*fit)(kb_metric *metric, const kb_robot *robot);
} kb_named_metric;

/* By index, then NULL. The first is the default, "euclidean". */
const char *kb_metric_name_at(size_t index);

/* False for a metric of one robot alone, which sets its own weights. */
bool kb_metric_takes_weights(const char *name);

/* Turns a weighted metric over the robot's states into the one of that index. Refuses one that is
 * another robot's. */
kb_status kb_metric_choose(kb_metric *metric, size_t index, const kb_robot *robot, kb_error *error);

#endif
