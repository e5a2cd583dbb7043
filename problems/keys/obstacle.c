#include "problems/keys/obstacle.h"

#include "core/base/json.h"
#include "problems/keys/world.h"

static kb_status read_box(const kb_yaml *map, size_t dimensions, kb_obstacle *box, kb_error *error)
{
    static const char *const known[] = {"type", "center", "size", "yaw", NULL};
    KB_TRY(kb_yaml_keys(map, "a box", known, error));
    if (kb_is_flat(map, "center") && kb_is_flat(map, "size"))
        dimensions = 2;
    KB_TRY(kb_yaml_require_metres(map, "center", "a box", dimensions, box->center, error));
    KB_TRY(kb_yaml_require_lengths(map, "size", "a box", dimensions, box->size, error));
    KB_TRY(kb_yaml_metres(kb_yaml_get(map, "yaw"), 1, &box->yaw, error));
    box->yaw = kb_wrap(kb_wrap(box->yaw));
    return KB_OK;
}

/* In space, a centre of two numbers and no height make a round column. */
static kb_status read_round(const kb_yaml *map, const char *owner, bool takes_height,
                            size_t dimensions, kb_obstacle *round, kb_error *error)
{
    const char *const known[] = {"type", "center", "radius", takes_height ? "height" : NULL, NULL};
    const kb_yaml *height = kb_yaml_get(map, "height");
    KB_TRY(kb_yaml_keys(map, owner, known, error));
    KB_TRY(kb_yaml_lengths(height, 1, &round->size[2], error));
    if (!height && dimensions == 3 && kb_is_flat(map, "center")) {
        round->kind = KB_CYLINDER;
        dimensions = 2;
    }
    KB_TRY(kb_yaml_require_metres(map, "center", owner, dimensions, round->center, error));
    return kb_yaml_require_lengths(map, "radius", owner, 1, &round->radius, error);
}

kb_status kb_read_obstacle(const kb_yaml *map, size_t dimensions, kb_obstacle *obstacle,
                           kb_error *error)
{
    static const char *const known[] = {"type", "center", "size", "yaw", "radius", "height", NULL};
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
    }
    __builtin_unreachable();
}

void kb_write_obstacle(const kb_obstacle *obstacle, size_t dimensions, kb_text *json)
{
    kb_json_raw(json, NULL, "{");
    kb_json_string(json, "type", kb_obstacle_name(obstacle));
    kb_json_numbers(json, "center", obstacle->center, dimensions);
    switch (obstacle->kind) {
    case KB_BOX:
        kb_json_numbers(json, "size", obstacle->size, dimensions);
        kb_json_number(json, "yaw", obstacle->yaw);
        break;
    case KB_SPHERE:
        kb_json_number(json, "radius", obstacle->radius);
        break;
    case KB_CYLINDER:
        kb_json_number(json, "radius", obstacle->radius);
        if (dimensions == 3)
            kb_json_number(json, "height", obstacle->size[2]);
        break;
    }
    kb_json_close(json, "}");
}

/* A box with two sides is a column. */
size_t kb_obstacle_center_size(const kb_yaml *map, size_t dimensions)
{
    const kb_yaml *size = kb_yaml_get(map, "size");
    return size && size->count == 2 ? 2 : dimensions;
}
