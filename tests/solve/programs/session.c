/* Programs as planners, well and badly behaved. Most are a line of shell, on a mass that is pushed
 * from rest at 0 to rest at 1, which takes 2 s at the least. */
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <stdlib.h>

#define PUSH(seconds, force)                                                                       \
    "{\"plan\": {\"edges\": [{\"control\": [" force "], \"duration\": " seconds "}, "              \
    "{\"control\": [-" force "], \"duration\": " seconds "}]}}"
#define SAY(line) "echo '" line "'\n"
#define BEST_PLAN SAY(PUSH("1", "1"))
#define SLOW_PLAN SAY(PUSH("2", "0.25"))
#define EDGE "{\"from\": [0, 0], \"control\": [1], \"duration\": 0.5}"

static void enter(void)
{
    sandbox_enter();
    write_file("mass.yaml", "robot: double-integrator\ntime_step: 0.01\nstart: [0, 0]\n"
                            "goal: {state: [1, 0], radius: 0.001}\n");
}

TestSuite(programs, .init = enter, .fini = sandbox_leave);

static void write_suite(const char *command, const char *budget)
{
    shell("rm -f s.db");
    write_file("s.yaml", formatted("problems: [mass.yaml]\nplanners: [{command: %s}]\nruns: 1\n"
                                   "budget: {%s}\n",
                                   command, budget));
}

/* Gives these columns of its run. */
static const char *run_script(const char *script, const char *budget, const char *columns)
{
    write_file("p.sh", script);
    write_suite("[sh, p.sh]", budget);
    const outcome result = shell("kinobench run s.yaml -o s.db");
    cr_assert_leq(result.code, 1, "%s", result.err);
    return answer("s.db", formatted("SELECT %s FROM runs", columns));
}

Test(programs, plans_are_checked_and_only_cheaper_ones_are_improvements)
{
    cr_assert_str_eq(run_script(SLOW_PLAN "echo\n" BEST_PLAN SLOW_PLAN, "iterations: 5",
                                "status, checked, repeatable, round(first_cost, 9), round(cost, 9),"
                                "goal_distance = 0, (SELECT count(*) FROM improvements)"),
                     "solved,1,0,4,2,1,2\n");
    cr_assert_str_eq(run_script("printf %s '" PUSH("1", "1") "'", "iterations: 5", "status"),
                     "solved\n");
}

Test(programs, a_plan_that_misses_or_lies_makes_the_run_invalid)
{
    cr_assert_str_eq(run_script(BEST_PLAN SAY(PUSH("0.5", "1")), "iterations: 5", "status, cost"),
                     "invalid,\n");
    assert_contains(run_script("echo '{\"plan\": {\"cost\": 1, \"edges\": [{\"control\": [1], "
                               "\"duration\": 1}, {\"control\": [-1], \"duration\": 1}]}}'",
                               "iterations: 5", "status, message"),
                    "invalid,");
}

Test(programs, a_batch_is_answered_with_the_closed_form)
{
    cr_assert_str_eq(
        run_script("read -r task\n"
                   "echo '{\"propagate\": [" EDGE ", {\"from\": [9.9, 9], \"control\": [1], "
                   "\"duration\": 1}, {\"from\": [0.5, 1], \"control\": [-1], \"duration\": 3}]}'\n"
                   "head -n 1 >answer.json",
                   "iterations: 5", "status, iterations, steps"),
        "unsolved,3,352\n");
    const outcome edges = shell(
        "sqlite3 -csv :memory: \"SELECT json_extract(value, '\\$.valid'), "
        "round(json_extract(value, '\\$.to[0]'), 9), round(json_extract(value, '\\$.to[1]'), 9), "
        "round(json_extract(value, '\\$.cost'), 9), "
        "round(json_extract(value, '\\$.goal.duration'), 9) FROM "
        "json_each(CAST(readfile('answer.json') AS TEXT), '\\$.edges')\"");
    cr_assert_str_eq(edges.out, "1,0.125,0.5,0.5,\n0,,,,\n1,-1.0,-2.0,3.0,1.0\n");
}

#define ASK_TWICE "echo '{\"propagate\": [" EDGE ", " EDGE "]}'; read -r answer\n"

