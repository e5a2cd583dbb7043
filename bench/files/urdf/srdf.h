/* Which links may touch, by a MoveIt SRDF. */
#ifndef KB_BENCH_FILES_URDF_SRDF_H
#define KB_BENCH_FILES_URDF_SRDF_H

#include "bench/files/problem_keys.h"
#include "bench/files/urdf/xml.h"
#include "models/arm.h"

/* Fills in `choice->allowed`, which is empty. A link that the URDF lacks is a warning. */
kb_status kb_srdf_allow(const kb_xml *root, const kb_urdf *urdf, kb_arm_choice *choice,
                        kb_resolved_problem *resolved, kb_error *error);

#endif
