#include "solve/execution/mppi.h"

#include "core/base/elementary.h"

#include <stdlib.h>
#include <string.h>

/* The first samples: the last call's best and its weighted mean, and the regulator alone. */
enum { BEST, MEAN, REGULATOR, NOMINALS };

/* While every rollout fails, others are drawn, with twice the noise. */
enum { MAX_ROUNDS = 4 };

static size_t sample_size(const kb_receding *m)
{
    return m->settings.knots * m->lqr->controls;
}

kb_status kb_receding_create(kb_receding *m, kb_error *error)
{
    m->window =
        (kb_mppi_window){m->nominal->simulator, m->settings.samples, .knots = m->settings.knots};
    m->here = (kb_mppi_waypoints){.simulator = m->nominal->simulator};
    m->offsets = calloc(m->settings.samples, (sample_size(m) + 1) * sizeof(double));
    if (!m->offsets)
        return kb_fail_memory(error);
    m->costs = m->offsets + m->settings.samples * sample_size(m);
    KB_TRY(kb_mppi_waypoints_begin(&m->here, NULL, 1, error));
    return kb_mppi_window_create(&m->window, error);
}

void kb_receding_free(kb_receding *m)
{
    kb_mppi_window_free(&m->window);
    kb_mppi_waypoints_free(&m->here);
    free(m->offsets);
}

void kb_receding_reset(kb_receding *m, kb_random random)
{
    m->random = random;
    m->interval = 0;
    memset(m->best, 0, sizeof m->best);
    memset(m->mean, 0, sizeof m->mean);
}

/* Drops the knots that have passed. The last offset goes on. */
static void shift(const kb_receding *m, size_t knots, double *offsets)
{
    const size_t size = m->lqr->controls, last = m->settings.knots - 1;
    for (size_t knot = 0; knot < last; knot++)
        memmove(offsets + knot * size, offsets + (knots < last - knot ? knot + knots : last) * size,
                size * sizeof *offsets);
}

/* A pulse from the first knot on, of any size: noise that is new at each knot mostly cancels. */
static void draw_samples(kb_receding *m, double noise)
{
    const size_t size = m->lqr->controls, bytes = sample_size(m) * sizeof(double);
    for (size_t i = 0; i < m->settings.samples; i++) {
        double *offsets = m->offsets + i * sample_size(m);
        if (i % NOMINALS == REGULATOR)
            memset(offsets, 0, bytes);
        else
            memcpy(offsets, i % NOMINALS == BEST ? m->best : m->mean, bytes);
        if (i < NOMINALS)
            continue;
        const double scale = 2 * noise * kb_pow(0.05, kb_random_unit(&m->random));
        const size_t length = 1 + kb_random_below(&m->random, m->settings.knots);
        for (size_t k = 0; k < size; k++) {
            const double change =
                scale * m->lqr->corrections[k] * kb_random_between(&m->random, -1, 1);
            for (size_t knot = 0; knot < length; knot++)
                offsets[knot * size + k] += change;
        }
    }
}

static void deviation_at(const kb_receding *m, size_t sample, size_t knot, double *deviation)
{
    const double *end = m->window.rollouts[sample].states + knot * m->window.simulator->state_size;
    kb_tangent_between(&m->nominal->plant.tangent,
                       kb_reference_state(m->reference, m->interval + knot + 1), end, deviation);
}

static bool is_rolling(const kb_receding *m, size_t sample, size_t knots)
{
    return m->window.rollouts[sample].length == knots && m->window.rollouts[sample].arrival == 0;
}

static void steer(kb_receding *m, size_t sample, size_t knot, const double *deviation)
{
    const size_t size = m->lqr->controls;
    const double *planned = kb_reference_control(m->reference, m->interval + knot);
    double *control = kb_rollout_control(&m->window, sample, knot);
    memcpy(control, planned, size * sizeof *control);
    kb_lqr_correct(m->lqr, m->interval + knot, deviation, control);
    kb_lqr_limit(m->lqr, m->interval + knot, control);
    for (size_t i = 0; i < size; i++)
        control[i] += m->offsets[sample * sample_size(m) + knot * size + i];
    kb_space_clamp(&m->nominal->problem.controls, control);
    for (size_t i = 0; i < size; i++)
        m->costs[sample] += kb_lqr_control_weight(m->lqr, i, m->window.knot_seconds) *
                            (control[i] - planned[i]) * (control[i] - planned[i]);
}

