#include "planners/optimiser/optimiser.h"

#include "core/base/array.h"
#include "core/search/cheaper.h"
#include "core/search/refiner.h"

typedef struct stage {
    double stiffness, barrier, margin;
    double tolerance; /* it ends when the merit falls by less than this */
    uint64_t max_iterations;
    double hope;        /* it goes on if the estimate is at most this share above the best */
    double max_penalty; /* and if the penalty is below this */
    bool fine, fixes;
} stage;

static const stage stages[] = {
    {2e2, 2.5e-2, 2e-3, 5e-3, 40, 0.4, 3, .fine = false},
    {1e3, 1e-2, 2e-3, 1e-3, 60, 0.1, 0.5, .fine = false},
    {1e4, 3e-3, 1e-3, 3e-4, 40, 0.05, 0.1, .fixes = true},
    {1e4, 1e-3, 5e-4, 1e-4, 60, 0.008, 0.1, .fine = true},
    {1e5, 2e-4, 2e-4, 2e-5, 60, 0.001, 0.1, .fine = true, .fixes = true},
};

enum {
    MIN_INTERVALS = 24,     /* of the coarse grid */
    FINENESS = 3,           /* intervals of the fine grid to one of those */
    MAX_FIXINGS = 4,        /* durations tried after a stage, */
    FIXING_ITERATIONS = 16, /* each for so long */
    STEPS_A_ROUND = 1 << 14,
};

/* Of a motion that exists, a stiffer stage changes the estimate little. By this factor or more, the
 * defects are there to stay. */
static const double max_growth = 1.3;

/* For `hasty`: the factor that counts as far. */
static const double far = 1.03;

/* With the duration fixed, the damping is at least this share of the stiffness. The steps are then
 * the least that close the defects. */
static const double fixing_damping = 1e-4;

void kb_optimiser_init(kb_optimiser *o, kb_simulator *simulator, double smoothness)
{
    kb_plant_measure(&o->plant, simulator);
    o->smoothness = smoothness;
    o->objective = INFINITY;
    o->descent.plant = &o->plant;
    o->descent.merit.plant = &o->plant;
}

void kb_optimiser_free(kb_optimiser *o)
{
    kb_plan_free(&o->best);
    kb_plan_free(&o->reported);
    kb_plan_free(&o->candidate);
    kb_knots_free(&o->relaxed);
    kb_descent_free(&o->descent);
    kb_tracking_free(&o->tracking);
}

kb_status kb_optimiser_offer(kb_optimiser *o, const kb_plan *plan, kb_error *error)
{
    const double objective = plan->cost + o->smoothness * kb_plan_roughness(o->plant.problem, plan);
    if (!kb_is_cheaper(objective, o->objective, KB_BEYOND_ROUNDING))
        return KB_OK;
    KB_TRY(kb_plan_copy(&o->best, plan, error));
    o->objective = objective;
    o->changed = true;
    return KB_OK;
}

kb_status kb_optimiser_end_round(kb_optimiser *o, uint64_t max_iterations, kb_error *error)
{
    const uint64_t debt = o->plant.edges - o->counted;
    o->counted += debt < max_iterations ? debt : max_iterations;
    if (kb_optimiser_is_in_debt(o) || !o->changed)
        return KB_OK;
    o->changed = false;
    o->revision++;
    return kb_plan_copy(&o->reported, &o->best, error);
}

void kb_optimiser_report(const kb_optimiser *o, kb_report *report)
{
    report->iterations = o->counted;
    report->revision = o->revision;
    report->plans = &o->reported;
    report->plan_count = o->revision > 0;
}

/* The length of step that suits the stage. */
static double step_for(const kb_optimiser *o, double duration)
{
    const double time_step = o->plant.problem->time_step;
    const double stride = stages[o->stage].fine ? 1 : o->plant.max_stride;
    return kb_max(kb_min(stride * time_step, duration / MIN_INTERVALS), time_step);
}

/* Puts `relaxed` on the stage's grid, as the trajectory to descend from. */
static kb_status lay_grid(kb_optimiser *o, kb_error *error)
{
    const double duration = kb_knots_duration(&o->relaxed);
    const double wanted = kb_max(duration / (0.7 * o->plant.time_scale), MIN_INTERVALS) *
                          (stages[o->stage].fine ? FINENESS : 1);
    const double steps = kb_max(duration / step_for(o, duration), 1);
    const double each = kb_max(floor(steps / wanted + 0.5), ceil(steps / KB_MAX_INTERVALS));
    const double count = kb_max(floor(steps / each + 0.5), 1);
    o->busy = duration / o->plant.problem->time_step < KB_MAX_TRAJECTORY_STEPS;
    if (!o->busy)
        return KB_OK;
    return kb_knots_resample(&o->descent.trajectory, &o->relaxed, &o->plant, (size_t)count,
                             (size_t)(count * each), duration / (count * each), error);
}

