#include "problems/plugins/host.h"

#include "problems/plugins/defs.h"
#include "problems/plugins/state_set.h"

#include <stdlib.h>

/* The first two are those of planners/search.c, so that the same algorithm gives the same run. */
enum { SAMPLE_STREAM, EDGE_STREAM, OWN_STREAM };

/* A longer edge would keep the clock from being read. */
#define MAX_STEPS 1e8

static kb_hosting *hosting_of(const kb_host *host)
{
    return (kb_hosting *)host;
}

static kb_status ask(kb_hosting *h, size_t index, kb_error *error)
{
    const kb_motion *motion = &h->motions[index];
    kb_edge *edge = &h->edges.edge[index];
    if (!motion->from)
        return kb_fail(error, KB_BAD_INPUT, "motion %zu has no state to start from", index);
    if (motion->control != edge->control)
        return kb_fail(error, KB_BAD_INPUT,
                       "motion %zu: write the control where `control` points, and leave the "
                       "pointer alone",
                       index);
    if (!(motion->duration > 0 && motion->duration <= MAX_STEPS * h->viewer.view.time_step))
        return kb_fail(error, KB_BAD_INPUT,
                       "motion %zu lasts %g s; a duration is above 0, and at most %g steps", index,
                       motion->duration, MAX_STEPS);
    edge->from = motion->from;
    edge->duration = motion->duration;
    return KB_OK;
}

void kb_hosting_note_edge(kb_hosting *h, const kb_edge *edge)
{
    if (edge->arrival.cost < INFINITY)
        h->goal_distance = 0;
    else if (edge->valid && h->goal_distance > 0)
        h->goal_distance =
            fmin(h->goal_distance, kb_problem_goal_distance(h->viewer.problem, edge->to));
}

static void answer(kb_hosting *h, size_t index)
{
    kb_motion *motion = &h->motions[index];
    const kb_edge *edge = &h->edges.edge[index];
    motion->valid = edge->valid;
    motion->to = edge->to;
    motion->cost = edge->cost;
    motion->arrival_cost = edge->arrival.cost;
    motion->arrival_duration = edge->arrival.duration;
    motion->arrival_state = edge->arrival.state;
    kb_hosting_note_edge(h, edge);
}

static kb_status propagate(const kb_host *host, size_t count, kb_error *error)
{
    kb_hosting *h = hosting_of(host);
    if (count > host->max_motions)
        return kb_fail(error, KB_BAD_INPUT, "%zu motions are past the limit of %zu at a time",
                       count, host->max_motions);
    for (size_t i = 0; i < count; i++)
        KB_TRY(ask(h, i, error));
    kb_stopwatch_pause(&h->watch);
    h->edges.count = count;
    kb_propagate(host->simulator, &h->edges);
    h->iterations += count;
    for (size_t i = 0; i < count; i++)
        answer(h, i);
    kb_stopwatch_resume(&h->watch);
    return KB_OK;
}

static double random_unit(const kb_host *host)
{
    return kb_random_unit(&hosting_of(host)->own_random);
}

static void sample_state(const kb_host *host, double goal_bias, double *state)
{
    kb_hosting *h = hosting_of(host);
    kb_problem_sample(h->viewer.problem, goal_bias, &h->sample_random, state);
}

static void sample_motion(const kb_host *host, kb_motion *motion)
{
    kb_hosting *h = hosting_of(host);
    kb_edge edge = {.control = motion->control};
    kb_edge_randomize(&edge, h->viewer.problem, &h->edge_random);
    motion->duration = edge.duration;
}

static kb_status report_plan(const kb_host *host, size_t rank, size_t edge_count,
                             const double *controls, const double *durations, const double *states,
                             kb_error *error)
{
    kb_hosting *h = hosting_of(host);
    if (rank > h->plan_count || rank >= KB_MAX_HOSTED_PLANS)
        return kb_fail(error, KB_BAD_INPUT,
                       "a plan of rank %zu follows %zu others; ranks go up from 0, and stay below "
                       "%d",
                       rank, h->plan_count, KB_MAX_HOSTED_PLANS);
    if (edge_count > 0 && (!controls || !durations))
        return kb_fail(error, KB_BAD_INPUT, "a plan needs its controls and durations");

    kb_plan *plan = &h->plans[rank];
    h->plan_count = rank;
    KB_TRY(kb_plan_reset(plan, edge_count, host->problem->controls->size, host->state_size, error));
    memcpy(plan->start, host->start, plan->state_size * sizeof(double));
    if (edge_count > 0) {
        memcpy(plan->controls, controls, edge_count * plan->control_size * sizeof(double));
        memcpy(plan->durations, durations, edge_count * sizeof(double));
    }
    if (states)
        memcpy(plan->states, states, edge_count * plan->state_size * sizeof(double));
    h->plan_count++;
    h->revision++;
    return KB_OK;
}

