/* A problem's `robot: {states: ..., controls: ..., equations: ...}`. docs/reference/equations.md
 * has its keys. */
#ifndef KB_PROBLEMS_EQUATIONS_READ_H
#define KB_PROBLEMS_EQUATIONS_READ_H

#include "core/search/problem.h"
#include "models/equations/equations.h"
#include "problems/yaml/values.h"

/* Whether the value of `robot` is meant for such a one. */
bool kb_describes_equations(const kb_yaml *robot);

/* Compiles the robot for the values that `overrides`, the problem's `parameters` or NULL, gives its
 * parameters. The model is in `memory`, and needs kb_release_equations whether or not this
 * succeeds. */
kb_status kb_read_equations(kb_document *memory, const kb_yaml *robot, const kb_yaml *overrides,
                            const kb_model **model, kb_error *error);

/* The same for a robot that a program gives. */
kb_status kb_read_dynamics(kb_document *memory, const kb_dynamics_def *def,
                           const kb_yaml *overrides, const kb_model **model, kb_error *error);

/* These two pass over any other robot. The first follows the reading of the world. */
kb_status kb_fit_equations(const kb_yaml *robot_map, kb_robot *robot, kb_problem *problem,
                           kb_error *error);
void kb_release_equations(const kb_model *model);

#endif
