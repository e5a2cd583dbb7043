/* The arm: its kinematics against closed forms, and its two collision tests against each other.
 * tests/bullet/ has both against Bullet. */
#include "models/articulated/arm.h"

#include "core/base/isa.h"
#include "core/search/lines.h"
#include "core/search/sweeps.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(arm, .init = sandbox_enter, .fini = sandbox_leave);

/* A boom turns about z without end, and a hook slides along it from 1 m out. A tail on the base
 * turns twice as far as the boom, about -y. */
static const char crane[] =
    "<robot name='crane'><link name='base'/><link name='boom'/>"
    "<link name='hook'><collision><geometry><sphere radius='0.01'/></geometry></collision></link>"
    "<link name='tail'><collision><origin xyz='0.2 0 0'/>"
    "  <geometry><sphere radius='0.01'/></geometry></collision></link>"
    "<joint name='turn' type='continuous'><parent link='base'/><child link='boom'/>"
    "  <axis xyz='0 0 1'/></joint>"
    "<joint name='slide' type='prismatic'><parent link='boom'/><child link='hook'/>"
    "  <origin xyz='1 0 0'/><axis xyz='1 0 0'/>"
    "  <limit lower='0' upper='0.7' velocity='0.3' effort='1'/></joint>"
    "<joint name='wag' type='continuous'><parent link='base'/><child link='tail'/>"
    "  <origin xyz='0 0 -1'/><axis xyz='0 -1 0'/><mimic joint='turn' multiplier='2' offset='0.1'/>"
    "</joint></robot>";

static const kb_resolved_problem *crane_problem(const char *keys)
{
    write_file("crane.urdf", crane);
    return test_problem(formatted("{robot: arm, arm: ./crane.urdf, cost: distance, %s}", keys));
}

/* A tree of random spheres, with skew axes, a slider and a joint that mimics. */
static const char *beaded_arm(void)
{
    static const char *const joints[] = {
        "revolute'><parent link='l0'/><origin xyz='0 0 0.2'/><axis xyz='0 0 1'/>",
        "revolute'><parent link='l1'/><origin xyz='0.1 0 0.25' rpy='1 2 1'/><axis xyz='0 1 0'/>",
        "prismatic'><parent link='l2'/><origin xyz='0 0 0.25'/><axis xyz='0.6 0 0.8'/>",
        "revolute'><parent link='l3'/><origin xyz='0 0.1 0.25'/><axis xyz='1 0 0'/>",
        "revolute'><parent link='l4'/><origin xyz='0 0 0.25'/><mimic joint='j2' multiplier='-2'/>",
        "revolute'><parent link='l1'/><origin xyz='-0.3 0 0'/><axis xyz='0 1 0'/>"};
    kb_random random = kb_random_seeded(5, 0);
    const char *text = "<robot name='beads'>";
    for (int link = 0; link <= 6; link++) {
        text = formatted("%s<link name='l%d'>", text, link);
        for (int i = 0; i < 1 + 3 * link; i++) {
            double u[4];
            for (size_t k = 0; k < 4; k++)
                u[k] = kb_random_unit(&random);
            text = formatted("%s<collision><origin xyz='%f %f %f'/><geometry><sphere radius='%f'/>"
                             "</geometry></collision>",
                             text, 0.06 * u[0], 0.06 * u[1], 0.15 * u[2], 0.002 + 0.03 * u[3]);
        }
        text = formatted("%s</link>", text);
        if (link > 0)
            text = formatted("%s<joint name='j%d' type='%s<child link='l%d'/>"
                             "<limit lower='%g' upper='%g'/></joint>",
                             text, link, joints[link - 1], link, link == 3 ? -0.2 : -3,
                             link == 3 ? 0.2 : 3);
    }
    write_file("beads.urdf", formatted("%s</robot>", text));
    return "{file: ./beads.urdf, touching: [[l5, 2]]}";
}

