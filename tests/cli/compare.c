#include "support/made_up_results.h"
#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(compare, .init = sandbox_with_results, .fini = sandbox_leave);
TestSuite(regress, .init = sandbox_with_results, .fini = sandbox_leave);

#define CHEAP COSTS(1, 2, 3, 4, 5, 6, 7, 8)
#define DEAR COSTS(11, 12, 13, 14, 15, 16, 17, 18)

/* Columns of a command's CSV. */
static const char *columns(const char *command, const char *names)
{
    return shell("kinobench %s --format csv > out.csv; "
                 "sqlite3 :memory: '.import --csv out.csv t' 'SELECT %s FROM t'",
                 command, names)
        .out;
}

Test(compare, gives_the_worked_values_and_says_who_is_better)
{
    cr_assert_str_eq(columns("compare r.db b a", "round(success_p, 6), round(success_p_holm, 6), "
                                                 "round(a_cheaper, 6), median_cost_b, better"),
                     "0.003096|0.006192|0.77|inf|b\n");
    const outcome result = shell("kinobench compare r.db a b");
    assert_exit(result, 0);
    assert_contains(result.out, "b is better than a on walls (more runs solved, lower cost).");
}

Test(compare, says_when_the_runs_cannot_tell_and_when_they_never_could)
{
    assert_contains(shell("kinobench compare r.db a '%s'", AWKWARD_NAME).out,
                    "The runs cannot tell a from " AWKWARD_NAME ". ");
    write_series("few.db", (made_up_series){"p", "x", COSTS(1, 2, 3)});
    write_series("few.db", (made_up_series){"p", "y", COSTS(4, 5, 6)});
    assert_contains(shell("kinobench compare few.db x y").out,
                    "too few to show any difference. 5 runs each could be enough on p.");
}

Test(compare, a_difference_on_one_problem_must_survive_the_correction_for_all)
{
    for (int i = 0; i < 4; i++) {
        write_series("m.db", (made_up_series){formatted("p%d", i), "x", COSTS(1, 2, 3, 4, 5)});
        write_series("m.db", i > 0 ? (made_up_series){formatted("p%d", i), "y", COSTS(1, 3, 5)}
                                   : (made_up_series){"p0", "y", COSTS(6, 7, 8, 9, 10)});
    }
    const char *first = "round(cost_p * 252), round(cost_p_holm * 252), better";
    assert_contains(columns("compare m.db x y", first), "2.0|16.0|cannot tell\n");
    assert_contains(columns("compare m.db x y --alpha 0.1", first), "2.0|16.0|x\n");
    cr_assert_str_eq(columns("compare m.db x y --problem p0", first), "2.0|4.0|x\n");
}

Test(compare, solving_more_at_a_higher_cost_is_mixed)
{
    double reliable[60], lucky[60];
    for (int i = 0; i < 60; i++) {
        reliable[i] = 10;
        lucky[i] = i < 45 ? 5 : INFINITY;
    }
    write_series("m.db", (made_up_series){"p", "x", reliable, .count = 60});
    write_series("m.db", (made_up_series){"p", "y", lucky, .count = 60});
    cr_assert_str_eq(columns("compare m.db x y", "better, verdict"),
                     "mixed|x is better than y on p (more runs solved). "
                     "y is better than x on p (lower cost).\n");
}

Test(compare, never_compares_other_versions_or_budgets_silently)
{
    write_series("v.db", (made_up_series){"p", "x", CHEAP});
    write_series("v.db", (made_up_series){"p", "edited", DEAR, .version = 2});
    write_series("v.db", (made_up_series){"p", "longer", DEAR, .budget_seconds = 3});
    const char *const cases[][2] = {{"edited", "different versions of the problem"},
                                    {"edited --at 1s", "different versions of the problem"},
                                    {"longer", "budget 2 s and longer had 3 s"},
                                    {"longer --at 2.5s", "had the budget"}};
    for (size_t i = 0; i < 4; i++) {
        const outcome refused = shell("kinobench compare v.db x %s", cases[i][0]);
        assert_exit(refused, 2);
        assert_contains(refused.err, cases[i][1]);
        const outcome forced = shell("kinobench compare v.db x %s --force", cases[i][0]);
        assert_contains(forced.out, "x is better");
        assert_contains(forced.err, cases[i][1]);
    }
    cr_assert_str_eq(columns("compare v.db x longer --at 1.2s", "solved_a, solved_b"), "8|0\n");
}

/* The fast one has its cheap plans after 50,000 steps, and the slow one ends after 1,000. */
static void write_fast_and_slow(void)
{
    write_series("u.db", (made_up_series){"p", "fast", CHEAP, .steps = 100000});
    write_series("u.db", (made_up_series){"p", "slow", DEAR, .steps = 1000, .outside_share = 0.9});
    write_series("u.db", (made_up_series){"p", "twin", DEAR, .steps = 100000});
}

Test(compare, says_when_the_verdicts_by_time_and_by_steps_differ)
{
    write_fast_and_slow();
    const char *words = "by time fast is better, but by steps slow is better. "
                        "slow spends 90% of its time outside kinobench.";
    assert_contains(shell("kinobench compare u.db fast slow").out, words);
    assert_contains(shell("kinobench report u.db -o -").out, words);
    cr_assert_null(strstr(shell("kinobench compare u.db fast twin").out, "by steps"));
    cr_assert_null(strstr(shell("kinobench compare u.db fast slow --at 2").out, "by steps"));
}

