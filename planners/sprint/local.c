#include "planners/sprint/local.h"

#include "core/base/array.h"
#include "core/base/elementary.h"

#include <stdlib.h>

kb_status kb_local_init(kb_local_search *local, kb_path_search *search, kb_local_rules rules,
                        kb_error *error)
{
    local->search = search;
    local->rules = rules;
    local->tolerance = sqrt(-2 * kb_log(kb_min(rules.cutoff, 1)));
    local->path.size = search->size;
    local->collisions = malloc(rules.remembered * search->size * sizeof *local->collisions);
    return local->collisions ? KB_OK : kb_fail_memory(error);
}

void kb_local_free(kb_local_search *local)
{
    free(local->path.states);
    free(local->checkpoints);
    free(local->collisions);
}

static const double *tip(const kb_local_search *local)
{
    return kb_path_at(&local->path, local->path.count - 1);
}

static double distance(const kb_local_search *local, const double *a, const double *b)
{
    return kb_euclidean_distance(a, b, local->path.size);
}

static kb_status add_checkpoint(kb_local_search *local, kb_error *error)
{
    if (!KB_RESERVE(local->checkpoints, local->checkpoint_capacity, local->checkpoint_count + 1))
        return kb_fail_memory(error);
    local->checkpoints[local->checkpoint_count++] =
        (kb_checkpoint){.depth = local->path.count - 1,
                        .nodes = 1,
                        .nearest = distance(local, tip(local), local->target),
                        .furthest = distance(local, tip(local), local->path.states)};
    return KB_OK;
}

kb_status kb_local_begin(kb_local_search *local, const double *root, const double *target,
                         kb_error *error)
{
    const kb_problem *problem = local->search->problem;
    for (size_t i = 0; i < local->path.size; i++)
        local->target[i] = problem->states.coordinates[i].kind == KB_ANGLE
                               ? root[i] + kb_wrap(target[i] - root[i])
                               : target[i];
    local->path.count = local->checkpoint_count = local->collision_count = 0;
    local->state = KB_LOCAL_SEARCHING;
    KB_TRY(kb_path_push(&local->path, root, error));
    return add_checkpoint(local, error);
}

/* exp(-x²/2c²) ≥ κ, with x = stalled/nodes and c = 1/log2(nodes), solved for `stalled`. From three
 * nodes on that bound only rises, so it is worked out again only when it is passed. */
static bool is_promising(const kb_local_search *local, kb_checkpoint *c)
{
    const double stalled =
        (double)(c->unexploited < c->unexplored ? c->unexploited : c->unexplored);
    if (stalled == 0 || c->nodes == 1)
        return true;
    if (c->nodes != c->patience_nodes && (stalled > c->patience || c->patience_nodes < 3)) {
        const double log_2 = 0.6931471805599453, nodes = (double)c->nodes;
        c->patience = local->tolerance * nodes * log_2 / kb_log(nodes);
        c->patience_nodes = c->nodes;
    }
    return stalled <= c->patience;
}

/* Heuristic 2, for a node that is no checkpoint. */
static bool is_worth_extending(kb_local_search *local)
{
    if (local->rules.random_culling)
        return kb_random_bits(&local->search->random) >> 63;
    for (size_t i = local->checkpoint_count; i-- > 0;) {
        if (!is_promising(local, &local->checkpoints[i]))
            return false;
    }
    return true;
}

/* A node that is extended a second time becomes a checkpoint, and is never extended again. */
static kb_status back_up(kb_local_search *local, kb_error *error)
{
    for (local->path.count--; local->path.count > 1; local->path.count--) {
        while (local->checkpoints[local->checkpoint_count - 1].depth >= local->path.count)
            local->checkpoint_count--;
        if (local->checkpoints[local->checkpoint_count - 1].depth + 1 < local->path.count &&
            is_worth_extending(local))
            return add_checkpoint(local, error);
    }
    local->state = KB_LOCAL_FAILED;
    return KB_OK;
}

static void note_collision(kb_local_search *local, const double *state)
{
    const size_t size = local->path.size;
    memcpy(local->collisions + local->collision_count++ % local->rules.remembered * size, state,
           size * sizeof *state);
    for (size_t i = 0; i < local->checkpoint_count; i++) {
        local->checkpoints[i].unexploited++;
        local->checkpoints[i].unexplored++;
    }
}

static void note_progress(kb_local_search *local, double to_target)
{
    const double from_root = distance(local, tip(local), local->path.states);
    for (size_t i = 0; i < local->checkpoint_count; i++) {
        kb_checkpoint *c = &local->checkpoints[i];
        c->nodes++;
        c->unexploited = to_target < c->nearest ? 0 : c->unexploited + 1;
        c->unexplored = from_root > c->furthest ? 0 : c->unexplored + 1;
        c->nearest = kb_min(c->nearest, to_target);
        c->furthest = kb_max(c->furthest, from_root);
    }
}

kb_status kb_local_step(kb_local_search *local, kb_error *error)
{
    kb_path_search *search = local->search;
    double candidate[KB_MAX_COORDINATES];
    const bool last = distance(local, tip(local), local->target) <= local->rules.step;
    if (last)
        memcpy(candidate, local->target, search->size * sizeof *candidate);
    else
        kb_local_aim(local, candidate);

    if (!search->lines->test_line(search->simulator, tip(local), candidate)) {
        note_collision(local, candidate);
        return back_up(local, error);
    }
    KB_TRY(kb_path_push(&local->path, candidate, error));
    if (last) {
        local->state = KB_LOCAL_ARRIVED;
        return KB_OK;
    }
    note_progress(local, distance(local, candidate, local->target));
    /* A path that circles its target in the open would never be judged. */
    enum { LONGEST_SPARED = 10000 };
    const bool spared = local->rules.spares_fresh_nodes && local->path.count < LONGEST_SPARED;
    return spared || is_worth_extending(local) ? KB_OK : back_up(local, error);
}
