/* The optimiser of planners/optimiser/, as a refiner: one attempt on each plan that it is given. */
#include "core/search/refiner.h"
#include "planners/optimiser/optimiser.h"

#include <stdlib.h>

typedef struct settings {
    double smoothness;
} settings;

static const kb_parameter parameters[] = {KB_SMOOTHNESS(settings), {0}};

typedef struct ilqr {
    kb_optimiser optimiser;
    kb_knots guess;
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

static kb_status restart(void *refiner, const kb_plan *plans, size_t count, kb_error *error)
{
    (void)count;
    ilqr *self = refiner;
    kb_optimiser *o = &self->optimiser;
    KB_TRY(kb_knots_of_plan(&self->guess, &o->plant, plans, error));
    return kb_optimiser_start(o, &self->guess, error);
}

static kb_status advance(void *refiner, uint64_t max_iterations, kb_error *error)
{
    kb_optimiser *o = &((ilqr *)refiner)->optimiser;
    while (o->busy && !kb_optimiser_is_in_debt(o))
        KB_TRY(kb_optimiser_advance(o, error));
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
