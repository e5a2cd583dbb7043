/* Informed SST (Littlefield and Bekris). The paper's δw is `pruning_radius` here, its M is `tries`,
 * and its O and O′ are `open` and `waiting`. */
#include "planners/informed/isst.h"

#include "core/base/elementary.h"
#include "planners/informed/informed.h"
#include "planners/radii.h"

enum {
    PRUNING_RADIUS = KB_INFORMED_PARAMETER_COUNT,
    TRIES_DECAY,
    BLOSSOM,
    DESCEND,
    INFORMED_PRUNING,
    OPEN_SETS,
    REOPEN,
    QUALITY,
    PRIORITIES,
    SELECTION_RADIUS,
    ROUTES
};

static const kb_parameter parameters[] = {
    KB_INFORMED_PARAMETERS,
    {"pruning_radius", KB_REAL, 0, 0, 1e9, .derive = kb_default_pruning_radius,
     .help = "only the best node this near a witness stays active"},
    {"tries_decay", KB_REAL, 0.5, 0, 1, .help = "each expansion multiplies a node's tries by this"},
    {"blossom", KB_SWITCH, 1, .help = "try several edges in an expansion, not one"},
    {"descend", KB_SWITCH, 1, .help = "expand each new node at once"},
    {"informed_pruning", KB_SWITCH, 1, .help = "compare rivals by cost plus heuristic, not cost"},
    {"open_sets", KB_SWITCH, 1, .help = "select in order of cost plus heuristic, not as SST does"},
    {"reopen", KB_SWITCH, 1, .help = "refill the open set with the nodes that have had a turn"},
    {"quality", KB_SWITCH, 1, .help = "pass over unpromising nodes at random"},
    {"priorities", KB_SWITCH, 1, .help = "pass over a node more often the more it was expanded"},
    {"selection_radius", KB_REAL, 0, 0, 1e9, .derive = kb_default_selection_radius,
     .help = "as in SST; used only without open_sets"},
    KB_ROUTE_PARAMETERS(1),
    {0},
};

/* Keeps a round short where nearly every node is poor. */
enum { MAX_PASSED_OVER = 1000 };

typedef struct isst {
    kb_informed informed;
    kb_witnesses witnesses;
    kb_heap open, waiting;
    uint64_t reopenings;

    double tries_decay, selection_radius;
    bool descend, informed_pruning, open_sets, reopen, quality, priorities;
} isst;

static kb_status enqueue(isst *planner, kb_heap *set, kb_id id, kb_error *error)
{
    if (!planner->open_sets || (set == &planner->waiting && !planner->reopen))
        return KB_OK;
    return kb_informed_push(&planner->informed, set, id, error);
}

static kb_status begin(kb_informed *informed, kb_id root, kb_error *error)
{
    isst *planner = (isst *)informed;
    kb_informed_node *node = kb_informed_node_at(informed, root);
    node->witness = kb_pool_at(&planner->witnesses.pool, 0);
    node->priority = 1;
    return enqueue(planner, &planner->open, root, error);
}

static kb_id next_in_turn(isst *planner)
{
    const kb_id id = kb_informed_pop(&planner->informed, &planner->open);
    if (id != KB_NO_ID || planner->waiting.count == 0)
        return id;
    const kb_heap emptied = planner->open;
    planner->open = planner->waiting;
    planner->waiting = emptied;
    planner->reopenings++;
    return kb_informed_pop(&planner->informed, &planner->open);
}

/* The terminal cost that every plan pays says nothing of how far along a node is. */
static bool passes_over(isst *planner, kb_id id)
{
    kb_informed *informed = &planner->informed;
    kb_search *search = &informed->search;
    const kb_informed_node *node = kb_informed_node_at(informed, id);
    const double due = informed->heuristic.min_terminal_cost;
    double quality = kb_isst_quality(kb_tree_node(&search->tree, id)->cost, search->best.cost - due,
                                     node->estimate - due, informed->start_estimate - due);
    if (!planner->quality || quality >= 1)
        return false;
    if (planner->priorities && node->priority > 1)
        quality = kb_pow(quality, node->priority);
    return quality < kb_random_unit(&search->sample_random);
}

/* Algorithm 3. */
static kb_status select_node(kb_informed *informed, kb_id *id, kb_error *error)
{
    isst *planner = (isst *)informed;
    if (!planner->open_sets) {
        double sample[KB_MAX_COORDINATES];
        kb_search_sample(&informed->search, sample);
        *id = kb_neighbours_best_near(informed->search.active, sample, planner->selection_radius);
        return KB_OK;
    }
    for (size_t passed = 0;; passed++) {
        *id = next_in_turn(planner);
        if (*id == KB_NO_ID || passed == MAX_PASSED_OVER || !passes_over(planner, *id))
            return KB_OK;
        kb_informed_node_at(informed, *id)->priority = 1;
        KB_TRY(enqueue(planner, &planner->waiting, *id, error));
    }
}

