#include "planners/sprint/regions.h"

#include "core/base/array.h"
#include "core/base/elementary.h"

#include <stdlib.h>

void kb_regions_free(kb_regions *regions)
{
    free(regions->states.states);
    free(regions->milestones);
    free(regions->pairs);
    free(regions->traps);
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
    double direction[KB_MAX_COORDINATES] = {0};
    const double length = kb_line_between(regions->search->problem, from, to, direction);
    const size_t size = regions->states.size, place = regions->trap_count % KB_TRAP_BLOCK;
    const size_t first = regions->trap_count / KB_TRAP_BLOCK * size;
    if (!KB_RESERVE(regions->traps, regions->trap_capacity, first + size))
        return kb_fail_memory(error);
    kb_trap_row *rows = regions->traps + first;
    if (place == 0)
        memset(rows, 0, size * sizeof *rows);
    for (size_t i = 0; i < size; i++) {
        rows[i].from[place] = from[i];
        rows[i].to[place] = to[i];
        rows[i].direction[place] = length > 0 ? direction[i] / length : 0;
    }
    regions->trap_count++;
    return KB_OK;
}

/* Adds a state's distance to each trap's ray: the one from its node through its milestone, or with
 * `backwards` the other way. A hard problem spends most of its time here, so it takes two traps at
 * once. */
KB_INLINE void add_ray_distances(const kb_space *space, const kb_trap_row *rows,
                                 const double *state, bool backwards, double *sums)
{
    typedef double two __attribute__((vector_size(2 * sizeof(double))));
    two along[KB_TRAP_BLOCK / 2] = {0}, squares[KB_TRAP_BLOCK / 2] = {0};
    for (size_t i = 0; i < space->size; i++) {
        for (size_t k = 0; k < KB_TRAP_BLOCK / 2; k++) {
            two origin, direction;
            memcpy(&origin, (backwards ? rows[i].to : rows[i].from) + 2 * k, sizeof origin);
            memcpy(&direction, rows[i].direction + 2 * k, sizeof direction);
            two off = state[i] - origin;
            if (space->coordinates[i].kind == KB_ANGLE)
                off = (two){kb_wrap(off[0]), kb_wrap(off[1])};
            along[k] += off * direction;
            squares[k] += off * off;
        }
    }
    for (size_t k = 0; k < KB_TRAP_BLOCK; k++) {
        const double ahead = kb_max((backwards ? -1 : 1) * along[k / 2][k % 2], 0);
        sums[k] += sqrt(kb_max(squares[k / 2][k % 2] - ahead * ahead, 0));
    }
}

/* g2. The product is kept finite, so that a later factor of 0 still tells. */
static double safety_of(const kb_regions *regions, kb_region *pair)
{
    const kb_space *space = &regions->search->problem->states;
    const double scale = 2 / regions->milestones[0].to_goal;
    size_t seen = pair->traps_seen;
    double product = pair->remoteness;
    while (seen < regions->trap_count) {
        const kb_trap_row *rows = regions->traps + seen / KB_TRAP_BLOCK * space->size;
        double apart[KB_TRAP_BLOCK] = {0};
        add_ray_distances(space, rows, kb_path_at(&regions->states, pair->node), true, apart);
        add_ray_distances(space, rows, kb_path_at(&regions->states, pair->milestone), false, apart);
        do
            product = kb_min(product * (apart[seen++ % KB_TRAP_BLOCK] * scale), 1e150);
        while (seen % KB_TRAP_BLOCK > 0 && seen < regions->trap_count);
    }
    pair->traps_seen = seen;
    pair->remoteness = product;
    return 1 - gaussian(product, regions->trap_width);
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
