#include "bench/suites/suite.h"

#include "core/base/array.h"
#include "results/store/record.h"
#include "support/engines.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

static kb_suite suites[64];
static size_t suite_count;
static kb_error error;

static void leave(void)
{
    for (size_t i = 0; i < KB_COUNT(suites); i++)
        kb_suite_free(&suites[i]);
    sandbox_leave();
}

TestSuite(suite_file, .init = sandbox_enter, .fini = leave);

static const kb_suite *flagged(const char *text, kb_suite_flags flags)
{
    cr_assert_eq(kb_suite_parse(text, &flags, &suites[suite_count], &error), KB_OK, "%s",
                 error.message);
    return &suites[suite_count++];
}

static const kb_suite *parsed(const char *text)
{
    return flagged(text, (kb_suite_flags){0});
}

static const char *pairs(const kb_suite *suite)
{
    const char *text = "";
    for (size_t i = 0; i < suite->experiment_count; i++)
        text =
            formatted("%s%s%s/%s", text, i > 0 ? " " : "",
                      suite->experiments[i].problem->problem.name, suite->experiments[i].planner);
    return text;
}

static double parameter(const kb_experiment *experiment, const char *name)
{
    return experiment->parameters[kb_parameters_find(experiment->algorithm->parameters, name)];
}

Test(suite_file, every_built_in_reads_back_to_the_same_experiments)
{
    cr_assert_not_null(kb_builtin_suites[0].name);
    for (const kb_embedded *file = kb_builtin_suites; file->name; file++) {
        if (!can_read_builtin(file->text))
            continue;
        const kb_suite *first = parsed(file->text), *second = parsed(first->json);
        cr_assert_str_eq(first->json, second->json);
        cr_assert_str_eq(pairs(first), pairs(second));
        for (size_t i = 0; i < first->experiment_count; i++)
            cr_assert_str_eq(first->experiments[i].hash, second->experiments[i].hash);
    }
}

static const char own_keys[] =
    "problems:\n"
    "  - car-walls\n"
    "  - {use: car-maze, cost: {sweep: [time, effort]}, budget: {iterations: 50},\n"
    "     planners: [{use: sst, name: s, batch: {sweep: [1, 2]}}]}\n"
    "planners: [rrt]\n"
    "legend: {rrt: RRT, 's[batch=1]': One}\n"
    "budget: {time: 3s, memory: 1GB}";

Test(suite_file, a_problems_entry_can_have_its_own_planners_and_budget)
{
    const kb_suite *suite = parsed(own_keys), *again = parsed(suite->json);
    cr_assert_str_eq(pairs(suite),
                     "car-walls/rrt car-maze[cost=time]/s[batch=1] car-maze[cost=time]/s[batch=2] "
                     "car-maze[cost=effort]/s[batch=1] car-maze[cost=effort]/s[batch=2]");
    cr_assert_str_eq(suite->experiments[0].budget_json, "{\"time\":3,\"memory\":1000000000}");
    cr_assert_str_eq(suite->experiments[4].budget_json,
                     "{\"iterations\":50,\"memory\":1000000000}");
    cr_assert_str_eq(pairs(again), pairs(suite));
    for (size_t i = 0; i < suite->experiment_count; i++)
        cr_assert_str_eq(again->experiments[i].hash, suite->experiments[i].hash);
}

Test(suite_file, flags_change_a_problems_own_planners_and_budget_too)
{
    char *only[] = {"s[batch=2]"};
    const kb_suite *suite =
        flagged(own_keys, (kb_suite_flags){.time = "7s", .only = only, .only_count = 1});
    cr_assert_str_eq(pairs(suite),
                     "car-maze[cost=time]/s[batch=2] car-maze[cost=effort]/s[batch=2]");
    cr_assert_str_eq(suite->experiments[1].budget_json, "{\"time\":7,\"memory\":1000000000}");
    cr_assert_str_eq(pairs(parsed(suite->json)), pairs(suite));
}

