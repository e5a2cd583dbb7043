#include "problems/plan_file.h"

#include "core/base/json.h"
#include "models/model.h"
#include "problems/dynobench.h"
#include "problems/yaml/values.h"

#include <errno.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>

/* A name that is not UTF-8, as one taken from a file's name may be, is left out: JSON cannot hold
 * it, and the plan is whole without it. Stored plans have Jansson's escapes, which `rerun`
 * compares. */
static void write_name(kb_text *json, const char *key, const char *name)
{
    errno = 0;
    json_t *string = json_string(name);
    if (!string) {
        json->failed |= errno == ENOMEM;
        return;
    }
    char *quoted = json_dumps(string, JSON_ENCODE_ANY);
    if (quoted)
        kb_json_raw(json, key, quoted);
    else
        json->failed = true;
    free(quoted);
    json_decref(string);
}

static void write_list(kb_text *json, const char *key, const double *values, size_t count)
{
    kb_json_raw(json, key, "[");
    for (size_t i = 0; i < count; i++)
        kb_json_finite(json, NULL, values[i]);
    kb_json_close(json, "]");
}

static bool is_known(const double *state, size_t size)
{
    return state && size > 0 && !isnan(state[0]);
}

/* Without the coordinates that the problem adds, so that a plan reads in any world. */
static void write_state(kb_text *json, const char *key, const double *state, size_t size,
                        const kb_problem *problem)
{
    const size_t own = kb_own_size(problem), named = problem->states.size;
    write_list(json, key, state, size < own ? size : own);
    if (size > named && !isnan(state[named]))
        write_list(json, "engine_state", state + named, size - named);
}

kb_status kb_plan_to_json(const kb_plan *plan, const kb_problem *problem, const char *engine_name,
                          kb_text *out, kb_error *error)
{
    const size_t size = plan->state_size;
    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_count(&json, "format", KB_PLAN_FORMAT);
    write_name(&json, "problem", problem->name);
    write_name(&json, "robot", problem->robot->model->name);
    write_name(&json, "engine", engine_name);
    if (!isnan(plan->cost))
        kb_json_finite(&json, "cost", plan->cost);
    if (is_known(plan->start, size)) {
        kb_json_new_line(&json, 1);
        write_state(&json, "start", plan->start, size, problem);
    }

    kb_json_new_line(&json, 1);
    kb_json_raw(&json, "edges", "[");
    for (size_t i = 0; i < plan->edge_count; i++) {
        kb_json_new_line(&json, 2);
        kb_json_raw(&json, NULL, "{");
        write_list(&json, "control", kb_plan_control(plan, i), plan->control_size);
        kb_json_finite(&json, "duration", plan->durations[i]);
        if (is_known(kb_plan_state(plan, i), size))
            write_state(&json, "state", kb_plan_state(plan, i), size, problem);
        kb_json_close(&json, "}");
    }
    kb_json_close(&json, "]");
    kb_json_close(&json, "}");
    kb_json_spaced(out, &json);
    return out->failed ? kb_fail_memory(error) : KB_OK;
}

/* Before the keys are looked at, since a newer format may have new ones. */
static kb_status check_format(const kb_yaml *value, kb_error *error)
{
    uint64_t format = KB_PLAN_FORMAT;
    KB_TRY(kb_yaml_count(value, &format, error));
    if (value && format != KB_PLAN_FORMAT)
        return kb_yaml_fail(value, error, "the plan has format %s, and this kinobench reads %d%s",
                            value->text, KB_PLAN_FORMAT,
                            format > KB_PLAN_FORMAT ? "; it needs a newer release" : "");
    return KB_OK;
}

static kb_status check_robot(const kb_yaml *value, const kb_problem *problem, kb_error *error)
{
    const char *own = problem->robot->model->name, *robot = own;
    KB_TRY(kb_yaml_text(value, &robot, error));
    if (kb_compare_names(robot, own) != 0)
        return kb_yaml_fail(value, error,
                            "the plan is for the robot \"%.80s\", but %s is for \"%s\"", robot,
                            problem->name, own);
    return KB_OK;
}

/* The length of the first `engine_state`, which the others must have. Every edge gets room for one,
 * whether or not it has it, hence the limit. */
