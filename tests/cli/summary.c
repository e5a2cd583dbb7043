#include "support/made_up_results.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(summary, .init = sandbox_with_results, .fini = sandbox_leave);

Test(summary, counts_every_run_and_says_how_they_failed)
{
    const outcome result = shell("kinobench summary r.db | tr -s ' '");
    assert_contains(result.out, "walls\n a 3/10 7-65% inf inf (11.00-inf) 40.0 5.00 GB "
                                "1 invalid, 1 crashed, 1 hung\n"
                                " b 10/10 69-100% 5.50 ms 14.50 (10.00-18.00) 40.0 5.00 GB -\n"
                                " " AWKWARD_NAME " 0/10 0-31% inf inf 40.0 5.00 GB "
                                "1 out_of_memory\n");
    assert_contains(result.err, "3 of 30 runs crashed, hung or ran out of memory");
}

Test(summary, gives_programs_a_number_a_cell)
{
    const outcome result = shell("kinobench summary r.db --format csv");
    assert_exit(result, 0);
    assert_contains(result.out, "problem,planner,experiment,runs,solved,success,success_low,"
                                "success_high,median_first_seconds,median_cost,median_cost_low,"
                                "median_cost_high,iterations_per_second,median_peak_bytes,invalid,"
                                "crashed,hung,out_of_memory,unchecked,instances\n");
    assert_contains(result.out, "walls,b,000000000000000b,10,10,1,0.691502"); /* 0.025^(1/10) */
    assert_contains(result.out, ",1,0.0055,14.5,10,18,40,5000000000,0,0,0,0,0,\n");
    assert_contains(shell("kinobench summary r.db --format json").out, "\"median_cost\": null");
}

Test(summary, never_pools_experiments_and_warns_of_planners_left_behind)
{
    kb_launch launch = sample_launch();
    kb_experiment_record longer = launch.experiments[0];
    longer.hash = 0xed;
    longer.budget = "{\"time\":9}";
    launch.experiments = &longer;
    launch.experiment_count = 1;
    kb_store *store = sample_store("r.db");
    assert_succeeds(kb_store_launch(store, &launch, &error));

    const outcome result = shell("kinobench summary r.db | tr -s ' '");
    kb_store_close(store);
    assert_contains(result.out, "walls\n a 0/0 - - - - - -\n b 10/10");
    assert_contains(result.err, "\"b\" ran on \"walls\" before");
}

Test(summary, bad_input_exits_2_and_creates_nothing)
{
    assert_exit(shell("kinobench summary absent.db"), 2);
    assert_exit(shell("kinobench summary r.db --format xml"), 2);
    cr_assert_str_eq(shell("ls -A").out, "r.db\n");
    assert_exit(shell("head -c 5000 r.db > cut.db; kinobench summary cut.db"), 2);
}

Test(summary, at_a_moment_counts_only_the_plans_found_by_then)
{
    /* Trial k's first plan comes at k + 1 ms; the run of "a" at 4 ms is invalid. */
    const char *early = shell("kinobench summary r.db --at 6ms | tr -s ' '").out;
    assert_contains(early, " a 3/10 ");
    assert_contains(early, " b 6/10 26-88% 5.50 ms 100.0 (100.0-inf) ");
    assert_contains(shell("kinobench summary r.db --at 5ms | tr -s ' '").out,
                    " b 5/10 19-81% inf inf ");
    const outcome late = shell("kinobench summary r.db --at 1h");
    cr_assert_str_eq(late.out, shell("kinobench summary r.db").out);
    assert_contains(late.err, "past a budget of 2 s");
    assert_exit(shell("kinobench summary r.db --at 0"), 2);
}

Test(summary, filters_keep_what_matches_and_refuse_what_matches_nothing)
{
    write_series("m.db", (made_up_series){"car-1", "sst[radius=1]", COSTS(1)});
    write_series("m.db", (made_up_series){"car-1", "rrt", COSTS(1)});
    write_series("m.db", (made_up_series){"car-2", "rrt", COSTS(1), .engine = "ode"});
    write_series("m.db", (made_up_series){"arm", "rrt", COSTS(1)});
    const char *const cases[][2] = {
        {"--problem 'car-*' --planner rrt", "car-1,rrt\ncar-2,rrt\n"},
        {"--planner 'sst[radius=1]'", "car-1,sst[radius=1]\n"},
        {"--problem arm --problem car-2 --engine analytic", "arm,rrt\n"}};
    for (size_t i = 0; i < 3; i++)
        cr_assert_str_eq(
            shell("kinobench summary m.db %s --format csv | sed 1d | cut -d, -f1,2", cases[i][0])
                .out,
            cases[i][1]);
    assert_exit(shell("kinobench summary m.db --engine bullet"), 2);
    assert_exit(shell("kinobench summary m.db --engine ode --problem arm"), 2);
}

