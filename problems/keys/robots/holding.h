/* What an arm holds, and the obstacles that it may touch. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_HOLDING_H
#define KB_PROBLEMS_KEYS_ROBOTS_HOLDING_H

#include "models/articulated/arm.h"
#include "problems/keys/keys.h"

/* Reads the key `holding`. A held thing with a name is a link of its own, in a copy of `*urdf` that
 * lives in `scratch`. */
kb_status kb_read_holding(const kb_problem_reader *in, const kb_yaml *list, kb_document *scratch,
                          const kb_urdf **urdf, kb_arm_choice *choice, kb_error *error);
void kb_write_holding(const kb_urdf *urdf, const kb_arm_choice *choice, kb_text *json);

/* Reads the key `touching` into an arm that is built, and writes it if it has a pair. */
kb_status kb_read_touching(const kb_problem_reader *in, const kb_yaml *list, const kb_urdf *urdf,
                           kb_arm *arm, kb_error *error);
void kb_write_touching(const kb_arm *arm, kb_text *json);

#endif
