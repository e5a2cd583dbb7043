#include "library/hosted.h"

#include "library/scenario.h"
#include "physics/checker/checker.h"
#include "problems/plugins/host.h"

#include <stdlib.h>

static kb_status borrow(const kb_problem_view *problem, kb_scenario **scenario, kb_error *error)
{
    const kb_simulator *simulator = ((const kb_viewer *)problem)->simulator;
    kb_scenario *made = *scenario = calloc(1, sizeof *made);
    if (!made || !(made->loaded = kb_shared_create(sizeof *made->loaded, NULL)))
        return kb_fail_memory(error);
    made->loaded->state_size = simulator->state_size;
    made->current.problem = *simulator->problem;
    made->current.problem.episode = NULL;
    made->current.engine = simulator->engine;
    kb_viewer_init(&made->viewer, &made->current.problem);
    return KB_OK;
}

static void give_back(kb_scenario *scenario)
{
    scenario->loaded->returned = true;
}

static kb_status check(const kb_scenario *scenario, const kb_rollouts *r, kb_error *error)
{
    const kb_problem *problem = &scenario->current.problem;
    const size_t edges = r->count * r->length;
    KB_TRY(kb_check_states(scenario, r->starts, r->count, scenario->loaded->state_size, "states",
                           error));
    KB_TRY(kb_check_numbers(r->controls, edges, problem->controls.size, "controls", error));
    for (size_t i = 0; i < edges; i++) {
        if (!(r->durations[i] > 0 && r->durations[i] <= KB_MAX_PLAN_STEPS * problem->time_step))
            return kb_fail(error, KB_BAD_INPUT,
                           "durations[%zu] is %g; it must be above 0, and at most %d steps", i,
                           r->durations[i], KB_MAX_PLAN_STEPS);
    }
    return KB_OK;
}

/* Adds a plan's edge to the batch, unless it fails before its first step. Its own row of `states`
 * holds its start until it is answered. */
static void ask(kb_hosting *h, const kb_rollouts *r, size_t plan, size_t place)
{
    const kb_problem *problem = h->viewer.problem;
    const size_t at = plan * r->length + place, size = h->host.state_size;
    const double *control = r->controls + at * problem->controls.size;
    double *from = r->states + at * size;
    r->valid[at] = false;
    r->costs[at] = r->arrival_costs[at] = r->arrival_durations[at] = INFINITY;
    if (place > 0 && !r->valid[at - 1])
        return;
    h->iterations++;
    kb_take_state(&problem->states, place > 0 ? from - size : r->starts + plan * size, size, from);
    if ((place == 0 && kb_space_violation(&problem->states, from) >= 0) ||
        kb_space_violation(&problem->controls, control) >= 0)
        return;
    kb_edge *edge = &h->edges.edge[h->edges.count++];
    edge->from = from;
    edge->duration = r->durations[at];
    edge->tag = (uint32_t)plan;
    memcpy(edge->control, control, problem->controls.size * sizeof *control);
}

static void answer(kb_hosting *h, const kb_rollouts *r, const kb_edge *edge, size_t place)
{
    const size_t at = edge->tag * r->length + place, size = h->host.state_size;
    kb_hosting_note_edge(h, edge);
    r->valid[at] = edge->valid;
    r->arrival_costs[at] = edge->arrival.cost;
    if (edge->arrival.cost < INFINITY)
        r->arrival_durations[at] = edge->arrival.duration;
    if (edge->valid) {
        r->costs[at] = edge->cost;
        memcpy(r->states + at * size, edge->to, size * sizeof(double));
    }
}

static kb_status roll_out(const kb_host *host, const kb_scenario *scenario, const kb_rollouts *r,
                          kb_error *error)
{
    KB_BEGIN_CALL();
    KB_TRY(check(scenario, r, error));
    kb_hosting *h = (kb_hosting *)host;
    kb_edges *edges = &h->edges;
    for (size_t place = 0; place < r->length; place++) {
        for (size_t plan = 0; plan < r->count;) {
            for (edges->count = 0; edges->count < edges->capacity && plan < r->count;)
                ask(h, r, plan++, place);
            if (edges->count > 0)
                kb_propagate(host->simulator, edges);
            for (size_t i = 0; i < edges->count; i++)
                answer(h, r, &edges->edge[i], place);
        }
    }
    for (size_t at = 0; at < r->count * r->length; at++) {
        for (size_t i = 0; !r->valid[at] && i < host->state_size; i++)
            r->states[at * host->state_size + i] = NAN;
    }
    return KB_OK;
}

static void credit(const kb_host *host, double seconds)
{
    ((kb_hosting *)host)->watch.inside += seconds;
}

const void *kb_python_functions(unsigned interface)
{
    static const kb_hosted_functions functions = {kb_python_adopt, borrow, give_back, roll_out,
                                                  credit};
    return interface == KB_PYTHON_INTERFACE ? &functions : NULL;
}
