/* A search for engines whose steps are dear. A *descent* grows one branch towards a goal, a stride
 * at a time, by the control that screening on a learned model finds best. When it fails, the next
 * starts at the most promising node. Random edges, as in RRT, take over where descents do not help.
 */
#include "planners/search.h"
#include "planners/surrogate/screen.h"

typedef struct settings {
    size_t roadmap_samples;
} settings;

static double default_stride(const kb_problem *problem)
{
    return fmax(problem->min_steps, ceil(problem->max_steps / 4.0));
}

/* Without those for a terrain, which would take longer than a first plan. */
static double default_roadmap_samples(const kb_problem *problem)
{
    if (!problem->world)
        return 0;
    kb_world level = *problem->world;
    kb_problem on_level = *problem;
    level.terrain = NULL;
    on_level.world = &level;
    return kb_default_roadmap_samples(&on_level);
}

static const kb_parameter parameters[] = {
    KB_SEARCH_PARAMETERS,
    {KB_PARAMETER(kb_screen_settings, candidates), KB_INTEGER, 32, 1, 4096,
     .help = "sequences of controls tried on the model for each edge; 1 screens nothing"},
    {KB_PARAMETER(kb_screen_settings, horizon), KB_INTEGER, 8, 1, KB_MAX_HORIZON,
     .help = "strides that a candidate looks ahead"},
    {KB_PARAMETER(kb_screen_settings, stride), KB_INTEGER, 0, 1, 1e6, .derive = default_stride,
     .help = "steps in a screened edge"},
    {KB_PARAMETER(settings, roadmap_samples), KB_INTEGER, 0, 0, 1e7,
     .derive = default_roadmap_samples,
     .help = "points drawn for the heuristic's roadmap; 0 ignores obstacles"},
    {0},
};

/* What an edge adds to the guide's penalties, in its units. */
static const float visit_penalty = 0.04f, failure_penalty = 1;

/* For each so many screened edges that get no nearer a goal, one more round of random edges goes
 * between two of them. */
enum { PATIENCE = 100 };

typedef struct node {
    double way_left;
    uint32_t descents; /* that began at it */
} node;

typedef struct descent {
    kb_id tip; /* KB_NO_ID once it is over */
    double least_way_left;
    size_t stall; /* strides since that fell */
} descent;

typedef struct surrogate {
    kb_search search;
    kb_guide guide;
    kb_screen screen;
    descent descent;

    /* Until there is a plan. */
    kb_heap open; /* every node, by a priority that may since have risen */
    double least_way_left;
    uint64_t stall; /* screened edges since that fell */
    uint64_t pause; /* rounds before the next one */

    kb_id best_branch; /* the node that the best plan's last edge leaves, or KB_NO_ID */
    uint64_t screened_edges, descents;
} surrogate;

static node *node_at(const surrogate *planner, kb_id id)
{
    return kb_tree_extra(&planner->search.tree, id);
}

static double priority_of(const surrogate *planner, kb_id id)
{
    const node *n = node_at(planner, id);
    return n->way_left + planner->guide.unit * n->descents +
           kb_guide_penalty(&planner->guide, kb_tree_node(&planner->search.tree, id)->state);
}

static kb_status open_node(surrogate *planner, kb_id id, kb_error *error)
{
    node *n = node_at(planner, id);
    KB_TRY(kb_guide_way_left(&planner->guide, kb_tree_node(&planner->search.tree, id)->state,
                             &n->way_left, error));
    if (planner->best_branch != KB_NO_ID)
        return KB_OK;
    if (n->way_left < planner->least_way_left) {
        planner->least_way_left = n->way_left;
        planner->stall = 0;
    }
    return kb_heap_push(&planner->open, (kb_heap_entry){priority_of(planner, id), id, 0}, error);
}

static kb_status select_most_promising(surrogate *planner, kb_id *id, kb_error *error)
{
    kb_heap_entry entry;
    for (bool stale = true; stale && kb_heap_pop(&planner->open, &entry);) {
        const double priority = priority_of(planner, entry.id);
        stale = priority > entry.key;
        entry.key = priority;
        *id = entry.id;
        KB_TRY(kb_heap_push(&planner->open, entry, error));
    }
    return KB_OK;
}

/* Any node of it, and the root more often, since the first edges were chosen by a poor model. */
static kb_id select_on_best_branch(surrogate *planner)
{
    const kb_tree *tree = &planner->search.tree;
    kb_random *random = &planner->search.sample_random;
    kb_id chosen = tree->root;
    if (kb_random_below(random, 10) == 0)
        return chosen;
    uint64_t seen = 0;
    for (kb_id id = planner->best_branch; id != KB_NO_ID; id = kb_tree_node(tree, id)->parent) {
        if (kb_random_below(random, ++seen) == 0)
            chosen = id;
    }
    return chosen;
}

static kb_status begin_descent(surrogate *planner, kb_error *error)
{
    kb_id id = KB_NO_ID;
    if (planner->best_branch == KB_NO_ID) {
        KB_TRY(select_most_promising(planner, &id, error));
    } else {
        id = select_on_best_branch(planner);
        memset(planner->guide.visits, 0, sizeof planner->guide.visits);
    }
    node_at(planner, id)->descents++;
    planner->descents++;
    planner->descent = (descent){id, node_at(planner, id)->way_left, 0};
    return KB_OK;
}

