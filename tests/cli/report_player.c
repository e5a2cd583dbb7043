/* The report's player in a browser; report_player.js has the checks. */
#include "support/browser.h"
#include "support/moving.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

#ifndef __SANITIZE_ADDRESS__

TestSuite(report_player, .init = sandbox_enter, .fini = sandbox_leave);

Test(report_player, plans_play_and_obstacles_move)
{
    need_browser("chromium");
    write_file("cars.yaml", "problems: [car-walls]\n"
                            "planners: [rrt, {use: sst, name: '" AWKWARD_NAME " </script>'}]\n"
                            "runs: 3\nbudget: {iterations: 400000, stop: first}\n");
    write_file("door.yaml", "{problems: [{" SHUT_DOOR
                            "}], planners: [dirt], runs: 1, budget: {iterations: 5000}}");
    assert_exit(shell("for s in cars door; do kinobench run $s.yaml -j 1 && "
                      "kinobench report $s.db -o $s.html || exit; done"),
                0);
    browse("chromium", "cli/report_player.js", "cars.html plansPlay door.html obstaclesMove");
}

#endif
