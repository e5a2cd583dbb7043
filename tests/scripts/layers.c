/* The build shows a folder only the headers of those it links. A relative path would go round it.
 */
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(layers, .init = sandbox_enter, .fini = sandbox_leave);

#define FIND_CLIMBING_INCLUDES "grep -rnE '^\\s*#\\s*include\\s*[\"<][^\">]*[.][.]/' "

Test(layers, no_source_includes_through_a_parent_folder)
{
    write_file("planted.c", "#include \"core/../models/model.h\"\n");
    const outcome planted = shell(FIND_CLIMBING_INCLUDES "planted.c");
    assert_exit(planted, 0);

    const outcome found =
        shell("cd '%s' && " FIND_CLIMBING_INCLUDES
              "include core models physics planners problems solve results figures bench cli",
              KB_TEST_SOURCE);
    assert_exit(found, 1);
}
