/* A run that the caller advances and updates.
 *
 * Checking a plan can take a good part of a control cycle. So a plan is checked only when someone
 * is about to see it, and an advance keeps back the time that its check is expected to take. */
#include "library/scenario.h"

#include "core/search/cheaper.h"
#include "physics/checker/checker.h"

#include <stdlib.h>

/* How much longer than expected a check may take, and still end in time. */
static const double check_margin = 1.5;

struct kb_solver {
    kb_solver_def def;
    kb_scenario *scenario;
    kb_files own;
    kb_document memory;
    kb_experiment experiment;
    kb_run *run;

    kb_plan kept;      /* checked, from before the last update; its cost is infinite if none is */
    double check_rate; /* seconds of CPU that the last check took for each second of its plans */
    atomic_bool cancelled;
    bool advancing;
    kb_error failure; /* if the view has KB_STOP_FAILED */

    kb_solver_view view;
    kb_shown_solution best;
};

/* The checked plans, best first; or NULL. */
static const kb_plan *plans_of(const kb_solver *s, size_t *count)
{
    const kb_plan *found = kb_run_plans(s->run, count);
    if (s->kept.cost == INFINITY ||
        (found && kb_run_objective(s->run, found) <= kb_run_objective(s->run, &s->kept)))
        return found;
    *count = 1;
    return &s->kept;
}

static void refresh_view(kb_solver *s)
{
    kb_show_solution(&s->best, s->run, plans_of(s, &s->view.plan_count));
    if (s->best.solution.solved)
        s->best.solution.goal_distance = 0;
    s->view.scenario = s->scenario;
}

static double seconds_of(const kb_plan *plans, size_t count)
{
    double seconds = 0;
    for (const kb_plan *plan = plans; plan < plans + count; plan++) {
        for (size_t i = 0; i < plan->edge_count; i++)
            seconds += plan->durations[i];
    }
    return seconds;
}

static void note_check(kb_solver *s, double cpu_before, double plan_seconds)
{
    if (plan_seconds > 0)
        s->check_rate = (kb_clock(CLOCK_THREAD_CPUTIME_ID) - cpu_before) / plan_seconds;
}

static kb_status create(kb_solver *s, const kb_scenario *scenario, kb_error *error)
{
    KB_TRY(kb_scenario_copy(scenario, &s->scenario, error));
    KB_TRY(kb_refuse_episode(scenario, "have a solver", error));
    const kb_solve_def choice = {.planner = s->def.planner,
                                 .parameters = s->def.parameters,
                                 .planners = s->def.planners,
                                 .parts = s->def.parts};
    KB_TRY(kb_choose_planner(s->scenario, &choice, &s->own, &s->memory, &s->experiment, error));
    kb_job job = kb_experiment_job(&s->experiment, s->def.seed);
    job.unpinned = job.defers_checks = true;
    KB_TRY(kb_run_create(&job, NULL, NULL, &s->run, error));
    KB_TRY(kb_run_advance(s->run, 1, error)); /* makes the planner */
    kb_run_pause(s->run);
    s->view =
        (kb_solver_view){.parameters = s->experiment.planner_parameters, .best = &s->best.solution};
    refresh_view(s);
    return KB_OK;
}

kb_status kb_solver_create(const kb_scenario *scenario, const kb_solver_def *given,
                           kb_solver **solver, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(solver);
    KB_TAKE_DEF(kb_solver_def, def, given);
    kb_solver *made = calloc(1, sizeof *made);
    if (!made)
        return kb_fail_memory(error);
    made->def = def;
    made->kept.cost = INFINITY;
    const kb_status status = create(made, scenario, error);
    if (status == KB_OK)
        *solver = made;
    else
        kb_solver_free(made);
    return status;
}

void kb_solver_free(kb_solver *solver)
{
    if (!solver)
        return;
    kb_run_destroy(solver->run);
    kb_plan_free(&solver->kept);
    kb_files_free(&solver->own);
    kb_document_free(&solver->memory);
    kb_scenario_free(solver->scenario);
    free(solver);
}

/* One call of kb_solver_advance. */
typedef struct advance {
    kb_advance_def def;
    double deadline;
    uint64_t first_iteration;
    locale_t callers_locale;
    bool declined; /* by on_improvement */
} advance;

/* The seconds of the plans that wait for a check, or -1 if none does that could be handed out. */
static double unchecked_seconds(const kb_solver *s)
{
    size_t count;
    const kb_plan *plans = kb_run_unchecked(s->run, &count);
    if (!plans || (s->kept.cost < INFINITY && !isnan(plans->cost) &&
                   !kb_is_cheaper(kb_run_objective(s->run, plans),
                                  kb_run_objective(s->run, &s->kept), KB_BEYOND_ROUNDING)))
        return -1;
    return seconds_of(plans, count);
}

