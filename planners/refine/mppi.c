/* Model predictive path integral control (Williams et al., 2017), as an optimiser of whole plans.
 *
 * With contact, a small change early in a plan sends its tail anywhere, so whole plans are not
 * sampled. A sweep drives the robot again from a stored state of the best plan, the reference, with
 * a short horizon, and later windows correct what earlier ones changed. It ends at the first step
 * in a goal, so the duration is free. One that ends cheaper is the next reference. */
#include "core/base/distributions.h"
#include "core/search/cheaper.h"
#include "planners/refine/mppi_window.h"

#include <stdlib.h>
#include <string.h>

enum { STREAM = 0x3991 };

/* A window's first rollouts: the last one's best and its weighted mean, and the reference's. */
enum { BEST, MEAN, FOLLOWER, NOMINALS };

typedef struct settings {
    size_t samples, knots, patience;
    double horizon, noise, temperature, smoothness;
} settings;

static double longest_edge(const kb_problem *problem)
{
    return problem->max_steps * problem->time_step;
}

static const kb_parameter parameters[] = {
    {KB_PARAMETER(settings, samples), KB_INTEGER, 16, NOMINALS + 1, KB_MAX_BATCH,
     .help = "rollouts of each window, which are one batch"},
    {KB_PARAMETER(settings, horizon), KB_POSITIVE, 0, 0, 1e4, .derive = longest_edge,
     .is_duration = true, .help = "how far a window looks ahead, in s"},
    {KB_PARAMETER(settings, knots), KB_INTEGER, 6, 2, KB_MAX_KNOTS,
     .help = "edges that a window is cut into"},
    {KB_PARAMETER(settings, noise), KB_POSITIVE, 1, 0, 10,
     .help = "the largest change to a control, as a share of its range"},
    {KB_PARAMETER(settings, temperature), KB_REAL, 0.3, 0, 100,
     .help = "of the rollouts' weights, as a share of their mean excess cost"},
    {KB_PARAMETER(settings, patience), KB_INTEGER, 50, 1, 1e9,
     .help = "sweeps in a row without a better plan, after which it has converged"},
    KB_SMOOTHNESS(settings),
    {0},
};

/* How far a sweep may stray from the reference. No one choice suits all robots, so each sweep draws
 * its own, unless the last one found a better plan. */
typedef struct licence {
    double noise;        /* as a share of the parameter */
    double price, slack; /* of the pull: in the reference's cost a length, and length a knot */
    double other_weight; /* a factor on the metric's weights, but for those of the position */
} licence;

typedef struct mppi {
    settings settings;
    kb_simulator *simulator;
    kb_random random;
    kb_mppi_window window;
    uint64_t iterations, revision;

    kb_plan plan; /* the given one while it is traced, and then the best */
    bool tracing, improved;
    size_t traced_edges;
    double traced_seconds; /* of the next edge */

    kb_mppi_waypoints reference;
    size_t simulated; /* its leading waypoints from which a sweep may begin */
    double objective; /* to beat */
    size_t fruitless; /* sweeps since one did */

    /* The sweep under way. */
    kb_mppi_waypoints trail;
    kb_pull pull;
    licence licence;
    size_t progress;    /* the reference's waypoint nearest to the trail's end */
    double least_to_go; /* so far */
    size_t stalls;      /* windows since that fell */
    double nominal[NOMINALS][KB_MAX_KNOTS * KB_MAX_COORDINATES];
} mppi;

/* The reference's controls after a waypoint, for a window's knots from `first` on. */
static void follow(const mppi *m, size_t waypoint, size_t first, double *controls)
{
    const kb_mppi_window *w = &m->window;
    for (size_t knot = first; knot < w->knots; knot++)
        kb_mppi_waypoints_mean_control(&m->reference, waypoint,
                                       (double)(knot - first) * w->knot_seconds, w->knot_seconds,
                                       controls + knot * m->simulator->problem->controls.size);
}

