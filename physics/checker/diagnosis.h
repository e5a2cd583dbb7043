/* Quick trials of a valid problem, with a fixed seed, for set-ups in which no planner does well.
 * They sample, so each is grounds for a warning and never for a refusal. */
#ifndef KB_PHYSICS_CHECKER_DIAGNOSIS_H
#define KB_PHYSICS_CHECKER_DIAGNOSIS_H

#include "physics/engine.h"

/* Sets `blocked` if no state that was tried in the goal, or the region, of that index
 * (kb_target_at) is valid. `error` then says what is wrong at its centre, worded as by
 * kb_replay_fault. */
kb_status kb_diagnose_goal(const kb_problem *problem, const kb_engine *engine, size_t goal,
                           bool *blocked, kb_error *error);

/* The furthest from the start that one valid edge was seen to end, in the problem's metric. The
 * search stops once that is above `enough`. */
kb_status kb_diagnose_reach(const kb_problem *problem, const kb_engine *engine, double enough,
                            double *reach, kb_error *error);

/* How far halving the time step moves the end of a random edge, as a share of the edge's length:
 * the median over a short walk. Infinite if the simulation blows up on most edges. */
kb_status kb_diagnose_step(const kb_problem *problem, const kb_engine *engine, double *share,
                           kb_error *error);

#endif