static kb_status measure(const kb_host *host, const char *name, double value, kb_error *error)
{
    kb_hosting *h = hosting_of(host);
    size_t i = 0;
    while (name && i < h->measurement_count && strcmp(h->names[i], name) != 0)
        i++;
    if (!name || i == h->measurement_count) {
        KB_TRY(kb_def_check_name("a measurement", name, error));
        if (i == KB_MAX_MEASUREMENTS)
            return kb_fail(error, KB_BAD_INPUT, "%s is past the limit of %d measurements", name,
                           KB_MAX_MEASUREMENTS);
        snprintf(h->names[h->measurement_count++], sizeof *h->names, "%s", name);
    }
    h->values[i] = value;
    return KB_OK;
}

static const void *find_capability(const kb_host *host, const char *name, unsigned version)
{
    return kb_capability_find(host->simulator->capabilities, name, version);
}

void kb_hosting_set_start(kb_hosting *h, const double *state)
{
    memmove(h->start, state, h->host.state_size * sizeof *state);
    h->goal_distance = kb_problem_goal_distance(h->viewer.problem, h->start);
    h->viewer.view.start = h->start;
    h->plan_count = 0;
}

void kb_hosting_set_simulator(kb_hosting *h, kb_simulator *simulator)
{
    h->host.simulator = simulator;
    kb_viewer_init(&h->viewer, simulator->problem);
    h->viewer.misread = &h->misread;
    h->misread = NULL;
    h->viewer.simulator = simulator;
    h->watch.total = simulator->outside_seconds;
    h->viewer.view.start = h->start;
    h->plan_count = 0;
}

kb_status kb_hosting_init(kb_hosting *h, kb_simulator *simulator, uint64_t seed, kb_error *error)
{
    KB_TRY(kb_edges_create(&h->edges, KB_MAX_BATCH, simulator, error));
    h->start = calloc(simulator->state_size, sizeof *h->start);
    h->motions = calloc(KB_MAX_BATCH, sizeof *h->motions);
    h->motion_list = calloc(KB_MAX_BATCH, sizeof *h->motion_list);
    if (!h->start || !h->motions || !h->motion_list)
        return kb_fail_memory(error);
    for (size_t i = 0; i < KB_MAX_BATCH; i++) {
        h->motions[i].control = h->edges.edge[i].control;
        h->motion_list[i] = &h->motions[i];
    }
    h->sample_random = kb_random_seeded(seed, SAMPLE_STREAM);
    h->edge_random = kb_random_seeded(seed, EDGE_STREAM);
    h->own_random = kb_random_seeded(seed, OWN_STREAM);
    h->host = (kb_host){.problem = &h->viewer.view,
                        .state_size = simulator->state_size,
                        .start = h->start,
                        .seed = seed,
                        .motions = h->motion_list,
                        .max_motions = KB_MAX_BATCH,
                        .propagate = propagate,
                        .random = random_unit,
                        .sample_state = sample_state,
                        .sample_motion = sample_motion,
                        .report_plan = report_plan,
                        .measure = measure,
                        .find_capability = find_capability};
    kb_offer_state_sets(&h->host);
    kb_hosting_set_simulator(h, simulator);
    kb_hosting_set_start(h, simulator->start);
    return KB_OK;
}

void kb_hosting_free(kb_hosting *h)
{
    for (size_t i = 0; i < KB_MAX_HOSTED_PLANS; i++)
        kb_plan_free(&h->plans[i]);
    kb_edges_free(&h->edges);
    free(h->start);
    free(h->motions);
    free(h->motion_list);
}
