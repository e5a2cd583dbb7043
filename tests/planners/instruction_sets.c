/* Whole searches, since a young tree puts the index in states that uniform entries never do. */
#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/base/isa.h"
#include "planners/planners.h"
#include "support/planning.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static const struct {
    const char *problem, *capability; /* what a planner must need to be tried on it */
    uint64_t iterations;
} trials[] = {
    {"pendulum-swingup", "", 1500},
    {"car-walls", "", 1500},
    {"acrobot-swingup", "", 1500},
    {"quadrotor-window", "", 1500},
    {"arm-table", "lines", 3000},
    {"arm-single-box", "body spheres", 30},
    {"'helicopter-mountains#2'", "steering", 400},
    {"'ugv-forest#1'", "lattice", 20000},
    {"car-parking-lot", "free motion", 150000},
    {"quadrotor-window", "free motion", 100000},
};

typedef struct fingerprint {
    size_t state_bytes;
    uint64_t hash;
} fingerprint;

static void add_node(void *context, const kb_branch *branch)
{
    fingerprint *print = context;
    print->hash = kb_hash_bytes(print->hash, branch->to, print->state_bytes);
    print->hash = kb_hash_bytes(print->hash, &branch->cost, sizeof branch->cost);
}

/* Of the best plan's cost, the work done, and every node that the planner can list. */
static uint64_t hash_search(const char *problem, const kb_algorithm *algorithm, uint64_t iterations)
{
    test_planner *run = start_planner(problem, algorithm->name, 3);
    advance_to(run, iterations);
    cr_assert_gt(run->report.nodes, 2, "%s on %s", algorithm->name, problem);
    const double totals[] = {best_cost(run), run->report.mean_node_cost, (double)run->report.nodes,
                             (double)run->simulator->steps};
    fingerprint print = {run->simulator->problem->states.size * sizeof(double),
                         kb_hash_bytes(0, totals, sizeof totals)};
    if (algorithm->list_tree)
        algorithm->list_tree(run->object, add_node, &print);
    return print.hash;
}

static void assert_same_on_each(const char *problem, const kb_algorithm *algorithm,
                                uint64_t iterations)
{
    setenv("KINOBENCH_ISA", kb_isa_name(KB_ISA_BASELINE), 1);
    const uint64_t baseline = hash_search(problem, algorithm, iterations);
    for (kb_isa isa = KB_ISA_BASELINE + 1; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
        setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
        cr_assert_eq(hash_search(problem, algorithm, iterations), baseline, "%s on %s with %s",
                     algorithm->name, problem, kb_isa_name(isa));
    }
}

Test(instruction_sets, every_planner_grows_the_same_tree_on_each)
{
    if (!kb_isa_supported(KB_ISA_BASELINE + 1))
        cr_skip_test("this processor has only the baseline");
    for (size_t a = 0; kb_algorithm_at(a); a++) {
        const kb_algorithm *algorithm = kb_algorithm_at(a);
        if (algorithm->external)
            continue;
        bool tried = false;
        for (size_t i = 0; i < KB_COUNT(trials); i++) {
            if (strcmp(trials[i].capability, algorithm->needs.name ? algorithm->needs.name : "") !=
                0)
                continue;
            assert_same_on_each(trials[i].problem, algorithm, trials[i].iterations);
            tried = true;
        }
        cr_assert(tried, "no problem here has what %s needs", algorithm->name);
    }
}
