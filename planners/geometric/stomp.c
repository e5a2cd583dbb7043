/* STOMP (Kalakrishnan, Chitta, Theodorou, Pastor and Schaal, 2011): each waypoint moves to a mean
 * of smooth noisy trajectories, weighted by their obstacle costs there. It needs no gradient.
 *
 * R, the matrix of the sum of squared accelerations, is the square of kb_trajectory_smooth's. */
#include "core/base/distributions.h"
#include "core/base/elementary.h"
#include "planners/geometric/trajectory_search.h"

#include <stdlib.h>

enum { MAX_ROLLOUTS = 100 };

typedef struct settings {
    size_t rollouts, reused;
    double noise, sensitivity;
} settings;

static const kb_parameter parameters[] = {
    KB_TRAJECTORY_PARAMETERS(60),
    {KB_PARAMETER(settings, noise), KB_POSITIVE, 0.9, 0, 100,
     .help = "the standard deviation of each joint, halfway along"},
    {KB_PARAMETER(settings, rollouts), KB_INTEGER, 5, 1, MAX_ROLLOUTS,
     .help = "noisy trajectories drawn for each update"},
    {KB_PARAMETER(settings, reused), KB_INTEGER, 5, 0, MAX_ROLLOUTS,
     .help = "how many of the cheapest earlier ones count too"},
    {KB_PARAMETER(settings, sensitivity), KB_POSITIVE, 10, 0, 500,
     .help = "the logarithm of the cheapest one's weight over the dearest's"},
    {0},
};

typedef struct rollout {
    double *states, *costs; /* for each waypoint */
    double total;
} rollout;

typedef struct stomp {
    kb_trajectory_search waypoints;
    settings settings;
    rollout rollouts[2 * MAX_ROLLOUTS]; /* the cheapest first */
    size_t rollout_count;
    double *memory, *step;
    double noise_scale;
    double column_scales[KB_MAX_WAYPOINTS + 2]; /* which make M of R⁻¹ */
} stomp;

/* Each sphere's shortfall from the clearance, times its speed. */
static void find_costs(kb_trajectory_search *w, rollout *r)
{
    const size_t count = w->sphere_count;
    kb_trajectory_measure(w, r->states, false);
    r->total = 0;
    for (size_t t = 1; t + 1 < w->count; t++) {
        r->costs[t] = 0;
        for (const kb_body_sphere *s = w->spheres + t * count; s < w->spheres + (t + 1) * count;
             s++) {
            if (s->gap < w->settings.clearance)
                r->costs[t] += (w->settings.clearance - s->gap) *
                               kb_euclidean_distance((s - count)->centre, (s + count)->centre, 3);
        }
        r->total += r->costs[t];
    }
}

/* The trajectory plus a change, clipped at the joints' limits. */
static void add_within_limits(const kb_trajectory_search *w, const double *change, double *sum)
{
    const size_t size = w->search.size;
    for (size_t t = 0; t < w->count; t++) {
        for (size_t joint = 0, i = t * size; joint < size; joint++, i++)
            sum[i] = kb_trajectory_clamp(w, joint, w->states[i] + change[i]);
    }
}

/* The noise has the covariance R⁻¹. */
static void add_rollout(stomp *planner)
{
    kb_trajectory_search *w = &planner->waypoints;
    const size_t size = w->search.size;
    rollout *r = &planner->rollouts[planner->rollout_count++];
    for (size_t i = size; i < (w->count - 1) * size; i++)
        r->states[i] = planner->noise_scale * kb_random_normal(&w->search.random);
    kb_trajectory_smooth(w->count, size, r->states);
    add_within_limits(w, r->states, r->states);
    find_costs(w, r);
    for (; r > planner->rollouts && r->total < r[-1].total; r--) {
        const rollout dearer = r[-1];
        r[-1] = *r;
        *r = dearer;
    }
}

