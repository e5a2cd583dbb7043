/* The paper's INCONS is `deferred` here. A node is queued again each time it gets cheaper, and its
 * older entries are passed over once it is closed. */
#include "planners/lattice/ara.h"

#include <math.h>
#include <stdlib.h>

void kb_ara_free(kb_ara *ara)
{
    free(ara->nodes);
    kb_heap_free(&ara->open);
    kb_heap_free(&ara->deferred);
    *ara = (kb_ara){0};
}

static kb_status enqueue(kb_ara *ara, kb_heap *heap, kb_id id, double epsilon, kb_error *error)
{
    const double estimate = ara->graph.estimate(ara->graph.context, id);
    return kb_heap_push(
        heap, (kb_heap_entry){.key = ara->nodes[id].cost + epsilon * estimate, .id = id}, error);
}

static double next_epsilon(const kb_ara *ara)
{
    const double lower = ara->epsilon - ara->inflation.step;
    return lower > ara->inflation.last + 1e-9 ? lower : ara->inflation.last;
}

static kb_status reach(kb_ara *ara, kb_id id, double cost, uint32_t edge, kb_error *error)
{
    kb_ara_node *node = &ara->nodes[id];
    if (node->search != ara->search) {
        *node = (kb_ara_node){.search = ara->search};
        ara->reached++;
    }
    ara->cost_sum += cost - node->cost;
    node->cost = cost;
    node->parent = ara->expanding;
    node->edge = edge;
    if (node->closed == ara->pass)
        return enqueue(ara, &ara->deferred, id, next_epsilon(ara), error);
    return enqueue(ara, &ara->open, id, ara->epsilon, error);
}

static kb_status end_pass(kb_ara *ara, kb_error *error)
{
    const bool found = kb_ara_node_at(ara, ara->graph.goal);
    ara->bound = found ? ara->epsilon : INFINITY;
    ara->over = !found || ara->epsilon <= ara->inflation.last;
    if (ara->over)
        return KB_OK;
    ara->epsilon = next_epsilon(ara);
    for (size_t i = 0; i < ara->open.count; i++) {
        const kb_id id = ara->open.entries[i].id;
        if (ara->nodes[id].closed != ara->pass)
            KB_TRY(enqueue(ara, &ara->deferred, id, ara->epsilon, error));
    }
    const kb_heap emptied = {ara->open.entries, 0, ara->open.capacity};
    ara->open = ara->deferred;
    ara->deferred = emptied;
    ara->pass++;
    return KB_OK;
}

/* Moves on until an edge is waiting to be tried, or the search is over. */
static kb_status find_work(kb_ara *ara, kb_error *error)
{
    while (ara->next_edge == ara->degree && !ara->over) {
        const kb_ara_node *goal = kb_ara_node_at(ara, ara->graph.goal);
        kb_heap_entry top;
        if (ara->open.count == 0 || (goal && goal->cost <= ara->open.entries[0].key)) {
            KB_TRY(end_pass(ara, error));
        } else if (kb_heap_pop(&ara->open, &top) && ara->nodes[top.id].closed != ara->pass) {
            ara->nodes[top.id].closed = ara->pass;
            ara->expanding = top.id;
            ara->next_edge = 0;
            ara->degree = ara->graph.degree(ara->graph.context, top.id);
        }
    }
    return KB_OK;
}

kb_status kb_ara_begin(kb_ara *ara, kb_ara_graph graph, kb_inflation inflation, kb_error *error)
{
    if (graph.node_count > ara->capacity) {
        kb_ara_free(ara);
        ara->nodes = calloc(graph.node_count, sizeof *ara->nodes);
        if (!ara->nodes)
            return kb_fail_memory(error);
        ara->capacity = graph.node_count;
    }
    ara->open.count = ara->deferred.count = 0;
    *ara = (kb_ara){graph,
                    inflation,
                    ara->nodes,
                    ara->capacity,
                    ara->open,
                    ara->deferred,
                    .search = ara->search + 1,
                    .pass = 1,
                    .expanding = KB_NO_ID,
                    .epsilon = fmax(inflation.first, inflation.last),
                    .bound = INFINITY};
    KB_TRY(reach(ara, graph.start, 0, 0, error));
    return find_work(ara, error);
}

static kb_status try_edge(kb_ara *ara, uint32_t edge, kb_error *error)
{
    const kb_ara_graph *graph = &ara->graph;
    const double so_far = ara->nodes[ara->expanding].cost;
    double lower_bound = 0;
    const kb_id id = graph->target(graph->context, ara->expanding, edge, &lower_bound);
    if (id == KB_NO_ID)
        return KB_OK;
    const kb_ara_node *known = kb_ara_node_at(ara, id);
    const double to_beat = known ? known->cost : INFINITY;
    if (so_far + lower_bound >= to_beat)
        return KB_OK;
    const double cost = so_far + graph->cost(graph->context, ara->expanding, edge);
    return cost < to_beat ? reach(ara, id, cost, edge, error) : KB_OK;
}

kb_status kb_ara_advance(kb_ara *ara, uint64_t max_edges, kb_error *error)
{
    const uint32_t pass = ara->pass;
    for (; max_edges > 0 && !ara->over && ara->pass == pass; max_edges--) {
        ara->edges++;
        KB_TRY(try_edge(ara, ara->next_edge++, error));
        KB_TRY(find_work(ara, error));
    }
    return KB_OK;
}

kb_status kb_ara_trace(const kb_ara *ara, kb_edge_visitor *visit, void *context, kb_error *error)
{
    size_t count = 0;
    for (kb_id id = ara->graph.goal; id != ara->graph.start; id = ara->nodes[id].parent)
        count++;
    kb_id *ends = calloc(count + 1, sizeof *ends);
    if (!ends)
        return kb_fail_memory(error);
    ends[0] = ara->graph.goal;
    for (size_t i = 1; i < count; i++)
        ends[i] = ara->nodes[ends[i - 1]].parent;

    kb_status status = KB_OK;
    while (status == KB_OK && count-- > 0)
        status =
            visit(context, ara->nodes[ends[count]].parent, ara->nodes[ends[count]].edge, error);
    free(ends);
    return status;
}
