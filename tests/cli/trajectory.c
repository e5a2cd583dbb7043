#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static void write_problem_and_plan(void)
{
    sandbox_enter();
    write_file("line.yaml", "robot: double-integrator\ntime_step: 0.25\nstart: [0, 0]\n"
                            "goal: {state: [4, 0], radius: 0.1}\n");
    write_file("plan.json", "{\"edges\": [{\"control\": [1], \"duration\": 2},\n"
                            "{\"control\": [-1], \"duration\": 2}]}\n");
}

TestSuite(trajectory, .init = write_problem_and_plan, .fini = sandbox_leave);

static void assert_python(const char *command, const char *assertions)
{
    write_file("assertions.py", formatted("import csv, json, math, sys\n%s", assertions));
    assert_exit(shell("%s > output && python3 assertions.py < output", command), 0);
}

Test(trajectory, rows_between_steps_are_the_closed_form)
{
    static const char closed_form[] =
        "assert [round(r['t'], 9) for r in rows] == [round(.3 * i, 9) for i in range(14)] + [4]\n"
        "for r in rows:\n"
        "    t = r['t']\n"
        "    x, v, a = (t * t / 2, t, 1) if t < 2 else (4 - (4 - t) ** 2 / 2, 4 - t, -1)\n"
        "    assert math.dist((r['x'], r['v'], r['a']), (x, v, a)) < 1e-12, r\n";
    assert_python("kinobench trajectory line.yaml plan.json --dt 300ms --format json",
                  formatted("rows = json.load(sys.stdin)\n%s", closed_form));
    assert_python("kinobench trajectory line.yaml - --dt 0.3 < plan.json",
                  formatted("rows = [{k: float(v) for k, v in r.items()} "
                            "for r in csv.DictReader(sys.stdin)]\n%s",
                            closed_form));
}

Test(trajectory, an_invalid_plan_is_printed_with_a_warning_and_a_negative_answer)
{
    write_file("short.csv", "duration,a\n1,1\n");
    const outcome result = shell("kinobench trajectory line.yaml short.csv --dt 1");
    assert_exit(result, 1);
    assert_contains(result.err, "the plan is invalid");
    cr_assert_str_eq(result.out, "t,x,v,a\n0,0,0,1\n1,0.5,1,1\n");
}

