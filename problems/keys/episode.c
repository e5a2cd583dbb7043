/* A problem's episode, and the ugv that planners plan for in it. */
#include "problems/keys/episode.h"
#include "core/base/array.h"
#include "core/base/json.h"
#include "models/ugv.h"
#include "models/vehicle.h"
#include "problems/keys/keys.h"
#include "problems/yaml/parameters.h"

#include <stddef.h>

enum { COMMON_KEY_COUNT = 4, MAX_CYCLES = 1000000 };

#define KEY(member, type, standard, least, most, is_duration)                                      \
    {                                                                                              \
        {#member, type, standard, least, .max = (most)}, offsetof(kb_episode, member), is_duration \
    }

static const struct {
    kb_parameter declared;
    size_t offset;
    bool is_duration;
} keys[] = {
    KEY(period, KB_POSITIVE, 0.5, 0, 1e6, true),
    KEY(time_limit, KB_POSITIVE, 300, 0, 1e6, true),
    KEY(cycle_iterations, KB_INTEGER, 200000, 0, 1e12, false),
    KEY(cycle_time, KB_REAL, 0, 0, 86400, true),
    KEY(sensor_range, KB_POSITIVE, 20, 0, 1e9, false),
    KEY(occlusion, KB_SWITCH, 1, 0, 1, false),
    KEY(noise, KB_REAL, 0.01, 0, 1, false),
    KEY(following_error, KB_REAL, 0.1, 0, 1e3, false),
    KEY(lookahead, KB_REAL, 1, 1e-3, 1e3, false),
    KEY(recorded, KB_SWITCH, 0, 0, 1, false),
};

static double *member_of(kb_episode *episode, size_t key)
{
    return (double *)((char *)episode + keys[key].offset);
}

static const char *key_at(const void *unused, size_t index)
{
    (void)unused;
    return index < KB_COUNT(keys)    ? keys[index].declared.name
           : index == KB_COUNT(keys) ? "ugv"
                                     : NULL;
}

static kb_status check_keys(const kb_yaml *map, const kb_robot *robot, kb_error *error)
{
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, error));
    for (size_t i = 0, index; i < map->count; i++) {
        KB_TRY(kb_yaml_name(map->keys[i], "key", "an episode", key_at, NULL, &index, error));
        if (index >= COMMON_KEY_COUNT && !kb_vehicle_of(robot))
            return kb_yaml_fail(map->keys[i], error,
                                "%s: only the ugv and the rover sense and track; the %s knows its "
                                "world and follows its plans exactly",
                                key_at(NULL, index), robot->model->name);
        if (index == KB_COUNT(keys) && robot->model == &kb_model_ugv)
            return kb_yaml_fail(map->keys[i], error, "ugv: set a ugv's own \"parameters\" instead");
    }
    return KB_OK;
}

static kb_status read_key(const kb_yaml *map, size_t key, double *number, kb_error *error)
{
    const kb_yaml *value = kb_yaml_get(map, keys[key].declared.name);
    *number = keys[key].declared.default_value;
    if (!value || !keys[key].is_duration)
        return kb_read_parameter(value, &keys[key].declared, number, error);
    KB_TRY(kb_yaml_duration(value, number, error));
    const kb_digits seconds = kb_exact(*number);
    kb_yaml plain = *value;
    plain.text = seconds.text;
    return kb_read_parameter(&plain, &keys[key].declared, number, error);
}

static kb_status check_limits(const kb_resolved_problem *resolved, const kb_yaml *map,
                              const kb_episode *episode, kb_error *error)
{
    const kb_problem *problem = &resolved->problem;
    if (episode->cycle_iterations == 0 && episode->cycle_time == 0)
        return kb_yaml_fail(map, error, "an episode needs cycle_iterations or cycle_time above 0");
    if (episode->period < problem->time_step)
        return kb_yaml_fail(map, error, "the period (%g s) is shorter than the time_step (%g s)",
                            episode->period, problem->time_step);
    if (episode->time_limit > MAX_CYCLES * episode->period)
        return kb_yaml_fail(map, error, "the time_limit is past the limit of %d periods",
                            MAX_CYCLES);
    if (!kb_vehicle_of(&resolved->robot) && resolved->engine->find_backend)
        return kb_yaml_fail(map, error, "on %s, only the rover has episodes",
                            resolved->engine->name);
    return KB_OK;
}

/* Planners aim well inside a goal, since the robot does not end exactly where they do. */
static kb_status write_goals(const kb_problem *problem, const kb_yaml *map, kb_text *json,
                             kb_error *error)
{
    for (size_t g = 0; g < problem->goal_count; g++) {
        for (size_t i = 2; i < problem->states.size; i++) {
            if (problem->goals[g].metric.weights[i] > 0)
                return kb_yaml_fail(map, error,
                                    "a path tracker steers to a position, so the goals of this "
                                    "episode may name x and y but not %s",
                                    problem->states.coordinates[i].name);
        }
    }
    kb_write_scaled_goals(problem, 0.5, json);
    return KB_OK;
}

