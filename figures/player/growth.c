#include "figures/player/growth.h"

#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/search/replacement.h"
#include "core/system/isolate.h"
#include "figures/player/packing.h"
#include "planners/planners.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STAGES = 40, POINTS_A_BRANCH = 4, MAX_NODES = 1 << 17, SLOTS = 4 * MAX_NODES };

/* What comes back from the process that repeats the run. */
typedef struct grown_tree {
    uint64_t iterations, nodes;
    size_t count;
    double births[KB_MAX_BRANCHES]; /* the iterations by which each branch was there */
    double points[KB_MAX_BRANCHES * POINTS_A_BRANCH * KB_MAX_POINT_SIZE];
} grown_tree;

/* Nodes are told apart by their states. */
typedef struct node {
    uint64_t state, parent; /* hashes; 0 is none */
    uint64_t birth, last_seen;
    bool chosen;
} node;

typedef struct grower {
    kb_player *player;
    const kb_job *job;
    uint64_t iterations; /* to repeat */

    node *nodes; /* a hash table of SLOTS */
    size_t node_count;
    uint64_t now;
    kb_simulator *simulator;
    kb_edges pieces;
    grown_tree *tree;
} grower;

static uint64_t hash_of(const grower *g, const double *state)
{
    return state ? kb_hash_bytes(0, state, g->simulator->problem->states.size * sizeof *state) | 1
                 : 0;
}

/* Or the free slot for it. */
static node *find(const grower *g, uint64_t state)
{
    size_t slot = kb_hash_number(0, state) % SLOTS;
    while (g->nodes[slot].state != 0 && g->nodes[slot].state != state)
        slot = (slot + 1) % SLOTS;
    return &g->nodes[slot];
}

static void note_node(void *context, const kb_branch *branch)
{
    grower *g = context;
    const uint64_t state = hash_of(g, branch->to);
    node *n = find(g, state);
    if (n->state == 0 && g->node_count >= SLOTS / 2)
        return;
    if (n->state == 0) {
        *n = (node){state, .birth = g->now};
        g->node_count++;
    }
    n->parent = hash_of(g, branch->from);
    n->last_seen = g->now;
}

/* The table's order favours no part of the tree. */
static void choose_nodes(const grower *g, size_t max_count)
{
    size_t count = 0;
    for (node *leaf = g->nodes; leaf < g->nodes + SLOTS && count < max_count; leaf++) {
        size_t length = 0;
        for (const node *n = leaf;
             n->parent && n->last_seen == g->now && !n->chosen && length <= max_count;
             n = find(g, n->parent))
            length++;
        if (count + length > max_count)
            break;
        for (node *n = leaf; length-- > 0; n = find(g, n->parent), count++)
            n->chosen = true;
    }
}

/* A node keeps no trajectory, so ever longer parts of its edge are propagated again. */
static void trace_branch(void *context, const kb_branch *branch)
{
    grower *g = context;
    node *n = find(g, hash_of(g, branch->to));
    if (!n->chosen || !branch->from)
        return;
    n->chosen = false;
    g->pieces.count = POINTS_A_BRANCH - 2;
    for (size_t i = 0; i < g->pieces.count; i++) {
        kb_edge *piece = &g->pieces.edge[i];
        piece->from = branch->from;
        piece->duration = branch->duration * (double)(i + 1) / (POINTS_A_BRANCH - 1);
        memcpy(piece->control, branch->control,
               g->simulator->problem->controls.size * sizeof(double));
    }
    kb_propagate(g->simulator, &g->pieces);
    double *points = g->tree->points + g->tree->count * POINTS_A_BRANCH * g->player->point_size;
    const double *state = branch->from;
    for (size_t i = 0; i < POINTS_A_BRANCH; i++) {
        kb_player_point(g->player, state, points + i * g->player->point_size);
        state = i >= g->pieces.count      ? branch->to
                : g->pieces.edge[i].valid ? g->pieces.edge[i].to
                                          : state;
    }
    g->tree->births[g->tree->count++] = (double)n->birth;
}