Test(programs, a_plan_counts_until_a_batch_passes_the_budget)
{
    const char *script = "read -r task\n" ASK_TWICE ASK_TWICE SLOW_PLAN ASK_TWICE BEST_PLAN;
    const char *columns = "iterations, steps, round(cost)";
    cr_assert_str_eq(run_script(script, "iterations: 4", columns), "4,200,4\n");
    cr_assert_str_eq(run_script(script, "iterations: 3", columns), "2,100,\n");
    cr_assert_str_eq(run_script(script, "steps: 299", columns), "4,200,4\n");
    cr_assert_str_eq(run_script(script, "iterations: 6", columns), "6,300,2\n");
    cr_assert_str_eq(run_script(script, "iterations: 6, stop: first", columns), "4,200,4\n");
}

Test(programs, its_own_work_and_measurements_are_recorded)
{
    cr_assert_str_eq(
        run_script("read -r task\n" ASK_TWICE
                   "echo '{\"progress\": {\"iterations\": 5, \"steps\": 70, \"nodes\": 3, "
                   "\"measurements\": {\"loss\": 2}}}'\n"
                   "echo '{\"progress\": {\"measurements\": {\"loss\": 0.5}}}'",
                   "iterations: 100", "iterations, steps, nodes"),
        "7,170,3\n");
    cr_assert_str_eq(answer("s.db", "SELECT name, iif(name = 'loss', value, value > 0) "
                                    "FROM measurements ORDER BY 1"),
                     "loss,0.5\noutside_share,1\nstartup_seconds,1\n");
}

