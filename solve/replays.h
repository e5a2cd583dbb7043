/* What a finished run records about its engine, and about its plan in other simulations.
 * docs/reference/physics.md lists the measurements. */
#ifndef KB_SOLVE_REPLAYS_H
#define KB_SOLVE_REPLAYS_H

#include "solve/job/job.h"
#include "solve/job/tally.h"

/* A suite's `replay`: the engines on which each final plan is tried. Bit i of a set stands for
 * kb_engine_at(i), and KB_REPLAY_FINE for the run's own at a tenth of its step. */
enum { KB_REPLAY_FINE = 1 << 16 };

/* A name or a list of names; `value` may be NULL. KB_FAILED if this machine lacks one. */
kb_status kb_read_replays(const kb_yaml *value, unsigned *engines, kb_error *error);

/* Nothing for an empty set. */
void kb_write_replays(kb_text *json, unsigned engines);

/* Adds to the tally's measurements, off the planner's clock. `plan` is NULL if there is none. */
kb_status kb_measure_replays(const kb_job *job, const kb_simulator *simulator, const kb_plan *plan,
                             kb_tally *tally, kb_error *error);

#endif
