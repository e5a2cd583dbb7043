#include "support/plugins.h"

#include "support/sandbox.h"

#include <criterion/criterion.h>

const char *build_folder(void)
{
    const char *program = KB_TEST_PROGRAM;
    return formatted("%.*s", (int)(strrchr(program, '/') - program), program);
}

void sandbox_with_plugins(void)
{
    sandbox_enter();
    const char *folder = formatted("%s/tests/plugins", build_folder());
    const outcome copied = shell("cp '%s'/*.so '%s'/examples/*.so '%s/examples/river.yaml' .",
                                 folder, folder, KB_TEST_SOURCE);
    assert_exit(copied, 0);
}

const char *queried(const char *database, const char *sql)
{
    const outcome rows = shell("kinobench query %s \"%s\" --format csv", database, sql);
    assert_exit(rows, 0);
    return strchr(rows.out, '\n') + 1;
}
