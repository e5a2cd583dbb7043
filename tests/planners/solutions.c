#include "planners/solutions.h"

#include "support/planning.h"

#include <criterion/criterion.h>

/* One straight edge from the origin to (100, y). */
static void offer(kb_solutions *solutions, double cost, double y, kb_id tag)
{
    kb_plan *plan = &solutions->draft;
    kb_error error;
    assert_ok(kb_plan_reset(plan, 1, 2, 5, &error), error);
    plan->cost = cost;
    plan->start[0] = plan->start[1] = 0;
    plan->durations[0] = 1;
    plan->states[0] = 100;
    plan->states[1] = y;
    assert_ok(kb_solutions_offer(solutions, tag, &error), error);
}

Test(solutions, a_saving_by_rounding_alone_makes_neither_a_best_nor_an_alternate)
{
    static const char *const planners[] = {"rrt", "{use: sst, routes: 3}"};
    for (size_t alternates = 0; alternates < 2; alternates++) {
        const test_planner *planner = start_planner("car-walls", planners[alternates], 1);
        const kb_planner_setup setup = {planner->simulator, planner->experiment->parameters, 1,
                                        planner->experiment->algorithm};
        kb_solutions solutions;
        kb_error error;
        assert_ok(kb_solutions_init(&solutions, &setup, KB_BEYOND_ROUNDING, &error), error);
        offer(&solutions, 10, 0, 1);
        const uint64_t revision = kb_solutions_revision(&solutions);
        offer(&solutions, nextafter(10, 0), 100, 2);
        cr_assert_eq(kb_solutions_revision(&solutions), revision);

        offer(&solutions, 9.999, -100, 3);
        kb_report report = {0};
        kb_solutions_report(&solutions, &report);
        cr_assert(report.plans[0].cost == 9.999 && report.revision > revision);
        cr_assert_eq(report.plan_count, 1 + alternates);
        cr_assert_eq(kb_solutions_tag(&solutions, 1), alternates ? 1 : KB_NO_ID);
        cr_assert_eq(kb_solutions_bound(&solutions), alternates ? 5 * 9.999 : 9.999);
        kb_solutions_free(&solutions);
    }
}
