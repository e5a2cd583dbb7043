#include "planners/sprint/regions.h"

#include "core/array.h"
#include "core/elementary.h"

#include <stdlib.h>

void kb_regions_free(kb_regions *regions)
{
    free(regions->states.states);
    free(regions->milestones);
    free(regions->pairs);
    free(regions->traps.states);
    kb_heap_free(&regions->untried);
    kb_heap_free(&regions->set_aside);
}

static double gaussian(double x, double width)
{
    const double exponent = x * x / (2 * width * width);
    return exponent < 700 ? kb_exp(-exponent) : 0;
}

static kb_status add_pair(kb_regions *regions, kb_id node, kb_id milestone, kb_error *error)
{
    if (regions->pair_count == KB_NO_ID ||
        !KB_RESERVE(regions->pairs, regions->pair_capacity, regions->pair_count + 1))
        return kb_fail_memory(error);
    regions->pairs[regions->pair_count++] = (kb_region){node, milestone, .remoteness = 1};
    if (regions->random)
        return KB_OK;
    const double left = regions->milestones[milestone].to_goal / regions->milestones[node].to_goal;
    const kb_heap_entry entry = {-gaussian(left, regions->progress_width),
                                 .id = (kb_id)(regions->pair_count - 1)};
    return kb_heap_push(&regions->untried, entry, error);
}

kb_status kb_regions_add(kb_regions *regions, const double *state, kb_error *error)
{
    const kb_id added = (kb_id)regions->states.count;
    if (!KB_RESERVE(regions->milestones, regions->milestone_capacity, regions->states.count + 1))
        return kb_fail_memory(error);
    KB_TRY(kb_path_push(&regions->states, state, error));
    regions->milestones[added] = (kb_milestone){
        .to_goal = kb_problem_goal_distance(regions->search->problem, state), .parent = KB_NO_ID};
    regions->open_count++;
    for (kb_id node = 0; node < added; node++) {
        if (regions->milestones[node].reached)
            KB_TRY(add_pair(regions, node, added, error));
    }
    return KB_OK;
}

kb_status kb_regions_reach(kb_regions *regions, kb_id milestone, kb_error *error)
{
    regions->milestones[milestone].reached = true;
    regions->open_count--;
    for (kb_id other = 0; other < regions->states.count; other++) {
        if (!regions->milestones[other].reached)
            KB_TRY(add_pair(regions, milestone, other, error));
    }
    return KB_OK;
}

kb_status kb_regions_trap(kb_regions *regions, const kb_region *region, kb_error *error)
{
    const double *from = kb_path_at(&regions->states, region->node);
    const double *to = kb_path_at(&regions->states, region->milestone);
    double direction[KB_MAX_COORDINATES];
    const double length = kb_line_between(regions->search->problem, from, to, direction);
    for (size_t i = 0; i < regions->traps.size && length > 0; i++)
        direction[i] /= length;
    KB_TRY(kb_path_push(&regions->traps, from, error));
    KB_TRY(kb_path_push(&regions->traps, to, error));
    return kb_path_push(&regions->traps, direction, error);
}

/* From a state to the ray that leaves `origin` along `sign` times a unit vector. */
static double distance_to_ray(const kb_problem *problem, const double *state, const double *origin,
                              const double *direction, double sign)
{
    double along = 0, squares = 0;
    for (size_t i = 0; i < problem->states.size; i++) {
        const double off = kb_problem_difference(problem, i, state[i], origin[i]);
        along += off * direction[i];
        squares += off * off;
    }
    along = kb_max(sign * along, 0);
    return sqrt(kb_max(squares - along * along, 0));
}

/* g2. The product is kept finite, so that a later factor of 0 still tells. */
static double safety_of(const kb_regions *regions, kb_region *pair)
{
    const kb_problem *problem = regions->search->problem;
    const double *node = kb_path_at(&regions->states, pair->node);
    const double *milestone = kb_path_at(&regions->states, pair->milestone);
    const double scale = 2 / regions->milestones[0].to_goal;
    for (; 3 * pair->traps_seen < regions->traps.count; pair->traps_seen++) {
        const double *from = kb_path_at(&regions->traps, 3 * pair->traps_seen);
        const double *to = from + regions->traps.size, *direction = to + regions->traps.size;
        const double apart = distance_to_ray(problem, node, to, direction, -1) +
                             distance_to_ray(problem, milestone, from, direction, 1);
        pair->remoteness = kb_min(pair->remoteness * apart * scale, 1e150);
    }
    return 1 - gaussian(pair->remoteness, regions->trap_width);
}

static void choose_at_random(kb_regions *regions, kb_region *chosen)
{
    while (regions->pair_count > 0 && chosen->node == KB_NO_ID) {
        kb_region *pair =
            &regions->pairs[kb_random_below(&regions->search->random, regions->pair_count)];
        if (!regions->milestones[pair->milestone].reached)
            *chosen = *pair;
        *pair = regions->pairs[--regions->pair_count];
    }
}

kb_status kb_regions_choose(kb_regions *regions, kb_region *chosen, kb_error *error)
{
    chosen->node = KB_NO_ID;
    if (regions->random) {
        choose_at_random(regions, chosen);
        return KB_OK;
    }
    kb_heap_entry entry;
    kb_id best = KB_NO_ID;
    double best_worth = -1;
    while (regions->untried.count > 0 && -regions->untried.entries[0].key > best_worth) {
        kb_heap_pop(&regions->untried, &entry);
        kb_region *pair = &regions->pairs[entry.id];
        if (regions->milestones[pair->milestone].reached)
            continue;
        const double worth = -entry.key * safety_of(regions, pair);
        if (worth > best_worth) {
            best_worth = worth;
            best = entry.id;
            *chosen = *pair;
        }
        KB_TRY(kb_heap_push(&regions->set_aside, entry, error));
    }
    while (regions->set_aside.count > 0) {
        entry = regions->set_aside.entries[--regions->set_aside.count];
        if (entry.id != best)
            KB_TRY(kb_heap_push(&regions->untried, entry, error));
    }
    return KB_OK;
}
