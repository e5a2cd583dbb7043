/* The report's data, read back as JSON. report_page.c tests what a browser makes of it. */
#include "support/made_up_results.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(report, .init = sandbox_with_results, .fini = sandbox_leave);

/* Leaves the page in page.html and its data in page.json. */
static void write_report(const char *arguments)
{
    assert_exit(shell("kinobench report %s -o page.html && sed -n "
                      "'s|^<script id=\"data\"[^>]*>\\(.*\\)</script>$|\\1|p' page.html >page.json",
                      arguments),
                0);
}

static const char *datum(const char *path)
{
    const outcome result = shell(
        "sqlite3 :memory: \"SELECT json_extract(CAST(readfile('page.json') AS TEXT), '$.%s')\" | "
        "tr -d '\\n'",
        path);
    cr_assert_str_empty(result.err);
    return result.out;
}

static double number(const char *path)
{
    cr_assert_str_not_empty(datum(path), "no %s", path);
    return strtod(datum(path), NULL);
}

#define CHEAP COSTS(1, 2, 3, 4, 5, 6, 7, 8)
#define COSTLY COSTS(11, 12, 13, 14, 15, 16, 17, 18)

static void add(const char *problem, const char *planner, const double *costs, size_t count)
{
    write_series("m.db", (made_up_series){problem, planner, costs, .count = count});
}

Test(report, the_verdict_names_a_winner_only_where_the_tests_do)
{
    add("clear", "a", COSTLY);
    add("clear", "b", CHEAP);
    add("close", "a", COSTS(1, 3, 5, 7, 9, 11, 13, 15));
    add("close", "b", COSTS(2, 4, 6, 8, 10, 12, 14, 16));
    add("few", "a", COSTS(1, 2));
    add("few", "b", COSTS(8, 9));
    add("hard", "a", COSTS(INFINITY));
    add("hard", "b", COSTS(INFINITY));
    write_report("m.db");
    cr_assert_str_eq(datum("verdict"),
                     "a ranks first overall, with a mean rank of 1.33 among 2 planners. On 1 of 4 "
                     "problems, b is significantly the best. On 1 of 4 problems, no lead is "
                     "significant. On 1 of 4 problems, the sample is too small for any lead to be "
                     "significant. On 1 of 4 problems, no run found a plan.");
    cr_assert_str_eq(
        datum("sections[0].verdict"),
        "b has the lowest median cost, 4.500 (1.000 to 8.000), and solved 8 of 8 runs. "
        "It is significantly better than a (14.50) in cost.");
    assert_contains(datum("sections[1].verdict"),
                    "Against b (9.000), the difference is not significant");
    assert_contains(datum("sections[2].verdict"), "Against b (8.500), 2 runs are too few");
    cr_assert(number("ranking[0].wins") == 0 && number("ranking[1].wins") == 1);
    cr_assert_str_eq(datum("sections[3].verdict"), "No run found a plan.");
}

Test(report, the_correction_counts_every_pair_since_the_runs_chose_the_leader)
{
    add("p", "a", COSTLY);
    add("p", "b", CHEAP);
    add("p", "c", COSTLY);
    add("p", "d", CHEAP);
    write_report("m.db");
    cr_assert_eq(number("tests"), 12);
    /* Two of the 12,870 ways to split 16 runs in half are as extreme. */
    cr_assert_float_eq(number("sections[0].comparisons[0].tests[1].p"), 12 * 2 / 12870.0, 1e-6);
    assert_contains(datum("sections[0].verdict"), "b shares the lowest median cost");
    assert_contains(datum("sections[0].verdict"),
                    "better than a (14.50) and c (14.50) in cost. Against d (4.500), the");
    assert_contains(datum("sections[0].verdict"), "too small to say how many runs would settle it");
    assert_contains(datum("verdict"), "no one planner is shown to beat all the others");
}

/* Three planners that never overlap, in so many runs of a problem or instances of a family. */
static const char *verdict_on_sweep(size_t size, const char *family)
{
    assert_exit(shell("rm -f m.db"), 0);
    for (size_t i = 0; i < 3 * (family ? size : 1); i++) {
        double costs[20];
        for (size_t k = 0; k < 20; k++)
            costs[k] = (double)(100 * (i % 3) + k + 1);
        write_series("m.db", (made_up_series){formatted("p%zu", i / 3), formatted("x%zu", i % 3),
                                              costs, family ? 20 : size, .family = family});
    }
    write_report("m.db");
    return datum("sections[0].verdict");
}

