#include "solve/execution/reference.h"

#include "physics/checker/plan_sampler.h"

#include <stdlib.h>
#include <string.h>

kb_status kb_reference_reserve(kb_reference *r, const kb_problem *problem, size_t capacity,
                               kb_error *error)
{
    *r = (kb_reference){.state_size = problem->states.size, .control_size = problem->controls.size};
    const size_t rows = capacity + 1;
    r->times = calloc(rows, (2 + r->state_size + r->control_size) * sizeof(double));
    if (!r->times)
        return kb_fail_memory(error);
    r->seconds = r->times + rows;
    r->states = r->seconds + rows;
    r->controls = r->states + rows * r->state_size;
    return KB_OK;
}

void kb_reference_free(kb_reference *reference)
{
    free(reference->times);
    *reference = (kb_reference){0};
}

static void append(kb_reference *r, const double *control, double seconds, double time,
                   const double *state)
{
    memcpy(kb_reference_control(r, r->count), control, r->control_size * sizeof *control);
    r->seconds[r->count++] = seconds;
    r->times[r->count] = time;
    memcpy(kb_reference_state(r, r->count), state, r->state_size * sizeof *state);
}

static void append_edge(kb_reference *r, kb_replay *replay, const double *control, double duration)
{
    const double began = r->times[r->count] - replay->seconds;
    kb_replay_hold(replay, control, duration);
    while (kb_replay_step(replay)) {
        const bool whole = replay->steps_taken <= replay->steps.whole;
        append(r, control, whole ? replay->problem->time_step : replay->steps.rest,
               began + replay->seconds, replay->state);
    }
}

static void follow_claim(kb_reference *r, kb_nominal *nominal, const double *claim)
{
    double *state = kb_reference_state(r, r->count), listed[KB_MAX_COORDINATES];
    memcpy(listed, state, r->state_size * sizeof *state);
    memcpy(listed, claim, kb_own_size(&nominal->problem) * sizeof *state);
    const double gap = kb_plant_seconds(&nominal->plant, listed, state, false);
    if (!(gap > 1e-4 * nominal->problem.time_step && isfinite(gap)))
        return;
    kb_robot_normalize(nominal->problem.robot, listed);
    kb_replay_restart(nominal->replay, listed, r->state_size);
    memcpy(state, nominal->replay->state, r->state_size * sizeof *state);
}

/* In radii. Far outside a goal, one state is as bad as another. */
static double distance_from_middle(const kb_problem *problem, const double *state)
{
    double least = 2;
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count; goal++)
        least = fmin(least, kb_metric_distance(&goal->metric, goal->state, state) / goal->radius);
    return least;
}

/* Tries the plan's last control, none, and random ones. The rows that are to come hold each try. */
static void choose_overtime_control(const kb_reference *r, kb_nominal *nominal, uint32_t steps,
                                    double *best)
{
    enum { TRIES = 16 };
    const kb_problem *problem = &nominal->problem;
    kb_random random = kb_random_seeded(0, 0);
    double least = INFINITY, end[KB_MAX_COORDINATES];
    double *trace = kb_reference_state(r, r->count + 1);
    for (int i = 0; i < TRIES; i++) {
        double control[KB_MAX_COORDINATES] = {0}, sum = 0;
        if (i == 0)
            memcpy(control, kb_reference_control(r, r->count - 1), r->control_size * sizeof sum);
        else if (i > 1)
            kb_space_sample(&problem->controls, &random, control);
        kb_space_clamp(&problem->controls, control);
        kb_plant_move(&nominal->plant, &(kb_motions){1, kb_reference_state(r, r->count), control,
                                                     &steps, &problem->time_step, end, trace});
        for (size_t k = 0; k < steps; k++)
            sum += distance_from_middle(problem, trace + k * r->state_size);
        if (sum < least) {
            least = sum;
            memcpy(best, control, r->control_size * sizeof sum);
        }
    }
}

static kb_status measure(const kb_problem *problem, const kb_plan *plan, double *duration,
                         kb_error *error)
{
    if (plan->control_size != problem->controls.size || plan->state_size < problem->states.size)
        return kb_fail(error, KB_BAD_INPUT,
                       "the plan's controls and states are not those of this robot");
    KB_TRY(kb_plan_duration(plan, problem->time_step, duration, error));
    if (*duration / problem->time_step > KB_MAX_REFERENCE_STEPS)
        return kb_fail(error, KB_BAD_INPUT,
                       "the plan is longer than the %d steps that a controller can track",
                       KB_MAX_REFERENCE_STEPS);
    return KB_OK;
}