static kb_status measure_engine_state(const kb_yaml *root, const kb_yaml *edges, size_t *size,
                                      kb_error *error)
{
    const kb_yaml *first = kb_yaml_get(root, "engine_state");
    for (size_t i = 0; i < edges->count && !first; i++)
        first = kb_yaml_get(edges->items[i], "engine_state");
    *size = kb_yaml_item_count(first);
    if (first && *size * edges->count > KB_MAX_VALUES)
        return kb_yaml_fail(first, error,
                            "%zu edges with states of this length are past the limit of %d values",
                            edges->count, KB_MAX_VALUES);
    return KB_OK;
}

static kb_status read_state(const kb_yaml *map, const char *key, const kb_problem *problem,
                            size_t size, double *state, kb_error *error)
{
    const size_t named = problem->states.size;
    const kb_yaml *claimed = kb_yaml_get(map, key), *opaque = kb_yaml_get(map, "engine_state");
    if (opaque && !claimed)
        return kb_yaml_fail(opaque, error, "\"engine_state\" needs \"%s\" beside it", key);
    KB_TRY(kb_yaml_numbers(claimed, kb_own_size(problem), state, error));
    return kb_yaml_numbers(opaque, size - named, state + named, error);
}

static kb_status read_edge(const kb_yaml *edge, const kb_problem *problem, kb_plan *plan,
                           size_t index, kb_error *error)
{
    static const char *const keys[] = {"control", "duration", "state", "engine_state", NULL};
    const kb_yaml *control, *duration;
    KB_TRY(kb_yaml_keys(edge, "an edge", keys, error));
    KB_TRY(kb_yaml_require(edge, "control", "an edge", &control, error));
    KB_TRY(kb_yaml_require(edge, "duration", "an edge", &duration, error));
    KB_TRY(kb_yaml_numbers(control, plan->control_size, kb_plan_control(plan, index), error));
    /* A plain number may be negative, which is a verdict; 500ms is read as anywhere else. */
    if (kb_yaml_number(duration, &plan->durations[index], error) != KB_OK)
        KB_TRY(kb_yaml_duration(duration, &plan->durations[index], error));
    return read_state(edge, "state", problem, plan->state_size, kb_plan_state(plan, index), error);
}

static kb_status read_plan(const kb_yaml *root, const kb_problem *problem, kb_plan *plan,
                           kb_plan_origin *origin, kb_error *error)
{
    static const char *const keys[] = {"format", "problem",      "robot", "engine", "cost",
                                       "start",  "engine_state", "edges", NULL};
    *origin = (kb_plan_origin){0};
    if (kb_is_dynobench_trajectory(root))
        return kb_dynobench_read_trajectory(root, problem, plan, error);
    KB_TRY(check_format(kb_yaml_get(root, "format"), error));
    KB_TRY(kb_yaml_keys(root, "a plan", keys, error));
    KB_TRY(check_robot(kb_yaml_get(root, "robot"), problem, error));
    KB_TRY(kb_yaml_text(kb_yaml_get(root, "problem"), &origin->problem, error));
    KB_TRY(kb_yaml_text(kb_yaml_get(root, "engine"), &origin->engine, error));

    const kb_yaml *edges;
    const size_t named = problem->states.size;
    size_t opaque = 0;
    KB_TRY(kb_yaml_require(root, "edges", "a plan", &edges, error));
    KB_TRY(kb_yaml_expect(edges, KB_YAML_LIST, error));
    KB_TRY(measure_engine_state(root, edges, &opaque, error));
    KB_TRY(kb_plan_reset(plan, edges->count, problem->controls.size, named + opaque, error));

    KB_TRY(kb_yaml_number(kb_yaml_get(root, "cost"), &plan->cost, error));
    KB_TRY(read_state(root, "start", problem, plan->state_size, plan->start, error));
    for (size_t i = 0; i < edges->count; i++)
        KB_TRY(read_edge(edges->items[i], problem, plan, i, error));
    return KB_OK;
}

kb_status kb_plan_from_json(const kb_yaml *root, const kb_problem *problem, kb_plan *plan,
                            kb_plan_origin *origin, kb_error *error)
{
    KB_TRY(read_plan(root, problem, plan, origin, error));
    const size_t at = problem->time_at;
    if (!at)
        return KB_OK;
    double time = plan->start[at] = problem->start[at];
    for (size_t i = 0; i < plan->edge_count; i++)
        kb_plan_state(plan, i)[at] = time += plan->durations[i];
    return KB_OK;
}
