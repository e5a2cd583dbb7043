#include "problems/keys/obstacle.h"

#include "core/base/json.h"
#include "problems/keys/forms.h"
#include "problems/keys/world.h"

/* Once it has its size. */
static kb_status read_attitude(const kb_yaml *map, size_t dimensions, kb_obstacle *obstacle,
                               kb_error *error)
{
    const kb_yaml *yaw = kb_yaml_get(map, "yaw"), *rpy = kb_yaml_get(map, "rpy");
    const kb_yaml *quaternion = kb_yaml_get(map, "quaternion");
    const kb_yaml *place = quaternion ? quaternion : rpy ? rpy : map;
    kb_obstacle_keys keys = {0};
    KB_TRY(kb_yaml_metres(yaw, 1, &keys.yaw, error));
    KB_TRY(kb_yaml_metres(rpy, 3, keys.rpy, error));
    KB_TRY(kb_yaml_metres(quaternion, 4, keys.quaternion, error));
    const double *q = keys.quaternion;
    if (quaternion && q[0] == 0 && q[1] == 0 && q[2] == 0 && q[3] == 0)
        return kb_yaml_fail(place, error, "quaternion: must not be 0; [1, 0, 0, 0] is no turn");
    return kb_yaml_blame(place, kb_obstacle_turn(obstacle, &keys, dimensions, error), error);
}

static kb_status read_box(const kb_yaml *map, size_t dimensions, kb_obstacle *box, kb_error *error)
{
    static const char *const known[] = {"type", "center", "size", "yaw", "rpy", "quaternion", NULL};
    KB_TRY(kb_yaml_keys(map, "a box", known, error));
    const size_t given = kb_is_flat(map, "center") && kb_is_flat(map, "size") ? 2 : dimensions;
    KB_TRY(kb_yaml_require_metres(map, "center", "a box", given, box->center, error));
    KB_TRY(kb_yaml_require_lengths(map, "size", "a box", given, box->size, error));
    return read_attitude(map, dimensions, box, error);
}

/* In space, a centre of two numbers and no height make a round column. */
static kb_status read_round(const kb_yaml *map, const char *owner, bool takes_height,
                            size_t dimensions, kb_obstacle *round, kb_error *error)
{
    const char *const known[] = {"type", "center",     "radius", takes_height ? "height" : NULL,
                                 "rpy",  "quaternion", NULL};
    const kb_yaml *height = kb_yaml_get(map, "height");
    KB_TRY(kb_yaml_keys(map, owner, known, error));
    KB_TRY(kb_yaml_lengths(height, 1, &round->size[2], error));
    const bool is_column = !height && dimensions == 3 && kb_is_flat(map, "center");
    round->kind = is_column ? KB_CYLINDER : round->kind;
    KB_TRY(kb_yaml_require_metres(map, "center", owner, is_column ? 2 : dimensions, round->center,
                                  error));
    KB_TRY(kb_yaml_require_lengths(map, "radius", owner, 1, &round->radius, error));
    return read_attitude(map, dimensions, round, error);
}

/* `length` is another name for `height`. */
static kb_status read_capsule(const kb_yaml *map, size_t dimensions, kb_obstacle *capsule,
                              kb_error *error)
{
    static const char *const known[] = {"type", "center", "radius",     "height", "length",
                                        "yaw",  "rpy",    "quaternion", NULL};
    const kb_yaml *length = kb_yaml_get(map, "length");
    KB_TRY(kb_yaml_keys(map, "a capsule", known, error));
    if (length && kb_yaml_get(map, "height"))
        return kb_yaml_fail(length, error, "a capsule takes \"height\" or \"length\", not both");
    KB_TRY(kb_yaml_require_metres(map, "center", "a capsule", dimensions, capsule->center, error));
    KB_TRY(kb_yaml_require_lengths(map, "radius", "a capsule", 1, &capsule->radius, error));
    KB_TRY(kb_yaml_require_lengths(map, length ? "length" : "height", "a capsule", 1,
                                   &capsule->size[dimensions == 3 ? 2 : 0], error));
    return read_attitude(map, dimensions, capsule, error);
}

/* With a height and no z, it stands on z = 0. */
static kb_status read_polygon(const kb_yaml *map, size_t dimensions, kb_obstacle *polygon,
                              kb_error *error)
{
    const char *const known[] = {
        "type", "points", "center", "yaw", dimensions == 3 ? "height" : NULL, NULL};
    const kb_yaml *center = kb_yaml_get(map, "center"), *height = kb_yaml_get(map, "height");
    KB_TRY(kb_yaml_keys(map, dimensions == 3 ? "a polygon" : "a polygon in a plane", known, error));
    KB_TRY(kb_yaml_lengths(height, 1, &polygon->size[2], error));
    polygon->center[2] = polygon->size[2] / 2;
    KB_TRY(
        kb_yaml_metres(center, kb_is_flat(map, "center") ? 2 : dimensions, polygon->center, error));
    KB_TRY(read_attitude(map, dimensions, polygon, error));
    return kb_read_polygon(map, polygon, error);
}

