/* The examples' robot and planner, compiled into this program, against the same as plugins. */
#include "calls.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include "examples/boat.c" // NOLINT(bugprone-suspicious-include)
#define parameters planner_parameters
#include "examples/planner.c" // NOLINT(bugprone-suspicious-include)
#undef parameters
#include "examples/part.c" // NOLINT(bugprone-suspicious-include)

TestSuite(registered, .init = sandbox_with_plugins, .fini = sandbox_leave);

static const void *const boats[] = {&boat, NULL};
static const kb_plugin_def robots = KB_DEF_LIST(kb_robot_def, boats);

Test(registered, robots_and_planners_give_the_plans_of_their_plugins)
{
    const outcome expected = shell("kinobench solve river.yaml --plugin planner.so -p greedy-rrt "
                                   "--seed 7 --iterations 4000 -o - && rm *.so && "
                                   "sed -i /^plugins/d river.yaml");
    kb_scenario *scenario;
    kb_solution *found;
    must(kb_scenario_load(
        DEF(kb_scenario_def, "river.yaml", .robots = &robots, .planners = &kb_plugin_planners),
        &scenario, &error));
    must(kb_scenario_solve(scenario, DEF(kb_solve_def, "greedy-rrt", .seed = 7, .iterations = 4000),
                           &found, &error));
    cr_expect_str_eq(found->json, expected.out);
    kb_solution_free(found);
    kb_scenario_free(scenario);
    refused(kb_scenario_load(DEF(kb_scenario_def, "river.yaml"), &scenario, &error),
            "unknown robot");
}

Test(registered, a_part_of_the_scenario_or_of_one_call_gives_the_plans_of_its_plugin)
{
    const outcome expected = shell("kinobench solve river.yaml --plugin part.so -p dirt --seed 7 "
                                   "--set controls=bang-bang --iterations 4000 -o -");
    assert_contains(expected.out, "edges");
    for (int per_call = 0; per_call < 2; per_call++) {
        kb_scenario *scenario;
        kb_solution *found;
        must(kb_scenario_load(
            DEF(kb_scenario_def, "river.yaml", .parts = per_call ? NULL : &kb_plugin_parts),
            &scenario, &error));
        must(kb_scenario_solve(scenario,
                               DEF(kb_solve_def, "dirt", "{controls: bang-bang}", .seed = 7,
                                   .iterations = 4000, .parts = per_call ? &kb_plugin_parts : NULL),
                               &found, &error));
        cr_expect_str_eq(found->json, expected.out);
        kb_solution_free(found);
        kb_scenario_free(scenario);
    }
}

Test(registered, lists_are_believed_no_more_than_plugins)
{
    kb_robot_def impostor = boat;
    impostor.name = "car";
    const void *const defs[] = {&impostor, NULL};
    kb_plugin_def list = KB_DEF_LIST(kb_robot_def, defs);
    kb_catalogue *c;
    refused(kb_catalogue_load(DEF(kb_scenario_def, .robots = &list), &c, &error), "built in");
    list.defs = NULL;
    refused(kb_catalogue_load(DEF(kb_scenario_def, .robots = &list), &c, &error), "lacks");
    list.revision++;
    refused(kb_catalogue_load(DEF(kb_scenario_def, .robots = &list), &c, &error), "version");
}

static const char *names_of(const kb_component *const *list)
{
    return *list ? formatted("%s\n%s", (*list)->name, names_of(list + 1)) : "";
}

static const char *listed(const char *what)
{
    return shell("kinobench list %s --plugin boat.so --plugin planner.so | tail -n +3 | "
                 "cut -d' ' -f1 | grep -v '^ompl-\\|^command$\\|^urdf$\\|^mjcf$'",
                 what)
        .out;
}

Test(registered, the_catalogue_has_what_the_program_lists)
{
    kb_catalogue *c;
    must(kb_catalogue_load(
        DEF(kb_scenario_def, .plugins = (const char *[]){"planner.so", NULL}, &robots), &c,
        &error));
    cr_expect_str_eq(names_of(c->robots), listed("robots"));
    cr_expect_str_eq(names_of(c->planners), listed("planners"));
    cr_expect_str_eq(names_of(c->engines), listed("engines"));
    for (const char *const *name = c->problems; *name; name++)
        cr_expect(file_exists(formatted("%s/problems/builtin/%s.yaml", KB_TEST_SOURCE, *name)));

    const kb_component *const *last = c->robots;
    while (last[1])
        last++;
    const kb_parameter_view *drag = (*last)->parameters[1];
    cr_expect_str_eq(drag->name, "drag");
    cr_expect(drag->type == KB_POSITIVE && drag->default_value == 0.25 && drag->max == 10);
    cr_expect(!(*last)->parameters[2] && isnan(c->planners[0]->parameters[0]->default_value));
    kb_catalogue_free(c);
}

Test(registered, a_planner_takes_an_optimiser_unless_its_own_parameter_is_named_refine)
{
    const kb_parameter_def renamed[] = {
        {"refine", KB_INTEGER, 8, 1, 1024, .help = "tries"}, planner_parameters[1], {0}};
    kb_planner_def own = greedy;
    own.name = "own";
    own.planner_parameters = renamed; /* the macro above renames the member too */
    const void *const defs[] = {&greedy, &own, NULL};
    const kb_plugin_def planners = KB_DEF_LIST(kb_planner_def, defs);
    kb_scenario *scenario;
    must(kb_scenario_load(DEF(kb_scenario_def, "double-integrator-origin", .planners = &planners),
                          &scenario, &error));

    const char *const entries[][2] = {{"greedy-rrt", "tries: 4"},
                                      {"own", "refine: 4"},
                                      {"greedy-rrt", "{tries: 4, refine: mppi}"}};
    double costs[3];
    for (size_t i = 0; i < 3; i++) {
        kb_solution *solution;
        must(kb_scenario_solve(
            scenario, DEF(kb_solve_def, entries[i][0], entries[i][1], 1, .iterations = 8000),
            &solution, &error));
        costs[i] = solution->cost;
        kb_solution_free(solution);
    }
    cr_expect(costs[0] < INFINITY && costs[1] == costs[0] && costs[2] < costs[0], "%g %g %g",
              costs[0], costs[1], costs[2]);
    kb_scenario_free(scenario);
}
