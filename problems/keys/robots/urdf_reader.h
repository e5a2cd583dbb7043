/* What the readers of `robot: {urdf: FILE, ...}` share. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_URDF_READER_H
#define KB_PROBLEMS_KEYS_ROBOTS_URDF_READER_H

#include "models/articulated/articulated.h"
#include "problems/keys/keys.h"

typedef struct kb_urdf_reader {
    const kb_problem_reader *problem;
    const kb_yaml *map;
    kb_document *memory;
    kb_urdf_choices *choices;
    const kb_urdf *urdf;
    kb_error *error;
} kb_urdf_reader;

/* Links and joints are named by a name, a list of names, or a map that gives each a number. The
 * second leaves `*number` alone if the name has none, and refuses a joint that is not free. */
size_t kb_urdf_name_count(const kb_yaml *value);
kb_status kb_read_urdf_name(const kb_urdf_reader *in, const kb_yaml *value, size_t index,
                            bool of_joint, size_t *link, double *number);

/* The keys `controls` and `thrusters`. */
kb_status kb_read_urdf_controls(const kb_urdf_reader *in);
void kb_write_urdf_controls(const kb_urdf_choices *choices, kb_text *json);

/* If self-collision is chosen: reads `srdf` and `allowed` for a robot that is otherwise complete,
 * and writes them resolved. */
kb_status kb_read_urdf_self_collision(const kb_urdf_reader *in, kb_articulated *robot,
                                      kb_text *json);

#endif
