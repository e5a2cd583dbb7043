/* The planners' closer look at a step that may pass a bound between its ends: a part of
 * physics/analytic/lanes.c. The lanes hold shorter steps from the one state. It allows half the
 * checker's tolerance, and where it is in doubt it refuses. */
#ifndef KB_PHYSICS_ANALYTIC_LANE_OVERSHOOT_H
#define KB_PHYSICS_ANALYTIC_LANE_OVERSHOOT_H

#include "physics/analytic/lane_step.h"

enum { PIECES = 8, MAX_DIVISIONS = 6 };

/* For each watched bound, its coordinate where each piece begins, and where the last one ends. */
typedef double samples[KB_MAX_COORDINATES + 1][PIECES + 1];

KB_INLINE kb_lane watched_value(const kb_watched_bound *bound, const void *constants,
                                const kb_lane *state)
{
    return MODEL.excess && bound->coordinate == KB_MODEL_SIZE(constants, state_size)
               ? MODEL.excess(constants, state)
               : state[bound->coordinate];
}

/* Fills in all but the first of each row. `probe` has the step's start and control in every lane.
 */
static __attribute__((noinline, flatten)) void sample_pieces(const kb_watch_list *watched,
                                                             const void *constants, group *probe,
                                                             double begin, double piece,
                                                             samples values)
{
    static const double ends[PIECES] = {1, 2, 3, 4, 5, 6, 7, 8};
    for (size_t first = 0; first < PIECES; first += KB_LANES) {
        kb_lane count;
        memcpy(&count, ends + first, sizeof count);
        probe->seconds = begin + count * piece;
        stages taken;
        integrate(constants, probe, 1, 0, &taken);
        for (size_t i = 0; i < watched->count; i++) {
            const kb_lane value = watched_value(&watched->bounds[i], constants, taken.next);
            memcpy(&values[i][first + 1], &value, sizeof value);
        }
    }
}

/* Sets the bits of the pieces that are nearer to the bound than the row's greatest second
 * difference, which is eight times what a parabola bulges; and of all, if the curve is too rough
 * for its samples to tell. False if a sample is past the bound. */
KB_INLINE bool find_doubtful(const kb_watched_bound *bound, const double *row, unsigned *pieces)
{
    double bend = 0;
    for (size_t k = 1; k < PIECES; k++) {
        const double difference = fabs(row[k - 1] - 2 * row[k] + row[k + 1]);
        bend = difference > bend ? difference : bend;
    }
    if (bend > (bound->max - bound->min) / 128 + bound->tolerance)
        *pieces = ~0U;
    for (size_t k = 0; k <= PIECES; k++) {
        const double above = row[k] - bound->max, below = bound->min - row[k];
        const double past = above > below ? above : below;
        if (!(past <= bound->tolerance / 4))
            return false;
        if (past + bend > bound->tolerance / 2)
            *pieces |= 3U << k >> 1;
    }
    return true;
}

static __attribute__((noinline)) bool pieces_overshoot(const kb_watch_list *watched,
                                                       const void *constants, group *probe,
                                                       double begin, double length, samples values,
                                                       int divisions)
{
    const double piece = length / PIECES;
    unsigned doubtful = 0;
    sample_pieces(watched, constants, probe, begin, piece, values);
    for (size_t i = 0; i < watched->count; i++) {
        if (!find_doubtful(&watched->bounds[i], values[i], &doubtful))
            return true;
    }
    for (doubtful &= (1U << PIECES) - 1; doubtful; doubtful &= doubtful - 1) {
        const int k = __builtin_ctz(doubtful);
        samples finer;
        for (size_t i = 0; i < watched->count; i++)
            finer[i][0] = values[i][k];
        if (divisions == MAX_DIVISIONS ||
            pieces_overshoot(watched, constants, probe, begin + k * piece, piece, finer,
                             divisions + 1))
            return true;
    }
    return false;
}

/* Those of these lanes whose last step, to `states[now]`, passed a bound on its way. */
static __attribute__((noinline)) unsigned overshot(const kb_watch_list *watched,
                                                   const void *constants, const group *g,
                                                   size_t now, unsigned lanes)
{
    const size_t controls = KB_MODEL_SIZE(constants, control_size);
    const size_t states = KB_MODEL_SIZE(constants, state_size);
    unsigned faulty = 0;
    for (; lanes; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        group probe;
        for (size_t i = 0; i < states; i++)
            probe.states[0][i] = kb_splat(kb_lane_at(&g->states[!now][i], lane));
        for (size_t i = 0; i < controls; i++)
            probe.control[i] = kb_splat(kb_lane_at(&g->control[i], lane));
        samples values;
        for (size_t i = 0; i < watched->count; i++) {
            const kb_lane start = watched_value(&watched->bounds[i], constants, probe.states[0]);
            values[i][0] = kb_lane_at(&start, 0);
        }
        const double seconds = kb_lane_at(&g->seconds, lane);
        faulty |= (unsigned)pieces_overshoot(watched, constants, &probe, 0, seconds, values, 1)
                  << lane;
    }
    return faulty;
}

#endif
