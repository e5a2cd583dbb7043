/* A planner that goes straight: by the capability `lines` if the robot has it, and else by holding
 * its first control at 1. Its `nodes` tell how often it was rerooted, and given a new world. */
#include <kinobench/lines.h>
#include <kinobench/planner.h>

#include <math.h>
#include <stdlib.h>

enum { WIDEST = 32, NODES_A_WORLD = 1000 };

typedef struct straight {
    const kb_host *host;
    uint64_t tries, reroots, worlds;
} straight;

static kb_status follow_line(const kb_host *host, const kb_lines *lines, kb_error *error)
{
    const double *goal = host->problem->goal_state(host->problem, 0);
    double control[WIDEST], duration;
    if (!lines->test_line(host->simulator, host->start, goal))
        return KB_OK;
    lines->line_edge(host->simulator, host->start, goal, control, &duration);
    return host->report_plan(host, 0, 1, control, &duration, NULL, error);
}

static kb_status drive_ahead(const kb_host *host, kb_error *error)
{
    kb_motion *motion = host->motions[0];
    motion->from = host->start;
    motion->duration = 30;
    for (size_t i = 0; i < host->problem->controls->size; i++)
        motion->control[i] = i == 0;
    KB_TRY(host->propagate(host, 1, error));
    if (isinf(motion->arrival_cost))
        return KB_OK;
    return host->report_plan(host, 0, 1, motion->control, &motion->arrival_duration, NULL, error);
}

/* One try for each start. */
static kb_status advance(void *planner, uint64_t most, kb_error *error)
{
    (void)most;
    straight *s = planner;
    if (s->tries > s->reroots)
        return KB_OK;
    s->tries++;
    if (s->host->find_capability(s->host, KB_LINES, KB_LINES_VERSION + 1))
        return kb_plugin_fail(error, KB_FAILED, "it found a version that does not exist");
    const kb_lines *lines = s->host->find_capability(s->host, KB_LINES, KB_LINES_VERSION);
    return lines ? follow_line(s->host, lines, error) : drive_ahead(s->host, error);
}

static void report(const void *planner, kb_standing *standing)
{
    const straight *s = planner;
    standing->iterations = s->tries;
    standing->nodes = s->reroots + NODES_A_WORLD * s->worlds;
}

static kb_status reroot(void *planner, kb_error *error)
{
    (void)error;
    ((straight *)planner)->reroots++;
    return KB_OK;
}

static kb_status change_world(void *planner, kb_error *error)
{
    (void)error;
    ((straight *)planner)->worlds++;
    return KB_OK;
}

static kb_status create(const kb_host *host, const double *values, void **planner, kb_error *error)
{
    (void)values;
    straight *s = *planner = calloc(1, sizeof *s);
    if (!s)
        return kb_plugin_fail(error, KB_NO_MEMORY, "out of memory");
    s->host = host;
    return KB_OK;
}

static const kb_planner_def def = {
    "straight",      .create = create, .advance = advance,          .report = report,
    .destroy = free, .reroot = reroot, .change_world = change_world};

KB_PLANNERS(&def);
