#include "core/search/via.h"

#include "core/search/added.h"

#include <string.h>

kb_status kb_add_via(kb_problem *problem, kb_error *error)
{
    kb_coordinate passed = {"via", "", 0, (double)problem->via_count, .counts = true};
    for (size_t i = 0; i < problem->states.size; i++) {
        if (strcmp(problem->states.coordinates[i].name, passed.name) == 0)
            passed.name = "via_passed";
    }
    passed.kind = KB_LINEAR;
    KB_TRY(kb_add_coordinate(problem, &passed, "`via`", error));
    problem->via_at = problem->states.size - 1;
    kb_via_advance(problem, problem->start);
    return KB_OK;
}

void kb_scale_via(kb_problem *problem)
{
    const kb_metric *metric = &problem->metric;
    double diameter = 1;
    for (size_t i = 0; i < problem->states.size; i++) {
        const double width = kb_sample_width(&problem->states.coordinates[i]);
        if (i != problem->via_at)
            diameter += (metric->rule ? kb_max(metric->weights[i], 1) : metric->weights[i]) * width;
    }
    problem->metric.weights[problem->via_at] = diameter;
    problem->states.coordinates[problem->via_at].weight = diameter;
}

void kb_via_advance(const kb_problem *problem, double *state)
{
    size_t passed = kb_via_passed(problem, state);
    while (passed < problem->via_count &&
           kb_metric_within(&problem->via[passed].metric, state, problem->via[passed].state,
                            problem->via[passed].radius))
        passed++;
    state[problem->via_at] = (double)passed;
}

void kb_via_fill_guess(const kb_problem *problem, kb_plan *plan)
{
    double passed = plan->start[problem->via_at] = problem->start[problem->via_at];
    for (size_t edge = 0; edge < plan->edge_count; edge++) {
        double *state = kb_plan_state(plan, edge);
        if (isnan(state[0]))
            continue;
        state[problem->via_at] = passed;
        kb_via_advance(problem, state);
        passed = state[problem->via_at];
    }
}
