/* A problem's world: its box and its obstacles, with a terrain and a map if it has them. */
#include "problems/keys/world.h"

#include "core/base/json.h"

#include <math.h>

static const char *const types[] = {
    [KB_BOX] = "box", [KB_SPHERE] = "sphere", [KB_CYLINDER] = "cylinder", NULL};

/* `count` numbers that `map` must have. */
static kb_status read_bounded(const kb_yaml *map, const char *key, const char *owner, size_t count,
                              double *numbers, kb_error *error)
{
    const kb_yaml *value = NULL;
    KB_TRY(kb_yaml_require(map, key, owner, &value, error));
    return kb_yaml_metres(value, count, numbers, error);
}

static kb_status read_lengths(const kb_yaml *map, const char *key, const char *owner, size_t count,
                              double *metres, kb_error *error)
{
    const kb_yaml *value = NULL;
    KB_TRY(kb_yaml_require(map, key, owner, &value, error));
    return kb_yaml_lengths(value, count, metres, error);
}

/* Whether the key is there, with x and y alone. */
static bool is_flat(const kb_yaml *map, const char *key)
{
    const kb_yaml *value = kb_yaml_get(map, key);
    return value && value->kind == KB_YAML_LIST && value->count == 2;
}

static kb_status read_box(const kb_yaml *map, size_t dimensions, kb_obstacle *box, kb_error *error)
{
    static const char *const known[] = {"type", "center", "size", "yaw", NULL};
    KB_TRY(kb_yaml_keys(map, "a box", known, error));
    if (is_flat(map, "center") && is_flat(map, "size"))
        dimensions = 2;
    KB_TRY(read_bounded(map, "center", "a box", dimensions, box->center, error));
    KB_TRY(read_lengths(map, "size", "a box", dimensions, box->size, error));
    if (kb_yaml_get(map, "yaw"))
        KB_TRY(read_bounded(map, "yaw", "a box", 1, &box->yaw, error));
    box->yaw = kb_wrap(kb_wrap(box->yaw));
    return KB_OK;
}

static kb_status read_round(const kb_yaml *map, size_t dimensions, kb_obstacle *round,
                            kb_error *error)
{
    const bool upright = round->kind == KB_CYLINDER && dimensions == 3;
    const char *const known[] = {"type", "center", "radius", upright ? "height" : NULL, NULL};
    const char *owner = round->kind == KB_SPHERE ? "a sphere"
                        : upright                ? "a cylinder"
                                                 : "a cylinder in a plane";
    KB_TRY(kb_yaml_keys(map, owner, known, error));
    if (kb_yaml_get(map, "height")) {
        KB_TRY(read_lengths(map, "height", owner, 1, &round->size[2], error));
    } else if (dimensions == 3 && is_flat(map, "center")) {
        round->kind = KB_CYLINDER;
        dimensions = 2;
    }
    KB_TRY(read_bounded(map, "center", owner, dimensions, round->center, error));
    return read_lengths(map, "radius", owner, 1, &round->radius, error);
}

/* A column keeps a height of 0 until the world's is known. */
static kb_status read_obstacle(const kb_yaml *map, size_t dimensions, kb_obstacle *obstacle,
                               kb_error *error)
{
    static const char *const known[] = {"type", "center", "size", "yaw", "radius", "height", NULL};
    const kb_yaml *type = NULL;
    size_t kind = 0;
    if (!kb_yaml_get(map, "type"))
        KB_TRY(kb_yaml_keys(map, "an obstacle", known, error));
    KB_TRY(kb_yaml_require(map, "type", "an obstacle", &type, error));
    KB_TRY(kb_yaml_name(type, "type", "an obstacle", kb_name_in_array, types, &kind, error));
    obstacle->kind = (kb_obstacle_kind)kind;
    return kind == KB_BOX ? read_box(map, dimensions, obstacle, error)
                          : read_round(map, dimensions, obstacle, error);
}

static kb_status read_obstacles(kb_resolved_problem *resolved, const kb_yaml *list, kb_error *error)
{
    kb_world *world = &resolved->world;
    KB_TRY(kb_yaml_expect(list, KB_YAML_LIST, error));
    if (!list)
        return KB_OK;
    if (list->count > KB_MAX_OBSTACLES)
        return kb_yaml_fail(list, error, "%zu obstacles are past the limit of %d", list->count,
                            KB_MAX_OBSTACLES);
    world->obstacles = kb_document_allocate(&resolved->memory, list->count, sizeof(kb_obstacle));
    if (!world->obstacles)
        return kb_fail_memory(error);
    world->obstacle_count = list->count;
    for (size_t i = 0; i < list->count; i++)
        KB_TRY(read_obstacle(list->items[i], world->dimensions, &world->obstacles[i], error));
    return KB_OK;
}

/* `given` is how many axes have their bounds: none, x and y, or all. */
static kb_status read_bounds(const kb_yaml *map, kb_world *world, size_t *given, kb_error *error)
{
    *given = 0;
    if (!kb_yaml_get(map, "min") && !kb_yaml_get(map, "max"))
        return KB_OK;
    *given = is_flat(map, "min") && is_flat(map, "max") ? 2 : world->dimensions;
    KB_TRY(read_bounded(map, "min", "a world with \"max\"", *given, world->min, error));
    KB_TRY(read_bounded(map, "max", "a world with \"min\"", *given, world->max, error));
    for (size_t i = 0; i < *given; i++) {
        if (world->min[i] >= world->max[i])
            return kb_yaml_fail(kb_yaml_get(map, "max"), error,
                                "the world's max (%g) must be above its min (%g) in %c",
                                world->max[i], world->min[i], "xyz"[i]);
    }
    return KB_OK;
}

