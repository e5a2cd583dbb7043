/* The command `refine` and a planner's key of that name, end to end, with mppi. */
#include "support/planning.h"
#include "support/plugins.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(refine, .init = sandbox_enter, .fini = sandbox_leave);

#define REFINE "kinobench refine --with mppi "

/* By `check`, which must accept the plan. */
static double checked_cost(const char *problem, const char *plan)
{
    return strtod(output_of(formatted("kinobench check %s %s", problem, plan)) + 12, NULL);
}

/* From rest at 4 to rest at 0, in twice the time that it needs. */
static void write_slow_plan(void)
{
    write_file("p.yaml",
               "{robot: double-integrator, start: [4, 0], goal: {state: [0, 0], radius: 0.1}}");
    write_file("slow.json",
               "{edges: [{control: [-0.25], duration: 4}, {control: [0.25], duration: 4}]}");
}

Test(refine, nears_the_closed_form_from_a_slow_plan_and_from_none)
{
    const double least = double_integrator_least_time(4, 0, 0.1);
    write_slow_plan();
    write_file("empty.json", "{edges: []}");
    assert_contains(output_of(REFINE "p.yaml slow.json --iterations 50000 -o a.json"), "refined");
    assert_contains(output_of(REFINE "p.yaml empty.json --iterations 50000 -o b.json"), "repaired");
    const double costs[] = {checked_cost("p.yaml", "a.json"), checked_cost("p.yaml", "b.json")};
    for (size_t i = 0; i < 2; i++)
        cr_expect(costs[i] >= least && costs[i] < 1.03 * least, "%g against %g", costs[i], least);
}

Test(refine, gives_a_valid_plan_back_if_it_finds_no_better)
{
    write_slow_plan();
    assert_contains(output_of(REFINE "p.yaml - --iterations 3 -o same.json <slow.json"),
                    "found nothing better");
    cr_expect_eq(checked_cost("p.yaml", "same.json"), 8);
}

Test(refine, repairs_controls_past_their_limits_and_negative_durations)
{
    write_slow_plan();
    write_file("wild.json", "{cost: 1, edges: [{control: [-9], duration: 2}, {control: [0], "
                            "duration: -1}, {control: [9], duration: 2}]}");
    output_of(REFINE "p.yaml wild.json --iterations 1 -o plan.json");
    cr_expect_eq(checked_cost("p.yaml", "plan.json"), 4);
}

/* The controls alone go nowhere, and the straight way to the goal is through three walls. */
Test(refine, follows_the_states_of_a_guess_with_gaps)
{
    output_of("kinobench solve car-walls -p dirt --iterations 20000 -o plan.json && sed -E "
              "'s/\"control\": \\[[^]]*\\]/\"control\": [0, 0]/' plan.json >gaps.json && sed -E "
              "'s/, \"state\": \\[[^]]*\\]//' gaps.json >blind.json");
    assert_contains(output_of(REFINE "car-walls gaps.json --iterations 60000 -o mended.json"),
                    "repaired");
    cr_expect_lt(checked_cost("car-walls", "mended.json"), 40);

    write_file("old.json", "old");
    const outcome blind = shell(REFINE "car-walls blind.json --iterations 60000 -o old.json");
    assert_exit(blind, 1);
    assert_contains(blind.out, "could not repair the plan");
    assert_contains(blind.out, "outside the goal");
    cr_expect_str_eq(read_file("old.json"), "old");
}

Test(refine, repairs_a_dynobench_trajectory_that_has_jumps)
{
    const char *problem = test_data("dynobench/envs/unicycle1_v0/bugtrap_0.yaml");
    const char *guess =
        test_data("dynobench/envs/unicycle1_v0/bugtrap_0/idbastar_v0_db_solution_v0.yaml");
    assert_contains(
        output_of(formatted(REFINE "%s %s --iterations 200000 -o plan.json", problem, guess)),
        "repaired");
    cr_expect_lt(checked_cost(problem, "plan.json"), 30);
}

Test(refine, smoothness_calms_the_controls)
{
    write_slow_plan();
    output_of(REFINE "p.yaml slow.json --iterations 30000 --set smoothness=20 -o calm.json");
    /* With the acceleration a, the objective is about 4 / sqrt(a) + 20 a, which is least at 0.215.
     */
    cr_expect_gt(checked_cost("p.yaml", "calm.json"), 6);
    cr_expect_str_neq(read_file("calm.json"),
                      output_of(REFINE "p.yaml slow.json --iterations 1 -o -"));
}

Test(refine, gives_the_same_plan_on_ode_in_any_number_of_threads)
{
    write_file("p.yaml", "{use: rover-hills, goal: {state: {x: 5, y: 5}}}");
    write_file("slow.json", "{edges: [{control: [4, 4], duration: 3.5}]}");
    output_of(REFINE "p.yaml slow.json --iterations 1500 -o one.json");
    output_of(REFINE "p.yaml slow.json --iterations 1500 -o two.json --set threads=2");
    cr_expect_lt(checked_cost("p.yaml", "one.json"), 3);
    cr_expect_str_eq(read_file("one.json"), read_file("two.json"));
}

