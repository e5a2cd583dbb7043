/* A table of durations and controls, as CSV. docs/reference/plans.md describes the forms. */
#ifndef KB_PROBLEMS_CONTROLS_FILE_H
#define KB_PROBLEMS_CONTROLS_FILE_H

#include "core/search/plan.h"
#include "core/search/problem.h"
#include "problems/files/files.h"

enum { KB_MAX_CONTROL_ROWS = 5000000 };

/* Replaces `plan` by one that claims no states and no cost. Its durations are not negative, and
 * come to at most KB_MAX_PLAN_STEPS; its controls are finite, and may be past their limits. Free it
 * even on failure. */
kb_status kb_controls_parse(const kb_file *file, const kb_problem *problem, kb_plan *plan,
                            kb_error *error);

#endif
