/* The key `arm` of a problem. docs/arm.md describes it. */
#ifndef KB_PROBLEMS_KEYS_ARM_H
#define KB_PROBLEMS_KEYS_ARM_H

#include "core/base/embedded.h"
#include "problems/keys/keys.h"

extern const kb_embedded kb_builtin_arms[];

kb_key_reader kb_read_arm;
kb_key_writer kb_write_arm, kb_identify_arm;

/* A continuous joint may not make half a turn in a step. One whose speed is as good as unlimited is
 * held to a little less, where another would be refused. */
void kb_fit_arm_to_step(kb_resolved_problem *resolved);

#endif
