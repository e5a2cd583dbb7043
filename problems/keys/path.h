/* The keys `path` and `repeat`, which make an obstacle move. docs/reference/moving-obstacles.md has
 * them. */
#ifndef KB_PROBLEMS_KEYS_PATH_H
#define KB_PROBLEMS_KEYS_PATH_H

#include "core/geometry/moving_obstacle.h"
#include "problems/yaml/values.h"

static inline bool kb_has_path(const kb_yaml *obstacle)
{
    return kb_yaml_get(obstacle, "path") || kb_yaml_get(obstacle, "repeat");
}

/* Fills in all but the obstacle's shape and place, and replaces `*map` by the keys of that shape,
 * which stands at the first point. What it keeps is in `memory`. */
kb_status kb_read_path(kb_document *memory, const kb_yaml **map, size_t dimensions,
                       kb_moving_obstacle *obstacle, kb_error *error);

/* Adds those keys to the obstacle that was written last. */
void kb_write_path(const kb_moving_obstacle *obstacle, size_t dimensions, kb_text *json);

#endif