static bool beats(const isst *planner, const kb_candidate *candidate, const kb_witness *witness)
{
    const kb_informed *informed = &planner->informed;
    const kb_id rival = witness->representative;
    if (rival == KB_NO_ID)
        return true;
    if (planner->informed_pruning)
        return candidate->cost + candidate->estimate < kb_informed_total(informed, rival);
    return candidate->cost < kb_tree_node(&informed->search.tree, rival)->cost;
}

static bool is_locally_best(const kb_informed *informed, const kb_candidate *candidate)
{
    const isst *planner = (const isst *)informed;
    const kb_witnesses *witnesses = &planner->witnesses;
    const kb_id id =
        kb_neighbours_nearest(witnesses->index, candidate->edge->to, witnesses->radius);
    return id == KB_NO_ID || beats(planner, candidate, kb_pool_at(&witnesses->pool, id));
}

/* Lines 14 to 18 of Algorithm 2. */
static kb_status adopt(kb_informed *informed, const kb_candidate *best, kb_id *child,
                       kb_error *error)
{
    isst *planner = (isst *)informed;
    kb_witness *witness;
    kb_id id;
    KB_TRY(kb_witnesses_near(&planner->witnesses, best->edge->to, &witness, error));
    if (!beats(planner, best, witness))
        return KB_OK;
    KB_TRY(kb_informed_replace(informed, witness, best, &id, error));
    kb_informed_node_at(informed, id)->priority = 1;
    if (!planner->descend)
        return enqueue(planner, &planner->open, id, error);
    *child = id;
    return KB_OK;
}

/* Lines 10 to 12, and 21. */
static kb_status close_blossom(kb_informed *informed, const kb_blossom *blossom, kb_error *error)
{
    isst *planner = (isst *)informed;
    kb_informed_node *node = kb_informed_node_at(informed, blossom->node);
    node->priority++;
    node->tries = (uint32_t)kb_max(planner->tries_decay * node->tries, 1);
    return enqueue(planner, blossom->selected ? &planner->waiting : &planner->open, blossom->node,
                   error);
}

static const kb_informed_rules rules = {.begin = begin,
                                        .select = select_node,
                                        .admits = is_locally_best,
                                        .adopt = adopt,
                                        .close = close_blossom};

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    isst *planner = object;
    const double *p = setup->parameters;
    planner->tries_decay = p[TRIES_DECAY];
    planner->selection_radius = p[SELECTION_RADIUS];
    planner->descend = p[DESCEND] != 0;
    planner->informed_pruning = p[INFORMED_PRUNING] != 0;
    planner->open_sets = p[OPEN_SETS] != 0;
    planner->reopen = p[REOPEN] != 0;
    planner->quality = p[QUALITY] != 0;
    planner->priorities = p[PRIORITIES] != 0;

    kb_informed *informed = &planner->informed;
    KB_TRY(kb_informed_init(informed, setup, &rules, error));
    KB_TRY(kb_routes_init_for(&informed->routes, &informed->search, p + ROUTES, error));
    informed->indexes_nodes = !planner->open_sets;
    if (p[BLOSSOM] == 0)
        informed->tries = 1;
    return kb_witnesses_init(&planner->witnesses, &informed->search, p[PRUNING_RADIUS], error);
}

static void free_isst(void *object)
{
    isst *planner = object;
    kb_heap_free(&planner->open);
    kb_heap_free(&planner->waiting);
    kb_witnesses_free(&planner->witnesses);
    kb_informed_free(&planner->informed);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    const kb_search_options options = {.node_extra_bytes = sizeof(kb_informed_node),
                                       .selects_by_cost = setup->parameters[OPEN_SETS] == 0,
                                       .planner_bytes = sizeof(isst),
                                       .init = init,
                                       .free = free_isst};
    return kb_search_create(setup, options, planner, error);
}

static void report(const void *object, kb_report *report)
{
    const isst *planner = object;
    kb_informed_report(planner, report);
    kb_report_measure(report, "witnesses", (double)planner->witnesses.pool.count);
    kb_report_measure(report, "reopenings", (double)planner->reopenings);
}

const kb_algorithm kb_isst = {
    .name = "isst",
    .summary = "Informed SST: SST led by a roadmap of the workspace and by maneuvers",
    .parameters = parameters,
    .create = create,
    .advance = kb_informed_advance,
    .report = report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