kb_status kb_reference_of_plan(kb_reference *steps, kb_nominal *nominal, const kb_plan *plan,
                               kb_error *error)
{
    const kb_problem *problem = &nominal->problem;
    kb_replay *replay = nominal->replay;
    double duration = 0;
    KB_TRY(measure(problem, plan, &duration, error));
    const size_t whole = kb_steps_of(duration, problem->time_step).whole;
    const uint32_t extra = (uint32_t)kb_steps_of(KB_OVERTIME * duration, problem->time_step).whole;
    KB_TRY(kb_reference_reserve(steps, problem, whole + plan->edge_count + extra, error));

    kb_replay_restart(replay, nominal->simulator->start, replay->state_size);
    memcpy(steps->states, replay->state, steps->state_size * sizeof(double));
    for (size_t edge = 0; edge < plan->edge_count; edge++) {
        append_edge(steps, replay, kb_plan_control(plan, edge), plan->durations[edge]);
        follow_claim(steps, nominal, kb_plan_state(plan, edge));
    }
    steps->end = steps->count;
    if (extra == 0)
        return KB_OK;
    double control[KB_MAX_COORDINATES] = {0};
    choose_overtime_control(steps, nominal, extra, control);
    if (nominal->plant.simulator == &nominal->by_replay) /* the tries have moved it */
        kb_replay_restart(replay, kb_reference_state(steps, steps->count), steps->state_size);
    append_edge(steps, replay, control, extra * problem->time_step);
    return KB_OK;
}

/* Past the last step that may be joined to the first. */
static size_t end_of_run(const kb_reference *steps, size_t first, bool across_changes)
{
    size_t last = first + 1;
    while (last < steps->count && last != steps->end &&
           (across_changes ||
            memcmp(kb_reference_control(steps, first), kb_reference_control(steps, last),
                   steps->control_size * sizeof(double)) == 0))
        last++;
    return last;
}

kb_status kb_reference_coarsen(kb_reference *coarse, const kb_reference *steps,
                               const kb_problem *problem, double period, bool across_changes,
                               kb_error *error)
{
    const uint64_t fitting = kb_steps_of(period, problem->time_step).whole;
    const size_t stride = fitting > 0 ? fitting : 1;
    KB_TRY(kb_reference_reserve(coarse, problem, steps->count, error));
    memcpy(coarse->states, steps->states, steps->state_size * sizeof(double));
    for (size_t first = 0, last; first < steps->count; first = last) {
        last = end_of_run(steps, first, across_changes);
        const size_t pieces = (last - first + stride - 1) / stride;
        for (size_t i = 1; i <= pieces; i++) {
            const size_t at = first + i * (last - first) / pieces;
            const double began = coarse->times[coarse->count], seconds = steps->times[at] - began;
            double control[KB_MAX_COORDINATES];
            kb_reference_mean_control(steps, began, seconds, control);
            append(coarse, control, seconds, steps->times[at], kb_reference_state(steps, at));
        }
        if (last == steps->end)
            coarse->end = coarse->count;
    }
    return KB_OK;
}

size_t kb_reference_find(const kb_reference *reference, double time)
{
    size_t low = 0, high = reference->count;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        /* A caller's clock may fall short of a time by its rounding. */
        if (reference->times[middle] <= time + 1e-6 * reference->seconds[middle - 1])
            low = middle;
        else
            high = middle;
    }
    return low;
}

void kb_reference_mean_control(const kb_reference *reference, double time, double seconds,
                               double *control)
{
    const size_t first = kb_reference_find(reference, time);
    memcpy(control, kb_reference_control(reference, first), reference->control_size * sizeof time);
    /* Each change counts for the share that is left, so one control stays the same to the bit. */
    for (size_t k = first + 1; k < reference->count; k++) {
        const double left = (time + seconds - reference->times[k]) / seconds;
        if (left < 1e-6)
            break;
        const double *after = kb_reference_control(reference, k);
        const double *before = kb_reference_control(reference, k - 1);
        for (size_t i = 0; i < reference->control_size; i++)
            control[i] += left * (after[i] - before[i]);
    }
}
