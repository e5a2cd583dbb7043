/* Dynobench's files through the program. Its data has an independent replay of each trajectory. */
#include "problems/files/csv.h"
#include "support/planning.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(dynobench, .init = sandbox_enter, .fini = sandbox_leave);

typedef struct table {
    const char *next;
    kb_csv_row header, row;
} table;

static bool read_line(table *t, kb_csv_row *row)
{
    kb_error error;
    if (!*t->next)
        return false;
    assert_ok(kb_csv_split(row, t->next, ',', &error), error);
    t->next += strcspn(t->next, "\n");
    t->next += *t->next == '\n';
    return true;
}

static void open_table(table *t, const char *name)
{
    t->next = read_file(test_data(formatted("dynobench/%s", name)));
    read_line(t, &t->header);
}

static const char *cell(const table *t, const char *column)
{
    size_t i = 0;
    while (i < t->header.count && strcmp(t->header.cells[i], column) != 0)
        i++;
    cr_assert_lt(i, t->header.count, "no column %s", column);
    return i < t->row.count ? t->row.cells[i] : "";
}

static double number(const table *t, const char *column)
{
    return strtod(cell(t, column), NULL);
}

/* The row's trajectory against its problem, with those keys overridden. */
static outcome check_row(const table *t, const char *overrides)
{
    const char *root = test_data("dynobench"),
               *problem = formatted("%s/%s", root, cell(t, "problem"));
    if (overrides)
        write_file("changed.yaml", formatted("{use: '%s', %s}", problem, overrides));
    return shell("kinobench check '%s' '%s/%s'", overrides ? "changed.yaml" : problem, root,
                 cell(t, "trajectory"));
}

Test(dynobench, every_trajectory_gets_the_verdict_and_the_cost_of_the_independent_replay)
{
    static table t;
    size_t valid = 0, invalid = 0, folded = 0;
    for (open_table(&t, "replay.csv"); read_line(&t, &t.row);) {
        outcome result = check_row(&t, NULL);
        if (strcmp(cell(&t, "verdict"), "invalid") == 0) {
            assert_exit(result, 1);
            assert_contains(result.out, "and the tolerance is");
            invalid++;
            continue;
        }
        if (strcmp(cell(&t, "verdict"), "valid_except_hitch") == 0) {
            assert_exit(result, 1);
            assert_contains(result.out, "hitch");
            result = check_row(&t, "parameters: {max_hitch: pi}");
            folded++;
        } else {
            valid++;
        }
        assert_exit(result, 0);
        assert_contains(result.out, formatted("valid: cost %g (time), %s edges", number(&t, "cost"),
                                              cell(&t, "steps")));
    }
    cr_assert(valid == 40 && invalid == 14 && folded == 1);
}

/* The table keeps two digits. Each key is set just above its figure, and then one at a time just
 * below, so our equations, distances and depths must give that figure too. */
Test(dynobench, a_valid_trajectory_needs_just_the_tolerances_that_the_independent_replay_measured)
{
    static table t;
    size_t tightened[4] = {0};
    for (open_table(&t, "replay.csv"); read_line(&t, &t.row);) {
        if (strcmp(cell(&t, "verdict"), "valid") != 0)
            continue;
        const double needs[4] = {number(&t, "goal_distance"), number(&t, "max_step_distance"),
                                 fmax(number(&t, "control_excess"), number(&t, "hitch_excess")),
                                 number(&t, "penetration")};
        for (size_t tight = 0; tight <= 4; tight++) {
            if (tight < 4 && needs[tight] == 0)
                continue;
            double set[4];
            for (size_t i = 0; i < 4; i++)
                set[i] = needs[i] * (i == tight ? 0.9 : 1.1);
            const outcome result = check_row(
                &t, formatted("goal: {radius: %g}, rules: {start_tolerance: 1e-5, step_tolerance: "
                              "%g, bound_tolerance: %g, depth_tolerance: %g}",
                              set[0], set[1], set[2], set[3]));
            cr_expect_eq(result.code, tight < 4, "%s, %zu: %s%s", cell(&t, "trajectory"), tight,
                         result.out, result.err);
            if (tight < 4)
                tightened[tight]++;
        }
    }
    cr_assert(tightened[0] == 40 && tightened[1] == 40 && tightened[2] > 10 && tightened[3] == 1);
}

/* FORMAT.md has every step right to 1e-5 in each coordinate. The authors state their own distance
 * to the goal, which ours must match. */
