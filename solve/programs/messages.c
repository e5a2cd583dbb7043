#include "solve/programs/messages.h"

#include "core/base/json.h"
#include "planners/search.h"
#include "solve/programs/program.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void write_space(kb_text *json, const char *key, const kb_space *space)
{
    static const char *const kinds[] = {
        [KB_LINEAR] = "linear", [KB_ANGLE] = "angle", [KB_ATTITUDE] = "attitude"};
    kb_json_raw(json, key, "[");
    for (const kb_coordinate *c = space->coordinates; c < space->coordinates + space->size; c++) {
        kb_json_raw(json, NULL, "{");
        kb_json_string(json, "name", c->name);
        kb_json_string(json, "kind", kinds[c->kind]);
        kb_json_number(json, "min", c->min);
        kb_json_number(json, "max", c->max);
        if (c->narrowed) {
            kb_json_number(json, "sample_min", c->sample_min);
            kb_json_number(json, "sample_max", c->sample_max);
        }
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
}

static void write_goals(kb_text *json, const kb_problem *problem)
{
    kb_json_raw(json, "goals", "[");
    for (const kb_goal *goal = problem->goals; goal < problem->goals + problem->goal_count;
         goal++) {
        kb_json_raw(json, NULL, "{");
        kb_json_numbers(json, "state", goal->state, problem->states.size);
        kb_json_numbers(json, "weights", goal->metric.weights, problem->states.size);
        kb_json_number(json, "radius", goal->radius);
        kb_json_number(json, "terminal_cost", goal->terminal_cost);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
}

/* Under a rule the metric's weights are not those of the coordinates, so the robot's own stand in.
 */
static void write_weights(kb_text *json, const kb_problem *problem)
{
    const kb_metric metric =
        problem->metric.rule ? kb_metric_weighted(&problem->states, NULL) : problem->metric;
    kb_json_numbers(json, "weights", metric.weights, problem->states.size);
}

static void end_line(kb_text *out, kb_text *json)
{
    kb_text_append(out, kb_text_string(json), json->size);
    kb_text_append(out, "}\n", 2);
    out->failed |= json->failed;
    kb_text_free(json);
}

void kb_write_task(kb_text *out, const kb_job *job, const kb_simulator *simulator)
{
    const kb_problem *problem = job->problem;
    char folder[PATH_MAX];
    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_count(&json, "protocol", KB_PROTOCOL);
    kb_json_count(&json, "seed", job->seed);
    kb_write_budget(&json, "budget", &job->budget);
    kb_json_raw(&json, "parameters", job->program->parameters);
    kb_json_count(&json, "batch", KB_SETTINGS(kb_search_settings, job).batch);
    write_space(&json, "states", &problem->states);
    write_space(&json, "controls", &problem->controls);
    write_weights(&json, problem);
    kb_json_numbers(&json, "start", simulator->start, simulator->state_size);
    write_goals(&json, problem);
    kb_json_number(&json, "time_step", problem->time_step);
    kb_json_numbers(&json, "edge_steps", (double[]){problem->min_steps, problem->max_steps}, 2);
    kb_json_raw(&json, "problem", job->definition);
    kb_json_string(&json, "problem_directory", getcwd(folder, sizeof folder) ? folder : "");
    end_line(out, &json);
}

static kb_status read_point(const kb_yaml *edge, const char *key, const kb_space *space,
                            size_t size, double *point, kb_error *error)
{
    const kb_yaml *value = NULL;
    KB_TRY(kb_yaml_require(edge, key, "an edge", &value, error));
    KB_TRY(kb_yaml_numbers(value, size, point, error));
    const int at = kb_space_violation(space, point);
    if (at < 0)
        return KB_OK;
    const kb_coordinate *c = &space->coordinates[at];
    return kb_yaml_fail(value, error, "%s: %s is %s, outside its bounds of %g to %g", key, c->name,
                        kb_exact(point[at]).text, c->min, c->max);
}

static kb_status read_edge(const kb_yaml *map, const kb_simulator *simulator, double *from,
                           kb_edge *edge, kb_error *error)
{
    static const char *const known[] = {"from", "control", "duration", NULL};
    const kb_problem *problem = simulator->problem;
    const kb_yaml *duration = NULL;
    edge->from = from;
    KB_TRY(kb_yaml_keys(map, "an edge", known, error));
    KB_TRY(read_point(map, "from", &problem->states, simulator->state_size, from, error));
    KB_TRY(read_point(map, "control", &problem->controls, problem->controls.size, edge->control,
                      error));
    KB_TRY(kb_yaml_require(map, "duration", "an edge", &duration, error));
    return kb_yaml_positive(duration, &edge->duration, error);
}

void kb_request_free(kb_edge_request *request)
{
    kb_edges_free(&request->edges);
    free(request->origins);
    request->origins = NULL;
}

static kb_status make_room(kb_edge_request *request, size_t count, const kb_simulator *simulator,
                           kb_error *error)
{
    if (count <= request->edges.capacity)
        return KB_OK;
    kb_request_free(request);
    request->origins = calloc(count, simulator->state_size * sizeof *request->origins);
    return request->origins ? kb_edges_create(&request->edges, count, simulator, error)
                            : kb_fail_memory(error);
}

kb_status kb_read_request(const kb_yaml *list, const kb_simulator *simulator,
                          kb_edge_request *request, kb_error *error)
{
    KB_TRY(kb_yaml_expect(list, KB_YAML_LIST, error));
    if (list->count == 0 || list->count > KB_MAX_BATCH)
        return kb_yaml_fail(list, error, "a batch has from 1 to %d edges, not %zu", KB_MAX_BATCH,
                            list->count);
    KB_TRY(make_room(request, list->count, simulator, error));
    double steps = 0;
    for (size_t i = 0; i < list->count; i++) {
        kb_edge *edge = &request->edges.edge[i];
        KB_TRY(read_edge(list->items[i], simulator, request->origins + i * simulator->state_size,
                         edge, error));
        steps += edge->duration / simulator->problem->time_step;
    }
    if (steps > KB_MAX_REQUEST_STEPS)
        return kb_yaml_fail(list, error, "this batch takes %.3g steps, past the limit of %d", steps,
                            KB_MAX_REQUEST_STEPS);
    request->edges.count = list->count;
    return KB_OK;
}

void kb_write_answer(kb_text *out, const kb_edges *edges, const kb_simulator *simulator)
{
    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_raw(&json, "edges", "[");
    for (const kb_edge *edge = edges->edge; edge < edges->edge + edges->count; edge++) {
        kb_json_raw(&json, NULL, "{");
        kb_json_raw(&json, "valid", edge->valid ? "true" : "false");
        if (edge->valid) {
            kb_json_numbers(&json, "to", edge->to, simulator->state_size);
            kb_json_number(&json, "cost", edge->cost);
        }
        if (edge->arrival.cost < INFINITY) {
            kb_json_raw(&json, "goal", "{");
            kb_json_number(&json, "duration", edge->arrival.duration);
            kb_json_number(&json, "cost", edge->arrival.cost);
            kb_json_close(&json, "}");
        }
        kb_json_close(&json, "}");
    }
    kb_json_close(&json, "]");
    end_line(out, &json);
}

/* The harness has measurements of its own, which a program's must not take the place of. */
static bool is_fit_name(const char *name)
{
    const size_t size = strlen(name);
    return size > 0 && size < KB_GIVEN_NAME_BYTES &&
           strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_") == size &&
           strcmp(name, "startup_seconds") != 0 && strncmp(name, "replay_", 7) != 0;
}

static kb_status read_measurement(const kb_yaml *name, const kb_yaml *value, kb_claims *claims,
                                  kb_error *error)
{
    size_t at = 0;
    while (at < claims->measurement_count && strcmp(claims->measurements[at].name, name->text) != 0)
        at++;
    if (!is_fit_name(name->text))
        return kb_yaml_fail(name, error,
                            "a measurement's name is up to 47 of a-z, 0-9 and _, and is not one of "
                            "the harness's own");
    if (at == KB_MAX_PROGRAM_MEASUREMENTS)
        return kb_yaml_fail(name, error, "a program has at most %d measurements",
                            KB_MAX_PROGRAM_MEASUREMENTS);
    kb_named_value *kept = &claims->measurements[at];
    KB_TRY(kb_yaml_number(value, &kept->value, error));
    snprintf(kept->name, sizeof kept->name, "%s", name->text);
    if (at == claims->measurement_count)
        claims->measurement_count++;
    return KB_OK;
}

static kb_status read_total(const kb_yaml *map, const char *key, uint64_t *total, kb_error *error)
{
    const uint64_t before = *total, max_total = UINT64_C(1) << 53;
    const kb_yaml *value = kb_yaml_get(map, key);
    KB_TRY(kb_yaml_count(value, total, error));
    if (*total < before || *total > max_total)
        return kb_yaml_fail(value, error, "%s: a total never falls, and is at most 2^53", key);
    return KB_OK;
}

kb_status kb_read_claims(const kb_yaml *map, kb_claims *claims, kb_error *error)
{
    static const char *const known[] = {"nodes", "mean_node_cost", "iterations",
                                        "steps", "measurements",   NULL};
    const kb_yaml *measurements = kb_yaml_get(map, "measurements");
    KB_TRY(kb_yaml_keys(map, "progress", known, error));
    KB_TRY(kb_yaml_count(kb_yaml_get(map, "nodes"), &claims->nodes, error));
    KB_TRY(kb_yaml_number(kb_yaml_get(map, "mean_node_cost"), &claims->mean_node_cost, error));
    KB_TRY(read_total(map, "iterations", &claims->iterations, error));
    KB_TRY(read_total(map, "steps", &claims->steps, error));
    KB_TRY(kb_yaml_expect(measurements, KB_YAML_MAP, error));
    for (size_t i = 0; measurements && i < measurements->count; i++)
        KB_TRY(read_measurement(measurements->keys[i], measurements->items[i], claims, error));
    return KB_OK;
}
