/* A plugin with whichever fault the variable FAULT names. Its lists are written out, so that it
 * can change them as it is loaded. */
#include <kinobench/planner.h>
#include <kinobench/robot.h>

#include <stdlib.h>
#include <string.h>

static bool is(const char *fault)
{
    const char *named = getenv("FAULT");
    return named && strcmp(named, fault) == 0;
}

static kb_status describe(const kb_builder *robot, double *p, kb_error *error)
{
    (void)error;
    p[0] += is("writes");
    robot->state(robot, "x", "m", is("bounds") ? NAN : -1, 1, 1);
    if (is("twice"))
        robot->angle(robot, "X", 1);
    if (is("position"))
        robot->position(robot, 2);
    if (is("shape"))
        robot->ball(robot, 1);
    if (p[0] > 5)
        robot->angle(robot, "extra", 1);
    if (!is("inert"))
        robot->control(robot, "v", "m/s", -1, 1);
    return KB_OK;
}

static void derivative(const double *p, const kb_lane *x, const kb_lane *u, kb_lane *rate)
{
    double first;
    memcpy(&first, x, sizeof first);
    if (p[0] == 3 && first == 0.0123 && is("crashes")) /* at one problem's start */
        abort();
    rate[0] = u[0] * (KB_LANES > 1 && is("lanes") ? 1 + 1e-15 : 1);
}

static kb_status create(const kb_host *host, const double *values, void **planner, kb_error *error)
{
    (void)values, (void)error;
    *planner = (void *)host;
    return is("silent") ? KB_FAILED : KB_OK;
}

/* On the double integrator from (-1, 0): a plan that is right, then a costlier alternative. */
static kb_status advance(void *planner, uint64_t most, kb_error *error)
{
    const kb_host *host = planner;
    const double controls[] = {1, is("lies") ? 1 : -1, 0}, durations[] = {1, 1, 1};
    (void)most;
    if (is("aborts"))
        abort();
    host->motions[0]->from = host->start;
    host->motions[0]->duration = is("duration") ? NAN : 0.1;
    KB_TRY(host->propagate(host, is("batch") ? host->max_motions + 1 : 1, error));
    KB_TRY(host->measure(host, is("measure") ? "a b" : "draw", host->random(host), error));
    KB_TRY(host->report_plan(host, 0, 2, controls, durations, NULL, error));
    return host->report_plan(host, is("rank") ? 2 : 1, 3, controls, durations, NULL, error);
}

static void destroy(void *planner)
{
    (void)planner;
}

static kb_parameter_def parameters[] = {{"size", KB_INTEGER, 1, 0, 10}, {0}};
static kb_robot_def robot = {"slider", "", parameters, describe, derivative};
static kb_planner_def planner = {
    "fixed", "", parameters, create, advance, .destroy = destroy, .unrepeatable = true};
static const void *const robots[] = {&robot, NULL}, *const planners[] = {&planner, NULL};

KB_PLUGIN_EXPORT kb_plugin_def KB_PLUGIN_SYMBOL(kb_plugin_robots) = {
    KB_PLUGIN_VERSION, KB_PLUGIN_REVISION, sizeof *parameters, sizeof robot, robots};
KB_PLUGIN_EXPORT kb_plugin_def KB_PLUGIN_SYMBOL(kb_plugin_planners) = {
    KB_PLUGIN_VERSION, KB_PLUGIN_REVISION, sizeof *parameters, sizeof planner, planners};

static __attribute__((constructor)) void spoil(void)
{
    kb_plugin_def *list = &KB_PLUGIN_SYMBOL(kb_plugin_planners);
    list->version += is("version");
    list->revision += is("revision");
    if (is("older")) /* from before the last members were added */
        list->def_bytes = offsetof(kb_planner_def, needs);
    if (is("older") || is("needs"))
        planner.needs = "wings";
    if (is("taken"))
        planner.name = "SST";
    if (is("namesake"))
        robot.name = "unicycle1_v1";
    if (is("name"))
        robot.name = "it's";
    if (is("default"))
        parameters[0].standard = 0.5;
    if (is("reserved"))
        parameters[0].name = "use";
    if (is("incomplete"))
        planner.advance = NULL;
}
