#include "solve/episodes/searcher.h"

#include "core/base/clock.h"

void kb_searcher_free(kb_searcher *searcher)
{
    if (searcher->planner)
        searcher->algorithm->destroy(searcher->planner);
    kb_simulator_destroy(searcher->simulator);
    searcher->planner = NULL;
    searcher->simulator = NULL;
}

static kb_status change_world(kb_searcher *s, kb_error *error)
{
    kb_simulator *old = s->simulator, *created = NULL;
    KB_TRY(s->engine->create_simulator(&s->problem, &created, error));
    s->simulator = created;
    const kb_status status = s->algorithm->change_world(s->planner, created, error);
    kb_simulator_destroy(old);
    return status;
}

static kb_status prepare(kb_searcher *s, kb_error *error)
{
    const kb_algorithm *algorithm = s->algorithm;
    if (s->planner && algorithm->reroot && (!s->world_changes || algorithm->change_world)) {
        if (s->world_changes)
            KB_TRY(change_world(s, error));
        return algorithm->reroot(s->planner, s->problem.start, error);
    }
    kb_searcher_free(s);
    KB_TRY(s->engine->create_simulator(&s->problem, &s->simulator, error));
    const uint64_t seed = s->searches == 0 ? s->seed : kb_hash_number(s->seed, s->searches);
    const kb_planner_setup setup = {s->simulator, s->parameters, seed, algorithm};
    return algorithm->create(&setup, &s->planner, error);
}

static kb_report report_of(const kb_searcher *s)
{
    kb_report report = {0};
    s->algorithm->report(s->planner, &report);
    return report;
}

/* A planner that was rerooted may still hold a plan from where the robot was. */
static bool starts_here(const kb_searcher *s, const kb_plan *plan)
{
    return isnan(plan->start[0]) ||
           kb_metric_distance(&s->problem.metric, plan->start, s->problem.start) < 1e-9;
}

kb_status kb_searcher_search(kb_searcher *s, const kb_plan **plan, kb_cycle *cycle, kb_error *error)
{
    const double began = kb_now();
    KB_TRY(prepare(s, error));
    s->searches++;
    kb_report report = report_of(s);
    const uint64_t first = report.iterations, first_steps = s->simulator->steps;
    const uint64_t limit = s->iterations > 0 ? s->iterations : UINT64_MAX;
    for (bool over = false; !over && report.iterations - first < limit;) {
        const uint64_t before = report.iterations;
        const bool prepares = report.preparing;
        KB_TRY(s->algorithm->advance(s->planner, limit - (before - first), error));
        report = report_of(s);
        over = (report.iterations == before && !prepares) ||
               (s->seconds > 0 && kb_now() - began >= s->seconds) ||
               (s->pulse.goes_on && !s->pulse.goes_on(s->pulse.context));
    }
    *plan = report.plan_count > 0 && starts_here(s, report.plans) ? report.plans : NULL;
    s->steps += s->simulator->steps - first_steps;
    cycle->iterations = report.iterations - first;
    cycle->nodes = report.nodes;
    cycle->search_seconds = kb_now() - began;
    return KB_OK;
}