/* Two pulses, the first from the window's start. Noise that is new at each knot mostly cancels. */
static void perturb(mppi *m, size_t rollout)
{
    const kb_mppi_window *w = &m->window;
    const kb_space *space = &m->simulator->problem->controls;
    const double size =
        m->settings.noise * m->licence.noise * kb_random_log_uniform(&m->random, 0.05, 1);
    for (int pulse = 0; pulse < 2; pulse++) {
        const size_t a = pulse == 0 ? 0 : kb_random_below(&m->random, w->knots);
        const size_t b = kb_random_below(&m->random, w->knots);
        for (size_t i = 0; i < space->size; i++) {
            const kb_coordinate *c = &space->coordinates[i];
            const double change = size * (c->max - c->min) * kb_random_between(&m->random, -1, 1);
            for (size_t knot = a < b ? a : b; knot <= (a < b ? b : a); knot++)
                kb_rollout_control(w, rollout, knot)[i] += change;
        }
    }
}

/* Each of the first three rollouts has a third of the others drawn around it. */
static void open_window(mppi *m)
{
    kb_mppi_window *w = &m->window;
    const kb_space *space = &m->simulator->problem->controls;
    follow(m, m->progress, 0, m->nominal[FOLLOWER]);
    for (size_t i = 0; i < w->samples; i++) {
        memcpy(w->rollouts[i].controls, m->nominal[i % NOMINALS],
               w->knots * space->size * sizeof(double));
        if (i >= NOMINALS)
            perturb(m, i);
        for (size_t knot = 0; knot < w->knots; knot++)
            kb_space_clamp(space, kb_rollout_control(w, i, knot));
    }
    kb_mppi_window_open(w, &m->trail);
}

static void draw_licence(mppi *m)
{
    m->licence.noise = kb_random_log_uniform(&m->random, 0.05, 1);
    m->licence.price = kb_random_log_uniform(&m->random, 3, 30);
    m->licence.slack = kb_random_log_uniform(&m->random, 1.5, 25);
    m->licence.other_weight = kb_random_log_uniform(&m->random, 0.3, 1);
}

static void set_pull(mppi *m)
{
    const kb_problem *problem = m->simulator->problem;
    kb_pull *pull = &m->pull;
    pull->metric = problem->metric;
    for (size_t i = problem->mobility.path_size; i < problem->states.size; i++)
        pull->metric.weights[i] *= m->licence.other_weight;
    const double length = kb_mppi_waypoints_length(&m->reference, &pull->metric);
    const double objective = kb_mppi_waypoints_end(&m->reference)->objective;
    pull->price = m->licence.price * (length > 0 ? objective / length : 1);
    double knots = 1;
    for (size_t i = 0; i < m->reference.count; i++)
        knots += m->reference.points[i].duration / m->window.knot_seconds;
    pull->slack = m->licence.slack * length / knots;
    pull->spacing = m->window.knot_seconds / 2;
}

/* Half of the sweeps begin at the start. The others drive only a tail, which takes fewer steps. */
static kb_status begin_sweep(mppi *m, kb_error *error)
{
    const double place = kb_max(kb_random_between(&m->random, -1, 1), 0);
    m->progress = (size_t)(place * (double)(m->simulated - 1));
    if (m->fruitless++ > 0 || !m->improved)
        draw_licence(m);
    set_pull(m);
    m->least_to_go = INFINITY;
    m->stalls = 0;
    KB_TRY(kb_mppi_waypoints_begin(&m->trail, &m->reference, m->progress + 1, error));
    follow(m, m->progress, 0, m->nominal[BEST]);
    follow(m, m->progress, 0, m->nominal[MEAN]);
    open_window(m);
    return KB_OK;
}

static kb_status make_trail_the_reference(mppi *m, size_t simulated, kb_error *error)
{
    const kb_mppi_waypoints old = m->reference;
    m->reference = m->trail;
    m->trail = old;
    m->simulated = simulated;
    KB_TRY(kb_mppi_waypoints_lead_to_goal(&m->reference, error));
    return begin_sweep(m, error);
}

static bool is_too_dear(const mppi *m)
{
    return kb_is_cheaper(m->objective, kb_mppi_waypoints_end(&m->trail)->objective,
                         KB_BEYOND_ROUNDING);
}

/* A tie becomes the reference too, so that gains of less than a step add up. */
static kb_status end_sweep_in_goal(mppi *m, kb_error *error)
{
    const double objective = kb_mppi_waypoints_end(&m->trail)->objective;
    if (is_too_dear(m))
        return begin_sweep(m, error);
    if (kb_is_cheaper(objective, m->objective, KB_BEYOND_ROUNDING)) {
        KB_TRY(kb_mppi_waypoints_to_plan(&m->trail, &m->plan, error));
        m->objective = objective;
        m->improved = true;
        m->fruitless = 0;
        m->revision++;
    }
    return make_trail_the_reference(m, m->trail.count, error);
}

