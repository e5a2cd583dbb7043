/* What the readers of a world's keys share. */
#ifndef KB_PROBLEMS_KEYS_WORLD_H
#define KB_PROBLEMS_KEYS_WORLD_H

#include "problems/keys/keys.h"

/* Whether the key is there, with x and y alone. */
static inline bool kb_is_flat(const kb_yaml *map, const char *key)
{
    const kb_yaml *value = kb_yaml_get(map, key);
    return value && value->kind == KB_YAML_LIST && value->count == 2;
}

typedef struct kb_shared_terrain {
    kb_terrain terrain;
    uint64_t hash;    /* of the grid and its heights */
    const char *json; /* its keys, with the units that its file implies; after the heights */
    float heights[];
} kb_shared_terrain;

/* bounds.c. Sets the world's min and max in the axes from `first` on, to the least box of
 * whole metres with 5 m to spare around the robot and the obstacles. Over a terrain it starts 5 m
 * under the lowest ground. */
void kb_default_bounds(const kb_problem *problem, kb_world *world, size_t first);

/* terrain.c. `bounds` has the world's min and max in x and y, or is NULL if none are given.
 */
kb_status kb_read_terrain(const kb_problem_reader *in, const kb_yaml *value, const kb_world *bounds,
                          kb_error *error);

/* map.c. Adds the map's boxes to the obstacles. Unless `bounded`, it also sets the world's
 * min and max in x and y. */
kb_status kb_read_map(const kb_problem_reader *in, const kb_yaml *value, bool bounded,
                      kb_error *error);

/* forest.c. Adds the trees to the obstacles. `bounded` says whether the world has its min
 * and max in x and y. */
kb_status kb_read_forest(const kb_problem_reader *in, const kb_yaml *value, bool bounded,
                         kb_error *error);

#endif
