#include "solve/guess.h"

#include "core/search/via.h"
#include "planners/refine/refiners.h"
#include "problems/yaml/overrides.h"

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    (void)error;
    *planner = (void *)setup->algorithm->context;
    return KB_OK;
}

static kb_status advance(void *planner, uint64_t max_iterations, kb_error *error)
{
    (void)planner, (void)max_iterations, (void)error;
    return KB_OK;
}

static void report(const void *planner, kb_report *report)
{
    *report = (kb_report){.goal_distance = NAN, .plans = planner, .plan_count = 1, .revision = 1};
}

static void destroy(void *planner)
{
    (void)planner;
}

static kb_status refuse_nonsense(const kb_problem *problem, const kb_plan *plan, kb_error *error)
{
    double seconds = 0;
    for (size_t edge = 0; edge < plan->edge_count; edge++) {
        bool numbers = !isnan(plan->durations[edge]);
        for (size_t i = 0; i < plan->control_size; i++)
            numbers &= !isnan(kb_plan_control(plan, edge)[i]);
        if (!numbers)
            return kb_fail(error, KB_BAD_INPUT,
                           "a control or the duration of the plan's edge %zu is not a number",
                           edge + 1);
        seconds += fmax(plan->durations[edge], 0);
    }
    if (seconds / problem->time_step > KB_MAX_PLAN_STEPS)
        return kb_fail(error, KB_BAD_INPUT, "the plan is longer than the limit of %d steps",
                       KB_MAX_PLAN_STEPS);
    return KB_OK;
}

/* A copy whose edges last and whose controls are within their limits. It claims no cost, and of its
 * states only the named coordinates, if it `keeps_states`. */
static kb_status tidy(const kb_problem *problem, const kb_plan *plan, bool keeps_states,
                      kb_plan *tidied, kb_error *error)
{
    const size_t bytes = keeps_states ? problem->states.size * sizeof(double) : 0;
    size_t count = 0;
    for (size_t edge = 0; edge < plan->edge_count; edge++)
        count += plan->durations[edge] > 0;
    KB_TRY(kb_plan_reset(tidied, count, plan->control_size, problem->states.size, error));
    memcpy(tidied->start, plan->start, bytes);
    for (size_t edge = 0, kept = 0; edge < plan->edge_count; edge++) {
        if (!(plan->durations[edge] > 0))
            continue;
        for (size_t i = 0; i < plan->control_size; i++) {
            const kb_coordinate *c = &problem->controls.coordinates[i];
            kb_plan_control(tidied, kept)[i] =
                fmin(fmax(kb_plan_control(plan, edge)[i], c->min), c->max);
        }
        memcpy(kb_plan_state(tidied, kept), kb_plan_state(plan, edge), bytes);
        tidied->durations[kept++] = plan->durations[edge];
    }
    return KB_OK;
}

/* An invalid plan is replaced: by its controls alone if those are valid, and else by a guess. */
static kb_status judge(kb_guess *guess, const kb_resolved_problem *resolved, kb_plan *other,
                       kb_error *error)
{
    const kb_problem *problem = &resolved->problem;
    KB_TRY(refuse_nonsense(problem, &guess->plan, error));
    KB_TRY(kb_check_plan(problem, resolved->engine, &guess->plan, &guess->verdict, error));
    /* A file does not say how many regions each state has passed. */
    if (guess->verdict.valid && problem->via_count > 0)
        KB_TRY(kb_check_and_fill_plan(problem, resolved->engine, &guess->plan, &guess->verdict,
                                      error));
    if (!guess->verdict.valid) {
        KB_TRY(tidy(problem, &guess->plan, false, other, error));
        KB_TRY(kb_check_and_fill_plan(problem, resolved->engine, other, &guess->verdict, error));
        if (!guess->verdict.valid)
            KB_TRY(tidy(problem, &guess->plan, true, other, error));
        if (!guess->verdict.valid && problem->via_count > 0)
            kb_via_fill_guess(problem, other);
        KB_TRY(kb_plan_copy(&guess->plan, other, error));
    }
    guess->plan.cost = guess->verdict.cost;
    return KB_OK;
}

/* The first that can work on the problem; or else the last, which will say why not. */
static const char *default_optimiser(const kb_resolved_problem *resolved)
{
    for (size_t i = 0;; i++) {
        const kb_refiner *optimiser = kb_optimiser_at(i);
        kb_error why;
        if (!kb_optimiser_at(i + 1) || !optimiser->accepts ||
            optimiser->accepts(&resolved->problem, resolved->capabilities, &why) == KB_OK)
            return optimiser->name;
    }
}

static kb_status choose_optimiser(kb_guess *guess, const kb_resolved_problem *resolved,
                                  const kb_yaml *refine, kb_document *scratch, kb_job *job,
                                  kb_error *error)
{
    const kb_yaml *map = NULL;
    kb_refine_key key;
    if (!refine || (refine->kind == KB_YAML_MAP && !kb_yaml_get(refine, "use")))
        KB_TRY(kb_yaml_set_text(scratch, &refine, "use", default_optimiser(resolved), &(kb_yaml){0},
                                error));
    KB_TRY(kb_yaml_set(scratch, &map, "refine", refine, error));
    KB_TRY(kb_take_refine_key(scratch, &guess->algorithm, &map, &key, error));
    if (!key.refiner)
        return kb_fail(error, KB_BAD_INPUT, "refining a plan needs an optimiser, such as %s",
                       default_optimiser(resolved));
    job->refiner = key.refiner;
    guess->algorithm.name = key.refiner->name;
    return kb_settle_refiner(&key, resolved, guess->parameters, error);
}

kb_status kb_guess_job(kb_guess *guess, const kb_resolved_problem *resolved, const kb_yaml *refine,
                       kb_job *job, kb_error *error)
{
    static const kb_parameter none[] = {{0}};
    guess->algorithm = (kb_algorithm){.parameters = none,
                                      .context = &guess->plan,
                                      .create = create,
                                      .advance = advance,
                                      .report = report,
                                      .destroy = destroy};
    *job = (kb_job){&resolved->problem, resolved->engine, &guess->algorithm,
                    .threads = resolved->threads, .refiner_parameters = guess->parameters};
    kb_document scratch = {0};
    kb_plan other = {0};
    kb_status status = choose_optimiser(guess, resolved, refine, &scratch, job, error);
    if (status == KB_OK)
        status = judge(guess, resolved, &other, error);
    job->guesses = !guess->verdict.valid;
    kb_plan_free(&other);
    kb_document_free(&scratch);
    return status;
}
