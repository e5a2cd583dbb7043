#include "planners/sprint/regions.h"

#include "core/base/array.h"
#include "core/base/elementary.h"

#include <stdlib.h>

void kb_regions_clear(kb_regions *regions)
{
    for (size_t i = 0; i < regions->states.count; i++) {
        free(regions->milestones[i].failures.ids);
        free(regions->milestones[i].failures.sets);
    }
    regions->states.count = regions->open_count = regions->pair_count = 0;
    regions->untried.count = regions->trap_count = regions->trapped_count = 0;
}

void kb_regions_free(kb_regions *regions)
{
    kb_regions_clear(regions);
    free(regions->trapped);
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

static bool is_open(const kb_regions *regions, kb_id node, kb_id milestone)
{
    const kb_milestone *m = &regions->milestones[milestone];
    return !m->reached || m->from_goal != regions->milestones[node].from_goal;
}

static double distance_between(const kb_regions *regions, kb_id from, kb_id to)
{
    double change[KB_MAX_COORDINATES];
    return kb_line_between(regions->search->problem, kb_path_at(&regions->states, from),
                           kb_path_at(&regions->states, to), change);
}

static void approach(kb_regions *regions, kb_id node, kb_id milestone)
{
    kb_milestone *m = &regions->milestones[milestone];
    if (regions->by_distances && !regions->milestones[node].from_goal)
        m->to_tree = kb_min(m->to_tree, distance_between(regions, node, milestone));
}

/* The lowest is tried first. It is worked out once, as in the author's code. */
static double rank_of(const kb_regions *regions, kb_id node, kb_id milestone)
{
    const kb_milestone *m = &regions->milestones[milestone];
    if (!regions->by_distances)
        return -gaussian(m->to_goal / regions->milestones[node].to_goal, regions->progress_width);
    const bool ends_the_search = m->reached || m->to_goal <= 0;
    return distance_between(regions, node, milestone) + (ends_the_search ? 0 : 2 * m->to_tree);
}

static kb_status add_pair(kb_regions *regions, kb_id node, kb_id milestone, kb_error *error)
{
    if (regions->pair_count == KB_NO_ID ||
        !KB_RESERVE(regions->pairs, regions->pair_capacity, regions->pair_count + 1))
        return kb_fail_memory(error);
    regions->pairs[regions->pair_count++] = (kb_region){node, milestone, .remoteness = 1};
    if (regions->random)
        return KB_OK;
    const kb_heap_entry entry = {rank_of(regions, node, milestone),
                                 .id = (kb_id)(regions->pair_count - 1)};
    return kb_heap_push(&regions->untried, entry, error);
}

kb_status kb_regions_add(kb_regions *regions, const double *state, kb_error *error)
{
    const kb_id added = (kb_id)regions->states.count;
    if (!KB_RESERVE(regions->milestones, regions->milestone_capacity, regions->states.count + 1))
        return kb_fail_memory(error);
    KB_TRY(kb_path_push(&regions->states, state, error));
    regions->milestones[added] =
        (kb_milestone){.to_goal = kb_problem_goal_distance(regions->search->problem, state),
                       .to_tree = INFINITY,
                       .parent = KB_NO_ID};
    regions->open_count++;
    for (kb_id node = 0; node < added && regions->by_distances; node++) {
        if (regions->milestones[node].reached)
            approach(regions, node, added);
    }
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
        if (is_open(regions, milestone, other)) {
            approach(regions, milestone, other);
            KB_TRY(add_pair(regions, milestone, other, error));
        }
    }
    return KB_OK;
}

/* Gives the length of the line, whose direction is 0 if that is. */
static double find_direction(const kb_regions *regions, kb_id from, kb_id to, double *direction)
{
    const double length =
        kb_line_between(regions->search->problem, kb_path_at(&regions->states, from),
                        kb_path_at(&regions->states, to), direction);
    for (size_t i = 0; i < regions->states.size; i++)
        direction[i] = length > 0 ? direction[i] / length : 0;
    return length;
}

kb_status kb_regions_trap(kb_regions *regions, const kb_region *region, kb_error *error)
{
    if (regions->random || regions->by_distances)
        return KB_OK;
    const double *from = kb_path_at(&regions->states, region->node);
    const double *to = kb_path_at(&regions->states, region->milestone);
    double direction[KB_MAX_COORDINATES] = {0};
    find_direction(regions, region->node, region->milestone, direction);
    const size_t size = regions->states.size, place = regions->trap_count % KB_TRAP_BLOCK;
    const size_t first = regions->trap_count / KB_TRAP_BLOCK * size;
    if (!KB_RESERVE(regions->traps, regions->trap_capacity, first + size) ||
        !KB_RESERVE(regions->trapped, regions->trapped_capacity, regions->trapped_count + 1))
        return kb_fail_memory(error);
    kb_trap_row *rows = regions->traps + first;
    if (place == 0)
        memset(rows, 0, size * sizeof *rows);
    for (size_t i = 0; i < size; i++) {
        rows[i].from[place] = from[i];
        rows[i].to[place] = to[i];
        rows[i].direction[place] = direction[i];
    }
    kb_fan *failures = &regions->milestones[region->node].failures;
    if (failures->count == 0)
        regions->trapped[regions->trapped_count++] = region->node;
    return kb_fan_add(failures, direction, size, regions->trap_count++, error);
}