static kb_status write_stand_in(const kb_resolved_problem *resolved, const kb_yaml *map,
                                kb_text *json, kb_error *error)
{
    const kb_problem *problem = &resolved->problem;
    const kb_vehicle *vehicle = kb_vehicle_of(&resolved->robot);
    double parameters[KB_MAX_PARAMETERS], start[3];
    if (problem->cost != KB_COST_TIME)
        return kb_yaml_fail(map, error, "this episode's cost is time, and cannot be %s",
                            kb_cost_name(problem->cost));
    kb_parameters_default(kb_model_ugv.parameters, NULL, parameters);
    vehicle->fit_ugv(&resolved->robot, parameters);
    KB_TRY(kb_read_parameters(kb_yaml_get(map, "ugv"), "ugv", kb_model_ugv.parameters, parameters,
                              error));
    kb_place_store(vehicle->place(problem->start), start);

    kb_json_raw(json, NULL, "{");
    kb_json_string(json, "robot", "ugv");
    kb_json_string(json, "name", problem->name);
    kb_write_parameters(json, "parameters", kb_model_ugv.parameters, parameters);
    kb_json_numbers(json, "start", start, 3);
    KB_TRY(write_goals(problem, map, json, error));
    kb_json_raw(json, "world", "{");
    kb_json_numbers(json, "min", problem->world->min, 2);
    kb_json_numbers(json, "max", problem->world->max, 2);
    kb_json_close(json, "}");
    if (resolved->robot.model == &kb_model_ugv) {
        kb_json_number(json, "time_step", problem->time_step);
        kb_json_numbers(json, "edge_steps", (double[]){problem->min_steps, problem->max_steps}, 2);
        kb_write_metric(resolved, json);
        kb_write_maneuvers(resolved, json);
    }
    kb_json_close(json, "}");
    return json->failed ? kb_fail_memory(error) : KB_OK;
}

static kb_status resolve_stand_in(const kb_text *json, const kb_yaml *map, kb_episode *episode,
                                  kb_error *error)
{
    kb_document document = {0};
    kb_files none = {0};
    const kb_yaml *root = NULL;
    kb_status status =
        kb_document_parse(&document, "problem", json->data, json->size, &root, error);
    if (status == KB_OK)
        status = kb_problem_read(root, &none, &episode->stand_in, error);
    kb_files_free(&none);
    kb_document_free(&document);
    if (status != KB_BAD_INPUT)
        return status;
    /* Without its place in a text that the user never saw. */
    const kb_error why = *error;
    const char *cause = strstr(why.message, ": ");
    return kb_yaml_fail(map, error, "episode: %s", cause ? cause + 2 : why.message);
}

static kb_status keep_json(kb_resolved_problem *resolved, kb_episode *episode, kb_error *error)
{
    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    for (size_t i = 0; i < (episode->stand_in ? KB_COUNT(keys) : COMMON_KEY_COUNT); i++)
        kb_write_parameter(&json, &keys[i].declared, *member_of(episode, i));
    if (episode->stand_in && resolved->robot.model != &kb_model_ugv)
        kb_write_parameters(&json, "ugv", kb_model_ugv.parameters,
                            episode->stand_in->robot.parameters);
    kb_json_close(&json, "}");
    return kb_document_keep(&resolved->memory, &json, &episode->json, error);
}

kb_status kb_read_episode(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    if (!value)
        return KB_OK;
    KB_TRY(check_keys(value, &resolved->robot, error));
    kb_episode *episode = kb_document_allocate(&resolved->memory, 1, sizeof *episode);
    if (!episode)
        return kb_fail_memory(error);
    resolved->problem.episode = episode;
    for (size_t i = 0; i < KB_COUNT(keys); i++)
        KB_TRY(read_key(value, i, member_of(episode, i), error));
    if (episode->cycle_time > 0 && !kb_yaml_get(value, "cycle_iterations"))
        episode->cycle_iterations = 0;
    KB_TRY(check_limits(resolved, value, episode, error));

    if (kb_vehicle_of(&resolved->robot)) {
        kb_text json = {0};
        kb_status status = write_stand_in(resolved, value, &json, error);
        if (status == KB_OK)
            status = resolve_stand_in(&json, value, episode, error);
        kb_text_free(&json);
        KB_TRY(status);
    }
    return keep_json(resolved, episode, error);
}

void kb_write_episode(const kb_resolved_problem *resolved, kb_text *json)
{
    if (resolved->problem.episode)
        kb_json_raw(json, "episode", resolved->problem.episode->json);
}
