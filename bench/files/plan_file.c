#include "bench/files/plan_file.h"

#include "models/model.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>

/* A name that is not UTF-8, as one taken from a file's name may be, is left out: JSON cannot hold
 * it, and the plan is whole without it. */
static void write_name(kb_text *json, const char *key, const char *name)
{
    json_t *string = json_string(name);
    if (!string)
        return;
    char *quoted = json_dumps(string, JSON_ENCODE_ANY);
    if (quoted)
        kb_text_printf(json, ", \"%s\": %s", key, quoted);
    else
        json->failed = true;
    free(quoted);
    json_decref(string);
}

static void write_number(kb_text *json, const char *before, double value)
{
    kb_text_printf(json, "%s%s", before, isfinite(value) ? kb_exact(value).text : "null");
}

static void write_list(kb_text *json, const char *before, const double *values, size_t count)
{
    kb_text_printf(json, "%s[", before);
    for (size_t i = 0; i < count; i++)
        write_number(json, i > 0 ? ", " : "", values[i]);
    kb_text_append(json, "]", 1);
}

static void write_state(kb_text *json, const char *before, const double *state, size_t size,
                        size_t named)
{
    if (!state || size == 0 || isnan(state[0]))
        return;
    write_list(json, before, state, size < named ? size : named);
    if (size > named && !isnan(state[named]))
        write_list(json, ", \"engine_state\": ", state + named, size - named);
}

kb_status kb_plan_to_json(const kb_plan *plan, const kb_problem *problem, const char *engine_name,
                          kb_text *json, kb_error *error)
{
    const size_t named = problem->states.size;
    kb_text_printf(json, "{\"format\": %d", KB_PLAN_FORMAT);
    write_name(json, "problem", problem->name);
    write_name(json, "robot", problem->robot->model->name);
    write_name(json, "engine", engine_name);
    if (!isnan(plan->cost))
        write_number(json, ", \"cost\": ", plan->cost);
    write_state(json, ",\n \"start\": ", plan->start, plan->state_size, named);

    kb_text_printf(json, ",\n \"edges\": [");
    for (size_t i = 0; i < plan->edge_count; i++) {
        kb_text_printf(json, "%s\n  {", i > 0 ? "," : "");
        write_list(json, "\"control\": ", kb_plan_control(plan, i), plan->control_size);
        write_number(json, ", \"duration\": ", plan->durations[i]);
        write_state(json, ", \"state\": ", kb_plan_state(plan, i), plan->state_size, named);
        kb_text_append(json, "}", 1);
    }
    kb_text_printf(json, "]}\n");
    return json->failed ? kb_fail_memory(error) : KB_OK;
}
