/* A problem's rules: where it differs from the defaults. */
#include "core/base/array.h"
#include "core/base/json.h"
#include "models/metrics.h"
#include "problems/keys/keys.h"

#include <stddef.h>

static const char *const collisions[] = {"motion", "steps", NULL};
static const char *const bounds[] = {"shape", "position", NULL};
static const char *const durations[] = {"any", "steps", NULL};

static const struct {
    const char *name;
    size_t offset;
} tolerances[] = {
    {"start_tolerance", offsetof(kb_rules, start_tolerance)},
    {"step_tolerance", offsetof(kb_rules, step_tolerance)},
    {"bound_tolerance", offsetof(kb_rules, bound_tolerance)},
    {"depth_tolerance", offsetof(kb_rules, depth_tolerance)},
};

static double *tolerance_at(kb_rules *rules, size_t index)
{
    return (double *)((char *)rules + tolerances[index].offset);
}

/* Whether the key has the second of its two names. */
static kb_status read_choice(const kb_yaml *map, const char *key, const char *const *names,
                             bool *second, kb_error *error)
{
    size_t index = 0;
    KB_TRY(
        kb_yaml_name(kb_yaml_get(map, key), "rule", key, kb_name_in_array, names, &index, error));
    *second = index == 1;
    return KB_OK;
}

/* A coordinate that it left out could jump by any amount between edges. */
static kb_status read_distance(kb_problem *problem, const kb_yaml *value, kb_error *error)
{
    kb_metric *distance = &problem->rules.distance;
    if (!value)
        return KB_OK;
    KB_TRY(kb_read_metric_into(problem, value, distance, error));
    if (distance->rule && !kb_metric_takes_weights(distance->rule->name))
        return kb_yaml_fail(value, error, "distance: %s puts different states at distance 0",
                            distance->rule->name);
    for (size_t i = 0; i < distance->size; i++) {
        if (distance->weights[i] == 0)
            return kb_yaml_fail(value, error, "distance: %s needs a weight above 0",
                                problem->states.coordinates[i].name);
    }
    return KB_OK;
}

static kb_status read_tolerances(kb_rules *rules, const kb_yaml *map, kb_error *error)
{
    for (size_t i = 0; i < KB_COUNT(tolerances); i++) {
        const kb_yaml *value = kb_yaml_get(map, tolerances[i].name);
        KB_TRY(kb_yaml_not_negative(value, tolerance_at(rules, i), error));
        if (*tolerance_at(rules, i) > 1)
            return kb_yaml_fail(value, error, "%s: must be from 0 to 1, not %s", tolerances[i].name,
                                value->text);
    }
    if (rules->depth_tolerance > 0 && !rules->steps_only)
        return kb_yaml_fail(
            kb_yaml_get(map, "depth_tolerance"), error,
            "depth_tolerance: must be 0 unless the rules have \"collision: steps\"");
    return KB_OK;
}

static bool is_strict(const kb_resolved_problem *resolved)
{
    kb_rules rules = resolved->problem.rules;
    bool strict = !rules.steps_only && !resolved->world.open && rules.distance.size == 0;
    for (size_t i = 0; i < KB_COUNT(tolerances); i++)
        strict = strict && *tolerance_at(&rules, i) == 0;
    return strict;
}

kb_status kb_read_rules(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    static const char *const known[] = {"collision",       "bounds",         "distance",
                                        "start_tolerance", "step_tolerance", "bound_tolerance",
                                        "depth_tolerance", "durations",      NULL};
    kb_resolved_problem *resolved = in->resolved;
    kb_rules *rules = &resolved->problem.rules;
    KB_TRY(kb_yaml_keys(value, "the rules", known, error));
    KB_TRY(read_choice(value, "collision", collisions, &rules->steps_only, error));
    KB_TRY(read_choice(value, "bounds", bounds, &resolved->world.open, error));
    KB_TRY(read_distance(&resolved->problem, kb_yaml_get(value, "distance"), error));
    KB_TRY(read_tolerances(rules, value, error));
    KB_TRY(read_choice(value, "durations", durations, &rules->whole_steps, error));
    if (rules->whole_steps && resolved->robot.model->kinematic)
        return kb_yaml_fail(kb_yaml_get(value, "durations"), error,
                            "durations: the %s moves in closed form, not in steps",
                            resolved->robot.model->name);
    if (!is_strict(resolved) &&
        (resolved->engine->find_backend || resolved->robot.model->kinematic))
        return kb_yaml_fail(value, error,
                            "rules: only a robot that the engine analytic moves by its equations "
                            "can have looser ones, and this is the %s on %s",
                            resolved->robot.model->name, resolved->engine->name);
    return KB_OK;
}

void kb_write_rules(const kb_resolved_problem *resolved, kb_text *json)
{
    kb_rules rules = resolved->problem.rules;
    if (is_strict(resolved) && !rules.whole_steps)
        return;
    kb_json_raw(json, "rules", "{");
    kb_json_string(json, "collision", collisions[rules.steps_only]);
    kb_json_string(json, "bounds", bounds[resolved->world.open]);
    if (rules.distance.size > 0)
        kb_write_metric_as(json, "distance", &rules.distance);
    for (size_t i = 0; i < KB_COUNT(tolerances); i++)
        kb_json_number(json, tolerances[i].name, *tolerance_at(&rules, i));
    if (rules.whole_steps)
        kb_json_string(json, "durations", durations[rules.whole_steps]);
    kb_json_close(json, "}");
}