Test(compare, judges_at_a_count_of_steps_or_iterations)
{
    write_fast_and_slow();
    const char *const cases[][2] = {{"steps=499", "0|0\n"},       {"steps=500", "0|8\n"},
                                    {"steps=5e4", "8|8\n"},       {"iterations=49", "0|0\n"},
                                    {"iterations=4999", "0|8\n"}, {"time=1s", "8|8\n"}};
    for (size_t i = 0; i < 6; i++)
        cr_assert_str_eq(
            columns(formatted("compare u.db fast slow --at %s", cases[i][0]), "solved_a, solved_b"),
            cases[i][1]);
    assert_contains(shell("kinobench summary u.db --at steps=5e4").err, "end, at 1000 steps");
    assert_contains(shell("kinobench summary u.db --at stesp=5").err, "did you mean \"steps\"");
    assert_exit(shell("kinobench summary u.db --at steps=1.5"), 2);
    assert_exit(shell("kinobench summary u.db --at steps=0"), 2);
    cr_assert_str_eq(columns("summary u.db --at steps=600", "unit, median_first, outside_share"),
                     "steps|inf|\nsteps|500|0.9\nsteps|inf|\n");
}

Test(compare, tables_show_the_first_plan_in_the_unit_of_the_budget)
{
    write_file("s.yaml", "{problems: [pendulum-swingup], planners: [sst], runs: 1, "
                         "budget: {steps: 200000, time: 1h}}");
    assert_exit(shell("kinobench run s.yaml -o s.db"), 0);
    cr_assert_str_eq(columns("summary s.db", "median_first"),
                     shell("sqlite3 s.db 'SELECT min(steps) FROM improvements'").out);
    assert_contains(shell("kinobench summary s.db").out, "steps/s");
    assert_contains(shell("kinobench summary s.db --format latex").out, "k steps");
    assert_contains(shell("kinobench report s.db -o -").out, "k steps");
}

Test(compare, pairs_a_family_by_instance)
{
    /* Instances differ a thousandfold, and y is 1% dearer on each. */
    for (int i = 0; i < 11; i++) {
        const double cost = 1 << i;
        write_series("f.db", (made_up_series){formatted("f%d", i), "x", COSTS(cost), "forest"});
        if (i < 10)
            write_series("f.db",
                         (made_up_series){formatted("f%d", i), "y", COSTS(1.01 * cost), "forest"});
    }
    cr_assert_str_eq(columns("compare f.db x y --by family",
                             "problem, instances, round(cost_p * 1024, 6), median_cost_a, "
                             "round(median_cost_b, 6), better"),
                     "forest|10|2.0|1|1.01|x\n");
    assert_contains(shell("kinobench compare f.db x y --by family").err, "10 of 11 instances");
    assert_contains(shell("kinobench compare f.db x y").out, "cannot tell");
}

Test(compare, names_stay_text_in_every_format)
{
    const char *const cases[][2] = {{"markdown", "better than a\\_b\\^2"},
                                    {"latex", "% b is better than a\\_b"},
                                    {"json", "\"better\": \"b\""}};
    for (size_t i = 0; i < 3; i++)
        assert_contains(
            shell("kinobench compare r.db b '%s' --format %s", AWKWARD_NAME, cases[i][0]).out,
            cases[i][1]);
}

Test(compare, bad_input_exits_2_with_its_cause)
{
    const char *const cases[][2] = {{"a a", "two planners"},
                                    {"a nobody", "no planner \"nobody\""},
                                    {"a b --alpha 5", "between 0 and 1"},
                                    {"a b --by robot", "family"},
                                    {"a b --at soon", "--at"}};
    for (size_t i = 0; i < 5; i++) {
        const outcome result = shell("kinobench compare r.db %s", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

Test(regress, exits_1_only_when_a_planner_got_worse)
{
    write_series("good.db", (made_up_series){"p", "x", CHEAP});
    write_series("good.db", (made_up_series){"p", "y", CHEAP});
    write_series("bad.db", (made_up_series){"p", "y", DEAR});
    write_series("bad.db", (made_up_series){"p", "x", CHEAP});
    const outcome worse = shell("kinobench regress good.db bad.db");
    assert_exit(worse, 1);
    assert_contains(worse.out, "Regression. old is better than new for y on p (lower cost).");
    assert_exit(shell("kinobench regress good.db bad.db --format json"), 1);
    assert_exit(shell("kinobench regress good.db bad.db --planner x"), 0);
    assert_exit(shell("kinobench regress good.db good.db"), 0);
    const outcome better = shell("kinobench regress bad.db good.db");
    assert_exit(better, 0);
    assert_contains(better.out, "No significant regression. new is better than old");
}

Test(regress, does_not_pass_databases_with_nothing_in_common)
{
    write_series("old.db", (made_up_series){"p", "x", CHEAP});
    write_series("other.db", (made_up_series){"q", "x", CHEAP});
    write_series("edited.db", (made_up_series){"p", "x", CHEAP, .version = 2});
    write_series("unrun.db", (made_up_series){.problem = "p", .planner = "x"});
    for (const char *const *name = (const char *[]){"other", "edited", "unrun", NULL}; *name;
         name++) {
        const outcome result = shell("kinobench regress old.db %s.db", *name);
        assert_exit(result, 2);
        assert_contains(result.err, "no runs in common");
    }

    write_series("other.db", (made_up_series){"p", "x", CHEAP});
    const outcome partly = shell("kinobench regress other.db old.db");
    assert_exit(partly, 0);
    assert_contains(partly.out, "1 of 2 could not be compared");
    assert_contains(partly.err, "x on q is not compared: new has no runs of it");
}
