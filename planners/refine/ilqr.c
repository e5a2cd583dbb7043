/* The optimiser of planners/optimiser/, as a refiner: a few attempts at most on each
 * plan that it is given. */
#include "core/base/array.h"
#include "core/search/refiner.h"
#include "planners/optimiser/optimiser.h"

#include <stdlib.h>

typedef struct settings {
    double smoothness;
} settings;

static const kb_parameter parameters[] = {KB_SMOOTHNESS(settings), {0}};

typedef struct attempt {
    bool close;     /* for kb_optimiser_start */
    double slowing; /* of the guess, since the attempt before */
} attempt;

static const attempt attempts[] = {{false, 1}, {true, 1}, {false, 2}, {true, 2}};

typedef struct ilqr {
    kb_optimiser optimiser;
    kb_knots guess;
    double objective; /* that it claims, or infinite */
    size_t attempts;  /* begun on it */
} ilqr;

static kb_status accepts(const kb_problem *problem, const kb_capability *capabilities,
                         kb_error *error)
{
    (void)problem;
    if (kb_capability_find(capabilities, KB_FREE_MOTION, KB_FREE_MOTION_VERSION))
        return KB_OK;
    return kb_fail(error, KB_BAD_INPUT,
                   "ilqr needs the capability \"%s\", which this robot lacks; mppi needs none",
                   KB_FREE_MOTION);
}

static kb_status create(const kb_planner_setup *setup, void **refiner, kb_error *error)
{
    KB_TRY(accepts(setup->simulator->problem, setup->simulator->capabilities, error));
    ilqr *self = calloc(1, sizeof *self);
    if (!self)
        return kb_fail_memory(error);
    kb_optimiser_init(&self->optimiser, setup->simulator,
                      KB_BIND(settings, parameters, setup->parameters).smoothness);
    *refiner = self;
    return KB_OK;
}

/* A guess with no edges becomes a line to the first goal. */
static kb_status draw_line(ilqr *self, kb_error *error)
{
    const kb_plant *plant = &self->optimiser.plant;
    const kb_goal *goal = plant->problem->goals;
    kb_knots *line = &self->guess;
    KB_TRY(kb_knots_reset(line, plant, 1, error));
    for (size_t i = 0; i < plant->state_size; i++) {
        line->states[i] = plant->simulator->start[i];
        line->states[plant->state_size + i] =
            goal->metric.weights[i] > 0 ? goal->state[i] : line->states[i];
    }
    kb_plant_centre_control(plant, line->controls);
    line->steps[0] = 1;
    line->seconds[0] =
        kb_plant_seconds(plant, line->states, line->states + plant->state_size, false) +
        2 * plant->time_scale;
    return KB_OK;
}

static kb_status restart(void *refiner, const kb_plan *plans, size_t count, kb_error *error)
{
    (void)count;
    ilqr *self = refiner;
    kb_optimiser *o = &self->optimiser;
    o->busy = false;
    self->attempts = 0;
    self->objective = INFINITY;
    if (plans->edge_count == 0)
        return draw_line(self, error);
    if (!isnan(plans->cost))
        self->objective = plans->cost + o->smoothness * kb_plan_roughness(o->plant.problem, plans);
    return kb_knots_of_plan(&self->guess, &o->plant, plans, error);
}

/* Another attempt follows one that did not end in a sound trajectory, or led to no plan as good as
 * the given one claims to be. */
static bool wants_attempt(const ilqr *self)
{
    const kb_optimiser *o = &self->optimiser;
    const bool done =
        kb_optimiser_is_sound(o) && o->objective < INFINITY && o->objective <= self->objective;
    return self->attempts == 0 || (self->attempts < KB_COUNT(attempts) && !done);
}

static kb_status begin_attempt(ilqr *self, kb_error *error)
{
    const attempt *a = &attempts[self->attempts++];
    for (size_t k = 0; k < self->guess.count; k++)
        self->guess.seconds[k] *= a->slowing;
    self->guess.simulated &= a->slowing == 1;
    return kb_optimiser_start(&self->optimiser, &self->guess, a->close, error);
}

static kb_status advance(void *refiner, uint64_t max_iterations, kb_error *error)
{
    ilqr *self = refiner;
    kb_optimiser *o = &self->optimiser;
    while (!kb_optimiser_is_in_debt(o) && (o->busy || wants_attempt(self)))
        KB_TRY(o->busy ? kb_optimiser_advance(o, error) : begin_attempt(self, error));
    return kb_optimiser_end_round(o, max_iterations, error);
}

static void report(const void *refiner, kb_report *out)
{
    kb_optimiser_report(&((const ilqr *)refiner)->optimiser, out);
}

static void destroy(void *refiner)
{
    ilqr *self = refiner;
    kb_optimiser_free(&self->optimiser);
    kb_knots_free(&self->guess);
    free(self);
}

const kb_refiner kb_ilqr = {
    .name = "ilqr",
    .summary = "multiple-shooting iLQR by finite differences: for smooth motion, and small goals",
    .parameters = parameters,
    .share = INFINITY,
    .accepts = accepts,
    .create = create,
    .restart = restart,
    .advance = advance,
    .report = report,
    .destroy = destroy,
};
