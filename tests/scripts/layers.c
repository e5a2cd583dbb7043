/* cmake/Layers.cmake, on a small tree with faults planted in it. */
#include "support/sandbox.h"

#include <criterion/criterion.h>

static void enter(void)
{
    sandbox_enter();
    assert_exit(shell("mkdir -p cmake core/base core/geometry core/search models planners solve "
                      "tests && cp '%s/cmake/Layers.cmake' cmake && touch tests/t.h core/base/a.h",
                      KB_TEST_SOURCE),
                0);
    write_file("core/geometry/b.h", "#include \"core/base/a.h\" /* one; two */\n"
                                    "#include <sys/stat.h>\n#include \"kinobench/types.h\"\n");
    write_file("core/search/c.h", "#include \"core/geometry/b.h\"\n");
    write_file("solve/run.c", "#include \"core/search/c.h\"\n#include \"planners/p.h\"\n");
}

TestSuite(layers, .init = enter, .fini = sandbox_leave);

static outcome check(void)
{
    return shell("cmake -P cmake/Layers.cmake");
}

Test(layers, includes_that_point_down_pass)
{
    const outcome result = check();
    assert_exit(result, 0);
}

Test(layers, an_include_that_points_up_or_closes_a_circle_is_named)
{
    const char *const faults[][3] = {
        {"models/m.c", "#include \"solve/run.h\"", "models/ may not use solve/"},
        {"models/m.c", "  # include <cli/terminal.h>", "models/ may not use cli/"},
        {"planners/p.c", "#include \"models/model.h\"", "planners/ may not use models/"},
        {"models/m.c", "#include \"tests/t.h\"", "models/ may not use tests/"},
        {"models/m.c", "#include \"../solve/run.h\"", "give its path"},
        {"models/m.c", "#include \"core/../solve/run.h\"", "give its path"},
        {"core/d.c", "#include \"base/a.h\"", "give its path"},
        {"core/base/d.c", "#include \"core/search/c.h\"", "in a circle"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        write_file(faults[i][0], faults[i][1]);
        const outcome result = shell("cmake -P cmake/Layers.cmake 2>said; code=$?; rm %s; "
                                     "tr -s '\\n ' ' ' <said; exit $code",
                                     faults[i][0]);
        assert_exit(result, 1);
        assert_contains(result.out, faults[i][0]);
        assert_contains(result.out, faults[i][2]);
    }
}

Test(layers, a_folder_and_its_subfolder_may_not_include_each_other)
{
    write_file("core/top.h", "#include \"core/base/a.h\"\n");
    outcome result = check();
    assert_exit(result, 0);
    write_file("core/base/a.h", "#include \"core/top.h\"\n");
    result = check();
    assert_exit(result, 1);
}
