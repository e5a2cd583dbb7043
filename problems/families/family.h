/* Families: problems whose `generate` leaves obstacles, start and goal to chance. */
#ifndef KB_PROBLEMS_FAMILIES_FAMILY_H
#define KB_PROBLEMS_FAMILIES_FAMILY_H

#include "problems/yaml/values.h"

enum { KB_MAX_INSTANCES = 10000 };

/* Instance 3 of "forest" is named "forest#3". This gives the "#3" of such a name, or NULL. */
const char *kb_instance_suffix(const char *name);

/* The instances that a flattened problem stands for: `count` of them from `first`, which is 0 if
 * the problem is no family. */
kb_status kb_family_range(const kb_yaml *map, uint64_t *first, uint64_t *count, kb_error *error);

/* Replaces a family's map by the plain problem of the first instance that it stands for, and leaves
 * any other alone. `document` starts empty, and holds the result. The instance depends on its
 * number, the rules, the world and the robot's size, and on nothing else. */
kb_status kb_family_draw(kb_document *document, kb_files *files, const kb_yaml **map,
                         kb_error *error);

#endif
