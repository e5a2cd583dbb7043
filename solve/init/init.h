/* A first problem for a robot's file, guessed from its build. docs/reference/init-rules.md has the
 * rules. */
#ifndef KB_SOLVE_INIT_INIT_H
#define KB_SOLVE_INIT_INIT_H

#include "core/base/log.h"
#include "problems/xacro/xacro.h"

typedef struct kb_init_request {
    kb_xacro_request file;    /* URDF, xacro or MJCF, by an absolute path */
    const char *written_path; /* of that file, as the problem is to name it */
    const char *problem_path; /* for the commands in its comments */
    const char *engine;       /* or NULL */
    const kb_log *log;
} kb_init_request;

/* Appends the problem, as commented YAML, and a line that says what the robot was taken for. The
 * same files give the same text. It is a warning if the default planner found no plan. */
kb_status kb_init_problem(const kb_init_request *request, kb_text *problem, kb_text *summary,
                          kb_error *error);

#endif
