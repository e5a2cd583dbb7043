/* A planning problem, as planners see it. It is constant while it is being solved, and whoever
 * filled it in owns what it points to. */
#ifndef KB_CORE_SEARCH_PROBLEM_H
#define KB_CORE_SEARCH_PROBLEM_H

#include "core/base/trig.h"
#include "core/geometry/world.h"
#include "core/search/metric.h"
#include "core/search/mobility.h"
#include "core/search/space.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum kb_cost {
    KB_COST_TIME,     /* seconds */
    KB_COST_DISTANCE, /* path length of the robot's position, or of its joint angles */
    KB_COST_EFFORT,   /* the integral of the squared controls */
    KB_COST_HEIGHT,   /* path length, plus `height_weight` for each metre up or down */
    KB_COST_RISK, /* seconds, plus what core/geometry/risk.h adds for each one near an obstacle */
    KB_COST_COUNT,
} kb_cost;

const char *kb_cost_name(kb_cost cost);

/* A ball around `state`, over the coordinates that the problem names. */
typedef struct kb_goal {
    double state[KB_MAX_COORDINATES];
    kb_metric metric;     /* the rules' distance, with weight 0 on the coordinates not named */
    double radius;        /* inside, no coordinate is further off than this over its weight */
    double terminal_cost; /* added to the cost of a plan that ends here */
} kb_goal;

/* Where a problem is looser than the defaults, which are all 0; `open` in kb_world is one more.
 * Planners use none of the tolerances: they are for the checker. */
typedef struct kb_rules {
    bool steps_only;    /* collision and bounds are tested where steps end, and not between */
    kb_metric distance; /* of goals, and of the next two; if its size is 0, the plain Euclidean */

    /* If above 0, the replay goes on from a state that the plan lists nearer than this: */
    double start_tolerance; /* to the problem's start */
    double step_tolerance;  /* to where an edge ends */

    double bound_tolerance; /* a state, a control or a model's limit may be passed by less */
    double depth_tolerance; /* with `steps_only`, the shape may be less deep in an obstacle */

    bool bounds_at_ends; /* as `steps_only`, for the bounds alone; see physics/survey.h */
    bool whole_steps;    /* stricter: kb_steps_of leaves no `rest` of any edge's duration */
} kb_rules;

enum { KB_MAX_STEP_ORDER = 4 };

typedef struct kb_problem {
    const char *name;
    const struct kb_robot *robot; /* models/model.h; opaque to planners */
    kb_space states;              /* the robot's, with its position bounded by the world */
    kb_space controls;
    size_t position_size;  /* how many leading coordinates are a position in the world */
    const kb_world *world; /* NULL if there is nothing to collide with */

    double start[KB_MAX_COORDINATES];
    const kb_goal *goals;
    size_t goal_count;
    kb_cost cost;
    double height_weight;       /* of KB_COST_HEIGHT, where coordinate 2 is z; not negative */
    const struct kb_risk *risk; /* of KB_COST_RISK, and else NULL */
    kb_metric metric;
    kb_rules rules;

    double time_step;              /* seconds */
    uint32_t substeps;             /* of a rigid-body engine in one of those, at least; 0 is 1 */
    uint32_t step_order;           /* of the error of each of those; 0 is 1 */
    uint32_t min_steps, max_steps; /* of a random edge */

    kb_mobility mobility; /* the robot's */
    const kb_maneuver *maneuvers;
    size_t maneuver_count;

    const struct kb_episode *episode; /* or NULL; problems/keys/episode.h, opaque to planners */

    /* What derived defaults rest on. kb_survey_on (physics/survey.h) fills these in. */
    size_t batch;       /* edges a round that suit the engine */
    double edge_length; /* the median distance between the ends of a random edge */

    size_t added_size; /* so many of the last states are not the robot's: core/search/added.h */
    size_t time_at;    /* the one of those that is the time; 0 if there is none */

    const kb_goal *via; /* regions to pass in order, before a goal: core/search/via.h */
    size_t via_count;
    size_t via_at; /* if there are any, the added coordinate that counts those passed */
} kb_problem;

