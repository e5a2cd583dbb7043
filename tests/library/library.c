#include "calls.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

TestSuite(library, .init = sandbox_with_plugins, .fini = sandbox_leave);

/* Frees the scenario, which a solution outlives. */
static const char *plan_from(kb_scenario *scenario, const char *planner, const char *parameters)
{
    const kb_solve_def def = {sizeof def, planner, parameters, .seed = 7, .iterations = 4000};
    kb_solution *found;
    kb_error error;
    cr_assert_eq(kb_scenario_solve(scenario, &def, &found, &error), KB_OK, "%s", error.message);
    kb_scenario_free(scenario);
    cr_assert(found->solved && found->iterations == 4000);
    double seconds = 0;
    for (size_t i = 0; i < found->edge_count; i++)
        seconds += found->durations[i];
    cr_expect_float_eq(found->cost, seconds, 1e-9);
    const char *json = formatted("%s", found->json);
    kb_solution_free(found);
    return json;
}

static const char *plan_of_program(const char *arguments)
{
    return shell("kinobench solve %s --seed 7 --iterations 4000 -o -", arguments).out;
}

Test(library, gives_the_programs_plans)
{
    cr_expect_str_eq(
        plan_from(loaded("pendulum-swingup", "goal: {radius: 0.5}", NULL), NULL, "{batch: 4}"),
        plan_of_program("pendulum-swingup --set goal.radius=0.5 --set batch=4"));
    cr_expect_str_eq(plan_from(loaded("river.yaml", NULL, "planner.so"), "greedy-rrt", "tries: 2"),
                     plan_of_program("river.yaml --plugin planner.so -p greedy-rrt --set tries=2"));
}