static const char *cluttered(const char *arm, const char *start, const char *sweep)
{
    return formatted(
        "{robot: arm, parameters: {sweep_test: %s}, arm: %s, start: %s, goal: {state: %s, "
        "radius: 100}, world: {"
        "min: [-1, -1.2, -1], max: [1.2, 1.2, 1.4], obstacles: ["
        "{type: box, center: [0.6, 0.5, 0.4], size: [0.3, 0.02, 0.5], yaw: 0.6},"
        "{type: box, center: [-0.6, 0, 0.7], size: [0.3, 0.4, 0.1]},"
        "{type: sphere, center: [0, -0.7, 0.5], radius: 0.2},"
        "{type: cylinder, center: [0.5, -0.5, 0.2], radius: 0.12, height: 0.4}]}}",
        sweep, arm, start, start);
}

/* The first three are for the leeway test, and the rest for the sweep test. */
static const kb_resolved_problem *cluttered_at(size_t index)
{
    static const char *const arms[][2] = {
        {"ur5", "{shoulder_lift: -1.57}"}, {"sawyer", "{j1: -1.57}"}, {"hubo", "{waist: 0}"}};
    if (index < 6)
        return test_problem(
            cluttered(arms[index % 3][0], arms[index % 3][1], index < 3 ? "false" : "true"));
    return index == 6 ? test_problem(cluttered(beaded_arm(), "{j1: 0}", "true")) : NULL;
}

static bool checker_frees(const kb_resolved_problem *resolved, const double *from, const double *to)
{
    kb_problem problem = resolved->problem;
    double control[KB_MAX_COORDINATES], duration = 4;
    for (size_t i = 0; i < problem.states.size; i++) {
        problem.start[i] = from[i];
        control[i] = (to[i] - from[i]) / duration;
    }
    problem.time_step = duration;
    kb_replay *replay;
    kb_error error;
    assert_ok(resolved->engine->create_replay(&problem, &replay, &error), error);
    kb_replay_hold(replay, control, duration);
    kb_replay_step(replay);
    const bool valid = !kb_replay_fault(replay, &error);
    kb_replay_destroy(replay);
    return valid;
}

Test(arm, places_continuous_prismatic_and_mimic_joints_by_their_closed_form)
{
    const kb_resolved_problem *resolved =
        crane_problem("start: [0, 0], goal: {state: [1, 0], radius: 0.1}");
    const kb_space *states = &resolved->problem.states, *controls = &resolved->problem.controls;
    cr_assert(states->size == 2 && states->coordinates[0].kind == KB_ANGLE);
    cr_assert(controls->coordinates[0].max == 1 && controls->coordinates[1].max == 0.3);
    kb_random random = kb_random_seeded(1, 0);
    for (int i = 0; i < 20; i++) {
        double q[2];
        kb_capsule placed[2];
        kb_space_sample(states, &random, q);
        kb_arm_place(kb_arm_of(&resolved->robot), q, placed);
        const kb_vector hook = {(1 + q[1]) * cos(q[0]), (1 + q[1]) * sin(q[0]), 0};
        const kb_vector tail = {0.2 * cos(2 * q[0] + 0.1), 0, 0.2 * sin(2 * q[0] + 0.1) - 1};
        cr_assert_lt(kb_norm(kb_minus(placed[0].ends[0], hook)), 1e-12);
        cr_assert_lt(kb_norm(kb_minus(placed[1].ends[0], tail)), 1e-12);
    }
}

/* The hook passes a needle at a known gap, halfway between two samples of the coarsest test. */
Test(arm, both_tests_see_what_lies_between_samples_and_steps)
{
    static const struct {
        double gap;
        bool planners, checker;
    } cases[] = {
        {-0.001, false, false}, {5e-6, false, false}, {5e-5, false, true}, {5e-4, true, true}};
    for (size_t trial = 0; trial < 8; trial++) {
        const size_t i = trial % 4;
        const kb_resolved_problem *resolved = crane_problem(
            formatted("start: [-1, 0], goal: {state: [1, 0], radius: 0.1}, time_step: 2,"
                      "parameters: {resolution: 1, sweep_test: %s},"
                      "world: {obstacles: [{type: cylinder, center: [%.9f, 0, 0], radius: 0.001, "
                      "height: 1}]}",
                      trial < 4 ? "false" : "true", 1.011 + cases[i].gap));
        const double control[2] = {1, 0};
        cr_expect_eq(propagate_from_start(resolved, control, 2)->valid, cases[i].planners);
        const kb_verdict verdict = verdict_on(resolved, plan_of_one_edge(resolved, control, 2));
        cr_expect_eq(verdict.valid, cases[i].checker, "gap %g", cases[i].gap);
        if (!verdict.valid)
            assert_contains(verdict.reason, "obstacle 1 (a cylinder), at the link \"hook\"");
    }
}

