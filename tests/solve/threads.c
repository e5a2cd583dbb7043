/* `threads`, from the command line to the cores. */
#include "bench/runner/cores.h"
#include "support/engines.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(threads, .init = sandbox_enter, .fini = sandbox_leave);

#define NEAR_ROVER                                                                                 \
    "use: rover-hills, edge_steps: [10, 20], goal: {state: {x: 3.5, y: 3.5}, radius: 0.5}"

TestOnEngines(threads, a_run_in_threads_is_the_same_run_and_another_experiment)
{
    write_file("s.yaml",
               formatted("problems: [{" NEAR_ROVER ", engine: %s, threads: {sweep: [1, 2]}}]\n"
                         "planners: [{use: sst, batch: 8}]\nruns: 1\nbudget: {iterations: 40}",
                         engine));
    assert_exit(shell("kinobench run s.yaml -o s.db"), 0);
    cr_expect_str_eq(
        shell("sqlite3 s.db \"SELECT count(DISTINCT experiment), count(cost), count(DISTINCT "
              "cost || steps || nodes || json_extract(json, '$.edges')) FROM runs JOIN plans ON "
              "run_id = id\"")
            .out,
        "2|2|1\n");
    assert_exit(shell("kinobench rerun s.db 2"), 0);
}

Test(threads, workers_and_slurm_allow_for_them)
{
    write_file("s.yaml", "problems: [{use: pendulum-swingup, engine: ode, threads: 2}]\n"
                         "planners: [{use: rrt, batch: 16}]\nruns: 5000\nbudget: {time: 1s}");
    const size_t cores = kb_physical_cores();
    assert_contains(shell("kinobench run s.yaml --dry-run").out,
                    formatted(" %zu at a time", cores > 1 ? cores / 2 : 1));
    assert_contains(shell("kinobench run s.yaml --dry-run -j %zu", cores).err, "with threads of 2");
    assert_contains(shell("kinobench run s.yaml --dry-run --slurm").out, "--cpus-per-task=2");
    assert_contains(shell("kinobench run s.yaml --dry-run --slurm -j 3").out, "--cpus-per-task=6");
}

Test(threads, that_would_idle_get_a_warning)
{
    const char *solve = "kinobench solve pendulum-swingup --iterations 1 --set threads=%s";
    assert_contains(shell(solve, "2").err, "threads has no effect on the engine analytic");
    assert_contains(shell(solve, "2 --engine ode").err,
                    "a batch of 1 leaves some of the 2 threads idle");
    assert_exit(shell(solve, "0"), 2);
    assert_contains(shell(solve, "257").err, "from 1 to 256");
}
