/* One step of the edges in flight, with its tests: a part of physics/analytic/lanes.c, which has
 * included the model. Most steps only integrate and find that nothing calls for a closer look. */
#ifndef KB_PHYSICS_ANALYTIC_LANE_STEP_H
#define KB_PHYSICS_ANALYTIC_LANE_STEP_H

#include "core/geometry/clearance.h"
#include "core/search/via.h"
#include "physics/analytic/analytic.h"

#define MODEL kb_lane_model

/* The models of robots that are known only at run time define these. */
#ifndef KB_MODEL_SIZE
#define KB_MODEL_SIZE(constants, member) ((void)(constants), MODEL.member)
#define KB_MODEL_NORMALIZE(constants, state) (MODEL.normalize ? MODEL.normalize(state) : (void)0)
#define UNROLLED_FOR _Pragma("GCC unroll 32") for
/* A step is a long chain of dependent operations. A small state leaves registers to spare for the
 * chain of a second group. */
#define ABREAST (1U + (MODEL.state_size <= 2))
#else
#define ABREAST 1U
#endif

enum { SLOTS = 16, GROUPS = SLOTS / KB_LANES, ALL_LANES = (1 << KB_LANES) - 1, MAX_ABREAST = 2 };

/* The edges in one register. */
typedef struct group {
    kb_lane seconds;    /* of the next step */
    kb_lane steps_left; /* of that length */
    kb_lane alarm;      /* with no more of those left than this, a step gets a closer look */
    kb_lane path;       /* so far, if the cost needs it */
    kb_lane slack;      /* a lower bound on the clearance */
    kb_lane travel;     /* in the last step */
    kb_lane reached;    /* only a goal with a lower terminal cost can improve the arrival */
    kb_mask inside;     /* the bounds; if any are watched, surely so all the way */
    kb_mask far;        /* from every goal */
    kb_lane control[KB_MAX_COORDINATES];
    kb_lane states[2][KB_MAX_COORDINATES]; /* before and after a step, by turns */
} group;

typedef struct slot {
    kb_edge *edge;
    double steps;      /* in all, once steps_left is 0 */
    double rest;       /* a shorter last step still to take, or 0 */
    double safe_until; /* the time up to which the slack holds against what moves */
    double regions;    /* of `via`, passed since the edge began */
} slot;

typedef struct flight {
    group groups[GROUPS];
    slot slots[SLOTS];
    size_t count;
    size_t now; /* which of the groups' states is the latest */
    _Alignas(double) unsigned char constants[KB_CONSTANT_BYTES]; /* a copy of the robot's */
} flight;

/* What happened in a step, as one bit a slot. */
typedef struct events {
    unsigned invalid, near_goal, ended;
} events;

/* One group's step. */
typedef struct stages {
    kb_lane rates[4][KB_MAX_COORDINATES];
    kb_lane slopes[KB_MAX_COORDINATES]; /* their weighted sum */
    kb_lane next[KB_MAX_COORDINATES];   /* each stage's probe, and in the end the next state */
#ifdef KB_MODEL_TAPES
    kb_lane travel;
#endif
} stages;

/* Once a stage of RK4 has its rates. physics/analytic/replay.c rounds in this order. */
KB_INLINE void end_stage(size_t states, const group *g, const kb_lane *state, int stage, stages *s)
{
    kb_lane *rate = s->rates[stage], *slopes = s->slopes;
    const kb_lane ahead = stage < 2 ? 0.5 * g->seconds : g->seconds;
    UNROLLED_FOR (size_t i = 0; i < states; i++) {
        slopes[i] = stage == 0 ? rate[i] : slopes[i] + (stage == 3 ? rate[i] : rate[i] + rate[i]);
        s->next[i] = state[i] + (stage == 3 ? ahead * (1.0 / 6) * slopes[i] : ahead * rate[i]);
    }
}

#ifdef KB_MODEL_TAPES
#include "physics/analytic/lane_ball_tree.h"
#include "physics/analytic/lane_tape.h"
#endif

KB_INLINE void take_stage(const void *constants, const group *g, const kb_lane *state, int stage,
                          stages *s)
{
    const size_t states = KB_MODEL_SIZE(constants, state_size);
    MODEL.derivative(constants, stage == 0 ? state : s->next, g->control, s->rates[stage]);
    end_stage(states, g, state, stage, s);
}