Test(arm, the_planners_test_is_safe_and_tight_on_states_and_lines)
{
    enum { TRIALS = 600 };
    const kb_resolved_problem *resolved;
    for (size_t a = 0; (resolved = cluttered_at(a)); a++) {
        kb_simulator *simulator = test_simulator(resolved);
        const kb_lines *lines = kb_lines_of(simulator);
        kb_random random = kb_random_seeded(2, a);
        int free_states = 0, free_lines = 0, wary = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            double from[KB_MAX_COORDINATES], to[KB_MAX_COORDINATES];
            bool valid;
            kb_space_sample(&resolved->problem.states, &random, from);
            kb_space_sample(&resolved->problem.states, &random, to);
            for (size_t i = 0; i < simulator->state_size; i++)
                to[i] = from[i] + 0.25 * (to[i] - from[i]);
            lines->test_states(simulator, from, 1, &valid);
            const bool passes = lines->test_line(simulator, from, to);
            const bool state_truth = checker_frees(resolved, from, from);
            const bool line_truth = checker_frees(resolved, from, to);
            cr_assert(valid <= state_truth && passes <= line_truth, "arm %zu, trial %d", a, trial);
            free_states += valid;
            free_lines += passes;
            wary += (valid < state_truth) + (passes < line_truth);
        }
        cr_expect(free_states < 0.9 * TRIALS && free_lines > 0.1 * TRIALS &&
                      free_lines < free_states - 0.05 * TRIALS,
                  "%d states, %d lines", free_states, free_lines);
        cr_expect_leq(wary, TRIALS / 100);
    }
}

/* Each line is moved sideways until it only just passes, which is where a bound that is too bold
 * shows. Thin obstacles of every kind fit between its states. */
Test(arm, the_sweep_test_is_safe_and_tight_on_lines_that_graze)
{
    static const char *const worlds[] = {"", "clearance: 0.01,"};
    for (size_t w = 0; w < 2; w++) {
        const kb_resolved_problem *resolved = test_problem(formatted(
            "{robot: arm, arm: %s, start: {j1: 0}, goal: {state: {j1: 0}, radius: 1}, %s world: {"
            "min: [-2, -2, -0.3], max: [2, 0.8, 2], obstacles: ["
            "{type: cylinder, center: [0.6, 0.3, 0.5], radius: 0.001, height: 1, rpy: [0.4, 0, 0]},"
            "{type: box, center: [-0.6, -0.4, 0.7], size: [0.3, 0.001, 0.3], rpy: [0.5, 0.3, 1]},"
            "{type: sphere, center: [0, -0.6, 0.6], radius: 0.001},"
            "{type: capsule, center: [-0.4, 0.5, 0.8], radius: 0.001, height: 0.3},"
            "{type: polygon, points: [[0.4, -0.5], [0.7, -0.5], [0.5, -0.6]]}]}}",
            beaded_arm(), worlds[w]));
        kb_simulator *simulator = test_simulator(resolved);
        const kb_sweeps *sweeps = kb_sweeps_of(simulator);
        kb_random random = kb_random_seeded(6, w);
        int grazes = 0, wary = 0;
        while (grazes < 60) {
            double from[KB_MAX_COORDINATES], ends[3][KB_MAX_COORDINATES]; /* free, blocked, next */
            kb_space_sample(&resolved->problem.states, &random, from);
            kb_space_sample(&resolved->problem.states, &random, ends[0]);
            kb_space_sample(&resolved->problem.states, &random, ends[1]);
            if (!sweeps->cover(simulator, from, ends[0]) || sweeps->cover(simulator, from, ends[1]))
                continue;
            double beyond[KB_MAX_COORDINATES];
            for (int halving = 0; halving < 16; halving++) {
                for (size_t i = 0; i < simulator->state_size; i++)
                    ends[2][i] = (ends[0][i] + ends[1][i]) / 2;
                memcpy(ends[!sweeps->cover(simulator, from, ends[2])], ends[2], sizeof *ends);
                if (halving < 5)
                    memcpy(beyond, ends[1], sizeof beyond);
            }
            cr_assert(checker_frees(resolved, from, ends[0]), "world %zu, line %d", w, grazes);
            wary += checker_frees(resolved, from, beyond);
            grazes++;
        }
        cr_expect_leq(wary, 12);
    }
}