static kb_status check(kb_solver *s, advance *a, double plan_seconds, kb_error *error)
{
    const double cost = s->best.solution.cost, cpu = kb_clock(CLOCK_THREAD_CPUTIME_ID);
    KB_TRY(kb_run_check(s->run, error));
    KB_TRY(kb_fail_if_invalid(s->run, error));
    note_check(s, cpu, plan_seconds);
    refresh_view(s);
    if (!s->def.on_improvement || s->best.solution.cost == cost)
        return KB_OK;
    const locale_t ours = uselocale(a->callers_locale);
    a->declined = !s->def.on_improvement(s->def.context, &s->best.solution);
    uselocale(ours);
    return KB_OK;
}

static uint64_t iterations_left(const kb_solver *s, const advance *a)
{
    const uint64_t done = kb_run_round(s->run)->progress.iterations - a->first_iteration;
    if (a->def.iterations == 0)
        return UINT64_MAX;
    return done < a->def.iterations ? a->def.iterations - done : 0;
}

static kb_stop_reason reason_to_stop(kb_solver *s, const advance *a, double now)
{
    if ((s->cancelled && atomic_exchange(&s->cancelled, false)) || a->declined)
        return KB_STOP_CANCELLED;
    if (a->def.stop_first && s->best.solution.solved)
        return KB_STOP_SOLVED;
    if (now >= a->deadline || iterations_left(s, a) == 0)
        return KB_STOP_LIMIT;
    return kb_run_is_over(s->run) ? KB_STOP_EXHAUSTED : KB_STOP_NONE;
}

/* A check that would end late is left for the next advance, unless no advance so short has room for
 * it. Under a deadline, the first is made at once, to time it. */
static kb_status check_if_due(kb_solver *s, advance *a, double now, bool ending, kb_error *error)
{
    const double plan_seconds = unchecked_seconds(s);
    if (plan_seconds < 0)
        return KB_OK;
    const double expected = s->check_rate * plan_seconds, left = a->deadline - now;
    const bool awaited =
        s->def.on_improvement || a->def.stop_first || (s->check_rate == 0 && left < INFINITY);
    const bool fits = expected <= fmax(left, 0) || expected * check_margin > a->def.seconds;
    if (fits && (ending || awaited || left <= expected * check_margin))
        return check(s, a, plan_seconds, error);
    return KB_OK;
}

static kb_status search(kb_solver *s, advance *a, kb_error *error)
{
    /* One that was put off goes first, or rounds longer than its margin could starve it. */
    KB_TRY(check_if_due(s, a, kb_now(), true, error));
    for (double now = kb_now();;) {
        s->view.stopped = reason_to_stop(s, a, now);
        if (s->view.stopped != KB_STOP_NONE)
            return a->declined ? KB_OK : check_if_due(s, a, now, true, error);
        KB_TRY(kb_run_advance(s->run, iterations_left(s, a), error));
        now = kb_now();
        KB_TRY(check_if_due(s, a, now, false, error));
    }
}

static kb_status refuse_reentry(const kb_solver *s, kb_error *error)
{
    if (s->advancing)
        return kb_fail(error, KB_BAD_INPUT, "a solver cannot be changed from its own callback");
    return KB_OK;
}

/* Gives the status of a failure that ends the search. */
static kb_status fail(kb_solver *s, kb_status status, const kb_error *error)
{
    s->view.stopped = KB_STOP_FAILED;
    s->failure = *error;
    return status == KB_NO_MEMORY ? status : KB_FAILED;
}

kb_status kb_solver_advance(kb_solver *solver, const kb_advance_def *given, kb_error *error)
{
    const double began = kb_now();
    KB_BEGIN_CALL();
    KB_REQUIRE(solver);
    KB_TAKE_DEF(kb_advance_def, def, given);
    KB_TRY(refuse_reentry(solver, error));
    if (!(def.seconds >= 0))
        return kb_fail(error, KB_BAD_INPUT, "an advance cannot take %g seconds", def.seconds);
    if (solver->view.stopped == KB_STOP_FAILED)
        return kb_fail(error, KB_FAILED, "the solver has failed: %.900s", solver->failure.message);
    if (def.seconds == 0)
        def.seconds = def.iterations > 0 ? INFINITY : 1;

    advance a = {def, began + def.seconds, solver->best.solution.iterations, callers_locale, false};
    solver->advancing = true;
    const kb_status status = search(solver, &a, error);
    solver->advancing = false;
    kb_run_pause(solver->run);
    refresh_view(solver);
    return status == KB_OK ? KB_OK : fail(solver, status, error);
}

