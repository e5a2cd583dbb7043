#include "planners/parts.h"

#include "core/base/hash.h"

#include <stdlib.h>

enum { TARGET_STREAM = 17 };

/* A longer edge would keep the clock from being read. */
#define MAX_STEPS 1e6

static kb_status blame(const kb_parts *parts, kb_part_kind kind, kb_status status, kb_error *error)
{
    if (status != KB_OK)
        kb_error_prefix(error, "%s: %s: ", kb_part_key(kind), parts->replacements[kind]->def.name);
    return status;
}

kb_status kb_parts_create(const kb_planner_setup *setup, size_t batch, kb_parts **created,
                          kb_error *error)
{
    const kb_replacement *const *replacements = setup->algorithm->replacements;
    *created = NULL;
    if (!replacements)
        return KB_OK;
    const kb_problem *problem = setup->simulator->problem;
    const size_t states = batch * problem->states.size, controls = batch * problem->controls.size;
    kb_parts *parts = *created = calloc(1, sizeof *parts);
    if (!parts || !(parts->samples = calloc(4 * states + controls + batch, sizeof(double))))
        return kb_fail_memory(error);
    parts->problem = problem;
    parts->batch = batch;
    parts->target_random = kb_random_seeded(setup->seed, TARGET_STREAM);
    parts->states = parts->samples + 2 * states;
    parts->targets = parts->states + states;
    parts->controls = parts->targets + states;
    parts->numbers = parts->controls + controls;

    for (kb_part_kind kind = 0; kb_part_key(kind); kind++) {
        const kb_replacement *r = parts->replacements[kind] = replacements[kind];
        const uint64_t seed = kb_hash_number(setup->seed, kind);
        if (r)
            KB_TRY(blame(parts, kind,
                         r->create(r, setup->simulator, seed, &parts->objects[kind], error),
                         error));
    }
    return KB_OK;
}

void kb_parts_destroy(kb_parts *parts)
{
    if (!parts)
        return;
    for (size_t kind = 0; kind < KB_PART_KINDS; kind++) {
        if (parts->objects[kind])
            parts->replacements[kind]->destroy(parts->objects[kind]);
    }
    free(parts->samples);
    free(parts);
}

static kb_status refuse_number(size_t row, const char *name, double value, kb_error *error)
{
    return kb_fail(error, KB_BAD_INPUT, "in row %zu, %s is %s", row, name,
                   isnan(value) ? "NaN" : "infinite");
}

static kb_status check_point(const kb_space *space, const double *point, size_t row,
                             kb_error *error)
{
    for (size_t i = 0; i < space->size; i++) {
        const kb_coordinate *c = &space->coordinates[i];
        if (!isfinite(point[i]))
            return refuse_number(row, c->name, point[i], error);
        if (c->kind == KB_LINEAR && (point[i] < c->min || point[i] > c->max))
            return kb_fail(error, KB_BAD_INPUT, "in row %zu, %s is %s, outside [%g, %g]; clip it",
                           row, c->name, kb_exact(point[i]).text, c->min, c->max);
    }
    return KB_OK;
}

/* Wraps its angles and rescales its attitude, unless they are in order. */
static kb_status check_sample(const kb_space *space, double *sample, size_t row, kb_error *error)
{
    KB_TRY(check_point(space, sample, row, error));
    for (size_t i = 0; i < space->size; i++) {
        if (space->coordinates[i].kind == KB_ANGLE && fabs(sample[i]) > KB_PI)
            sample[i] = remainder(sample[i], 2 * KB_PI);
    }
    const int attitude = kb_space_attitude(space);
    if (attitude < 0)
        return KB_OK;
    double *q = sample + attitude;
    const double length = sqrt(kb_inner_product(q, q, 4));
    if (!(length > 1e-6 && length < 1e6))
        return kb_fail(error, KB_BAD_INPUT, "in row %zu, the attitude's length is %g, not 1", row,
                       length);
    for (size_t i = 0; i < 4 && fabs(length - 1) > 1e-14; i++)
        q[i] /= length;
    return KB_OK;
}