Test(suite_file, sweeps_give_every_combination_with_its_label)
{
    const kb_suite *suite = parsed("problems: [{use: car-walls, name: c, parameters: {radius: "
                                   "{sweep: [0.1, .2]}}, edge_steps: {sweep: [[1, 9]]}}]\n"
                                   "planners: [{use: sst, pruning_radius: {sweep: [0.1, 0.2]}}]");
    cr_assert_str_eq(pairs(suite),
                     "c[parameters.radius=0.1,edge_steps=[1,9]]/sst[pruning_radius=0.1] "
                     "c[parameters.radius=0.1,edge_steps=[1,9]]/sst[pruning_radius=0.2] "
                     "c[parameters.radius=.2,edge_steps=[1,9]]/sst[pruning_radius=0.1] "
                     "c[parameters.radius=.2,edge_steps=[1,9]]/sst[pruning_radius=0.2]");
    for (size_t i = 0; i < 4; i++) {
        const kb_experiment *experiment = &suite->experiments[i];
        cr_assert_eq(experiment->problem->robot.shape.parts[0].radius, i < 2 ? 0.1 : 0.2);
        cr_assert_eq(parameter(experiment, "pruning_radius"), i % 2 ? 0.2 : 0.1);
        cr_assert_str_eq(experiment->hash, parsed(suite->json)->experiments[i].hash);
    }
    cr_assert_str_eq(
        pairs(parsed("problems: {use: car-walls, start: [{sweep: [1, 2]}, 2, 0, 0, 0]}\n"
                     "planners: {use: {sweep: [rrt]}}")),
        "car-walls[start.0=1]/rrt car-walls[start.0=2]/rrt");
}

Test(suite_file, a_parameter_comes_from_the_suite_then_the_hints_then_its_default)
{
    const kb_experiment *experiments =
        parsed("problems: [car-walls, {use: car-walls, name: bare, hints: null}]\n"
               "planners: [{use: sst, selection_radius: 2}]")
            ->experiments;
    cr_assert_eq(parameter(&experiments[0], "selection_radius"), 2);
    cr_assert_eq(parameter(&experiments[0], "pruning_radius"), 0.4);

    const kb_parameter *declared = experiments[1].algorithm->parameters;
    const double derived = declared[kb_parameters_find(declared, "pruning_radius")].derive(
        &experiments[1].problem->problem);
    cr_assert(derived > 0 && derived != 0.4);
    cr_assert_eq(parameter(&experiments[1], "pruning_radius"), derived);
    for (; declared->name; declared++)
        assert_contains(experiments[1].planner_parameters, declared->name);
}

/* A database that holds these runs must not take them for new ones. */
Test(suite_file, hashes_stay_as_they_were_released)
{
    const kb_experiment *experiments =
        parsed("{problems: [car-walls], planners: [rrt, sst, isst]}")->experiments;
    const char *const released[] = {"80cd4ab7df77e60b", "79968e2cfd4ec1cd", "8bb735fdb45ed47a"};
    for (size_t i = 0; i < 3; i++)
        cr_assert_str_eq(experiments[i].hash, released[i]);
}

static const char *hash_of(const char *problem, const char *planner, const char *rest)
{
    return parsed(formatted("problems: {use: car-walls, %s}\nplanners: {use: rrt, %s}\n%s", problem,
                            planner, rest))
        ->experiments->hash;
}

Test(suite_file, the_hash_follows_what_changes_a_run_and_nothing_else)
{
    const char *plain = hash_of("", "", "");
    cr_assert_str_eq(plain,
                     hash_of("name: a, time_step: 20ms, hints: {pruning_radius: 1}",
                             "name: b, goal_bias: 5e-2", "runs: 3\nseed: 9\nbudget: {time: 10}"));
    const char *others[] = {hash_of("cost: effort", "", ""),
                            hash_of("goal: {radius: 0.5000000000000001}", "", ""),
                            hash_of("hints: {goal_bias: 0.5}", "", ""),
                            hash_of("", "batch: 1", ""),
                            hash_of("", "", "budget: {time: 11}"),
                            hash_of("", "", "budget: {iterations: 10}"),
                            hash_of("", "", "budget: {steps: 10}"),
                            hash_of("", "", "budget: {memory: 1GB}"),
                            hash_of("", "", "budget: {stop: first}"),
                            plain};
    for (size_t i = 0; i < KB_COUNT(others); i++) {
        for (size_t j = 0; j < i; j++)
            cr_assert_str_neq(others[i], others[j], "%zu and %zu", i, j);
    }
}

Test(suite_file, globs_are_relative_to_the_suite_and_skip_it)
{
    shell("mkdir 'set [1]'");
    write_file("set [1]/b.yaml", "use: car-walls");
    write_file("set [1]/a.yaml", "use: pendulum-swingup");
    write_file("set [1]/night.yaml", "problems: [{use: ./*.yaml, cost: effort}]\nplanners: [rrt]");
    cr_assert_eq(kb_suite_load("set [1]/night.yaml", NULL, suites, &error), KB_OK, "%s",
                 error.message);
    cr_assert_str_eq(suites->name, "night");
    cr_assert_str_eq(pairs(suites), "a/rrt b/rrt");
    cr_assert_eq(suites->problems[1]->problem.cost, KB_COST_EFFORT);
}

