#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(heuristic_maps, .init = sandbox_enter, .fini = sandbox_leave);

Test(heuristic_maps, are_drawn_for_a_workspace_and_the_build_is_timed)
{
    write_file("s.yaml", "{problems: [car-walls, pendulum-swingup], planners: [isst], runs: 1,"
                         " budget: {iterations: 100}}");
    assert_exit(shell("kinobench run s.yaml -o s.db"), 0);
    const outcome timed = shell("kinobench query s.db \"SELECT problem FROM runs JOIN measurements"
                                " ON run_id = id WHERE name = 'heuristic_seconds' AND value > 0"
                                " AND value < seconds\" --format csv");
    assert_contains(timed.out, "car-walls");

    assert_exit(shell("kinobench plot s.db heuristic --problem car-walls -o h.svg"), 0);
    assert_contains(read_file("h.svg"), "remaining cost");
    assert_exit(shell("kinobench plot s.db quality --problem car-walls -o q.svg"), 0);
    assert_contains(read_file("q.svg"), "best plan 1.05");

    const outcome refused = shell("kinobench plot s.db heuristic --problem 'pend*' -o p.svg");
    assert_exit(refused, 2);
    assert_contains(refused.err, "no position to map");
}

Test(heuristic_maps, a_square_world_is_drawn_square)
{
    write_file("s.yaml", "{problems: [car-walls], planners: [rrt], runs: 1, budget: {steps: 9}}");
    assert_exit(shell("kinobench run s.yaml && "
                      "kinobench plot s.db heuristic --size 3.5in --keep -o h.svg"),
                0);
    const outcome sides = shell("grep -E '^panel_(width|height) =' h.gp | cut -d= -f2 | uniq -c");
    assert_contains(sides.out, " 2 ");
}

/* The script of a map from (-7, 0, 0) to within 0.5 of (7, 0, 0), round a ball that keeps the
 * robot's centre 5 from the origin. The world is lopsided, so that a map cannot be flipped. */
static const char *map_of(const char *kind, bool in_space)
{
    write_file("s.yaml",
               formatted("{planners: [rrt], runs: 1, budget: {steps: 9}, problems: [{name: ball, "
                         "cost: distance, start: {x: -7}, %s}]}",
                         in_space
                             ? "robot: quadrotor, goal: {state: {x: 7, y: 0, z: 0}, radius: 0.5}, "
                               "world: {min: [-8, -7, -6], max: [8, 9, 9], obstacles: [{type: "
                               "sphere, center: [0, 0, 0], radius: 4.75}]}"
                             : "robot: car, parameters: {shape: disc, radius: 0.25}, goal: {state: "
                               "{x: 7, y: 0}, radius: 0.5}, world: {min: [-8, -7], max: [8, 9], "
                               "obstacles: [{type: sphere, center: [0, 0], radius: 4.75}]}"));
    const outcome drawn =
        shell("rm -f s.db; kinobench run s.yaml && kinobench plot s.db %s --keep -o m.svg", kind);
    assert_exit(drawn, 0);
    /* Each block of cells goes back to where the script uses it. */
    return shell("awk '/^[$]/ { block = $1 } FNR == NR { cells[block, ++rows[block]] = $0; next } "
                 "/^set print [$]field;/ { sub(\";\", \"\", $5); "
                 "for (i = 1; i <= rows[$5]; i++) print cells[$5, i] } 1' m.dat m.gp")
        .out;
}

static double next_number(const char **script, const char *before)
{
    const char *found = strstr(*script, before);
    cr_assert_not_null(found, "%s", before);
    char *end = NULL;
    const double value = strtod(found + strlen(before), &end);
    *script = end;
    return value;
}

/* The heuristic if `ratio` is 0, or else the quality with a best plan of so many times the optimum.
 */
static double expected_at(const double *point, double ratio)
{
    const double to_go = fmax(way_round(point, 5) - 0.5, 0);
    const double come = way_round((double[]){-point[0], point[1], point[2]}, 5);
    const double optimum = way_round((double[]){-7, 0, 0}, 5) - 0.5;
    return ratio == 0 ? to_go : fmin(1, optimum / (come / ratio + to_go));
}

/* Takes the script's next panel, which is square, as gnuplot would place its cells. */
static void assert_panel(const char **script, double z, double ratio)
{
    const double x = next_number(script, "\nx_first ="), y = next_number(script, "\ny_first =");
    const double dx = next_number(script, "\nx_step ="), dy = next_number(script, "\ny_step =");
    const int side = (int)lround(16 / dx);
    double drawn = 0, exact = 0;
    for (int i = 0; i < side * side; i++) {
        const double value = next_number(script, i == 0 ? " << END" : "");
        const int column = i % side, row = i / side;
        const double at[] = {x + column * dx, y + row * dy, z};
        const double away = hypot(hypot(at[0], at[1]), z);
        if (away < 4.99 && !isnan(value))
            cr_assert_fail("(%g, %g, %g) is coloured, though the robot does not fit", at[0], at[1],
                           z);
        if (away < 5.01 || fabs(at[0]) > 7.7 || fabs(at[1] - 1) > 7.7)
            continue;
        const double truth = expected_at(at, ratio);
        /* A roadmap's way is never much shorter. In space its points are metres apart. */
        const double over = z == 0 ? 0.2 * truth + 0.1 : 3;
        if (!(ratio == 0 ? value > 0.95 * truth - 0.1 && value < truth + over
                         : fabs(value - truth) < 0.08))
            cr_assert_fail("%g against %g at (%g, %g, %g)", value, truth, at[0], at[1], z);
        drawn += value;
        exact += truth;
    }
    cr_assert_float_eq(drawn / exact, 1, z == 0 ? 0.025 : 0.06, "%g", drawn / exact);
}

Test(heuristic_maps, each_cell_holds_the_way_round_a_ball)
{
    const char *script = map_of("heuristic", false);
    assert_panel(&script, 0, 0);
    script = map_of("heuristic", true);
    for (int slice = 0; slice < 3; slice++)
        assert_panel(&script, -3.5 + 5 * slice, 0);
}

Test(heuristic_maps, each_cell_holds_the_quality_of_a_node_that_came_the_shortest_way)
{
    const char *script = map_of("quality", false);
    assert_panel(&script, 0, 3);
    assert_panel(&script, 0, 1.5);
    assert_panel(&script, 0, 1.05);
}
