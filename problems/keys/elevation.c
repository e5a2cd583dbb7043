#include "problems/terrain/elevation.h"
#include "core/base/json.h"
#include "problems/keys/world.h"
#include "problems/yaml/named_file.h"

/* Those from FIRST_FILE_KEY on mean nothing without a file. */
static const char *const known[] = {
    "file",         "size",    "cell_size", "origin",         "slope",
    "perlin",       "craters", "units",     "vertical_units", "vertical_scale",
    "height_range", "no_data", "holes",     "crop",           NULL};
enum { FIRST_FILE_KEY = 7 };

const char *const kb_unit_names[] = {
    [KB_UNIT_METRES] = "metres",   [KB_UNIT_DEGREES] = "degrees",       [KB_UNIT_FEET] = "feet",
    [KB_UNIT_US_FEET] = "us-feet", [KB_UNIT_MERCATOR] = "web-mercator", [KB_UNIT_UNSTATED] = NULL};
const char *const kb_hole_names[] = {"impassable", "fill", NULL};

/* One number stands for both x and y. */
static kb_status read_sides(const kb_yaml *value, double sides[2], kb_error *error)
{
    const bool square = value && value->kind == KB_YAML_SCALAR;
    KB_TRY(kb_yaml_lengths(value, square ? 1 : 2, sides, error));
    if (square)
        sides[1] = sides[0];
    return KB_OK;
}

static kb_status read_crop(const kb_yaml *map, kb_elevation *keys, kb_error *error)
{
    static const char *const corners[] = {"min", "max", NULL};
    keys->has_crop = map != NULL;
    KB_TRY(kb_yaml_keys(map, "a crop", corners, error));
    for (size_t i = 0; map && i < 2; i++) {
        const kb_yaml *value = NULL;
        KB_TRY(kb_yaml_require(map, corners[i], "a crop", &value, error));
        KB_TRY(kb_yaml_metres(value, 2, i == 0 ? keys->crop_min : keys->crop_max, error));
    }
    if (map && (keys->crop_min[0] >= keys->crop_max[0] || keys->crop_min[1] >= keys->crop_max[1]))
        return kb_yaml_fail(map, error, "a crop's max must be above its min in x and in y");
    return KB_OK;
}

static kb_status read_heights(const kb_yaml *map, kb_elevation *keys, kb_error *error)
{
    const kb_yaml *range = kb_yaml_get(map, "height_range"), *no_data = kb_yaml_get(map, "no_data");
    keys->has_range = range != NULL;
    keys->has_no_data = no_data != NULL;
    KB_TRY(kb_yaml_metres(range, 2, keys->height_range, error));
    KB_TRY(kb_yaml_number(no_data, &keys->no_data, error));
    KB_TRY(kb_yaml_lengths(kb_yaml_get(map, "vertical_scale"), 1, &keys->vertical_scale, error));
    if (range && keys->vertical_scale > 0)
        return kb_yaml_fail(range, error, "give height_range or vertical_scale, not both");

    size_t holes = 0;
    KB_TRY(kb_yaml_name(kb_yaml_get(map, "holes"), "choice", "holes", kb_name_in_array,
                        kb_hole_names, &holes, error));
    keys->fills_holes = holes == 1;
    return KB_OK;
}

static kb_status read_unit(const kb_yaml *value, kb_ground_unit *unit, kb_error *error)
{
    size_t index = value ? KB_UNIT_METRES : KB_UNIT_UNSTATED;
    if (value && kb_compare_names(value->text, "meters") != 0)
        KB_TRY(kb_yaml_name(value, "unit", NULL, kb_name_in_array, kb_unit_names, &index, error));
    *unit = (kb_ground_unit)index;
    return KB_OK;
}

static kb_status read_file_keys(const kb_yaml *map, kb_elevation *keys, kb_error *error)
{
    const kb_yaml *vertical = kb_yaml_get(map, "vertical_units");
    KB_TRY(read_unit(kb_yaml_get(map, "units"), &keys->units, error));
    KB_TRY(read_unit(vertical, &keys->vertical_units, error));
    if (keys->vertical_units == KB_UNIT_DEGREES || keys->vertical_units == KB_UNIT_MERCATOR)
        return kb_yaml_fail(vertical, error, "vertical_units: must be metres, feet or us-feet");
    if (keys->size[0] > 0 && keys->cell_size[0] > 0)
        return kb_yaml_fail(kb_yaml_get(map, "size"), error,
                            "with a file, give size or cell_size, not both");
    KB_TRY(read_heights(map, keys, error));
    return read_crop(kb_yaml_get(map, "crop"), keys, error);
}

kb_status kb_elevation_read(const kb_yaml *value, kb_document *memory, kb_elevation *keys,
                            kb_error *error)
{
    const kb_yaml *file = value, *origin = kb_yaml_get(value, "origin");
    if (value->kind != KB_YAML_SCALAR) {
        KB_TRY(kb_yaml_keys(value, "a terrain", known, error));
        file = kb_yaml_get(value, "file");
    }
    KB_TRY(read_sides(kb_yaml_get(value, "size"), keys->size, error));
    KB_TRY(read_sides(kb_yaml_get(value, "cell_size"), keys->cell_size, error));
    keys->keeps_origin = file && origin && kb_compare_names(origin->text, "file") == 0;
    if (!keys->keeps_origin)
        KB_TRY(kb_yaml_metres(origin, 2, keys->origin, error));

    for (const char *const *key = known + FIRST_FILE_KEY; !file && *key; key++) {
        if (kb_yaml_get(value, *key))
            return kb_yaml_fail(kb_yaml_get(value, *key), error,
                                "%s: only a terrain with a file has this", *key);
    }
    if (!file)
        return KB_OK;
    KB_TRY(kb_yaml_path(memory, file, &keys->path, error));
    return read_file_keys(value, keys, error);
}

static void write_file_keys(const kb_elevation *keys, kb_text *json)
{
    if (keys->units != KB_UNIT_UNSTATED)
        kb_json_string(json, "units", kb_unit_names[keys->units]);
    if (keys->vertical_units != KB_UNIT_UNSTATED)
        kb_json_string(json, "vertical_units", kb_unit_names[keys->vertical_units]);
    if (keys->vertical_scale > 0)
        kb_json_number(json, "vertical_scale", keys->vertical_scale);
    if (keys->has_range)
        kb_json_numbers(json, "height_range", keys->height_range, 2);
    if (keys->has_no_data)
        kb_json_number(json, "no_data", keys->no_data);
    kb_json_string(json, "holes", kb_hole_names[keys->fills_holes]);
    if (keys->has_crop) {
        kb_json_raw(json, "crop", "{");
        kb_json_numbers(json, "min", keys->crop_min, 2);
        kb_json_numbers(json, "max", keys->crop_max, 2);
        kb_json_close(json, "}");
    }
}

void kb_elevation_write(const kb_elevation *keys, kb_text *json)
{
    if (keys->path)
        kb_json_string(json, "file", keys->path);
    if (keys->keeps_origin)
        kb_json_string(json, "origin", "file");
    else
        kb_json_numbers(json, "origin", keys->origin, 2);
    if (keys->size[0] > 0)
        kb_json_numbers(json, "size", keys->size, 2);
    if (keys->cell_size[0] > 0)
        kb_json_numbers(json, "cell_size", keys->cell_size, 2);
    if (keys->path)
        write_file_keys(keys, json);
}