Test(summary, a_family_has_costs_relative_to_each_instance)
{
    for (int i = 1; i <= 12; i++) {
        const char *name = formatted("forest-%d", i);
        write_series("f.db", (made_up_series){name, "x", COSTS(i, 1.5 * i), "forest"});
        write_series("f.db",
                     (made_up_series){name, "y", COSTS(2 * i, i > 3 ? 2 * i : INFINITY), "forest"});
        write_series("f.db", (made_up_series){"alone", formatted("z%d", i), COSTS(7)});
    }
    const outcome result = shell("kinobench summary f.db --by family | tr -s ' '");
    assert_contains(result.out, "forest x 24/24 74-100% 1.00 s 1.250x (1.250-1.250)");
    assert_contains(result.out, "forest y 21/24 64-100% 1.00 s 2.000x (2.000-2.000)");
    assert_contains(result.out, "alone z1 1/1 3-100% 1.00 s 7.000 ");
    cr_assert_str_empty(result.err);
    assert_contains(shell("kinobench summary f.db --by family --planner y").out, "2.000x");
}

Test(summary, latex_has_a_column_a_planner_and_the_best_in_bold)
{
    write_series("m.db", (made_up_series){"p_1", "x", COSTS(3, 3, INFINITY)});
    write_series("m.db", (made_up_series){"p_1", "y&", COSTS(4, 4, 4)});
    write_series("m.db", (made_up_series){"q", "y&", COSTS(INFINITY)});
    const char *table = shell("kinobench summary m.db --format latex").out;
    assert_contains(table, "{llcc}\n\\toprule\nproblem & & x & y\\& \\\\\n\\midrule\n"
                           "p\\_1 & solved (\\%) & 67 {\\scriptsize[9, 99]} & \\textbf{100} ");
    assert_contains(table, " & cost: time (s) & \\textbf{3.000} & 4.000 \\\\\n");
    assert_contains(table, " & cost: time (s) & -- & $\\infty$ \\\\\n\\bottomrule");
    assert_contains(shell("kinobench summary r.db --format latex").out,
                    "failed runs & 3 of 10 & 0 of 10 & 1 of 10");
}

Test(summary, latex_gives_runs_and_budgets_a_row_where_planners_differ_in_them)
{
    write_series("m.db", (made_up_series){"p", "x", COSTS(1, 2), .budget_seconds = 0.3});
    write_series("m.db", (made_up_series){"p", "y", COSTS(1), .budget_seconds = 3600});
    const char *table = shell("kinobench summary m.db --format latex").out;
    assert_contains(table, " & runs & 2 & 1 \\\\\n & budget & 300 ms & 1 h \\\\\n");
    cr_assert_null(strstr(table, "each"));
}

Test(summary, fits_100_columns_with_the_longest_built_in_names)
{
    const char *widest = "kinobench summary m.db | awk 'length > 100'";
    const char *problem = "double-integrator-origin";
    write_series("m.db", (made_up_series){problem, "sst", COSTS(11, 12, 13, 14, 15, 16)});
    assert_contains(shell("kinobench summary m.db").out, "double-integrator-origin  sst");
    cr_assert_str_empty(shell("%s", widest).out);
    write_series("m.db", (made_up_series){problem, "rrt-star-shooting", COSTS(11)});
    assert_contains(shell("kinobench summary m.db").out, "double-integrator-origin\n  sst");
    cr_assert_str_empty(shell("%s", widest).out);
}

Test(summary, a_figure_by_family_has_one_panel_for_all_the_instances)
{
    for (int i = 1; i <= 3; i++)
        write_series("f.db", (made_up_series){formatted("tree-%d", i), "x", COSTS(i), "forest"});
    write_series("f.db", (made_up_series){"alone", "x", COSTS(7)});
    assert_exit(shell("kinobench plot f.db cost --by family -o f.svg"), 0);
    const char *figure = read_file("f.svg");
    assert_contains(figure, "forest");
    assert_contains(figure, "alone");
    assert_contains(figure, "best found");
    cr_assert_null(strstr(figure, "tree-"));
    assert_exit(shell("kinobench plot f.db nodes --by family -o f.svg"), 2);
}
