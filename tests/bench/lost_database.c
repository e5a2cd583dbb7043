/* A database that is deleted, moved or replaced under the command that writes to it. */
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static void set_up(void)
{
    sandbox_enter();
    write_file("s.yaml", "problems: [double-integrator-origin]\nplanners: [rrt]\nruns: 100000\n"
                         "budget: {iterations: 100}\n");
    assert_exit(shell("mkdir d"), 0);
}

TestSuite(lost_database, .init = set_up, .fini = sandbox_leave, .timeout = 120);

static long count_runs(const char *database)
{
    cr_assert_str_eq(answer(database, "PRAGMA integrity_check"), "ok\n");
    return strtol(answer(database, "SELECT count(*) FROM runs"), NULL, 10);
}

Test(lost_database, a_suite_stops_and_says_where_it_can_be_resumed)
{
    const outcome result = shell(AWAIT "kinobench run s.yaml -j 1 -o d/s.db & await d/s.db 3; "
                                       "rm d/s.db; wait $!");
    assert_exit(result, 3);
    assert_contains(result.err, "d/s.db was deleted while it was in use");
    assert_contains(result.err, "/d/s-rescued.db");
    cr_assert_null(strstr(result.err, "the same command"));
    cr_assert_str_eq(shell("ls d").out, "s-rescued.db\n");

    const long saved = count_runs("d/s-rescued.db");
    cr_assert_geq(saved, 3);
    assert_contains(shell("kinobench run s.yaml -o d/s-rescued.db --runs %ld", saved + 2).err,
                    ": 2 of ");
}

/* The first run is stored and the second takes a year, so no commit comes to show the loss. */
static const char long_night[] =
    "problems: [{use: double-integrator-origin, name: short, budget: {iterations: 100}},\n"
    "           {use: double-integrator-origin, name: long, budget: {time: 8760h}}]\n"
    "planners: [sst]\nruns: 1\n";

Test(lost_database, it_is_noticed_in_the_middle_of_a_run)
{
    write_file("s.yaml", long_night);
    const outcome result = shell(AWAIT "kinobench run s.yaml -j 2 -o d/s.db & await d/s.db 1; "
                                       "mv d/s.db moved.db; wait $!");
    assert_exit(result, 3);
    assert_contains(result.err, "/moved.db");
    cr_assert_eq(count_runs("moved.db"), 1);
}

Test(lost_database, the_file_alone_soon_has_every_run_so_a_rename_and_a_kill_lose_none)
{
    write_file("s.yaml", long_night);
    shell(AWAIT "kinobench run s.yaml -j 2 & for i in $(seq 300); do cp s.db copy.db; "
                "kinobench query copy.db 'SELECT status FROM runs' | grep -q solved && break; "
                "sleep 0.1; done; kill -STOP $!; mv s.db moved.db; kill -9 $!; wait $!");
    cr_assert_eq(count_runs("moved.db"), 1);
}

Test(lost_database, tuning_stops_likewise)
{
    write_file("s.yaml", "problems: [double-integrator-origin]\nbudget: {iterations: 100}\n"
                         "planners: [{use: sst, pruning_radius: {tune: [0.01, 0.1]}}]\n");
    const outcome result = shell(AWAIT "kinobench tune s.yaml -j 1 --runs 1000 --database d/t.db & "
                                       "await d/t.db 3; rm d/t.db; wait $!");
    assert_exit(result, 3);
    assert_contains(result.err, "/d/t-rescued.db");
    cr_assert_geq(count_runs("d/t-rescued.db"), 3);
}
