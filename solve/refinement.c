#include "solve/refinement.h"

#include "planners/refine/refiners.h"

void kb_refinement_free(kb_refinement *stage)
{
    if (stage->state)
        stage->refiner->destroy(stage->state);
    stage->state = NULL;
}

void kb_refinement_reset(kb_refinement *stage, const kb_job *job, kb_simulator *simulator)
{
    kb_refinement_free(stage);
    *stage =
        (kb_refinement){job->refiner ? job->refiner : kb_refiner_asked_for(simulator),
                        {simulator, job->refiner_parameters, .seed = job->seed},
                        .earlier_iterations = stage->earlier_iterations + stage->report.iterations,
                        .search_iterations = stage->search_iterations};
}

static void read_report(kb_refinement *stage)
{
    stage->report = (kb_report){0};
    stage->refiner->report(stage->state, &stage->report);
}

kb_status kb_refinement_advance(kb_refinement *stage, uint64_t max_iterations, kb_error *error)
{
    const uint64_t before = stage->report.iterations;
    KB_TRY(stage->refiner->advance(stage->state, max_iterations, error));
    read_report(stage);
    stage->credit -= (double)(stage->report.iterations - before);
    stage->has_work = stage->report.iterations > before;
    return KB_OK;
}

/* It is owed nothing for the time in which it had no work. */
static kb_status restart(kb_refinement *stage, const kb_report *search, kb_error *error)
{
    const kb_refiner *refiner = stage->refiner;
    if (!stage->state) {
        void *created = NULL;
        KB_TRY(refiner->create(&stage->setup, &created, error));
        stage->state = created;
    }
    KB_TRY(refiner->restart(stage->state, search->plans, search->plan_count, error));
    read_report(stage);
    stage->search_revision = search->revision;
    if (!stage->has_work)
        stage->credit = 0;
    stage->has_work = refiner->advance != NULL;
    return KB_OK;
}

kb_status kb_refinement_apply(kb_refinement *stage, kb_report *report, kb_error *error)
{
    const kb_report *own = &stage->report;
    if (report->plan_count > 0 && report->revision != stage->search_revision)
        KB_TRY(restart(stage, report, error));
    stage->credit +=
        stage->refiner->share * (double)(report->iterations - stage->search_iterations);
    stage->search_iterations = report->iterations;

    report->iterations += stage->earlier_iterations + own->iterations;
    report->revision += own->revision;
    if (report->plan_count > 0 && own->plan_count > 0) {
        report->plans = own->plans;
        report->plan_count = own->plan_count;
    }
    for (size_t i = 0; i < own->measurement_count; i++)
        kb_report_measure(report, own->measurements[i].name, own->measurements[i].value);
    return KB_OK;
}
