/* The arguments PROBLEM PLAN, which several commands share. */
#ifndef KB_CLI_GIVEN_PLAN_H
#define KB_CLI_GIVEN_PLAN_H

#include "cli/command.h"
#include "problems/plan_file.h"
#include "problems/problem.h"

typedef struct kb_given_plan {
    kb_resolved_problem *resolved;
    kb_plan plan;
    kb_plan_origin origin;
    bool is_table; /* of controls */
    const kb_file *file;
    kb_files files;
    kb_document document;
} kb_given_plan;

/* Reads both, with the options `plugin` and `engine`. Start from {0}; free it even on failure. */
kb_status kb_call_plan(const kb_call *call, bool takes_table, kb_given_plan *given,
                       kb_error *error);
/* The same on that engine, whatever the option says; NULL is the problem's. */
kb_status kb_call_plan_on(const kb_call *call, const char *engine, bool takes_table,
                          kb_given_plan *given, kb_error *error);
/* Replaces the plan by that of another file. */
kb_status kb_given_plan_read(kb_given_plan *given, const char *path, bool takes_table,
                             kb_error *error);
void kb_given_plan_free(kb_given_plan *given);

/* Bad input for what the checker would call invalid and no replay can follow: a negative duration,
 * or too many steps. */
kb_status kb_given_plan_can_be_followed(const kb_given_plan *given, kb_error *error);

/* Warns if it was made for another problem or engine. True for another engine. */
bool kb_warn_of_origin(const kb_given_plan *given);

#endif
