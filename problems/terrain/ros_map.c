#include "problems/terrain/ros_map.h"

#include "problems/files/scalars.h"
#include "problems/terrain/raster.h"
#include "problems/yaml/named_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TRINARY, SCALE, RAW };

typedef struct shading {
    size_t mode;
    bool negate, blocks_grey;
    double occupied, free; /* thresholds */
} shading;

static kb_status read_threshold(const kb_yaml *root, const char *key, double *threshold,
                                kb_error *error)
{
    const kb_yaml *value = NULL;
    KB_TRY(kb_yaml_require(root, key, "a ROS map", &value, error));
    KB_TRY(kb_yaml_not_negative(value, threshold, error));
    return *threshold <= 1
               ? KB_OK
               : kb_yaml_fail(value, error, "%s: must be from 0 to 1, not %g", key, *threshold);
}

static kb_status read_shading(const kb_yaml *root, shading *s, kb_error *error)
{
    static const char *const modes[] = {"trinary", "scale", "raw", NULL};
    const kb_yaml *negate = NULL;
    KB_TRY(kb_yaml_name(kb_yaml_get(root, "mode"), "mode", "a ROS map", kb_name_in_array, modes,
                        &s->mode, error));
    KB_TRY(kb_yaml_require(root, "negate", "a ROS map", &negate, error));
    KB_TRY(kb_yaml_switch(negate, &s->negate, error));
    KB_TRY(read_threshold(root, "occupied_thresh", &s->occupied, error));
    KB_TRY(read_threshold(root, "free_thresh", &s->free, error));
    if (s->free > s->occupied)
        return kb_yaml_fail(kb_yaml_get(root, "free_thresh"), error,
                            "free_thresh: must not be above occupied_thresh");
    return KB_OK;
}

/* The mode "scale" grades the cells between the thresholds. A planner must call them free or not,
 * so they are unknown, as in "trinary". */
static kb_occupancy classify(const shading *s, double value, double white)
{
    double occupancy = s->negate ? value / white : (white - value) / white;
    if (s->mode == RAW)
        occupancy = round(value / white * 255) / 100;
    if (occupancy > s->occupied && occupancy <= 1)
        return KB_CELL_OCCUPIED;
    return occupancy < s->free ? KB_CELL_FREE : KB_CELL_UNKNOWN;
}

static kb_status fill_cells(kb_document *document, const kb_raster *image, const shading *s,
                            kb_ros_map *map, kb_error *error)
{
    if (image->white == 0)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: a map needs an image, such as PGM or PNG, and this has heights",
                       map->image);
    map->columns = image->columns;
    map->rows = image->rows;
    map->cells = kb_document_allocate(document, map->columns, map->rows);
    if (!map->cells)
        return kb_fail_memory(error);
    for (size_t row = 0; row < map->rows; row++) {
        const float *values = image->values + (map->rows - 1 - row) * map->columns;
        for (size_t column = 0; column < map->columns; column++) {
            const bool grey = round(values[column] / image->white * 255) == KB_UNKNOWN_GREY;
            const kb_occupancy cell = grey && s->blocks_grey
                                          ? KB_CELL_OCCUPIED
                                          : classify(s, values[column], image->white);
            map->cells[row * map->columns + column] = (unsigned char)cell;
            map->free_greys += grey && cell == KB_CELL_FREE && s->mode == TRINARY;
        }
    }
    map->free_threshold = s->free;
    return KB_OK;
}

static kb_status read_image(kb_document *document, kb_files *files, const shading *s,
                            kb_ros_map *map, kb_error *error)
{
    const kb_file *file = NULL;
    KB_TRY(kb_files_read(files, map->image, &file, error));
    kb_raster image;
    kb_status status = kb_raster_read(file, &image, error);
    if (status == KB_OK)
        status = fill_cells(document, &image, s, map, error);
    free(image.values);
    return status;
}

/* map_saver writes a yaw of nan or -nan for a map whose orientation was never set. */
static kb_status read_origin(const kb_yaml *value, kb_ros_map *map, kb_error *error)
{
    kb_yaml position = *value;
    if (value->kind == KB_YAML_LIST && value->count == 3) {
        const char *yaw = value->items[2]->text;
        map->lacks_yaw = kb_compare_names(yaw + strspn(yaw, "+-."), "nan") == 0;
        position.count -= map->lacks_yaw;
    }
    return kb_yaml_metres(&position, map->lacks_yaw ? 2 : 3, map->origin, error);
}

/* Other keys are passed over, as map_server does: tools add their own. */
kb_status kb_ros_map_read(kb_document *document, kb_files *files, const char *path,
                          bool blocks_grey, kb_ros_map *map, kb_error *error)
{
    const kb_yaml *root = NULL, *value = NULL;
    const kb_file *file = NULL;
    shading s = {.blocks_grey = blocks_grey};
    KB_TRY(kb_files_read(files, path, &file, error));
    if (kb_is_moving_ai(file)) {
        *map = (kb_ros_map){.image = path, .resolution = 1};
        return read_image(document, files, &(shading){.occupied = 0.5, .free = 0.5}, map, error);
    }
    KB_TRY(kb_document_read(document, files, path, &root, error));
    KB_TRY(kb_yaml_expect(root, KB_YAML_MAP, error));
    KB_TRY(kb_yaml_require_lengths(root, "resolution", "a ROS map", 1, &map->resolution, error));
    KB_TRY(kb_yaml_require(root, "origin", "a ROS map", &value, error));
    KB_TRY(read_origin(value, map, error));
    KB_TRY(read_shading(root, &s, error));

    KB_TRY(kb_yaml_require(root, "image", "a ROS map", &value, error));
    KB_TRY(kb_yaml_path(document, value, &map->image, error));
    return kb_yaml_blame(value, read_image(document, files, &s, map, error), error);
}
