/* Databases that the releases of formats 1 and 2 really wrote, with only the host's name changed.
 */
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>

TestSuite(released, .init = sandbox_enter, .fini = sandbox_leave);

static const char *reruns(int format)
{
    return shell("cat '%s/tests/bench/fixtures/released-%d.db' > r.db && "
                 "for id in $(sqlite3 r.db 'SELECT id FROM runs'); do kinobench rerun r.db $id; "
                 "done | grep -Eo 'bit-identical|DIFFERS$|correction [a-z-]*:' | sort | uniq -c | "
                 "tr -s ' '",
                 KB_TEST_SOURCE, format)
        .out;
}

static const char *resumed(void)
{
    return shell("kinobench export r.db --suite s && kinobench run s/*.yaml -o r.db").err;
}

Test(released, runs_of_format_1_repeat_but_for_the_cars_steps)
{
    cr_assert_str_eq(reruns(1), " 6 bit-identical\n 3 correction doomed-edges:\n");
    assert_contains(resumed(), "3 of 9 runs to do");
    cr_assert_str_eq(answer("r.db", "SELECT count(*), count(DISTINCT experiment) FROM runs"),
                     "12,12\n");
}

Test(released, runs_of_format_2_repeat_and_keep_their_hashes)
{
    cr_assert_str_eq(reruns(2), " 16 bit-identical\n");
    assert_contains(resumed(), "0 of 16 runs to do");
}

Test(released, merging_formats_1_and_2_pools_all_but_the_cars_runs)
{
    assert_exit(shell("cat '%s/tests/bench/fixtures/released-1.db' | tee 1.db > 2.db && "
                      "sqlite3 2.db < '%s/results/store/migrations/002-cycles.sql' && "
                      "sqlite3 2.db \"PRAGMA user_version = 2; UPDATE builds SET build = 'b', "
                      "git_commit = '8cff43b'; UPDATE launches SET build = 'b'; "
                      "UPDATE stored_runs SET seed = seed + 1\" && "
                      "kinobench merge -o 12.db 1.db 2.db && kinobench merge -o 21.db 2.db 1.db",
                      KB_TEST_SOURCE, KB_TEST_SOURCE),
                0);
    const char *sql = "SELECT count(*), count(DISTINCT experiment) FROM runs";
    cr_assert_str_eq(answer("12.db", sql), "18,12\n");
    cr_assert_str_eq(answer("21.db", sql), "18,12\n");
}
