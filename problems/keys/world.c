/* A problem's world: its box and its obstacles, with a terrain and a map if it has them. */
#include "problems/keys/world.h"

#include "core/base/json.h"
#include "core/search/added.h"
#include "problems/keys/obstacle.h"
#include "problems/keys/path.h"

static kb_status make_room_for_moving(kb_resolved_problem *resolved, const kb_yaml *list,
                                      kb_error *error)
{
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (kb_has_path(list->items[i]) && ++count > KB_MAX_MOVING_OBSTACLES)
            return kb_yaml_fail(list->items[i], error,
                                "this is past the limit of %d obstacles that move",
                                KB_MAX_MOVING_OBSTACLES);
    }
    if (count == 0)
        return KB_OK;
    resolved->world.moving =
        kb_document_allocate(&resolved->memory, count, sizeof(kb_moving_obstacle));
    return resolved->world.moving ? KB_OK : kb_fail_memory(error);
}

static kb_status warn_if_uncut(kb_resolved_problem *resolved, const kb_yaml *map,
                               const kb_obstacle *shape, kb_error *error)
{
    if (!shape->facets || shape->facets->mesh.triangle_count > 0)
        return KB_OK;
    const kb_obstacle whole = kb_form_in_space(shape);
    double middle[3], half[3];
    kb_error where;
    kb_obstacle_bounds(&whole, middle, half);
    kb_error_set(&where,
                 "a robot in a plane never meets this mesh, which has nothing at the height of its "
                 "\"slice\"; it lies within z = %.6g to %.6g",
                 middle[2] - half[2], middle[2] + half[2]);
    kb_yaml_locate(map, &where);
    return kb_problem_warn(resolved, error, "%s", where.message);
}

static kb_status add_obstacle(const kb_problem_reader *in, const kb_yaml *map, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    kb_world *world = &resolved->world;
    kb_obstacle *shape = &world->obstacles[world->obstacle_count];
    if (kb_has_path(map)) {
        kb_moving_obstacle *moving = &world->moving[world->moving_count];
        KB_TRY(kb_read_path(&resolved->memory, &map, world->dimensions, moving, error));
        moving->place = world->obstacle_count + world->moving_count++;
        shape = &moving->shape;
    } else {
        world->obstacle_count++;
    }
    KB_TRY(kb_read_obstacle(in, map, world->dimensions, shape, error));
    return warn_if_uncut(resolved, map, shape, error);
}

static kb_status read_obstacles(const kb_problem_reader *in, const kb_yaml *list, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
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
    KB_TRY(make_room_for_moving(resolved, list, error));
    for (size_t i = 0; i < list->count; i++)
        KB_TRY(add_obstacle(in, list->items[i], error));
    return KB_OK;
}

/* `given` is how many axes have their bounds: none, x and y, or all. */
static kb_status read_bounds(const kb_yaml *map, kb_world *world, size_t *given, kb_error *error)
{
    *given = 0;
    if (!kb_yaml_get(map, "min") && !kb_yaml_get(map, "max"))
        return KB_OK;
    *given = kb_is_flat(map, "min") && kb_is_flat(map, "max") ? 2 : world->dimensions;
    KB_TRY(kb_yaml_require_metres(map, "min", "a world with \"max\"", *given, world->min, error));
    KB_TRY(kb_yaml_require_metres(map, "max", "a world with \"min\"", *given, world->max, error));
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
    KB_TRY(read_obstacles(in, kb_yaml_get(value, "obstacles"), error));
    size_t bounded = 0;
    KB_TRY(read_bounds(value, world, &bounded, error));
    KB_TRY(read_ground(in, value, &bounded, error));
    KB_TRY(kb_read_forest(in, kb_yaml_get(value, "forest"), bounded > 0, error));
    kb_default_bounds(problem, world, bounded);
    for (size_t i = 0; i < world->obstacle_count; i++)
        kb_obstacle_raise(&world->obstacles[i], world->min[2], world->max[2]);
    for (size_t i = 0; i < world->moving_count; i++)
        kb_moving_obstacle_raise(&world->moving[i], world->min[2], world->max[2]);
    KB_TRY(kb_finish_forms(world, error));

    problem->world = world;
    for (size_t i = 0; i < problem->position_size; i++) {
        problem->states.coordinates[i].min = world->min[i];
        problem->states.coordinates[i].max = world->max[i];
    }
    return KB_OK;
}

kb_status kb_add_world_time(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    if (in->resolved->world.moving_count == 0)
        return KB_OK;
    return kb_yaml_blame(value, kb_add_time(&in->resolved->problem, "obstacles that move", error),
                         error);
}

kb_status kb_read_clearance(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    KB_TRY(kb_yaml_metres(value, 1, &in->resolved->world.clearance, error));
    return kb_yaml_not_negative(value, &in->resolved->world.clearance, error);
}

void kb_write_clearance(const kb_resolved_problem *resolved, kb_text *json)
{
    if (resolved->problem.world && resolved->problem.world->clearance > 0)
        kb_json_number(json, "clearance", resolved->problem.world->clearance);
}

static void open_world(const kb_world *world, size_t obstacle_count, bool identify, kb_text *json)
{
    kb_json_raw(json, "world", "{");
    kb_json_numbers(json, "min", world->min, world->dimensions);
    kb_json_numbers(json, "max", world->max, world->dimensions);
    kb_json_raw(json, "obstacles", "[");
    for (size_t still = 0, moved = 0; still < obstacle_count || moved < world->moving_count;) {
        const bool moves =
            moved < world->moving_count && world->moving[moved].place <= still + moved;
        kb_write_obstacle(moves ? &world->moving[moved].shape : &world->obstacles[still++],
                          world->dimensions, identify, json);
        if (moves)
            kb_write_path(&world->moving[moved++], world->dimensions, json);
    }
    kb_json_close(json, "]");
}

void kb_write_world(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_world *world = resolved->problem.world;
    if (!world)
        return;
    open_world(world, world->obstacle_count - world->map_box_count - resolved->sources.tree_count,
               false, json);
    if (resolved->sources.terrain)
        kb_json_raw(json, "terrain", resolved->sources.terrain->json);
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
    open_world(world, world->obstacle_count, true, json);
    if (world->terrain)
        kb_json_count(json, "terrain", resolved->sources.terrain->hash);
    kb_json_close(json, "}");
}
