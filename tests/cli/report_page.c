/* The report in browsers; report_page.js has the checks. */
#include "support/browser.h"
#include "support/made_up_results.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

#ifndef __SANITIZE_ADDRESS__

TestSuite(report_page, .init = sandbox_with_results, .fini = sandbox_leave);

static void write_pages(void)
{
    write_file("s.yaml",
               "problems: [car-walls, pendulum-swingup]\n"
               "planners: [rrt, {use: sst, name: '" AWKWARD_NAME " </script>'}]\n"
               "runs: 3\nbudget: {iterations: 400000, stop: first}\n"
               "paper: [{problem: car-walls, planner: rrt, quantity: cost, value: 77.5}]\n");
    write_series("r.db", (made_up_series){"hard", "a", COSTS(INFINITY), .family = "family"});
    kb_store *store = NULL;
    assert_succeeds(kb_store_open("empty.db", KB_STORE_WRITE, &store, &error));
    kb_store_close(store);
    assert_exit(shell("kinobench run s.yaml -j 1 && for db in s r empty; do "
                      "kinobench report $db.db -o $db.html || exit; done"),
                0);
}

static void check_pages(const char *browser)
{
    need_browser(browser);
    write_pages();
    browse(browser, "cli/report_page.js",
           "s.html namesStayText summarySorts plannersSwitchOff chartsReadOut paperIsBesideOurs "
           "phone r.html gapsAreTold empty.html emptinessIsTold");
}

Test(report_page, works_in_chromium)
{
    check_pages("chromium");
}

Test(report_page, works_in_firefox)
{
    check_pages("firefox");
}

#endif
