/* The command `solve`, end to end. */
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <jansson.h>

TestSuite(solve, .init = sandbox_enter, .fini = sandbox_leave);

static const char *column(const char *row, const char *name)
{
    json_t *object = json_loads(row, 0, NULL);
    char *text = json_dumps(json_object_get(object, name), JSON_ENCODE_ANY);
    cr_assert(text, "no %s in %s", name, row);
    const char *kept = formatted("%s", text);
    free(text);
    json_decref(object);
    return kept;
}

Test(solve, writes_a_plan_that_check_accepts)
{
    const outcome solved =
        shell("kinobench solve pendulum-swingup --iterations 20000 -o plan.json");
    assert_exit(solved, 0);
    assert_contains(solved.out, "sst on pendulum-swingup: solved");
    const outcome checked = shell("kinobench check pendulum-swingup plan.json");
    assert_exit(checked, 0);
}

Test(solve, without_a_plan_it_exits_1_and_leaves_the_file_alone)
{
    write_file("plan.json", "old");
    const outcome result = shell("kinobench solve car-maze --iterations 10 -o plan.json --json");
    assert_exit(result, 1);
    cr_assert_str_eq(column(result.out, "status"), "\"unsolved\"");
    cr_assert_str_eq(column(result.out, "cost"), "null");
    cr_assert_str_eq(read_file("plan.json"), "old");
}

Test(solve, a_stored_seed_and_its_iterations_repeat_a_timed_run)
{
    const outcome ran =
        shell("kinobench run quick --only pendulum-swingup/sst --runs 1 --time 300ms -o s.db");
    assert_exit(ran, 0);
    const char *row = shell("kinobench query s.db 'SELECT * FROM runs' --format json | "
                            "tr -d '\\n' | sed 's/^\\[//; s/]$//'")
                          .out;
    const outcome again = shell("kinobench solve pendulum-swingup --seed %s --iterations %s --json",
                                column(row, "seed"), column(row, "iterations"));
    const char *names[] = {"cost", "first_cost", "steps", "nodes", "planner_parameters"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        cr_assert_str_eq(column(again.out, names[i]), column(row, names[i]));
}

Test(solve, drawing_shows_every_layer_and_changes_no_result)
{
    const char *command = "kinobench solve car-walls -p rrt --iterations 2000 --json "
                          "--set 'goal.state={x: 2, y: 4}'";
    const outcome drawn = shell("%s --plot car.svg", command);
    assert_exit(drawn, 0);
    const char *robot = "fill = 'rgb(219, 118,  38)'";
    const char *layers[] = {">obstacles<", ">tree<", ">plan<", ">goal<", robot, ">x (m)<"};
    for (size_t i = 0; i < sizeof layers / sizeof *layers; i++)
        cr_assert(strstr(read_file("car.svg"), layers[i]), "%s", layers[i]);
    cr_assert_str_eq(column(drawn.out, "cost"), column(shell("%s", command).out, "cost"));

    shell("kinobench solve acrobot-swingup --iterations 100 --plot arm.svg");
    cr_assert(strstr(read_file("arm.svg"), ">omega2 (rad/s)<"));
    shell("kinobench solve quadrotor-window --iterations 100 --plot drone.svg");
    cr_assert(strstr(read_file("drone.svg"), ">z (m)<"));
}

Test(solve, an_output_that_cannot_be_written_is_refused_before_the_run)
{
    const outcome result = shell("kinobench solve car-walls --time 1h -o missing/plan.json");
    assert_exit(result, 2);
    const outcome picture = shell("kinobench solve car-walls --time 1h --plot car.doc");
    assert_exit(picture, 2);
}

Test(solve, a_missing_key_names_the_problems_file)
{
    write_file("aimless.yaml", "robot: car\nstart: [0, 0, 0, 0, 0]\n");
    const outcome result = shell("kinobench solve aimless.yaml --set time_step=0.1");
    assert_exit(result, 2);
    assert_contains(result.err, "aimless.yaml:1:1: a problem needs \"goal\"");
}
