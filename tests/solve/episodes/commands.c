/* Episodes as a user meets them. */
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define CLUSTER KB_TEST_SOURCE "/tests/bench/cluster"

static void set_up(void)
{
    sandbox_enter();
    write_file("wood.yaml", "robot: ugv\nstart: [3, 10, 0]\n"
                            "goal: {state: {x: 27, y: 10}, radius: 1.5}\n"
                            "world: {min: [0, 0], max: [30, 20], forest: {seed: 2, cover: 0.1,"
                            " wavelength: 6, lone_trees: 0.05}}\n"
                            "episode: {period: 500ms, sensor_range: 7}\n");
    write_file("s.yaml", "problems: [wood.yaml]\nplanners: [keasl, tseasl]\nruns: 2\n"
                         "budget: {iterations: 1e9}\nslurm: {poll: 5ms}\n"
                         "paper: [{problem: wood, planner: tseasl, quantity: mhd_is_zero}]\n");
}

TestSuite(episodes, .init = set_up, .fini = sandbox_leave, .timeout = 120);

static const char *ask(const char *sql)
{
    return output_of(formatted("sqlite3 s.db \"%s\"", sql));
}

static const char *rows(const char *database)
{
    return output_of(
        formatted("sqlite3 -bail %s < '" CLUSTER "/timeless_rows.sql' | tail -n +2", database));
}

Test(episodes, cycles_come_whole_through_slurm_merge_redo_and_export)
{
    output_of("kinobench run s.yaml -j 1");
    const char *local = rows("s.db");
    assert_contains(local, "|kept|");
    cr_assert_str_eq(ask("SELECT count(*) FROM runs WHERE status = 'solved' AND repeatable AND"
                         " iterations = (SELECT sum(iterations) FROM cycles WHERE run_id = id)"),
                     "4\n");
    output_of("mkdir bin && touch hooks.sh && for p in sbatch squeue scontrol; do"
              "  ln -s '" CLUSTER "/mock_slurm.sh' bin/$p; done &&"
              " PATH=\"$PWD/bin:$PATH\" kinobench run s.yaml --slurm -o cluster.db");
    cr_expect(strcmp(rows("cluster.db"), local) == 0);
    output_of(
        "kinobench run s.yaml -j 1 --redo tseasl && kinobench merge -o all.db s.db cluster.db");
    cr_expect(strcmp(rows("s.db"), local) == 0 && strcmp(rows("all.db"), local) == 0);
    output_of(
        "kinobench export s.db --suite again && kinobench run again/*.yaml --dry-run -o s.db 2>&1"
        " | grep '0 of 4'");
}

Test(episodes, rerun_repeats_every_cycle_and_notices_one_that_differs)
{
    output_of("kinobench run s.yaml -j 1 --runs 1 && rm wood.yaml");
    assert_contains(output_of("kinobench rerun s.db 2"), "bit-identical");
    ask("UPDATE stored_cycles SET mhd = mhd + 1e-9 WHERE run_id = 2 AND cycle = 4");
    const outcome changed = shell("kinobench rerun s.db 2");
    assert_exit(changed, 1);
    assert_contains(changed.out, "mhd of cycle 4");
}

Test(episodes, a_budget_ends_one_between_cycles_and_a_timed_cycle_is_not_repeatable)
{
    output_of("kinobench run s.yaml -j 1 --runs 1 --iterations 12000 --only tseasl");
    assert_contains(
        ask("SELECT status, runs.iterations <= 12000, count(*) > 1, message FROM runs, cycles"),
        "unsolved|1|1|the run ended before the episode did");
    assert_contains(output_of("kinobench rerun s.db 1"), "bit-identical");
    assert_contains(
        output_of("kinobench solve wood.yaml -p keasl --set episode.cycle_time=10s --json"
                  " --iterations 1e9 | tr -d ' '"),
        "\"repeatable\":0");
}

