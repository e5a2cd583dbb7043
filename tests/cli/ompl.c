#include "core/base/array.h"
#include "results/exchange/runs.h"
#include "support/made_up_results.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(ompl, .init = sandbox_with_results, .fini = sandbox_leave);

/* Exact with progress, approximate, crashed, and exact but found incorrect. */
static const char small_log[] =
    "OMPL version \nExperiment walls\n0 experiment properties\nRunning on host\n"
    "Starting at 2030-01-31 22:15:00\n<<<|\nStart states:\nRealVectorState [0 0]\n\n|>>>\n"
    "7 is the random seed\n2 seconds per run\n100 MB per run\n4 runs per planner\n"
    "8 seconds spent to collect the data\n1 enum type\nstatus|Unknown status\n1 planners\n"
    "control_SST\n2 common properties\ngoal_bias = 0.05\nrange = \n"
    "6 properties for each run\ncorrect solution BOOLEAN\nmemory REAL\nsolution length REAL\n"
    "solved BOOLEAN\nstatus ENUM\ntime REAL\n4 runs\n"
    "1; 0.5; 8; 1; 6; 2.01; \n1; 0.5; 3; 1; 5; 2; \n; ; ; 0; 7; 0.1; \n0; 1; 2; 1; 6; 2; \n"
    "2 progress properties for each run\nbest cost REAL\ntime REAL\n4 runs\n"
    "inf,0.5,;10,1,;10,1.5,;9,2,;\n3,1,;\n\ninf,1,;\n.\n";

static const char *sql(const char *database, const char *statement)
{
    return shell("sqlite3 %s \"%s\"", database, statement).out;
}

static outcome import_edited(const char *sed_script)
{
    write_file("small.log", small_log);
    return shell("sed '%s' small.log > edited.log; kinobench import -o i.db edited.log",
                 sed_script);
}

/* Exports the database, and gives the logs to OMPL's own reader, which makes o.db. */
static void read_with_ompl(const char *database)
{
    if (shell("command -v ompl_benchmark_statistics").code != 0)
        cr_skip_test("needs ompl_benchmark_statistics, from Debian's ompl-demos");
    const outcome result = shell("kinobench export %s --ompl logs/new && "
                                 "timeout 60 ompl_benchmark_statistics -d o.db logs/new/*",
                                 database);
    assert_exit(result, 0);
    cr_assert_null(strstr(result.out, "duplicate"));
}

Test(ompl, its_own_script_reads_an_export_with_cost_on_a_regular_grid)
{
    const char *const problems[] = {"x y", "x/y", "X_Y", "../select", AWKWARD_NAME};
    for (size_t i = 0; i < KB_COUNT(problems); i++)
        write_series("r.db", (made_up_series){problems[i], i % 2 ? "p q" : "p_q", COSTS(5)});
    read_with_ompl("r.db");
    cr_assert_str_eq(sql("o.db",
                         "SELECT count(DISTINCT lower(name)), min(timelimit) "
                         "FROM experiments; SELECT count(DISTINCT name) FROM plannerConfigs"),
                     "6|2.0\n5\n");
    cr_assert_str_eq(sql("o.db", "SELECT count(*), sum(solved), sum(status = 6), sum(status = 7), "
                                 "sum(best_cost), min(measured_witnesses) FROM runs "
                                 "JOIN plannerConfigs p ON p.id = plannerid WHERE name = 'a'"),
                     "10|3|2|2|33.0|42.0\n");
    cr_assert_str_eq(sql("o.db", "SELECT count(DISTINCT time), count(*), max(time) FROM progress"),
                     "100|3500|2.0\n");
    cr_assert_str_eq(sql("o.db", "SELECT g.time, count(g.best_cost), sum(g.best_cost) "
                                 "FROM progress g JOIN runs r ON r.id = runid "
                                 "JOIN plannerConfigs p ON p.id = plannerid "
                                 "WHERE name = 'a' AND g.time IN (0.98, 1) GROUP BY 1"),
                     "0.98|3|300.0\n1.0|3|33.0\n");
}

Test(ompl, an_export_comes_back_with_its_labels_costs_and_times)
{
    assert_exit(shell("kinobench export r.db --ompl logs && kinobench import -o i.db logs/*"), 0);
    const char *facts = "SELECT problem, planner, planner_parameters, trial, first_seconds, "
                        "first_cost, cost, iterations, nodes, peak_bytes, status = 'invalid' "
                        "FROM runs ORDER BY 2, 4; SELECT run_id > 0, from_seconds, cost "
                        "FROM cost_steps ORDER BY 2, 3";
    assert_contains(sql("i.db", facts), AWKWARD_NAME);
    cr_assert_str_eq(sql("i.db", facts), sql("r.db", facts));
}

Test(ompl, planners_of_different_budgets_are_exported_apart)
{
    write_series("m.db", (made_up_series){"p", "x", COSTS(1)});
    write_series("m.db", (made_up_series){"p", "y", COSTS(1), .budget_seconds = 5});
    write_series("m.db", (made_up_series){"p", "z", COSTS(1)});
    cr_assert_str_eq(
        shell("kinobench export m.db --ompl l | xargs grep -E '(seconds per run|planners)$'").out,
        "l/p.log:2 seconds per run\nl/p.log:2 planners\n"
        "l/p_2.log:5 seconds per run\nl/p_2.log:1 planners\n");
    assert_exit(shell("kinobench export m.db"), 2);
}

