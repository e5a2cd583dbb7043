#include "planners/cells/grid.h"

#include <stdlib.h>

enum { HALVINGS_A_LEVEL = 2, MAX_AXIS_BITS = 40, MIN_SLOT_BITS = 6 };

/* A coordinate's range in the metric, or 0 if cells are not to divide it. The weights of a rule may
 * be those of a projection. */
static double extent_of(const kb_problem *problem, size_t i, int attitude)
{
    const kb_coordinate *c = &problem->states.coordinates[i];
    const size_t weighed = c->kind == KB_ATTITUDE ? (size_t)attitude : i;
    const double weight = problem->metric.rule ? problem->states.coordinates[weighed].weight
                                               : problem->metric.weights[weighed];
    if (c->kind == KB_ATTITUDE) /* qw follows from the rest, and a turn is twice its chord */
        return i == weighed ? 0 : 2 * weight * kb_sample_width(c);
    return weight * kb_sample_width(c) * (c->narrowed ? 2 : 1);
}

/* Lists the coordinate of each halving in turn, and gives their number. */
static size_t order_halvings(const kb_problem *problem, int attitude, size_t *order, unsigned *bits)
{
    double widths[KB_MAX_COORDINATES] = {0};
    for (size_t i = 0; i < problem->states.size; i++)
        widths[i] = extent_of(problem, i, attitude);
    size_t count = 0;
    for (; count < (size_t)HALVINGS_A_LEVEL * (KB_GRID_LEVELS - 1); count++) {
        size_t widest = 0;
        for (size_t i = 1; i < problem->states.size; i++)
            widest = widths[i] > widths[widest] ? i : widest;
        if (!(widths[widest] > 0))
            break;
        order[count] = widest;
        const kb_coordinate *c = &problem->states.coordinates[widest];
        const double cells = ldexp(1, (int)++bits[widest]);
        const bool done = bits[widest] == MAX_AXIS_BITS || (c->counts && cells > c->max - c->min);
        widths[widest] = done ? 0 : widths[widest] / 2;
    }
    return count;
}

void kb_grid_init(kb_grid *grid, const kb_problem *problem)
{
    *grid = (kb_grid){.attitude = kb_space_attitude(&problem->states), .level_count = 1};
    size_t order[HALVINGS_A_LEVEL * KB_GRID_LEVELS];
    unsigned bits[KB_MAX_COORDINATES] = {0}, shift = 0;
    uint64_t next_bit[KB_MAX_COORDINATES] = {0}; /* of a code, for each coordinate's next halving */
    const size_t halvings = order_halvings(problem, grid->attitude, order, bits);
    for (size_t i = 0; i < problem->states.size; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        if (bits[i] == 0)
            continue;
        const double half = kb_sample_width(c) / 2;
        const double origin = i > 0 && i == problem->time_at ? problem->start[i] : 0;
        grid->axes[grid->axis_count++] = (kb_grid_axis){
            .coordinate = i,
            .middle = origin + kb_sample_min(c) + half,
            .per_half_width = 1 / half,
            .half_cells = ldexp(0.5, (int)bits[i]),
            .shift = shift,
            .kind = c->kind,
            .has_tails = c->narrowed,
        };
        shift += bits[i];
        next_bit[i] = UINT64_C(1) << (shift - 1);
    }
    uint64_t mask = 0;
    for (size_t i = 0; i < halvings; i++) {
        mask |= next_bit[order[i]];
        next_bit[order[i]] >>= 1;
        grid->level_count = i / HALVINGS_A_LEVEL + 2;
        grid->levels[grid->level_count - 1].mask = mask;
    }
}

void kb_grid_free(kb_grid *grid)
{
    for (size_t i = 0; i < grid->level_count; i++)
        free(grid->levels[i].slots);
}

uint64_t kb_grid_code(const kb_grid *grid, const double *state)
{
    uint64_t code = 0;
    for (const kb_grid_axis *a = grid->axes; a < grid->axes + grid->axis_count; a++) {
        double value = state[a->coordinate];
        if (a->kind == KB_ANGLE)
            value = kb_wrap(value);
        else if (a->kind == KB_ATTITUDE) /* q and −q are one attitude */
            value *= copysign(1, state[grid->attitude]);
        double place = (value - a->middle) * a->per_half_width; /* from −1 to 1 */
        if (a->has_tails)
            place = fabs(place) <= 1 ? place / 2 : copysign(1, place) - 0.5 / place;
        const double cell = kb_min(kb_max((place + 1) * a->half_cells, 0), 2 * a->half_cells - 1);
        code |= (uint64_t)(int64_t)cell << a->shift;
    }
    return code;
}

kb_status kb_grid_grow(kb_grid_level *level, kb_error *error)
{
    const kb_grid_level old = *level;
    const unsigned bits = old.slots ? old.slot_bits + 1 : MIN_SLOT_BITS;
    kb_cell *slots = calloc((size_t)1 << bits, sizeof *slots);
    if (!slots)
        return kb_fail_memory(error);
    level->slots = slots;
    level->slot_bits = bits;
    for (size_t i = 0; old.slots && i < (size_t)1 << old.slot_bits; i++) {
        if (old.slots[i].key != 0)
            *kb_grid_find(level, old.slots[i].key) = old.slots[i];
    }
    free(old.slots);
    return KB_OK;
}
