/* One run of a program, which the job drives as it does any planner. */
#ifndef KB_SOLVE_PROGRAMS_SESSION_H
#define KB_SOLVE_PROGRAMS_SESSION_H

#include "solve/job.h"

enum { KB_MAX_PROGRAM_PLANS = 10000 };

/* It has no `create`. A round lasts until the program has done iterations, sent a plan or ended, or
 * the run is over; so it may hold no iteration, or more than were allowed. */
extern const kb_algorithm kb_command_planner;

/* Starts the job's program, on the clock that the tally holds. Keeps the tally's `program_` members
 * up to date. */
kb_status kb_session_open(const kb_job *job, kb_simulator *simulator, kb_tally *tally,
                          void **opened, kb_error *error);

/* Whether the program has ended its search. */
bool kb_session_is_over(const void *planner);

/* Stops the program and all that it started, while the planner's clock stands; and lets them go on.
 */
void kb_session_hold(void *planner);
void kb_session_release(void *planner);

#endif
