/* Informed SST (Littlefield and Bekris). The paper's δw is `pruning_radius` here, its M is `tries`,
 * and its O and O′ are `open` and `waiting`. */
#include "planners/informed/isst.h"

#include "core/base/elementary.h"
#include "planners/informed/informed.h"
#include "planners/radii.h"

typedef struct settings {
    double pruning_radius, tries_decay, selection_radius;
    bool blossom, descend, informed_pruning, open_sets, reopen, quality, priorities;
} settings;

static const kb_parameter parameters[] = {
    KB_INFORMED_PARAMETERS,
    KB_PRUNING_RADIUS(settings, "only the best node this near a witness stays active"),
    {KB_PARAMETER(settings, tries_decay), KB_REAL, 0.5, 0, 1,
     .help = "each expansion multiplies a node's tries by this"},
    {KB_PARAMETER(settings, blossom), KB_SWITCH, 1,
     .help = "try several edges in an expansion, not one"},
    {KB_PARAMETER(settings, descend), KB_SWITCH, 1, .help = "expand each new node at once"},
    {KB_PARAMETER(settings, informed_pruning), KB_SWITCH, 1,
     .help = "compare rivals by cost plus heuristic, not cost"},
    {KB_PARAMETER(settings, open_sets), KB_SWITCH, 1,
     .help = "select in order of cost plus heuristic, not as SST does"},
    {KB_PARAMETER(settings, reopen), KB_SWITCH, 1,
     .help = "refill the open set with the nodes that have had a turn"},
    {KB_PARAMETER(settings, quality), KB_SWITCH, 1,
     .help = "pass over unpromising nodes at random"},
    {KB_PARAMETER(settings, priorities), KB_SWITCH, 1,
     .help = "pass over a node more often the more it was expanded"},
    {KB_PARAMETER(settings, selection_radius), KB_REAL, 0, 0, 1e9,
     .derive = kb_default_selection_radius, .help = "as in SST; used only without open_sets"},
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
    settings settings;
} isst;

static kb_status enqueue(isst *planner, kb_heap *set, kb_id id, kb_error *error)
{
    if (!planner->settings.open_sets || (set == &planner->waiting && !planner->settings.reopen))
        return KB_OK;
    return kb_informed_push(&planner->informed, set, id, error);
}

/* Lines 3 to 7 of Algorithm 3: the open node of least cost plus heuristic. */
static kb_id pop_open(isst *planner)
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

/* Lines 8 and 9, with Equation 3. The terminal cost that every plan pays says nothing of how far
 * along a node is. */
static bool fails_quality_test(isst *planner, kb_id id)
{
    kb_informed *informed = &planner->informed;
    kb_search *search = &informed->search;
    const kb_informed_node *node = kb_informed_node_at(informed, id);
    const double terminal = informed->heuristic.min_terminal_cost;
    double quality = kb_isst_quality(
        kb_tree_node(&search->tree, id)->cost, search->solutions.best.cost - terminal,
        node->estimate - terminal, informed->start_estimate - terminal);
    if (!planner->settings.quality || quality >= 1)
        return false;
    if (planner->settings.priorities && node->priority > 1)
        quality = kb_pow(quality, node->priority);
    return quality < kb_random_unit(&search->sample_random);
}

/* Algorithm 3: SearchSelection. Without open sets, it is SST's BestNear. */
static kb_status search_selection(void *object, kb_id *id, kb_error *error)
{
    isst *planner = object;
    kb_informed *informed = &planner->informed;
    if (!planner->settings.open_sets) {
        double sample[KB_MAX_COORDINATES];
        kb_search_sample(&informed->search, sample);
        *id = kb_neighbours_best_near(informed->search.active, sample,
                                      planner->settings.selection_radius);
        return KB_OK;
    }
    for (size_t passed = 0;; passed++) {
        *id = pop_open(planner);
        if (*id == KB_NO_ID || passed == MAX_PASSED_OVER || !fails_quality_test(planner, *id))
            return KB_OK;
        kb_informed_node_at(informed, *id)->priority = 1;
        KB_TRY(enqueue(planner, &planner->waiting, *id, error));
    }
}

static bool dominates(const isst *planner, const kb_candidate *candidate, const kb_witness *witness)
{
    const kb_informed *informed = &planner->informed;
    const kb_id rival = witness->representative;
    if (rival == KB_NO_ID)
        return true;
    if (planner->settings.informed_pruning)
        return candidate->cost + candidate->estimate < kb_informed_total(informed, rival);
    return candidate->cost < kb_tree_node(&informed->search.tree, rival)->cost;
}

