/* scripts/benchmark, without OMPL and without judging any time. */
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(benchmark, .init = sandbox_enter, .fini = sandbox_leave);

static outcome benchmark(const char *arguments)
{
    return shell("mkdir -p programs && "
                 "ln -sf \"$(dirname '%s')/tests/benchmark_planner\" programs && "
                 "'%s/scripts/benchmark' --programs programs %s",
                 KB_TEST_PROGRAM, KB_TEST_SOURCE, arguments);
}

static const char *python(const char *code)
{
    const outcome result =
        shell("PYTHONPATH='%s/tests/benchmarks/speed' python3 -B -c 'from tables import *\n%s'",
              KB_TEST_SOURCE, code);
    assert_exit(result, 0);
    return result.out;
}

Test(benchmark, a_quick_look_prints_its_table_and_leaves_the_page_alone)
{
    const char *page = read_file(KB_TEST_SOURCE "/docs/performance.md");
    const outcome result = benchmark("--seeds 1 obstacles");
    assert_exit(result, 0);
    assert_contains(result.out, "| 1,000 | 600 |");
    cr_assert_str_eq(read_file(KB_TEST_SOURCE "/docs/performance.md"), page);
    cr_assert_str_eq(benchmark("--seeds 1 tables").out, result.out);
}

Test(benchmark, bad_usage_and_a_missing_program_are_told_apart)
{
    assert_exit(benchmark("cart"), 2);
    assert_exit(benchmark("--seeds 0"), 2);
    const outcome result = benchmark("--seeds 1 first-car");
    assert_exit(result, 3);
    assert_contains(result.err, "benchmark_ompl");
}

Test(benchmark, scenes_of_kino_pax_come_from_a_variable_and_a_bad_row_is_named)
{
    unsetenv("KINO_PAX");
    outcome result = benchmark("--seeds 1 kino-pax");
    assert_exit(result, 3);
    assert_contains(result.err, "set KINO_PAX");

    setenv("KINO_PAX", ".", 1);
    write_file("quadTrees.csv", "1,1,1,2,2,2\n1,1,1,2,2\n");
    result = benchmark("--seeds 1 kino-pax");
    assert_exit(result, 3);
    assert_contains(result.err, "quadTrees.csv:2: expected six numbers");
    cr_assert_str_eq(python("from parts.kino_pax import box_of\nprint(box_of(\"8,1,3,6,1,7\"))"),
                     "{'type': 'box', 'center': [7.0, 1.0, 5.0], 'size': [2.0, 0.001, 4.0]}\n");
}

Test(benchmark, a_row_is_judged_by_its_worst_entry)
{
    cr_assert_str_eq(python("for values in ([31, 40], [29, 400], [9, 400]):\n"
                            "    print(verdict(values, 30, 10))\n"
                            "print(verdict([11, 90], 25, 10, 31), verdict([9, 900], 25, 10, 90))\n"
                            "for size in (48, 49, 81):\n"
                            "    print(goal_row(\"\", {1: 40, 2: size}, 48, 80, \"\")[-1])"),
                     "goal met\nleast met\n**missed**\ngoal met **missed**\n"
                     "goal met\nleast met\n**missed**\n");
}

Test(benchmark, a_table_replaces_only_the_one_after_its_comment)
{
    cr_assert_str_eq(python("print(place(\"<!-- scripts/benchmark: a -->\\n| 1 |\\n| 2 |\\n\\n"
                            "| 3 |\", {\"a\": \"| new |\\n\"}))"),
                     "<!-- scripts/benchmark: a -->\n| new |\n\n| 3 |\n");
}

Test(benchmark, a_goal_that_was_not_measured_keeps_its_row)
{
    cr_assert_str_eq(python("print(place(\"<!-- scripts/benchmark: goals -->\\n| a | 1 |\\n"
                            "| b | 2 |\\n\", {\"goals\": \"| c | 4 |\\n| a | 3 |\\n\"}))"),
                     "<!-- scripts/benchmark: goals -->\n| a | 3 |\n| b | 2 |\n| c | 4 |\n\n");
}
