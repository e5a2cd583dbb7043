/* Which links may touch, by a MoveIt SRDF. */
#ifndef KB_PROBLEMS_URDF_SRDF_H
#define KB_PROBLEMS_URDF_SRDF_H

#include "models/articulated/arm.h"
#include "problems/urdf/xml.h"

/* Fills in `choice->allowed`, which is empty. A link that the URDF lacks sets `warning`. */
kb_status kb_srdf_allow(const kb_xml *root, const kb_urdf *urdf, kb_arm_choice *choice,
                        kb_error *warning, kb_error *error);

#endif
