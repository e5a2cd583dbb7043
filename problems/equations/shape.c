/* The key `shape`: one part or a list of them, each placed by expressions in the state. */
#include "problems/equations/reader.h"

const char *const kb_part_keys[] = {"type", "radius", "size", "center", "yaw", "offset", NULL};

static kb_status read_box(kb_equations_reader *in, const kb_yaml *map, kb_part *part)
{
    const kb_yaml *size = NULL;
    double length = 0, width = 0;
    if (in->equations->model.world_dimensions == 3)
        return kb_yaml_fail(map, in->error,
                            "in three dimensions a shape is made of spheres; cover the box with "
                            "some, each at its \"offset\"");
    KB_TRY(kb_yaml_require(map, "size", "a box", &size, in->error));
    KB_TRY(
        kb_read_expressions(&in->scope, size, 2, 2, "[length, width]", (kb_term[2]){0}, in->error));
    KB_TRY(kb_read_constant(&in->scope, size->items[0], &length, in->error));
    KB_TRY(kb_read_constant(&in->scope, size->items[1], &width, in->error));
    *part = (kb_part){.half_length = length / 2, .half_width = width / 2};
    if (part->half_length <= 0 || part->half_width <= 0)
        return kb_yaml_fail(size, in->error, "size: must be above 0");
    return KB_OK;
}

static kb_status read_solid(kb_equations_reader *in, const kb_yaml *map, kb_part *part)
{
    static const char *const types[] = {"box", "sphere", "disc", "circle", NULL};
    const kb_yaml *type = NULL, *radius = NULL;
    size_t index = 0;
    KB_TRY(kb_yaml_expect(map, KB_YAML_MAP, in->error));
    KB_TRY(kb_yaml_keys(map, "a part", kb_part_keys, in->error));
    KB_TRY(kb_yaml_require(map, "type", "a part", &type, in->error));
    KB_TRY(kb_yaml_name(type, "type", "a part", kb_name_in_array, types, &index, in->error));
    const kb_yaml *other = kb_yaml_get(map, index == 0 ? "radius" : "size");
    if (other)
        return kb_yaml_fail(other, in->error, "a %s has no %s", types[index],
                            index == 0 ? "radius" : "size");
    if (index == 0)
        return read_box(in, map, part);
    KB_TRY(kb_yaml_require(map, "radius", "a sphere", &radius, in->error));
    KB_TRY(kb_read_constant(&in->scope, radius, &part->radius, in->error));
    return part->radius < 0 ? kb_yaml_fail(radius, in->error, "radius: must not be negative")
                            : KB_OK;
}

static kb_status read_vector(kb_equations_reader *in, const kb_yaml *value, kb_term vector[3])
{
    const size_t size = in->equations->model.world_dimensions;
    return value ? kb_read_expressions(&in->scope, value, size, size,
                                       size == 2 ? "[x, y]" : "[x, y, z]", vector, in->error)
                 : KB_OK;
}

/* The first angle of a robot that has a position. */
static kb_term default_yaw(kb_equations_reader *in)
{
    const kb_robot *robot = &in->equations->robot;
    for (size_t i = 0; robot->position_size > 0 && i < robot->states.size; i++) {
        if (robot->states.coordinates[i].kind == KB_ANGLE)
            return kb_graph_input(in->scope.graph, i);
    }
    return KB_ZERO_TERM;
}

static kb_term times(kb_graph *g, kb_term length, kb_term factor)
{
    return kb_term_is(g, length, 0) ? KB_ZERO_TERM : KB_TERM(g, MULTIPLY, length, factor);
}

/* `attitude` is NULL for a part that turns by its yaw. */
static void add_offset(kb_graph *g, const kb_term *attitude, const kb_term offset[3], kb_term *pose)
{
    const kb_term cos = KB_TERM(g, COS, pose[KB_POSE_YAW]),
                  sin = KB_TERM(g, SIN, pose[KB_POSE_YAW]);
    const kb_term turned[3] = {
        KB_TERM(g, SUBTRACT, times(g, offset[0], cos), times(g, offset[1], sin)),
        KB_TERM(g, ADD, times(g, offset[0], sin), times(g, offset[1], cos)), offset[2]};
    for (size_t axis = 0; axis < 3; axis++)
        pose[axis] =
            KB_TERM(g, ADD, pose[axis],
                    attitude ? kb_graph_rotate(g, attitude, false, offset, axis) : turned[axis]);
}