#define KB_MAX_TIME 1e9 /* seconds */

/* How many leading coordinates of a state are the robot's own. */
static inline size_t kb_own_size(const kb_problem *problem)
{
    return problem->states.size - problem->added_size;
}

/* By the clock of the obstacles that move; 0 if none does. */
static inline double kb_time_of(const kb_problem *problem, const double *state)
{
    return problem->time_at ? state[problem->time_at] : 0;
}

/* That of a goal. `named` has 1 for each coordinate that it names, and else 0. */
kb_metric kb_goal_metric(const kb_problem *problem, const double *named);

/* The index of the goal that holds `state`, or -1; of several, the cheapest to end in. No goal
 * holds a state that has yet to pass a region of `via`. */
int kb_problem_goal_at(const kb_problem *problem, const double *state);

/* How far `state` is outside the nearest goal's ball: 0 inside. With regions yet to pass, it is the
 * sum of such gaps: to the next, and from each one's centre to the one after. */
double kb_problem_goal_distance(const kb_problem *problem, const double *state);

/* What every plan pays at its end, whichever goal it reaches. */
double kb_problem_min_terminal_cost(const kb_problem *problem);

/* Whether the cost needs the lengths of a motion's steps. */
static inline bool kb_problem_measures_path(const kb_problem *problem)
{
    return problem->cost == KB_COST_DISTANCE || problem->cost == KB_COST_HEIGHT;
}

/* a - b in one coordinate; the short way round for an angle. */
KB_INLINE kb_lane kb_problem_difference(const kb_problem *problem, size_t coordinate, kb_lane a,
                                        kb_lane b)
{
    return problem->states.coordinates[coordinate].kind == KB_ANGLE ? kb_wrap(a - b) : a - b;
}

/* The length of one integration step under the problem's cost: its chord over the model's first
 * `path_size` coordinates, and for `height` the weighted change of z as well. So it is never less
 * than the chord. */
KB_INLINE kb_lane kb_problem_step_length(const kb_problem *problem, size_t path_size,
                                         const kb_lane *before, const kb_lane *after)
{
    kb_lane sum = kb_splat(0);
    for (size_t i = 0; i < path_size; i++) {
        const kb_lane gap = kb_problem_difference(problem, i, after[i], before[i]);
        sum += gap * gap;
    }
    if (path_size < 3 || problem->cost != KB_COST_HEIGHT)
        return kb_sqrt(sum);
    return kb_sqrt(sum) + problem->height_weight * kb_abs(after[2] - before[2]);
}

/* The cost of holding `control` for `duration` seconds. `path_length` is the sum of the steps'
 * lengths, in their order, if kb_problem_measures_path; and of their obstacle costs for `risk`. */
double kb_problem_cost(const kb_problem *problem, const double *control, double duration,
                       double path_length);

/* A uniform state; with probability `goal_bias`, one at the centre of a goal instead. A time has no
 * end, so late ones are drawn ever less often. */
void kb_problem_sample(const kb_problem *problem, double goal_bias, kb_random *random,
                       double *state);

/* How a duration is integrated: whole steps, then a shorter one unless `rest` is 0. */
typedef struct kb_steps {
    uint64_t whole;
    double rest; /* seconds */
} kb_steps;

/* For a finite duration that is not negative. A millionth of a step more or less than a whole
 * number counts as that number, so that 0.3 s is three steps of 0.1 s. */
static inline kb_steps kb_steps_of(double duration, double time_step)
{
    const double slip = 1e-6;
    const int64_t whole = (int64_t)(duration / time_step + slip);
    const double rest = duration - (double)whole * time_step;
    return (kb_steps){(uint64_t)whole, whole == 0 || rest > slip * time_step ? rest : 0};
}

#endif
