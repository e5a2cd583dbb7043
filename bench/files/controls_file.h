/* A table of durations and controls, as CSV. docs/commands.md describes the forms. */
#ifndef KB_BENCH_FILES_CONTROLS_FILE_H
#define KB_BENCH_FILES_CONTROLS_FILE_H

#include "bench/files/files.h"
#include "core/plan.h"
#include "core/problem.h"

enum { KB_MAX_CONTROL_ROWS = 5000000 };

/* Replaces `plan` by one that claims no states and no cost. Its durations are not negative, and
 * come to at most KB_MAX_PLAN_STEPS; its controls are finite, and may be past their limits. Free it
 * even on failure. */
kb_status kb_controls_parse(const kb_file *file, const kb_problem *problem, kb_plan *plan,
                            kb_error *error);

#endif
