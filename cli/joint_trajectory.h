/* A plan as ROS's message trajectory_msgs/JointTrajectory. */
#ifndef KB_CLI_JOINT_TRAJECTORY_H
#define KB_CLI_JOINT_TRAJECTORY_H

#include "physics/checker/plan_sampler.h"

/* Prints JSON, which ROS's tools read as YAML. `sampler` has just begun. Bad input for a robot that
 * is no set of joints on a fixed base. */
kb_status kb_print_joint_trajectory(kb_plan_sampler *sampler, double period, bool for_ros_1,
                                    kb_error *error);

#endif