/* Of the state at the end of a knot; at the last one, of all that follows too. */
static void add_state_costs(kb_receding *m, size_t knot, bool last)
{
    const size_t n = m->lqr->axes;
    const double *value = m->lqr->values + (m->interval + knot) * n * n;
    double weights[KB_MAX_COORDINATES], deviation[KB_MAX_COORDINATES];
    kb_lqr_state_weights(m->lqr, m->nominal, m->reference, m->interval + knot, weights);
    for (size_t sample = 0; sample < m->settings.samples; sample++) {
        if (!is_rolling(m, sample, knot + 1))
            continue;
        deviation_at(m, sample, knot, deviation);
        for (size_t i = 0; i < n; i++)
            m->costs[sample] += deviation[i] * (last ? kb_inner_product(value + i * n, deviation, n)
                                                     : weights[i] * deviation[i]);
    }
}

static void roll_out(kb_receding *m, size_t knots, double seconds, const double *first_deviation)
{
    kb_mppi_window *w = &m->window;
    memset(m->costs, 0, w->samples * sizeof *m->costs);
    kb_mppi_window_open(w, &m->here);
    for (size_t knot = 0; knot < knots; knot++) {
        w->knot_seconds = knot == 0 ? seconds : m->reference->seconds[m->interval + knot];
        for (size_t sample = 0; sample < w->samples; sample++) {
            double deviation[KB_MAX_COORDINATES];
            if (!is_rolling(m, sample, knot))
                continue;
            if (knot > 0)
                deviation_at(m, sample, knot - 1, deviation);
            steer(m, sample, knot, knot > 0 ? deviation : first_deviation);
        }
        kb_mppi_window_roll(w, w->samples);
        add_state_costs(m, knot, knot + 1 == knots);
    }
}

/* Sets the best and the mean offsets from the rollouts, and gives the best. */
static const kb_rollout *choose(kb_receding *m)
{
    kb_mppi_window *w = &m->window;
    const size_t bytes = sample_size(m) * sizeof(double);
    for (size_t i = 0; i < w->samples; i++) { /* the window ranks and averages what these hold */
        w->rollouts[i].objective = m->costs[i];
        memcpy(w->rollouts[i].controls, m->offsets + i * sample_size(m), bytes);
    }
    const size_t winner = kb_mppi_window_best(w);
    memcpy(m->best, w->rollouts[winner].controls, bytes);
    kb_mppi_window_mean(w, winner, m->settings.temperature, m->mean);
    return &w->rollouts[winner];
}

void kb_receding_correct(kb_receding *m, size_t interval, double seconds, const double *state,
                         const double *deviation, double *control)
{
    kb_mppi_window *w = &m->window;
    kb_replay *replay = m->nominal->replay;
    const size_t passed = interval >= m->interval ? interval - m->interval : w->knots;
    shift(m, passed, m->best);
    shift(m, passed, m->mean);
    m->interval = interval;
    kb_replay_restart(replay, state, m->reference->state_size); /* makes a whole state of it */
    memcpy(m->here.states, replay->state, replay->state_size * sizeof *state);

    const size_t left = m->reference->count - interval, knots = left < w->knots ? left : w->knots;
    const kb_rollout *best;
    int round = 0;
    do {
        draw_samples(m, m->settings.noise * (1 << round));
        roll_out(m, knots, seconds, deviation);
        best = choose(m);
    } while (best->length < knots && best->arrival == 0 && ++round < MAX_ROUNDS);
    if (best->length == 0) /* the state itself may be one that planners refuse */
        kb_receding_reset(m, m->random);
    for (size_t i = 0; i < m->lqr->controls; i++)
        control[i] += m->best[i];
}
