/* Runs from before a correction: `rerun` names it, and nothing pools them with later runs. */
#include "problems/corrections.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>

/* Only the first correction touches this car, and none touches the pendulum. */
static void enter(void)
{
    sandbox_enter();
    write_file("s.yaml", "{problems: [car-walls, pendulum-swingup], planners: [rrt], runs: 2, "
                         "budget: {iterations: 300}}");
    assert_exit(shell("kinobench run s.yaml -o old.db && sqlite3 old.db \"UPDATE builds SET "
                      "corrections = 0, build = 'old'; UPDATE launches SET build = 'old'; "
                      "UPDATE experiments SET correction = 0\""),
                0);
}

TestSuite(corrections, .init = enter, .fini = sandbox_leave);

static const char *shown(const char *database)
{
    return answer(database, "SELECT problem, count(*), sum(build = 'old') FROM latest_runs "
                            "GROUP BY 1 ORDER BY 1");
}

static const char *by_experiment(const char *database)
{
    return answer(database, "SELECT count(*), sum(build = 'old') FROM runs WHERE robot = 'car' "
                            "GROUP BY experiment ORDER BY 2");
}

Test(corrections, resuming_makes_the_touched_runs_again_and_keeps_the_old_apart)
{
    outcome result = shell("kinobench run s.yaml -o old.db --runs 3 --dry-run");
    assert_contains(result.out, "corrected");
    assert_contains(result.out, "4 of 6 runs to do");
    cr_assert_str_eq(by_experiment("old.db"), "2,2\n");

    result = shell("kinobench run s.yaml -o old.db --runs 3");
    assert_exit(result, 0);
    assert_contains(result.err, "2 stored runs were made before a correction");
    assert_contains(result.err, "doomed-edges");
    cr_assert_str_eq(shown("old.db"), "car-walls,3,0\npendulum-swingup,3,2\n");
    cr_assert_str_eq(by_experiment("old.db"), "3,0\n2,2\n");

    result = shell("kinobench run s.yaml -o old.db --runs 3");
    assert_contains(result.err, "0 of 6 runs to do");
    cr_assert_null(strstr(result.err, "correction"));
}

Test(corrections, merging_keeps_them_apart_in_either_order_and_adds_no_run_twice)
{
    assert_exit(shell("kinobench run s.yaml -o new.db --seed 2 && cp old.db resumed.db && "
                      "kinobench run s.yaml -o resumed.db"),
                0);
    const char *const orders[] = {"old.db new.db", "new.db old.db", "old.db resumed.db old.db",
                                  "resumed.db old.db"};
    for (size_t i = 0; i < 4; i++) {
        assert_exit(shell("rm -f all.db; kinobench merge -o all.db %s", orders[i]), 0);
        cr_assert_str_eq(by_experiment("all.db"), "2,0\n2,2\n", "%s", orders[i]);
        assert_contains(shown("all.db"), "car-walls,2,0\n");
        cr_assert_str_eq(answer("all.db", "SELECT sum(superseded) FROM stored_runs"), "0\n");
    }
}

Test(corrections, a_planner_that_was_not_run_again_is_not_compared_with_one_that_was)
{
    write_file("t.yaml", "{problems: [car-walls], planners: [sst], runs: 2, "
                         "budget: {iterations: 300}}");
    assert_exit(shell("kinobench run t.yaml -o old.db"), 0);
    assert_contains(shell("kinobench summary old.db").err, "\"rrt\" ran on \"car-walls\" before");
}

Test(corrections, regress_names_one_that_came_between_the_databases)
{
    assert_exit(shell("kinobench run s.yaml -o new.db"), 0);
    const outcome result = shell("kinobench regress old.db new.db");
    assert_contains(result.err,
                    "on car-walls, the correction doomed-edges came between old and new");
    assert_contains(result.out, "In 1 of 2 cases, a correction came between the two");
    cr_assert_null(strstr(result.err, "pendulum"));
    assert_contains(shell("kinobench regress new.db old.db").err, "doomed-edges");
    cr_assert_null(strstr(shell("kinobench regress old.db old.db 2>&1").out, "correction came"));
}

Test(corrections, a_program_that_lacks_one_adds_no_runs_beside_those_that_had_it)
{
    assert_exit(shell("sqlite3 old.db 'UPDATE builds SET corrections = 60; "
                      "UPDATE experiments SET correction = 60'"),
                0);
    const outcome result = shell("kinobench run s.yaml -o old.db --runs 3");
    assert_exit(result, 2);
    assert_contains(result.err, "use a newer kinobench");
    cr_assert_str_eq(answer("old.db", "SELECT count(*) FROM runs"), "4\n");
}

static outcome rerun_after(const char *change, const char *robot)
{
    const char *id =
        answer("old.db", formatted("SELECT min(id) FROM runs WHERE robot = '%s'", robot));
    return shell("cp old.db x.db && sqlite3 x.db 'UPDATE stored_runs SET %s' && "
                 "kinobench rerun x.db %s",
                 change, id);
}

Test(corrections, rerun_names_only_one_that_can_account_for_the_difference)
{
    const outcome result = rerun_after("steps = steps + 1", "car");
    assert_exit(result, 1);
    assert_contains(result.out, "the correction doomed-edges: ");
    assert_contains(rerun_after("nodes = nodes + 1", "car").out, "DIFFERS\n");
    assert_contains(rerun_after("steps = steps + 1", "pendulum").out, "DIFFERS\n");
    assert_contains(rerun_after("steps = steps", "car").out, "bit-identical\n");
}

Test(corrections, a_run_whose_start_has_become_invalid_is_drawn_and_rerun_says_why)
{
    write_file("t.yaml", "{problems: [{name: rock, robot: car, engine: ode, world: {terrain: "
                         "{size: 6, cell_size: 0.05, craters: [{center: [2.5, 5.25], radius: 0.1, "
                         "depth: -1}]}}, start: {x: 2, y: 3}, goal: {state: {x: 3, y: 3}, radius: "
                         "0.9}}], planners: [rrt], runs: 1, budget: {iterations: 20}}");
    assert_exit(shell("kinobench run t.yaml -o x.db && sqlite3 x.db \"UPDATE problems SET "
                      "definition = replace(definition, '5.25', '3')\""),
                0);
    outcome result = shell("kinobench rerun x.db 1");
    assert_exit(result, 2);
    assert_contains(result.err, "the start is in collision");

    result = shell("sqlite3 x.db 'UPDATE builds SET corrections = 0' && kinobench rerun x.db 1");
    assert_exit(result, 1);
    assert_contains(result.out, "the correction narrow-rocks: ");
    assert_contains(result.out, "the start is in collision");
    assert_exit(shell("kinobench plot x.db plan -o x.svg"), 0);
}

Test(corrections, the_manual_lists_each_under_its_number)
{
    const char *page = read_file(KB_TEST_SOURCE "/docs/reference/corrections.md");
    kb_correction_set all = ((kb_correction_set)1 << kb_correction_count()) - 1;
    unsigned number = 0;
    for (const kb_correction *c; (c = kb_correction_take(&all));)
        assert_contains(page, formatted("| %u | `%s` |", ++number, c->name));
    cr_assert_gt(number, 0);
}
