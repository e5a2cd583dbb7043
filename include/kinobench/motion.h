/* libkinobench: where a robot may be, and how it moves.
 *
 * Arrays of states, controls and times have one row after another. A state that is given has either
 * the named coordinates or the size of a whole state (kb_scenario_state_size); the two differ only
 * on a rigid-body engine. There named coordinates are completed as a problem's start is, and a
 * whole state, which the library gave for the same start, carries on to the bit. States that are
 * answered are whole. */
#ifndef KINOBENCH_MOTION_H
#define KINOBENCH_MOTION_H

#include "kinobench/scenario.h"

typedef struct kb_states_def {
    size_t size;
    size_t count;
    const double *states;
    size_t state_size;
} kb_states_def;

/* Each array has an entry a state. */
typedef struct kb_validity {
    size_t count;
    const bool *valid; /* within bounds and free of collision, by the checker's tests */
    /* In metres, to the nearest obstacle, wall or terrain: not above 0 in collision, and infinite
     * without a world. For an arm, and over terrain, it is a lower bound. */
    const double *clearances;
    const char *const *reasons; /* NULL where valid */
} kb_validity;

KB_API kb_status kb_scenario_test_states(const kb_scenario *scenario, const kb_states_def *def,
                                         kb_validity **validity, kb_error *error);
KB_API void kb_validity_free(kb_validity *validity);

/* A batch of edges: each holds one control from one state. */
typedef struct kb_edges_def {
    size_t size;
    size_t count;
    const double *states;
    size_t state_size;
    const double *controls;
    size_t control_size;
    const double *durations; /* seconds, above 0 */

    /* Each replays edges one by one, which is many times slower than the batch. */
    bool explain; /* give the reasons */
    bool trace;   /* give the reasons, and the states on the way */

    /* Optional. Once another thread or a signal handler sets it, the call soon gives KB_FAILED. */
    const volatile bool *cancel;
} kb_edges_def;

/* Each array has a row an edge, but for the last two. */
typedef struct kb_propagation {
    size_t count, state_size;
    const bool *valid;    /* within limits and bounds, and free of collision, all the way */
    const double *states; /* where it ends; not numbers unless valid */
    const double *costs;  /* infinite unless valid */

    /* The cheapest step at which it was inside a goal, even if it failed later. The cost includes
     * the terminal cost. Both are infinite if it met no goal. */
    const double *arrival_costs, *arrival_durations;

    /* With `explain` or `trace`, else NULL. For a valid edge: NULL, and infinite. */
    const char *const *reasons;
    const double *failure_times; /* seconds, to the end of the step that failed */

    /* With `trace`, else NULL. Edge i has the rows from path_offsets[i] up to path_offsets[i + 1]:
     * its start, and the end of each step up to any that failed. */
    const size_t *path_offsets;
    const double *path_times, *path_states;
} kb_propagation;

/* The planners' own propagation. Each answer depends on that edge alone. An edge that fails, as by
 * a control past its limits, is an answer; a number that is not finite is bad input. */
KB_API kb_status kb_scenario_propagate(kb_scenario *scenario, const kb_edges_def *def,
                                       kb_propagation **propagation, kb_error *error);
KB_API void kb_propagation_free(kb_propagation *propagation);

typedef struct kb_sample_def {
    size_t size;
    const kb_plan_def *plan;
    const double *times; /* seconds from its start, in any order */
    size_t count;
    double period; /* in place of those two: 0, each multiple of this, and the plan's end */
} kb_sample_def;

/* Each array has a row a time. A time past the plan's end counts as its end. */
typedef struct kb_trajectory {
    size_t count, state_size, control_size;
    const double *times, *states;
    /* The one in force from then on; at the end, the last. Not numbers if the plan has no edge. */
    const double *controls;
    double duration; /* of the whole plan */
} kb_trajectory;

/* Integrates the plan's controls from the scenario's start, as the checker does, but tests nothing.
 * A time inside a step is reached by a shorter step, not by interpolation. */
KB_API kb_status kb_scenario_sample(const kb_scenario *scenario, const kb_sample_def *def,
                                    kb_trajectory **trajectory, kb_error *error);
KB_API void kb_trajectory_free(kb_trajectory *trajectory);

#endif
