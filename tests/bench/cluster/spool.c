/* The files in which tasks leave their runs. */
#include "bench/cluster/spool.h"

#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(spool, .init = sandbox_enter, .fini = sandbox_leave);

static kb_store *store_file(const char *path)
{
    kb_store *store = sample_store(NULL);
    kb_node_result result;
    kb_document memory = {0};
    assert_succeeds(kb_node_result_load(path, &result, &memory, &error));
    cr_assert_str_eq(result.build.host, "node7");
    assert_succeeds(kb_store_add_run(store, &result.run, &error));
    kb_document_free(&memory);
    return store;
}

static void assert_holds_the_run(const char *path, const char *shared_core, const char *rows)
{
    kb_store *store = store_file(path);
    cr_assert_str_eq(
        ask(store, "SELECT trial, seed, status, checked, repeatable, started, goal_distance,"
                   " seconds, cpu_seconds, check_seconds, iterations, steps, nodes, peak_bytes,"
                   " message FROM runs"),
        "7,11,hung,1,0,2001-09-09T01:46:40.500Z,0.125,2,1.75,0.5,80,800,50,5000000000,late\n");
    cr_assert_str_eq(ask(store, "SELECT seconds, iterations, steps, cost FROM improvements"),
                     "0.25,10,100,9.5\n1.5,60,600,3\n");
    cr_assert_str_eq(
        ask(store, "SELECT seconds, iterations, steps, nodes, mean_node_cost FROM progress"),
        "1,40,400,30,4.5\n");
    cr_assert_str_eq(ask(store, "SELECT name, value FROM measurements"), "witnesses,12\n");
    cr_assert_str_eq(ask(store, "SELECT rank, json FROM plans"), "1,{}\n2,[]\n");
    cr_assert_str_eq(ask(store, "SELECT shared_core FROM stored_runs"), shared_core);
    cr_assert_str_eq(ask(store,
                         "SELECT time, x, y, theta, sensed_cells, choice, new_cost, old_cost,"
                         " repaired_cost, cost, alpha, stray, mhd, iterations, nodes, seconds,"
                         " search_seconds, repair_seconds FROM cycles"),
                     rows);
    kb_store_close(store);
}

/* The release of format 2 wrote both. */
#define PLAIN KB_TEST_SOURCE "/tests/bench/fixtures/released.run"
#define WITH_CYCLES KB_TEST_SOURCE "/tests/bench/fixtures/released-cycles.run"

static const char cycles[] = "1,2,3,4,5,kept,6,7,8,9,10,11,12,13,14,15,16,17\n"
                             "21,22,23,24,25,forced,26,27,28,29,30,31,32,33,34,35,36,37\n";

Test(spool, the_files_of_a_released_task_are_read)
{
    assert_holds_the_run(PLAIN, "0\n", "");
    assert_holds_the_run(WITH_CYCLES, "0\n", cycles);
}

Test(spool, a_run_comes_back_whole)
{
    kb_node_result result;
    kb_document memory = {0};
    assert_succeeds(kb_node_result_load(WITH_CYCLES, &result, &memory, &error));
    result.run.shared_core = true;
    assert_succeeds(kb_node_result_save("0.run", &result, &error));
    kb_document_free(&memory);
    assert_holds_the_run("0.run", "1\n", cycles);
}
