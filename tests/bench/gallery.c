#include "support/engines.h"
#include "support/sandbox.h"
#include "support/stored_rows.h"

#include <criterion/criterion.h>
#include <stdlib.h>

TestSuite(gallery, .init = sandbox_enter, .fini = sandbox_leave);

Test(gallery, says_where_it_looks_for_the_robots)
{
    unsetenv("KINOBENCH_ROBOTS");
    const outcome result = shell("kinobench run gallery -o r.db");
    assert_exit(result, 2);
    assert_contains(result.err, "KINOBENCH_ROBOTS");
}

Test(gallery, every_robot_runs_from_its_published_files)
{
    require_engine("mujoco");
    setenv("KINOBENCH_ROBOTS", test_data(""), 1);
    assert_exit(shell("kinobench run gallery -o r.db -j 1 --runs 1 --iterations 30"), 0);
    cr_assert_str_eq(answer("r.db", "SELECT count(*) FROM runs "
                                    "WHERE status IN ('solved', 'unsolved') AND nodes > 1"),
                     "13\n");
}