static kb_status check_duration(const kb_problem *problem, double *duration, size_t row,
                                kb_error *error)
{
    const double step = problem->time_step;
    if (!isfinite(*duration))
        return refuse_number(row, "the duration", *duration, error);
    if (*duration <= 0 || *duration > MAX_STEPS * step)
        return kb_fail(error, KB_BAD_INPUT,
                       "in row %zu, the duration is %g s; it must be above 0, and at most %g steps",
                       row, *duration, MAX_STEPS);
    if (problem->rules.whole_steps)
        *duration = fmax(round(*duration / step), 1) * step;
    return KB_OK;
}

static kb_status check_row(const kb_problem *problem, const kb_part_batch *batch, size_t row,
                           kb_error *error)
{
    const kb_space *states = &problem->states, *controls = &problem->controls;
    if (batch->samples)
        return check_sample(states, batch->samples + row * states->size, row, error);
    if (batch->controls) {
        KB_TRY(check_point(controls, batch->controls + row * controls->size, row, error));
        return check_duration(problem, &batch->durations[row], row, error);
    }
    const double estimate = batch->estimates[row];
    if (isnan(estimate))
        return refuse_number(row, "the estimate", estimate, error);
    if (estimate < 0)
        return kb_fail(error, KB_BAD_INPUT, "in row %zu, the estimate is %g, below 0; clip it", row,
                       estimate);
    return KB_OK;
}

static kb_status ask(kb_parts *parts, kb_part_kind kind, kb_part_batch batch, kb_error *error)
{
    kb_part_batch lent = batch;
    kb_status status = parts->replacements[kind]->answer(parts->objects[kind], &lent, error);
    for (size_t row = 0; status == KB_OK && row < batch.count; row++)
        status = check_row(parts->problem, &batch, row, error);
    return blame(parts, kind, status, error);
}

kb_status kb_parts_stock(kb_parts *parts, double goal_bias, kb_random *random, kb_error *error)
{
    const size_t size = parts->problem->states.size, left = parts->stocked - parts->taken;
    if (left >= parts->batch)
        return KB_OK;
    memmove(parts->samples, kb_parts_next_sample(parts), left * size * sizeof(double));
    double *fresh = parts->samples + left * size;
    for (size_t i = 0; i < parts->batch; i++)
        kb_problem_sample(parts->problem, goal_bias, random, fresh + i * size);
    parts->taken = 0;
    parts->stocked = left + parts->batch;
    if (!kb_parts_replace(parts, KB_PART_STATES))
        return KB_OK;
    return ask(parts, KB_PART_STATES, (kb_part_batch){.count = parts->batch, .samples = fresh},
               error);
}

kb_status kb_parts_propose(kb_parts *parts, kb_edges *edges, const double *targets, kb_error *error)
{
    if (!kb_parts_replace(parts, KB_PART_CONTROLS))
        return KB_OK;
    const kb_problem *problem = parts->problem;
    const size_t states = problem->states.size, controls = problem->controls.size;
    for (size_t i = 0; i < edges->count; i++) {
        const kb_edge *edge = &edges->edge[i];
        memcpy(parts->states + i * states, edge->from, states * sizeof(double));
        memcpy(parts->controls + i * controls, edge->control, controls * sizeof(double));
        parts->numbers[i] = edge->duration;
        if (!targets)
            kb_problem_sample(problem, 1, &parts->target_random, parts->targets + i * states);
    }
    KB_TRY(ask(parts, KB_PART_CONTROLS,
               (kb_part_batch){.count = edges->count,
                               .states = parts->states,
                               .targets = targets ? targets : parts->targets,
                               .controls = parts->controls,
                               .durations = parts->numbers},
               error));
    for (size_t i = 0; i < edges->count; i++) {
        memcpy(edges->edge[i].control, parts->controls + i * controls, controls * sizeof(double));
        edges->edge[i].duration = parts->numbers[i];
    }
    return KB_OK;
}

kb_status kb_parts_estimate(kb_parts *parts, size_t count, kb_error *error)
{
    const kb_part_batch batch = {
        .count = count, .states = parts->states, .estimates = parts->numbers};
    return count > 0 ? ask(parts, KB_PART_HEURISTIC, batch, error) : KB_OK;
}