Test(trajectory, bad_input_prints_nothing)
{
    write_file("back.json", "{\"edges\": [{\"control\": [1], \"duration\": -2}]}");
    write_file("slip.json", "{\"edges\": [{\"contorl\": [1], \"duration\": 2}]}");
    static const char *const cases[][2] = {
        {"trajectory line.yaml plan.json --dt 0", "--dt: "},
        {"trajectory line.yaml plan.json --dt 1e-9", "limit of 1000000 rows"},
        {"trajectory line.yaml plan.json --format jsno", "\"json\""},
        {"trajectory line.yaml back.json", "back.json: durations[0] is negative"},
        {"simulate line.yaml back.json", "back.json: durations[0] is negative"},
        {"simulate line.yaml slip.json", "slip.json:1:13: "},
        {"trajectory car-walls - --format ros", "joints on a fixed base"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const outcome result = shell("echo '{\"edges\": []}' | kinobench %s", cases[i][0]);
        assert_exit(result, 2);
        assert_contains(result.err, cases[i][1]);
        cr_assert_str_empty(result.out);
    }
}

Test(trajectory, an_arms_message_has_every_corner_and_ends_at_rest)
{
    output_of("kinobench solve arm-table -p rrt-connect --iterations 20000 -o arm.json");
    assert_python("kinobench trajectory arm-table arm.json --dt 0.25 --format ros",
                  "message, plan = json.load(sys.stdin), json.load(open('arm.json'))\n"
                  "points = message['points']\n"
                  "stamps = [p['time_from_start'] for p in points]\n"
                  "times = [s['sec'] + s['nanosec'] / 1e9 for s in stamps]\n"
                  "assert len(message['joint_names']) == len(plan['start'])\n"
                  "assert times[0] == 0 and not any(points[-1]['velocities'])\n"
                  "for state in [plan['start']] + [e['state'] for e in plan['edges']]:\n"
                  "    assert min(math.dist(state, p['positions']) for p in points) < 1e-5\n"
                  "for a, b, t, u in zip(points, points[1:], times, times[1:]):\n"
                  "    assert 0 < u - t < 0.250001\n"
                  "    end = [q + v * (u - t) for q, v in zip(a['positions'], a['velocities'])]\n"
                  "    assert math.dist(end, b['positions']) < 1e-5\n");
    assert_contains(output_of("kinobench trajectory arm-table arm.json | head -n 1"), "_control,");
}

Test(trajectory, a_joint_that_spins_does_not_wrap_in_a_message)
{
    write_file("spin.yaml", "robot: pendulum\nparameters: {gravity: 0}\nstart: [0, 5]\n"
                            "goal: {state: [0, 5], radius: 10}\n");
    write_file("coast.csv", "duration,torque\n4,0\n");
    assert_python("kinobench trajectory spin.yaml coast.csv --dt 2 --format ros1",
                  "points = json.load(sys.stdin)['points']\n"
                  "assert [p['time_from_start']['secs'] for p in points] == [0, 2, 4]\n"
                  "assert math.dist([p['positions'][0] for p in points], [0, 10, 20]) < 1e-9\n"
                  "assert all(p['velocities'] == [5] for p in points)\n");
}

static outcome of_equations(const char *keys, const char *options)
{
    write_file("own.yaml", formatted("robot: {controls: {t: [-9, 9]}, %s}\nstart: {a: 0, b: 0}\n"
                                     "goal: {state: {a: 0}, radius: 9}\n",
                                     keys));
    write_file("push.csv", "duration,t\n1,1\n");
    return shell("kinobench trajectory own.yaml push.csv --dt 1 %s", options);
}

Test(trajectory, a_message_pairs_each_joint_with_its_own_speed)
{
    const outcome result = of_equations("states: {a: [-9, 9], u: [-9, 9], b: [-9, 9], v: [-9, 9]}, "
                                        "equations: {a: u, u: 1, b: v, v: 4}",
                                        "--format ros");
    assert_contains(result.out, "[\"a\", \"b\"]");
    assert_contains(result.out, "[0.500000000000, 2.000000000000], \"velocities\": "
                                "[1.000000000000, 4.000000000000]");
    assert_exit(
        of_equations("states: {a: [-9, 9], b: [-9, 9]}, equations: {a: 1, b: a}", "--format ros"),
        2);
}

Test(trajectory, no_two_columns_have_one_name)
{
    const outcome result = of_equations("states: {a: [-9, 9], b: [-9, 9], K_t_a: [-9, 9]}, "
                                        "equations: {a: b, b: 1, K_t_a: 0}",
                                        "--gains");
    assert_contains(result.out, "t,a,b,K_t_a,t_control,K_t_a_gain,K_t_b,K_t_K_t_a\n");
}

Test(trajectory, simulate_takes_a_plan_as_it_takes_a_table)
{
    write_file("controls.csv", "duration,a,note\n2,1,two edges\n2,-1,\n");
    cr_assert_str_eq(output_of("kinobench simulate line.yaml plan.json"),
                     output_of("kinobench simulate line.yaml controls.csv"));
}

Test(trajectory, check_can_ignore_all_that_a_plan_claims)
{
    write_file("claims.json", "{\"cost\": 1, \"start\": [1, 1], \"edges\": [\n"
                              "{\"control\": [1], \"duration\": 2, \"state\": [3, 2]},\n"
                              "{\"control\": [-1], \"duration\": 2}]}\n");
    assert_exit(shell("kinobench check line.yaml claims.json"), 1);
    const char *verdict = output_of("kinobench check line.yaml claims.json --controls-only");
    assert_contains(verdict, "valid: cost 4 ");
    assert_contains(verdict, "departs from the plan by over 0.01 m in edge 1");
    write_file("short.csv", "duration,a\n2,1\n1,-1\n");
    assert_exit(shell("kinobench check line.yaml short.csv --controls-only"), 1);
}

Test(trajectory, the_example_tracks_a_plan_by_its_gains_alone)
{
    const char *said = output_of(
        "kinobench solve car-walls -p kinopt --iterations 100000 --set margins=0.1 -o car.json "
        ">/dev/null && kinobench trajectory car-walls car.json --gains > car.csv && "
        "python3 " KB_TEST_SOURCE "/examples/python/track.py car.csv");
    cr_expect_gt(strtod(strstr(said, "open loop:") + strlen("open loop:"), NULL), 1, "%s", said);
    cr_expect_lt(strtod(strstr(said, "feedback:") + strlen("feedback:"), NULL), 0.05, "%s", said);
}

Test(trajectory, an_attitude_has_three_gains_a_control)
{
    write_file("drop.json", "{\"edges\": [{\"control\": [1, 1, 1, 1], \"duration\": 0.1}]}");
    const outcome result =
        shell("kinobench trajectory quadrotor-window drop.json --gains > out.csv; "
              "head -n 1 out.csv | tr , '\\n' | grep -c 'K_.*_r[xyz]$'");
    cr_assert_str_eq(result.out, "12\n");
}
