/* libkinobench: all of its headers, and the rules that they share.
 *
 * A struct whose name ends in _def is the caller's. Set its `size` to its sizeof; members that are
 * left 0 take their defaults. Every other struct is the library's, and a later release may add
 * members at its end: keep pointers to it, never copies.
 *
 * A call that makes something sets its pointer to NULL on failure. Each call that frees takes NULL
 * too, and objects may be freed in any order. `error` may be NULL. A call that gives KB_BAD_INPUT
 * has changed nothing. Nothing here prints, exits or forks.
 *
 * Separate objects may be used from separate threads at once. One object may be too, by calls that
 * take it as const; any other call needs it alone, but for kb_solver_cancel. */
#ifndef KINOBENCH_KINOBENCH_H
#define KINOBENCH_KINOBENCH_H

#include "kinobench/catalogue.h"
#include "kinobench/execution.h"
#include "kinobench/guidance.h"
#include "kinobench/motion.h"
#include "kinobench/scenario.h"
#include "kinobench/solver.h"

#endif
