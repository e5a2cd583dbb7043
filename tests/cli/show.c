#include "bench/suites/suite.h"
#include "models/model.h"
#include "planners/planners.h"
#include "problems/problem.h"
#include "support/engines.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(show, .init = sandbox_enter, .fini = sandbox_leave);

Test(show, a_template_resolves_to_what_its_built_in_does)
{
    const kb_embedded *tables[] = {kb_builtin_problems, kb_builtin_suites};
    for (size_t i = 0; i < 2; i++) {
        for (const kb_embedded *file = tables[i]; file->name; file++) {
            if (!can_read_builtin(file->text))
                continue;
            const char *name = formatted("%.*s", (int)strcspn(file->name, "."), file->name);
            cr_assert_str_eq(
                output_of(formatted("kinobench show %s | kinobench show /dev/stdin", name)),
                output_of(formatted("kinobench show %s --resolved", name)));
        }
    }
}

Test(show, a_robot_is_shown_with_the_defaults_that_a_problem_gets)
{
    for (size_t i = 0; kb_model_at(i); i++) {
        const char *name = kb_model_at(i)->name;
        kb_robot robot;
        kb_error error;
        cr_assert_eq(kb_robot_init(&robot, kb_model_at(i), NULL, &error), KB_OK);
        const char *task = formatted("start: {}\ngoal: {state: {%s: 1}, radius: 1}\n",
                                     robot.states.coordinates[0].name);
        const char *shown = output_of(formatted("kinobench show %s", name));
        for (const kb_parameter *declared = robot.model->parameters; declared->name; declared++)
            assert_contains(shown, declared->help);

        write_file("a.yaml", formatted("%s%s", shown, task));
        const char *from_template = output_of("kinobench show a.yaml");
        write_file("a.yaml", formatted("robot: %s\n%s", name, task));
        cr_assert_str_eq(from_template, output_of("kinobench show a.yaml"));
    }
}

Test(show, a_planner_is_shown_as_an_entry_of_a_suite)
{
    for (size_t i = 0; kb_algorithm_at(i); i++) {
        const kb_algorithm *algorithm = kb_algorithm_at(i);
        if (algorithm->needs.name || algorithm->external) /* the car or the program is lacking */
            continue;
        write_file("a.yaml", "problems: car-walls\nplanners:\n");
        output_of(formatted("kinobench show %s --kind planner | sed 's/^/  /' >> a.yaml",
                            algorithm->name));
        for (const kb_parameter *declared = algorithm->parameters; declared->name; declared++)
            assert_contains(read_file("a.yaml"), declared->help);
        assert_contains(output_of("kinobench show a.yaml"),
                        formatted("\"use\":\"%s\"", algorithm->name));
    }
}

Test(show, a_kind_settles_which_built_in_a_name_means)
{
    assert_contains(output_of("kinobench show sparse-rrt"), "problems:");
    assert_contains(output_of("kinobench show sparse-rrt --kind planner"), "use: sparse-rrt\n");
    const outcome result = shell("kinobench show sst --kind suite");
    assert_exit(result, 2);
    assert_contains(result.err, "unknown suite \"sst\"");
}

Test(show, an_unknown_name_exits_2_with_the_nearest_one)
{
    const outcome result = shell("kinobench show pendulm");
    assert_exit(result, 2);
    cr_assert_str_empty(result.out);
    assert_contains(result.err, "did you mean \"pendulum\"?");
}

Test(show, the_selector_over_a_planner_has_the_parameters_of_both)
{
    const char *shown = output_of("kinobench show tseasl+isst");
    assert_contains(shown, "use: tseasl+isst\n");
    assert_contains(shown, "\npruning_radius:");
    assert_contains(shown, "\nalpha:");
    assert_contains(shell("kinobench show tseasl+isstt").err, "did you mean \"isst\"");
}

Test(show, a_urdf_robot_is_listed_and_shown_with_the_defaults_that_a_problem_gets)
{
    assert_contains(output_of("kinobench list robots"), "\nurdf ");
    assert_contains(shell("kinobench solve car-walls --set robot=urdf").err, "robot: {urdf: FILE");
    const char *task = "start: {}\ngoal: {state: {slider: 1}, radius: 0.1}\n";
    output_of("cp '" KB_TEST_SOURCE "/examples/urdf/cart-pole.urdf' robot.urdf");
    write_file("a.yaml",
               formatted("%s%s", output_of("kinobench show urdf | sed s/JOINT/slider/"), task));
    const char *from_template = output_of("kinobench show a.yaml");
    write_file("a.yaml", formatted("robot: {urdf: robot.urdf, controls: {push: {joints: slider,"
                                   " drive: torque, max_torque: 1}}}\n%s",
                                   task));
    cr_assert_str_eq(from_template, output_of("kinobench show a.yaml"));
}
