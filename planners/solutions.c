#include "planners/solutions.h"

kb_status kb_solutions_init(kb_solutions *solutions, const kb_planner_setup *setup, double factor,
                            kb_error *error)
{
    *solutions = (kb_solutions){.best = {.cost = INFINITY}, .factor = factor};
    const kb_route_settings settings = KB_SETTINGS(kb_route_settings, setup);
    return settings.routes > 1
               ? kb_routes_init(&solutions->routes, setup->simulator, settings, error)
               : KB_OK;
}

void kb_solutions_free(kb_solutions *solutions)
{
    kb_plan_free(&solutions->best);
    kb_plan_free(&solutions->draft);
    kb_routes_free(&solutions->routes);
}

/* A plan that is below the best by rounding alone is no alternate either: it would rank first, and
 * might cost more to the checker. */
bool kb_solutions_wants(const kb_solutions *solutions, double cost)
{
    if (kb_is_cheaper(cost, solutions->best.cost, KB_BY_ANY_AMOUNT))
        return kb_solutions_improved_by(solutions, cost);
    return kb_solutions_wants_alternates(solutions) && cost <= kb_solutions_bound(solutions);
}

kb_status kb_solutions_offer(kb_solutions *solutions, kb_id tag, kb_error *error)
{
    const kb_plan *plan = &solutions->draft;
    if (!kb_solutions_wants(solutions, plan->cost))
        return KB_OK;
    if (kb_solutions_improved_by(solutions, plan->cost)) {
        KB_TRY(kb_plan_copy(&solutions->best, plan, error));
        solutions->best_tag = tag;
        solutions->revision++;
    }
    return kb_solutions_wants_alternates(solutions)
               ? kb_routes_offer(&solutions->routes, plan, tag, error)
               : KB_OK;
}

void kb_solutions_clear(kb_solutions *solutions)
{
    solutions->best.cost = INFINITY;
    solutions->revision++;
    kb_routes_clear(&solutions->routes);
}

kb_status kb_solutions_drop_alternates(kb_solutions *solutions, kb_error *error)
{
    kb_routes_clear(&solutions->routes);
    return kb_routes_offer(&solutions->routes, &solutions->best, solutions->best_tag, error);
}

void kb_solutions_report(const kb_solutions *solutions, kb_report *report)
{
    report->revision = kb_solutions_revision(solutions);
    if (kb_solutions_wants_alternates(solutions)) {
        report->plans = solutions->routes.plans;
        report->plan_count = solutions->routes.count;
        kb_report_measure(report, "routes", (double)report->plan_count);
    } else {
        report->plans = &solutions->best;
        report->plan_count = solutions->best.cost < INFINITY;
    }
}