Test(episodes, a_collision_is_unsolved_and_check_finds_it_in_the_driven_path)
{
    const outcome blind = shell("kinobench solve wood.yaml -p keasl --iterations 1e9 -o plan.json"
                                " --set episode.sensor_range=0.1");
    assert_exit(blind, 1);
    assert_contains(blind.out, "unsolved");
    assert_contains(blind.out, "the robot is in collision with obstacle");
    assert_contains(shell("kinobench check wood.yaml plan.json").out, "in collision with obstacle");
}

Test(episodes, the_rover_arrives_in_ode_with_the_selector_over_isst)
{
    write_file("s.yaml", "problems:\n- {use: wood.yaml, robot: rover, parameters: {max_torque: 16},"
                         " goal: {state: {x: 14}}, episode: {period: 1s, cycle_iterations: 2000}}\n"
                         "planners: [{use: tseasl+isst, alpha: 0.9, pruning_radius: 0.3}]\n"
                         "runs: 1\nbudget: {iterations: 1e9}\n");
    output_of(
        "sed -i 's/^start.*/start: {x: 3, y: 10, yaw: 2}/' wood.yaml && kinobench run s.yaml");
    cr_assert_str_eq(ask("SELECT algorithm, engine, status, max(alpha), sum(choice = 'kept') > 0,"
                         " count(repair_seconds) FROM runs, cycles"),
                     "tseasl+isst|ode|solved|0.9|1|0\n");
    assert_contains(output_of("kinobench rerun s.db 1"), "bit-identical");
}

Test(episodes, another_robot_follows_exactly_so_what_it_keeps_costs_what_was_left)
{
    write_file("s.yaml", "problems:\n- {use: car-maze, goal: {state: {x: 8, y: 2}, radius: 1},"
                         " episode: {period: 0.7s, cycle_iterations: 3000}}\n"
                         "planners: [{use: tseasl+rrt, alpha: 0}, rrt]\n"
                         "runs: 1\nbudget: {iterations: 1e9}\n");
    output_of("kinobench run s.yaml -j 1");
    cr_assert_str_eq(ask("SELECT status, count(*) > 2, sum(choice = 'new'),"
                         " max(abs(time + c.cost - r.cost)) < 1e-9"
                         " FROM runs AS r JOIN cycles AS c ON run_id = id WHERE planner != 'rrt'"),
                     "solved|1|1|1\n");
    cr_assert_str_eq(ask("SELECT status, sum(choice = 'new') > 1, max(mhd) > 0"
                         " FROM runs JOIN cycles ON run_id = id WHERE planner = 'rrt'"),
                     "solved|1|1\n");
}

Test(episodes, figures_and_the_paper_s_table_read_the_cycles)
{
    output_of("kinobench run s.yaml -j 1 --runs 1 && rm wood.yaml");
    const char *svg = output_of("kinobench plot s.db episode -o e.svg && cat e.svg");
    assert_contains(svg, formatted("tseasl: arrived at %.*s s", 3,
                                   ask("SELECT printf('%.1f', cost) FROM runs WHERE id = 2")));
    assert_contains(output_of("kinobench plot s.db repair -p tseasl -o r.svg && cat r.svg"),
                    "blocked edges");
    assert_contains(shell("kinobench plot s.db repair -p keasl -o r.svg").err, "repaired no plan");
    assert_contains(shell("kinobench plot s.db tree -o t.svg").err, "a tree for each cycle");
    assert_contains(output_of("kinobench plot s.db box --quantity mhd"),
                    "distance from the last plan");
    assert_contains(
        output_of("kinobench plot s.db episode --run 2 --size 2in -o e.gif && head -c 6 e.gif"),
        "GIF89a");
    cr_assert_str_eq(
        output_of(
            "kinobench plot s.db paper --format csv | awk -F, 'NR == 2 {printf \"%.6f\\n\", $8}'"),
        ask("SELECT printf('%.6f', 1.0 * zeros / cycles) FROM stability WHERE planner = 'tseasl'"));
}

