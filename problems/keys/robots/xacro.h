/* The URDF or xacro file of a problem's robot or arm, and the keys `args` and `xacro` beside it. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_XACRO_H
#define KB_PROBLEMS_KEYS_ROBOTS_XACRO_H

#include "problems/keys/keys.h"
#include "problems/xacro/xacro.h"

typedef struct kb_description {
    const char *path;
    const kb_file *text; /* that was read as URDF, and that the database keeps */
    const char *json;    /* the two keys, as members; they are no part of a hash */
} kb_description;

/* `name` names the file, and `map` may have the keys. Give `*urdf` to kb_release_shared. */
kb_status kb_read_description(const kb_problem_reader *in, const kb_yaml *map, const kb_yaml *name,
                              kb_description *description, kb_urdf **urdf, kb_error *error);

/* Once the problem's meshes are read: keeps what figures need of the file, which they outlive. */
kb_status kb_keep_urdf_source(kb_resolved_problem *resolved, const kb_description *description,
                              kb_urdf_source *source, kb_error *error);

void kb_write_description_keys(const kb_description *description, kb_text *json);

#endif
