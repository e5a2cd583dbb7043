/* The keys `states` and `controls`. */
#include "problems/equations/reader.h"

const char *const kb_coordinate_keys[] = {"type", "min", "max", "unit", "weight", NULL};

typedef enum kind { POSITION, ANGLE, ATTITUDE, BOUNDED } kind;

static kb_status read_kind(const kb_yaml *value, size_t *own, kb_error *error)
{
    static const char *const kinds[] = {"position", "angle", "attitude", NULL};
    const kb_yaml *type = value->kind == KB_YAML_SCALAR ? value : kb_yaml_get(value, "type");
    *own = BOUNDED;
    if (value->kind == KB_YAML_MAP)
        KB_TRY(kb_yaml_keys(value, "a coordinate", kb_coordinate_keys, error));
    if (value->kind == KB_YAML_NULL ||
        (value->kind == KB_YAML_SCALAR && kb_name_length(value->text) == 0))
        return kb_yaml_fail(value, error, "%.80s: expected [min, max], position, angle or attitude",
                            value->key ? value->key : "");
    KB_TRY(kb_yaml_name(type, "type", "a coordinate without [min, max]", kb_name_in_array, kinds,
                        own, error));
    if (type && (kb_yaml_get(value, "min") || kb_yaml_get(value, "max")))
        return kb_yaml_fail(type, error, "a coordinate has a type or bounds, not both");
    return KB_OK;
}

static kb_status check_coordinate(const kb_robot *robot, const kb_space *space, const kb_yaml *key,
                                  size_t own, kb_error *error)
{
    const bool is_state = space == &robot->states;
    if (space->size + (own == ATTITUDE ? 4 : 1) > KB_MAX_COORDINATES)
        return kb_yaml_fail(key, error, "a robot has at most %d %s", KB_MAX_COORDINATES,
                            is_state ? "coordinates in its state" : "controls");
    if (!is_state && own != BOUNDED)
        return kb_yaml_fail(key, error, "the control %.80s needs its bounds, as [min, max]",
                            key->text);
    if (kb_compare_names(key->text, is_state ? "t" : "duration") == 0)
        return kb_yaml_fail(key, error, "%s cannot be called \"%s\", which is a column of tables",
                            is_state ? "a state" : "a control", key->text);
    if (own == POSITION && (space->size > robot->position_size || space->size == 3))
        return kb_yaml_fail(key, error, "a position comes first, and has 2 or 3 coordinates");
    if (own == ATTITUDE && kb_space_attitude(space) >= 0)
        return kb_yaml_fail(key, error, "a robot has at most one attitude");
    return KB_OK;
}

static kb_status declare(kb_equations_reader *in, kb_space *space, const kb_yaml *key,
                         const kb_yaml *value)
{
    kb_robot *robot = &in->equations->robot;
    const bool is_state = space == &robot->states;
    size_t own = BOUNDED;
    KB_TRY(read_kind(value, &own, in->error));
    KB_TRY(check_coordinate(robot, space, key, own, in->error));
    const char *name = kb_document_printf(in->memory, "%s", key->text);
    if (!name)
        return kb_fail_memory(in->error);

    const size_t first = space->size;
    const double turn_weight = robot->position_size > 0 ? 0.5 : 1;
    if (own == ATTITUDE)
        kb_space_add_attitude(space, turn_weight);
    else if (own == ANGLE)
        kb_space_add_angle(space, name, turn_weight);
    else
        kb_space_add(space, name, own == POSITION ? "m" : "", -INFINITY, INFINITY, 1);
    robot->position_size += own == POSITION;
    in->scope.has_attitude |= own == ATTITUDE;

    for (size_t i = first; i < space->size; i++) {
        const kb_scope_entry symbol = {
            space->coordinates[i].name, is_state ? "a state" : "a control", key,
            .term = kb_graph_input(in->scope.graph, is_state ? i : robot->states.size + i)};
        if (kb_find_name(symbol.name, kb_coordinate_name_at, space) != (int)i)
            return kb_yaml_fail(key, in->error, "two coordinates are named %s", symbol.name);
        if (own == ATTITUDE)
            in->scope.attitude[i - first] = symbol.term;
        KB_TRY(kb_scope_add(&in->scope, symbol, in->error));
    }
    return KB_OK;
}

