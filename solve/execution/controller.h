/* Feedback that keeps a robot on a plan. A controller knows the problem and the plan alone, and
 * sees the robot's motion through propagation. docs/guides/execution.md describes each. */
#ifndef KB_SOLVE_EXECUTION_CONTROLLER_H
#define KB_SOLVE_EXECUTION_CONTROLLER_H

#include "solve/execution/mppi.h"

typedef enum kb_feedback_kind { KB_OPEN_LOOP, KB_LQR, KB_MPPI } kb_feedback_kind;

/* "none", "lqr" and "mppi", then NULL. */
extern const char *const kb_feedback_names[];

typedef struct kb_feedback_choice {
    kb_feedback_kind kind;
    double parameters[KB_MAX_PARAMETERS];
} kb_feedback_choice;

/* From a name, or a map of `use` and parameters. NULL is lqr. */
kb_status kb_read_feedback(const kb_yaml *value, kb_feedback_choice *choice, kb_error *error);
void kb_write_feedback(kb_text *json, const char *key, const kb_feedback_choice *choice);

/* It points into itself, so it does not move. */
typedef struct kb_feedback {
    kb_feedback_kind kind;
    kb_nominal nominal;
    kb_reference steps;
    kb_reference periods; /* the gains are for a call as each of these begins */
    double period;        /* for a caller with a fixed rate: the parameter, or else the step */
    kb_lqr lqr;
    kb_receding mppi;
    double time, lag, pace; /* of the last call: the plan is `lag` seconds behind the clock */
} kb_feedback;

/* `resolved` outlives it; the plan need not. Free it after a failure too. */
kb_status kb_feedback_init(kb_feedback *feedback, const kb_resolved_problem *resolved,
                           const kb_plan *plan, const kb_feedback_choice *choice, kb_error *error);
void kb_feedback_free(kb_feedback *feedback);

/* Before another drive of the plan. */
void kb_feedback_reset(kb_feedback *feedback, kb_random random);

/* The control to hold for `seconds`, within its limits, for a robot whose own coordinates are
 * `sensed` at a time since the plan's start. Past the overtime it steers for the last state. A time
 * before the last call's begins the plan again. */
void kb_feedback_control(kb_feedback *feedback, double time, double seconds, const double *sensed,
                         double *control);

/* The state of the plan that it steers for at a time since the last call. The plan has a step. */
void kb_feedback_target(const kb_feedback *feedback, double time, double *state);

#endif
