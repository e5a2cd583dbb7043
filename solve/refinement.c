#include "solve/refinement.h"

#include "planners/refine/refiners.h"

static void retire(kb_live_refiner *live)
{
    if (live->state)
        live->refiner->destroy(live->state);
    live->state = NULL;
}

void kb_refinement_free(kb_refinement *stage)
{
    retire(&stage->asked_for);
    retire(&stage->optimiser);
    kb_plan_free(&stage->offer);
    stage->offers = false;
}

static double smoothness_of(const kb_job *job)
{
    const kb_parameter *declared = job->refiner ? job->refiner->parameters : NULL;
    const int index = declared ? kb_parameters_find(declared, "smoothness") : -1;
    return index >= 0 ? job->refiner_parameters[index] : 0;
}

void kb_refinement_reset(kb_refinement *stage, const kb_job *job, kb_simulator *simulator)
{
    kb_refinement_free(stage);
    *stage = (kb_refinement){
        .asked_for = {kb_refiner_asked_for(simulator), .setup = {simulator, .seed = job->seed}},
        .optimiser = {job->refiner,
                      .setup = {simulator, job->refiner_parameters, .seed = job->seed}},
        .problem = job->problem,
        .smoothness = smoothness_of(job),
        .earlier_iterations = kb_refinement_iterations(stage),
        .search_iterations = stage->search_iterations};
}

double kb_refinement_objective(const kb_refinement *stage, const kb_plan *plan)
{
    if (stage->smoothness == 0 || plan->control_size != stage->problem->controls.size)
        return plan->cost;
    return plan->cost + stage->smoothness * kb_plan_roughness(stage->problem, plan);
}

static void read_report(kb_live_refiner *live)
{
    live->report = (kb_report){0};
    live->refiner->report(live->state, &live->report);
}

static kb_status restart(kb_live_refiner *live, const kb_plan *plans, size_t count, kb_error *error)
{
    if (!live->state) {
        void *created = NULL;
        KB_TRY(live->refiner->create(&live->setup, &created, error));
        live->state = created;
    }
    KB_TRY(live->refiner->restart(live->state, plans, count, error));
    read_report(live);
    return KB_OK;
}

static kb_status keep_offer(kb_refinement *stage, const kb_plan *plan, kb_error *error)
{
    stage->objective = kb_refinement_objective(stage, plan);
    if (stage->offers && stage->objective >= kb_refinement_objective(stage, &stage->offer))
        return KB_OK;
    KB_TRY(kb_plan_copy(&stage->offer, plan, error));
    stage->offers = true;
    return KB_OK;
}

/* A plan that states no cost may be better, for all that is known. */
static bool takes_waiting_plan(const kb_refinement *stage)
{
    return stage->waiting &&
           !(stage->working && kb_refinement_objective(stage, stage->waiting) >= stage->objective);
}

kb_status kb_refinement_advance(kb_refinement *stage, uint64_t max_iterations, kb_error *error)
{
    kb_live_refiner *optimiser = &stage->optimiser;
    const kb_report *report = &optimiser->report;
    const uint64_t before = report->iterations, revision = report->revision;
    if (takes_waiting_plan(stage)) {
        KB_TRY(restart(optimiser, stage->waiting, 1, error));
        stage->objective = kb_refinement_objective(stage, stage->waiting);
        stage->waiting = NULL;
    }
    if (report->iterations - before < max_iterations)
        KB_TRY(optimiser->refiner->advance(optimiser->state,
                                           max_iterations - (report->iterations - before), error));
    read_report(optimiser);
    stage->credit -= (double)(report->iterations - before);
    stage->working = report->iterations > before;
    /* A plan from a round of no iterations would be missed when the run is repeated. */
    if (stage->working && report->plan_count > 0 && report->revision != revision)
        return keep_offer(stage, report->plans, error);
    return KB_OK;
}

/* It is owed nothing for the time in which it had no work. */
static void schedule(kb_refinement *stage, const kb_report *search, bool has_new_plans)
{
    if (has_new_plans || stage->waiting)
        stage->waiting = search->plan_count > 0 ? search->plans : NULL;
    if (!kb_refinement_has_work(stage))
        stage->credit = 0;
    else if (search->iterations > stage->search_iterations)
        stage->credit += stage->optimiser.refiner->share *
                         (double)(search->iterations - stage->search_iterations);
    stage->search_iterations = search->iterations;
}

kb_status kb_refinement_apply(kb_refinement *stage, kb_report *report, kb_error *error)
{
    const bool has_new_plans = report->plan_count > 0 && report->revision != stage->search_revision;
    if (has_new_plans)
        stage->search_revision = report->revision;
    if (has_new_plans && stage->asked_for.refiner)
        KB_TRY(restart(&stage->asked_for, report->plans, report->plan_count, error));
    if (report->plan_count > 0 && stage->asked_for.report.plan_count > 0) {
        report->plans = stage->asked_for.report.plans;
        report->plan_count = stage->asked_for.report.plan_count;
    }
    if (!stage->optimiser.refiner)
        return KB_OK;

    const kb_report *own = &stage->optimiser.report;
    schedule(stage, report, has_new_plans);
    report->iterations += kb_refinement_iterations(stage);
    for (size_t i = 0; i < own->measurement_count; i++)
        kb_report_measure(report, own->measurements[i].name, own->measurements[i].value);
    return KB_OK;
}