/* Is_Node_Locally_the_Best_SST, without adding a witness. */
static bool is_locally_best(const isst *planner, const kb_candidate *candidate)
{
    const kb_witnesses *witnesses = &planner->witnesses;
    const kb_id id =
        kb_neighbours_nearest(witnesses->index, candidate->edge->to, witnesses->radius);
    return id == KB_NO_ID || dominates(planner, candidate, kb_pool_at(&witnesses->pool, id));
}

/* Algorithm 4: Blossom. Of the edges that would survive, keeps the one of least heuristic. */
static kb_status choose_best_edge(isst *planner, kb_blossom *blossom, kb_error *error)
{
    for (size_t i = 0; i < blossom->edge_count; i++) {
        kb_candidate candidate;
        KB_TRY(kb_informed_evaluate(&planner->informed, &blossom->edges[i], &candidate, error));
        if (candidate.estimate < blossom->best.estimate && is_locally_best(planner, &candidate))
            kb_blossom_keep(&planner->informed, blossom, &candidate);
    }
    return KB_OK;
}

/* Lines 14 to 18 of Algorithm 2, with Prune_Dominated_Nodes_SST. `next` becomes the new node, if
 * there is one and it is to be expanded at once. */
static kb_status add_and_prune_dominated(isst *planner, const kb_candidate *best, kb_id *next,
                                         kb_error *error)
{
    kb_witness *witness;
    kb_id added;
    KB_TRY(kb_witnesses_near(&planner->witnesses, best->edge->to, &witness, error));
    if (!dominates(planner, best, witness))
        return KB_OK;
    KB_TRY(kb_informed_replace(&planner->informed, witness, best, &added, error));
    kb_informed_node_at(&planner->informed, added)->priority = 1;
    if (!planner->settings.descend)
        return enqueue(planner, &planner->open, added, error);
    *next = added;
    return KB_OK;
}

/* Lines 10 to 12, and 21. */
static kb_status requeue(isst *planner, const kb_blossom *blossom, kb_error *error)
{
    if (!kb_tree_node(&planner->informed.search.tree, blossom->node)->active)
        return KB_OK;
    kb_informed_node *node = kb_informed_node_at(&planner->informed, blossom->node);
    node->priority++;
    node->tries = (uint32_t)kb_max(planner->settings.tries_decay * node->tries, 1);
    return enqueue(planner, blossom->selected ? &planner->waiting : &planner->open, blossom->node,
                   error);
}

/* One round of Algorithm 2. Each blossom is one pass of its inner loop: x_curr is the blossom's
 * node, and x_new the end of its best edge. */
static kb_status advance(void *object, uint64_t max_iterations, kb_error *error)
{
    isst *planner = object;
    kb_informed *informed = &planner->informed;
    KB_TRY(kb_informed_expand(informed, search_selection, max_iterations, error));

    for (size_t i = 0; i < informed->blossom_count; i++) {
        kb_blossom *blossom = &informed->blossoms[i];
        KB_TRY(choose_best_edge(planner, blossom, error));
        if (blossom->untried > 0)
            continue;
        kb_id next = KB_NO_ID;
        if (kb_informed_is_promising(informed, &blossom->best))
            KB_TRY(add_and_prune_dominated(planner, &blossom->best, &next, error));
        KB_TRY(requeue(planner, blossom, error));
        kb_blossom_close(informed, blossom, next);
    }
    kb_informed_end_round(informed);
    return KB_OK;
}

/* Lines 1 to 4. */
static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    isst *planner = object;
    kb_informed *informed = &planner->informed;
    const kb_id root = informed->search.tree.root;
    planner->settings = KB_SETTINGS(settings, setup);
    KB_TRY(kb_informed_init(informed, setup, error));
    informed->indexes_nodes = !planner->settings.open_sets;
    if (!planner->settings.blossom)
        informed->settings.tries = 1;
    KB_TRY(kb_informed_init_witnesses(informed, &planner->witnesses,
                                      planner->settings.pruning_radius, error));
    kb_informed_node_at(informed, root)->priority = 1;
    return enqueue(planner, &planner->open, root, error);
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
                                       .selects_by_cost = !KB_SETTINGS(settings, setup).open_sets,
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

static kb_status check_parts(const kb_algorithm *algorithm, const double *values, kb_error *error)
{
    if (algorithm->replacements[KB_PART_STATES] && KB_BIND(settings, parameters, values).open_sets)
        return kb_fail(error, KB_BAD_INPUT,
                       "isst samples no states while it selects from open sets; for \"states\", "
                       "add open_sets: false");
    return KB_OK;
}

const kb_algorithm kb_isst = {
    .name = "isst",
    .summary = "Informed SST: SST led by a roadmap of the workspace and by maneuvers",
    .parameters = parameters,
    .replaceable = KB_INFORMED_PARTS,
    .check_parts = check_parts,
    .create = create,
    .advance = advance,
    .report = report,
    .destroy = kb_search_destroy,
    .list_tree = kb_search_list_tree,
};