static kb_status declare_all(kb_equations_reader *in, const char *key, kb_space *space)
{
    const kb_yaml *map = NULL;
    KB_TRY(kb_yaml_require(in->map, key, "a robot by its equations", &map, in->error));
    for (size_t i = 0; map->kind == KB_YAML_MAP && i < map->count; i++) {
        if (!kb_yaml_is_unset(map->items[i]))
            KB_TRY(declare(in, space, map->keys[i], map->items[i]));
    }
    if (space->size == 0)
        return kb_yaml_fail(map, in->error,
                            "%s: expected their names and bounds, such as {a: [-1, 1]}", key);
    return KB_OK;
}

kb_status kb_declare_coordinates(kb_equations_reader *in)
{
    kb_robot *robot = &in->equations->robot;
    KB_TRY(declare_all(in, "states", &robot->states));
    if (robot->position_size == 1)
        return kb_yaml_fail(kb_yaml_get(in->map, "states"), in->error,
                            "a position has 2 or 3 coordinates; along a line, give %s its bounds "
                            "as [min, max]",
                            robot->states.coordinates[0].name);
    return declare_all(in, "controls", &robot->controls);
}

static kb_status read_bounds(kb_equations_reader *in, const kb_yaml *value, kb_coordinate *c)
{
    const kb_yaml *min = NULL, *max = NULL;
    if (value->kind == KB_YAML_MAP) {
        KB_TRY(kb_yaml_require(value, "min", c->name, &min, in->error));
        KB_TRY(kb_yaml_require(value, "max", c->name, &max, in->error));
    } else {
        KB_TRY(
            kb_read_expressions(&in->scope, value, 2, 2, "[min, max]", (kb_term[2]){0}, in->error));
        min = value->items[0];
        max = value->items[1];
    }
    KB_TRY(kb_read_constant(&in->scope, min, &c->min, in->error));
    KB_TRY(kb_read_constant(&in->scope, max, &c->max, in->error));
    if (c->min > c->max)
        return kb_yaml_fail(value, in->error, "%s goes from %g to %g; the lower bound comes first",
                            c->name, c->min, c->max);
    return KB_OK;
}

/* By default no bounded state spans more than 6 in the metric, as an angle about does. */
static kb_status bound(kb_equations_reader *in, const kb_yaml *value, bool is_state,
                       kb_coordinate *c)
{
    size_t own = BOUNDED;
    KB_TRY(read_kind(value, &own, in->error));
    if (own == BOUNDED)
        KB_TRY(read_bounds(in, value, c));
    if (own == BOUNDED && is_state)
        c->weight = c->max - c->min > 12 ? 6 / (c->max - c->min) : 0.5;

    const kb_yaml *weight = kb_yaml_get(value, "weight");
    if (weight && !is_state)
        return kb_yaml_fail(weight, in->error, "a control has no weight; the metric is of states");
    KB_TRY(kb_read_constant(&in->scope, weight, &c->weight, in->error));
    if (weight && c->weight < 0)
        return kb_yaml_fail(weight, in->error, "weight: must not be negative");
    KB_TRY(kb_yaml_label(kb_yaml_get(value, "unit"), &c->unit, in->error));
    c->unit = kb_document_printf(in->memory, "%s", c->unit);
    return c->unit ? KB_OK : kb_fail_memory(in->error);
}

static kb_status bound_all(kb_equations_reader *in, const char *key, kb_space *space)
{
    const kb_yaml *map = kb_yaml_get(in->map, key);
    kb_coordinate *next = space->coordinates;
    for (size_t i = 0; i < map->count; i++) {
        if (kb_yaml_is_unset(map->items[i]))
            continue;
        for (size_t left = next->kind == KB_ATTITUDE ? 4 : 1; left > 0; left--)
            KB_TRY(bound(in, map->items[i], space == &in->equations->robot.states, next++));
    }
    return KB_OK;
}

kb_status kb_bound_coordinates(kb_equations_reader *in)
{
    KB_TRY(bound_all(in, "states", &in->equations->robot.states));
    return bound_all(in, "controls", &in->equations->robot.controls);
}
