/* The report in headless Chromium, with report_page.js appended to it to work the controls. The
 * sanitizers see nothing of a browser, so their build leaves these tests out. */
#include "support/made_up_results.h"
#include "support/moving.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include "core/system/process.h"

#include <criterion/criterion.h>
#include <unistd.h>

#ifndef __SANITIZE_ADDRESS__

TestSuite(report_page, .init = sandbox_with_results, .fini = sandbox_leave);

static void need_chromium(void)
{
    if (kb_process_exists("chromium"))
        return;
    cr_assert_null(getenv("KINOBENCH_TEST_BROWSER"), "chromium is not on the PATH");
    cr_skip_test("needs chromium on the PATH");
}

/* Chromium logs each message of the console, and so each request that the page's policy stops. */
static void check_in_browser(const char *database, const char *checks)
{
    assert_exit(shell("kinobench report %s -o page.html && { echo '<script>'; cat '%s';"
                      "echo 'runChecks(%s)</script>'; } >>page.html",
                      database, KB_TEST_SOURCE "/tests/cli/report_page.js", checks),
                0);
    const outcome result =
        shell("HOME=$PWD timeout 300 chromium --headless %s --disable-gpu --disable-quic "
              "--no-first-run --disable-background-networking --disable-component-update "
              "--disable-sync --user-data-dir=profile --enable-logging=stderr "
              "--window-size=500,800 --dump-dom \"file://$PWD/page.html\" 2>log | "
              "sed -n 's/.*<html lang=\"en\" data-outcome=\"\\([^\"]*\\)\".*/\\1/p'",
              geteuid() == 0 ? "--no-sandbox" : "");
    const char *console = shell("grep CONSOLE log | sed 's/[^\"]*\"//; s/\", source.*//'").out;
    cr_assert_str_eq(result.out, "passed\n", "%s%s", result.out, read_file("log"));
    cr_assert_str_eq(console, "the checks have run\n", "the console has: %s", console);
}

Test(report_page, the_controls_work_with_no_errors_and_no_requests)
{
    need_chromium();
    write_file("s.yaml",
               "problems: [car-walls, pendulum-swingup]\n"
               "planners: [rrt, {use: sst, name: '" AWKWARD_NAME " </script>'}]\n"
               "runs: 3\nbudget: {iterations: 400000, stop: first}\n"
               "paper: [{problem: car-walls, planner: rrt, quantity: cost, value: 77.5}]\n");
    assert_exit(shell("kinobench run s.yaml -o s.db -j 1"), 0);
    check_in_browser("s.db", "[namesStayText, summarySorts, plannersSwitchOff, plansPlay, "
                             "chartsReadOut, paperIsBesideOurs]");
}

Test(report_page, the_player_moves_obstacles)
{
    need_chromium();
    write_file("s.yaml", "{problems: [{" SHUT_DOOR
                         "}], planners: [dirt], runs: 1, budget: {iterations: 5000}}");
    assert_exit(shell("kinobench run s.yaml -o s.db -j 1"), 0);
    check_in_browser("s.db", "[obstaclesMove]");
}

Test(report_page, failures_and_what_is_missing_are_shown)
{
    need_chromium();
    write_series("r.db", (made_up_series){"hard", "a", COSTS(INFINITY), .family = "family"});
    check_in_browser("r.db", "[gapsAreTold]");
}

Test(report_page, an_empty_database_says_so)
{
    need_chromium();
    kb_store *store = NULL;
    assert_succeeds(kb_store_open("empty.db", KB_STORE_WRITE, &store, &error));
    kb_store_close(store);
    check_in_browser("empty.db", "[emptinessIsTold]");
}

#endif