Test(dynobench, the_trajectories_of_the_four_further_robots_replay_step_by_step)
{
    static const char *const names[] = {
        "quad2dpole_v0/down",        "quad2dpole_v0/move_with_down", "quad2dpole_v0/up",
        "quad2dpole_v0/up_obs",      "quad2dpole_v0/window_easy",    "quad2dpole_v0/window_hard",
        "quadrotor_v1/empty_0_easy", "quadrotor_v1/empty_1_easy",    "quadrotor_v1/recovery",
        "quadrotor_v1/window",       "unicycle1_v1/kink_0",          "unicycle1_v2/wall_0"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const char *stem = formatted("%s/%s", test_data("dynobench-2024/envs"), names[i]);
        const char *file = formatted("%s/idbastar_v0_solution_v0.yaml", stem);
        const char *stated = strstr(read_file(file), "goal_distance:");
        cr_assert(stated, "%s", file);
        const double distance = strtod(stated + strlen("goal_distance:"), NULL);
        /* They take an attitude as exact once |q1 . q2| > 1 - 1e-5, and we do not. */
        const double forgiven = strstr(names[i], "quadrotor") ? 0.5 * acos(1 - 1e-5) : 0;
        for (int side = -1; side <= 1; side += 2) {
            const double radius = side > 0 ? distance + forgiven + 2e-5 : distance - 2e-5;
            if (radius <= 0)
                continue;
            write_file(
                "p.yaml",
                formatted("{use: '%s.yaml', goal: {radius: %g}, rules: {step_tolerance: 5e-5}}",
                          stem, radius));
            const outcome result = shell("kinobench check p.yaml '%s'", file);
            cr_expect(strstr(result.out, side > 0 ? "valid: cost" : "outside the goal"), "%s: %s%s",
                      names[i], result.out, result.err);
        }
    }
}

Test(dynobench, a_suite_takes_every_problem_file_and_its_runs_repeat_without_them)
{
    assert_exit(shell("cp -R '%s' envs && chmod -R u+w envs", test_data("dynobench/envs")), 0);
    write_file(
        "s.yaml",
        "{problems: [$COPY/*/*.yaml], planners: [isst], runs: 1, budget: {iterations: 300}}");
    assert_exit(shell("COPY=envs kinobench run s.yaml -o r.db -j 1 && rm -r envs"), 0);
    cr_assert_str_eq(answer("r.db", "SELECT count(*), count(DISTINCT robot) FROM runs "
                                    "WHERE status IN ('solved', 'unsolved')"),
                     "19,7\n");
    assert_exit(shell("kinobench rerun r.db 12"), 0);
}

Test(dynobench, the_built_in_suite_has_the_published_problems_costs_and_goal_radii)
{
    static table t;
    setenv("DYNOBENCH", test_data("dynobench"), 1);
    const char *suite = shell("kinobench show dynobench").out;
    assert_exit(shell("kinobench run dynobench -o r.db -j 1 --runs 1 --iterations 100"), 0);
    for (open_table(&t, "published_costs.csv"); read_line(&t, &t.row);) {
        const char *path = cell(&t, "problem") + strlen("envs/"), *file = strchr(path, '/') + 1;
        const char *name =
            formatted("%.*s-%.*s", (int)(file - path - 1), path, (int)strcspn(file, "."), file);
        const char *radius = strstr(path, "quadrotor")          ? "0.7"
                             : path[0] == 'a' || path[0] == 'q' ? "0.5"
                                                                : "0.2";
        assert_contains(suite, formatted("use: $DYNOBENCH/envs/%s\n    name: %s\n", path, name));
        const char *cost = cell(&t, "sst_final_cost");
        const char *claim =
            formatted("problem: %s, planner: dirt, quantity: cost, value: %s}", name, cost);
        cr_assert(!*cost || strstr(suite, claim), "%s", claim);
        const char *resolved = answer(
            "r.db", formatted("SELECT DISTINCT json_extract(definition, '$.goals[0].radius') FROM "
                              "problems WHERE json_extract(definition, '$.name') = '%s'",
                              name));
        cr_assert_str_eq(resolved, formatted("%s\n", radius), "%s: %s", name, resolved);
    }
}

