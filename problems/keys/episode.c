/* A problem's episode, and the ugv that planners plan for in it. */
#include "problems/keys/episode.h"
#include "core/base/json.h"
#include "models/vehicle.h"
#include "problems/keys/keys.h"
#include "problems/yaml/parameters.h"

enum { MAX_CYCLES = 1000000 };

static const kb_parameter common_keys[] = {
    {KB_PARAMETER(kb_episode, period), KB_POSITIVE, 0.5, 0, 1e6, .is_duration = true},
    {KB_PARAMETER(kb_episode, time_limit), KB_POSITIVE, 300, 0, 1e6, .is_duration = true},
    {KB_PARAMETER(kb_episode, cycle_iterations), KB_INTEGER, 200000, 0, 1e12},
    {KB_PARAMETER(kb_episode, cycle_time), KB_REAL, 0, 0, 86400, .is_duration = true},
    {0},
};

static const kb_parameter moving_keys[] = {
    {KB_PARAMETER(kb_episode, known_paths), KB_SWITCH, 0},
    {0},
};

static const kb_parameter vehicle_keys[] = {
    {KB_PARAMETER(kb_episode, sensor_range), KB_POSITIVE, 20, 0, 1e9},
    {KB_PARAMETER(kb_episode, occlusion), KB_SWITCH, 1},
    {KB_PARAMETER(kb_episode, noise), KB_REAL, 0.01, 0, 1},
    {KB_PARAMETER(kb_episode, following_error), KB_REAL, 0.1, 0, 1e3},
    {KB_PARAMETER(kb_episode, lookahead), KB_REAL, 1, 1e-3, 1e3},
    {KB_PARAMETER(kb_episode, recorded), KB_SWITCH, 0},
    {0},
};

static const char *key_at(const void *unused, size_t index)
{
    (void)unused;
    const size_t common = kb_parameters_count(common_keys),
                 all = common + kb_parameters_count(vehicle_keys);
    return index < common     ? common_keys[index].name
           : index < all      ? vehicle_keys[index - common].name
           : index == all     ? "ugv"
           : index == all + 1 ? moving_keys->name
                              : NULL;
}

static kb_status check_keys(const kb_yaml *map, const kb_robot *robot, kb_error *error)
{
    const kb_vehicle *vehicle = robot->model->vehicle;
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, error));
    for (size_t i = 0, index; i < map->count; i++) {
        KB_TRY(kb_yaml_name(map->keys[i], "key", "an episode", key_at, NULL, &index, error));
        if (index < kb_parameters_count(common_keys) || key_at(NULL, index) == moving_keys->name)
            continue;
        if (!vehicle)
            return kb_yaml_fail(map->keys[i], error,
                                "%s: only the ugv and the rover sense and track; the %s knows its "
                                "world and follows its plans exactly",
                                key_at(NULL, index), robot->model->name);
        if (!vehicle->fit_ugv && strcmp(key_at(NULL, index), "ugv") == 0)
            return kb_yaml_fail(map->keys[i], error, "ugv: set a ugv's own \"parameters\" instead");
    }
    return KB_OK;
}

static kb_status read_keys(const kb_yaml *map, const kb_parameter *keys, kb_episode *episode,
                           kb_error *error)
{
    double values[KB_MAX_PARAMETERS];
    KB_TRY(kb_read_parameter_members(map, keys, values, error));
    KB_BIND_TO(kb_episode, episode, keys, values);
    return KB_OK;
}

static void write_keys(kb_text *json, const kb_parameter *keys, const kb_episode *episode)
{
    double values[KB_MAX_PARAMETERS];
    KB_UNBIND(kb_episode, episode, keys, values);
    kb_write_parameter_members(json, keys, values);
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
    if (!resolved->robot.model->vehicle && resolved->engine->find_backend)
        return kb_yaml_fail(map, error, "on %s, only the rover has episodes",
                            resolved->engine->name);
    if (resolved->robot.model->vehicle && resolved->problem.via_count > 0)
        return kb_yaml_fail(map, error,
                            "in an episode the %s heads straight for its goal, and cannot obey "
                            "`via`; leave out one or the other",
                            resolved->robot.model->name);
    if (resolved->robot.model->vehicle && resolved->world.moving_count > 0)
        return kb_yaml_fail(map, error,
                            "in an episode the %s plans on a map of what it has sensed, which "
                            "cannot hold obstacles that move; leave out the episode or their paths",
                            resolved->robot.model->name);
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

/* The parameters of the ugv that stands in for a vehicle, before the episode's own. */
static void default_stand_in(const kb_robot *robot, double *parameters)
{
    const kb_vehicle *vehicle = robot->model->vehicle;
    if (!vehicle->fit_ugv) {
        memcpy(parameters, robot->parameters, sizeof robot->parameters);
        return;
    }
    kb_parameters_default(kb_model_ugv.parameters, NULL, parameters);
    kb_ugv ugv = KB_BIND(kb_ugv, kb_model_ugv.parameters, parameters);
    vehicle->fit_ugv(robot, &ugv);
    KB_UNBIND(kb_ugv, &ugv, kb_model_ugv.parameters, parameters);
}

static kb_status write_stand_in(const kb_resolved_problem *resolved, const kb_yaml *map,
                                kb_text *json, kb_error *error)
{
    const kb_problem *problem = &resolved->problem;
    const kb_vehicle *vehicle = resolved->robot.model->vehicle;
    double parameters[KB_MAX_PARAMETERS], start[3];
    if (problem->cost != KB_COST_TIME)
        return kb_yaml_fail(map, error, "this episode's cost is time, and cannot be %s",
                            kb_cost_name(problem->cost));
    default_stand_in(&resolved->robot, parameters);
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
    if (!vehicle->fit_ugv) {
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
    KB_TRY(read_keys(value, common_keys, episode, error));
    KB_TRY(read_keys(value, moving_keys, episode, error));
    KB_TRY(read_keys(value, vehicle_keys, episode, error));
    if (episode->cycle_time > 0 && !kb_yaml_get(value, "cycle_iterations"))
        episode->cycle_iterations = 0;
    KB_TRY(check_limits(resolved, value, episode, error));

    if (resolved->robot.model->vehicle) {
        kb_text json = {0};
        kb_status status = write_stand_in(resolved, value, &json, error);
        if (status == KB_OK)
            status = resolve_stand_in(&json, value, episode, error);
        kb_text_free(&json);
        KB_TRY(status);
    }
    return KB_OK;
}

void kb_write_episode(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_episode *episode = resolved->problem.episode;
    if (!episode)
        return;
    kb_json_raw(json, "episode", "{");
    write_keys(json, common_keys, episode);
    if (resolved->world.moving_count > 0)
        write_keys(json, moving_keys, episode);
    if (episode->stand_in)
        write_keys(json, vehicle_keys, episode);
    if (episode->stand_in && resolved->robot.model->vehicle->fit_ugv)
        kb_write_parameters(json, "ugv", kb_model_ugv.parameters,
                            episode->stand_in->robot.parameters);
    kb_json_close(json, "}");
}