static kb_status drive_first_knot(mppi *m, const kb_rollout *r, kb_error *error)
{
    const bool arrives = r->length == 1 && r->arrival > 0;
    return kb_mppi_waypoints_append(&m->trail, r->controls,
                                    arrives ? r->arrival : m->window.knot_seconds, r->first_cost,
                                    r->states, m->simulator->state_size, error);
}

/* Whether the sweep has ceased to get nearer to the goal. */
static bool has_stalled(mppi *m)
{
    const double *end = kb_mppi_waypoints_state(&m->trail, m->trail.count - 1);
    const double to_go =
        kb_mppi_waypoints_cost_to_go(&m->reference, m->progress, &m->pull, end, &m->progress);
    if (to_go < m->least_to_go * (1 - 1e-4)) {
        m->least_to_go = to_go;
        m->stalls = 0;
    }
    return m->stalls++ > 2 * m->window.knots;
}

/* Drops the knot that was driven, and fills the horizon up from the reference. */
static void shift(const mppi *m, size_t waypoint, double *controls)
{
    const size_t size = m->simulator->problem->controls.size, kept = m->window.knots - 1;
    memmove(controls, controls + size, kept * size * sizeof *controls);
    follow(m, waypoint, kept, controls);
}

static kb_status close_window(mppi *m, kb_error *error)
{
    kb_mppi_window *w = &m->window;
    const size_t winner = kb_mppi_window_judge(w, &m->reference, m->progress, &m->pull);
    const kb_rollout *r = &w->rollouts[winner];
    /* Where all fail early, others are drawn from the same state. */
    const bool drives = r->arrival > 0 || r->length > w->knots / 2;
    if (drives)
        KB_TRY(drive_first_knot(m, r, error));
    if (r->arrival > 0 && r->length == 1)
        return end_sweep_in_goal(m, error);
    if (has_stalled(m) || is_too_dear(m))
        return begin_sweep(m, error);

    memcpy(m->nominal[BEST], r->controls,
           w->knots * m->simulator->problem->controls.size * sizeof(double));
    kb_mppi_window_mean(w, winner, m->settings.temperature, m->nominal[MEAN]);
    if (drives) {
        const size_t beyond = r->arrival > 0 ? m->reference.count - 1 : r->nearest;
        shift(m, beyond, m->nominal[BEST]);
        shift(m, beyond, m->nominal[MEAN]);
    }
    open_window(m);
    return KB_OK;
}

/* Where its controls do not lead through its states, a plan is followed by the states. */
static kb_status follow_states(mppi *m, kb_error *error)
{
    const kb_problem *problem = m->simulator->problem;
    const kb_plan *plan = &m->plan;
    double seconds = 0;
    KB_TRY(kb_mppi_waypoints_begin(&m->trail, NULL, 1, error));
    for (size_t edge = 0; edge < plan->edge_count; edge++) {
        const double *control = kb_plan_control(plan, edge), *state = kb_plan_state(plan, edge);
        seconds += plan->durations[edge];
        if (isnan(state[0]))
            continue;
        const double length =
            kb_problem_measures_path(problem)
                ? kb_problem_step_length(problem, problem->mobility.path_size,
                                         kb_mppi_waypoints_state(&m->trail, m->trail.count - 1),
                                         state)
                : 0;
        KB_TRY(kb_mppi_waypoints_append(&m->trail, control, seconds,
                                        kb_problem_cost(problem, control, seconds, length), state,
                                        problem->states.size, error));
        seconds = 0;
    }
    return make_trail_the_reference(m, 1, error);
}

/* `whole` if every edge was valid. */
static kb_status end_trace(mppi *m, bool whole, kb_error *error)
{
    const kb_problem *problem = m->simulator->problem;
    const kb_plan *plan = &m->plan;
    const double *claim = plan->edge_count > 0 ? kb_plan_state(plan, plan->edge_count - 1) : NULL;
    const double *end = kb_mppi_waypoints_state(&m->trail, m->trail.count - 1);
    m->tracing = false;
    if (claim && !isnan(claim[0]) &&
        !(whole && kb_metric_distance(&problem->metric, claim, end) < problem->edge_length / 4))
        return follow_states(m, error);
    size_t usable = 1;
    while (usable < m->trail.count &&
           !(problem->rules.whole_steps &&
             kb_steps_of(m->trail.points[usable].duration, problem->time_step).rest > 0))
        usable++;
    return make_trail_the_reference(m, usable, error);
}