Test(ompl, only_an_exact_and_correct_solution_is_solved)
{
    assert_exit(import_edited(""), 0);
    cr_assert_str_eq(sql("i.db", "SELECT status, first_seconds, cost, peak_bytes, iterations, "
                                 "checked + repeatable FROM runs"),
                     "solved|1.0|8.0|524288||0\nunsolved|||524288||0\ncrashed|||||0\n"
                     "invalid|||1048576||0\n");
    cr_assert_str_eq(sql("i.db", "SELECT from_seconds, cost FROM cost_steps"),
                     "1.0|10.0\n2.0|9.0\n2.0|8.0\n");
    cr_assert_str_eq(sql("i.db", "SELECT DISTINCT planner_parameters FROM runs"),
                     "{\"goal_bias\":0.05,\"range\":\"\"}\n");
}

Test(ompl, imported_runs_show_beside_ours_and_are_marked)
{
    write_file("small.log", small_log);
    assert_exit(shell("sed s/control_SST/a/ small.log | kinobench import -o r.db - small.log"), 0);
    const outcome summary = shell("kinobench summary r.db | tr -s ' '");
    assert_contains(summary.out, " a 3/10 ");
    assert_contains(summary.out, " a (2) 1/4 ");
    assert_contains(summary.out, "unchecked, 1 invalid, 1 crashed");
    assert_contains(summary.err, "8 of these runs were imported");
    cr_assert_null(strstr(summary.err, "changed"));
    assert_contains(shell("kinobench summary r.db --format latex").out, "Plans not checked");
    assert_exit(shell("kinobench plot r.db success -o s.svg && grep -q control_SST s.svg"), 0);
    assert_exit(shell("kinobench compare r.db b control_SST"), 2);
    assert_contains(shell("kinobench rerun r.db 31").err, "was imported");
    assert_contains(shell("kinobench status r.db 2>&1").out, "tonight");
}

Test(ompl, logs_are_pooled_only_if_their_problem_and_settings_agree)
{
    const char *const edits[] = {"", "s/22:15/23:15/", "s/= 0.05/= 0.1/", "s/\\[0 0\\]/[1 0]/"};
    for (size_t i = 0; i < KB_COUNT(edits); i++)
        assert_exit(import_edited(edits[i]), 0);
    cr_assert_str_eq(sql("i.db", "SELECT problem, planner, runs FROM summaries"),
                     "walls|control_SST|8\nwalls|control_SST (2)|4\nwalls (2)|control_SST|4\n");
    assert_exit(shell("sed -i s/22:15/23:15/ edited.log; "
                      "kinobench import -o j.db --problem mine small.log edited.log"),
                0);
    cr_assert_str_eq(sql("j.db", "SELECT problem, runs FROM summaries"), "mine|8\n");
}

Test(ompl, real_logs_import_once_and_agree_with_its_own_script)
{
    const char *logs = formatted("'%s' '%s'", test_data("ompl-logs/2drr_rrt.log"),
                                 test_data("ompl-logs/cube_maze_prm.log"));
    assert_exit(shell("kinobench import -o i.db %s", logs), 0);
    const char *before = shell("sqlite3 i.db .dump | cksum").out;
    assert_contains(shell("kinobench import -o i.db %s", logs).out, "60 were there already");
    cr_assert_str_eq(shell("sqlite3 i.db .dump | cksum").out, before);
    cr_assert_str_eq(sql("i.db", "SELECT count(*), count(DISTINCT problem) FROM latest_runs"),
                     "64|2\n");

    read_with_ompl("i.db");
    assert_exit(shell("ompl_benchmark_statistics -d direct.db %s", logs), 0);
    const char *totals = "SELECT name, count(*), round(sum(solution_length), 3), "
                         "round(sum(time), 6), sum(graph_states) FROM runs JOIN plannerConfigs p "
                         "ON p.id = plannerid WHERE status = 6 GROUP BY 1";
    assert_contains(sql("o.db", totals), "geometric_RRT|2|3.139|");
    cr_assert_str_eq(sql("o.db", totals), sql("direct.db", totals));
}

Test(ompl, a_log_cut_at_any_byte_is_refused_with_its_last_line)
{
    for (int size = 0, line = 1; size < (int)strlen(small_log) - 1; size++) {
        line += size > 1 && small_log[size - 2] == '\n';
        kb_ompl_log log;
        kb_error error = {""};
        cr_assert_eq(kb_ompl_log_read("cut", formatted("%.*s", size, small_log), &log, &error),
                     KB_BAD_INPUT, "%d", size);
        assert_contains(error.message, formatted("cut:%d: ", line));
        kb_ompl_log_free(&log);
    }
}

Test(ompl, a_malformed_log_names_its_line_and_nothing_is_imported)
{
    const char *const cases[][2] = {
        {"31s/2.01/2,0,1/", "edited.log:31: time is \"2,0,1\""},
        {"31s/2.01/2,010/", "edited.log:31: a comma before three digits"},
        {"31s/ 6;/ 0,6;/", "edited.log:31: status is \"0,6\""},
        {"s/^3,1,;/3,1,5,;/", "edited.log:40: expected 2 values"},
        {"32s/0.5; //", "edited.log:32: expected 6 values"},
        {"31s/ 8;/ ;/", "edited.log:31: this run is solved, but has neither"},
        {"30s/4/-4/", "edited.log:30: \"-4\" is not a count"},
        {"25s/memory/time/", "edited.log:29: the property \"time\" is there twice"},
        {"33,$d", "edited.log:32: the log is cut short"},
        {"$aExperiment b", "edited.log:44: the log goes on"}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const outcome result = import_edited(cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
        assert_exit(shell("kinobench import -o i.db small.log edited.log"), 2);
        cr_assert_not(file_exists("i.db"));
    }
}
