/* The report's player in a browser; report_player.js has the checks. */
#include "support/browser.h"
#include "support/moving.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

#ifndef __SANITIZE_ADDRESS__

TestSuite(report_player, .init = sandbox_enter, .fini = sandbox_leave);

/* In the flight, `stuck` prunes every node but its root. flat.html is that page without WebGL. */
static void write_flight(void)
{
    write_file("flight.yaml", "{problems: [quadrotor-gate], runs: 1, budget: {iterations: 6000},\n"
                              " planners: [dirt, {use: sst, name: stuck, pruning_radius: 1000}]}");
    assert_exit(
        shell("kinobench run flight.yaml -j 1 && kinobench report flight.db -o flight.html && "
              "sed 's|^<body>|&<script>HTMLCanvasElement.prototype.getContext = () => null"
              "</script>|' flight.html >flat.html"),
        0);
}

Test(report_player, plans_play_flat_and_in_space_and_obstacles_move)
{
    need_browser("chromium");
    write_file("cars.yaml", "problems: [car-walls]\n"
                            "planners: [rrt, {use: sst, name: '" AWKWARD_NAME " </script>'}]\n"
                            "runs: 3\nbudget: {iterations: 400000, stop: first}\n");
    write_file("door.yaml", "{" SHUT_DOOR "}");
    write_file("crash.csv", "duration,a,steer_rate\n1.5,1,0\n60,0,0\n");
    write_flight();
    assert_exit(shell("kinobench run cars.yaml -j 1 && kinobench report cars.db -o cars.html && "
                      "kinobench solve door.yaml -p dirt --iterations 5000 -o door.json && "
                      "kinobench view door.yaml door.json -o door.html && "
                      "kinobench view car-walls crash.csv -o crash.html"),
                0);
    browse("chromium", "cli/report_player.js",
           "cars.html plansPlay treesGrow reload choicesAreKept door.html obstaclesMove crash.html "
           "aFaultIsTold "
           "flat.html staysFlat phone fitsTheScreen flight.html fitsTheScreen outcomesAreTold "
           "theCameraMoves");
}

Test(report_player, firefox_plays_a_flight_with_webgl_or_without)
{
    need_browser("firefox");
    write_flight();
    browse("firefox", "cli/report_player.js",
           "phone flight.html fitsTheScreen outcomesAreTold movesOrStaysFlat");
}

#endif
