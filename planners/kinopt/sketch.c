#include "planners/kinopt/sketch.h"

#include "core/base/array.h"
#include "core/search/via.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLES_A_ROUND = 32 };

void kb_sketch_free(kb_sketch *sketch)
{
    free(sketch->trees[0].items);
    free(sketch->trees[1].items);
    free(sketch->path.items);
    free(sketch->earlier.items);
}

static kb_status append(const kb_sketch *sketch, kb_corners *list, size_t parent,
                        const double *state, kb_error *error)
{
    kb_corner added = {.parent = parent};
    memcpy(added.state, state, sketch->plant->state_size * sizeof *state);
    if (!KB_RESERVE(list->items, list->capacity, list->count + 1))
        return kb_fail_memory(error);
    list->items[list->count++] = added;
    return KB_OK;
}

double kb_sketch_distance(const kb_plant *plant, const double *from, const double *to)
{
    const size_t positions = plant->problem->position_size;
    return positions ? kb_euclidean_distance(from, to, positions)
                     : kb_plant_seconds(plant, from, to, true);
}

static double clearance_at(const kb_plant *plant, const double *state, kb_pose *poses)
{
    double clearance = INFINITY;
    plant->motion->place(plant->simulator, state, poses);
    if (plant->excess_span > 0 && plant->motion->excess(plant->simulator, state) > 0)
        return -INFINITY;
    for (size_t part = 0; part < plant->around.shape->part_count; part++) {
        kb_gaps found;
        kb_find_gaps(&plant->around, &plant->around.shape->parts[part], &poses[part], NAN,
                     -INFINITY, false, &found);
        clearance = kb_min(found.clearance, clearance);
    }
    return clearance;
}

/* The share of a line that seems free. Each point's clearance sets how far off the next is. */
static double free_share(kb_plant *plant, const double *from, const double *to)
{
    const double min_step = 1.0 / 64, max_step = 1.0 / 4;
    double change[KB_MAX_COORDINATES], state[KB_MAX_COORDINATES], share = 0, step = min_step;
    kb_pose poses[2][KB_MAX_PARTS];
    plant->edges++;
    if (!plant->around.grid)
        return 1;
    kb_tangent_between(&plant->tangent, from, to, change);
    plant->motion->place(plant->simulator, from, poses[0]);
    for (size_t now = 1; share < 1; now = !now) {
        const double next = kb_min(share + step, 1);
        kb_tangent_apply(&plant->tangent, from, change, next, state);
        const double clearance = clearance_at(plant, state, poses[now]);
        if (!(clearance > 0))
            break;
        step *= clearance / kb_shape_displacement(plant->around.shape, poses[!now], poses[now]);
        step = kb_max(kb_min(step, max_step), min_step);
        share = next;
    }
    return share;
}

static size_t nearest(const kb_sketch *sketch, const kb_corners *tree, const double *state)
{
    size_t best = 0;
    double min_seconds = INFINITY;
    for (size_t i = 0; i < tree->count; i++) {
        const double seconds = kb_plant_seconds(sketch->plant, tree->items[i].state, state, true);
        if (seconds < min_seconds) {
            min_seconds = seconds;
            best = i;
        }
    }
    return best;
}

/* Grows a tree towards a state, and stops well short of an obstacle. Sets the share that was free.
 */
static kb_status extend(kb_sketch *sketch, kb_corners *tree, const double *target, double *share,
                        kb_error *error)
{
    const size_t parent = nearest(sketch, tree, target);
    const double *from = tree->items[parent].state;
    double reached[KB_MAX_COORDINATES];
    *share = free_share(sketch->plant, from, target);
    if (*share < 1.0 / 16)
        *share = 0;
    if (*share == 0)
        return KB_OK;
    kb_tangent_blend(&sketch->plant->tangent, from, target, *share < 1 ? 0.75 * *share : 1,
                     reached);

    /* A tree's paths zigzag, so only a share of their length counts. */
    const double *root = tree->items[0].state,
                 *other_root = sketch->trees[tree == sketch->trees].items[0].state;
    const double distance = kb_max(tree->items[parent].distance +
                                       0.7 * kb_sketch_distance(sketch->plant, from, reached),
                                   kb_sketch_distance(sketch->plant, root, reached));
    if (distance + kb_sketch_distance(sketch->plant, reached, other_root) > sketch->max_distance) {
        *share = 0;
        return KB_OK;
    }
    KB_TRY(append(sketch, tree, parent, reached, error));
    tree->items[tree->count - 1].distance = distance;
    return KB_OK;
}

