/* Regions that a plan passes in order, before its goal. How many a motion has passed is a
 * coordinate of its state (core/search/added.h), so two states at one place differ if their
 * progress does. As with a goal, a region is passed where a step ends inside it. */
#ifndef KB_CORE_SEARCH_VIA_H
#define KB_CORE_SEARCH_VIA_H

#include "core/search/plan.h"
#include "core/search/problem.h"

enum { KB_MAX_VIA = 64 };

/* Adds that coordinate to a problem with regions. It has no weight until kb_scale_via. */
kb_status kb_add_via(kb_problem *problem, kb_error *error);

/* Puts states of different progress further apart than any two of the same. */
void kb_scale_via(kb_problem *problem);

/* From 0 to `via_count`, whatever number the state holds. */
static inline size_t kb_via_passed(const kb_problem *problem, const double *state)
{
    const double passed = problem->via_count > 0 ? state[problem->via_at] : 0;
    if (!(passed > 0))
        return 0;
    return passed < (double)problem->via_count ? (size_t)passed : problem->via_count;
}

/* Counts in `state` the next region if it holds the state, and so on. */
void kb_via_advance(const kb_problem *problem, double *state);

/* Gives a guess's states the progress that they show by themselves. */
void kb_via_fill_guess(const kb_problem *problem, kb_plan *plan);

/* Where a motion that has passed so many regions heads: the next one, or else the goals. */
typedef struct kb_targets {
    const kb_goal *first, *end;
} kb_targets;

static inline kb_targets kb_targets_after(const kb_problem *problem, size_t passed)
{
    return passed < problem->via_count
               ? (kb_targets){problem->via + passed, problem->via + passed + 1}
               : (kb_targets){problem->goals, problem->goals + problem->goal_count};
}

/* The goals and then the regions, by index. */
static inline size_t kb_target_count(const kb_problem *problem)
{
    return problem->goal_count + problem->via_count;
}

static inline const kb_goal *kb_target_at(const kb_problem *problem, size_t index)
{
    return index < problem->goal_count ? &problem->goals[index]
                                       : &problem->via[index - problem->goal_count];
}

/* Sets the coordinates that a goal or a region names to its centre. */
static inline void kb_move_to_centre(const kb_goal *target, double *state)
{
    for (size_t i = 0; i < target->metric.size; i++) {
        if (target->metric.weights[i] > 0)
            state[i] = target->state[i];
    }
}

/* kb_problem_sample for a state that has passed so many regions: the bias is to its targets. */
void kb_sample_after(const kb_problem *problem, size_t passed, double goal_bias, kb_random *random,
                     double *state);

#endif
