#include "planners/refine/mppi_window.h"

#include "core/base/elementary.h"

#include <stdlib.h>
#include <string.h>

kb_status kb_mppi_window_create(kb_mppi_window *w, kb_error *error)
{
    const size_t controls = w->knots * w->simulator->problem->controls.size;
    const size_t states = w->knots * w->simulator->state_size;
    w->rollouts = calloc(w->samples, sizeof *w->rollouts);
    double *numbers = w->rollouts ? calloc(w->samples * (controls + states), sizeof(double)) : NULL;
    if (!numbers)
        return kb_fail_memory(error);
    for (size_t i = 0; i < w->samples; i++) {
        w->rollouts[i].controls = numbers + i * (controls + states);
        w->rollouts[i].states = w->rollouts[i].controls + controls;
    }
    return kb_edges_create(&w->edges, w->samples, w->simulator, error);
}

void kb_mppi_window_free(kb_mppi_window *w)
{
    if (w->rollouts)
        free(w->rollouts->controls);
    free(w->rollouts);
    kb_edges_free(&w->edges);
}

void kb_mppi_window_open(kb_mppi_window *w, const kb_mppi_waypoints *behind)
{
    w->behind = behind;
    w->knot = w->next = 0;
    for (kb_rollout *r = w->rollouts; r < w->rollouts + w->samples; r++) {
        r->length = 0;
        r->arrival = r->objective = 0;
    }
}

static const double *end_of(const kb_mppi_window *w, const kb_rollout *r)
{
    return r->length > 0 ? r->states + (r->length - 1) * w->simulator->state_size
                         : kb_mppi_waypoints_state(w->behind, w->behind->count - 1);
}

static void extend(kb_mppi_window *w, const kb_edge *edge)
{
    const kb_problem *problem = w->simulator->problem;
    const size_t size = w->simulator->state_size;
    const bool arrives = edge->arrival.cost < INFINITY;
    kb_rollout *r = &w->rollouts[edge->tag];
    if (!arrives && !edge->valid)
        return;
    const double *before = w->knot > 0 ? kb_rollout_control(w, edge->tag, w->knot - 1)
                                       : kb_mppi_waypoints_end(w->behind)->control;
    if (w->smoothness > 0 && (w->knot > 0 || w->behind->count > 1))
        r->objective += w->smoothness * kb_jump_roughness(problem, before, edge->control);
    const double cost = arrives ? edge->arrival.cost : edge->cost;
    if (w->knot == 0)
        r->first_cost = cost;
    r->objective += cost;
    r->arrival = arrives ? edge->arrival.duration : 0;
    memcpy(r->states + r->length++ * size, arrives ? edge->arrival.state : edge->to,
           size * sizeof(double));
}

size_t kb_mppi_window_roll(kb_mppi_window *w, uint64_t max_edges)
{
    const size_t bytes = w->simulator->problem->controls.size * sizeof(double);
    kb_edges *edges = &w->edges;
    for (edges->count = 0; w->next < w->samples && edges->count < max_edges; w->next++) {
        const kb_rollout *r = &w->rollouts[w->next];
        if (r->length < w->knot || r->arrival > 0)
            continue;
        kb_edge *edge = &edges->edge[edges->count++];
        edge->from = end_of(w, r);
        edge->duration = w->knot_seconds;
        edge->tag = (uint32_t)w->next;
        memcpy(edge->control, kb_rollout_control(w, w->next, w->knot), bytes);
    }
    if (edges->count > 0)
        kb_propagate(w->simulator, edges);
    for (size_t i = 0; i < edges->count; i++)
        extend(w, &edges->edge[i]);
    if (w->next == w->samples) {
        w->knot++;
        w->next = 0;
    }
    return edges->count;
}

static size_t reach_of(const kb_mppi_window *w, const kb_rollout *r)
{
    return r->arrival > 0 ? w->knots + 1 : r->length;
}

size_t kb_mppi_window_best(const kb_mppi_window *w)
{
    const kb_rollout *best = w->rollouts;
    for (const kb_rollout *r = best + 1; r < w->rollouts + w->samples; r++) {
        if (reach_of(w, r) > reach_of(w, best) ||
            (reach_of(w, r) == reach_of(w, best) && r->objective < best->objective))
            best = r;
    }
    return (size_t)(best - w->rollouts);
}

size_t kb_mppi_window_judge(kb_mppi_window *w, const kb_mppi_waypoints *reference, size_t first,
                            const kb_pull *pull)
{
    const size_t reach = reach_of(w, &w->rollouts[kb_mppi_window_best(w)]);
    for (kb_rollout *r = w->rollouts; r < w->rollouts + w->samples; r++) {
        if (reach_of(w, r) == reach && r->arrival == 0)
            r->objective +=
                kb_mppi_waypoints_cost_to_go(reference, first, pull, end_of(w, r), &r->nearest);
    }
    return kb_mppi_window_best(w);
}

void kb_mppi_window_mean(const kb_mppi_window *w, size_t best, double temperature, double *controls)
{
    const size_t size = w->knots * w->simulator->problem->controls.size;
    const kb_rollout *winner = &w->rollouts[best], *end = w->rollouts + w->samples;
    double excess = 0, count = 0, total = 0;
    for (const kb_rollout *r = w->rollouts; r < end; r++) {
        if (reach_of(w, r) == reach_of(w, winner)) {
            excess += r->objective - winner->objective;
            count++;
        }
    }
    const double scale = temperature * excess / count;
    memset(controls, 0, size * sizeof *controls);
    for (const kb_rollout *r = w->rollouts; r < end; r++) {
        if (reach_of(w, r) != reach_of(w, winner))
            continue;
        const double weight = scale > 0 && scale < INFINITY
                                  ? kb_exp((winner->objective - r->objective) / scale)
                                  : r == winner;
        for (size_t i = 0; i < size; i++)
            controls[i] += weight * r->controls[i];
        total += weight;
    }
    for (size_t i = 0; i < size; i++)
        controls[i] /= total;
}