/* Two joints on one axis swing a ball as wide as its orbit past a point, in the world or on the
 * base. There the bound is exact, so the ball is missed if any term of it is too small. */
Test(arm, the_sweep_test_sees_the_briefest_touch)
{
    for (int trial = 0; trial < 4; trial++) {
        const bool touches = trial % 2, on_base = trial / 2;
        const double x = 1.001 + (touches ? 0 : 3e-4);
        write_file("orbit.urdf",
                   formatted("<robot name='o'><link name='a'><collision><origin xyz='%f 0 0'/>"
                             "<geometry><sphere radius='0.001'/></geometry></collision></link>"
                             "<link name='b'/><link name='c'><collision><origin xyz='0.5 0 0'/>"
                             "<geometry><sphere radius='0.5'/></geometry></collision></link>"
                             "<joint name='i' type='continuous'><parent link='a'/><child link='b'/>"
                             "<axis xyz='0 0 1'/></joint>"
                             "<joint name='j' type='continuous'><parent link='b'/><child link='c'/>"
                             "<axis xyz='0 0 1'/></joint></robot>",
                             on_base ? x : 2));
        kb_simulator *simulator = test_simulator(test_problem(
            formatted("{robot: arm, arm: {file: ./orbit.urdf, test_adjacent: true}, start: [1, 0],"
                      "goal: {state: [2, 0], radius: 0.1},"
                      "world: {obstacles: [{type: sphere, center: [%f, 0, 0], radius: 0.001}]}}",
                      on_base ? 2 : x)));
        kb_random random = kb_random_seeded(7, 0);
        for (int line = 0; line < 300; line++) {
            const double from[] = {-kb_random_unit(&random), -kb_random_unit(&random)};
            const double to[] = {kb_random_unit(&random), kb_random_unit(&random)};
            cr_assert_neq(kb_sweeps_of(simulator)->cover(simulator, from, to), touches,
                          "trial %d, line %d", trial, line);
        }
    }
}

/* The hook meets the ball 0.11 rad before it. The eight states are 0.1 apart. */
Test(arm, a_screen_counts_the_free_states_before_the_first_that_is_not)
{
    kb_simulator *simulator = test_simulator(
        crane_problem("start: [-1, 0], goal: {state: [1, 0], radius: 0.1},"
                      "world: {obstacles: [{type: sphere, center: [1, 0, 0], radius: 0.1}]}"));
    const kb_sweeps *sweeps = kb_sweeps_of(simulator);
    const double from[] = {-0.55, 0}, to[] = {0.25, 0}, away[] = {-1.35, 0};
    sweeps->warm_up(simulator);
    cr_assert_eq(sweeps->screen(simulator, from, to, 4), 4);
    cr_assert_eq(sweeps->screen(simulator, from, to, 5), 0);
    cr_assert_eq(sweeps->screen(simulator, from, away, 8), 8);
    cr_assert_eq(simulator->steps, 24);
}

