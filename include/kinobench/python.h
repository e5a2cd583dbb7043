/* libkinobench: for its own Python package alone. */
#ifndef KINOBENCH_PYTHON_H
#define KINOBENCH_PYTHON_H

#include "kinobench/scenario.h"

/* The table of functions by which the package hosts planners; NULL unless `interface` is this
 * release's. What the table holds is private, and changes between releases. */
KB_API const void *kb_python_functions(unsigned interface);

#endif
