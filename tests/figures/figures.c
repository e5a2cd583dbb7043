/* Figures of suites that really ran. */
#include "cli/command.h"
#include "figures/figure_keys.h"
#include "figures/kinds.h"
#include "support/sample_results.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>

TestSuite(figures, .init = sandbox_enter, .fini = sandbox_leave);

#define NAME_IN_SVG "a_b^2 \"x\" `id` &lt;b>é&lt;/b> 50% =1+1"

static const char near_goal[] =
    "runs: 6\nbudget: {iterations: 1500}\n"
    "problems: [{use: double-integrator-origin, name: near, start: [1, 0], goal: {radius: 0.5}}]\n";

static void run(const char *suite, const char *more)
{
    write_file("s.yaml", formatted("%s%s", suite, more));
    assert_exit(shell("kinobench run s.yaml -j 1 -o s.db"), 0);
}

static const char *svg_of(const char *arguments)
{
    const outcome result = shell("kinobench plot s.db %s -o f.svg", arguments);
    assert_exit(result, 0);
    return read_file("f.svg");
}

static const char *cell(const char *sql)
{
    const char *line = answer("s.db", sql);
    return formatted("%.*s", (int)strcspn(line, "\r\n"), line);
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

Test(figures, a_suite_changes_its_figures_without_repeating_a_run)
{
    run(near_goal, "planners: [rrt, sst]\n");
    assert_contains(shell("kinobench plot s.db all -o standard").out, "standard/plan-1-near.svg");
    cr_assert(file_exists("standard/success.svg") && !file_exists("standard/paper.md"));

    run(near_goal, "planners: [rrt, sst]\nlegend: {sst: Sparse, rrt: Plain}\ntitles: {near: Near}\n"
                   "figures: [{name: mine, kind: cost, title: Mine, mean: true, x: iterations}]\n");
    cr_assert_str_eq(cell("SELECT count(*) FROM runs"), "12");
    cr_assert_str_eq(shell("rm s.yaml; kinobench plot s.db all -o out").out, "out/mine.svg\n");
    const char *svg = read_file("out/mine.svg");
    assert_contains(svg, ">Mine<");
    assert_contains(svg, ">Near<");
    assert_contains(svg, ">iterations<");
    assert_contains(svg, ">solved runs' mean cost: time (s)<");
    assert_contains(strstr(svg, ">Sparse<"), ">Plain<");
    cr_assert_str_eq(svg_of("mine"), svg);
}

Test(figures, the_papers_values_stand_beside_what_sql_gives)
{
    run(near_goal,
        "planners: [rrt, sst]\nelsewhere: [absent]\npaper:\n"
        "- {source: I, problem: near, planner: sst, mean: true, quantity: [nodes, witnesses],\n"
        "   value: [7, 8]}\n"
        "- {problem: near, planner: rrt, over: sst, quantity: nodes, value: 8.4}\n"
        "- {problem: near, planner: absent, quantity: cost, value: 1}\n");
    assert_exit(shell("kinobench plot s.db all -o out"), 0);
    const char *truths[] = {
        "SELECT avg(nodes) FROM runs WHERE planner = 'sst'",
        "SELECT avg(value) FROM measurements WHERE name = 'witnesses'",
        "SELECT median(nodes) / (SELECT median(nodes) FROM runs WHERE planner = 'sst') FROM runs "
        "WHERE planner = 'rrt'"};
    for (size_t i = 0; i < 3; i++) {
        char *rest =
            (char *)shell("sed -n %zup out/paper.csv | cut -d, -f8-10 | tr , ' '", i + 2).out;
        const double ours = strtod(rest, &rest), low = strtod(rest, &rest),
                     high = strtod(rest, &rest);
        cr_expect_float_eq(ours, strtod(cell(truths[i]), NULL), 1e-9);
        cr_expect(0 < low && low < ours && ours < high);
    }
    assert_contains(read_file("out/paper.csv"), "absent,,cost,median,1,,,,0,0");
    assert_contains(shell("kinobench plot s.db paper").out, "rrt / sst");
}

Test(figures, a_ratio_against_runs_without_a_plan_is_a_bound_or_unknown)
{
    run(near_goal, /* with so wide a radius, the root is the only node that is kept */
        "planners: [rrt, {use: sst, pruning_radius: 1000}]\npaper:\n"
        "- {problem: near, planner: rrt, over: sst, quantity: [first_iterations, cost]}\n"
        "- {problem: near, planner: sst, over: rrt, quantity: [first_iterations, cost]}\n"
        "- {problem: near, planner: sst, over: sst, quantity: first_iterations}\n");
    cr_assert_str_eq(cell("SELECT count(cost) FROM runs WHERE planner = 'sst'"), "0");
    const double first = strtod(cell("SELECT median(i) FROM (SELECT min(iterations) AS i"
                                     " FROM improvements GROUP BY run_id)"),
                                NULL);
    const char *table = shell("kinobench plot s.db paper").out;
    assert_contains(table, formatted("< %.4g ", first / 1500));
    assert_contains(table, formatted("> %.4g ", 1500 / first));
    cr_expect_eq(occurrences(table, "unknown"), 3, "%s", table);
    cr_expect_null(strchr(table, '['), "%s", table);
    cr_expect_str_eq(
        shell("kinobench plot s.db paper --format csv | sed 1d | cut -d, -f8 | uniq").out, "\n");
}

Test(figures, the_names_of_fifteen_joints_stay_legible)
{
    run("runs: 1\nbudget: {iterations: 20000}\n", "problems: arm-bookshelf\nplanners: rrt-connect");
    svg_of("plan");
    const char *sizes = shell("grep -B1 right_shoulder_pitch f.svg | grep -o 'font-size=\"[0-9.]*'"
                              " | cut -c12- | sort -n")
                            .out;
    const char *label = shell("grep -B1 -m1 'time (s)' f.svg | grep -o 'font-size=\"[0-9.]*'"
                              " | cut -c12-")
                            .out;
    cr_assert(*label && strtod(sizes, NULL) > 0.7 * strtod(label, NULL), "%s against %s", sizes,
              label);
}

Test(figures, the_routes_of_many_planners_take_several_rows)
{
    run(near_goal, "planners: [{use: rrt, batch: {sweep: [1, 2, 3, 4, 5]}}]\n");
    const char *size = "grep -m1 -o 'viewBox=\"[0-9. ]*' f.svg | cut -d' ' -f3";
    svg_of("routes -p 'rrt[batch=1]' -p 'rrt[batch=2]' -p 'rrt[batch=3]'");
    const double of_three = strtod(shell("%s", size).out, NULL);
    svg_of("routes");
    cr_assert_gt(of_three, 0);
    cr_assert_float_eq(strtod(shell("%s", size).out, NULL), of_three, 2);
}

Test(figures, a_slip_in_a_suite_is_refused_with_its_line_before_any_run)
{
    const char *slips[][2] = {
        {"figures: [{kind: cots}]", "did you mean \"cost\""},
        {"figures: [{kind: cost, colums: 2}]", "did you mean \"columns\""},
        {"figures: [{kind: success, mean: true}]", "no use for \"mean\""},
        {"figures: [{kind: cost, size: 3.5}]", "is not a size"},
        {"figures: [{kind: cost, x-range: [2, 1]}]", "from a lesser number"},
        {"figures: [{kind: cost, name: ../a}]", "no slash"},
        {"figures: [{kind: cost}, {kind: cost}]", "two figures are named"},
        {"figures: [{kind: cost, problem: naer}]", "no problem \"naer\""},
        {"legend: {sts: SST}", "no planner \"sts\""},
        {"paper: [{problem: near, planner: sst, quantity: [cost, nodes], value: 1}]", "2, not 1"}};
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++) {
        write_file("s.yaml", formatted("%splanners: [sst]\n%s\n", near_goal, slips[i][0]));
        const outcome result = shell("kinobench run s.yaml -o s.db");
        assert_exit(result, 2);
        assert_contains(result.err, "s.yaml:5:");
        assert_contains(result.err, slips[i][1]);
    }
    cr_assert_not(file_exists("s.db"));
}