KB_INLINE void integrate(const void *constants, const group *groups, size_t abreast, size_t now,
                         stages *taken)
{
    const int stage_count = MODEL.step ? 1 : 4;
#pragma GCC unroll 4
    for (int stage = 0; stage < stage_count; stage++) {
        UNROLLED_FOR (size_t i = 0; i < abreast; i++) {
            const group *g = &groups[i];
            if (MODEL.step)
                MODEL.step(constants, g->states[now], g->control, g->seconds, taken[i].next);
            else
                take_stage(constants, g, g->states[now], stage, &taken[i]);
        }
    }
    UNROLLED_FOR (size_t i = 0; i < abreast; i++)
        KB_MODEL_NORMALIZE(constants, taken[i].next);
}

/* A coordinate that starts within a bound can pass it only if it ends nearer than the step's length
 * times the range of its rate. The swing below is twice that, for a rate that is a line in time or
 * a parabola about the middle. Nothing of the kind is known of the excess. */
KB_INLINE kb_mask stays_inside(const kb_analytic *analytic, const void *constants, const group *g,
                               const stages *s)
{
    const size_t states = KB_MODEL_SIZE(constants, state_size);
    const uint64_t watched = analytic->watched.coordinates;
    if (MODEL.step || MODEL.excess)
        return (kb_mask){0};
    kb_mask steady = ~(kb_mask){0};
    UNROLLED_FOR (size_t i = 0; i < states; i++) {
        if (!(watched >> i & 1)) {
            steady &= (s->next[i] >= analytic->min[i]) & (s->next[i] <= analytic->max[i]);
            continue;
        }
        const kb_lane first = s->rates[0][i];
        const kb_lane swing =
            g->seconds * (kb_abs(s->rates[1][i] - first) + kb_abs(s->rates[2][i] - first) +
                          kb_abs(s->rates[3][i] - first));
        steady &= swing <= analytic->smooth[i];
        steady &=
            (s->next[i] - swing >= analytic->min[i]) & (s->next[i] + swing <= analytic->max[i]);
    }
    return steady;
}

KB_INLINE kb_mask within_bounds(const kb_analytic *analytic, const void *constants,
                                const kb_lane *state)
{
    const size_t states = KB_MODEL_SIZE(constants, state_size);
    kb_mask inside = ~(kb_mask){0};
    UNROLLED_FOR (size_t i = 0; i < states; i++) {
        inside &= (state[i] >= analytic->min[i]) & (state[i] <= analytic->max[i]);
    }
    if (MODEL.excess)
        inside &= MODEL.excess(constants, state) <= 0;
    return inside;
}

KB_INLINE kb_mask far_from_goals(const kb_analytic *analytic, size_t states, const kb_lane *state)
{
    kb_mask far = {0};
    const size_t fences = states < KB_GOAL_FENCES ? states : KB_GOAL_FENCES;
    UNROLLED_FOR (size_t i = 0; i < fences; i++) {
        const kb_goal_fence *fence = &analytic->fences[i];
        const kb_lane gap = kb_abs(state[fence->coordinate] - fence->centre);
        far |= (gap > fence->near) & (gap < fence->round);
    }
    return far;
}

/* Takes a group to its next state. Returns the lanes that need no closer look. */
KB_INLINE unsigned arrive(const kb_analytic *analytic, const void *constants, group *g, size_t now,
                          const stages *taken, bool watching)
{
    const kb_lane *next = taken->next;
    const kb_problem *problem = analytic->base.problem;
    const size_t states = KB_MODEL_SIZE(constants, state_size);
    UNROLLED_FOR (size_t i = 0; i < states; i++)
        g->states[!now][i] = next[i];
    g->steps_left -= 1;
    g->inside = watching ? stays_inside(analytic, constants, g, taken)
                         : within_bounds(analytic, constants, next);
    g->far = far_from_goals(analytic, states, g->states[!now]);
    kb_mask calm = g->inside & g->far & (g->steps_left > g->alarm);
    if (problem->world) {
#ifdef KB_MODEL_TAPES
        g->travel = taken->travel;
#else
        g->travel = MODEL.travel(constants, g->states[now], next, g->seconds);
#endif
        g->slack -= g->travel;
        calm &= g->slack > 0;
    }
    if (kb_problem_measures_path(problem))
        g->path += kb_problem_step_length(problem, KB_MODEL_SIZE(constants, path_size),
                                          g->states[now], next);
    return kb_bits(calm);
}

