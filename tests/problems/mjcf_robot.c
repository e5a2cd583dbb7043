/* An MJCF robot's keys and files, as a user meets them. */
#include "support/engines.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include "core/base/array.h"

#include <criterion/criterion.h>
#include <string.h>
#include <unistd.h>

#define CRANE KB_TEST_SOURCE "/examples/mjcf/crane"

static void begin(void)
{
    require_engine("mujoco");
    sandbox_enter();
}

TestSuite(mjcf_robot, .init = begin, .fini = sandbox_leave);

/* The model has an include above its folder, which has one of its own, a mesh by an absolute name,
 * and a texture that is not there. */
static void write_scattered_model(void)
{
    char folder[512];
    cr_assert(getcwd(folder, sizeof folder));
    shell("mkdir -p robot/models robot/parts robot/assets");
    write_file("robot/assets/wedge.obj",
               "v 0 0 0\nv .2 0 0\nv 0 .2 0\nv 0 0 .2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
    shell("cp robot/assets/wedge.obj robot/far.obj");
    write_file(
        "robot/parts/motor.xml",
        "<mujoco><actuator><motor joint='s' gear='9' ctrlrange='-1 1'/></actuator></mujoco>");
    write_file("robot/parts/body.xml", "<mujoco><include file='motor.xml'/><worldbody><body><joint "
                                       "name='s' type='slide' axis='1 0 0'/>"
                                       "<geom type='mesh' mesh='wedge' material='paint'/><geom "
                                       "type='mesh' mesh='far'/></body></worldbody></mujoco>");
    write_file("robot/models/m.xml",
               formatted("<mujoco><compiler meshdir='../assets'/><asset><mesh file='wedge.obj'/>"
                         "<mesh file='%s/robot/far.obj'/><texture type='2d' file='gone.png'/>"
                         "<material name='paint' texture='gone'/></asset><include "
                         "file='../parts/body.xml'/></mujoco>",
                         folder));
    write_file("p.yaml",
               "{robot: {mjcf: robot/models/m.xml}, goal: {state: {s: 0.3}, radius: 0.1}}");
}

Test(mjcf_robot, its_runs_repeat_and_export_with_the_files_gone)
{
    write_scattered_model();
    write_file("s.yaml",
               "{problems: [{use: p.yaml, threads: 2}], planners: [{use: rrt, batch: 4}], runs: 1, "
               "budget: {iterations: 400}, replay: [fine, ode, mujoco]}");
    assert_exit(shell("kinobench run s.yaml -o s.db -j 1"), 0);
    shell("rm -r robot p.yaml");
    assert_exit(shell("kinobench rerun s.db 1"), 0);
    cr_expect_str_eq(
        output_of("sqlite3 s.db \"SELECT name, value < 1e-9, value < 0.01 FROM measurements WHERE "
                  "name GLOB '*drift' OR name GLOB '*mujoco_valid' ORDER BY 1\""),
        "open_loop_drift|1|1\nreplay_fine_drift|0|1\nreplay_mujoco_drift|1|1\nreplay_mujoco_valid|"
        "0|0\n");
    assert_exit(shell("kinobench report s.db -o r.html"), 0);
    assert_exit(shell("kinobench export s.db --suite again"), 0);
    assert_exit(shell("kinobench run again/s.yaml -o t.db -j 1"), 0);
    const char *costs = "sqlite3 %s 'SELECT status, cost, iterations FROM runs'";
    cr_expect_str_eq(output_of(formatted(costs, "t.db")), output_of(formatted(costs, "s.db")));
}

Test(mjcf_robot, a_mesh_loads_in_silence_and_a_missing_one_is_named_rather_than_a_texture)
{
    write_scattered_model();
    cr_expect_str_empty(shell("kinobench show p.yaml").err);
    write_file("robot/models/m.xml",
               "<mujoco><asset><texture type='2d' file='gone.png'/><mesh file='lost.obj'/></asset>"
               "<worldbody><geom type='mesh' mesh='lost'/></worldbody></mujoco>");
    assert_contains(shell("kinobench show p.yaml").err, "there is no file robot/models/lost.obj");
}

static outcome swing_with_mesh(const char *inertial, const char *geoms)
{
    write_file("m.xml",
               formatted("<mujoco><asset><mesh file='skin.obj'/><mesh file='hull.obj'/></asset>"
                         "<worldbody><geom type='mesh' mesh='skin' contype='0' conaffinity='0'/>"
                         "<body><joint name='s' axis='0 1 0'/>%s%s<geom name='seen' type='mesh' "
                         "mesh='skin' contype='0' conaffinity='0'/></body></worldbody><actuator>"
                         "<motor name='u' joint='s' ctrlrange='-1 1'/></actuator></mujoco>",
                         inertial, geoms));
    return shell("printf 'duration,u\\n0.2,1\\n' | kinobench simulate p.yaml -");
}

Test(mjcf_robot, a_mesh_may_be_missing_or_broken_if_only_pictures_need_it)
{
    static const char inertial[] = "<inertial pos='1 0 0' mass='1' diaginertia='1 1 1'/>",
                      hull[] = "<geom name='hull' type='mesh' mesh='hull'/>";
    write_file("p.yaml", "{robot: {mjcf: m.xml}, goal: {state: {s: 1}, radius: 0.1}}");
    write_file("hull.obj",
               "v 0 0 0\nv .2 0 0\nv 0 .2 0\nv 0 0 .2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
    shell("cp hull.obj skin.obj");
    const outcome whole = swing_with_mesh(inertial, hull);
    assert_exit(whole, 0);
    cr_expect_str_empty(whole.err);

    write_file("skin.obj", "v 0 0 0\n");
    assert_contains(swing_with_mesh(inertial, hull).err, "its visual meshes are left out");
    shell("rm skin.obj");
    const outcome bare = swing_with_mesh(inertial, hull);
    cr_expect(strstr(bare.err, "are left out") && strstr(bare.err, "skin.obj"), "%s", bare.err);
    cr_expect_str_eq(bare.out, whole.out);
    write_file("s.yaml", "{problems: [p.yaml], planners: [rrt], runs: 1, budget: {iterations: 9}}");
    assert_exit(shell("kinobench run s.yaml -o s.db -j 1 && kinobench rerun s.db 1"), 0);

    assert_exit(swing_with_mesh("", hull), 2);
    assert_exit(swing_with_mesh(inertial, ""), 2);
    assert_contains(swing_with_mesh(inertial, "<geom size='-1'/>").err, "size");
    shell("rm hull.obj");
    assert_contains(swing_with_mesh(inertial, hull).err, "there is no file hull.obj");
}

Test(mjcf_robot, its_hash_follows_what_the_files_hold_and_not_where_they_are)
{
    write_scattered_model();
    const uint64_t hash = test_problem("./p.yaml")->hash;
    shell("cp -r robot moved && sed s/robot.m/moved\\\\/m/ p.yaml > q.yaml");
    cr_expect_eq(test_problem("./q.yaml")->hash, hash);
    shell("sed -i s/gear=.9./gear=\\'8\\'/ moved/parts/motor.xml");
    cr_expect_neq(test_problem("./q.yaml")->hash, hash);
}

Test(mjcf_robot, controls_are_named_and_their_ranges_guessed_with_a_warning)
{
    write_file("m.xml",
               "<mujoco><compiler angle='radian'/><worldbody><body><joint name='t' range='-1 2'/>"
               "<geom size='1'/></body></worldbody><actuator><position joint='t' kp='3'/>"
               "<motor joint='t' forcerange='-4 5'/><motor name='duration' joint='t'/>"
               "<motor name='idle' joint='t'/></actuator></mujoco>");
    const kb_resolved_problem *resolved = test_problem(
        "{robot: {mjcf: m.xml, controls: {idle: 0}}, goal: {state: {t_2: 1}, radius: 0.1}}");
    assert_contains(resolved->json,
                    "\"controls\":{\"t\":[-1,2],\"t_2\":[-4,5],\"duration_2\":[-1,1],\"idle\":0}");
    cr_expect_eq(resolved->problem.controls.size, 3);
    assert_contains(resolved->warnings[0], "some ranges are guessed");
}

Test(mjcf_robot, mistakes_are_refused_with_their_place_and_cause)
{
    static const char *const cases[][2] = {
        {"robot: {keyframe: parkd}", "did you mean \"parked\""},
        {"robot: {controls: {driv: 0}}", "did you mean \"drive\""},
        {"robot: {controls: {drive: [-2, 1]}}", "limits this control to [-1, 1]"},
        {"robot: {controls: {drive: 0}}", "every control is held"},
        {"robot: {limits: {swing: [1, -1]}}", "[least, greatest]"},
        {"robot: {points: {a: {site: hok}}}", "did you mean \"hook\""},
        {"robot: {points: {a: {site: hook, body: load}}}", "a point is written"},
        {"robot: {base: floating}", "unknown key \"base\""},
        {"start: {hook_x: 1}", "a start cannot set it"},
        {"start: {travel: 0.3}", "obstacle 1"},
        {"goal: {state: {hook: 1}}", "such as hook_x"},
        {"goal: {state: {swng: 1}}", "did you mean \"swing\""},
        {"engine: ode", "only the engine mujoco"},
        {"step_order: 2", "chooses its own integrator"},
        {"robot: {mjcf: $NO_SUCH_FOLDER/m.xml}", "set the environment variable NO_SUCH_FOLDER"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        write_file("p.yaml", formatted("use: '" CRANE ".yaml'\n%s\n", cases[i][0]));
        const outcome result = shell("kinobench solve p.yaml --iterations 1");
        cr_expect(result.code == 2 && strstr(result.err, cases[i][1]) &&
                      strstr(result.err, ".yaml:"),
                  "%s: %s", cases[i][0], result.err);
    }
}

Test(mjcf_robot, a_broken_or_huge_model_is_refused_by_a_suite_with_mujocos_reason)
{
    static const char *const cases[][2] = {
        {"<worldbody>\n<bod/></worldbody>", "line 2"},
        {"<worldbody><body><joint/></body></worldbody>", "mass and inertia"},
        {"<include file='gone.xml'/>", "there is no file gone.xml"},
        {"<include file='/dev/zero'/>", "there is no file /dev/zero"},
        {"<include file='m.xml'/>", "already included"},
        {"<asset><model name='m' file='m.xml'/></asset>", "itself"},
        {"<worldbody><replicate count='600'><body/></replicate></worldbody>",
         "past the limit of 512"},
        {"<worldbody><replicate count='9999'><replicate "
         "count='9999'><body/></replicate></replicate></worldbody>",
         "past the limit"},
    };
    write_file(
        "s.yaml",
        "{problems: [{robot: {mjcf: m.xml}, goal: {state: {s: 1}, radius: 1}}], planners: [rrt]}");
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        write_file("m.xml", formatted("<mujoco>%s</mujoco>", cases[i][0]));
        const outcome result = shell("kinobench run s.yaml -o s.db");
        cr_expect(result.code == 2 && strstr(result.err, cases[i][1]) &&
                      strstr(result.err, "m.xml") && !strstr(result.err, "~kinobench"),
                  "%s: %s", cases[i][0], result.err);
    }
    cr_expect_not(file_exists("MUJOCO_LOG.TXT"));
}

Test(mjcf_robot, the_example_swings_its_load_over_the_crate)
{
    assert_exit(shell("kinobench solve '" CRANE ".yaml' -p rrt --iterations 1500 -o plan.json"), 0);
    assert_exit(shell("kinobench check '" CRANE ".yaml' plan.json"), 0);
}

Test(mjcf_robot, without_mujoco_it_exits_3_and_says_how_to_get_it)
{
    const outcome result =
        shell("KINOBENCH_MUJOCO_MODULE=gone.so kinobench solve '" CRANE ".yaml'");
    assert_exit(result, 3);
    assert_contains(result.err, "KINOBENCH_MUJOCO_MODULE");
}