static kb_status bound_by_terrain(const kb_yaml *map, kb_world *world, size_t given,
                                  kb_error *error)
{
    const double slip = 1e-6;
    for (size_t axis = 0; axis < 2; axis++) {
        const double low = world->terrain->origin[axis],
                     high = kb_terrain_end(world->terrain, axis);
        if (given == 0) {
            world->min[axis] = low;
            world->max[axis] = high;
        }
        const bool under = world->min[axis] < low - slip;
        if (under || world->max[axis] > high + slip)
            return kb_yaml_fail(
                kb_yaml_get(map, under ? "min" : "max"), error,
                "the world reaches past its terrain, which spans %.12g to %.12g in %c", low, high,
                "xy"[axis]);
    }
    return KB_OK;
}

/* Each bounds x and y unless they have their bounds. */
static kb_status read_ground(const kb_problem_reader *in, const kb_yaml *value, size_t *given,
                             kb_error *error)
{
    const kb_yaml *terrain = kb_yaml_get(value, "terrain"), *map = kb_yaml_get(value, "map");
    kb_world *world = &in->resolved->world;
    if (terrain && in->resolved->problem.position_size < 2)
        return kb_yaml_fail(terrain, error, "terrain: %s does not move over the ground",
                            in->resolved->robot.model->name);
    if (terrain) {
        KB_TRY(kb_read_terrain(in, terrain, *given > 0 ? world : NULL, error));
        KB_TRY(bound_by_terrain(value, world, *given, error));
    }
    if (map)
        KB_TRY(kb_read_map(in, map, *given > 0 || terrain, error));
    if ((terrain || map) && *given == 0)
        *given = 2;
    return KB_OK;
}

static void raise_columns(kb_world *world)
{
    for (size_t i = 0; i < world->obstacle_count; i++) {
        kb_obstacle *obstacle = &world->obstacles[i];
        if (obstacle->kind != KB_SPHERE && obstacle->size[2] == 0) {
            obstacle->center[2] = (world->min[2] + world->max[2]) / 2;
            obstacle->size[2] = fmin(world->max[2] - world->min[2], KB_MAX_EXTENT);
        }
    }
}

kb_status kb_read_lone_obstacle(const kb_yaml *map, kb_world *world, kb_error *error)
{
    *world->obstacles = (kb_obstacle){0};
    KB_TRY(read_obstacle(map, world->dimensions, world->obstacles, error));
    raise_columns(world);
    return KB_OK;
}

kb_status kb_read_world(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    static const char *const known[] = {"min", "max",    "obstacles", "terrain",
                                        "map", "forest", NULL};
    kb_problem *problem = &in->resolved->problem;
    kb_world *world = &in->resolved->world;
    if (!value && problem->position_size == 0)
        return KB_OK;

    world->dimensions = problem->robot->model->world_dimensions;
    KB_TRY(kb_yaml_keys(value, "a world", known, error));
    KB_TRY(read_obstacles(in->resolved, kb_yaml_get(value, "obstacles"), error));
    size_t bounded = 0;
    KB_TRY(read_bounds(value, world, &bounded, error));
    KB_TRY(read_ground(in, value, &bounded, error));
    KB_TRY(kb_read_forest(in, kb_yaml_get(value, "forest"), bounded > 0, error));
    kb_default_bounds(problem, world, bounded);
    raise_columns(world);

    problem->world = world;
    for (size_t i = 0; i < problem->position_size; i++) {
        problem->states.coordinates[i].min = world->min[i];
        problem->states.coordinates[i].max = world->max[i];
    }
    return KB_OK;
}

static void write_obstacle(const kb_obstacle *obstacle, size_t dimensions, kb_text *json)
{
    kb_json_raw(json, NULL, "{");
    kb_json_string(json, "type", types[obstacle->kind]);
    kb_json_numbers(json, "center", obstacle->center, dimensions);
    if (obstacle->kind == KB_BOX) {
        kb_json_numbers(json, "size", obstacle->size, dimensions);
        kb_json_number(json, "yaw", obstacle->yaw);
    } else {
        kb_json_number(json, "radius", obstacle->radius);
    }
    if (obstacle->kind == KB_CYLINDER && dimensions == 3)
        kb_json_number(json, "height", obstacle->size[2]);
    kb_json_close(json, "}");
}

static void open_world(const kb_world *world, size_t obstacle_count, kb_text *json)
{
    kb_json_raw(json, "world", "{");
    kb_json_numbers(json, "min", world->min, world->dimensions);
    kb_json_numbers(json, "max", world->max, world->dimensions);
    kb_json_raw(json, "obstacles", "[");
    for (size_t i = 0; i < obstacle_count; i++)
        write_obstacle(&world->obstacles[i], world->dimensions, json);
    kb_json_close(json, "]");
}

void kb_write_world(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_world *world = resolved->problem.world;
    if (!world)
        return;
    open_world(world, world->obstacle_count - world->map_box_count - resolved->sources.tree_count,
               json);
    if (resolved->sources.terrain_json)
        kb_json_raw(json, "terrain", resolved->sources.terrain_json);
    if (resolved->sources.map_json)
        kb_json_raw(json, "map", resolved->sources.map_json);
    if (resolved->sources.forest_json)
        kb_json_raw(json, "forest", resolved->sources.forest_json);
    kb_json_close(json, "}");
}

/* By its geometry, so that a file counts by what it holds and not by where it is. */
void kb_identify_world(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_world *world = resolved->problem.world;
    if (!world)
        return;
    open_world(world, world->obstacle_count, json);
    if (world->terrain)
        kb_json_count(json, "terrain", resolved->sources.terrain->hash);
    kb_json_close(json, "}");
}