/* Steps all the edges until some need a closer look, and returns their slots. */
KB_INLINE unsigned cruise(kb_analytic *restrict analytic, flight *restrict f, bool watching)
{
    const size_t groups = (f->count + KB_LANES - 1) / KB_LANES;
    const unsigned live = (1U << f->count) - 1;
    size_t now = f->now, steps = 0;
    unsigned calm;
#ifdef KB_MODEL_TAPES
    const kb_tape *tape = &KB_MODEL_TAPES(f->constants)[analytic->base.problem->world != NULL];
    kb_lane *registers = KB_TAPE_REGISTERS(tape, GROUPS);
#endif
    do {
        calm = 0;
#ifdef KB_MODEL_TAPES
        stages taken[GROUPS];
        integrate_by_tape(tape, registers, f, groups, now, analytic->watched.coordinates, taken);
        for (size_t i = 0; i < groups; i++)
            calm |= arrive(analytic, f->constants, &f->groups[i], now, &taken[i], watching)
                    << i * KB_LANES;
#else
        const size_t abreast = ABREAST;
        for (size_t first = 0; first < groups; first += abreast) {
            stages taken[MAX_ABREAST];
            integrate(f->constants, &f->groups[first], abreast, now, taken);
            UNROLLED_FOR (size_t i = 0; i < abreast; i++)
                calm |=
                    arrive(analytic, f->constants, &f->groups[first + i], now, &taken[i], watching)
                    << (first + i) * KB_LANES;
        }
#endif
        now = !now;
        steps++;
    } while (!(live & ~calm));
    f->now = now;
    analytic->base.steps += steps * f->count;
    return live & ~calm;
}

/* Compiled apart, so that a problem with no bound to watch pays nothing for it. */
static __attribute__((noinline, flatten)) unsigned cruise_freely(kb_analytic *restrict analytic,
                                                                 flight *restrict f)
{
    return cruise(analytic, f, false);
}

static __attribute__((noinline, flatten)) unsigned cruise_watching(kb_analytic *restrict analytic,
                                                                   flight *restrict f)
{
    return cruise(analytic, f, true);
}

static __attribute__((noinline, flatten)) kb_lane
clearance_at(const kb_analytic *analytic, const kb_lane *state, unsigned wanted)
{
    const kb_robot *robot = analytic->base.problem->robot;
    const size_t dimensions = KB_MODEL_SIZE(robot->constants, world_dimensions);
    kb_pose poses[KB_MAX_PARTS];
    MODEL.place(robot->constants, state, poses);
    const kb_lane clearance =
        kb_clearance(&analytic->grid, &robot->shape, poses, dimensions, wanted);
    if (dimensions < 3 || !analytic->ground.terrain)
        return clearance;
    return kb_min(clearance, kb_ground_clearance(&analytic->ground, &robot->shape, poses, wanted));
}

/* At one end of the group's last step. */
KB_INLINE kb_lane clearance_of(const kb_analytic *analytic, const group *g, size_t end,
                               unsigned wanted)
{
#ifdef KB_MODEL_TAPES
    const kb_ball_tree *tree = ((const kb_equations *)analytic->base.problem->robot->model)->balls;
    if (tree)
        return ball_tree_clearance(analytic, tree, g->states[end], g->travel, wanted);
#endif
    return clearance_at(analytic, g->states[end], wanted);
}

/* Each step spends its travel from the slack, and obstacles are looked at only when that runs out.
 */
KB_INLINE unsigned collided(const kb_analytic *analytic, group *g, size_t now, unsigned live)
{
    const kb_lane left = g->slack;
    const unsigned spent = ~kb_bits(left > 0) & live;
    if (!spent)
        return 0;

    const kb_lane after = clearance_of(analytic, g, now, spent);
    g->slack = kb_select(left > 0, left, after);
    const unsigned touching = spent & ~kb_bits(after > 0);
    const unsigned doubtful = spent & ~touching & ~kb_bits(left + after > 0);
    if (!doubtful || analytic->base.problem->rules.steps_only)
        return touching;

    const kb_lane before = clearance_of(analytic, g, !now, doubtful);
    return touching | (doubtful & ~kb_bits(before + after > g->travel));
}

KB_INLINE unsigned near_goal(const kb_analytic *analytic, const group *g, size_t now)
{
    const kb_problem *problem = analytic->base.problem;
    unsigned near = 0;
    for (size_t i = 0; i < kb_target_count(problem); i++) {
        const kb_goal *goal = kb_target_at(problem, i);
        const kb_goal_screen *screen = &analytic->screens[i];
        kb_lane sum = kb_splat(0);
        for (size_t k = 0; k < screen->count; k++) {
            const size_t c = screen->coordinates[k];
            const kb_lane gap =
                goal->metric.weights[c] *
                kb_problem_difference(problem, c, g->states[now][c], kb_splat(goal->state[c]));
            sum += gap * gap;
        }
        near |= kb_bits((sum <= screen->radius_squared) & (g->reached > goal->terminal_cost));
    }
    return near;
}

#endif
