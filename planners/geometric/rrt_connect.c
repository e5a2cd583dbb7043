/* RRT-Connect (Kuffner and LaValle, 2000): a tree from the start and one from the goal. In turn,
 * one takes a step towards a sample, and the other marches towards the new node until it is blocked
 * or they meet. An iteration is one line tried, or one state of a goal drawn.
 *
 * The variant dd-rrt-connect grows the smaller tree, takes samples from a dynamic domain (Yershova
 * and others, 2005), and screens each step, to keep the part of it that is free. */
#include "core/base/floats.h"
#include "core/search/neighbours.h"
#include "core/search/sweeps.h"
#include "planners/geometric/path_search.h"

#include <stdlib.h>

typedef struct settings {
    double range, domain;
} settings;

/* Between two samples the root mean square distance is √(Σ width² / 6), and its spread 0.6 / √n of
 * that. So about a tenth of them are nearer than this, in any dimension. */
static double derive_domain(const kb_problem *problem)
{
    const kb_space *space = &problem->states;
    double squares = 0;
    for (const kb_coordinate *c = space->coordinates; c < space->coordinates + space->size; c++) {
        const double width = c->narrowed ? c->sample_max - c->sample_min : c->max - c->min;
        squares += width * width / (c->kind == KB_ANGLE ? 12 : 6);
    }
    return kb_max(sqrt(squares) * (1 - 0.8 / sqrt((double)space->size)), 1e-6);
}

static const kb_parameter parameters[] = {
    {KB_PARAMETER(settings, range), KB_POSITIVE, 2, 0, 1e6,
     .help = "the longest edge, in joint space"},
    {0},
};

static const kb_parameter variant_parameters[] = {
    {KB_PARAMETER(settings, range), KB_POSITIVE, 2, 0, 1e6,
     .help = "the longest edge, in joint space"},
    {KB_PARAMETER(settings, domain), KB_POSITIVE, 0, 0, 1e6, .derive = derive_domain,
     .help = "a node that has been blocked takes only samples this near"},
    {0},
};

enum { FROM_START, FROM_GOAL, ITERATIONS_A_GOAL = 256 };

/* Of the variant. */
enum {
    LEAST_FREE = 4, /* states of a screen, for any of the step to be kept */
    STOP_SHORT = 2, /* free states that are given up */
    MAX_DRAWS = 8,
    MAX_LISTED = 64, /* a power of 2 */
};

typedef struct node {
    kb_id parent;
    bool blocked;  /* a step from it has added nothing */
    double length; /* from its root */
    double state[];
} node;

/* The variant scans a small tree, which is quicker than an index. */
typedef struct tree {
    size_t count;
    kb_neighbours *index; /* NULL while it is small */
    kb_id listed[MAX_LISTED];
    float columns[KB_MAX_COORDINATES][MAX_LISTED]; /* of the listed nodes' states */
} tree;

typedef struct rrt_connect {
    kb_path_search search;
    settings settings;
    const kb_sweeps *sweeps; /* NULL but in the variant */
    kb_pool nodes;
    tree trees[2];
    size_t turn;          /* the tree that grows next */
    kb_id target, walker; /* during a march: the other tree's new node, and this one's last */
} rrt_connect;

static node *node_at(const rrt_connect *planner, kb_id id)
{
    return kb_pool_at(&planner->nodes, id);
}

static kb_status enter(rrt_connect *planner, tree *t, kb_id id, kb_error *error)
{
    const kb_path_search *search = &planner->search;
    const size_t place = t->count++, room = planner->sweeps ? MAX_LISTED : 0;
    if (place < room) {
        t->listed[place] = id;
        for (size_t i = 0; i < search->size; i++)
            t->columns[i][place] = (float)node_at(planner, id)->state[i];
        return KB_OK;
    }
    if (place == room) {
        KB_TRY(kb_neighbours_create(&search->problem->metric, &planner->nodes,
                                    offsetof(node, state), &t->index, error));
        for (size_t i = 0; i < room; i++)
            KB_TRY(kb_neighbours_insert(t->index, t->listed[i], error));
    }
    return kb_neighbours_insert(t->index, id, error);
}