/* Replaces what lies between a point of one line and a point of a later one, if it can. */
static kb_status try_shortcut(kb_sketch *sketch, kb_error *error)
{
    kb_corners *path = &sketch->path;
    const size_t a = kb_random_below(sketch->random, path->count - 1);
    const size_t b = kb_random_below(sketch->random, path->count - 1);
    const size_t lines[2] = {a < b ? a : b, a < b ? b : a};
    if (a == b)
        return KB_OK;
    kb_corner ends[2] = {0};
    for (size_t i = 0; i < 2; i++)
        kb_tangent_blend(&sketch->plant->tangent, path->items[lines[i]].state,
                         path->items[lines[i] + 1].state, kb_random_unit(sketch->random),
                         ends[i].state);
    if (free_share(sketch->plant, ends[0].state, ends[1].state) < 1)
        return KB_OK;
    if (!KB_RESERVE(path->items, path->capacity, path->count + 1))
        return kb_fail_memory(error);
    const size_t kept = path->count - lines[1] - 1;
    memmove(path->items + lines[0] + 3, path->items + lines[1] + 1, kept * sizeof *ends);
    memcpy(path->items + lines[0] + 1, ends, sizeof ends);
    path->count = lines[0] + 3 + kept;
    return KB_OK;
}

static kb_status begin_leg(kb_sketch *sketch, const double *from, kb_error *error)
{
    const kb_problem *problem = sketch->plant->problem;
    double region[KB_MAX_COORDINATES];
    const bool last = sketch->leg == problem->via_count;
    if (!last)
        kb_sample_after(problem, sketch->leg, 1, sketch->random, region);
    sketch->trees[0].count = sketch->trees[1].count = sketch->path.count = 0;
    sketch->samples_left = sketch->leg_samples;
    KB_TRY(append(sketch, &sketch->trees[0], 0, from, error));
    return append(sketch, &sketch->trees[1], 0, last ? sketch->goal : region, error);
}

static kb_status end_leg(kb_sketch *sketch, kb_error *error)
{
    kb_corners *earlier = &sketch->earlier;
    for (size_t i = earlier->count > 0; i < sketch->path.count; i++)
        KB_TRY(append(sketch, earlier, 0, sketch->path.items[i].state, error));
    if (sketch->leg++ < sketch->plant->problem->via_count)
        return begin_leg(sketch, earlier->items[earlier->count - 1].state, error);
    const kb_corners whole = *earlier;
    *earlier = sketch->path;
    sketch->path = whole;
    return KB_OK;
}

/* Through a node of each tree. */
static kb_status trace_path(kb_sketch *sketch, size_t first, size_t second, kb_error *error)
{
    kb_corners *path = &sketch->path;
    for (size_t side = 0; side < 2; side++) {
        const kb_corner *nodes = sketch->trees[side].items;
        for (size_t i = side ? second : first;; i = nodes[i].parent) {
            KB_TRY(append(sketch, path, 0, nodes[i].state, error));
            if (i == 0)
                break;
        }
        for (size_t i = 0; side == 0 && i < path->count / 2; i++) {
            const kb_corner early = path->items[i];
            path->items[i] = path->items[path->count - 1 - i];
            path->items[path->count - 1 - i] = early;
        }
    }
    for (size_t tries = (size_t)(12 * kb_random_unit(sketch->random) * (double)path->count);
         tries > 0; tries--)
        KB_TRY(try_shortcut(sketch, error));
    return sketch->plant->problem->via_count > 0 ? end_leg(sketch, error) : KB_OK;
}

kb_status kb_sketch_start(kb_sketch *sketch, const double *goal, double max_distance,
                          size_t max_samples, kb_error *error)
{
    const kb_problem *problem = sketch->plant->problem;
    sketch->max_distance = problem->via_count > 0 ? INFINITY : max_distance;
    sketch->leg_samples = max_samples;
    sketch->leg = kb_via_passed(problem, problem->start);
    sketch->earlier.count = 0;
    memcpy(sketch->goal, goal, problem->states.size * sizeof *goal);
    return begin_leg(sketch, sketch->plant->simulator->start, error);
}

kb_status kb_sketch_advance(kb_sketch *sketch, kb_error *error)
{
    kb_corners *trees = sketch->trees;
    for (size_t i = 0; i < SAMPLES_A_ROUND; i++, sketch->samples_left--) {
        if (sketch->samples_left == 0)
            return trace_path(sketch, nearest(sketch, &trees[0], trees[1].items[0].state), 0,
                              error);
        kb_corners *grown = &trees[i % 2], *other = &trees[!(i % 2)];
        double sample[KB_MAX_COORDINATES], share;
        kb_space_sample(&sketch->plant->problem->states, sketch->random, sample);
        KB_TRY(extend(sketch, grown, sample, &share, error));
        if (share == 0)
            continue;
        KB_TRY(extend(sketch, other, grown->items[grown->count - 1].state, &share, error));
        if (share == 1)
            return trace_path(sketch, trees[0].count - 1, trees[1].items[trees[1].count - 1].parent,
                              error);
    }
    return KB_OK;
}
