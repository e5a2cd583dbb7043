/* One run of a program, as the run's driver. */
#ifndef KB_SOLVE_PROGRAMS_SESSION_H
#define KB_SOLVE_PROGRAMS_SESSION_H

#include "solve/job/driver.h"

enum { KB_MAX_PROGRAM_PLANS = 10000 };

/* A round lasts until the program has done iterations, sent a plan or ended, or the run is over; so
 * it may hold no iteration, or more than were allowed. While the planner's clock stands, so do the
 * program and all that it started. Keeps the tally's `program_` members up to date. */
kb_driver_create kb_session_create;

#endif