Test(figures, a_figure_that_cannot_be_drawn_stops_no_other)
{
    write_file("s.yaml", formatted("%splanners: [rrt, sst]\n"
                                   "figures: [{kind: tree, planner: sst}, {kind: cost}]\n",
                                   near_goal));
    assert_exit(shell("kinobench run s.yaml --only rrt -o s.db"), 0);
    const outcome result = shell("kinobench plot s.db all --format pdf -o out");
    assert_exit(result, 1);
    assert_contains(result.err, "out/tree.pdf is not drawn");
    cr_assert_str_eq(result.out, "out/cost.pdf\n");
    assert_exit(shell("kinobench query s.db 'SELECT definition FROM launches' --format csv | "
                      "sed '1d; s/^\"//; s/\"\\r*$//; s/\"\"/\"/g' > again.json && "
                      "kinobench run again.json --dry-run -o s.db"),
                0);
}

Test(figures, names_stay_text_in_every_kind_and_in_the_terminal)
{
    run("runs: 2\nbudget: {iterations: 1500}\nproblems:\n- {use: double-integrator-origin, "
        "start: [1, 0], goal: {radius: 0.5}}\n",
        "planners:\n- {use: sst, name: '" AWKWARD_NAME "', batch: {sweep: [4, 8]}}\n");
    const char *kinds[] = {"success", "cost",  "nodes",   "node-cost", "first",
                           "box",     "sweep", "profile", "tree",      "plan"};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        const char *svg = svg_of(formatted("%s --title '%s!'", kinds[i], AWKWARD_NAME));
        assert_contains(svg, ">" NAME_IN_SVG "!<");
        cr_expect_geq(occurrences(svg, NAME_IN_SVG), strcmp(kinds[i], "plan") == 0 ? 1 : 2);
        const outcome text = shell("COLUMNS=100 kinobench plot s.db %s", kinds[i]);
        assert_exit(text, 0);
        assert_contains(text.out, AWKWARD_NAME);
        cr_expect_null(strchr(text.out, '\033'));
    }
}

