/* What a finished run records about its engine, and about its plan in other simulations.
 * docs/physics.md lists the measurements. */
#ifndef KB_SOLVE_REPLAYS_H
#define KB_SOLVE_REPLAYS_H

#include "solve/job/job.h"
#include "solve/job/tally.h"

/* Adds to the tally's measurements, off the planner's clock. `plan` is NULL if there is none. */
kb_status kb_measure_replays(const kb_job *job, const kb_simulator *simulator, const kb_plan *plan,
                             kb_tally *tally, kb_error *error);

#endif