Test(episodes, a_figure_of_chosen_cycles_says_what_the_table_does)
{
    output_of("kinobench run s.yaml -j 1 --runs 1");
    const char *svg =
        output_of("kinobench plot s.db episode -p tseasl --cycles 3:4 -o e.svg && cat e.svg");
    for (int cycle = 2; cycle <= 5; cycle++) {
        const char *title =
            ask(formatted("SELECT printf('cycle %%d: %%s, %%.3g s', cycle, choice, cost)"
                          " FROM cycles WHERE run_id = 2 AND cycle = %d",
                          cycle));
        const bool shown = strstr(svg, formatted("%.*s", (int)strlen(title) - 1, title));
        cr_expect_eq(shown, cycle == 3 || cycle == 4, "%s", title);
    }
    assert_contains(
        output_of("kinobench plot s.db repair -p tseasl --cycles 1 -o r.svg && cat r.svg"),
        formatted("cycle 1: from %.4g s to",
                  strtod(ask("SELECT cost FROM cycles WHERE run_id = 2 AND cycle = 1"), NULL)));

    static const char *const refused[][2] = {
        {"episode --cycles 0:2", "count from 1"},
        {"episode --cycles 3:2", "not after the last"},
        {"episode --cycles 1:5", "at most 8 panels"},
        {"episode --cycles 900", "ends with cycle"},
        {"episode --cycles 2 -o e.gif", "every cycle"},
        {"repair --cycles 1:2", "one cycle"},
        {"repair --cycles 1 -p keasl", "repairs no plan in cycle 1"},
    };
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        const outcome result = shell("kinobench plot s.db %s", refused[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, refused[i][1]);
    }
}

Test(episodes, a_command_is_refused_before_it_starts_with_the_selector_or_without)
{
    static const char *const uses[] = {"", "use: tseasl+command, "};
    for (size_t i = 0; i < 2; i++) {
        write_file("s.yaml", formatted("problems: [wood.yaml]\nbudget: {iterations: 10}\n"
                                       "planners: [{%sname: mine, command: [touch, ran]}]\n",
                                       uses[i]));
        const outcome result = shell("kinobench run s.yaml");
        assert_exit(result, 2);
        assert_contains(result.err, "s.yaml:3:");
        assert_contains(result.err, "a command cannot replan");
        cr_expect(!file_exists("ran") && !file_exists("s.db"));
    }
}

Test(episodes, bad_input_is_refused_with_its_cause)
{
    static const char *const cases[][2] = {
        {"wood.yaml -p keasl --set episode.sensor_rang=3", "did you mean \"sensor_range\""},
        {"wood.yaml -p keasl --set episode.period=10ms", "shorter than the time_step"},
        {"wood.yaml -p keasl --set episode.noise=2", "noise: must be from 0 to 1"},
        {"wood.yaml -p keasl --set episode.cycle_iterations=0", "cycle_iterations or cycle_time"},
        {"wood.yaml -p keasl --set goal.state.theta=1", "but not theta"},
        {"wood.yaml -p keasl --set cost=distance", "cost is time"},
        {"wood.yaml -p keasl --set parameters.cell_size=0.002", "past the limit of 100 cells"},
        {"wood.yaml -p keasl --set world.max=[2000,2000] --set world.forest=null",
         "past the limit of 25000000"},
        {"wood.yaml -p keasl --set world.forest.spacing=0.001", "make spacing larger"},
        {"wood.yaml -p tseasl+tseasl", "both have a parameter"},
        {"car-walls -p tseasl+command", "a command cannot replan"},
        {"wood.yaml -p tseasl+isstt", "did you mean \"isst\""},
        {"car-walls -p sst --set episode.noise=0", "only the ugv and the rover"},
        {"car-walls -p sst --engine ode --set episode.period=1", "only the rover has episodes"},
        {"rover-hills -p keasl", "needs the capability \"lattice\""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome result = shell("set -f; kinobench solve %s", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}
