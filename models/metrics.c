#include "models/metrics.h"

#include "core/base/array.h"

#include <string.h>

/* A vector is a run of linear coordinates in one unit, such as a position or a velocity. */
static void fit_groups(kb_metric *metric, const kb_robot *robot)
{
    const kb_coordinate *c = robot->states.coordinates;
    for (size_t i = 0; i + 1 < metric->size; i++) {
        if (c[i].kind == KB_LINEAR && c[i + 1].kind == KB_LINEAR &&
            strcmp(c[i].unit, c[i + 1].unit) == 0)
            metric->joined |= 1U << i;
    }
    metric->joined &= ~robot->model->ungrouped;
}

static const kb_named_metric norms[] = {{.rule = {.name = "euclidean"}},
                                        {.rule = {"manhattan", .manhattan = true}}};

/* Dynobench's. */
static const kb_named_metric grouped = {{"grouped", .grouped = true}, fit_groups};

/* The norms, then the robots' own, then `grouped`, then NULL. `owner` is NULL if it is for all. */
static const kb_named_metric *metric_at(size_t index, const kb_model **owner)
{
    size_t next = KB_COUNT(norms);
    *owner = NULL;
    if (index < next)
        return &norms[index];
    for (size_t i = 0; (*owner = kb_model_at(i)); i++) {
        if ((*owner)->metric && next++ == index)
            return (*owner)->metric;
    }
    return index == next ? &grouped : NULL;
}

const char *kb_metric_name_at(size_t index)
{
    const kb_model *owner;
    const kb_named_metric *named = metric_at(index, &owner);
    return named ? named->rule.name : NULL;
}

bool kb_metric_takes_weights(const char *name)
{
    const kb_model *owner;
    const kb_named_metric *named;
    for (size_t i = 0; (named = metric_at(i, &owner)); i++) {
        if (strcmp(named->rule.name, name) == 0)
            return !owner;
    }
    return false;
}

kb_status kb_metric_choose(kb_metric *metric, size_t index, const kb_robot *robot, kb_error *error)
{
    const kb_model *owner;
    const kb_named_metric *named = metric_at(index, &owner);
    if (owner && owner != robot->model)
        return kb_fail(error, KB_BAD_INPUT, "the metric %s is for the %s, not the %s",
                       named->rule.name, owner->name, robot->model->name);
    metric->rule = index > 0 ? &named->rule : NULL;
    if (named->fit)
        named->fit(metric, robot);
    return KB_OK;
}