static kb_status descend(kb_optimiser *o, bool anew, kb_error *error)
{
    const stage *s = &stages[o->stage];
    const kb_descent_settings settings = {{s->stiffness, s->barrier, s->margin, o->smoothness},
                                          .free_time = true};
    o->slow_iterations = 0;
    o->last_fall = 0;
    if (!o->busy)
        return KB_OK;
    return (anew ? kb_descent_begin : kb_descent_resume)(&o->descent, settings, error);
}

/* Keeps the trajectory of the descent, with its trace. */
static kb_status keep_relaxed(kb_optimiser *o, kb_error *error)
{
    KB_TRY(kb_knots_copy(&o->relaxed, &o->descent.trajectory, &o->plant, error));
    return kb_knots_simulate(&o->relaxed, &o->plant, error);
}

kb_status kb_optimiser_start(kb_optimiser *o, const kb_knots *guess, bool close, kb_error *error)
{
    KB_TRY(kb_knots_copy(&o->relaxed, guess, &o->plant, error));
    if (guess->simulated)
        KB_TRY(kb_knots_simulate(&o->relaxed, &o->plant, error));
    o->stage = close;
    o->fixed_steps = o->iterations = 0;
    o->stays_coarse = false;
    o->estimate = INFINITY;
    o->descent.damping = 10;
    o->descent.merit.caution = INFINITY;
    o->descent.merit.max_duration = 4 * kb_knots_duration(guess);
    KB_TRY(lay_grid(o, error));
    if (!o->busy)
        return KB_OK;
    const kb_knots *t = &o->descent.trajectory;
    kb_choose_goal(&o->descent.merit, t->states + t->count * o->plant.state_size);
    return descend(o, true, error);
}

/* Whether the free duration has left the steps within that factor of the length that suits. */
static bool suits_step(const kb_optimiser *o, double slack)
{
    const kb_knots *t = &o->descent.trajectory;
    const double duration = kb_knots_duration(t), ratio = t->seconds[0] / step_for(o, duration);
    return ratio < slack && (ratio * slack > 1 || t->count == 1);
}

static kb_status begin_next_stage(kb_optimiser *o, kb_error *error)
{
    const bool was_fixed = o->fixed_steps > 0;
    o->fixed_steps = o->iterations = 0;
    o->descent.damping = o->relaxed_damping;
    o->busy = o->stage < KB_COUNT(stages) &&
              !(stages[o->stage].fine && o->stays_coarse && o->objective < far * o->estimate);
    if (!o->busy)
        return KB_OK;
    const bool anew = was_fixed || stages[o->stage].fine != stages[o->stage - 1].fine ||
                      !suits_step(o, stages[o->stage].fine ? 1.05 : 1.25);
    if (anew)
        KB_TRY(lay_grid(o, error));
    return descend(o, anew, error);
}

static bool counts_time(const kb_optimiser *o)
{
    return o->plant.problem->cost == KB_COST_TIME && o->smoothness == 0;
}

/* Tries for a plan of that many steps, unless it would be no better than the best. */
static kb_status fix_steps(kb_optimiser *o, size_t steps, kb_error *error)
{
    const stage *s = &stages[o->stage - 1];
    const double time_step = o->plant.problem->time_step;
    const double cost = counts_time(o)
                            ? (double)steps * time_step + o->descent.merit.pull.goal->terminal_cost
                            : o->estimate;
    o->fixed_steps = steps;
    if (o->fixings++ == MAX_FIXINGS || !kb_is_cheaper(cost, o->objective, KB_BEYOND_STEERING_ERROR))
        return begin_next_stage(o, error);

    /* Later tries keep further from the limits, in case the engine differs from its free motion. */
    const double widening = o->fixings < 3 ? 1 : o->fixings == 3 ? 4 : 16;
    const kb_descent_settings settings = {
        {3 * s->stiffness, s->barrier, widening * s->margin, o->smoothness}, .free_time = false};
    o->iterations = 0;
    o->descent.damping = fixing_damping * settings.weights.stiffness;
    KB_TRY(kb_knots_resample(&o->descent.trajectory, &o->relaxed, &o->plant,
                             o->relaxed.count < steps ? o->relaxed.count : steps, steps, time_step,
                             error));
    return kb_descent_begin(&o->descent, settings, error);
}

/* Whether an earlier attempt came to the same estimate here, and so probably to the same motion. A
 * few such are let through, since the fine stages do not always end alike. */
