/* Which of a robot's links may touch each other. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_SELF_COLLISION_H
#define KB_PROBLEMS_KEYS_ROBOTS_SELF_COLLISION_H

#include "models/articulated/arm.h"
#include "problems/keys/keys.h"

/* Fills in `choice->allowed`, from the keys `srdf` and `allowed` of `map`. */
kb_status kb_read_allowed(const kb_problem_reader *in, const kb_yaml *map, const kb_urdf *urdf,
                          kb_arm_choice *choice, kb_error *error);

/* As the key `allowed`, with the SRDF's pairs, so that the file itself need not be kept. */
void kb_write_allowed(const kb_urdf *urdf, const kb_arm_choice *choice, kb_text *json);

#endif