Test(library, is_deaf_to_the_callers_locale_and_leaves_it_alone)
{
    write_file(
        "comma",
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n");
    write_file("ascii",
               "<code_set_name> ASCII\nCHARMAP\n<U002C> \\x2c\n<U002E> \\x2e\nEND CHARMAP\n");
    shell("mkdir locales && localedef -c -f ./ascii -i ./comma locales/comma");
    setenv("LOCPATH", "locales", 1);
    if (!setlocale(LC_NUMERIC, "comma"))
        cr_skip_test("localedef cannot make a locale here");
    unsetenv("LOCPATH");
    const char *plan =
        plan_from(loaded("pendulum-swingup", "goal: {radius: 0.5}", NULL), NULL, NULL);
    cr_expect_str_eq(formatted("%.1f", 0.5), "0,5");
    cr_expect_str_eq(plan, plan_of_program("pendulum-swingup --set goal.radius=0.5"));
}

static const char line[] =
    "{robot: double-integrator, start: [-1, 0], goal: {state: [0, 0], radius: 0.01}}";

Test(library, judges_plans_as_the_closed_form_does)
{
    kb_scenario *scenario = loaded(NULL, line, NULL);
    const double durations[] = {1, 1}, good[] = {1, -1}, strong[] = {1, -2};
    const kb_plan_def plans[] = {
        {sizeof *plans, 2, durations, good},
        {sizeof *plans, .json = "{\"edges\": [{\"control\": [1], \"duration\": 1}, {\"control\": "
                                "[-1], \"duration\": 1}]}"},
        {sizeof *plans, 2, durations, strong},
        {sizeof *plans, 1, durations, good}};
    for (size_t i = 0; i < 4; i++) {
        kb_judgement *checked;
        kb_error error;
        cr_assert_eq(kb_scenario_check(scenario, &plans[i], &checked, &error), KB_OK, "%s",
                     error.message);
        cr_expect_eq(checked->valid, i < 2, "%s", checked->reason);
        cr_expect_eq(checked->cost, i < 2 ? 2 : INFINITY);
        cr_expect(i != 2 || checked->edge == 2);
        cr_expect(i != 3 || strstr(checked->reason, "goal"));
        kb_judgement_free(checked);
    }
    kb_scenario_free(scenario);
}

Test(library, shows_the_problem_as_its_file_has_it)
{
    kb_scenario *scenario = loaded("river.yaml", NULL, NULL);
    const kb_problem_view *p = kb_scenario_problem(scenario);
    double center[3], size[3], yaw;
    cr_expect_str_eq(p->controls->names[1], "rudder");
    cr_expect(p->states->kinds[2] == KB_ANGLE && p->states->max[0] == 24 && p->start[3] == 0.4);
    cr_expect_str_eq(p->obstacle(p, 1, center, size, &yaw), "sphere");
    cr_expect(p->obstacle_count == 3 && center[1] == 7 && size[0] == 3 && p->world_max[1] == 10);
    cr_expect_float_eq(p->goal_distance(p, p->start), 19 - 0.6, 1e-12);
    cr_expect_eq(p->goal_at(p, p->goal_state(p, 0)), 0);
    cr_expect_float_eq(p->distance(p, (double[]){0, 0, 0, 0}, (double[]){3, 0, 0, 8}), 5, 1e-12);
    kb_scenario_free(scenario);
}

Test(library, takes_structs_of_earlier_releases_and_of_later_ones_that_ask_nothing_new)
{
    struct {
        kb_scenario_def def;
        size_t novelty;
    } later = {{sizeof later, "car-walls"}, 0};
    const kb_scenario_def earlier = {offsetof(kb_scenario_def, yaml), "car-walls", "unread: ["};
    kb_scenario *scenario;
    kb_error error;
    cr_expect_eq(kb_scenario_load(&earlier, &scenario, &error), KB_OK);
    kb_scenario_free(scenario);
    cr_expect_eq(kb_scenario_load(&later.def, &scenario, &error), KB_OK);
    kb_scenario_free(scenario);
    later.novelty = 1;
    cr_expect_eq(kb_scenario_load(&later.def, &scenario, &error), KB_BAD_INPUT);
    assert_contains(error.message, "later release");
    later.def.size = 0;
    cr_expect_eq(kb_scenario_load(&later.def, &scenario, &error), KB_BAD_INPUT);
    cr_expect_null(scenario);
}

Test(library, tells_bad_input_and_a_false_plan_from_finding_none)
{
    setenv("FAULT", "lies", 1);
    kb_scenario *scenario = loaded(NULL, line, "faulty.so");
    kb_solve_def def = {sizeof def, .parameters = "prunning_radius: 1", .iterations = 1};
    kb_solution *found;
    kb_error error;
    cr_expect_eq(kb_scenario_solve(scenario, &def, &found, &error), KB_BAD_INPUT);
    assert_contains(error.message, "parameters:1:1: unknown parameter");
    def.parameters = NULL;
    cr_assert_eq(kb_scenario_solve(scenario, &def, &found, &error), KB_OK);
    cr_expect(!found->solved && found->cost == INFINITY && !found->json);
    kb_solution_free(found);
    def.planner = "fixed";
    cr_expect_eq(kb_scenario_solve(scenario, &def, &found, &error), KB_FAILED);
    assert_contains(error.message, "failed its check");
    kb_scenario_free(scenario);
}

Test(library, exports_what_its_header_declares_and_nothing_else)
{
    const outcome exported = shell(
        "nm -D --defined-only '%s/lib/libkinobench.so' | cut -d' ' -f3 | sort", build_folder());
    const outcome declared = shell("grep ^KB_API -h '%s'/include/kinobench/*.h | grep -o "
                                   "'kb_[a-z_]*(' | tr -d '(' | sort",
                                   KB_TEST_SOURCE);
    assert_contains(declared.out, "kb_version\n");
    cr_expect_str_eq(exported.out, declared.out);
    cr_expect_str_eq(kb_version(), KB_VERSION);
}

Test(library, needs_nothing_of_the_benchmark)
{
    const char *library = formatted("%s/lib/libkinobench.so", build_folder());
    const outcome needed = shell("readelf -d '%s' | grep NEEDED", library);
    assert_contains(needed.out, "libyaml");
    cr_expect(!strstr(needed.out, "sqlite") && !strstr(needed.out, "popt"), "%s", needed.out);

    /* Of what the later folders define, it has nothing; of what an earlier one does, much. */
    const char *common = "nm --defined-only '%s' | cut -d' ' -f3 | sort -u > own && cd '%s' && nm "
                         "-g --defined-only %s | cut -sd' ' -f3 | grep ^kb_ | sort -u | comm -12 - "
                         "\"$OLDPWD/own\"";
    assert_contains(shell(common, library, build_folder(), "solve/*.a").out, "kb_run_create\n");
    const outcome later =
        shell(common, library, build_folder(), "results/*.a figures/*.a bench/*.a cli/*.a");
    cr_expect_str_empty(later.err);
    cr_expect_str_empty(later.out);
}

Test(library, a_plugin_in_cpp_compiles_against_every_header_and_loads)
{
    if (shell("command -v c++").code != 0)
        cr_skip_test("there is no C++ compiler");
    write_file("tail.cpp",
               "static kb_planner_def def = [] { kb_planner_def d{}; d.name = \"plus\";\n"
               "  d.create = [](auto, auto, auto, auto) { return KB_OK; };\n"
               "  d.advance = [](auto, auto, auto) { return KB_OK; };\n"
               "  d.destroy = [](auto) {}; return d; }();\nKB_PLANNERS(&def);\n");
    const outcome listed = shell(
        "(cd '%s/include' && printf '#include <%%s>\\n' kinobench/*) | cat - tail.cpp > all.cpp && "
        "c++ -std=c++17 -Wall -Wextra -Werror -shared -fPIC -I'%s/include' all.cpp -o plus.so && "
        "kinobench list planners --plugin plus.so",
        KB_TEST_SOURCE, KB_TEST_SOURCE);
    assert_exit(listed, 0);
    assert_contains(listed.out, "\nplus");
}
