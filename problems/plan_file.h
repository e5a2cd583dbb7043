/* Plans as JSON. docs/reference/plans.md describes the format. */
#ifndef KB_PROBLEMS_PLAN_FILE_H
#define KB_PROBLEMS_PLAN_FILE_H

#include "core/base/text.h"
#include "core/search/plan.h"
#include "core/search/problem.h"
#include "problems/yaml/document.h"

enum { KB_PLAN_FORMAT = 1 };

/* Appends the plan, an edge a line, in numbers that read back exactly. What the plan does not claim
 * is left out; any other number that is not finite becomes null. */
kb_status kb_plan_to_json(const kb_plan *plan, const kb_problem *problem, const char *engine_name,
                          kb_text *out, kb_error *error);

/* What a plan says it was made for. Each is NULL if it does not say, and lives in the document. */
typedef struct kb_plan_origin {
    const char *problem, *engine;
} kb_plan_origin;

/* Takes a trajectory of Dynobench's too. Replaces `plan`; free it even on failure. Bad input is
 * what cannot be a plan for the problem's robot. Whether it is a valid one, its limits and
 * durations too, is the checker's to say. */
kb_status kb_plan_from_json(const kb_yaml *root, const kb_problem *problem, kb_plan *plan,
                            kb_plan_origin *origin, kb_error *error);

#endif