Test(report, the_size_that_could_be_enough_is_the_least_that_is)
{
    assert_contains(verdict_on_sweep(2, NULL), "5 runs each could be enough against x1 and x2.");
    assert_contains(verdict_on_sweep(4, NULL), "4 runs are too few");
    assert_contains(verdict_on_sweep(5, NULL),
                    "significantly better than x1 (103.0) and x2 (203.0)");
    assert_contains(
        verdict_on_sweep(7, "f"),
        "7 instances are too few for any difference to be significant, however many runs "
        "each has. 8 instances could be enough");
    assert_contains(verdict_on_sweep(8, "f"), "significantly better");
}

Test(report, a_lead_that_only_the_correction_denies_is_told_so)
{
    add("p", "a", CHEAP);
    add("p", "b", COSTS(3.5, 4.5, 7.5, 9, 10, 11, 12, 13));
    add("p", "c", COSTS(20, 20, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY));
    write_report("m.db");
    assert_contains(datum("sections[0].verdict"),
                    "better than c (2 of 8 solved) in success and cost. "
                    "Against b (9.500), the difference would be significant alone");
    assert_contains(shell("kinobench compare m.db a b").out, "a is better than b");
}

/* The program stops its own suite at the third run, as Ctrl-C would, but only once. */
Test(report, an_interrupted_suite_is_unfinished_until_it_is_resumed)
{
    write_file("stop.sh", "read task; echo >>count; [ $(wc -l <count) != 3 ] || "
                          "{ kill -TERM $(cat pid); sleep 60; }");
    write_file("s.yaml", "{problems: [pendulum-swingup], planners: [rrt, {name: stop, command: "
                         "[sh, stop.sh]}], runs: 6, budget: {iterations: 100}}");
    shell("sh -c 'echo $$ >pid; exec \"%s\" run s.yaml -j 1'", KB_TEST_PROGRAM);
    const long done = strtol(output_of("sqlite3 s.db 'SELECT count(*) FROM runs'"), NULL, 10);
    cr_assert(done >= 2 && done < 12, "%ld", done);
    const char *words = formatted("unfinished: %ld of 12 runs are done", done);
    write_report("s.db");
    assert_contains(datum("caveats"), words);
    cr_assert(number("done") == (double)done && number("planned") == 12);
    assert_contains(shell("kinobench summary s.db").err, words);
    assert_contains(shell("kinobench regress r.db s.db").err,
                    formatted("s.db: these results are %s", words));

    cr_assert_null(strstr(shell("kinobench run s.yaml -j 1").err, "unfinished"));
    write_report("s.db");
    cr_assert_eq(number("done"), 12);
    assert_contains(shell("kinobench run s.yaml --only rrt --shard 1/2 -o half.db").err,
                    "one of 2 shards");
}

/* The commands under "Repeating it". */
Test(report, an_exported_suite_runs_again_with_no_regression)
{
    write_file("s.yaml",
               "{problems: [pendulum-swingup, {use: car-forest, instances: 2}], planners: "
               "[rrt, dirt], legend: {dirt: DIRT}, runs: 2, budget: {iterations: 4000}}");
    const outcome result = shell(
        "kinobench run s.yaml -j 1 >out && kinobench export s.db --suite frozen && "
        "kinobench run frozen/s.yaml -o again.db -j 1 >out && kinobench regress s.db again.db");
    assert_exit(result, 0);
    assert_contains(result.out, "No significant regression");
    assert_contains(result.out, "correction for 12 tests");
    cr_assert(!strstr(result.err, "unfinished") && !strstr(result.err, "correction"), "%s",
              result.err);
    write_report("s.db");
    const char *verdict = datum("sections[1].verdict");
    assert_contains(verdict, "DIRT");
    write_report("again.db");
    cr_assert_str_eq(datum("sections[1].verdict"), verdict);
}

Test(report, runs_on_different_budgets_get_no_verdict)
{
    add("p", "a", COSTLY);
    write_series("m.db", (made_up_series){"p", "b", CHEAP, .budget_seconds = 9});
    write_report("m.db");
    cr_assert_str_eq(datum("sections[0].verdict"), "b could not be compared with a.");
    assert_contains(datum("sections[0].comparisons[0].omission"), "had the budget");
    assert_contains(datum("caveats"), "before that problem or its budget changed");
}

