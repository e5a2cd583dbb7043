#include "problems/keys/margins.h"

#include "core/base/json.h"
#include "core/search/via.h"

#include <string.h>

static kb_status read_share(const kb_yaml *value, double *share, kb_error *error)
{
    KB_TRY(kb_yaml_number(value, share, error));
    if (!(*share >= 0 && *share < 1))
        return kb_yaml_fail(value, error,
                            "a margin is the share that a plan leaves unused, from 0 to below 1, "
                            "not %g",
                            *share);
    return KB_OK;
}

kb_status kb_read_margins(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    static const char *const known[] = {"controls", "states", "goal", NULL};
    const bool is_map = value && value->kind == KB_YAML_MAP;
    double shares[3] = {0};
    if (is_map)
        KB_TRY(kb_yaml_keys(value, "\"margins\"", known, error));
    for (size_t i = 0; known[i]; i++)
        KB_TRY(read_share(is_map ? kb_yaml_get(value, known[i]) : value, &shares[i], error));
    if (shares[0] + shares[1] + shares[2] == 0)
        return KB_OK;
    if (in->resolved->problem.episode)
        return kb_yaml_fail(value, error,
                            "an episode replans as it drives, and takes no \"margins\"");
    kb_margins *margins = kb_document_allocate(&in->resolved->memory, 1, sizeof *margins);
    if (!margins)
        return kb_fail_memory(error);
    *margins = (kb_margins){shares[0], shares[1], .goal = shares[2]};
    in->resolved->margins = margins;
    return KB_OK;
}

void kb_write_margins(const kb_resolved_problem *resolved, kb_text *json)
{
    if (!resolved->margins)
        return;
    kb_json_raw(json, "margins", "{");
    kb_json_number(json, "controls", resolved->margins->controls);
    kb_json_number(json, "states", resolved->margins->states);
    kb_json_number(json, "goal", resolved->margins->goal);
    kb_json_close(json, "}");
}

/* Takes half of the share off each end. */
static void narrow(kb_coordinate *c, double share)
{
    const double cut = share * (c->max - c->min) / 2;
    if (c->kind != KB_LINEAR || !isfinite(cut))
        return;
    c->min += cut;
    c->max -= cut;
}

/* Widens an end that is not beyond `value` again, to half of the way from there to the whole. */
static void admit(kb_coordinate *c, const kb_coordinate *whole, double value)
{
    if (value <= c->min)
        c->min = fmax((whole->min + value) / 2, whole->min);
    if (value >= c->max)
        c->max = fmin((whole->max + value) / 2, whole->max);
}

static void keep_samples_within(kb_coordinate *c)
{
    c->sample_min = fmin(fmax(c->sample_min, c->min), c->max);
    c->sample_max = fmin(fmax(c->sample_max, c->min), c->max);
}

/* A control that could change its sign still can, and a speed may still be 0. */
static void narrow_controls(kb_problem *problem, const kb_margins *margins)
{
    for (size_t i = 0; i < problem->controls.size; i++) {
        kb_coordinate *c = &problem->controls.coordinates[i];
        const kb_coordinate *whole = &margins->whole_controls.coordinates[i];
        const bool has_both_signs = whole->min < 0 && whole->max > 0;
        narrow(c, margins->controls);
        if (has_both_signs || (problem->robot->model->kinematic && whole->min == 0))
            admit(c, whole, 0);
        keep_samples_within(c);
    }
}

/* A position is left to `clearance`. The start and the middles of the targets stay valid. */
static void narrow_states(kb_problem *problem, const kb_margins *margins)
{
    for (size_t i = problem->position_size; i < kb_own_size(problem); i++) {
        kb_coordinate *c = &problem->states.coordinates[i];
        const kb_coordinate *whole = &margins->whole_states.coordinates[i];
        narrow(c, margins->states);
        for (size_t k = 0; k <= kb_target_count(problem); k++) {
            const kb_goal *target = k > 0 ? kb_target_at(problem, k - 1) : NULL;
            const double value = target ? target->state[i] : problem->start[i];
            if (c->kind == KB_LINEAR && (!target || target->metric.weights[i] > 0))
                admit(c, whole, value);
        }
        keep_samples_within(c);
    }
}

static void scale_targets(kb_problem *problem, double scale, kb_goal *targets)
{
    for (size_t i = 0; i < kb_target_count(problem); i++) {
        targets[i] = *kb_target_at(problem, i);
        targets[i].radius *= scale;
    }
    problem->goals = targets;
    problem->via = problem->via_count > 0 ? targets + problem->goal_count : NULL;
}

kb_status kb_apply_margins(kb_resolved_problem *resolved, kb_error *error)
{
    kb_margins *margins = resolved->margins;
    kb_problem *problem = &resolved->problem;
    if (!margins)
        return KB_OK;
    kb_goal *targets =
        kb_document_allocate(&resolved->memory, kb_target_count(problem), sizeof *targets);
    kb_maneuver *maneuvers =
        kb_document_allocate(&resolved->memory, problem->maneuver_count + 1, sizeof *maneuvers);
    if (!targets || !maneuvers)
        return kb_fail_memory(error);
    margins->whole_controls = problem->controls;
    margins->whole_states = problem->states;

    narrow_controls(problem, margins);
    for (size_t i = 0; i < problem->maneuver_count; i++) {
        maneuvers[i] = problem->maneuvers[i];
        kb_space_clamp(&problem->controls, maneuvers[i].control);
    }
    problem->maneuvers = maneuvers;
    narrow_states(problem, margins);
    scale_targets(problem, 1 - margins->goal, targets);
    return KB_OK;
}

static void widen(kb_space *space, const kb_space *whole)
{
    for (size_t i = 0; i < space->size; i++) {
        space->coordinates[i].min = whole->coordinates[i].min;
        space->coordinates[i].max = whole->coordinates[i].max;
    }
}

kb_problem kb_without_margins(const kb_resolved_problem *resolved, kb_goal *targets)
{
    const kb_margins *margins = resolved->margins;
    kb_problem problem = resolved->problem;
    if (!margins)
        return problem;
    widen(&problem.controls, &margins->whole_controls);
    widen(&problem.states, &margins->whole_states);
    scale_targets(&problem, 1 / (1 - margins->goal), targets);
    return problem;
}
