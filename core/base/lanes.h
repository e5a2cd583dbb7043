/* The lane type, which is public because plugins' robots are written over it too. Here,
 * kb_add_lane_source (cmake/InstructionSets.cmake) compiles a file for each instruction set. */
#ifndef KB_CORE_BASE_LANES_H
#define KB_CORE_BASE_LANES_H

#include "kinobench/lanes.h"

#endif
