/* A scenario's insides, and what the files of libkinobench do with one. */
#ifndef KB_LIBRARY_SCENARIO_H
#define KB_LIBRARY_SCENARIO_H

#include "kinobench/dynamics.h"
#include "library/call.h"
#include "physics/checker/replay.h"
#include "problems/plugins/view.h"
#include "problems/problem.h"
#include "solve/experiment.h"
#include "solve/run.h"

#include <pthread.h>

/* What was read from files. Copies of a scenario share it, in any threads. */
typedef struct kb_loaded {
    kb_resolved_problem *resolved;
    size_t state_size;    /* of a whole state */
    pthread_mutex_t lock; /* of `files`, to which a planner's name may add a plugin */
    kb_files files;
    kb_dynamics_def dynamics; /* if its `robot` is not NULL, to read the problem again */
    bool returned;            /* it was borrowed from a planner that is gone (library/hosted.h) */
} kb_loaded;

/* It points into itself, so it does not move. */
struct kb_scenario {
    /* Shared blocks (kb_hold_shared) that never change. The last three are NULL until an update. */
    kb_loaded *loaded;
    kb_goal *goals;
    kb_world *world; /* followed by its obstacles */
    struct kb_risk *risk;

    kb_resolved_problem current; /* a shallow copy of the loaded one, with the updates */
    kb_viewer viewer;

    /* Made by the first kb_scenario_propagate after an update. */
    kb_simulator *simulator;
    kb_edges edges;
};

/* Loads the def's `robots`, `planners`, `parts` and `plugins`. */
kb_status kb_load_extensions(kb_files *files, const kb_scenario_def *def, kb_error *error);

/* Releases all that it holds, and takes the place of `from`, which is freed. */
void kb_scenario_replace(kb_scenario *scenario, kb_scenario *from);

/* A copy with the update, which is our own def. `changes` becomes a set of kb_change. */
kb_status kb_scenario_updated(const kb_scenario *scenario, const kb_update_def *def,
                              kb_scenario **updated, unsigned *changes, kb_error *error);

static inline kb_status kb_check_loan(const kb_scenario *scenario, kb_error *error)
{
    if (scenario->loaded->returned)
        return kb_fail(error, KB_BAD_INPUT, "this belongs to a search that has ended");
    return KB_OK;
}

/* Bad input if the problem has an episode. `what` is such as "be updated". */
kb_status kb_refuse_episode(const kb_scenario *scenario, const char *what, kb_error *error);

/* Destroy it with kb_replay_destroy. */
static inline kb_status kb_scenario_replay(const kb_scenario *scenario, kb_replay **replay,
                                           kb_error *error)
{
    return scenario->current.engine->create_replay(&scenario->current.problem, replay, error);
}

/* Bad input unless these are rows of named coordinates or of whole states, whose attitudes are near
 * to unit quaternions. */
kb_status kb_check_states(const kb_scenario *scenario, const double *states, size_t count,
                          size_t state_size, const char *name, kb_error *error);

/* Copies one that passed, and wraps its angles and rescales its attitude as a file's are. */
void kb_take_state(const kb_space *space, const double *given, size_t size, double *state);

/* From a caller's kb_plan_def. Free `plan` after a failure too. */
kb_status kb_take_plan(const kb_problem *problem, const kb_plan_def *given, kb_plan *plan,
                       kb_error *error);

/* Fills in an experiment whose budget is set, from the def's planner, parameters and lists. It
 * lives in `memory` and in `own`, which starts zeroed. */
kb_status kb_choose_planner(const kb_scenario *scenario, const kb_solve_def *def, kb_files *own,
                            kb_document *memory, kb_experiment *experiment, kb_error *error);

/* A whole run, in the calling thread. */
kb_status kb_perform_job(const kb_scenario *scenario, kb_job job, const volatile bool *cancel,
                         kb_solution **solution, kb_error *error);

/* KB_FAILED if a plan of the run has failed its check. */
kb_status kb_fail_if_invalid(const kb_run *run, kb_error *error);

/* A kb_solution that points into a plan, and into itself. */
typedef struct kb_shown_solution {
    kb_solution solution;
    kb_plan_def plan;
} kb_shown_solution;

/* Shows the counts of a run, and a checked plan or NULL. It has no JSON. */
void kb_show_solution(kb_shown_solution *shown, const kb_run *run, const kb_plan *plan);

/* The same with a copy of the plan and its JSON, for kb_solution_free. */
kb_status kb_copy_solution(const kb_scenario *scenario, const kb_run *run, const kb_plan *plan,
                           kb_solution **solution, kb_error *error);

#endif
