/* The report in browsers, with the checks of report_page.js; and LaTeX's tables in LaTeX. */
#include "support/browser.h"
#include "support/made_up_results.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

#ifndef __SANITIZE_ADDRESS__

static void enter(void)
{
    sandbox_with_results();
    write_file("s.yaml",
               "problems: [car-walls, pendulum-swingup]\n"
               "planners: [rrt, {use: sst, name: '" AWKWARD_NAME " </script>'}, dirt]\n"
               "legend: {rrt: 'RRT, δ ≤ 1'}\ntitles: {car-walls: Walls}\n"
               "runs: 3\nbudget: {iterations: 400000, stop: first}\n"
               "execute: {controller: none, noise: {sweep: [0, 0.5]}, trials: 2, problems: car*}\n"
               "paper: [{problem: car-walls, planner: rrt, quantity: cost, value: 77.5}]\n");
    assert_exit(shell("kinobench run s.yaml -j 1"), 0);
}

TestSuite(report_page, .init = enter, .fini = sandbox_leave);

/* Compiles every .tex file here, and gives the log, which lists each box's text. */
static const char *compile_tables(void)
{
    need_tool("command -v latex && kpsewhich booktabs.sty", "LaTeX with booktabs");
    write_file("head", "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n");
    const outcome result =
        shell("{ cat head; for table in *.tex; do printf '\\\\input{%%s}\\n\\n' $table; "
              "done; printf '\\\\end{document}'; } >all.ltx && "
              "HOME=$PWD latex -halt-on-error -interaction=nonstopmode all.ltx");
    assert_exit(result, 0);
    cr_assert_null(strstr(read_file("all.log"), "Missing character"));
    return result.out;
}

static void check_saved_files(void)
{
    assert_contains(output_of("head -c 4 walls-success.png"), "PNG");
    /* The saved summary and the saved curves' ends are what the command line gives. */
    cr_assert_str_eq(
        output_of("kinobench summary s.db --format csv >whole.csv; sqlite3 :memory: "
                  "'.import --csv whole.csv w' '.import --csv summary.csv s' "
                  "'.import --csv walls-cost.csv c' "
                  "'SELECT count(*) FROM s JOIN w USING (problem, planner, runs, solved) "
                  "WHERE abs(s.median_cost - w.median_cost) < 1e-3; "
                  "SELECT count(*) FROM w JOIN (SELECT *, max(rowid) FROM c GROUP BY planner) AS c "
                  "USING (planner) WHERE abs(c.median_cost - w.median_cost) < 1e-3'"),
        "4\n2\n");
    assert_contains(read_file("summary.tex"), "{Walls: 3 runs each, budget 400,000 iterations");
    assert_contains(compile_tables(), "walls-tests.tex");
}

static void check_pages(const char *browser)
{
    need_browser(browser);
    write_series("r.db", (made_up_series){"hard", "a", COSTS(INFINITY), .family = "family"});
    kb_store *store = NULL;
    assert_succeeds(kb_store_open("empty.db", KB_STORE_WRITE, &store, &error));
    kb_store_close(store);
    assert_exit(shell("sqlite3 r.db \"UPDATE launches SET definition = json_object('runs', 7) "
                      "WHERE id = 2\" && "
                      "for db in s r empty; do kinobench report $db.db --by problem -o $db.html || "
                      "exit; done"),
                0);
    browse(browser, "cli/report_page.js",
           "s.html namesStayText settingsAreInWords paperIsBesideOurs trialsAreDrawn "
           "keysSortWithinEachProblem "
           "choicesAreMade reload choicesAreKept chartsAndTablesAreSaved "
           "phone aPhoneKeepsNamesAndHeadingsInSight bothThemesAreLegible "
           "r.html gapsAreTold aFingerReadsACurve desktop keysReadACurve theMouseReadsACurve "
           "empty.html emptinessIsTold");
    check_saved_files();
}

Test(report_page, works_in_chromium)
{
    check_pages("chromium");
}

Test(report_page, works_in_firefox)
{
    check_pages("firefox");
}

Test(report_page, the_command_lines_tables_have_titles_runs_and_budgets_and_compile)
{
    write_series("r.db",
                 (made_up_series){"[x]--\\{~'#$&", "*αΩ∞×", COSTS(-1), .budget_seconds = 120});
    assert_exit(shell("kinobench summary s.db --format latex >summary.tex && "
                      "kinobench compare s.db rrt dirt --format latex >compare.tex && "
                      "kinobench regress s.db s.db --format latex >regress.tex && "
                      "kinobench plot s.db paper --format latex >paper.tex && "
                      "kinobench summary r.db --format latex >awkward.tex && "
                      "kinobench query r.db 'SELECT * FROM summaries' --format latex >query.tex"),
                0);
    for (const char *const *name = (const char *[]){"summary", "compare", "regress", "paper", NULL};
         *name; name++) {
        const char *table = read_file(formatted("%s.tex", *name));
        assert_contains(table, "RRT, \\ensuremath{\\delta} \\ensuremath{\\leq} 1");
        assert_contains(table, "Walls");
        assert_contains(table, "400,000 iterations, until the first plan");
    }
    assert_contains(read_file("summary.tex"), "3 runs each");
    assert_contains(read_file("awkward.tex"), "budget: 2 min");
    assert_contains(compile_tables(), "awkward.tex");
}

#endif
