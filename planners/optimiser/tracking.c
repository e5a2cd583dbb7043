#include "planners/optimiser/tracking.h"

#include <string.h>

void kb_tracking_free(kb_tracking *tracking)
{
    kb_edges_free(&tracking->edges);
    kb_plan_free(&tracking->draft);
}

static void choose_control(const kb_descent *d, size_t interval, const double *state,
                           double *control)
{
    const kb_plant *plant = d->plant;
    double deviation[KB_MAX_COORDINATES];
    kb_tangent_between(&plant->tangent, d->trajectory.states + interval * plant->state_size, state,
                       deviation);
    kb_riccati_feedback(&d->riccati, interval, deviation, control);
    for (size_t i = 0; i < plant->control_size; i++)
        control[i] += d->trajectory.controls[interval * plant->control_size + i];
    kb_space_clamp(&plant->problem->controls, control);
}

/* The draft's edges up to the one that arrives. */
static kb_status cut(const kb_plan *draft, size_t last, const kb_arrival *arrival, kb_plan *plan,
                     kb_error *error)
{
    const size_t state_bytes = draft->state_size * sizeof(double);
    KB_TRY(kb_plan_reset(plan, last + 1, draft->control_size, draft->state_size, error));
    memcpy(plan->start, draft->start, state_bytes);
    memcpy(plan->durations, draft->durations, last * sizeof(double));
    memcpy(plan->controls, draft->controls, (last + 1) * draft->control_size * sizeof(double));
    memcpy(plan->states, draft->states, last * state_bytes);
    memcpy(kb_plan_state(plan, last), arrival->state, state_bytes);
    plan->durations[last] = arrival->duration;
    return KB_OK;
}

kb_status kb_track_knots(kb_tracking *tracking, kb_descent *descent, kb_plan *plan, bool *arrived,
                         kb_error *error)
{
    kb_plant *plant = descent->plant;
    kb_simulator *simulator = plant->simulator;
    const kb_knots *t = &descent->trajectory;
    kb_plan *draft = &tracking->draft;
    if (!tracking->edges.edge)
        KB_TRY(kb_edges_create(&tracking->edges, 1, simulator, error));
    KB_TRY(kb_plan_reset(draft, t->count, plant->control_size, simulator->state_size, error));
    memcpy(draft->start, simulator->start, simulator->state_size * sizeof(double));

    kb_edge *edge = tracking->edges.edge;
    tracking->edges.count = 1;
    edge->from = draft->start;
    edge->valid = true;
    *arrived = false;
    double cost = 0;
    for (size_t k = 0; k < t->count && edge->valid; k++) {
        edge->control = kb_plan_control(draft, k);
        edge->to = kb_plan_state(draft, k);
        edge->duration = draft->durations[k] = t->steps[k] * plant->problem->time_step;
        choose_control(descent, k, edge->from, edge->control);
        kb_propagate(simulator, &tracking->edges);
        plant->edges++;
        if (cost + edge->arrival.cost < (*arrived ? plan->cost : INFINITY)) {
            KB_TRY(cut(draft, k, &edge->arrival, plan, error));
            plan->cost = cost + edge->arrival.cost;
            *arrived = true;
        }
        cost += edge->cost;
        edge->from = edge->to;
    }
    return KB_OK;
}