void kb_solver_cancel(kb_solver *solver)
{
    if (solver)
        solver->cancelled = true;
}

/* What is left of a plan after so many seconds. It claims no state and no cost. */
static kb_status trim(const kb_plan *plan, double elapsed, double time_step, kb_plan *rest,
                      kb_error *error)
{
    size_t first = 0;
    while (first < plan->edge_count && plan->durations[first] <= elapsed + 1e-6 * time_step)
        elapsed -= plan->durations[first++];
    const size_t count = plan->edge_count - first;
    KB_TRY(kb_plan_reset(rest, count, plan->control_size, plan->state_size, error));
    memcpy(rest->durations, plan->durations + first, count * sizeof(double));
    memcpy(rest->controls, kb_plan_control(plan, first),
           count * plan->control_size * sizeof(double));
    if (count > 0)
        rest->durations[0] -= fmax(elapsed, 0);
    return KB_OK;
}

/* Sets `rest` to what is left of the best plan. Its cost is infinite unless it is valid anew. */
static kb_status keep_best(kb_solver *s, const kb_scenario *updated, double elapsed, kb_plan *rest,
                           kb_error *error)
{
    const kb_resolved_problem *current = &updated->current;
    const kb_plan *best = plans_of(s, &(size_t){0});
    if (!best)
        return KB_OK;
    kb_verdict verdict;
    const double cpu = kb_clock(CLOCK_THREAD_CPUTIME_ID);
    KB_TRY(trim(best, elapsed, current->problem.time_step, rest, error));
    KB_TRY(kb_check_and_fill_plan(&current->problem, current->engine, rest, &verdict, error));
    rest->cost = verdict.valid ? verdict.cost : INFINITY;
    if (verdict.valid)
        note_check(s, cpu, seconds_of(rest, 1));
    return KB_OK;
}

static void exchange(kb_solver *s, kb_scenario **scenario, kb_plan *kept)
{
    kb_scenario *old_scenario = s->scenario;
    const kb_plan old_kept = s->kept;
    s->scenario = *scenario;
    s->kept = *kept;
    *scenario = old_scenario;
    *kept = old_kept;
}

/* Leaves the solver's former scenario and kept plan in `updated` and `rest`. */
static kb_status update(kb_solver *s, kb_scenario **updated, unsigned changes, double elapsed,
                        kb_plan *rest, kb_error *error)
{
    KB_TRY(keep_best(s, *updated, elapsed, rest, error));
    if (s->view.stopped == KB_STOP_FAILED)
        changes |= KB_NEW_GOALS; /* so that nothing of its planner is kept */
    s->view.kept_tree = kb_searcher_keeps_tree(kb_run_searcher(s->run), changes);
    s->view.kept_plan = rest->cost < INFINITY;
    s->view.stopped = KB_STOP_NONE;
    exchange(s, updated, rest);

    const kb_status status = kb_run_change(s->run, &s->scenario->current.problem, changes, error);
    kb_run_pause(s->run);
    refresh_view(s);
    return status == KB_OK ? KB_OK : fail(s, status, error);
}

kb_status kb_solver_update(kb_solver *solver, const kb_update_def *given, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE(solver);
    KB_TAKE_DEF(kb_update_def, def, given);
    KB_TRY(refuse_reentry(solver, error));
    kb_scenario *updated;
    unsigned changes;
    KB_TRY(kb_scenario_updated(solver->scenario, &def, &updated, &changes, error));

    kb_plan rest = {.cost = INFINITY};
    kb_status status = KB_OK;
    if (changes != 0 || solver->view.stopped == KB_STOP_FAILED) {
        status = update(solver, &updated, changes, def.elapsed, &rest, error);
    } else {
        solver->view.kept_tree = true;
        solver->view.kept_plan = solver->best.solution.solved;
    }
    kb_plan_free(&rest);
    kb_scenario_free(updated);
    return status;
}

const kb_solver_view *kb_solver_inspect(const kb_solver *solver)
{
    return solver ? &solver->view : NULL;
}

kb_status kb_solver_solution(const kb_solver *solver, size_t rank, kb_solution **solution,
                             kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(solution);
    KB_REQUIRE(solver);
    size_t count;
    const kb_plan *plans = plans_of(solver, &count);
    if (rank > 0 && rank >= count)
        return kb_fail(error, KB_BAD_INPUT, "there is no plan of rank %zu; the solver has %zu",
                       rank, count);
    KB_TRY(kb_copy_solution(solver->scenario, solver->run, plans ? &plans[rank] : NULL, solution,
                            error));
    (*solution)->goal_distance = solver->best.solution.goal_distance;
    return KB_OK;
}
