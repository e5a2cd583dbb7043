/* RRT-Connect (Kuffner and LaValle, 2000): a tree from the start and one from the goal. In turn,
 * one takes a step towards a sample, and the other marches towards the new node until it is blocked
 * or they meet. An iteration is one line tried, or one state of a goal drawn. */
#include "core/search/neighbours.h"
#include "planners/geometric/path_search.h"

#include <stdlib.h>

typedef struct settings {
    double range;
} settings;

static const kb_parameter parameters[] = {
    {KB_PARAMETER(settings, range), KB_POSITIVE, 2, 0, 1e6,
     .help = "the longest edge, in joint space"},
    {0},
};

enum { FROM_START, FROM_GOAL, ITERATIONS_A_GOAL = 256 };

typedef struct node {
    kb_id parent;
    double length; /* from its root */
    double state[];
} node;

typedef struct rrt_connect {
    kb_path_search search;
    double range;
    kb_pool nodes;
    kb_neighbours *trees[2];
    size_t turn;          /* the tree that grows next */
    kb_id target, walker; /* during a march: the other tree's new node, and this one's last */
} rrt_connect;

static node *node_at(const rrt_connect *planner, kb_id id)
{
    return kb_pool_at(&planner->nodes, id);
}

static kb_status add(rrt_connect *planner, size_t tree, kb_id parent, const double *state,
                     double length, kb_id *id, kb_error *error)
{
    kb_path_search *search = &planner->search;
    KB_TRY(kb_pool_take(&planner->nodes, id, error));
    node *added = node_at(planner, *id);
    added->parent = parent;
    added->length = parent == KB_NO_ID ? 0 : node_at(planner, parent)->length + length;
    memcpy(added->state, state, search->size * sizeof *state);
    search->nodes++;
    search->length_sum += added->length;
    if (tree == FROM_START)
        search->goal_distance =
            kb_min(search->goal_distance, kb_problem_goal_distance(search->problem, state));
    return kb_neighbours_insert(planner->trees[tree], *id, error);
}

/* One edge from a node of the tree whose turn it is. `added` is KB_NO_ID if it is blocked. */
static kb_status step(rrt_connect *planner, kb_id parent, const double *towards, kb_id *added,
                      bool *arrived, kb_error *error)
{
    kb_path_search *search = &planner->search;
    const double *from = node_at(planner, parent)->state, *to = towards;
    double change[KB_MAX_COORDINATES], partway[KB_MAX_COORDINATES];
    const double length = kb_line_between(search->problem, from, towards, change);
    *arrived = length <= planner->range;
    if (!*arrived) {
        kb_line_point(search->problem, from, change, planner->range / length, partway);
        to = partway;
    }
    *added = KB_NO_ID;
    if (!search->lines->test_line(search->simulator, from, to))
        return KB_OK;
    return add(planner, planner->turn, parent, to, kb_min(length, planner->range), added, error);
}

static kb_status trace(const rrt_connect *planner, kb_id id, kb_path *path, kb_error *error)
{
    for (; id != KB_NO_ID; id = node_at(planner, id)->parent)
        KB_TRY(kb_path_push(path, node_at(planner, id)->state, error));
    return KB_OK;
}

static kb_status join_trees(rrt_connect *planner, kb_error *error)
{
    const bool forwards = planner->turn == FROM_START;
    kb_path path = {.size = planner->search.size};
    kb_status status = trace(planner, forwards ? planner->target : planner->walker, &path, error);
    kb_path_reverse(&path);
    if (status == KB_OK)
        status = trace(planner, forwards ? planner->walker : planner->target, &path, error);
    if (status == KB_OK)
        status = kb_path_search_finish(&planner->search, &path, error);
    free(path.states);
    return status;
}

static kb_status march(rrt_connect *planner, kb_error *error)
{
    bool arrived;
    KB_TRY(step(planner, planner->walker, node_at(planner, planner->target)->state,
                &planner->walker, &arrived, error));
    return planner->walker != KB_NO_ID && arrived ? join_trees(planner, error) : KB_OK;
}

static kb_status extend(rrt_connect *planner, kb_error *error)
{
    double sample[KB_MAX_COORDINATES];
    bool arrived;
    kb_space_sample(&planner->search.problem->states, &planner->search.random, sample);
    const kb_id nearest = kb_neighbours_nearest(planner->trees[planner->turn], sample, INFINITY);
    KB_TRY(step(planner, nearest, sample, &planner->target, &arrived, error));
    planner->turn ^= 1;
    if (planner->target != KB_NO_ID)
        planner->walker = kb_neighbours_nearest(planner->trees[planner->turn],
                                                node_at(planner, planner->target)->state, INFINITY);
    return KB_OK;
}

/* Every goal's centre comes first. Where the goals leave a choice, more states follow now and then.
 */
static bool wants_goal(const rrt_connect *planner)
{
    const kb_path_search *search = &planner->search;
    return kb_neighbours_count(planner->trees[FROM_GOAL]) == 0 ||
           search->goal_draws < search->problem->goal_count ||
           (search->iterations % ITERATIONS_A_GOAL == 0 && kb_has_goal_choice(search->problem));
}

static kb_status iterate(void *object, kb_error *error)
{
    rrt_connect *planner = object;
    if (!wants_goal(planner))
        return planner->walker != KB_NO_ID ? march(planner, error) : extend(planner, error);
    double goal[KB_MAX_COORDINATES];
    kb_id root;
    if (!kb_path_search_draw_goal(&planner->search, goal))
        return KB_OK;
    return add(planner, FROM_GOAL, KB_NO_ID, goal, 0, &root, error);
}

static kb_status advance(void *planner, uint64_t max_iterations, kb_error *error)
{
    return kb_path_search_advance(planner, max_iterations, iterate, error);
}

static void destroy(void *object)
{
    rrt_connect *planner = object;
    kb_neighbours_destroy(planner->trees[FROM_START]);
    kb_neighbours_destroy(planner->trees[FROM_GOAL]);
    kb_pool_free(&planner->nodes);
    kb_plan_free(&planner->search.plan);
    free(planner);
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    rrt_connect *planner = object;
    kb_path_search *search = &planner->search;
    planner->range = KB_SETTINGS(settings, setup).range;
    planner->nodes = kb_pool_of(sizeof(node) + search->size * sizeof(double));
    planner->walker = KB_NO_ID;
    for (size_t i = 0; i < 2; i++)
        KB_TRY(kb_neighbours_create(&search->problem->metric, &planner->nodes,
                                    offsetof(node, state), &planner->trees[i], error));
    kb_id root;
    return add(planner, FROM_START, KB_NO_ID, search->simulator->start, 0, &root, error);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    return kb_path_search_create(setup, sizeof(rrt_connect), init, destroy, planner, error);
}

const kb_algorithm kb_rrt_connect = {
    .name = "rrt-connect",
    .summary = "RRT-Connect, for arms: two trees of straight lines; ends at its first plan",
    .parameters = parameters,
    .needs = {.name = KB_LINES, .version = KB_LINES_VERSION},
    .create = create,
    .advance = advance,
    .report = kb_path_search_report,
    .destroy = destroy,
};
