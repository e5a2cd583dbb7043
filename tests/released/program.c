/* Loads a problem, solves it, prints the plan, and checks it: program [PROBLEM]. */
#include <kinobench/kinobench.h>

#include <stdio.h>

int main(int count, char **words)
{
    const kb_scenario_def problem = {sizeof problem, .problem = count > 1 ? words[1] : "car-walls"};
    const kb_solve_def run = {sizeof run, .planner = "sst", .iterations = 200000, .seed = 1};
    kb_scenario *scenario = NULL;
    kb_solution *found = NULL;
    kb_judgement *checked = NULL;
    kb_error error = {"no plan was found"};

    if (kb_scenario_load(&problem, &scenario, &error) == KB_OK &&
        kb_scenario_solve(scenario, &run, &found, &error) == KB_OK && found->solved) {
        const char *first = kb_scenario_problem(scenario)->controls->names[0];
        for (size_t i = 0; i < found->edge_count; i++)
            printf("%s = %6.3f for %.2f s\n", first, found->controls[i * found->control_size],
                   found->durations[i]);
        const kb_plan_def plan = {sizeof plan, found->edge_count, found->durations,
                                  found->controls};
        if (kb_scenario_check(scenario, &plan, &checked, &error) == KB_OK)
            printf("%s, cost %g\n", checked->valid ? "valid" : checked->reason, checked->cost);
    }
    const bool good = checked && checked->valid;
    if (!checked)
        fprintf(stderr, "%s\n", error.message);
    kb_judgement_free(checked);
    kb_solution_free(found);
    kb_scenario_free(scenario);
    return good ? 0 : 1;
}
