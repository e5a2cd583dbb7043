/* A problem's maneuvers: its own list, or the robot's. */
#include "core/base/json.h"
#include "problems/keys/keys.h"

#include <string.h>

enum { MAX_STEPS = 1000000 };

/* A list of every control, or a map by name that leaves the others 0. */
static kb_status read_control(const kb_space *controls, const kb_yaml *value, double *control,
                              kb_error *error)
{
    if (value->kind != KB_YAML_MAP)
        KB_TRY(kb_yaml_numbers(value, controls->size, control, error));
    for (size_t i = 0, index; value->kind == KB_YAML_MAP && i < value->count; i++) {
        KB_TRY(kb_yaml_name(value->keys[i], "control", "this robot", kb_coordinate_name_at,
                            controls, &index, error));
        KB_TRY(kb_yaml_number(value->items[i], &control[index], error));
    }
    const int past = kb_space_violation(controls, control);
    if (past < 0)
        return KB_OK;
    const kb_coordinate *c = &controls->coordinates[past];
    return kb_yaml_fail(value, error, "control: %s must be from %g to %g, not %g", c->name, c->min,
                        c->max, control[past]);
}

static kb_status read_maneuver(const kb_problem *problem, const kb_yaml *map, kb_maneuver *maneuver,
                               kb_error *error)
{
    static const char *const keys[] = {"control", "velocity", "duration", NULL};
    const kb_yaml *control = kb_yaml_get(map, "control"), *duration;
    const kb_yaml *velocity = kb_yaml_get(map, "velocity");
    KB_TRY(kb_yaml_keys(map, "a maneuver", keys, error));
    if (!control == !velocity)
        return kb_yaml_fail(map, error, "a maneuver needs either \"control\" or \"velocity\"");
    if (velocity && !problem->mobility.pilot)
        return kb_yaml_fail(velocity, error, "velocity: this robot's maneuvers take a \"control\"");
    maneuver->piloted = velocity;
    KB_TRY(velocity ? kb_yaml_numbers(velocity, 3, maneuver->velocity, error)
                    : read_control(&problem->controls, control, maneuver->control, error));
    KB_TRY(kb_yaml_require(map, "duration", "a maneuver", &duration, error));
    KB_TRY(kb_yaml_duration(duration, &maneuver->duration, error));
    if (maneuver->duration <= 0 || maneuver->duration > MAX_STEPS * problem->time_step)
        return kb_yaml_fail(duration, error, "duration: must be above 0 and at most %d steps",
                            MAX_STEPS);
    return KB_OK;
}

/* A model states its maneuvers for ordinary parameters. These fit them to any. */
static void fit_to_limits(const kb_problem *problem, kb_maneuver *maneuver)
{
    kb_space_clamp(&problem->controls, maneuver->control);
    const double steps = fmax(round(maneuver->duration / problem->time_step), 1);
    maneuver->duration = fmin(steps, MAX_STEPS) * problem->time_step;
}

kb_status kb_read_maneuvers(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    const kb_robot *robot = &in->resolved->robot;
    kb_problem *problem = &in->resolved->problem;
    KB_TRY(kb_yaml_expect(value, KB_YAML_LIST, error));
    if (value && value->count > KB_MAX_MANEUVERS)
        return kb_yaml_fail(value, error, "maneuvers: at most %d, not %zu", KB_MAX_MANEUVERS,
                            value->count);

    kb_maneuver set[KB_MAX_MANEUVERS] = {0};
    size_t count = 0;
    if (value) {
        for (; count < value->count; count++)
            KB_TRY(read_maneuver(problem, value->items[count], &set[count], error));
    } else if (robot->model->list_maneuvers) {
        count = robot->model->list_maneuvers(robot, set);
        for (size_t i = 0; i < count; i++)
            fit_to_limits(problem, &set[i]);
    }

    kb_maneuver *kept = kb_document_allocate(&in->resolved->memory, count + 1, sizeof *kept);
    if (!kept)
        return kb_fail_memory(error);
    problem->maneuvers = memcpy(kept, set, count * sizeof *set);
    problem->maneuver_count = count;
    return KB_OK;
}

void kb_write_maneuvers(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_problem *problem = &resolved->problem;
    if (problem->maneuver_count == 0 && !resolved->robot.model->list_maneuvers)
        return;
    kb_json_raw(json, "maneuvers", "[");
    for (size_t i = 0; i < problem->maneuver_count; i++) {
        kb_json_raw(json, NULL, "{");
        const kb_maneuver *maneuver = &problem->maneuvers[i];
        if (maneuver->piloted)
            kb_json_numbers(json, "velocity", maneuver->velocity, 3);
        else
            kb_json_numbers(json, "control", maneuver->control, problem->controls.size);
        kb_json_number(json, "duration", maneuver->duration);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
}