kb_status kb_read_mesh_keys(const kb_problem_reader *in, const kb_yaml *map, size_t dimensions,
                            kb_obstacle *mesh, kb_error *error)
{
    const size_t given = kb_is_flat(map, "center") ? 2 : 3;
    KB_TRY(kb_yaml_metres(kb_yaml_get(map, "center"), given, mesh->center, error));
    KB_TRY(read_attitude(map, 3, mesh, error));
    return kb_read_mesh(in, map, dimensions, mesh, error);
}

static kb_status read_mesh(const kb_problem_reader *in, const kb_yaml *map, size_t dimensions,
                           kb_obstacle *mesh, kb_error *error)
{
    static const char *const known[] = {"type",  "file",    "vertices",   "triangles", "center",
                                        "yaw",   "rpy",     "quaternion", "scale",     "hollow",
                                        "slice", "buffers", NULL};
    KB_TRY(kb_yaml_keys(map, "a mesh", known, error));
    return kb_read_mesh_keys(in, map, dimensions, mesh, error);
}

kb_status kb_read_obstacle(const kb_problem_reader *in, const kb_yaml *map, size_t dimensions,
                           kb_obstacle *obstacle, kb_error *error)
{
    static const char *const known[] = {"type",   "center",   "size",      "yaw",        "radius",
                                        "height", "length",   "rpy",       "quaternion", "points",
                                        "file",   "vertices", "triangles", "scale",      "hollow",
                                        "slice",  NULL};
    const kb_yaml *type = NULL;
    size_t kind = 0;
    if (!kb_yaml_get(map, "type"))
        KB_TRY(kb_yaml_keys(map, "an obstacle", known, error));
    KB_TRY(kb_yaml_require(map, "type", "an obstacle", &type, error));
    KB_TRY(kb_yaml_name(type, "type", "an obstacle", kb_obstacle_kind_at, NULL, &kind, error));
    *obstacle = (kb_obstacle){.kind = (kb_obstacle_kind)kind};
    switch (obstacle->kind) {
    case KB_BOX:
        return read_box(map, dimensions, obstacle, error);
    case KB_SPHERE:
        return read_round(map, "a sphere", false, dimensions, obstacle, error);
    case KB_CYLINDER:
        return read_round(map, dimensions == 3 ? "a cylinder" : "a cylinder in a plane",
                          dimensions == 3, dimensions, obstacle, error);
    case KB_CAPSULE:
        return read_capsule(map, dimensions, obstacle, error);
    case KB_POLYGON:
        return read_polygon(map, dimensions, obstacle, error);
    case KB_MESH:
        return read_mesh(in, map, dimensions, obstacle, error);
    }
    __builtin_unreachable();
}

static void write_attitude(const kb_obstacle *obstacle, kb_text *json)
{
    if (kb_obstacle_is_tilted(obstacle))
        kb_json_numbers(json, "quaternion", obstacle->attitude, 4);
    else if (obstacle->kind == KB_BOX || obstacle->yaw != 0)
        kb_json_number(json, "yaw", obstacle->yaw);
}

void kb_write_mesh_keys(const kb_obstacle *mesh, kb_text *json)
{
    const kb_obstacle in_space = kb_form_in_space(mesh);
    kb_write_mesh_source(mesh, json);
    kb_json_numbers(json, "center", in_space.center, 3);
    write_attitude(&in_space, json);
}

void kb_write_obstacle(const kb_obstacle *given, size_t dimensions, bool identify, kb_text *json)
{
    const kb_obstacle in_space = kb_form_in_space(given), *obstacle = &in_space;
    kb_json_raw(json, NULL, "{");
    kb_json_string(json, "type", kb_obstacle_name(obstacle));
    kb_json_numbers(json, "center", obstacle->center,
                    obstacle->kind == KB_MESH && obstacle->center[2] != 0 ? 3 : dimensions);
    switch (obstacle->kind) {
    case KB_POLYGON:
    case KB_MESH:
        kb_write_form(obstacle, identify, json);
        if (obstacle->kind == KB_POLYGON && dimensions == 3)
            kb_json_number(json, "height", obstacle->size[2]);
        break;
    case KB_BOX:
        kb_json_numbers(json, "size", obstacle->size, dimensions);
        break;
    case KB_SPHERE:
        kb_json_number(json, "radius", obstacle->radius);
        break;
    case KB_CYLINDER:
    case KB_CAPSULE:
        kb_json_number(json, "radius", obstacle->radius);
        if (dimensions == 3)
            kb_json_number(json, "height", obstacle->size[2]);
        else if (obstacle->kind == KB_CAPSULE)
            kb_json_number(json, "length", obstacle->size[0]);
        break;
    }
    write_attitude(obstacle, json);
    kb_json_close(json, "}");
}

/* A box with two sides is a column. */
size_t kb_obstacle_center_size(const kb_yaml *map, size_t dimensions)
{
    const kb_yaml *size = kb_yaml_get(map, "size");
    return size && size->count == 2 ? 2 : dimensions;
}
