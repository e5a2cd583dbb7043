#include "support/sample_results.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(summary, .init = sandbox_with_results, .fini = sandbox_leave);

Test(summary, counts_every_run_and_says_how_they_failed)
{
    const outcome result = shell("kinobench summary r.db | tr -s ' '");
    assert_contains(result.out, "walls a 3/10 30% (7 to 65) inf inf (11.00 to inf) 40.0 5.00 GB "
                                "1 invalid, 1 crashed, 1 hung\n"
                                "walls b 10/10 100% (69 to 100) 5.50 ms 14.50 (10.00 to 18.00) "
                                "40.0 5.00 GB 0\n"
                                "walls " AWKWARD_NAME " 0/10 0% (0 to 31) inf inf 40.0 5.00 GB "
                                "1 out_of_memory\n");
    cr_assert_str_empty(result.err);
}

Test(summary, gives_programs_a_number_a_cell)
{
    const outcome result = shell("kinobench summary r.db --format csv");
    assert_exit(result, 0);
    assert_contains(result.out, "problem,planner,experiment,runs,solved,success,success_low,"
                                "success_high,median_first_seconds,median_cost,median_cost_low,"
                                "median_cost_high,iterations_per_second,median_peak_bytes,invalid,"
                                "crashed,hung,out_of_memory\n");
    assert_contains(result.out, "walls,b,000000000000000b,10,10,1,0.691502"); /* 0.025^(1/10) */
    assert_contains(result.out, ",1,0.0055,14.5,10,18,40,5000000000,0,0,0,0\n");
    assert_contains(shell("kinobench summary r.db --format json").out, "\"median_cost\": null");
}

Test(summary, never_pools_experiments_and_warns_of_planners_left_behind)
{
    kb_launch launch = sample_launch();
    kb_experiment_record longer = launch.experiments[0];
    longer.hash = 0xed;
    longer.budget = "{\"time\":9}";
    launch.experiments = &longer;
    launch.experiment_count = 1;
    kb_store *store = sample_store("r.db");
    assert_succeeds(kb_store_launch(store, &launch, &error));

    const outcome result = shell("kinobench summary r.db | tr -s ' '");
    kb_store_close(store);
    assert_contains(result.out, "walls a 0/0 - - - - - 0\nwalls b 10/10");
    assert_contains(result.err, "\"b\" ran on \"walls\" before");
}

Test(summary, bad_input_exits_2_and_creates_nothing)
{
    assert_exit(shell("kinobench summary absent.db"), 2);
    assert_exit(shell("kinobench summary r.db --format xml"), 2);
    cr_assert_str_eq(shell("ls -A").out, "r.db\n");
    assert_exit(shell("head -c 5000 r.db > cut.db; kinobench summary cut.db"), 2);
}
