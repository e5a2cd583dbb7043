#include "planners/kinopt/guesses.h"

#include "core/base/elementary.h"

#include <string.h>

kb_status kb_guess_along(kb_knots *guess, const kb_plant *plant, const kb_corners *path,
                         double duration, kb_error *error)
{
    const size_t size = plant->state_size;
    const double *start = path->items[0].state, *end = path->items[path->count - 1].state;
    KB_TRY(kb_knots_reset(guess, plant, path->count - 1, error));
    double total = 0, elapsed = 0;
    for (size_t k = 0; k < guess->count; k++) {
        guess->seconds[k] =
            1e-3 * plant->problem->time_step +
            kb_plant_seconds(plant, path->items[k].state, path->items[k + 1].state, true);
        total += guess->seconds[k];
    }
    memcpy(guess->states, start, size * sizeof *start);
    for (size_t k = 0; k < guess->count; k++) {
        double *state = guess->states + (k + 1) * size, detour[KB_MAX_COORDINATES];
        elapsed += guess->seconds[k];
        kb_tangent_blend(&plant->tangent, start, end, elapsed / total, state);
        kb_tangent_between(&plant->tangent, state, path->items[k + 1].state, detour);
        for (size_t axis = 0; axis < plant->tangent.size; axis++)
            detour[axis] *= plant->moves_shape[axis];
        kb_tangent_apply(&plant->tangent, state, detour, 1, state);
        guess->seconds[k] *= duration / total;
        guess->steps[k] = 1;
        kb_plant_centre_control(plant, guess->controls + k * plant->control_size);
    }
    return KB_OK;
}

kb_status kb_guess_from_branch(kb_knots *guess, kb_plant *plant, const kb_tree *tree, kb_id node,
                               const double *goal, kb_error *error)
{
    const size_t size = plant->state_size, controls = plant->control_size;
    const double time_step = plant->problem->time_step;
    size_t count = 0;
    for (kb_id id = node; id != tree->root; id = kb_tree_node(tree, id)->parent)
        count++;
    KB_TRY(kb_knots_reset(guess, plant, count + 1, error));

    const double gap = kb_plant_seconds(plant, kb_tree_node(tree, node)->state, goal, false);
    guess->steps[count] = 1;
    guess->seconds[count] = kb_max(gap, time_step);
    memcpy(guess->states + (count + 1) * size, goal, size * sizeof *goal);
    kb_plant_centre_control(plant, guess->controls + count * controls);
    for (kb_id id = node;; id = kb_tree_node(tree, id)->parent) {
        memcpy(guess->states + count * size, kb_tree_node(tree, id)->state, size * sizeof *goal);
        if (count-- == 0)
            break;
        memcpy(guess->controls + count * controls, kb_tree_control(tree, id),
               controls * sizeof *goal);
        guess->steps[count] =
            (uint32_t)kb_max(kb_tree_node(tree, id)->duration / time_step + 0.5, 1);
        guess->seconds[count] = time_step;
    }
    return kb_knots_simulate(guess, plant, error);
}

/* Some intervals in a row. */
typedef struct stretch {
    size_t first, end;
    double seconds;
} stretch;

static stretch random_stretch(const kb_knots *t, kb_random *random)
{
    const double count = (double)t->count;
    const double middle = count * kb_random_unit(random);
    const double half = count * kb_random_between(random, 0.05, 0.4);
    stretch s = {(size_t)kb_max(middle - half, 0), (size_t)kb_min(ceil(middle + half), count), 0};
    for (size_t k = s.first; k < s.end; k++)
        s.seconds += t->steps[k] * t->seconds[k];
    return s;
}

/* The share of a stretch's duration that a straight line between its ends would take. */
static double directness(const kb_knots *t, const kb_plant *plant, stretch s)
{
    return kb_plant_seconds(plant, t->states + s.first * plant->state_size,
                            t->states + s.end * plant->state_size, false) /
           s.seconds;
}

/* Of some random stretches, the one that comes nearest to where it began: a loop, or a swing. */
static stretch find_detour(const kb_knots *t, const kb_plant *plant, kb_random *random)
{
    stretch best = random_stretch(t, random);
    for (uint64_t tries = 1U << kb_random_below(random, 6); tries > 0; tries--) {
        const stretch other = random_stretch(t, random);
        best = directness(t, plant, other) < directness(t, plant, best) ? other : best;
    }
    return best;
}

kb_status kb_guess_by_mutation(kb_knots *guess, const kb_plant *plant, const kb_knots *parent,
                               kb_random *random, kb_error *error)
{
    const size_t size = plant->state_size;
    const bool cuts = kb_random_unit(random) < 0.4,
               straightens = cuts || kb_random_below(random, 2);
    const stretch s = cuts ? find_detour(parent, plant, random) : random_stretch(parent, random);
    const double pace = cuts ? kb_min(kb_max(directness(parent, plant, s), 0.1), 1)
                             : kb_random_between(random, 0.5, 1.2);
    const double size_of_bend = cuts ? 0 : 2 * kb_random_unit(random);
    KB_TRY(kb_knots_copy(guess, parent, plant, error));

    double bend[KB_MAX_COORDINATES];
    for (size_t axis = 0; axis < plant->tangent.size; axis++) {
        const double reach = kb_min(plant->spans[axis], plant->rates[axis] * s.seconds / 4);
        bend[axis] = size_of_bend * reach * kb_random_between(random, -1, 1);
    }
    for (size_t k = s.first; k < s.end; k++) {
        const double share = (double)(k - s.first) / (double)(s.end - s.first);
        double *state = guess->states + k * size;
        if (straightens) {
            kb_tangent_blend(&plant->tangent, parent->states + s.first * size,
                             parent->states + s.end * size, share, state);
            kb_plant_centre_control(plant, guess->controls + k * plant->control_size);
        }
        kb_tangent_apply(&plant->tangent, state, bend, 4 * share * (1 - share), state);
        guess->seconds[k] *= pace;
    }
    return KB_OK;
}