static bool is_familiar(kb_optimiser *o, double estimate)
{
    for (size_t i = 0; o->objective < INFINITY && i < KB_COUNT(o->estimates_seen); i++) {
        if (fabs(o->estimates_seen[i] - estimate) < 0.002 * estimate)
            return ++o->familiar % 16 != 0;
    }
    o->estimates_seen[o->novel++ % KB_COUNT(o->estimates_seen)] = estimate;
    return false;
}

/* The penalty is about half of what its defects and excesses save. */
static double estimate_of(const kb_descent *d)
{
    return d->cost + 2 * d->penalty * d->merit.cost_scale + d->merit.pull.goal->terminal_cost;
}

static kb_status end_stage(kb_optimiser *o, kb_error *error)
{
    const kb_descent *d = &o->descent;
    const stage *s = &stages[o->stage];
    const double estimate = estimate_of(d);
    o->busy = d->penalty < s->max_penalty && estimate <= max_growth * o->estimate;
    if (!o->busy)
        return KB_OK;
    KB_TRY(keep_relaxed(o, error));
    o->estimate = estimate;
    o->relaxed_damping = d->damping;
    o->descent.merit.caution = 1;
    o->stage++;
    o->busy = estimate <= o->objective * (1 + s->hope);
    if (o->busy && s->fixes && !s->fine) {
        o->stays_coarse = o->hasty && far * estimate < o->objective;
        o->busy = o->stays_coarse || !is_familiar(o, estimate);
    }
    if (!o->busy)
        return KB_OK;
    if (!s->fixes)
        return begin_next_stage(o, error);

    /* A time that is near the least can only be rounded up. The coarse grid needs room to spare. */
    const double steps = kb_knots_duration(&o->relaxed) / o->plant.problem->time_step;
    const double rounded = o->plant.problem->cost == KB_COST_TIME
                               ? ceil(steps * (1 + 2 * d->penalty + (s->fine ? -s->margin : 0.005)))
                               : floor(steps + 0.5);
    o->fixings = 0;
    return fix_steps(o, (size_t)kb_max(rounded, 1), error);
}

/* A stage ends after two slow iterations, of which one that was cut short counts as a third. It
 * also ends once two dozen more like the last would not bring it near the best plan. */
static kb_status after_free_iteration(kb_optimiser *o, kb_error *error)
{
    const kb_descent *d = &o->descent;
    const stage *s = &stages[o->stage];
    const double tolerance = o->rough ? 8 * s->tolerance : s->tolerance;
    const bool slow = d->fall < tolerance + 0.04 * d->penalty && d->fall <= 1.5 * o->last_fall;
    o->slow_iterations = !slow ? 0 : o->slow_iterations + (d->cut_short ? 1 : 3);
    const double to_go = (estimate_of(d) - o->objective * (1 + s->hope)) / d->merit.cost_scale;
    const bool hopeless = o->iterations >= 6 && 12 * (d->fall + o->last_fall) < to_go;
    o->last_fall = d->fall;
    if (hopeless || o->slow_iterations >= 6 || o->iterations >= s->max_iterations ||
        !isfinite(d->penalty))
        return end_stage(o, error);
    if (suits_step(o, 1.5))
        return KB_OK;
    KB_TRY(keep_relaxed(o, error));
    KB_TRY(lay_grid(o, error));
    return descend(o, true, error);
}

static kb_status after_fixed_iteration(kb_optimiser *o, kb_error *error)
{
    bool arrived = false;
    if (isfinite(o->descent.penalty))
        KB_TRY(kb_track_knots(&o->tracking, &o->descent, &o->candidate, &arrived, error));
    if (arrived) {
        KB_TRY(kb_optimiser_offer(o, &o->candidate, error));
        return begin_next_stage(o, error);
    }
    if (o->iterations < FIXING_ITERATIONS && isfinite(o->descent.penalty)) {
        kb_descent_settings settings = o->descent.settings;
        settings.weights.stiffness = kb_min(1.5 * settings.weights.stiffness, 1e7);
        o->descent.damping =
            kb_max(o->descent.damping, fixing_damping * settings.weights.stiffness);
        return kb_descent_resume(&o->descent, settings, error);
    }
    const double growth =
        (stages[o->stage - 1].fine ? 0.001 : 0.005) * (1U << 2 * (o->fixings - 1));
    return fix_steps(o, o->fixed_steps + (size_t)ceil((double)o->fixed_steps * growth), error);
}

kb_status kb_optimiser_advance(kb_optimiser *o, kb_error *error)
{
    bool iterated = false;
    const uint64_t end = o->plant.simulator->steps + (o->plant.exact ? STEPS_A_ROUND : 0);
    do
        KB_TRY(kb_descent_advance(&o->descent, &iterated, error));
    while (!iterated && o->plant.simulator->steps < end);
    if (!iterated)
        return KB_OK;
    o->iterations++;
    return (o->fixed_steps ? after_fixed_iteration : after_free_iteration)(o, error);
}
