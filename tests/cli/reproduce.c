#include "bench/reproduction/estimate.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(reproduce, .init = sandbox_enter, .fini = sandbox_leave);

/* No run here is long enough to find a plan. */
#define SCALES                                                                                     \
    "scales:\n"                                                                                    \
    "  default:\n"                                                                                 \
    "    - suite: &suite\n"                                                                        \
    "        problems:\n"                                                                          \
    "          - {use: pendulum-swingup, name: a, budget: {iterations: 64}}\n"                     \
    "          - {use: pendulum-swingup, name: b, budget: {iterations: 128}}\n"                    \
    "        planners: [rrt]\n"                                                                    \
    "      runs: 6\n"                                                                              \
    "      run_time: 10s\n"                                                                        \
    "  paper: [{suite: *suite, runs: 30, time: 1h}]\n"

static outcome reproduce(const char *keys, const char *flags)
{
    write_file("p.yaml", formatted(SCALES "%s\n", keys));
    return shell("kinobench reproduce p.yaml -j 1 %s", flags);
}

#define NODES "claim: c, problem: a, planner: rrt, quantity: nodes"

Test(reproduce, judges_each_case_from_the_runs)
{
    const outcome result = reproduce(
        "quantities: {trial: 'SELECT id, trial FROM runs', odd: 'SELECT id, trial % 2 FROM runs'}\n"
        "claims:\n"
        "  - {claim: c, problem: a, planner: rrt, quantity: trial, cases: [\n"
        "     {label: median, paper: 7},\n"
        "     {label: pooled, problem: '*', above: 1.5, paper: 9},\n"
        "     {label: share, quantity: odd, statistic: share, above: 0},\n"
        "     {label: ratio, quantity: iterations, over: {problem: b}, below: 1, paper: 0.5},\n"
        "     {label: difference, quantity: iterations, minus: {problem: b}, above: 0},\n"
        "     {label: unsolved, quantity: first_iterations, over: {quantity: iterations},\n"
        "      above: 2}]}",
        "--format csv --no-page");
    assert_exit(result, 0);
    assert_contains(result.out, "c,median,7,,,3.5,1,6,6,no\n");
    assert_contains(result.out, "c,pooled,9,1.5,,3.5,2,5,12,in part\n");
    assert_contains(result.out, ",6,too few runs\n");
    assert_contains(result.out, "c,ratio,0.5,,1,0.5,0.5,0.5,6,yes\n");
    assert_contains(result.out, "c,difference,,0,,-64,-64,-64,6,no\n");
    assert_contains(result.out, "c,unsolved,,2,,,1,inf,6,undecided\n");
    cr_assert_not(file_exists("p.html"));
}

