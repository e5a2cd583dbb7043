/* A planner in a plugin: kinodynamic RRT, which tries several controls from each node that it
 * selects and keeps the one that ends nearest to the sample. */
#include <kinobench/planner.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TRIES, GOAL_BIAS };

static const kb_parameter_def parameters[] = {
    {"tries", KB_INTEGER, 8, 1, 1024, .help = "controls tried from each selected node"},
    {"goal_bias", KB_REAL, 0.05, 0, 1, .help = "the share of samples drawn at the goal"},
    {0},
};

/* A node of the tree: the host's set keeps its state, and this beside it. */
typedef struct node {
    size_t parent, depth;
    double cost, duration;
    double control[];
} node;

typedef struct greedy_rrt {
    const kb_host *host;
    kb_state_set *tree;
    size_t tries, nodes, control_bytes;
    double goal_bias, best_cost;
    double sample[];
} greedy_rrt;

static node *node_at(const greedy_rrt *rrt, size_t id)
{
    return rrt->host->set_data(rrt->tree, id);
}

/* The plan from the root to `parent`, and on along the motion until that is in the goal. */
static kb_status report_plan(const greedy_rrt *rrt, size_t parent, const kb_motion *motion,
                             kb_error *error)
{
    const size_t last = node_at(rrt, parent)->depth, width = rrt->host->problem->controls->size;
    double *durations = calloc(last + 1, sizeof(double) + rrt->control_bytes);
    if (!durations)
        return kb_plugin_fail(error, KB_NO_MEMORY, "out of memory");
    double *controls = durations + last + 1;

    durations[last] = motion->arrival_duration;
    memcpy(controls + last * width, motion->control, rrt->control_bytes);
    for (const node *n = node_at(rrt, parent); n->depth > 0; n = node_at(rrt, n->parent)) {
        durations[n->depth - 1] = n->duration;
        memcpy(controls + (n->depth - 1) * width, n->control, rrt->control_bytes);
    }
    const kb_status status =
        rrt->host->report_plan(rrt->host, 0, last + 1, controls, durations, NULL, error);
    free(durations);
    return status;
}

static kb_status add_node(greedy_rrt *rrt, size_t parent, const kb_motion *motion, kb_error *error)
{
    size_t id;
    KB_TRY(rrt->host->set_add(rrt->tree, motion->to, &id, error));
    const node *from = node_at(rrt, parent);
    node *added = node_at(rrt, id);
    *added = (node){parent, from->depth + 1, from->cost + motion->cost, motion->duration};
    memcpy(added->control, motion->control, rrt->control_bytes);
    rrt->nodes++;
    return KB_OK;
}

static kb_status advance(void *planner, uint64_t most, kb_error *error)
{
    greedy_rrt *rrt = planner;
    const kb_host *host = rrt->host;
    const size_t count = most < rrt->tries ? (size_t)most : rrt->tries;

    host->sample_state(host, rrt->goal_bias, rrt->sample);
    const size_t parent = host->set_nearest(rrt->tree, rrt->sample, INFINITY);
    for (size_t i = 0; i < count; i++) {
        host->motions[i]->from = host->set_state(rrt->tree, parent);
        host->sample_motion(host, host->motions[i]);
    }
    KB_TRY(host->propagate(host, count, error));

    const kb_motion *nearest = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const kb_motion *motion = host->motions[i];
        const double cost = node_at(rrt, parent)->cost + motion->arrival_cost;
        if (cost < rrt->best_cost) {
            rrt->best_cost = cost;
            KB_TRY(report_plan(rrt, parent, motion, error));
        }
        const double gap = motion->valid
                               ? host->problem->distance(host->problem, motion->to, rrt->sample)
                               : INFINITY;
        if (gap < least) {
            least = gap;
            nearest = motion;
        }
    }
    return nearest ? add_node(rrt, parent, nearest, error) : KB_OK;
}

static void report(const void *planner, kb_standing *standing)
{
    standing->nodes = ((const greedy_rrt *)planner)->nodes;
}

static void list_tree(const void *planner, kb_node_visitor *visit, void *context)
{
    const greedy_rrt *rrt = planner;
    for (size_t id = 0; id < rrt->nodes; id++) {
        const node *n = node_at(rrt, id);
        visit(context, id > 0 ? rrt->host->set_state(rrt->tree, n->parent) : NULL, n->control,
              n->duration, rrt->host->set_state(rrt->tree, id), n->cost, true);
    }
}

static void destroy(void *planner)
{
    greedy_rrt *rrt = planner;
    rrt->host->set_destroy(rrt->tree);
    free(rrt);
}

static kb_status create(const kb_host *host, const double *values, void **planner, kb_error *error)
{
    greedy_rrt *rrt = calloc(1, sizeof *rrt + host->state_size * sizeof(double));
    if (!rrt)
        return kb_plugin_fail(error, KB_NO_MEMORY, "out of memory");
    *rrt = (greedy_rrt){.host = host,
                        .tries = (size_t)values[TRIES],
                        .nodes = 1,
                        .control_bytes = host->problem->controls->size * sizeof(double),
                        .goal_bias = values[GOAL_BIAS],
                        .best_cost = INFINITY};

    size_t root;
    kb_status status = host->set_create(host, sizeof(node) + rrt->control_bytes, &rrt->tree, error);
    if (status == KB_OK)
        status = host->set_add(rrt->tree, host->start, &root, error);
    if (status == KB_OK)
        *planner = rrt;
    else
        destroy(rrt);
    return status;
}

static const kb_planner_def greedy = {
    .name = "greedy-rrt",
    .summary = "RRT that keeps the best of several controls",
    .parameters = parameters,
    .create = create,
    .advance = advance,
    .report = report,
    .list_tree = list_tree,
    .destroy = destroy,
    .understands_time = true, /* it only propagates, and measures by the problem's metric */
};

KB_PLANNERS(&greedy);
