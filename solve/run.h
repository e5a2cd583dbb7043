/* One run in this process: a search within a budget, whose plans are refined and then checked.
 *
 * A run lives between calls. Separate runs share nothing; one run is used by one thread at a time,
 * but for kb_run_stop. After a call that failed, its plans and counts can still be read, and it can
 * be destroyed. */
#ifndef KB_SOLVE_RUN_H
#define KB_SOLVE_RUN_H

#include "solve/diagnosis/diagnosis.h"
#include "solve/job/driver.h"

typedef struct kb_run kb_run;

/* Makes the simulator; the planner is made by the first round, on its clock. The job, its
 * kb_problem and the observer are copied, and what they point to must outlive the run. `observer`
 * may be NULL. `tally` is zeroed memory for the run to count in, or NULL for its own. */
kb_status kb_run_create(const kb_job *job, const kb_observer *observer, kb_tally *tally,
                        kb_run **created, kb_error *error);
void kb_run_destroy(kb_run *run); /* takes NULL too */

/* One short round, of at most `max_iterations` (above 0) and within the job's budget, which may be
 * empty. The first round makes the planner and has no iterations. New plans are checked off the
 * clock, and the observer is told. A round that passes the budget counts for nothing. */
kb_status kb_run_advance(kb_run *run, uint64_t max_iterations, kb_error *error);

/* For a job that defers checks, after a round that ended well: the plans that are claimed,
 * if they have changed since the last check, or else NULL. The second call checks those, and
 * pauses. */
const kb_plan *kb_run_unchecked(const kb_run *run, size_t *count);
kb_status kb_run_check(kb_run *run, kb_error *error);

/* The planner's clock runs from kb_run_advance or kb_run_change until this. */
void kb_run_pause(kb_run *run);

/* Whether the budget is spent, the search is exhausted, a plan was invalid or a stop is asked. */
bool kb_run_is_over(const kb_run *run);

/* Advances until it is over, and pauses. */
kb_status kb_run_complete(kb_run *run, kb_error *error);

/* From any thread: asks it to stop after the round under way, or takes that back. */
void kb_run_stop(kb_run *run, bool stop);

/* Goes on with another problem for the same robot. `changes`, a set of kb_change, says how it
 * differs. The planner keeps its tree if it can, and is otherwise made anew. The checked plans are
 * dropped; the clock, the counts and the budget go on. It is a round of no iterations. What the
 * last problem pointed to must live until this returns. Bad input for a command or an episode. */
kb_status kb_run_change(kb_run *run, const kb_problem *problem, unsigned changes, kb_error *error);

/* The checked plans, best first, with the checker's costs; NULL if there is none. They are valid
 * until the next round. `count` may be NULL. */
const kb_plan *kb_run_plans(const kb_run *run, size_t *count);

/* What the run ranks plans by: the stated cost, plus any price that its optimiser puts on
 * roughness.
 */
double kb_run_objective(const kb_run *run, const kb_plan *plan);

/* The last that counted. */
const kb_round *kb_run_round(const kb_run *run);

/* Its problem, simulator and planner. The planner is NULL for a command or an episode. */
const kb_searcher *kb_run_searcher(const kb_run *run);

/* Solved, unsolved or invalid; `why` is set to the reason, which may be empty. */
kb_run_status kb_run_outcome(const kb_run *run, kb_error *why);

/* Adds the measurements of solve/replays.h to the last round of a run that is complete. */
kb_status kb_run_measure(kb_run *run, kb_error *error);

/* Likewise for the job's trials. */
kb_status kb_run_execute(kb_run *run, kb_error *error);

/* For a run that is complete. The diagnosis is made if its job asks for one, it has no plan, and it
 * is no episode. */
kb_status kb_run_diagnose(const kb_run *run, kb_diagnosis *diagnosis, kb_error *error);

#endif
