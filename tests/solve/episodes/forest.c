#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static const kb_resolved_problem *forest(const char *keys)
{
    return test_problem(
        formatted("{robot: ugv, start: [5, 5, 0], goal: {state: {x: 55, y: 25}, radius: 1},"
                  " world: {min: [0, 0], max: [60, 30], forest: {spacing: 1, %s}}}",
                  keys));
}

Test(forest, has_a_tree_in_the_share_of_plots_that_is_asked_for)
{
    cr_assert_eq(forest("cover: 0, lone_trees: 0")->world.obstacle_count, 0);
    cr_assert_eq(
        forest("cover: 0.25, lone_trees: 0, clearing: 0, max_radius: 0.15")->world.obstacle_count,
        450);
    const size_t lone = forest("cover: 0, lone_trees: 0.1")->world.obstacle_count;
    cr_assert(lone > 135 && lone < 215, "%zu", lone);
}

Test(forest, leaves_clearings_and_reads_back_from_its_keys_alone)
{
    const kb_resolved_problem *full = forest("cover: 1, clearing: 2");
    for (size_t i = 0; i < full->world.obstacle_count; i++) {
        const kb_obstacle *tree = &full->world.obstacles[i];
        cr_assert_geq(hypot(tree->center[0] - 5, tree->center[1] - 5) - tree->radius, 2);
        cr_assert_geq(hypot(tree->center[0] - 55, tree->center[1] - 25) - tree->radius, 2);
    }
    cr_assert(full->world.obstacle_count > 1750 && strlen(full->json) < 3000);
    cr_assert_eq(test_problem(full->json)->hash, full->hash);
    cr_assert_neq(forest("cover: 1, clearing: 2, seed: 2")->hash, full->hash);
}
