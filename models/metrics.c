/* Besides the Euclidean, the metrics of SPARSE-RRT (Littlefield, Li and Bekris, 2013) and of
 * Dynobench. */
#include "models/metrics.h"

#include "core/base/array.h"
#include "core/base/elementary.h"

#include <string.h>

static double parameter(const kb_robot *robot, const char *name)
{
    return robot->parameters[kb_parameters_find(robot->model->parameters, name)];
}

/* The acrobot as one pendulum, from its shoulder to its tip. */
enum { THETA1, THETA2, OMEGA1, OMEGA2 };
enum { TIP_ANGLE, TIP_REACH, TIP_RATE, TIP_UNUSED };
enum { UPPER_LENGTH, LOWER_LENGTH };

static void project_tip(const double *constants, const double *state, double *point)
{
    const double upper = constants[UPPER_LENGTH], lower = constants[LOWER_LENGTH];
    const double along = upper + lower * kb_cos(state[THETA2]);
    const double across = lower * kb_sin(state[THETA2]);
    const double square = along * along + across * across;
    /* Only equal links can put the tip on the shoulder, and for them this is 0 throughout. */
    const double skew = upper == lower ? 0 : (lower * lower - upper * upper) / square;
    point[TIP_ANGLE] = state[THETA1] + kb_atan2(across, along);
    point[TIP_REACH] = sqrt(square);
    point[TIP_RATE] = state[OMEGA1] + state[OMEGA2] * (1 + skew) / 2;
    point[TIP_UNUSED] = 0;
}

static void fit_tip(kb_metric *metric, const kb_robot *robot)
{
    metric->constants[UPPER_LENGTH] = parameter(robot, "length1");
    metric->constants[LOWER_LENGTH] = parameter(robot, "length2");
    for (size_t i = 0; i < metric->size; i++) {
        metric->weights[i] = i != TIP_UNUSED;
        metric->kinds[i] = i == TIP_ANGLE ? KB_ANGLE : KB_LINEAR;
    }
}

/* The car's time in a straight line. Its weights give the time at top speed, which is the least. */
enum { CAR_X, CAR_Y, CAR_V = 3 };
enum { TOP_SPEED };

static double slowness(const double *constants, const double *a, const double *b)
{
    const double top = constants[TOP_SPEED], crawl = top / 20;
    const double first = kb_min(fabs(a[CAR_V]), top),
                 second = b ? kb_min(fabs(b[CAR_V]), top) : top;
    return top / kb_max((first + second) / 2, crawl);
}

static void fit_car(kb_metric *metric, const kb_robot *robot)
{
    const kb_coordinate *speed = &robot->states.coordinates[CAR_V];
    metric->constants[TOP_SPEED] = kb_max(-speed->min, speed->max);
    for (size_t i = 0; i < metric->size; i++)
        metric->weights[i] = i <= CAR_Y ? 1 / metric->constants[TOP_SPEED] : 0;
}

/* A vector is a run of linear coordinates in one unit, such as a position or a velocity. */
static void fit_groups(kb_metric *metric, const kb_robot *robot)
{
    const kb_coordinate *c = robot->states.coordinates;
    for (size_t i = 0; i + 1 < metric->size; i++) {
        if (c[i].kind == KB_LINEAR && c[i + 1].kind == KB_LINEAR &&
            strcmp(c[i].unit, c[i + 1].unit) == 0)
            metric->joined |= 1U << i;
    }
}

typedef struct named_metric {
    kb_metric_rule rule;
    const char *robot; /* whose `fit` sets the weights, or NULL for any */
    void (*fit)(kb_metric *metric, const kb_robot *robot);
} named_metric;

static const named_metric metrics[] = {
    {.rule = {.name = "euclidean"}},
    {.rule = {"manhattan", .manhattan = true}},
    {{"end-effector", project_tip, .manhattan = true}, "acrobot", fit_tip},
    {{"travel-time", .stretch = slowness}, "car", fit_car},
    {{"grouped", .grouped = true}, NULL, fit_groups},
};

const char *kb_metric_name_at(size_t index)
{
    return index < KB_COUNT(metrics) ? metrics[index].rule.name : NULL;
}

bool kb_metric_takes_weights(const char *name)
{
    for (size_t i = 0; i < KB_COUNT(metrics); i++) {
        if (strcmp(metrics[i].rule.name, name) == 0)
            return !metrics[i].robot;
    }
    return false;
}

kb_status kb_metric_choose(kb_metric *metric, size_t index, const kb_robot *robot, kb_error *error)
{
    const named_metric *named = &metrics[index];
    if (named->robot && strcmp(named->robot, robot->model->name) != 0)
        return kb_fail(error, KB_BAD_INPUT, "the metric %s is for the %s, not the %s",
                       named->rule.name, named->robot, robot->model->name);
    metric->rule = index > 0 ? &named->rule : NULL;
    if (named->fit)
        named->fit(metric, robot);
    return KB_OK;
}