Test(dynobench, the_suite_of_2024_runs_every_problem_by_strict_rules_and_meets_the_table)
{
    setenv("DYNOBENCH", test_data("dynobench-2024"), 1);
    const outcome result =
        shell("kinobench run dynobench-2024 -o r.db -j 1 --runs 1 --iterations 300");
    assert_exit(result, 0);
    assert_contains(result.err, "passed over 12 files that hold no problem");
    cr_assert_str_eq(answer("r.db", "SELECT count(*), count(DISTINCT robot) FROM runs "
                                    "WHERE status IN ('solved', 'unsolved')"),
                     "29,10\n");
    cr_assert_str_eq(
        answer("r.db", "SELECT DISTINCT json_extract(definition, '$.goals[0].radius', "
                       "'$.rules.durations', '$.rules.start_tolerance', '$.rules.step_tolerance', "
                       "'$.rules.bound_tolerance', '$.rules.depth_tolerance') FROM problems"),
        "\"[0.03,\"\"steps\"\",0,0,0,0]\"\n");
    if (shell("command -v python3").code != 0)
        cr_skip_test("python3 is not installed");
    const outcome table =
        shell("KINOBENCH=kinobench '%s/scripts/compare-dynobench' r.db", KB_TEST_SOURCE);
    assert_contains(table.out, "Over the 29 of the table's 29 problems");
    assert_contains(table.out, "(iDb-A\\*: 0.5 s)");
}

/* A step of the unicycle is at most 0.05 m, so the near goal costs 0.1 and the far one is not met.
 */
Test(dynobench, the_comparison_allows_for_the_tables_rounding_and_counts_only_its_problems)
{
    if (shell("command -v python3").code != 0)
        cr_skip_test("python3 is not installed");
    output_of("mkdir -p envs/u");
    const char *goals[][2] = {{"a", "1.05"}, {"b", "1.05"}, {"far", "900"}, {"extra", "1.05"}};
    for (size_t i = 0; i < 4; i++)
        write_file(formatted("envs/u/%s.yaml", goals[i][0]),
                   formatted("{environment: {min: [0, 0], max: [1000, 2]}, robots: [{type: "
                             "unicycle1_v0, start: [1, 1, 0], goal: [%s, 1, 0]}]}",
                             goals[i][1]));
    write_file("s.yaml", "{problems: [{each: envs/**/*.yaml, use: $0}], planners: [dirt], runs: 2, "
                         "budget: {iterations: 500}}");
    write_file("published_costs.csv",
               "problem,idbastar_success,idbastar_first_time,idbastar_final_cost,"
               "best_optimised_cost\nenvs/u/a.yaml,1,1,1,0.05\nenvs/u/b.yaml,1,2,1,0.04\n"
               "envs/u/far.yaml,1,9,,\nenvs/u/absent.yaml,1,9,1,1\n");
    const char *table =
        output_of(formatted("kinobench run s.yaml -j 1 && DYNOBENCH=. KINOBENCH=kinobench "
                            "'%s/scripts/compare-dynobench' s.db",
                            KB_TEST_SOURCE));
    assert_contains(table, "Over the 3 of the table's 4 problems");
    assert_contains(table, "runs solved: 4 of 6");
    assert_contains(table, "(iDb-A\\*: 2 s)");
    assert_contains(table, "+ 0.05: 1 of 3");
}

/* As in the repository's envs/quad2d_v0/quad2d_recovery_obs.yaml, the viewer's bounds come second.
 */
Test(dynobench, the_first_of_two_bounds_counts_and_a_sphere_has_its_radius_as_its_size)
{
    write_file("p.yaml", "environment:\n  min: [0, 0]\n  max: [5, 5]\n  min: [-1, -1]\n"
                         "  obstacles: [{type: sphere, center: [3, 3], size: [0.4]}]\n"
                         "robots: [{type: unicycle1_v2, start: [1, 1, 0], goal: [4, 1, 0]}]\n");
    const kb_world *world = test_problem("{use: p.yaml}")->problem.world;
    cr_assert(world->min[0] == 0 && world->obstacle_count == 1 && world->obstacles->radius == 0.4);
    assert_exit(shell("sed 's/obstacles:.*/obstacles:/' p.yaml > q.yaml; kinobench show q.yaml"),
                0);
    assert_contains(shell("sed '$p' p.yaml > q.yaml; kinobench show q.yaml").err, "duplicate key");
}

static const char flyer[] = "environment:\n"
                            "  min: [-1, -1, 0]\n"
                            "  max: [1, 1, 3]\n"
                            "robots:\n"
                            "  - type: quad3d_v0\n"
                            "    start:\n"
                            "      [0., 00, 1, 0, 0, .6, .8, 0, 0, 1.8312e-316, 0, 0, 0]\n"
                            "    goal: [0, 0, 1.02, 0, 0, .6, .8, 0, 0, 0, 0, 0, 0]\n";

