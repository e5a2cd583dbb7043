#include "calls.h"

static const char *const line =
    "{robot: double-integrator, start: [4, 0], goal: {state: [0, 0], radius: 0.1}}";

#define SLOW_PLAN DEF(kb_plan_def, 2, (double[]){4, 4}, (double[]){-0.25, 0.25})

Test(controller, brings_a_robot_of_the_callers_own_to_the_goal)
{
    for (int i = 0; i < 2; i++) {
        kb_scenario *scenario = loaded(NULL, line, NULL);
        kb_controller *controller;
        must(kb_controller_create(
            scenario, DEF(kb_controller_def, SLOW_PLAN, i ? "mppi" : NULL, "period: 100ms"),
            &controller, &error));
        kb_scenario_free(scenario);

        double state[] = {4.2, 0}, control;
        for (int step = 0; step < 88; step++) { /* with a motor that is a fifth weaker */
            must(kb_controller_control(controller, 0.1 * step, state, 2, &control, &error));
            cr_assert_leq(fabs(control), 1);
            state[0] += 0.1 * state[1] + 0.005 * 0.8 * control;
            state[1] += 0.1 * 0.8 * control;
        }
        cr_expect_lt(hypot(state[0], state[1]), 0.1, "%g, %g", state[0], state[1]);
        refused(kb_controller_control(controller, -1, state, 2, &control, &error), "the time");
        refused(kb_controller_control(controller, 0, state, 1, &control, &error), "state");
        refused(kb_controller_control(controller, 0, (double[]){NAN, 0}, 2, &control, &error),
                "state");
        kb_controller_free(controller);
    }
}

Test(execution, follows_an_update_of_the_scenario)
{
    kb_scenario *scenario = loaded(NULL, line, NULL);
    kb_execution *execution;
    const kb_execute_def *def =
        DEF(kb_execute_def, SLOW_PLAN, "{parameters: {max_speed: [0.5, 1.5]}, controller: none}");
    must(kb_scenario_execute(scenario, def, &execution, &error));
    cr_assert_eq(execution->trials, 100);
    cr_expect_str_eq(execution->parameter_names[0], "max_speed");
    for (size_t i = 0; i < execution->trials; i++) { /* the plan's top speed is 1 */
        cr_expect_eq(execution->arrived[i], execution->parameters[i] >= 1);
        cr_expect_eq(execution->arrived[i], !execution->reasons[i]);
    }
    cr_expect(execution->succeeded > 30 && execution->succeeded < 70);
    kb_execution_free(execution);

    must(kb_scenario_update(scenario, DEF(kb_update_def, (double[]){6, 0}, 2), &error));
    must(kb_scenario_execute(scenario, def, &execution, &error));
    cr_expect_eq(execution->succeeded, 0);
    kb_execution_free(execution);
    refused(kb_scenario_execute(scenario, DEF(kb_execute_def, SLOW_PLAN, "nois: 1"), &execution,
                                &error),
            "noise");
    kb_scenario_free(scenario);
}