Test(programs, a_bad_line_ends_the_run_by_name_and_keeps_the_plan_before_it)
{
    static const char *const cases[][2] = {
        {"loading...", "\"\"loading...\"\" is no JSON object"},
        {"{\"plan\": ", "line 2 of the program's output"},
        {"{\"plans\": {}}", "output, column 2: unknown key"},
        {"{\"plan\": {\"edges\": [{\"control\": [1, 2], \"duration\": 1}]}}", "column 33"},
        {"{\"propagate\": []}", "from 1 to 1024 edges"},
        {"{\"propagate\": [{\"from\": [0, NaN], \"control\": [1], \"duration\": 1}]}", "NaN"},
        {"{\"propagate\": [{\"from\": [0, 0], \"control\": [2], \"duration\": 1}]}", "a is 2"},
        {"{\"propagate\": [{\"from\": [0, 0], \"control\": [1], \"duration\": 0}]}", "above 0"},
        {"{\"propagate\": [{\"from\": [0, 0], \"control\": [0], \"duration\": 1e30}]}", "limit"},
        {"{\"progress\": {\"measurements\": {\"No good\": 1}}}", "a measurement's name"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *row = run_script(formatted(BEST_PLAN SAY("%s") "exec sleep 60", cases[i][0]),
                                     "iterations: 5", "status, round(cost), message");
        assert_contains(row, "crashed,2,");
        assert_contains(row, "line 2 of the program's output");
        assert_contains(row, cases[i][1]);
    }
}

Test(programs, a_failing_program_is_a_crash_with_its_last_words)
{
    const char *columns = "status, round(cost), message";
    const char *row = run_script(BEST_PLAN "echo 'no licence' >&2; printf '{\"pl'; exit 7",
                                 "iterations: 5", columns);
    assert_contains(row, "crashed,2,\"the program exited with code 7");
    assert_contains(row, "no licence");
    assert_contains(run_script("kill -TERM $$", "iterations: 5", columns), "by signal 15");
}

Test(programs, floods_meet_their_limits)
{
    assert_contains(run_script("cat /dev/zero", "iterations: 5", "message"),
                    "past the limit of 16");
    assert_contains(run_script("yes '" PUSH("1", "1") "'", "iterations: 5", "message"),
                    "at most 10000 plans");
}

Test(programs, one_that_never_reads_cannot_block_the_run)
{
    cr_assert_str_eq(run_script("exec yes '{\"propagate\": [" EDGE "]}'", "iterations: 3000",
                                "status, iterations"),
                     "unsolved,3000\n");
    cr_assert_str_eq(run_script("exec <&-\n" ASK_TWICE BEST_PLAN, "iterations: 5", "status"),
                     "solved\n");
}

Test(programs, one_that_is_silent_ends_with_its_time)
{
    cr_assert_str_eq(run_script("exec sleep 60", "time: 50ms", "status, seconds"),
                     "unsolved,0.05\n");
    cr_assert_str_eq(run_script("exec sleep 60 >&-", "time: 50ms", "status"), "unsolved\n");
}

/* A zombie is gone too: a container may have nobody to reap it. */
static void assert_gone(const char *file)
{
    const long pid = strtol(read_file(file), NULL, 10);
    cr_assert_gt(pid, 1);
    const outcome waited = shell("for i in $(seq 500); do grep -qs '^State:.[^Z]' /proc/%ld/status "
                                 "|| exit 0; sleep 0.01; done; exit 1",
                                 pid);
    if (waited.code != 0)
        kill((pid_t)pid, SIGKILL);
    cr_assert_eq(waited.code, 0, "%s outlived its run", file);
}

#define LEAVE_A_DAEMON                                                                             \
    "(setsid sh -c 'echo $$ >daemon; exec sleep 60' &); until [ -s daemon ]; do sleep 0.01; "      \
    "done\n"

Test(programs, nothing_that_it_started_outlives_its_run)
{
    cr_assert_str_eq(run_script(LEAVE_A_DAEMON BEST_PLAN, "iterations: 5", "status"), "solved\n");
    assert_gone("daemon");
}

Test(programs, nor_the_runner_however_that_ends)
{
    static const char *const signals[] = {"TERM", "KILL"};
    write_file("p.sh", "trap '' TERM; sleep 60 & echo $! >helper; echo $$ >main; wait");
    for (size_t i = 0; i < 2; i++) {
        write_suite("[sh, p.sh]", "time: 60");
        shell("rm -f main; kinobench run s.yaml -o s.db & for i in $(seq 3000); do "
              "[ -s main ] && break; sleep 0.01; done; kill -%s $!; wait",
              signals[i]);
        assert_gone("main");
        assert_gone("helper");
    }
}

/* The work is a grandchild's, which says how much CPU it had by its own clock. */
#define HOLD_100_MB                                                                                \
    "python3 -c 'import time; held = b\"x\" * 100_000_000\n"                                       \
    "print(time.process_time(), file=open(\"cpu\", \"w\"), flush=True)\n"

Test(programs, its_memory_and_cpu_are_the_runs)
{
    run_script(HOLD_100_MB "print(\"\"\"" PUSH("1", "1") "\"\"\", flush=True); time.sleep(60)'; :",
               "time: 60, stop: first", "status");
    cr_assert_str_eq(answer("s.db", formatted("SELECT status, peak_bytes BETWEEN 1e8 AND 1.3e8, "
                                              "cpu_seconds >= %s FROM runs",
                                              read_file("cpu"))),
                     "solved,1,1\n");
}

Test(programs, it_is_killed_past_the_memory_budget_with_all_that_it_started)
{
    cr_assert_str_eq(run_script(LEAVE_A_DAEMON BEST_PLAN HOLD_100_MB "time.sleep(60)'",
                                "time: 60, memory: 50MB", "status, round(cost), peak_bytes > 5e7"),
                     "out_of_memory,2,1\n");
    assert_gone("daemon");
}

Test(programs, the_python_example_solves_and_its_plan_passes_check)
{
    const outcome solved =
        shell("kinobench solve double-integrator-origin -p command --iterations 800 -o plan.json "
              "--set 'command=[python3, \"%s/examples/python/rrt.py\"]' --set goal.radius=1 "
              "--plot plan.svg",
              KB_TEST_SOURCE);
    assert_exit(solved, 0);
    assert_contains(solved.out, "800 iterations");
    write_file("wide.yaml", "use: double-integrator-origin\ngoal: {radius: 1}\n");
    assert_exit(shell("kinobench check wide.yaml plan.json"), 0);
    assert_contains(
        shell("kinobench run '%s/examples/python/suite.yaml' --dry-run", KB_TEST_SOURCE).out,
        "20 of 20 runs");
}