Test(suite_file, flags_replace_the_limits_and_select_pairs)
{
    const char *text = "problems: [car-walls, pendulum-swingup]\nplanners: [rrt, {use: sst, batch: "
                       "{sweep: [1]}}]\n"
                       "runs: 5\nbudget: {time: 15m, steps: 9, memory: 2GB, stop: first}";
    const kb_suite *suite =
        flagged(text, (kb_suite_flags){.runs = "2", .seed = "7", .iterations = "1e6"});
    const kb_budget budget = suite->experiments->budget;
    cr_assert(suite->runs == 2 && suite->seed == 7 && budget.iterations == 1000000);
    cr_assert(budget.seconds == 0 && budget.steps == 0 && budget.bytes == 2000000000 &&
              budget.stop_first);

    char *cases[][2] = {{"car-*", "car-walls/rrt car-walls/sst[batch=1]"},
                        {"sst[batch=1]", "car-walls/sst[batch=1] pendulum-swingup/sst[batch=1]"},
                        {"p*/rrt", "pendulum-swingup/rrt"}};
    for (size_t i = 0; i < KB_COUNT(cases); i++)
        cr_assert_str_eq(pairs(flagged(text, (kb_suite_flags){.only = cases[i], .only_count = 1})),
                         cases[i][1]);

    const kb_suite_flags idle = {.only = (char *[]){"boat"}, .only_count = 1}, zero = {.time = "0"};
    cr_assert_eq(kb_suite_parse(text, &idle, &suites[suite_count++], &error), KB_BAD_INPUT);
    assert_contains(error.message, "matches no problem");
    cr_assert_eq(kb_suite_parse(text, &zero, &suites[suite_count++], &error), KB_BAD_INPUT);
    assert_contains(error.message, "--time: ");
}

