/* `robot: {urdf: FILE}`, as a user meets it. */
#include "core/base/array.h"
#include "planners/planners.h"
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

#define EXAMPLES KB_TEST_SOURCE "/examples/urdf/"
#define EASY_SWING                                                                                 \
    "edge_steps: [5, 20], goal: {state: {slider: 0.5, hinge: null, hinge_speed: null}, radius: "   \
    "0.2}"

static void copy_examples(void)
{
    sandbox_enter();
    assert_exit(shell("mkdir 'mön robot' && cp '" EXAMPLES "'* 'mön robot' && cp 'mön robot'/* ."),
                0);
}

TestSuite(urdf_robot, .init = copy_examples, .fini = sandbox_leave);

static void expect_every_planner_to_solve(const char *problem, uint64_t iterations)
{
    for (size_t a = 0; kb_algorithm_at(a); a++) {
        if (kb_algorithm_at(a)->needs.name || kb_algorithm_at(a)->external)
            continue;
        test_planner *planner = start_planner(problem, kb_algorithm_at(a)->name, 1);
        for (uint64_t done = 1; done <= iterations && planner->report.plan_count == 0; done++)
            advance_to(planner, done);
        cr_expect_gt(planner->report.plan_count, 0, "%s on %s", kb_algorithm_at(a)->name, problem);
    }
}

TestOnEngines(urdf_robot, every_planner_moves_the_cart)
{
    expect_every_planner_to_solve(
        formatted("{use: cart-pole.yaml, engine: %s, " EASY_SWING "}", engine), 500);
}

Test(urdf_robot, every_planner_moves_the_six_wheeler)
{
    expect_every_planner_to_solve("{use: six-wheeler.yaml, edge_steps: [5, 8], maneuvers: "
                                  "[{control: [8, 8], duration: 0.3}], "
                                  "goal: {state: {x: 4.5, y: 4.5}, radius: 0.6}}",
                                  600);
}

Test(urdf_robot, the_cart_pole_swings_up_and_is_drawn_and_checked)
{
    const outcome solved = shell(
        "kinobench solve 'mön robot/cart-pole.yaml' --iterations 8000 -o plan.json --plot p.svg");
    assert_exit(solved, 0);
    assert_contains(read_file("p.svg"), "from the side");
    assert_contains(read_file("p.svg"), "hinge_speed (rad/s)");
    assert_exit(shell("kinobench check cart-pole.yaml plan.json"), 0);
    write_file("u.csv", "duration,push\n0.1,5\n");
    assert_contains(shell("kinobench simulate cart-pole.yaml u.csv").out,
                    "t,slider,hinge,slider_speed,hinge_speed\n");
}

TestOnEngines(urdf_robot, the_six_wheeler_drives_up_surveyed_ground)
{
    const char *problem = formatted(
        "{use: six-wheeler-survey.yaml, engine: %s, edge_steps: 5, world: {terrain: {file: '%s'}}, "
        "start: {x: 4188, y: 2044, yaw: 160deg}, goal: {state: {x: 4180, y: 2047}}}",
        engine, test_data("terrain/davos/davosdorf.tif"));
    test_planner *planner = start_planner(problem, "dirt", 1);
    for (uint64_t done = 1; done < 100 && planner->report.plan_count == 0; done++)
        advance_to(planner, done);
    cr_assert_gt(planner->report.plan_count, 0);
    const kb_plan *plan = planner->report.plans;
    const double *end = kb_plan_state(plan, plan->edge_count - 1);
    const double ground =
        kb_terrain_height(planner->simulator->problem->world->terrain, end[0], end[1]);
    cr_expect(plan->start[2] > 1560 && end[2] > plan->start[2] + 1, "%g, then %g", plan->start[2],
              end[2]);
    cr_expect_float_eq(end[2] - ground, 0.55, 0.1);
}

Test(urdf_robot, the_database_alone_repeats_draws_and_exports_it)
{
    write_file("s.yaml", "problems: [{use: mön robot/cart-pole.yaml, " EASY_SWING "}]\n"
                         "planners: [rrt]\nruns: 1\nbudget: {iterations: 300}");
    assert_exit(shell("kinobench run s.yaml -o s.db && rm -r mön* *.urdf"), 0);
    assert_exit(shell("kinobench rerun s.db 1"), 0);
    assert_exit(shell("kinobench plot s.db plan -o p.svg && kinobench report s.db -o r.html"), 0);
    assert_contains(read_file("r.html"), "hinge_speed (rad/s)");
    assert_exit(shell("kinobench export s.db --suite out && kinobench run out/*.yaml -o t.db"), 0);
    const char *query = "sqlite3 %s 'SELECT experiment, cost FROM runs WHERE cost > 0'";
    cr_expect_gt(strlen(shell(query, "s.db").out), 16);
    cr_expect_str_eq(shell(query, "s.db").out, shell(query, "t.db").out);
}