/* For a part that is centred on the position but for its offset. */
static void cover_position(kb_equations *equations, const kb_part *part, const kb_term offset[3])
{
    double off[3];
    for (size_t i = 0; i < 3; i++) {
        const kb_term_def *def = &equations->graph.terms[offset[i]];
        off[i] =
            def->operation == KB_OP_CONSTANT && isfinite(def->value) ? fabs(def->value) : INFINITY;
    }
    const double depth = kb_part_is_round(part)
                             ? part->radius - sqrt(kb_inner_product(off, off, 3))
                             : fmin(part->half_length - off[0], part->half_width - off[1]);
    equations->covers_position |= depth >= 0;
    equations->robot.mobility.inner_radius = fmax(equations->robot.mobility.inner_radius, depth);
}

/* `map` is NULL for a point. */
static kb_status read_pose(kb_equations_reader *in, const kb_yaml *map, const kb_part *part,
                           kb_term *pose)
{
    const kb_robot *robot = &in->equations->robot;
    kb_graph *graph = in->scope.graph;
    const kb_yaml *center = kb_yaml_get(map, "center"), *yaw = kb_yaml_get(map, "yaw");
    kb_term position[3] = {0}, offset[3] = {0};
    if (map && !center && robot->position_size == 0)
        return kb_yaml_fail(map, in->error,
                            "a part needs \"center\", since no state is a position");
    for (size_t axis = 0; axis < robot->position_size; axis++)
        pose[axis] = position[axis] = kb_graph_input(graph, axis);
    pose[KB_POSE_YAW] = default_yaw(in);
    KB_TRY(read_vector(in, center, pose));
    KB_TRY(kb_read_expression(&in->scope, yaw, &pose[KB_POSE_YAW], in->error));
    KB_TRY(read_vector(in, kb_yaml_get(map, "offset"), offset));
    if (robot->position_size > 0 && memcmp(pose, position, sizeof position) == 0)
        cover_position(in->equations, part, offset);

    const bool tilts = in->scope.has_attitude && !yaw && in->equations->model.world_dimensions == 3;
    add_offset(graph, tilts ? in->scope.attitude : NULL, offset, pose);
    if (kb_part_is_round(part))
        pose[KB_POSE_YAW] = KB_ZERO_TERM;
    for (size_t i = 0; map && i < KB_POSE_TERMS; i++) {
        const uint64_t controls = graph->terms[pose[i]].inputs >> robot->states.size;
        if (controls)
            return kb_yaml_fail(map, in->error,
                                "a part is placed by the state alone, but this one depends on the "
                                "control %s",
                                robot->controls.coordinates[__builtin_ctzll(controls)].name);
    }
    return KB_OK;
}

kb_status kb_read_shape(kb_equations_reader *in)
{
    kb_equations *equations = in->equations;
    const kb_yaml *value = kb_yaml_get(in->map, "shape");
    const size_t count = kb_yaml_item_count(value);
    if (count > KB_MAX_WRITTEN_PARTS)
        return kb_yaml_fail(value, in->error, "a shape has at most %d parts", KB_MAX_WRITTEN_PARTS);

    const kb_yaml *center = count > 0 ? kb_yaml_get(kb_yaml_item(value, 0), "center") : NULL;
    const size_t axes = equations->robot.position_size > 0 ? equations->robot.position_size
                                                           : kb_yaml_item_count(center);
    equations->model.world_dimensions = axes == 3 ? 3 : 2;
    kb_shape *shape = &equations->robot.shape;
    shape->part_count = count > 0 ? count : 1;
    for (size_t i = 0; i < shape->part_count; i++) {
        const kb_yaml *map = count > 0 ? kb_yaml_item(value, i) : NULL;
        if (map)
            KB_TRY(read_solid(in, map, &shape->parts[i]));
        KB_TRY(read_pose(in, map, &shape->parts[i], &equations->poses[i * KB_POSE_TERMS]));
    }
    return KB_OK;
}
