#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(plot, .init = sandbox_with_results, .fini = sandbox_leave);

Test(plot, names_stay_text_and_a_planner_that_never_solved_is_in_the_legend)
{
    const char *kinds[][2] = {{"success", ">runs solved (%)<"},
                              {"cost", ">median cost: distance (m)<"}};
    for (size_t i = 0; i < 2; i++) {
        assert_exit(shell("kinobench plot r.db %s -o '|`a` b.svg'", kinds[i][0]), 0);
        const char *svg = read_file("|`a` b.svg");
        assert_contains(svg, ">a_b^2 \"x\" `id` &lt;b>é&lt;/b> 50% =1+1<");
        assert_contains(svg, kinds[i][1]);
        assert_contains(svg, ">planning time (s)<");
        assert_contains(svg, ">0.01<");
        assert_contains(svg, "<polygon");
        assert_contains(svg, "</svg>");
    }
}

Test(plot, the_extension_picks_the_format)
{
    assert_exit(shell("kinobench plot r.db cost -o a.PNG && kinobench plot r.db cost -o a.pdf"), 0);
    cr_assert_eq(strncmp(read_file("a.PNG"), "\x89PNG", 4), 0);
    cr_assert_eq(strncmp(read_file("a.pdf"), "%PDF", 4), 0);
}

Test(plot, a_panel_with_nothing_to_draw_says_why)
{
    kb_store *store = sample_store("few.db");
    assert_exit(shell("kinobench plot few.db success -o a.svg"), 0);
    assert_contains(read_file("a.svg"), "no runs yet");

    const kb_run_record run = {.status = KB_RUN_UNSOLVED};
    assert_succeeds(kb_store_add_run(store, &run, &error));
    kb_store_close(store);
    assert_exit(shell("kinobench plot few.db cost -o a.svg"), 0);
    assert_contains(read_file("a.svg"), "none solved over half its runs");
}

Test(plot, a_missing_or_failing_gnuplot_exits_3_and_keeps_the_older_figure)
{
    const char *command = "PATH=$PWD/bin '" KB_TEST_PROGRAM "' plot r.db cost -o a.svg";
    write_file("a.svg", "older");
    outcome result = shell("mkdir bin; %s", command);
    assert_exit(result, 3);
    assert_contains(result.err, "gnuplot-nox");

    write_file("bin/gnuplot", "#!/bin/sh\necho '<svg'; echo 'no fonts' >&2; exit 1\n");
    result = shell("chmod +x bin/gnuplot; %s", command);
    assert_exit(result, 3);
    assert_contains(result.err, "gnuplot failed: no fonts");
    cr_assert_str_eq(read_file("a.svg"), "older");
    cr_assert_str_eq(shell("ls -A").out, "a.svg\nbin\nr.db\n");
}

Test(plot, bad_input_exits_2_and_creates_nothing)
{
    assert_exit(shell("kinobench plot r.db speed -o a.svg"), 2);
    assert_exit(shell("kinobench plot r.db cost -o r.db"), 2);
    assert_exit(shell("kinobench plot r.db cost -o absent/a.svg"), 2);
    assert_exit(shell("kinobench plot absent.db cost -o a.svg"), 2);
    cr_assert_str_eq(shell("ls -A").out, "r.db\n");
}

static const char *svg_of(const char *arguments)
{
    const outcome result = shell("kinobench plot r.db %s -o a.svg", arguments);
    assert_exit(result, 0);
    return read_file("a.svg");
}

Test(plot, the_time_axis_has_numbers_in_any_range_and_scale)
{
    const char *cases[][4] = {{"", ">0.001<", ">0.1<", ">1<"},
                              {"--x-range 0.01:0.1", ">0.01<", ">0.05<", ">0.1<"},
                              {"--x-range 0.31:0.69", ">0.4<", ">0.5<", ">0.6<"},
                              {"--x-range 1e-9:1000", ">10<", ">-6<", ">0<"},
                              {"--x-scale linear --x-range 0:2e6", ">500k<", ">1.5M<", ">2M<"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *svg = svg_of(formatted("success %s", cases[i][0]));
        for (size_t k = 1; k < 4; k++)
            assert_contains(svg, cases[i][k]);
    }
}

Test(plot, a_planner_keeps_its_colour_whatever_the_filter)
{
    const char *blue = "rgb(  0, 114, 178)", *orange = "rgb(213,  94,   0)";
    const char *kinds[] = {"cost", "box", "profile"};
    for (size_t i = 0; i < 3; i++) {
        const char *svg = svg_of(formatted("%s --planner b --problem 'w*'", kinds[i]));
        assert_contains(svg, orange);
        cr_assert_null(strstr(svg, blue));
    }
    assert_contains(svg_of("success --planner a"), blue);
    assert_contains(shell("kinobench plot r.db cost --problem wals").err, "did you mean \"walls\"");
    assert_exit(shell("kinobench plot r.db cost --engine absent"), 2);
}

Test(plot, the_size_is_the_one_asked_for)
{
    assert_contains(svg_of("cost --size 3.5in"), "viewBox=\"0 0 336 ");
    assert_contains(svg_of("box --size 12.7cmx3in --title A"), "viewBox=\"0 0 480 288\"");
    assert_contains(svg_of("cost --size 1in"), "viewBox=\"0 0 96 ");
    cr_assert_leq(atoi(shell("COLUMNS=60 kinobench plot r.db cost -p b | wc -L").out), 60);
}

Test(plot, a_kept_script_draws_the_same_figure_from_its_data)
{
    assert_exit(shell("mkdir d && kinobench plot r.db cost --keep -o 'd/|a b.svg' && cd d && "
                      "mv ./*.svg drawn && gnuplot ./*.gp && cmp drawn '|a b.svg'"),
                0);
    assert_contains(read_file("d/|a b.dat"), "1 14.5 ");
    assert_exit(shell("kinobench plot r.db cost --keep"), 2);
}

Test(plot, the_mean_leaves_out_unsolved_runs_and_relative_cost_starts_from_the_best_of_all)
{
    svg_of("cost --mean -p a --keep");
    assert_contains(read_file("a.dat"), "\n1 11 ");
    svg_of("cost --mean --relative -p a --keep");
    assert_contains(read_file("a.dat"), "\n1 1.222222 "); /* 11 over the 9 of "b" */
}

Test(plot, boxes_and_profiles_count_unsolved_runs_as_infinite)
{
    assert_contains(svg_of("box --keep"), ">a (7 of 10 unsolved)<");
    assert_contains(read_file("a.dat"), "\n9 11.5 14.5 16.75 19 2\n");
    svg_of("profile --mean --keep"); /* means of 11 and 14.2 */
    assert_contains(read_file("a.dat"), "\n1.290909 0 0 0\n1.290909 100 ");
    svg_of("profile -p a --keep");
    cr_assert_null(strstr(read_file("a.dat"), " 100 "));
    assert_contains(shell("kinobench plot r.db box -q ndes").err, "did you mean \"nodes\"");
    assert_contains(shell("kinobench plot r.db box -q status").err, "is text");
}
