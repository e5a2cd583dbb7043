/* The built-in rrt again, through the public interface, with its own list and a scan for the
 * nearest. It also measures what it is told of the problem. */
#include <kinobench/planner.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 4096, MOST_EDGES = 256, WIDEST = 8 };

typedef struct node {
    size_t parent;
    double cost, duration, control[WIDEST], state[WIDEST];
} node;

typedef struct rrt {
    const kb_host *host;
    size_t batch, count, parents[1024];
    double goal_bias, best;
    node nodes[MOST_NODES];
} rrt;

static double engine_batch(const kb_problem_view *problem)
{
    return (double)problem->batch;
}

static const kb_parameter_def parameters[] = {
    {"batch", KB_INTEGER, 0, 1, 1024, .derive = engine_batch},
    {"twin_bias", KB_REAL, 0.05, 0, 1, .help = "rrt's goal_bias"},
    {0}};

static size_t nearest(const rrt *r, const double *sample)
{
    size_t best = 0;
    double least = INFINITY;
    for (size_t i = 0; i < r->count; i++) {
        const double gap = r->host->problem->distance(r->host->problem, sample, r->nodes[i].state);
        if (gap < least) {
            least = gap;
            best = i;
        }
    }
    return best;
}

static kb_status report_plan(const rrt *r, node end, kb_error *error)
{
    const size_t width = r->host->problem->controls->size, size = r->host->state_size;
    double durations[MOST_EDGES], controls[MOST_EDGES * WIDEST], states[MOST_EDGES * WIDEST];
    size_t first = MOST_EDGES;
    for (const node *n = &end; n != r->nodes && first > 0; n = &r->nodes[n->parent]) {
        durations[--first] = n->duration;
        memcpy(controls + first * width, n->control, width * sizeof(double));
        memcpy(states + first * size, n->state, size * sizeof(double));
    }
    return r->host->report_plan(r->host, 0, MOST_EDGES - first, controls + first * width,
                                durations + first, states + first * size, error);
}

static node node_of(const rrt *r, size_t motion, double cost, double duration, const double *state)
{
    node n = {r->parents[motion], r->nodes[r->parents[motion]].cost + cost, duration};
    memcpy(n.control, r->host->motions[motion]->control,
           r->host->problem->controls->size * sizeof(double));
    memcpy(n.state, state, r->host->state_size * sizeof(double));
    return n;
}

static kb_status advance(void *planner, uint64_t most, kb_error *error)
{
    rrt *r = planner;
    const kb_host *host = r->host;
    const size_t count = r->count + r->batch > MOST_NODES ? 0 : most < r->batch ? most : r->batch;
    for (size_t i = 0; i < count; i++) {
        double sample[WIDEST];
        host->sample_state(host, r->goal_bias, sample);
        r->parents[i] = nearest(r, sample);
        host->motions[i]->from = r->nodes[r->parents[i]].state;
        host->sample_motion(host, host->motions[i]);
    }
    KB_TRY(host->propagate(host, count, error));
    for (size_t i = 0; i < count; i++) {
        const kb_motion *m = host->motions[i];
        const node end = node_of(r, i, m->arrival_cost, m->arrival_duration, m->arrival_state);
        if (end.cost < r->best * (1 - 1e-12)) {
            r->best = end.cost;
            KB_TRY(report_plan(r, end, error));
        }
        if (m->valid)
            r->nodes[r->count++] = node_of(r, i, m->cost, m->duration, m->to);
    }
    return KB_OK;
}

static void report(const void *planner, kb_standing *standing)
{
    standing->nodes = ((const rrt *)planner)->count;
}

static kb_status create(const kb_host *host, const double *values, void **planner, kb_error *error)
{
    const kb_problem_view *problem = host->problem;
    KB_TRY(host->measure(host, "radius", problem->goal_radius(problem, 0), error));
    rrt *r = *planner = calloc(1, sizeof *r);
    if (!r)
        return kb_plugin_fail(error, KB_NO_MEMORY, "out of memory");
    r->host = host;
    r->batch = (size_t)values[0];
    r->goal_bias = values[1];
    r->best = INFINITY;
    memcpy(r->nodes[r->count++].state, host->start, host->state_size * sizeof(double));
    return KB_OK;
}

static const kb_planner_def twin = {"twin-rrt",         .parameters = parameters, .create = create,
                                    .advance = advance, .report = report,         .destroy = free};

KB_PLANNERS(&twin);