Test(figures, a_sweep_shows_each_median_in_the_order_of_its_values)
{
    run("runs: 3\nbudget: {iterations: 600}\nproblems:\n- {use: double-integrator-origin, "
        "goal: {radius: {sweep: [0.5, 1/4]}}}\n",
        "planners: [rrt, {use: sst, pruning_radius: {sweep: [0.8, 0.1, 0.4]}}]\n");
    const char *median = cell("SELECT CAST(median(nodes) AS INT) FROM runs WHERE problem LIKE "
                              "'%1/4%' AND planner LIKE '%0.4%'");
    svg_of("sweep -q nodes --parameter pruning_radius --parameter radius --keep");
    assert_contains(read_file("f.dat"), formatted("\n1 0 %s %s ", median, median));
    cr_assert_eq(occurrences(read_file("f.svg"), ">sst on double-integrator-origin<"), 1);

    const char *svg = svg_of("sweep -q nodes --parameter pruning_radius --keep");
    assert_contains(read_file("f.dat"), formatted("\n0.4 %s ", median));
    assert_contains(svg, ">sst<");
    assert_contains(svg, ">rrt<");
    assert_contains(svg_of("sweep -q success --parameter goal.radius"),
                    ">sst[pruning_radius=0.1]<");
    assert_exit(shell("kinobench plot s.db sweep --parameter batch"), 2);
}

Test(figures, a_repeated_tree_is_the_stored_one)
{
    run(near_goal, "planners: [rrt, sst]\n");
    const outcome result = shell("kinobench plot s.db tree -o f.svg");
    assert_exit(result, 0);
    cr_assert_null(strstr(result.err, "as this build repeats it"));
    const char *nodes = cell("SELECT nodes FROM runs WHERE planner = 'sst' ORDER BY id LIMIT 1");
    assert_contains(read_file("f.svg"), formatted(">sst, %s nodes<", nodes));
    assert_contains(read_file("f.svg"), ">least cost: time (s)<");
    assert_contains(shell("kinobench plot s.db tree --axes x,w").err, "unknown coordinate \"w\"");
}

