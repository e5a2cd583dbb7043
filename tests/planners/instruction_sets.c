/* Whole searches, since a young tree puts the index in states that uniform entries never do. */
#include "core/isa.h"
#include "support/planning.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static void assert_same_on_each(const char *problem, const char *planner)
{
    const test_planner *first = NULL;
    for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
        setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
        test_planner *run = start_planner(problem, planner, 3);
        advance_to(run, 1500);
        first = first ? first : run;
        cr_assert(run->report.nodes == first->report.nodes &&
                      run->report.mean_node_cost == first->report.mean_node_cost &&
                      run->simulator->steps == first->simulator->steps,
                  "%s on %s with %s", planner, problem, kb_isa_name(isa));
    }
}

Test(instruction_sets, a_search_grows_the_same_tree_on_each)
{
    const char *problems[] = {"pendulum-swingup", "car-walls", "acrobot-swingup",
                              "quadrotor-window"};
    for (size_t i = 0; i < sizeof problems / sizeof *problems; i++) {
        assert_same_on_each(problems[i], "rrt");
        assert_same_on_each(problems[i], "sst");
        assert_same_on_each(problems[i], "dirt");
    }
}
