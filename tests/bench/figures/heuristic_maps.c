#include "support/sandbox.h"

#include <criterion/criterion.h>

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
