/* Obstacles that move, as a user meets them. */
#include "support/moving.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static void set_up(void)
{
    sandbox_with_plugins();
    write_file("door.yaml", "{" SHUT_DOOR "}");
}

TestSuite(moving, .init = set_up, .fini = sandbox_leave);

static double cost_of(const char *arguments)
{
    const char *json = output_of(formatted("kinobench %s -o -", arguments));
    return strtod(strstr(json, "\"cost\":") + strlen("\"cost\":"), NULL);
}

Test(moving, optimisers_reach_the_door_just_as_it_opens)
{
    const double rough = cost_of("solve door.yaml -p rrt --iterations 3000");
    output_of("kinobench solve door.yaml -p rrt --iterations 3000 -o rough.json");
    const char *const commands[] = {"solve door.yaml -p kinopt",
                                    "refine door.yaml rough.json --with ilqr",
                                    "refine door.yaml rough.json --with mppi"};
    for (size_t i = 0; i < 3; i++) {
        const double cost = cost_of(formatted("%s --iterations 400000", commands[i]));
        cr_expect(cost >= SHUT_DOOR_SECONDS && cost < rough && cost < 1.1 * SHUT_DOOR_SECONDS,
                  "%s: %g, from %g", commands[i], cost, rough);
    }
}

Test(moving, a_plan_reads_in_a_world_where_nothing_moves_and_back)
{
    write_file("empty.yaml", "{use: door.yaml, world: {obstacles: []}}");
    output_of("kinobench solve door.yaml -p dirt --iterations 5000 -o slow.json && "
              "kinobench check empty.yaml slow.json && "
              "kinobench solve empty.yaml -p dirt --iterations 5000 -o fast.json");
    const outcome hasty = shell("kinobench check door.yaml fast.json 2>&1");
    assert_exit(hasty, 1);
    assert_contains(hasty.out, "obstacle 1 (a moving box)");
}

Test(moving, runs_are_stored_repeated_and_animated)
{
    write_file("s.yaml", "{problems: [door.yaml], planners: [dirt], runs: 1, budget: {iterations: "
                         "5000}}");
    output_of("kinobench run s.yaml -j 1 && rm door.yaml");
    assert_contains(output_of("kinobench rerun s.db 1"), "bit-identical");
    output_of("kinobench plot s.db plan -o plan.svg && grep -c '>moving<' plan.svg");
}

Test(moving, what_cannot_understand_them_is_refused)
{
    write_file("s.yaml", "{problems: [door.yaml], planners: [{name: mine, command: 'true'}]}");
    const char *const cases[][2] = {
        {"run s.yaml", "a command cannot plan for door, which has moving obstacles"},
        {"solve door.yaml --plugin twins.so -p twin-rrt", "does not set understands_time"},
        {"solve ugv-forest -p keasl --set 'world.obstacles=[{type: sphere, radius: 1, path: [{t: "
         "0, "
         "center: [-9, -9]}]}]'",
         "which has moving obstacles: it joins states without regard to the time"},
        {"solve ugv-unseen-forest --set 'world.obstacles=[{type: sphere, radius: 1, path: [{t: 0, "
         "center: [-9, -9]}]}]'",
         "cannot hold obstacles that move"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome result = shell("kinobench %s", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
    cr_expect_geq(cost_of("solve door.yaml --plugin planner.so -p greedy-rrt --iterations 30000"),
                  SHUT_DOOR_SECONDS);
}

#define CORRIDOR                                                                                   \
    "{" PUCK ", start: [1, 0.5], goal: {state: {x: 4}, radius: 0.5}, episode: {cycle_iterations: " \
    "2000}, world: {min: [0, 0], max: [5, 1], obstacles: [{type: box, size: [2, 1], path: "        \
    "[%s]}]}}"

Test(moving, an_episode_foresees_what_keeps_its_velocity)
{
    /* It is in the corridor from 0.5 s to 4.5 s, before which the puck cannot pass x = 1.75. */
    write_file("e.yaml",
               formatted(CORRIDOR, "{t: 0, center: [3, -0.75]}, {t: 20, center: [3, 9.25]}"));
    const double cost = cost_of("solve e.yaml -p dirt");
    cr_expect(cost > 4.5 && cost < 8, "%g", cost);
}

Test(moving, an_episode_is_surprised_by_a_turn_unless_the_paths_are_known)
{
    write_file("e.yaml",
               formatted(CORRIDOR, "{t: 1.6, center: [3, 3]}, {t: 1.7, center: [3, 0.5]}, "
                                   "{t: 4, center: [3, 0.5]}, {t: 4.1, center: [3, 3]}"));
    const outcome blind = shell("kinobench solve e.yaml -p dirt 2>&1");
    assert_exit(blind, 1);
    assert_contains(blind.out, "is in collision with obstacle 1 (a moving box)");
    cr_expect_gt(cost_of("solve e.yaml -p dirt --set episode.known_paths=true"), 4 + 1.75);
}
