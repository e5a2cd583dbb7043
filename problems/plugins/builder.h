/* The public kb_builder, over a kb_robot. */
#ifndef KB_PROBLEMS_PLUGINS_BUILDER_H
#define KB_PROBLEMS_PLUGINS_BUILDER_H

#include "kinobench/robot.h"
#include "models/model.h"

/* Has the def describe a robot that has its parameters and nothing else yet, and checks all that it
 * says. */
kb_status kb_build_robot(const kb_robot_def *def, kb_robot *robot, kb_error *error);

#endif