Test(urdf_robot, what_the_file_means_names_the_experiment)
{
    const kb_resolved_problem *plain = test_problem("{use: cart-pole.yaml}");
    cr_expect_str_eq(test_problem(plain->json)->json, plain->json);
    assert_exit(shell("sed 's/$/<!-- -->\\r/; /cart of/d; /At hinge/d; s/\"0.2\"/\"2e-1\"/' "
                      "cart-pole.urdf > same.urdf && "
                      "sed 's/\"0.2\"/\"0.3\"/' cart-pole.urdf > heavy.urdf"),
                0);
    cr_expect_eq(test_problem("{use: cart-pole.yaml, robot: {urdf: same.urdf}}")->hash,
                 plain->hash);
    cr_expect_neq(test_problem("{use: cart-pole.yaml, robot: {urdf: heavy.urdf}}")->hash,
                  plain->hash);
    cr_expect_neq(test_problem("{use: cart-pole.yaml, robot: {gravity: 9}}")->hash, plain->hash);
}

Test(urdf_robot, a_default_world_holds_all_that_a_fixed_robot_can_reach)
{
    assert_exit(shell("sed -i 's/2\\.4/20/g; s/\"1 0 0\"/\"0 1 0\"/' cart-pole.urdf"), 0);
    const kb_world *world =
        &test_problem("{use: cart-pole.yaml, world: {min: null, max: null}}")->world;
    cr_expect(world->max[1] > 21 && world->max[1] < 30, "%g", world->max[1]);
}

Test(urdf_robot, faults_say_what_to_change)
{
    static const char *const cases[][3] = {
        {"", "robot: {controls: {push: {joints: slidr}}}",
         "unknown joint \"slidr\"; did you mean \"slider\"?"},
        {"", "robot: {controls: {more: {joints: slider}}}", "in the control \"push\" already"},
        {"", "robot: {controls: {hinge: {}}}", "\"hinge\" needs \"max_torque\""},
        {"", "robot: {controls: {push: {joints: {slider: 0}}}}", "ratio of joint \"slider\""},
        {"", "robot: {controls: {push: {drive: positon}}}", "unknown drive"},
        {"", "robot: {controls: [slider]}", "needs its controls by name"},
        {"", "robot: {locked: {slider: 3}}", "outside its limits"},
        {"", "robot: {ground_links: cart}", "needs \"base: floating\""},
        {"", "robot: {base: floating, ground_links: rail}", "no <collision> shape"},
        {"", "robot: {base: floating}", "give link \"rail\" an <inertial>"},
        {"", "robot: {fricton: 1}", "did you mean \"friction\"?"},
        {"", "robot: {urdf: none.urdf}", "cannot read none.urdf"},
        {"", "robot: cart-pole.urdf", "robot: {urdf: FILE"},
        {"", "parameters: {friction: 1}", "its settings go beside \"urdf\""},
        {"", "engine: analytic\nrobot: {stops: [slider]}", "use a rigid-body engine"},
        {"", "start: {slider: 1.2, hinge: 0}", "the start is in collision with obstacle 1"},
        {"s/<box [^>]*>/<mesh filename=\"c.stl\"\\/>/", "name: x",
         "cart-pole.urdf:19: the mesh of link \"cart\""},
        {"s/0.00009/1e13/; s/0.0167/1e13/g", "name: x", "link \"pole\" has principal moments"},
        {"s/continuous/planar/", "name: x", "joint \"hinge\" is planar"},
        {"s/continuous/revolute/", "name: x", "leave it no room"},
        {"s/<dynamics[^>]*>/<mimic joint=\"slider\"\\/>/",
         "robot: {controls: {hinge: {max_torque: 1}}}", "mimics \"slider\", so drive that one"},
        {"s/\"hinge\"/\"Slider_Speed\"/", "name: x", "which is taken"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        write_file("p.yaml", formatted("use: cart-pole.yaml\n%s", cases[i][1]));
        const outcome shown = shell(
            "sed '%s' mön*/cart-pole.urdf > cart-pole.urdf; kinobench show p.yaml", cases[i][0]);
        assert_exit(shown, 2);
        assert_contains(shown.err, cases[i][2]);
    }
}

Test(urdf_robot, a_robot_with_too_many_joints_is_told_to_lock_some)
{
    write_file("p.yaml", formatted("robot: {urdf: '%s', controls: {LSP: {}}}",
                                   test_data("robots/drchubo/drchubo_boxes.urdf")));
    assert_contains(shell("kinobench show p.yaml").err,
                    "more than 23 joints move; name some under \"locked\"");
}