Test(refine, bad_input_is_named)
{
    const char *const cases[][2] = {
        {"refine p.yaml slow.json --with mpi", "did you mean \"mppi\""},
        {"refine p.yaml slow.json --with none", "needs an optimiser"},
        {"refine p.yaml slow.json --with mppi --set sample=8", "did you mean \"samples\""},
        {"refine p.yaml slow.json --time 0", "above 0"},
        {"refine car-walls slow.json", "slow.json:1:"},
        {"refine p.yaml long.json", "longer than the limit"},
        {"solve p.yaml --set refiner=mppi", "did you mean \"refine\""},
        {"solve p.yaml --set refine.samples=8", "\"use\""},
        {"solve p.yaml --set 'refine=[mppi, mppi]'", "one optimiser"},
        {"solve p.yaml --refine mppi --set refine.samples=1", "samples: must be"},
        {"solve ugv-unseen-forest -p keasl --refine mppi", "has an episode"},
    };
    write_slow_plan();
    write_file("long.json", "{edges: [{control: [0], duration: 1e30}]}");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome result = shell("kinobench %s", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
    }
}

Test(refine, in_a_suite_it_is_labelled_hashed_repeated_and_exported)
{
    write_file("s.yaml",
               "{name: s, runs: 1, budget: {time: 60ms}, problems: [double-integrator-origin],"
               " planners: [rrt, {use: rrt, refine: mppi},"
               "  {use: rrt, refine: {use: mppi, samples: {sweep: [16, 8]}}},"
               "  {use: rrt, name: r, refine: {sweep: [none, mppi]}}]}");
    output_of("kinobench run s.yaml -o s.db");
    cr_expect_str_eq(
        output_of("kinobench query s.db --format csv 'SELECT planner, dense_rank() OVER (ORDER BY "
                  "planner_parameters) FROM runs ORDER BY 1' | tail -n +2 | tr -d '\"\\r'"),
        "r[refine=mppi],1\nr[refine=none],3\nrrt,3\nrrt[refine=mppi,refine.samples=16],1\n"
        "rrt[refine=mppi,refine.samples=8],2\nrrt[refine=mppi],1\n");
    for (int run = 1; run <= 3; run++)
        assert_contains(output_of(formatted("kinobench rerun s.db %d", run)), "bit-identical");
    const char *counts = "SELECT count(*), count(DISTINCT experiment) FROM runs";
    cr_expect_str_eq(queried("s.db", counts), "6,3\n");
    output_of("kinobench export s.db --suite out && kinobench run out/*.yaml -o s.db");
    cr_expect_str_eq(queried("s.db", counts), "6,3\n");
}

Test(refine, tune_searches_its_parameters_with_the_planners)
{
    write_file("s.yaml", "{name: s, runs: 1, budget: {iterations: 4000}, problems: "
                         "[double-integrator-origin], planners: ["
                         "{use: rrt, goal_bias: {tune: [0.1, 0.2]}, refine: {use: mppi, samples: "
                         "{tune: [5, 9]}}}]}");
    assert_contains(output_of("kinobench tune s.yaml --candidates 2 --runs 1"), " refine.samples=");
    output_of("kinobench run s-tuned.yaml -o s.db");
    cr_expect_str_eq(
        queried("s.db", "SELECT json_extract(planner_parameters, '$.refine.samples') BETWEEN 5 AND "
                        "9, json_extract(planner_parameters, '$.goal_bias') >= 0.1 FROM runs"),
        "1,1\n");
}

/* It counts no iterations, states no cost, and never ends. */
Test(refine, a_commands_plan_is_refined)
{
    write_slow_plan();
    write_file("once.sh", "echo \"{\\\"plan\\\": $(cat slow.json)}\"; exec sleep 60");
    write_file("s.yaml", "{name: s, runs: 1, budget: {time: 1s}, problems: "
                         "[p.yaml], planners: [{command: [sh, once.sh], refine: mppi}]}");
    output_of("kinobench run s.yaml -o s.db");
    cr_expect_str_eq(queried("s.db", "SELECT first_cost, cost < 7 FROM runs"), "8,1\n");
}

Test(refine, an_arms_shortcuts_come_first)
{
    const char *solve = "kinobench solve arm-single-box -p rrt-connect --iterations 3000 --set "
                        "parameters.shortening=100 -o -";
    const char *line = strstr(shell("%s --refine mppi", solve).err, "first plan");
    cr_assert(line);
    cr_expect(strncmp(line, strstr(shell("%s", solve).err, "first plan"), strcspn(line, ",")) == 0);
}