Test(reproduce, a_verdict_follows_the_interval)
{
    static const struct {
        double paper, above, below, low, high;
        const char *verdict;
    } cases[] = {
        {0.5, NAN, 1, 0.4, 0.6, "yes"},
        {0.5, NAN, 1, 0.1, 0.2, "yes"},
        {0.5, NAN, 1, 0.7, 0.9, "in part"},
        {0.5, NAN, 1, 0.9, 1.1, "no"},
        {0.5, NAN, 1, 0.4, 1.1, "undecided"},
        {NAN, NAN, 1, 1, 1, "no"},
        {NAN, 1, NAN, 2, INFINITY, "yes"},
        {NAN, 1, NAN, NAN, NAN, "undecided"},
        {NAN, 0.5, 2, 0.6, 1.9, "yes"},
        {NAN, 0.5, 2, 0.6, 2.1, "undecided"},
        {NAN, 0.5, 2, 2.1, 3, "no"},
        {3, NAN, NAN, 2, 4, "yes"},
        {3, NAN, NAN, 4, 5, "no"},
        {3, NAN, NAN, 2, INFINITY, "undecided"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const kb_estimand claim = {
            .paper = cases[i].paper, .above = cases[i].above, .below = cases[i].below};
        const kb_result result = {{NAN, cases[i].low, cases[i].high}, .runs = 10};
        cr_expect_str_eq(kb_verdict_on(&claim, &result), cases[i].verdict, "case %zu", i);
    }
}

Test(reproduce, says_how_long_it_takes_and_resumes)
{
    const char *claims =
        "claims: [{claim: c, problem: b, planner: rrt, quantity: nodes, above: 1}]";
    assert_contains(reproduce(claims, "--scale paper --dry-run").out,
                    "60 of 60 runs to do, about 60 h 00 min of one core\n");
    cr_assert_not(file_exists("p-paper.db"));
    assert_contains(reproduce(claims, "--only a").out, "not run");
    const outcome rest = reproduce(claims, "");
    assert_contains(rest.err, "6 of 12 runs to do, about 1 min 00 s of one core\n");
    assert_contains(rest.out, "yes");
    cr_assert_str_eq(reproduce(claims, "--no-run").out, rest.out);
}

Test(reproduce, the_page_has_the_tables_and_figures_and_keeps_text_as_text)
{
    const outcome result = reproduce(
        "title: <script>\n"
        "claims: [{" NODES ", note: 'x & {{y}}'}]\n"
        "tables:\n"
        "  - {title: T, planner: rrt, quantity: iterations, rows: [{label: r, paper: [7, null]}],\n"
        "     columns: [{label: A, problem: a}, {label: B, problem: b}]}\n"
        "  - {title: Q, sql: 'SELECT count(*) AS n FROM runs'}\n"
        "figures: [{kind: nodes, caption: Trees}, {kind: plan, problem: a, caption: None}]",
        "--tables --format markdown");
    assert_exit(result, 1);
    assert_contains(result.err, "plan is not drawn");
    assert_contains(result.out, "| 64.0 (7) | 128 |");
    const char *page = read_file("p.html");
    cr_assert_null(strstr(page, "<script"));
    assert_contains(page, "<p>x &#38; {{y}}</p>");
    assert_contains(page, "<td>r</td><td>64.0 (7)</td><td>128</td>");
    assert_contains(page, "<td>12</td>");
    assert_contains(page, " alt=\"Trees\" src=\"data:image/svg+xml,%3C");
    assert_contains(page, "Not drawn: ");
}

Test(reproduce, refuses_a_slip_before_any_run)
{
    static const char *const cases[][3] = {
        {"claims: [{" NODES ", over: rrtt}]", "", "p.yaml:11:70: the suite has no planner"},
        {"claims: [{" NODES ", above: 2, below: 1}]", "", "no number is above 2 and below 1"},
        {"claims: [{" NODES ", statistic: share, over: rrt}]", "", "use \"minus\""},
        {"claims: []\nquantities: {q: SELECT nope FROM runs}", "", "p.yaml:12:17: "},
        {"claims: []\nquantities: {q: SELECT id FROM runs}", "", "two columns"},
        {"  twice: [{suite: *suite}, {suite: *suite, time: 1s}]\nclaims: []", "--scale twice",
         "an earlier part has a/rrt"},
        {"claims: []", "--scale papr", "did you mean \"paper\"?"},
        {"claims: []", "--only c", "matches no problem"},
        {"claims: []", "-o p2.db", "--database names the database"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome result = reproduce(cases[i][0], cases[i][1]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][2]);
        cr_assert_not(file_exists("p.db"));
    }
}

Test(reproduce, goes_on_without_an_optional_part)
{
    write_file("p.yaml", "scales:\n  default:\n"
                         "    - {suite: quick, only: '*-origin/rrt', runs: 1, iterations: 1}\n"
                         "    - {suite: $NO_SUCH_FOLDER/more.yaml, optional: true}\n"
                         "claims: [{" NODES ", above: 1}]\n");
    const outcome result = shell("kinobench reproduce p.yaml");
    assert_exit(result, 0);
    assert_contains(result.out, "not run");
    assert_contains(read_file("p.html"), "set the environment variable NO_SUCH_FOLDER");
}

Test(reproduce, the_manuals_paper_and_every_built_in_one_load)
{
    assert_exit(
        shell("sed -n '/^```yaml/,/^```$/{/```/!p}' '%s/docs/guides/reproduce.md' > mine.yaml && "
              "kinobench reproduce mine.yaml --dry-run",
              KB_TEST_SOURCE),
        0);
    const outcome result =
        shell("for name in $(kinobench list papers --format csv | sed '1d; s/,.*//'); do "
              "kinobench reproduce $name --dry-run && "
              "kinobench reproduce $name --dry-run --scale paper || exit; done");
    assert_exit(result, 0);
    assert_contains(result.out, "sparse-rrt at the scale \"paper\"");
    cr_assert_null(strstr(result.out, "not known"), "a part needs a run_time:\n%s", result.out);
}
