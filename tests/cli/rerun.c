/* `rerun` and `export --suite`: what the database alone gives back. */
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <sqlite3.h>

TestSuite(rerun, .init = sandbox_enter, .fini = sandbox_leave);
TestSuite(export, .init = sandbox_enter, .fini = sandbox_leave);

/* Runs a suite whose problems name files, then removes them all. */
static void run_and_forget(const char *flags)
{
    assert_exit(shell("mkdir -p in/maps/images"), 0);
    write_file("in/maps/images/m.pgm", "P2 3 3 255\n254 254 254\n254 0 254\n254 254 254\n");
    write_file("in/maps/m.yaml",
               "image: images/m.pgm\nresolution: 4\norigin: [0, 0, 0]\nnegate: 0\n"
               "occupied_thresh: 0.65\nfree_thresh: 0.196\n");
    write_file(
        "in/s.yaml",
        "name: night\nruns: 1\nseed: 7\nbudget: {iterations: 700}\n"
        "planners: [rrt, {use: sst, name: 'my \"sst\"', goal_bias: {sweep: [0.1]}}]\n"
        "problems:\n"
        "  - {name: mapped, robot: car, world: {map: maps/m.yaml}, start: [2, 2, -0.0, 0, 0],\n"
        "     goal: {state: {x: 6, y: 2}, radius: 1.5}}\n"
        "  - {use: double-integrator-origin, budget: {steps: 30000}}\n");
    const outcome result = shell("kinobench run in/s.yaml -j 1 %s && rm -r in", flags);
    assert_exit(result, 0);
}

Test(rerun, repeats_every_run_of_a_time_budget_from_the_database_alone)
{
    run_and_forget("--time 30ms");
    for (int id = 1; id <= 4; id++) {
        const outcome result = shell("kinobench rerun night.db %d", id);
        assert_exit(result, 0);
        assert_contains(result.out, "bit-identical");
    }
}

Test(rerun, repeats_a_run_that_had_no_time_for_a_round)
{
    run_and_forget("--time 1e-9");
    assert_contains(shell("kinobench rerun night.db 1").out,
                    "bit-identical\n  unsolved after 0 iter");
}

#define BEST "$(kinobench query night.db 'SELECT min(id) FROM runs WHERE cost > 0' | tail -1)"

Test(rerun, writes_the_plan_and_the_picture)
{
    run_and_forget("");
    const outcome result = shell("kinobench rerun night.db " BEST " -o plan.json --plot run.svg");
    assert_exit(result, 0);
    assert_contains(read_file("run.svg"), "<svg");
    cr_assert_str_eq(answer("night.db", "SELECT length(json) FROM plans ORDER BY run_id LIMIT 1"),
                     formatted("%zu\n", strlen(read_file("plan.json"))));
}

Test(rerun, exits_with_1_at_the_least_difference_and_names_it)
{
    const char *cases[][2] = {
        {"UPDATE stored_runs SET cost = cost * (1 + 3e-16)", "cost: "},
        {"UPDATE stored_runs SET nodes = nodes + 1", "nodes: "},
        {"UPDATE stored_improvements SET steps = 1", "steps of improvement 1: 1 then"},
        {"UPDATE stored_progress SET mean_node_cost = 9 WHERE number = 3", "of sample 3: 9 then"},
        {"UPDATE stored_plans SET json = json || ' '; UPDATE builds SET git_commit = 'f00d'",
         "plan 1 has changed\n  it was made by commit f00d"},
    };
    run_and_forget("");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        sqlite3 *db = NULL;
        assert_exit(shell("cp night.db edited.db"), 0);
        cr_assert(sqlite3_open("edited.db", &db) == SQLITE_OK &&
                  sqlite3_exec(db, cases[i][0], NULL, NULL, NULL) == SQLITE_OK);
        sqlite3_close(db);
        const outcome result = shell("kinobench rerun edited.db " BEST);
        assert_exit(result, 1);
        assert_contains(result.out, cases[i][1]);
    }
    assert_exit(shell("kinobench rerun night.db 99"), 2);
    assert_exit(shell("kinobench rerun night.db first"), 2);
}

Test(export, gives_a_suite_that_adds_seeds_to_the_same_experiments)
{
    run_and_forget("");
    const outcome exported = shell("kinobench export night.db --suite out/deep");
    assert_exit(exported, 0);
    cr_assert_str_eq(exported.out, "out/deep/night.yaml\n");
    cr_assert_str_empty(exported.err);
    assert_contains(read_file("out/deep/night.yaml"), "\"selection_radius\":");

    const outcome more = shell("mv out/deep moved && kinobench run moved/night.yaml --runs 2");
    assert_exit(more, 0);
    assert_contains(more.err, "4 of 8 runs to do");
    cr_assert_str_eq(
        answer("night.db", "SELECT count(*), count(DISTINCT experiment) FROM latest_runs"),
        "8,4\n");
    assert_exit(shell("kinobench rerun night.db 8"), 0);
}

