#include "calls.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <stdlib.h>

static const char *const line =
    "{robot: double-integrator, start: [4, 0], goal: {state: [0, 0], radius: 0.1}}";

Test(refining, a_slow_plan_nears_the_closed_form)
{
    kb_scenario *scenario = loaded(NULL, line, NULL);
    kb_solution *refined;
    kb_judgement *judgement;
    const kb_plan_def *slow = DEF(kb_plan_def, 2, (double[]){4, 4}, (double[]){-0.25, 0.25});
    must(kb_scenario_refine(scenario,
                            DEF(kb_refine_def, slow, .optimiser = "mppi",
                                .parameters = "samples: 12", .iterations = 50000),
                            &refined, &error));
    must(kb_scenario_check(scenario, refined->plan, &judgement, &error));
    cr_expect(judgement->valid && judgement->cost == refined->cost);
    cr_expect_lt(refined->cost, 1.03 * double_integrator_least_time(4, 0, 0.1));
    kb_judgement_free(judgement);
    kb_solution_free(refined);

    refused(kb_scenario_refine(scenario, DEF(kb_refine_def, NULL), &refined, &error), "NULL");
    refused(kb_scenario_refine(scenario, DEF(kb_refine_def, slow, .optimiser = "mpi"), &refined,
                               &error),
            "mppi");
    refused(kb_scenario_refine(scenario, DEF(kb_refine_def, slow, (double[]){2, -1, 0, NAN}, 2),
                               &refined, &error),
            "edge 2");
    refused(kb_scenario_refine(
                scenario, DEF(kb_refine_def, DEF(kb_plan_def, 1, (double[]){1}, (double[]){NAN})),
                &refined, &error),
            "not a number");
    kb_scenario_free(scenario);
}

Test(refining, a_guess_is_repaired_by_its_states_and_else_is_unsolved)
{
    kb_scenario *scenario = loaded("car-walls", NULL, NULL);
    kb_solution *found, *mended, *blind;
    must(kb_scenario_solve(scenario, DEF(kb_solve_def, "dirt", .seed = 1, .iterations = 20000),
                           &found, &error));
    double *idle = calloc(found->edge_count * found->control_size, sizeof *idle);
    const kb_plan_def *plan = DEF(kb_plan_def, found->edge_count, found->durations, idle);
    kb_refine_def def = {sizeof def, plan,      found->states,      found->state_size,
                         "mppi",     .seed = 1, .iterations = 60000};
    must(kb_scenario_refine(scenario, &def, &mended, &error));
    def.states = NULL;
    must(kb_scenario_refine(scenario, &def, &blind, &error));
    cr_expect(mended->solved && !blind->solved);
    free(idle);
    kb_solution_free(found);
    kb_solution_free(mended);
    kb_solution_free(blind);
    kb_scenario_free(scenario);
}

Test(refining, a_solver_refines_as_a_whole_run_does_and_again_after_an_update)
{
    kb_scenario *scenario = loaded(NULL, line, NULL);
    kb_solver *solver;
    kb_solution *whole;
    const char *parameters = "refine: {use: mppi, samples: 12}";
    must(kb_scenario_solve(scenario, DEF(kb_solve_def, "rrt", parameters, 1, .iterations = 40000),
                           &whole, &error));
    must(kb_solver_create(scenario, DEF(kb_solver_def, "rrt", parameters, 1), &solver, &error));
    const kb_solver_view *view = kb_solver_inspect(solver);
    must(kb_solver_advance(solver, DEF(kb_advance_def, .iterations = 40000), &error));
    cr_expect(view->best->cost == whole->cost && view->best->steps == whole->steps);

    must(kb_solver_update(solver, DEF(kb_update_def, (double[]){-3, 0}, 2), &error));
    must(kb_solver_advance(solver, DEF(kb_advance_def, .iterations = 40000), &error));
    cr_expect_lt(view->best->cost, 1.03 * double_integrator_least_time(-3, 0, 0.1));
    cr_expect_eq(view->best->iterations, 80000);
    kb_solution_free(whole);
    kb_solver_free(solver);
    kb_scenario_free(scenario);
}

Test(refining, the_catalogue_has_the_optimisers)
{
    kb_catalogue *all;
    must(kb_catalogue_load(NULL, &all, &error));
    const kb_component *const *optimiser = all->optimisers;
    while (*optimiser && strcmp((*optimiser)->name, "mppi") != 0)
        optimiser++;
    cr_assert(*optimiser);
    cr_expect_str_eq((*optimiser)->parameters[0]->name, "samples");
    kb_catalogue_free(all);
}
