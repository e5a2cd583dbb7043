#include "problems/keys/path.h"

#include "core/base/json.h"
#include "problems/keys/world.h"
#include "problems/yaml/overrides.h"

/* A plain number may be negative; 500ms is read as anywhere else. */
static kb_status read_point(const kb_yaml *map, size_t size, kb_path_point *point, kb_error *error)
{
    static const char *const known[] = {"t", "center", NULL};
    const kb_yaml *time = NULL;
    if (map->kind != KB_YAML_MAP)
        return kb_yaml_fail(map, error,
                            "a point of a path is written {t: SECONDS, center: [x, y%s]}",
                            size == 3 ? ", z" : "");
    KB_TRY(kb_yaml_keys(map, "a point of a path", known, error));
    KB_TRY(kb_yaml_require(map, "t", "a point of a path", &time, error));
    if (kb_yaml_number(time, &point->time, error) != KB_OK)
        KB_TRY(kb_yaml_duration(time, &point->time, error));
    return kb_yaml_require_metres(map, "center", "a point of a path", size, point->center, error);
}

/* A stored problem has both. */
static kb_status check_center(const kb_yaml *given, const kb_path_point *first, size_t size,
                              kb_error *error)
{
    double center[3] = {first->center[0], first->center[1], first->center[2]};
    KB_TRY(kb_yaml_metres(given, size, center, error));
    for (size_t axis = 0; axis < 3; axis++) {
        if (center[axis] != first->center[axis])
            return kb_yaml_fail(given, error,
                                "center: an obstacle with a path begins at that path's first "
                                "point; leave this out");
    }
    return KB_OK;
}

kb_status kb_read_path(kb_document *memory, const kb_yaml **map, size_t dimensions,
                       kb_moving_obstacle *obstacle, kb_error *error)
{
    const kb_yaml *path = NULL, *repeat = kb_yaml_get(*map, "repeat");
    *obstacle = (kb_moving_obstacle){0};
    KB_TRY(kb_yaml_require(*map, "path", "an obstacle with \"repeat\"", &path, error));
    if (path->kind != KB_YAML_LIST || path->count == 0)
        return kb_yaml_fail(path, error,
                            "path: expected a list of points, such as [{t: 0, center: [2, 5]}, "
                            "{t: 10, center: [12, 5]}]");
    KB_TRY(kb_yaml_switch(repeat, &obstacle->repeats, error));

    obstacle->points = kb_document_allocate(memory, path->count, sizeof *obstacle->points);
    if (!obstacle->points)
        return kb_fail_memory(error);
    obstacle->point_count = path->count;
    const size_t size = kb_is_flat(path->items[0], "center") ? 2 : dimensions;
    for (size_t i = 0; i < path->count; i++)
        KB_TRY(read_point(path->items[i], size, &obstacle->points[i], error));
    size_t point = 0;
    if (kb_check_path(obstacle, &point, error) != KB_OK)
        return kb_yaml_blame(path->items[point], KB_BAD_INPUT, error);
    KB_TRY(check_center(kb_yaml_get(*map, "center"), obstacle->points, size, error));

    KB_TRY(kb_yaml_remove(memory, map, "path", error));
    KB_TRY(kb_yaml_remove(memory, map, "repeat", error));
    return kb_yaml_set(memory, map, "center", kb_yaml_get(path->items[0], "center"), error);
}

void kb_write_path(const kb_moving_obstacle *obstacle, size_t dimensions, kb_text *json)
{
    if (json->failed)
        return;
    json->data[--json->size] = '\0'; /* its closing brace */
    kb_json_raw(json, "path", "[");
    for (size_t i = 0; i < obstacle->point_count; i++) {
        kb_json_raw(json, NULL, "{");
        kb_json_number(json, "t", obstacle->points[i].time);
        kb_json_numbers(json, "center", obstacle->points[i].center, dimensions);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
    kb_json_raw(json, "repeat", obstacle->repeats ? "true" : "false");
    kb_json_close(json, "}");
}
