/* An episode as a run's driver. Its round is a cycle, and its one plan is the path that the robot
 * drove, once it has arrived. */
#ifndef KB_SOLVE_EPISODES_DRIVER_H
#define KB_SOLVE_EPISODES_DRIVER_H

#include "solve/job/driver.h"

kb_driver_create kb_episode_driver_create;

#endif