Test(figures, the_checks_drawn_are_those_of_the_stored_run)
{
    run("runs: 1\nbudget: {iterations: 5000}\nproblems: [arm-plane, arm-table]\n",
        "planners: [sprint]\n");
    const char *svg = svg_of("checks --problem arm-plane");
    assert_contains(svg, formatted(">sprint, %s checks<",
                                   cell("SELECT steps FROM runs WHERE problem = 'arm-plane'")));
    assert_contains(svg, ">blocked<");
    assert_contains(shell("kinobench plot s.db checks --problem arm-table").err, "two joints");
}

Test(figures, a_plan_has_its_states_and_controls_and_ends_in_the_goal)
{
    run(near_goal, "planners: [sst]\n");
    const char *svg = svg_of("plan");
    assert_contains(svg, ">time (s)<");
    assert_contains(svg, ">a (m/s");
    svg_of("plan --view states --keep");
    char *rest = (char *)shell("grep -m1 -B1 '^END' f.dat").out;
    const double seconds = strtod(rest, &rest), x = strtod(rest, &rest);
    cr_expect_float_eq(seconds, strtod(cell("SELECT min(cost) FROM runs"), NULL), 1e-6);
    cr_expect_leq(fabs(x), 0.5);
    assert_exit(shell("kinobench plot s.db plan --view 3d"), 2);

    assert_exit(shell("kinobench plot s.db plan -o a.gif"), 0);
    cr_assert_eq(strncmp(read_file("a.gif"), "GIF89a", 6), 0);
    cr_expect_geq(atoi(shell("LC_ALL=C grep -aoP '\\x21\\xF9\\x04' a.gif | wc -l").out), 15);
    assert_exit(shell("kinobench plot s.db cost -o a.gif"), 2);
}

Test(figures, a_flight_is_drawn_in_three_dimensions_and_its_kept_script_draws_the_same)
{
    run("runs: 1\nbudget: {iterations: 3000, stop: first}\nplanners: [rrt]\nproblems:\n",
        "- {robot: quadrotor, world: {min: [0, 0, 0], max: [4, 4, 4]}, start: {x: 1, y: 1, z: 2},\n"
        "   goal: {state: {x: 2, y: 2, z: 2}, radius: 1}}\n");
    const char *svg = svg_of("plan --keep");
    assert_contains(svg, ">from the south-west<");
    assert_contains(svg, ">thrust4<");
    assert_exit(shell("mv f.svg drawn.svg && gnuplot f.gp && cmp f.svg drawn.svg"), 0);
}

Test(figures, the_manual_has_every_kind_and_option)
{
    static const kb_option options[] = {KB_FIGURE_OPTIONS};
    const char *manual = read_file(KB_TEST_SOURCE "/docs/reference/figures.md");
    for (size_t i = 0; kb_figure_kind_at(i); i++)
        assert_contains(manual, formatted("`%s`", kb_figure_kind_at(i)->name));
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        assert_contains(manual, formatted("`%s`", options[i].name));
}

Test(figures, long_numbers_on_an_axis_are_thinned_until_they_stand_apart)
{
    run(near_goal, "planners: [rrt]\n");
    /* "0.0001" is 0.44 in wide, and "0.0003" would stand 0.41 in or 0.56 in from it. */
    const char *crowded = svg_of("success --size 3.5in --x-range 0.0001:0.15");
    cr_assert(occurrences(crowded, ">0.0001<") == 1 && occurrences(crowded, ">0.0003<") == 0);
    assert_contains(svg_of("success --size 3.5in --x-range 0.0001:0.02"), ">0.0003<");
}

Test(figures, a_family_s_planners_come_in_the_legend_s_order)
{
    write_file("f.yaml", "problems: [{use: car-forest, instances: 2}]\nplanners: [rrt, sst]\n"
                         "runs: 1\nbudget: {iterations: 100}\nlegend: {sst: First, rrt: Second}\n");
    const char *text = output_of("kinobench run f.yaml -j 1 > /dev/null && "
                                 "kinobench plot f.db box --by family --quantity nodes");
    const char *first = strstr(text, "First"), *second = strstr(text, "Second");
    cr_assert(first && second && first < second, "%s", text);
}