Test(report, failures_and_caveats_are_listed_and_names_stay_text)
{
    write_series("r.db", (made_up_series){"</script><!--{{page.css}}", "a", CHEAP, .version = 0});
    write_report("r.db");
    cr_assert_str_eq(datum("sections[1].title"), "</script><!--{{page.css}}");
    cr_assert_str_eq(datum("sections[0].lines[2].title"), AWKWARD_NAME);
    cr_assert_null(strchr(read_file("page.json"), '<'));
    assert_contains(datum("caveats"), "3 of 38 runs crashed, hung or ran out of memory");
    cr_assert_eq(number("sections[0].lines[0].failed"), 3);
    assert_contains(datum("failures"), "\"out of memory\"");

    write_report("r.db -p b");
    cr_assert_str_empty(datum("failures[1]"));
    assert_contains(datum("caveats"), "shows 1 of the database's 4 experiments");
}

Test(report, a_family_is_one_section_whose_curves_end_at_its_summary)
{
    assert_succeeds(write_synthetic_database("s.db", (synthetic_shape){6, 2, 30, 20}, &error));
    write_report("s.db");
    cr_assert_eq(number("sections[3].instances"), 3);
    cr_assert_str_empty(datum("sections[4]"));
    cr_assert_eq(number("sections[3].lines[0].successCurve.steps[#-1][1]"), 0.9);
    cr_assert_eq(number("sections[3].lines[0].costCurve.steps[#-1][1]"),
                 number("sections[3].lines[0].cost.value"));
    cr_assert_str_empty(datum("sections[0].lines[0].costCurve.steps[203]"));

    write_report("s.db --by problem");
    cr_assert_str_eq(datum("sections[5].title"), "problem-6");
}

Test(report, an_empty_database_still_gets_a_page)
{
    kb_store *store = NULL;
    assert_succeeds(kb_store_open("empty.db", KB_STORE_WRITE, &store, &error));
    kb_store_close(store);
    write_report("empty.db");
    cr_assert_str_eq(datum("verdict"), "This database has no runs yet.");

    kb_store_close(sample_store("launched.db"));
    write_report("launched.db");
    cr_assert_str_eq(datum("sections[0].verdict"), "There are no runs yet.");
}

Test(report, imported_runs_have_curves_and_say_what_they_lack)
{
    assert_exit(shell("kinobench export r.db --ompl logs && kinobench import -o i.db logs/*"), 0);
    write_report("i.db");
    assert_contains(datum("caveats"), "imported: their plans are unchecked");
    assert_contains(datum("sections[0].scene.missing"), "imported runs");
    cr_assert_eq(number("sections[0].lines[1].successCurve.steps[#-1][1]"), 1);
}

Test(report, the_frames_of_a_plan_run_from_the_start_to_its_stored_end)
{
    write_file("s.yaml", "problems: [car-walls]\nplanners: [rrt]\nruns: 2\n"
                         "budget: {iterations: 200000, stop: first}\n");
    assert_exit(shell("kinobench run s.yaml -o s.db -j 1"), 0);
    write_report("s.db");
    /* The last of a frame's x, y, z and time. report_player.js follows the positions. */
    const outcome cost = shell("sqlite3 s.db 'SELECT min(cost) FROM runs'");
    cr_assert_eq(number("sections[0].scene.plans[0].frames.min[3]"), 0);
    cr_assert_float_eq(number("sections[0].scene.plans[0].frames.max[3]"), strtod(cost.out, NULL),
                       1e-6);
    cr_assert_str_eq(datum("sections[0].scene.plans[0].goalDistance"), "0");

    assert_exit(shell("sqlite3 s.db \"UPDATE problems SET definition = "
                      "json_set(definition, '$.engine', 'absent')\""),
                0);
    write_report("s.db");
    assert_contains(datum("sections[0].scene.missing"), "absent");
    cr_assert_eq(number("sections[0].lines[0].solved"), 2);
}

Test(report, bad_input_exits_2_and_loses_nothing)
{
    write_file("old.html", "older");
    const char *const mistakes[] = {"r.db -o ./r.db",          "none.db -o old.html",
                                    "r.db -o no/such.html",    "r.db -o old.html -p z",
                                    "r.db -o old.html --by z", "r.db"};
    for (size_t i = 0; i < 6; i++) {
        const outcome result = shell("kinobench report %s", mistakes[i]);
        assert_exit(result, 2);
    }
    cr_assert_str_eq(read_file("old.html"), "older");
    assert_exit(shell("kinobench summary r.db"), 0);
}