/* Adds a state's distance to each trap's ray: the one from its node through its milestone, or with
 * `backwards` the other way. */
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

/* x2's factors for the block of traps that holds this one. */
static void find_factors(const kb_regions *regions, const kb_region *pair, size_t trap,
                         double factors[KB_TRAP_BLOCK])
{
    const kb_space *space = &regions->search->problem->states;
    const kb_trap_row *rows = regions->traps + trap / KB_TRAP_BLOCK * space->size;
    double apart[KB_TRAP_BLOCK] = {0};
    add_ray_distances(space, rows, kb_path_at(&regions->states, pair->node), true, apart);
    add_ray_distances(space, rows, kb_path_at(&regions->states, pair->milestone), false, apart);
    for (size_t k = 0; k < KB_TRAP_BLOCK; k++)
        factors[k] = apart[k] * (2 / regions->milestones[0].to_goal);
}

/* A lower bound on a pair's x2, in the making. */
typedef struct bound {
    const kb_regions *regions;
    const kb_region *pair;
    size_t near_count;
    double shrinkage; /* the product of the near traps' factors that are below 1 */
} bound;

static void add_near_trap(void *context, size_t trap)
{
    bound *b = context;
    double factors[KB_TRAP_BLOCK];
    find_factors(b->regions, b->pair, trap, factors);
    b->shrinkage *= kb_min(factors[trap % KB_TRAP_BLOCK], 1);
    b->near_count++;
}

/* Whether g2 is sure to round to 1, as it does from ten widths on. A trap whose ray passes the
 * milestone further off than `radius` has a factor above 1.05, and the fans find the few others. So
 * x2 is at least `shrinkage` times the lesser of its cap and the far traps' product. */
static bool is_surely_safe(const kb_regions *regions, const kb_region *pair)
{
    const double radius = 0.53 * regions->milestones[0].to_goal;
    bound b = {regions, pair, .shrinkage = 1};
    for (size_t i = 0; i < regions->trapped_count; i++) {
        double direction[KB_MAX_COORDINATES] = {0};
        const kb_id node = regions->trapped[i];
        const double sine = radius / find_direction(regions, node, pair->milestone, direction);
        const double chord = sine < 0.99 ? sqrt(2 - 2 * sqrt(1 - sine * sine)) + 1e-6 : 3;
        kb_fan_visit(&regions->milestones[node].failures, direction, regions->states.size, chord,
                     add_near_trap, &b);
    }
    const double growth = kb_pow(1.05, kb_min((double)(regions->trap_count - b.near_count), 7000));
    return b.shrinkage * growth >= kb_max(10 * regions->trap_width, 1);
}

/* g2. The product is kept finite, so that a later factor of 0 still tells. */
static double safety_of(const kb_regions *regions, kb_region *pair)
{
    enum { FEW = 32 };
    size_t seen = pair->traps_seen;
    if (regions->trap_count - seen > FEW + 2 * regions->trapped_count &&
        is_surely_safe(regions, pair))
        return 1;
    double product = pair->remoteness;
    while (seen < regions->trap_count) {
        double factors[KB_TRAP_BLOCK];
        find_factors(regions, pair, seen, factors);
        do
            product = kb_min(product * factors[seen++ % KB_TRAP_BLOCK], 1e150);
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
        if (is_open(regions, pair->node, pair->milestone))
            *chosen = *pair;
        *pair = regions->pairs[--regions->pair_count];
    }
}

static void choose_by_distances(kb_regions *regions, kb_region *chosen)
{
    for (kb_heap_entry entry; chosen->node == KB_NO_ID && kb_heap_pop(&regions->untried, &entry);) {
        const kb_region *pair = &regions->pairs[entry.id];
        if (is_open(regions, pair->node, pair->milestone))
            *chosen = *pair;
    }
}

kb_status kb_regions_choose(kb_regions *regions, kb_region *chosen, kb_error *error)
{
    chosen->node = KB_NO_ID;
    if (regions->random || regions->by_distances) {
        (regions->random ? choose_at_random : choose_by_distances)(regions, chosen);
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