/* A node's place takes the low bits of its squared distance, so one minimum gives both. */
static kb_id scan(const tree *t, const kb_space *space, const double *state)
{
    kb_floats least = kb_floats_splat(INFINITY);
    for (size_t first = 0; first < t->count; first += KB_FLOATS) {
        const kb_ints places = kb_ints_counting() + (int32_t)first;
        kb_floats squares = kb_floats_splat(1e-30f);
        for (size_t i = 0; i < space->size; i++) {
            kb_floats gap = kb_floats_load(t->columns[i] + first) - (float)state[i];
            if (space->coordinates[i].kind == KB_ANGLE) {
                gap = kb_floats_max(gap, -gap);
                gap = kb_floats_min(gap, (float)(2 * KB_PI) - gap);
            }
            squares += gap * gap;
        }
        const kb_ints marked = ((kb_ints)squares & -MAX_LISTED) | places;
        least = kb_floats_min_unless(places >= (int32_t)t->count, (kb_floats)marked, least);
    }
    return t->listed[((kb_ints)kb_floats_least(least))[0] & (MAX_LISTED - 1)];
}

/* In the tree whose turn it is. */
static kb_id find_nearest(const rrt_connect *planner, const double *state)
{
    const tree *t = &planner->trees[planner->turn];
    return t->index ? kb_neighbours_nearest(t->index, state, INFINITY)
                    : scan(t, &planner->search.problem->states, state);
}

static kb_status add(rrt_connect *planner, size_t side, kb_id parent, const double *state,
                     double length, kb_id *id, kb_error *error)
{
    kb_path_search *search = &planner->search;
    KB_TRY(kb_pool_take(&planner->nodes, id, error));
    node *added = node_at(planner, *id);
    added->parent = parent;
    added->blocked = false;
    added->length = parent == KB_NO_ID ? 0 : node_at(planner, parent)->length + length;
    memcpy(added->state, state, search->size * sizeof *state);
    search->nodes++;
    search->length_sum += added->length;
    if (side == FROM_START)
        search->goal_distance =
            kb_min(search->goal_distance, kb_problem_goal_distance(search->problem, state));
    return enter(planner, &planner->trees[side], *id, error);
}

/* Gives the share of the line that is free and worth an edge, and moves `to` there. An edge stops
 * short of what blocks it, so that its end has room. */
static double sweep(const rrt_connect *planner, const double *from, double *to)
{
    const kb_path_search *search = &planner->search;
    const size_t count = planner->sweeps->screen(search->simulator, from, to, LEAST_FREE);
    double share = 1, change[KB_MAX_COORDINATES];
    if (count == 0)
        return 0;
    if (count < KB_SCREENED_STATES) {
        share = (double)(count - STOP_SHORT) / KB_SCREENED_STATES;
        kb_line_between(search->problem, from, to, change);
        kb_line_point(search->problem, from, change, share, to);
    }
    return planner->sweeps->cover(search->simulator, from, to) ? share : 0;
}

typedef enum outcome { BLOCKED, ADVANCED, REACHED } outcome;

/* One edge from a node of the tree whose turn it is. `added` is KB_NO_ID if none of it is kept. */
static kb_status step(rrt_connect *planner, kb_id parent, const double *towards, kb_id *added,
                      outcome *result, kb_error *error)
{
    kb_path_search *search = &planner->search;
    const double *from = node_at(planner, parent)->state, range = planner->settings.range;
    double change[KB_MAX_COORDINATES], to[KB_MAX_COORDINATES];
    const double length = kb_line_between(search->problem, from, towards, change);
    if (length <= range)
        memcpy(to, towards, search->size * sizeof *to);
    else
        kb_line_point(search->problem, from, change, range / length, to);
    const double share = planner->sweeps ? sweep(planner, from, to)
                                         : search->lines->test_line(search->simulator, from, to);
    *result = share < 1 ? BLOCKED : length <= range ? REACHED : ADVANCED;
    if (share > 0)
        return add(planner, planner->turn, parent, to, share * kb_min(length, range), added, error);
    node_at(planner, parent)->blocked = true;
    *added = KB_NO_ID;
    return KB_OK;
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
    outcome result;
    KB_TRY(step(planner, planner->walker, node_at(planner, planner->target)->state,
                &planner->walker, &result, error));
    if (result == BLOCKED)
        planner->walker = KB_NO_ID;
    return result == REACHED ? join_trees(planner, error) : KB_OK;
}