Test(dynobench, a_problem_switches_its_rules_on_and_puts_w_last)
{
    write_file("p.yaml", flyer);
    const kb_resolved_problem *resolved = test_problem("{use: p.yaml}");
    const kb_problem *problem = &resolved->problem;
    cr_assert(problem->start[3] == 0.8 && problem->start[6] == 0.6 &&
              problem->goals->state[3] == 0.8);
    cr_assert(problem->goals->radius == 0.03 && problem->world->open && problem->rules.steps_only);
    cr_assert(problem->rules.start_tolerance == 0.03 && problem->rules.step_tolerance == 0.01 &&
              problem->rules.bound_tolerance == 0.01 && problem->rules.depth_tolerance == 0.01);
    cr_assert_eq(test_problem(resolved->json)->hash, resolved->hash);
    cr_assert_not(strstr(test_problem("{use: p.yaml, rules: null}")->json, "rules"));

    write_file("t.yaml", "cost: 0.01\nfeasible: 0\nstates:\n"
                         "  - [0,0,1,0,0,0.6,0.8,0,0,0,0,0,0]\n"
                         "  - [0,0,1,0,0,0.6,0.8,0,0,0.005,0,0,0]\n"
                         "actions:\n  - [1,1,1,1]\n");
    assert_contains(shell("kinobench check p.yaml t.yaml").out, "valid: cost 0.01 (time), 1 edge");
    assert_exit(shell("sed 's/cost: 0.01/cost: 0.009/' t.yaml | kinobench check p.yaml -"), 1);
}

Test(dynobench, a_plan_of_ours_needs_none_of_the_tolerances)
{
    write_file("p.yaml", flyer);
    write_file("higher.yaml", "{use: p.yaml, goal: {state: {z: 2}, radius: 0.7}}");
    write_file("strict.yaml", "{use: higher.yaml, name: p, rules: {start_tolerance: 0, "
                              "step_tolerance: 0, bound_tolerance: 0, depth_tolerance: 0}}");
    assert_exit(shell("kinobench solve higher.yaml -p isst --iterations 5000 -o plan.json"), 0);
    assert_exit(shell("kinobench check strict.yaml plan.json"), 0);
}

Test(dynobench, the_rule_of_whole_steps_refuses_a_part_of_one)
{
    write_file("p.yaml", flyer);
    write_file("whole.yaml", "{use: p.yaml, rules: {durations: steps}}");
    const kb_resolved_problem *whole = test_problem("{use: whole.yaml}");
    cr_assert_neq(whole->hash, test_problem("{use: p.yaml}")->hash);
    cr_assert_eq(whole->hash, test_problem(whole->json)->hash);
    cr_assert_not(strstr(test_problem("{use: p.yaml}")->json, "durations"));

    write_file("3.json", "{\"edges\": [{\"control\": [1, 1, 1, 1], \"duration\": 0.03}]}");
    assert_exit(shell("sed s/0.03/0.025/ 3.json > part.json; kinobench check p.yaml part.json"), 0);
    assert_exit(shell("kinobench check whole.yaml 3.json"), 0);
    const outcome part = shell("kinobench check whole.yaml part.json");
    assert_exit(part, 1);
    assert_contains(part.out, "whole steps of 0.01");
}

Test(dynobench, bad_files_are_refused_at_their_place)
{
    const char *problems[][2] = {
        {"s/quad3d_v0/quad3d_v1/", "p.yaml:5:11: unknown type \"quad3d_v1\""},
        {"s/1.02, //", "p.yaml:8:11: goal: expected 13 numbers"},
        {"s/00, 1,/00, one,/", "p.yaml:7:16:"},
        {"/goal/d", "p.yaml:5:5: a robot needs \"goal\""},
        {"$a\\  - {type: quad3d_v0}", "one robot, not 2"},
        {"1,3d", "needs \"environment\""},
        {"4,$d", "needs \"robots\""},
        {"s/00, 1,/00, 4,/", "p.yaml:7:7: the start is out of bounds"},
    };
    write_file("good.yaml", flyer);
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
        const outcome result =
            shell("sed '%s' good.yaml > p.yaml; kinobench solve p.yaml", problems[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, problems[i][1]);
    }
    const char *trajectories[][2] = {
        {"actions: [[1, 1, 1, 1]]", "needs \"states\""},
        {"states: [[0]]\nactions: [[1, 1, 1, 1]]", "t.yaml:1:9: states: there must be one more"},
        {"states: [[0, 0, 0]]", "t.yaml:1:10:"},
    };
    for (size_t i = 0; i < sizeof trajectories / sizeof *trajectories; i++) {
        write_file("t.yaml", trajectories[i][0]);
        const outcome result = shell("kinobench check good.yaml t.yaml");
        assert_exit(result, 2);
        assert_contains(result.err, trajectories[i][1]);
    }
    const outcome unset = shell("unset DYNOBENCH; kinobench run dynobench");
    assert_exit(unset, 2);
    assert_contains(unset.err, "the environment variable DYNOBENCH");
}