Test(suite_file, settings_give_the_experiment_that_a_suite_would)
{
    char *settings[] = {"pruning_radius=0.1", "goal.radius=0.2", "start=[1, 1, 0, 0, 0]",
                        "start.y=3", "hints=null"};
    const kb_suite_flags flags = {
        .engine = "analytic", .settings = settings, .setting_count = KB_COUNT(settings)};
    cr_assert_eq(kb_suite_single("car-walls", "sst", &flags, &suites[suite_count++], &error), KB_OK,
                 "%s", error.message);
    cr_assert_str_eq(
        suites->experiments->hash,
        parsed(
            "problems: {use: car-walls, goal: {radius: 0.2}, start: [1, 3, 0, 0, 0], hints: null}\n"
            "planners: {use: sst, pruning_radius: 0.1}")
            ->experiments->hash);

    char *cases[][2] = {{"prunning_radius=1", "--set prunning_radius=1: unknown parameter"},
                        {"time_stp=1", "did you mean \"time_step\"?"},
                        {"batch=1.5", "whole number"},
                        {"batch", "KEY=VALUE"},
                        {"batch={sweep: [1, 2]}", "needs a suite"}};
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_suite_flags bad = {.settings = cases[i], .setting_count = 1};
        cr_assert_eq(kb_suite_single("car-walls", "sst", &bad, &suites[suite_count++], &error),
                     KB_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

Test(suite_file, a_robot_that_lacks_a_needed_capability_is_refused)
{
    kb_experiment experiment = *parsed("problems: car-walls\nplanners: rrt")->experiments;
    kb_algorithm needy = *experiment.algorithm;
    needy.needs = (kb_capability){.name = "steer", .version = 1};
    experiment.algorithm = &needy;
    cr_assert_eq(
        kb_experiment_settle(&experiment, &(kb_yaml){KB_YAML_MAP}, &suites->memory, &error),
        KB_BAD_INPUT);
    assert_contains(error.message, "needs the capability \"steer\"");
}

Test(suite_file, trial_seeds_are_distinct_and_fit_a_double)
{
    uint64_t seeds[400];
    for (size_t i = 0; i < KB_COUNT(seeds); i++) {
        seeds[i] = kb_trial_seed(i / 20, i % 20);
        bool repeated = false;
        for (size_t j = 0; j < i; j++)
            repeated |= seeds[i] == seeds[j];
        cr_assert(!repeated && seeds[i] < UINT64_C(1) << 53);
    }
}

Test(suite_file, bad_input_is_refused_with_line_and_cause)
{
    const char *ten = "{sweep: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]}";
    const char *cases[][2] = {
        {"planners: [{use: sst, prunning_radius: 1}]",
         "suite:2:23: unknown parameter \"prunning_radius\" for sst; did you mean "
         "\"pruning_radius\"?"},
        {"planners: [sts]", "did you mean \"sst\"?"},
        {"planners: [sst, {use: sst, batch: 1}]", "two planners are labelled \"sst\""},
        {"planners: [{batch: 1}]", "needs \"use\""},
        {"planners: []", "empty"},
        {"planners: [{use: rrt, batch: {sweep: []}}]", "needs a value"},
        {"planners: [{use: rrt, batch: {sweep: 1}}]", "expected a list"},
        {"planners: [{sweep: [rrt, sst]}]", "the value of a key"},
        {formatted("planners: {use: rrt, a: [%s, %s, %s, %s, %s]}", ten, ten, ten, ten, ten),
         "limit of 10000"},
        {"problems: [car-wall]", "did you mean \"car-walls\"?"},
        {"problems: [car-walls, car-walls]", "two problems"},
        {"problems: [gone.yaml]", "cannot read gone.yaml"},
        {"problems: [gone/*.yaml]", "no file matches"},
        {"run: 3", "did you mean \"runs\"?"},
        {"runs: 0", "from 1"},
        {"seed: -1", "whole number"},
        {"budget: 30s", "expected a map"},
        {"budget: {iterations: 0}", "above 0"},
        {"budget: {memory: 512}", "at least 1MB"},
        {"budget: {stop: never}", "first"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const char *text = formatted("<<: {problems: car-walls, planners: rrt}\n%s", cases[i][0]);
        cr_assert_eq(kb_suite_parse(text, NULL, &suites[i], &error), KB_BAD_INPUT, "%s", text);
        cr_expect(strstr(error.message, "suite:2:") && strstr(error.message, cases[i][1]), "%s\n%s",
                  text, error.message);
    }
}

Test(suite_file, ablation_turns_one_part_off_at_a_time)
{
    const kb_suite *suite = parsed(
        "problems: [car-walls]\nplanners: [{use: sst, goal_bias: 0.2, batch: {sweep: [1, 2]},"
        " ablate: [goal_bias, Pruning-Radius]}]");
    cr_assert_eq(suite->experiment_count, 6);
    assert_contains(pairs(suite), "car-walls/sst[batch=1] car-walls/sst[batch=1,goal_bias=0] "
                                  "car-walls/sst[batch=1,pruning_radius=0] car-walls/sst[batch=2]");
    for (size_t i = 0; i < 6; i++) {
        cr_expect_eq(parameter(&suite->experiments[i], "goal_bias"), i % 3 == 1 ? 0 : 0.2);
        cr_expect_eq(parameter(&suite->experiments[i], "pruning_radius"), i % 3 == 2 ? 0 : 0.4);
    }
}

Test(suite_file, the_whole_of_an_ablation_has_every_listed_switch_on)
{
    const kb_suite *suite = parsed("problems: [{use: car-walls, name: p, hints: {blossom: off}}]\n"
                                   "planners: [{use: isst, ablate: [blossom, trust_roadmap]}]");
    cr_assert_str_eq(pairs(suite), "p/isst p/isst[blossom=off] p/isst[trust_roadmap=off]");
    for (size_t i = 0; i < 3; i++) {
        cr_expect_eq(parameter(&suite->experiments[i], "blossom"), i != 1);
        cr_expect_eq(parameter(&suite->experiments[i], "trust_roadmap"), i != 2);
    }
}

Test(suite_file, ablation_refuses_what_cannot_be_turned_off)
{
    const char *const entries[][2] = {
        {"ablate: [batch]", "batch cannot be turned off"},
        {"ablate: [goal_bais]", "did you mean \"goal_bias\""},
        {"ablate: [goal_bias, goal_bias]", "has goal_bias twice"},
        {"ablate: [goal_bias], goal_bias: 0", "goal_bias is off already"},
    };
    for (size_t i = 0; i < KB_COUNT(entries); i++) {
        const char *text =
            formatted("problems: [car-walls]\nplanners: [{use: sst, %s}]", entries[i][0]);
        cr_assert_eq(kb_suite_parse(text, NULL, &suites[i], &error), KB_BAD_INPUT);
        assert_contains(error.message, entries[i][1]);
    }
}