/* One edge, of at most a knot, of the given plan. */
static kb_status trace(mppi *m, kb_error *error)
{
    const kb_plan *plan = &m->plan;
    kb_edges *edges = &m->window.edges;
    kb_edge *edge = edges->edge;
    const double left = plan->durations[m->traced_edges] - m->traced_seconds;
    const bool is_last_piece = left < m->window.knot_seconds * (1 + 1e-6);
    edge->from = kb_mppi_waypoints_state(&m->trail, m->trail.count - 1);
    edge->duration = is_last_piece ? left : m->window.knot_seconds;
    memcpy(edge->control, kb_plan_control(plan, m->traced_edges),
           plan->control_size * sizeof(double));
    edges->count = 1;
    kb_propagate(m->simulator, edges);
    m->iterations++;
    if (!edge->valid)
        return end_trace(m, false, error);

    KB_TRY(kb_mppi_waypoints_append(&m->trail, edge->control, edge->duration, edge->cost, edge->to,
                                    m->simulator->state_size, error));
    m->traced_seconds = is_last_piece ? 0 : m->traced_seconds + edge->duration;
    m->traced_edges += is_last_piece;
    return m->traced_edges == plan->edge_count ? end_trace(m, true, error) : KB_OK;
}

static kb_status restart(void *refiner, const kb_plan *plans, size_t count, kb_error *error)
{
    (void)count;
    mppi *m = refiner;
    const double roughness = kb_plan_roughness(m->simulator->problem, plans);
    m->objective = isnan(plans->cost) ? INFINITY : plans->cost + m->settings.smoothness * roughness;
    m->improved = false;
    m->tracing = true;
    m->fruitless = 0;
    m->traced_edges = 0;
    m->traced_seconds = 0;
    KB_TRY(kb_plan_copy(&m->plan, plans, error));
    KB_TRY(kb_mppi_waypoints_begin(&m->trail, NULL, 1, error));
    return plans->edge_count == 0 ? end_trace(m, true, error) : KB_OK;
}

static kb_status advance(void *refiner, uint64_t max_iterations, kb_error *error)
{
    mppi *m = refiner;
    if (m->tracing)
        return trace(m, error);
    const uint64_t before = m->iterations;
    while (m->iterations == before && m->fruitless <= m->settings.patience) {
        m->iterations += kb_mppi_window_roll(&m->window, max_iterations);
        if (kb_mppi_window_is_done(&m->window))
            KB_TRY(close_window(m, error));
    }
    return KB_OK;
}

static void report(const void *refiner, kb_report *report)
{
    const mppi *m = refiner;
    *report = (kb_report){.iterations = m->iterations,
                          .plans = &m->plan,
                          .plan_count = m->improved,
                          .revision = m->revision};
}

static void destroy(void *refiner)
{
    mppi *m = refiner;
    kb_mppi_window_free(&m->window);
    kb_mppi_waypoints_free(&m->reference);
    kb_mppi_waypoints_free(&m->trail);
    kb_plan_free(&m->plan);
    free(m);
}

static kb_status create(const kb_planner_setup *setup, void **refiner, kb_error *error)
{
    mppi *m = calloc(1, sizeof *m);
    if (!m)
        return kb_fail_memory(error);
    const settings s = m->settings = KB_BIND(settings, parameters, setup->parameters);
    const double step = setup->simulator->problem->time_step;
    m->simulator = setup->simulator;
    m->random = kb_random_seeded(setup->seed, STREAM);
    m->reference = m->trail = (kb_mppi_waypoints){m->simulator, .smoothness = s.smoothness};
    m->window = (kb_mppi_window){m->simulator, s.samples, s.knots,
                                 step * kb_max(floor(s.horizon / step / (double)s.knots + 0.5), 1),
                                 .smoothness = s.smoothness};
    const kb_status status = kb_mppi_window_create(&m->window, error);
    if (status == KB_OK)
        *refiner = m;
    else
        destroy(m);
    return status;
}

const kb_refiner kb_mppi = {
    .name = "mppi",
    .summary = "drives the plan again by sampling over a short horizon; it suits contact",
    .parameters = parameters,
    .share = 4,
    .create = create,
    .restart = restart,
    .advance = advance,
    .report = report,
    .destroy = destroy,
};
