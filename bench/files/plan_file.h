/* Plans as JSON. docs/commands.md describes the format. */
#ifndef KB_BENCH_FILES_PLAN_FILE_H
#define KB_BENCH_FILES_PLAN_FILE_H

#include "core/plan.h"
#include "core/problem.h"
#include "core/text.h"

enum { KB_PLAN_FORMAT = 1 };

/* Appends the plan, an edge a line, in numbers that read back exactly. What the plan does not claim
 * is left out; any other number that is not finite becomes null. */
kb_status kb_plan_to_json(const kb_plan *plan, const kb_problem *problem, const char *engine_name,
                          kb_text *json, kb_error *error);

#endif
