/* Figures of plans for a talk, and the command `view`. */
#include "support/browser.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(plans, .init = sandbox_enter, .fini = sandbox_leave);

/* `stuck` prunes every node but its root. */
static void run_flights(const char *world)
{
    write_file(
        "s.yaml",
        formatted("runs: 1\nbudget: {iterations: 3000, stop: first}\n"
                  "planners: [rrt, dirt, {use: sst, name: stuck, pruning_radius: 1000}]\n"
                  "problems: [{name: hop, robot: quadrotor, start: {x: 1, y: 1, z: 2},\n"
                  "  goal: {state: {x: 2, y: 2, z: 2}, radius: 1}, world: {min: [0, 0, 0], %s}}]",
                  world));
    assert_exit(shell("kinobench run s.yaml -j 1"), 0);
}

Test(plans, the_planners_that_are_named_are_overlaid_and_those_without_a_plan_are_told)
{
    run_flights("max: [4, 4, 4]");
    const char *svg =
        output_of("kinobench plot s.db plan -p '*' --view world -o f.svg && cat f.svg");
    assert_contains(svg, ">rrt: cost ");
    assert_contains(svg, ">dirt: cost ");
    assert_contains(svg, ">stuck: no plan<");
    assert_contains(svg, "rgb(  0, 114, 178)");
    assert_contains(output_of("COLUMNS=120 kinobench plot s.db plan -p rrt -p stuck"),
                    "2 is stuck: no plan");
    cr_assert_null(strstr(output_of("kinobench plot s.db plan --view world"), "stuck"));
}

Test(plans, a_side_view_that_a_wall_fills_is_dropped_and_level_ground_is_at_height_0)
{
    run_flights("max: [900, 600, 4], obstacles: [{type: box, center: [9, 300], size: [1, 600]}]");
    const char *svg = output_of("kinobench plot s.db plan --view world -o f.svg && cat f.svg");
    assert_contains(svg, ">from the side<");
    cr_assert_null(strstr(svg, ">from the front<"));
    svg = output_of("kinobench plot s.db plan --view 3d -o f.svg && cat f.svg");
    assert_contains(svg, ">z (m)<");
    cr_assert_null(strstr(svg, ">-"));
}

Test(plans, a_video_has_the_size_and_the_length_asked_for)
{
    need_tool("ffprobe -version", "ffmpeg");
    run_flights("max: [4, 4, 4]");
    const double seconds = atof(output_of("kinobench query s.db --format csv \"SELECT cost FROM "
                                          "runs WHERE planner = 'rrt'\" | tail -1"));
    assert_exit(shell("kinobench plot s.db plan -p rrt --size 321x240 --speed %.17g -o f.mp4 && "
                      "kinobench plot s.db plan -p rrt --size 300x200 --speed 1e3 -o f.gif",
                      seconds / 0.2),
                0);
    const char *probe = "ffprobe -v error -of csv=p=0 -show_entries stream=width,height%s f.%s";
    /* 0.2 s at 25 frames a second, the end, and 1 s of that held. */
    cr_assert_str_eq(output_of(formatted(probe, ",nb_frames", "mp4")), "322,240,31\n");
    cr_assert_str_eq(output_of(formatted(probe, "", "gif")), "300,200\n");
}

Test(plans, a_video_that_cannot_be_made_is_refused)
{
    run_flights("max: [4, 4, 4]");
    assert_contains(shell("kinobench plot s.db plan -o f.avi").err, ".pdf, .gif or .mp4");
    assert_contains(shell("kinobench plot s.db cost -o f.mp4").err, "a plan or an episode");
    assert_contains(shell("kinobench plot s.db plan --size 3840x2160 -o f.mp4").err, "1920x1080");
    assert_exit(shell("kinobench plot s.db plan --speed 0 -o f.mp4"), 2);
    const outcome result = shell("PATH=/nowhere '" KB_TEST_PROGRAM "' plot s.db plan -o f.mp4");
    assert_exit(result, 3);
    assert_contains(result.err, "install ffmpeg");
    cr_assert_not(file_exists("f.mp4"));
}

Test(plans, a_planner_without_a_tree_loses_only_its_own_panel)
{
    write_file("s.yaml", "{problems: [arm-single-box], planners: [sprint, rrt], runs: 1, "
                         "budget: {iterations: 200}}");
    assert_exit(shell("kinobench run s.yaml -j 1"), 0);
    const outcome result = shell("kinobench plot s.db tree -o f.svg");
    assert_exit(result, 0);
    assert_contains(result.err, "sprint has no panel");
    assert_contains(read_file("f.svg"), ">rrt, ");
    assert_exit(shell("kinobench plot s.db tree -p sprint -o f.svg"), 2);
}

Test(plans, view_shows_a_start_in_collision_and_overwrites_no_input)
{
    write_file("p.yaml", "{use: car-walls, name: p, start: {x: 5, y: 2}}");
    const outcome result = shell("kinobench view p.yaml");
    assert_exit(result, 0);
    cr_assert_str_eq(result.out, "p.html\n");
    assert_contains(result.err, "the start");
    assert_contains(read_file("p.html"), "\"refusal\":\"the start");
    assert_exit(shell("kinobench view p.yaml -o ./p.yaml"), 2);
    assert_exit(shell("kinobench view p.yaml p.yaml -o q.html"), 2);
    cr_assert_not(file_exists("q.html"));
}