/* Draws a sample, and gives the node to step from. The last draw stands wherever it is, so that no
 * domain can stall the search. */
static kb_id draw_sample(rrt_connect *planner, double *sample)
{
    kb_path_search *search = &planner->search;
    for (size_t draws = 1;; draws++) {
        double change[KB_MAX_COORDINATES];
        kb_space_sample(&search->problem->states, &search->random, sample);
        const kb_id id = find_nearest(planner, sample);
        const node *nearest = node_at(planner, id);
        if (!planner->sweeps || !nearest->blocked || draws == MAX_DRAWS ||
            kb_line_between(search->problem, nearest->state, sample, change) <=
                planner->settings.domain)
            return id;
    }
}

static kb_status extend(rrt_connect *planner, kb_error *error)
{
    double sample[KB_MAX_COORDINATES];
    outcome result;
    if (planner->sweeps)
        planner->turn = planner->trees[FROM_GOAL].count <= planner->trees[FROM_START].count;
    const kb_id nearest = draw_sample(planner, sample);
    KB_TRY(step(planner, nearest, sample, &planner->target, &result, error));
    planner->turn ^= 1;
    if (planner->target != KB_NO_ID)
        planner->walker = find_nearest(planner, node_at(planner, planner->target)->state);
    return KB_OK;
}

/* Every goal's centre comes first. Where the goals leave a choice, more states follow now and then.
 */
static bool wants_goal(const rrt_connect *planner)
{
    const kb_path_search *search = &planner->search;
    return planner->trees[FROM_GOAL].count == 0 ||
           search->goal_draws < search->problem->goal_count ||
           (search->iterations % ITERATIONS_A_GOAL == 0 && kb_has_goal_choice(search->problem));
}

static bool draw_goal(rrt_connect *planner, double *goal)
{
    if (!planner->sweeps)
        return kb_path_search_draw_goal(&planner->search, goal);
    kb_path_search_propose_goal(&planner->search, goal);
    return planner->sweeps->cover(planner->search.simulator, goal, goal);
}

static kb_status iterate(void *object, kb_error *error)
{
    rrt_connect *planner = object;
    if (!wants_goal(planner))
        return planner->walker != KB_NO_ID ? march(planner, error) : extend(planner, error);
    double goal[KB_MAX_COORDINATES];
    kb_id root;
    if (!draw_goal(planner, goal))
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
    kb_neighbours_destroy(planner->trees[FROM_START].index);
    kb_neighbours_destroy(planner->trees[FROM_GOAL].index);
    kb_pool_free(&planner->nodes);
    kb_plan_free(&planner->search.plan);
    free(planner);
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    rrt_connect *planner = object;
    kb_path_search *search = &planner->search;
    planner->settings = KB_SETTINGS(settings, setup);
    if (setup->algorithm->parameters == variant_parameters)
        planner->sweeps = kb_sweeps_of(search->simulator);
    planner->nodes = kb_pool_of(sizeof(node) + search->size * sizeof(double));
    planner->walker = KB_NO_ID;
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

const kb_algorithm kb_dd_rrt_connect = {
    .name = "dd-rrt-connect",
    .summary = "dynamic-domain RRT-Connect on the sweep test: the quickest first plan for an arm",
    .parameters = variant_parameters,
    .needs = {.name = KB_LINES, .version = KB_LINES_VERSION},
    .create = create,
    .advance = advance,
    .report = kb_path_search_report,
    .destroy = destroy,
};
