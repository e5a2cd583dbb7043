#include "solve/job/searcher.h"

#include "core/base/hash.h"
#include "core/system/clock.h"
#include "physics/rigid/threaded.h"

static kb_status create_simulator(const kb_searcher *s, kb_simulator **created, kb_error *error)
{
    KB_TRY(kb_threaded_create(&s->problem, s->engine, s->threads, !s->unpinned, created, error));
    (*created)->engine = s->engine;
    (*created)->outside_seconds = s->outside_seconds;
    return KB_OK;
}

kb_status kb_searcher_create_simulator(kb_searcher *s, kb_error *error)
{
    return create_simulator(s, &s->simulator, error);
}

/* A planner that is left is told of the new one while the old one lives. */
static kb_status replace_simulator(kb_searcher *s, kb_error *error)
{
    kb_simulator *old = s->simulator, *created = NULL;
    KB_TRY(create_simulator(s, &created, error));
    created->steps += old->steps;
    s->simulator = created;
    const kb_status status =
        s->planner ? s->algorithm->change_world(s->planner, created, error) : KB_OK;
    kb_simulator_destroy(old);
    return status;
}

/* A new root is a problem's start, which lacks the coordinates that are an engine's own. */
bool kb_searcher_keeps_tree(const kb_searcher *s, unsigned changes)
{
    const kb_algorithm *algorithm = s->algorithm;
    return s->planner && algorithm->reroot && s->simulator->state_size == s->problem.states.size &&
           !(changes & KB_NEW_GOALS) && (algorithm->change_world || !(changes & KB_NEW_WORLD));
}

static void retire_planner(kb_searcher *s)
{
    kb_report report;
    kb_searcher_report(s, &report);
    s->earlier_iterations = report.iterations;
    s->algorithm->destroy(s->planner);
    s->planner = NULL;
}

kb_status kb_searcher_prepare(kb_searcher *s, unsigned changes, kb_error *error)
{
    const uint64_t search = s->searches++;
    if (kb_searcher_keeps_tree(s, changes)) {
        if (changes & KB_NEW_WORLD)
            KB_TRY(replace_simulator(s, error));
        return s->algorithm->reroot(s->planner, s->problem.start, error);
    }
    if (s->planner)
        retire_planner(s);
    if (!s->simulator)
        KB_TRY(kb_searcher_create_simulator(s, error));
    else if (changes != 0)
        KB_TRY(replace_simulator(s, error));

    const uint64_t seed = search == 0 ? s->seed : kb_hash_number(s->seed, search);
    const kb_planner_setup setup = {s->simulator, s->parameters, seed, s->algorithm};
    void *created = NULL;
    KB_TRY(s->algorithm->create(&setup, &created, error));
    s->planner = created;
    return KB_OK;
}

const kb_plan *kb_searcher_best(const kb_searcher *s, const kb_report *report)
{
    if (report->plan_count == 0)
        return NULL;
    const double *start = report->plans->start;
    return isnan(start[0]) || kb_metric_distance(&s->problem.metric, start, s->problem.start) < 1e-9
               ? report->plans
               : NULL;
}

kb_status kb_searcher_search(kb_searcher *s, unsigned changes, const kb_plan **plan,
                             kb_cycle *cycle, kb_error *error)
{
    const double began = kb_now();
    kb_report report;
    KB_TRY(kb_searcher_prepare(s, changes, error));
    kb_searcher_report(s, &report);
    const uint64_t first = report.iterations, first_steps = s->simulator->steps;
    const uint64_t limit = s->iterations > 0 ? s->iterations : UINT64_MAX;
    for (bool over = false; !over && report.iterations - first < limit;) {
        const uint64_t before = report.iterations;
        const bool prepares = report.preparing;
        KB_TRY(s->algorithm->advance(s->planner, limit - (before - first), error));
        kb_searcher_report(s, &report);
        over = (report.iterations == before && !prepares) ||
               (s->seconds > 0 && kb_now() - began >= s->seconds) ||
               (s->pulse.goes_on && !s->pulse.goes_on(s->pulse.context));
    }
    *plan = kb_searcher_best(s, &report);
    s->steps += s->simulator->steps - first_steps;
    cycle->iterations = report.iterations - first;
    cycle->nodes = report.nodes;
    cycle->search_seconds = kb_now() - began;
    return KB_OK;
}

void kb_searcher_free(kb_searcher *searcher)
{
    if (searcher->planner)
        searcher->algorithm->destroy(searcher->planner);
    kb_simulator_destroy(searcher->simulator);
    searcher->planner = NULL;
    searcher->simulator = NULL;
}
