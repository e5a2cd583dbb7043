/* The key `robot: {python: FILE.py:NAME}`, which names a kinobench.Robot. */
#ifndef KB_PROBLEMS_KEYS_ROBOTS_PYTHON_ROBOT_H
#define KB_PROBLEMS_KEYS_ROBOTS_PYTHON_ROBOT_H

#include "problems/keys/keys.h"

/* One that was traced becomes its equations. Any other is written and hashed as its source. */
kb_status kb_read_python_robot(const kb_problem_reader *in, const kb_yaml *map, kb_error *error);

#endif
