#include "physics/checker/transfer.h"

#include "physics/checker/replay.h"

double kb_path_gap(const kb_problem *problem, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < problem->mobility.path_size; i++) {
        const double gap = kb_problem_difference(problem, i, a[i], b[i]);
        sum += gap * gap;
    }
    return isnan(sum) ? INFINITY : sqrt(sum);
}

kb_status kb_measure_drift(const kb_problem *problem, const kb_engine *engine, const kb_plan *plan,
                           bool unbroken, kb_drift *drift, kb_error *error)
{
    kb_replay *replay;
    KB_TRY(engine->create_replay(problem, &replay, error));
    replay->unbroken = unbroken;
    *drift = (kb_drift){.max_gap = plan->edge_count == 0 ? 0 : NAN};
    for (size_t edge = 0; edge < plan->edge_count && !replay->blown_up; edge++) {
        const double duration = plan->durations[edge], *claim = kb_plan_state(plan, edge);
        if (!(duration >= 0) ||
            (replay->seconds + duration) / problem->time_step > KB_MAX_PLAN_STEPS)
            break;
        kb_replay_hold(replay, kb_plan_control(plan, edge), duration);
        while (kb_replay_step(replay) && !replay->blown_up)
            continue;
        if (isnan(claim[0]))
            continue;

        const double gap = replay->blown_up ? INFINITY : kb_path_gap(problem, claim, replay->state);
        drift->max_gap = fmax(drift->max_gap, gap);
        if (gap > KB_DEPARTURE && drift->edge == 0) {
            drift->edge = edge + 1;
            drift->seconds = replay->seconds;
        }
    }
    kb_replay_destroy(replay);
    return KB_OK;
}

kb_status kb_check_transfer(const kb_problem *problem, const kb_engine *engine, const kb_plan *plan,
                            kb_verdict *verdict, kb_drift *drift, kb_error *error)
{
    kb_plan controls = {0};
    KB_TRY(kb_plan_copy(&controls, plan, error));
    controls.cost = NAN;
    for (size_t i = problem->states.size; i < controls.state_size; i++)
        controls.start[i] = NAN;
    for (size_t edge = 0; edge < controls.edge_count; edge++)
        kb_plan_state(&controls, edge)[0] = NAN;
    const kb_status status = kb_check_plan(problem, engine, &controls, verdict, error);
    kb_plan_free(&controls);
    return status == KB_OK ? kb_measure_drift(problem, engine, plan, false, drift, error) : status;
}

kb_problem kb_problem_at_fine_step(const kb_problem *problem, const kb_engine *engine)
{
    kb_problem fine = *problem;
    engine->divide_step(&fine, KB_FINE_DIVISOR);
    return fine;
}
