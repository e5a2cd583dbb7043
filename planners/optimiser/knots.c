#include "planners/optimiser/knots.h"

#include "core/base/array.h"

#include <stdlib.h>
#include <string.h>

/* All but the trace is one block, at `states`. */
static size_t block_size(const kb_plant *plant, size_t count)
{
    return plant->state_size + count * (2 * plant->state_size + plant->control_size + 2);
}

kb_status kb_knots_reset(kb_knots *t, const kb_plant *plant, size_t count, kb_error *error)
{
    if (!KB_RESERVE(t->states, t->capacity, block_size(plant, count)))
        return kb_fail_memory(error);
    t->count = count;
    t->simulated = false;
    t->ends = t->states + (count + 1) * plant->state_size;
    t->controls = t->ends + count * plant->state_size;
    t->seconds = t->controls + count * plant->control_size;
    t->steps = (uint32_t *)(t->seconds + count);
    return KB_OK;
}

kb_status kb_knots_copy(kb_knots *to, const kb_knots *from, const kb_plant *plant, kb_error *error)
{
    KB_TRY(kb_knots_reset(to, plant, from->count, error));
    memcpy(to->states, from->states, block_size(plant, from->count) * sizeof(double));
    return KB_OK;
}

void kb_knots_free(kb_knots *t)
{
    free(t->states);
    free(t->trace);
    *t = (kb_knots){0};
}

double kb_knots_duration(const kb_knots *t)
{
    double duration = 0;
    for (size_t k = 0; k < t->count; k++)
        duration += t->steps[k] * t->seconds[k];
    return duration;
}

size_t kb_knots_steps(const kb_knots *t)
{
    size_t steps = 0;
    for (size_t k = 0; k < t->count; k++)
        steps += t->steps[k];
    return steps;
}

kb_status kb_knots_simulate(kb_knots *t, kb_plant *plant, kb_error *error)
{
    if (!KB_RESERVE(t->trace, t->trace_capacity, kb_knots_steps(t) * plant->state_size))
        return kb_fail_memory(error);
    kb_plant_move(plant, &(kb_motions){t->count, t->states, t->controls, t->steps, t->seconds,
                                       t->ends, t->trace});
    t->simulated = true;
    return KB_OK;
}

static bool is_finite(const double *state, size_t size)
{
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += state[i];
    return isfinite(sum);
}

/* Makes a state of any numbers, or takes `otherwise`. */
static void make_sound(const kb_plant *plant, double *state, const double *otherwise)
{
    const kb_space *space = &plant->problem->states;
    const size_t q = plant->tangent.attitude;
    const double norm = q < space->size ? sqrt(kb_inner_product(state + q, state + q, 4)) : 1;
    if (!is_finite(state, space->size) || !(norm > 0) || !isfinite(norm)) {
        memcpy(state, otherwise, space->size * sizeof *state);
        return;
    }
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate *c = &space->coordinates[i];
        state[i] = c->kind == KB_LINEAR  ? kb_min(kb_max(state[i], c->min), c->max)
                   : c->kind == KB_ANGLE ? kb_wrap(state[i])
                                         : state[i] / norm;
    }
}

kb_status kb_knots_of_plan(kb_knots *t, kb_plant *plant, const kb_plan *plan, kb_error *error)
{
    const size_t size = plant->state_size, controls = plant->control_size;
    KB_TRY(kb_knots_reset(t, plant, plan->edge_count, error));
    memcpy(t->states, plant->simulator->start, size * sizeof *t->states);
    memcpy(t->controls, plan->controls, t->count * controls * sizeof *t->controls);
    for (size_t k = 0; k < t->count; k++) {
        const kb_steps steps = kb_steps_of(plan->durations[k], plant->problem->time_step);
        t->steps[k] = (uint32_t)steps.whole + (steps.rest > 0 || steps.whole == 0);
        t->seconds[k] = plan->durations[k] / t->steps[k];

        double *from = t->states + k * size, *to = from + size;
        memcpy(to, kb_plan_state(plan, k), size * sizeof *to);
        if (isnan(to[0]))
            kb_plant_move(plant, &(kb_motions){1, from, t->controls + k * controls, &t->steps[k],
                                               &t->seconds[k], to, NULL});
        if (plant->problem->time_at)
            to[plant->problem->time_at] = from[plant->problem->time_at] + plan->durations[k];
        make_sound(plant, to, from);
    }
    return kb_knots_steps(t) < KB_MAX_TRAJECTORY_STEPS ? kb_knots_simulate(t, plant, error) : KB_OK;
}

/* The state `share` of the way through an interval, whose trace begins at that step. The defect is
 * spread over the interval. */
static void state_within(const kb_knots *t, const kb_plant *plant, size_t k, size_t first_step,
                         double share, double *state)
{
    const size_t size = plant->state_size;
    const double *from = t->states + k * size, *end = t->ends + k * size;
    if (!t->simulated || !is_finite(end, size)) {
        kb_tangent_blend(&plant->tangent, from, from + size, share, state);
        return;
    }
    const double place = share * t->steps[k];
    const size_t step = (size_t)kb_min(place, t->steps[k] - 1);
    const double *after = t->trace + (first_step + step) * size;
    double defect[KB_MAX_COORDINATES];
    kb_tangent_blend(&plant->tangent, step > 0 ? after - size : from, after, place - (double)step,
                     state);
    kb_tangent_between(&plant->tangent, end, from + size, defect);
    kb_tangent_apply(&plant->tangent, state, defect, share, state);
    make_sound(plant, state, from);
}

kb_status kb_knots_resample(kb_knots *to, const kb_knots *from, const kb_plant *plant, size_t count,
                            size_t steps, double seconds, kb_error *error)
{
    const size_t size = plant->state_size, controls = plant->control_size;
    const size_t time_at = plant->problem->time_at;
    const double per_step = kb_knots_duration(from) / (double)steps;
    KB_TRY(kb_knots_reset(to, plant, count, error));
    memcpy(to->states, from->states, size * sizeof *to->states);

    size_t old = 0, first_step = 0, taken = 0; /* an interval of `from`, and where it begins */
    double old_begin = 0;
    for (size_t k = 0; k < count; k++) {
        const size_t reached = ((k + 1) * steps + count / 2) / count;
        const double begin = (double)taken * per_step, end = (double)reached * per_step;
        double *control = to->controls + k * controls, length;
        memset(control, 0, controls * sizeof *control);
        for (;; old_begin += length, first_step += from->steps[old++]) {
            length = from->steps[old] * from->seconds[old];
            const double overlap = kb_min(old_begin + length, end) - kb_max(old_begin, begin);
            for (size_t i = 0; i < controls; i++)
                control[i] += from->controls[old * controls + i] * overlap / (end - begin);
            if (old_begin + length >= end || old + 1 == from->count)
                break;
        }
        kb_space_clamp(&plant->problem->controls, control);
        state_within(from, plant, old, first_step, kb_max(kb_min((end - old_begin) / length, 1), 0),
                     to->states + (k + 1) * size);
        if (time_at)
            to->states[(k + 1) * size + time_at] = to->states[time_at] + (double)reached * seconds;
        to->steps[k] = (uint32_t)(reached - taken);
        to->seconds[k] = seconds;
        taken = reached;
    }
    return KB_OK;
}