static void compare_instruction_sets(const kb_resolved_problem *resolved)
{
    uint64_t first = 0;
    for (kb_isa isa = 0; isa < KB_ISA_COUNT && kb_isa_supported(isa); isa++) {
        setenv("KINOBENCH_ISA", kb_isa_name(isa), 1);
        kb_simulator *simulator = test_simulator(resolved);
        kb_random random = kb_random_seeded(3, 0);
        uint64_t hash = 0;
        for (int trial = 0; trial < 500; trial++) {
            double to[KB_MAX_COORDINATES];
            kb_space_sample(&resolved->problem.states, &random, to);
            hash = kb_hash_number(
                hash, kb_lines_of(simulator)->test_line(simulator, simulator->start, to));
            hash = kb_hash_number(
                hash, kb_sweeps_of(simulator)->screen(simulator, simulator->start, to, 2));
            hash = kb_hash_number(hash, simulator->steps);
        }
        first = isa == 0 ? hash : first;
        cr_assert_eq(hash, first, "%s", kb_isa_name(isa));
    }
}

Test(arm, every_instruction_set_gives_the_same_answers_and_counts)
{
    compare_instruction_sets(cluttered_at(2));
    compare_instruction_sets(cluttered_at(5));
    compare_instruction_sets(cluttered_at(6));
}

Test(arm, a_plan_goes_the_short_way_round_and_may_end_on_a_limit)
{
    const kb_resolved_problem *resolved =
        crane_problem("start: [3, 0.1], goal: {state: [-3, 0.7], radius: 1e-9}");
    const kb_simulator *simulator = test_simulator(resolved);
    kb_random random = kb_random_seeded(4, 0);
    kb_plan plan = {0};
    kb_error error;
    for (int trial = 0; trial < 50; trial++) {
        const double via = kb_random_between(&random, 0, 0.7);
        const double path[][2] = {{3, 0.1}, {3, via}, {-3, 0.7}};
        assert_ok(kb_paths_of(simulator)->plan_through(simulator, path[0], 3, &plan, &error),
                  error);
        const kb_verdict verdict = verdict_on(resolved, &plan);
        cr_assert(verdict.valid, "%s", verdict.reason);
        cr_assert_float_eq(verdict.cost, fabs(via - 0.1) + hypot(2 * M_PI - 6, 0.7 - via), 1e-9);
        cr_assert_float_eq(plan.durations[1], fmax(2 * M_PI - 6, (0.7 - via) / 0.3), 1e-9);
    }
    kb_plan_free(&plan);
}

/* A ball blocks the hook where the boom is within 2·asin(0.11/2) of 0.5. */
Test(arm, the_useful_ratio_is_the_share_of_checks_that_are_free_and_near_the_path)
{
    const kb_resolved_problem *resolved = crane_problem(formatted(
        "start: [0, 0], goal: {state: [0.2, 0], radius: 0.01}, parameters: {useful_radius: 0.6},"
        "world: {obstacles: [{type: sphere, center: [%.9f, %.9f, 0], radius: 0.1}]}",
        cos(0.5), sin(0.5)));
    const double share = (0.2 + 2 * 0.6 - 4 * asin(0.055)) / (2 * M_PI);
    for (size_t count = 800; count <= 80000; count *= 100) {
        kb_simulator *simulator = test_simulator(resolved);
        for (size_t first = 0; first < count / 8; first++) {
            double states[8][2] = {{0}};
            bool valid[8];
            for (size_t i = 0; i < 8; i++)
                states[i][0] = 2 * M_PI * ((double)first / (double)count + (double)i / 8) - M_PI;
            kb_lines_of(simulator)->test_states(simulator, states[0], 8, valid);
        }
        cr_assert_eq(simulator->steps, count);
        const kb_plan *plan = plan_of_one_edge(resolved, (const double[]){1, 0}, 0.2);
        cr_assert_float_eq(kb_paths_of(simulator)->useful_ratio(simulator, plan), share, 0.008);
    }
}

Test(arm, is_open_to_planners_that_only_propagate)
{
    write_file("crane.urdf", crane);
    test_planner *planner = start_planner(
        "{robot: arm, arm: ./crane.urdf, start: [0, 0], goal: {state: [2, 0.1], radius: 0.1},"
        "world: {obstacles: [{type: sphere, center: [0.6, 0.8, 0], radius: 0.2}]}}",
        "sst", 1);
    advance_to(planner, 5000);
    cr_assert(best_cost(planner) > 1.9 && best_cost(planner) < 6);
}
