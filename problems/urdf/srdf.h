/* Which links may touch, and which joints are a group, by a MoveIt SRDF. */
#ifndef KB_PROBLEMS_URDF_SRDF_H
#define KB_PROBLEMS_URDF_SRDF_H

#include "models/articulated/arm.h"
#include "problems/urdf/xml.h"

/* Fills in `choice->allowed`, which is empty. A link that the URDF lacks sets `warning`. */
kb_status kb_srdf_allow(const kb_xml *root, const kb_urdf *urdf, kb_arm_choice *choice,
                        kb_error *warning, kb_error *error);

/* Sets `members` for each link whose joint is in the group, fixed or not. Links and joints that the
 * URDF lacks are passed over. */
kb_status kb_srdf_group(const kb_xml *root, const kb_urdf *urdf, const char *name, bool *members,
                        kb_error *error);

#endif
