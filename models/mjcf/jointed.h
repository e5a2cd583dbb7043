/* An MJCF robot that is no more than hinges, sliders and motors, as a URDF robot is described. */
#ifndef KB_MODELS_MJCF_JOINTED_H
#define KB_MODELS_MJCF_JOINTED_H

#include "models/articulated/articulated.h"
#include "models/mjcf/robot.h"

/* Fills in what models/symbolic/derived.h reads of a zeroed `jointed`. Bad input, with the cause,
 * if the robot is more than that. */
kb_status kb_mjcf_articulate(const kb_mjcf_robot *robot, kb_articulated *jointed, kb_error *error);

#endif
