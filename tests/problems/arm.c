/* Arms through the command line. */
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(arms, .init = sandbox_enter, .fini = sandbox_leave);

static void expect_refusal(const char *keys, const char *message)
{
    write_file("p.yaml", formatted("robot: arm\n%s\n%s\ngoal: {state: {elbow: 1}, radius: 0.1}\n",
                                   keys, strstr(keys, "start") ? "" : "start: {}"));
    const outcome result = shell("kinobench solve p.yaml -p sprint --iterations 10");
    assert_exit(result, 2);
    assert_contains(result.err, message);
}

static void copy_ur5(const char *edit)
{
    output_of(formatted("kinobench show ur5 | sed '%s' > mine.urdf", edit));
}

Test(arms, bad_input_names_the_joint_or_the_links)
{
    static const char *const cases[][2] = {
        {"arm: ur6", "p.yaml:2:6: unknown arm \"ur6\""},
        {"arm: {model: ur5, joints: [elbo]}", "unknown joint \"elbo\"; did you mean \"elbow\"?"},
        {"arm: {model: ur5, joints: [elbow, elbow]}", "\"elbow\" comes twice"},
        {"arm: {model: ur5, joints: []}", "no joint of the arm moves"},
        {"arm: {model: ur5, joints: [elbow], locked: {elbow: 0}}", "\"elbow\" is locked too"},
        {"arm: {model: ur5, locked: {wrist_1: 4}}", "\"wrist_1\" cannot be at 4"},
        {"arm: {model: ur5, allowed: [[hand, foot]]}", "unknown link \"foot\""},
        {"arm: {model: ur5, allowed: [hand, base]}", "expected pairs of links"},
        {"arm: {model: ur5, holding: {link: hand, radius: 200}}", "past the limit of 100 m"},
        {"arm: {model: ur5, holding: {link: hand, name: base, radius: 1}}", "as a link is"},
        {"arm: {model: ur5, holding: {link: hand, vertices: [], triangles: [[0, 1, 2]]}}",
         "no vertex 0"},
        {"arm: {model: ur5, touching: [[hand, 1]]}", "there is no obstacle 1"},
        {"arm: {model: ur5, margin: 0}", "margin: must be from"},
        {"arm: {joints: [elbow]}", "needs \"file\" or \"model\""},
        {"arm: ./none.urdf", "none.urdf"},
        {"start: {elbo: 1}", "\"elbo\""},
        {"start: {elbow: 4}", "elbow is 4, outside"},
        {"start: {elbow: 3.1}",
         "p.yaml:2:8: the start is in self-collision: the links \"upper_arm\" and \""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_refusal(cases[i][0], cases[i][1]);

    copy_ur5("s/<parent link=\"upper_arm\"/<parent link=\"hand\"/");
    expect_refusal("arm: ./mine.urdf", "loop");
    expect_refusal("arm: ./mine.urdf", "forearm");
    copy_ur5("s/\"elbow\" type=\"revolute\"/\"elbow\" type=\"planar\"/");
    expect_refusal("arm: ./mine.urdf", "the joint \"elbow\" is planar");
    copy_ur5("s/lower=\"-3.1416\" upper=\"3.1416\"/lower=\"200\" upper=\"300\"/");
    expect_refusal("arm: ./mine.urdf", "the joint \"shoulder_pan\" goes past an arm's limit");
    write_file("a.srdf", "<robot>\n<disable_collisions link1='hand'/></robot>");
    expect_refusal("arm: {model: ur5, srdf: a.srdf}", "a.srdf:2: <disable_collisions> needs link2");

    const outcome car = shell("kinobench solve car-walls -p sprint");
    assert_exit(car, 2);
    assert_contains(car.err, "lines");
}

Test(arms, an_allowed_pair_may_touch_whether_listed_or_in_an_srdf)
{
    static const char problem[] =
        "{robot: arm, arm: {model: ur5, %s}, start: {shoulder_lift: -1.5,"
        "wrist_1: 1.57, wrist_2: 2.8}, goal: {state: {elbow: 1}, radius: 1}}";
    write_file("p.yaml", formatted(problem, "holding: {link: wrist_2, radius: 0.06}"));
    assert_contains(shell("kinobench show p.yaml").err,
                    "\"forearm\" and \"hand\" touch; so do [forearm, wrist_2]");
    write_file("p.yaml", formatted(problem, "holding: {link: wrist_2, radius: 0.06},"
                                            "allowed: [[wrist_2, forearm], [hand, forearm]]"));
    const char *listed = output_of("kinobench show p.yaml");
    write_file("a.srdf", "<robot><disable_collisions link1='forearm' link2='hand'/><group/>"
                         "<disable_collisions link1='forearm' link2='wrist_2'/></robot>");
    write_file("p.yaml",
               formatted(problem, "holding: {link: wrist_2, radius: 0.06}, srdf: a.srdf"));
    cr_assert_str_eq(output_of("kinobench show p.yaml"), listed);
}

Test(arms, an_srdf_s_defaults_yield_to_enabled_pairs_and_those_to_disabled_ones)
{
    write_file("a.srdf", "<robot><disable_collisions link1='base' link2='hand'/>\n"
                         "<disable_collisions link1='hand' link2='camera'/>"
                         "<enable_collisions link1='hand' link2='base'/>"
                         "<enable_collisions link1='upper_arm' link2='hand'/>"
                         "<enable_collisions link1='wrist_1' link2='hand'/>"
                         "<disable_default_collisions link='hand'/>"
                         "<disable_default_collisions link='mast'/></robot>");
    write_file("p.yaml", "{robot: arm, arm: {model: ur5, srdf: a.srdf, allowed: [[hand, wrist_1]]},"
                         "start: {shoulder_lift: -1.5}, goal: {state: {elbow: 1}, radius: 1}}");
    const outcome shown = shell("kinobench show p.yaml");
    assert_exit(shown, 0);
    assert_contains(shown.err, "warning: a.srdf:2: unknown link \"mast\"");
    assert_contains(shown.err, "other entries");
    assert_contains(shown.out, "[\"forearm\",\"hand\"]");
    assert_contains(shown.out, "[\"base\",\"hand\"]");
    assert_contains(shown.out, "[\"wrist_1\",\"hand\"]");
    cr_assert_null(strstr(shown.out, "[\"upper_arm\",\"hand\"]"));
}

Test(arms, the_database_alone_repeats_draws_and_exports_a_users_arm)
{
    copy_ur5("");
    write_file("s.yaml", "problems:\n"
                         "  - {use: arm-table, arm: ./mine.urdf, name: raw}\n"
                         "  - {use: arm-table, arm: ./mine.urdf, name: short,\n"
                         "     parameters: {shortening: 100}}\n"
                         "planners: [sprint, rrt-connect]\nruns: 1\nbudget: {iterations: 20000}\n");
    output_of("kinobench run s.yaml -o a.db -j 1 && rm mine.urdf");
    cr_assert_str_eq(
        output_of(
            "kinobench query a.db --format csv \"SELECT count(*) AS n FROM runs r, runs s,"
            "measurements c, measurements l, measurements u WHERE r.problem = 'raw'"
            " AND s.problem = 'short' AND s.planner = r.planner AND s.cost < 0.9 * r.cost"
            " AND c.run_id = s.id AND c.name = 'collision_checks' AND c.value = s.steps"
            " AND s.steps > r.steps AND l.run_id = s.id AND l.name = 'path_length'"
            " AND abs(l.value - s.cost) < 1e-9 AND u.run_id = r.id AND u.name = 'useful_ratio'"
            " AND u.value > 0 AND u.value < 1\" | tr -d '\\r'"),
        "n\n2\n");
    output_of("for run in 1 2 3 4; do kinobench rerun a.db $run || exit; done");
    assert_contains(
        output_of("kinobench plot a.db plan --problem raw --view 3d -o a.svg; cat a.svg"),
        "data:image/png");
    assert_contains(output_of("kinobench report a.db -o a.html; cat a.html"), "\"solids\":[{");

    const char *count = "kinobench query a.db 'SELECT count(*) FROM runs'",
               *before = output_of(count);
    output_of("kinobench export a.db --suite out && kinobench run out/*.yaml -o a.db -j 1");
    cr_assert_str_eq(output_of(count), before);
}