Test(export, joins_partial_launches_and_leaves_out_what_is_outdated)
{
    write_file("s.yaml",
               "{problems: [pendulum-swingup, car-walls], planners: [rrt, sst], runs: 1}");
    assert_exit(shell("kinobench run s.yaml --iterations 10 --only rrt && "
                      "kinobench run s.yaml --iterations 10 --only sst && "
                      "kinobench run s.yaml --iterations 20 --only car-walls/sst"),
                0);
    assert_contains(shell("kinobench export s.db --suite out").err,
                    "\"rrt\" on \"car-walls\" is left out");
    assert_contains(shell("kinobench run out/s.yaml --dry-run").out, "0 of 3 runs to do");
}

Test(export, renames_a_file_whatever_its_name_and_leaves_the_numbers_as_written)
{
    write_file("a \"file\":\\.map", "type octile\nheight 2\nwidth 2\nmap\n..\n..\n");
    write_file("s.yaml", "runs: 1\nbudget: {iterations: 10}\nplanners: [rrt]\nproblems:\n"
                         "  - {name: 'a \"file\":\\.map', robot: car,\n"
                         "     world: {map: {file: 'a \"file\":\\.map', resolution: 8}},\n"
                         "     start: [4, 4, -0.0, 0.30000000000000004, 0],\n"
                         "     goal: {state: {x: 9, y: 4}, radius: 1}}\n");
    const outcome exported = shell("kinobench run s.yaml 2>/dev/null >&2 && rm *.map && "
                                   "kinobench export s.db --suite out");
    assert_exit(exported, 0);
    cr_assert_str_empty(exported.err);
    assert_contains(read_file("out/s.yaml"), "\"name\":\"a \\\"file\\\":\\\\.map\",");
    assert_contains(read_file("out/s.yaml"), "\"file\":\"./files/");
    assert_contains(read_file("out/s.yaml"), "0.30000000000000004");
}

Test(export, never_replaces_a_different_file)
{
    const char *text = "{problems: [car-walls], planners: [rrt], runs: 1, budget: {iterations: 9}}";
    write_file("s.yaml", text);
    assert_exit(shell("kinobench run s.yaml && kinobench export s.db --suite out"), 0);
    assert_exit(shell("kinobench export s.db --suite out"), 0);
    assert_exit(shell("kinobench export s.db --suite ."), 2);
    cr_assert_str_eq(read_file("s.yaml"), text);
}

Test(export, keeps_the_replays_and_the_figures)
{
    write_file("s.yaml", "problems: [car-walls, pendulum-swingup]\nplanners: [rrt, sst]\nruns: 1\n"
                         "budget: {iterations: 10}\nreplay: [analytic]\nlegend: {sst: 'a: \"b\"'}\n"
                         "figures: [{name: mine, kind: nodes, problem: car-walls}]\n");
    write_file("t.yaml", "{problems: [car-walls], planners: [rrt, sst], runs: 1}");
    assert_exit(shell("kinobench run s.yaml"), 0);
    const outcome exported = shell("kinobench export s.db --suite out");
    cr_assert_str_empty(exported.err);
    assert_contains(shell("kinobench run out/s.yaml --runs 2").err, "4 of 8 runs to do");
    assert_contains(shell("kinobench plot s.db mine").out, "a: \"b\"");

    /* Another suite takes the problem that the figure names. */
    assert_exit(shell("kinobench run t.yaml -o s.db --iterations 5"), 0);
    cr_assert_str_empty(shell("kinobench export s.db --suite later").err);
    assert_contains(shell("kinobench run later/s.yaml --dry-run").out, "0 of 4 runs to do");
}

Test(export, leaves_out_what_ran_before_the_replays_changed)
{
    write_file("s.yaml", "problems: [car-walls, pendulum-swingup]\nplanners: [rrt]\nruns: 1\n"
                         "budget: {iterations: 10}\n");
    assert_exit(shell("kinobench run s.yaml && echo 'replay: [analytic]' >>s.yaml"), 0);
    assert_contains(shell("kinobench run s.yaml --dry-run").out, "changed: replay");
    assert_exit(shell("kinobench run s.yaml --only car-walls"), 0);
    assert_contains(shell("kinobench export s.db --suite out").err,
                    "\"rrt\" on \"pendulum-swingup\" is left out");
    assert_contains(shell("kinobench run out/s.yaml --dry-run").out, "0 of 1 runs to do");
}