/* A round of another size would make another run, so a stage ends where a round does. */
static kb_status grow(grower *g, kb_run *run, kb_error *error)
{
    const kb_searcher *searcher = kb_run_searcher(run);
    g->simulator = searcher->simulator;
    for (bool ends = false; !ends;) {
        KB_TRY(kb_run_advance(run, UINT64_MAX, error));
        const kb_round *round = kb_run_round(run);
        ends = kb_run_is_over(run) || kb_run_plans(run, NULL) ||
               round->progress.iterations >= g->iterations || round->progress.nodes >= MAX_NODES;
        if (!searcher->planner ||
            (!ends && round->progress.iterations <= g->now + g->iterations / STAGES))
            continue;
        g->now = g->tree->iterations = round->progress.iterations;
        g->tree->nodes = round->progress.nodes;
        searcher->algorithm->list_tree(searcher->planner, note_node, g);
    }
    kb_run_pause(run);
    choose_nodes(g, g->player->detail.branches);
    KB_TRY(kb_edges_create(&g->pieces, POINTS_A_BRANCH, g->simulator, error));
    if (searcher->planner)
        searcher->algorithm->list_tree(searcher->planner, trace_branch, g);
    kb_edges_free(&g->pieces);
    return KB_OK;
}

static kb_status repeat(const void *context, size_t index, void *results, kb_error *error)
{
    (void)index;
    grower g = *(const grower *)context;
    kb_run *run = NULL;
    g.tree = results;
    g.nodes = calloc(SLOTS, sizeof *g.nodes);
    kb_status status =
        g.nodes ? kb_run_create(g.job, NULL, NULL, &run, error) : kb_fail_memory(error);
    if (status == KB_OK)
        status = grow(&g, run, error);
    kb_run_destroy(run);
    free(g.nodes);
    return status;
}

static bool is_built_in(const kb_origin *origin)
{
    char key[32];
    for (size_t kind = 0; origin->parameters && kb_part_key(kind); kind++) {
        snprintf(key, sizeof key, "\"%s\":\"", kb_part_key(kind));
        if (strstr(origin->parameters, key))
            return false;
    }
    for (size_t i = 0; origin->algorithm && kb_algorithm_at(i); i++) {
        if (strcmp(kb_algorithm_at(i)->name, origin->algorithm) == 0)
            return kb_algorithm_at(i)->list_tree;
    }
    return false;
}

kb_status kb_player_add_tree(kb_player *player, kb_stored_run *run, const kb_outcome *outcome,
                             kb_text *data, kb_error *error)
{
    kb_job job;
    if (!is_built_in(&run->origin) || run->problem->problem.episode || !(outcome->iterations > 0))
        return KB_OK;
    kb_status status = kb_stored_run_job(run, &job, error);
    if (status != KB_OK)
        return status == KB_NO_MEMORY ? status : KB_OK;
    const bool solved_in_time = outcome->first_seconds <= player->detail.tree_seconds;
    const double afforded =
        outcome->iterations * fmin(player->detail.tree_seconds / outcome->seconds, 1);
    const grower g = {player, &job,
                      .iterations =
                          (uint64_t)(solved_in_time
                                         ? fmin(outcome->first_iterations, outcome->iterations)
                                         : fmin(outcome->first_iterations, afforded))};
    grown_tree *tree = calloc(1, sizeof *tree);
    if (!tree)
        return kb_fail_memory(error);
    status = kb_isolate(&(kb_isolated){repeat, &g, tree, sizeof *tree}, &(size_t){0}, 1, error);
    if (status == KB_OK && tree->count > 0) {
        kb_json_raw(data, "tree", "{");
        kb_json_count(data, "iterations", tree->iterations);
        kb_json_count(data, "nodes", tree->nodes);
        kb_json_count(data, "solved", (double)tree->iterations >= outcome->first_iterations);
        kb_pack_table(data, "births", tree->births, tree->count, 1);
        kb_pack_table(data, "points", tree->points, tree->count * POINTS_A_BRANCH,
                      player->point_size);
        kb_json_close(data, "}");
    }
    free(tree);
    return status == KB_NO_MEMORY ? status : KB_OK;
}