static kb_status aim_screened(surrogate *planner, kb_edge *edge, kb_error *error)
{
    const bool follows = planner->descent.tip != KB_NO_ID;
    if (!follows)
        KB_TRY(begin_descent(planner, error));
    kb_search_aim(&planner->search, edge, planner->descent.tip);
    KB_TRY(kb_screen_choose(&planner->screen, edge->from, follows, error));
    memcpy(edge->control, planner->screen.best[0],
           planner->search.tree.control_size * sizeof *edge->control);
    edge->duration = planner->screen.stride_seconds;
    planner->screened_edges++;
    planner->pause = planner->best_branch == KB_NO_ID ? ++planner->stall / PATIENCE : 0;
    return KB_OK;
}

/* Whether a node would lose to the best plan even if it went on at twice that plan's pace. */
static bool is_behind(const surrogate *planner, kb_id id)
{
    const kb_search *search = &planner->search;
    const double best = search->solutions.best.cost;
    const double share =
        node_at(planner, id)->way_left / node_at(planner, search->tree.root)->way_left;
    return best < INFINITY && kb_tree_node(&search->tree, id)->cost + share * best / 2 >= best;
}

/* Carries the descent on to the end of its edge, or ends it. `added` is KB_NO_ID if that failed. */
static void follow_screened(surrogate *planner, const kb_edge *edge, kb_id added)
{
    kb_guide *guide = &planner->guide;
    descent *d = &planner->descent;
    const size_t cell = kb_guide_cell(guide, edge->from);
    d->tip = added;
    if (added == KB_NO_ID) {
        guide->failures[kb_guide_cell(guide, planner->screen.expected)] += failure_penalty;
        guide->failures[cell] += failure_penalty / 2;
        return;
    }
    guide->visits[cell] += visit_penalty;
    const double way_left = node_at(planner, added)->way_left;
    d->stall = way_left < d->least_way_left ? 0 : d->stall + 1;
    d->least_way_left = kb_min(way_left, d->least_way_left);
    if (d->stall > 2 * planner->screen.settings.horizon || edge->arrival.cost < INFINITY ||
        is_behind(planner, added))
        d->tip = KB_NO_ID;
}

/* `before` is the best plan's cost as it was before the batch. */
static void note_best_branch(surrogate *planner, double before)
{
    const kb_search *search = &planner->search;
    for (size_t i = 0; i < search->edges.count; i++) {
        const kb_edge *edge = &search->edges.edge[i];
        const double cost = kb_tree_node(&search->tree, edge->tag)->cost + edge->arrival.cost;
        if (cost < before) {
            before = cost;
            planner->best_branch = edge->tag;
        }
    }
}

/* A round has one screened edge, unless it falls in a pause. The rest of its batch are random. */
static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    surrogate *planner = object;
    kb_search *search = &planner->search;
    if (!kb_heuristic_ready(&planner->guide.heuristic))
        return kb_heuristic_build(&planner->guide.heuristic, error);
    if (search->iterations == 0)
        KB_TRY(open_node(planner, search->tree.root, error));

    kb_edges *edges = kb_search_begin_round(search, max_iterations);
    const size_t screened = planner->pause == 0;
    if (screened)
        KB_TRY(aim_screened(planner, edges->edge, error));
    else
        planner->pause--;
    for (size_t i = screened; i < edges->count; i++) {
        kb_search_select(search, &edges->edge[i], 0);
        kb_edge_randomize(&edges->edge[i], search->problem, &search->edge_random);
    }
    const double before = search->solutions.best.cost;
    KB_TRY(kb_search_propagate(search, error));
    note_best_branch(planner, before);

    for (size_t i = 0; i < edges->count; i++) {
        const kb_edge *edge = &edges->edge[i];
        kb_id added = KB_NO_ID;
        if (edge->valid) {
            KB_TRY(kb_search_add(search, edge, &added, error));
            KB_TRY(open_node(planner, added, error));
            if (edge->duration == planner->screen.stride_seconds)
                kb_learned_model_update(&planner->screen.model, edge->from, edge->control,
                                        edge->to);
        }
        if (i < screened)
            follow_screened(planner, edge, added);
    }
    return KB_OK;
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    enum { SCREEN_STREAM = 2 };
    surrogate *planner = object;
    planner->descent.tip = planner->best_branch = KB_NO_ID;
    planner->least_way_left = INFINITY;
    KB_TRY(kb_guide_init(&planner->guide, setup->simulator,
                         KB_SETTINGS(settings, setup).roadmap_samples, setup->seed, error));
    return kb_screen_init(&planner->screen, KB_SETTINGS(kb_screen_settings, setup),
                          setup->simulator, &planner->guide,
                          kb_random_seeded(setup->seed, SCREEN_STREAM), error);
}

static void free_surrogate(void *object)
{
    surrogate *planner = object;
    kb_heap_free(&planner->open);
    kb_screen_free(&planner->screen);
    kb_heuristic_free(&planner->guide.heuristic);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    const kb_search_options options = {.node_extra_bytes = sizeof(node),
                                       .planner_bytes = sizeof(surrogate),
                                       .init = init,
                                       .free = free_surrogate};
    return kb_search_create(setup, options, planner, error);
}

static void report(const void *object, kb_report *report)
{
    const surrogate *planner = object;
    kb_search_report(&planner->search, report);
    if (!kb_heuristic_ready(&planner->guide.heuristic))
        report->preparing = "heuristic_seconds";
    kb_report_measure(report, "screened_edges", (double)planner->screened_edges);
    kb_report_measure(report, "descents", (double)planner->descents);
}

const kb_algorithm kb_surrogate = {
    .name = "surrogate",
    .summary = "screens controls on a model that it learns, to spare a physics engine",
    .parameters = parameters,
    .create = create,
    .advance = advance,
    .report = report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
