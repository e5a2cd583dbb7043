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
