/* The key `arm` of a problem. docs/reference/arm.md describes it. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_ARM_H
#define KB_PROBLEMS_KEYS_ROBOTS_ARM_H

#include "core/base/embedded.h"
#include "models/articulated/urdf.h"
#include "problems/keys/keys.h"

extern const kb_embedded kb_builtin_arms[];

kb_key_reader kb_read_arm;
kb_key_writer kb_write_arm, kb_identify_arm;

/* Only the URDF that the key names. Give it to kb_release_shared, after a failure too. */
kb_status kb_read_arm_urdf(const kb_problem_reader *in, const kb_yaml *value, kb_urdf **urdf,
                           kb_error *error);

/* A continuous joint may not make half a turn in a step. One whose speed is as good as unlimited is
 * held to a little less, where another would be refused. */
void kb_fit_arm_to_step(kb_resolved_problem *resolved);

#endif