/* Where all cost the same they say nothing, and the waypoint is left to its neighbours. */
static void find_weighted_noise(const stomp *planner, size_t t, double *noise)
{
    const kb_trajectory_search *w = &planner->waypoints;
    const size_t size = w->search.size;
    const rollout *const first = planner->rollouts, *const end = first + planner->rollout_count;
    double least = INFINITY, most = 0, weights = 0;
    for (const rollout *r = first; r < end; r++) {
        least = kb_min(least, r->costs[t]);
        most = kb_max(most, r->costs[t]);
    }
    memset(noise, 0, size * sizeof *noise);
    if (!(most > least))
        return;
    for (const rollout *r = first; r < end; r++) {
        const double weight =
            kb_exp(-planner->settings.sensitivity * (r->costs[t] - least) / (most - least));
        weights += weight;
        for (size_t i = 0; i < size; i++)
            noise[i] += weight * (r->states[t * size + i] - w->states[t * size + i]);
    }
    for (size_t i = 0; i < size; i++)
        noise[i] *= planner->column_scales[t] / weights;
}

static kb_status update(void *object, kb_error *error)
{
    (void)error;
    stomp *planner = object;
    kb_trajectory_search *w = &planner->waypoints;
    const size_t size = w->search.size, reused = w->updates > 0 ? planner->settings.reused : 0;
    if (planner->rollout_count > reused)
        planner->rollout_count = reused;
    for (size_t k = 0; k < planner->settings.rollouts; k++)
        add_rollout(planner);

    for (size_t t = 1; t + 1 < w->count; t++)
        find_weighted_noise(planner, t, planner->step + t * size);
    kb_trajectory_smooth(w->count, size, planner->step);
    kb_trajectory_smooth(w->count, size, planner->step);
    add_within_limits(w, planner->step, w->states);
    return KB_OK;
}

/* The largest element of each of M's columns is 1 over the number of waypoints. */
static void find_scales(stomp *planner)
{
    const size_t count = planner->waypoints.count;
    for (size_t t = 1; t + 1 < count; t++) {
        double column[KB_MAX_WAYPOINTS + 2] = {0}, largest = 0;
        column[t] = 1;
        kb_trajectory_smooth(count, 1, column);
        kb_trajectory_smooth(count, 1, column);
        for (size_t row = 0; row < count; row++)
            largest = kb_max(largest, column[row]);
        planner->column_scales[t] = 1 / (largest * (double)(count - 2));
        if (t == count / 2)
            planner->noise_scale = planner->settings.noise / sqrt(column[t]);
    }
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    stomp *planner = object;
    kb_trajectory_search *w = &planner->waypoints;
    planner->settings = KB_SETTINGS(settings, setup);
    KB_TRY(kb_trajectory_search_init(w, setup, update, error));
    find_scales(planner);

    const size_t count = planner->settings.rollouts + planner->settings.reused;
    const size_t values = w->count * w->search.size;
    planner->memory = calloc(count * (values + w->count), sizeof *planner->memory);
    planner->step = calloc(values, sizeof *planner->step);
    if (!planner->memory || !planner->step)
        return kb_fail_memory(error);
    for (size_t k = 0; k < count; k++) {
        planner->rollouts[k].states = planner->memory + k * (values + w->count);
        planner->rollouts[k].costs = planner->rollouts[k].states + values;
    }
    return KB_OK;
}

static void destroy(void *object)
{
    stomp *planner = object;
    kb_trajectory_search_free(&planner->waypoints);
    free(planner->memory);
    free(planner->step);
    free(planner);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    return kb_path_search_create(setup, sizeof(stomp), init, destroy, planner, error);
}

const kb_algorithm kb_stomp = {
    .name = "stomp",
    .summary = "STOMP, for arms: a trajectory moves towards the cheapest of its noisy copies",
    .parameters = parameters,
    .needs = {.name = KB_BODY_SPHERES, .version = 1},
    .create = create,
    .advance = kb_trajectory_search_advance,
    .report = kb_trajectory_search_report,
    .destroy = destroy,
};
