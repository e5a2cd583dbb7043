/* The command `run`, end to end. */
#include "core/base/isa.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>

TestSuite(run, .init = sandbox_enter, .fini = sandbox_leave);

Test(run, gives_the_same_rows_at_any_worker_count_and_on_every_instruction_set)
{
    write_file("s.yaml", "problems: [double-integrator-origin, pendulum-swingup, acrobot-swingup,\n"
                         "           car-walls, car-maze, quadrotor-window]\n"
                         "planners: [rrt, sst]\nruns: 1\nbudget: {iterations: 4001}\n");
    const outcome first = shell("kinobench run s.yaml -o one.db -j 1");
    assert_exit(first, 0);
    assert_contains(first.out, "quadrotor-window");
    cr_assert_str_eq(
        answer("one.db", "SELECT count(*), sum(cost > 0) >= 4, min(iterations) FROM runs"),
        "12,1,4001\n");

    for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
        const char *name = kb_isa_name(isa);
        const outcome again =
            shell("KINOBENCH_ISA=%s kinobench run s.yaml -o %s.db -j 2", name, name);
        assert_exit(again, 0);
        cr_assert_str_eq(rows_of(formatted("%s.db", name)), rows_of("one.db"));
    }
}

#define SMALL "problems: [pendulum-swingup]\nruns: 2\nbudget: {iterations: 500}\n"

Test(run, does_only_the_runs_that_the_database_lacks)
{
    write_file("s.yaml", "name: night\n" SMALL "planners: [sst]\n");
    assert_contains(shell("kinobench run s.yaml --dry-run").out, "2 of 2 runs to do");
    cr_assert_not(file_exists("night.db"));
    assert_contains(shell("kinobench run s.yaml").err, "2 of 2 runs to do");
    assert_contains(shell("kinobench run s.yaml").err, "0 of 2 runs to do");
    assert_contains(shell("kinobench run s.yaml --runs 3 --dry-run").out, "1 of 3 runs to do");
    assert_contains(shell("kinobench run s.yaml --runs 3").err, "1 of 3 runs to do");

    write_file("s.yaml",
               "name: night\n" SMALL "planners: [{use: sst, pruning_radius: 0.2}, rrt]\n");
    assert_contains(shell("kinobench run s.yaml").err, "4 of 4 runs to do");
    cr_assert_str_eq(answer("night.db", "SELECT count(*), count(DISTINCT experiment), "
                                        "count(DISTINCT seed) FROM runs"),
                     "7,3,3\n");
}

Test(run, keeps_a_budget_of_steps_and_at_most_200_samples_of_progress)
{
    write_file("s.yaml", "problems: [pendulum-swingup]\nplanners: [{use: sst, batch: 1}]\n"
                         "runs: 1\nbudget: {steps: 300000}\n");
    const outcome result = shell("kinobench run s.yaml -o s.db");
    assert_exit(result, 0);
    cr_assert_str_eq(answer("s.db",
                            "SELECT r.steps BETWEEN 299800 AND 300000, "
                            "count(*) BETWEEN 100 AND 200, max(p.iterations) = r.iterations "
                            "FROM runs r JOIN progress p ON run_id = id"),
                     "1,1,1\n");
}

Test(run, an_unreachable_goal_is_no_error)
{
    write_file("s.yaml", "problems: [{use: car-walls, goal: {state: {x: 5, y: 5}, radius: 0.1}}]\n"
                         "planners: [rrt]\nruns: 2\nbudget: {iterations: 500}\n");
    const outcome result = shell("kinobench run s.yaml -o s.db");
    assert_exit(result, 0);
    assert_contains(result.out, "0/2");
    cr_assert_str_eq(answer("s.db", "SELECT DISTINCT status, cost, goal_distance > 0 FROM runs"),
                     "unsolved,,1\n");
}

Test(run, bad_input_stops_it_before_any_database_is_touched)
{
    const char *cases[][2] = {
        {"problems: [car-walls]\nplanners:\n  - {use: sst, prunning_radius: 1}\n",
         "s.yaml:3:16: unknown parameter \"prunning_radius\" for sst; did you mean"},
        {"planners: [sst]\nproblems:\n  - {use: car-walls, start: [5, 5, 0, 0, 0]}\n",
         "s.yaml:3:29: the start is in collision with obstacle 1"},
        {"planners: [sst]\nproblems:\n  - {use: car-walls, start: [2, 2, 0, 3, 0]}\n", "v is 3"},
        {"planners: [sst]\nproblems:\n  - {use: car-walls, start: [2, 2]}\n", "s.yaml:3:29:"},
        {"planners: [sst]\nproblems:\n  - {use: car-walls, time_step: .nan}\n", "s.yaml:3:33:"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("s.yaml", cases[i][0]);
        const outcome result = shell("kinobench run s.yaml -o s.db");
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
        cr_assert_not(file_exists("s.db"));
    }
}

Test(run, someone_elses_file_is_refused_and_left_as_it_was)
{
    write_file("notes.db", "not a database\n");
    const outcome result = shell("kinobench run quick -o notes.db");
    assert_exit(result, 2);
    cr_assert_str_eq(read_file("notes.db"), "not a database\n");
}
