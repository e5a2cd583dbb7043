#include "support/engines.h"

#include "physics/engine.h"
#include "problems/files/scalars.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

bool has_engine(const char *name)
{
    const char *version, *ci = getenv("CI");
    kb_error error;
    const kb_engine *engine = kb_engine_at((size_t)kb_find_name(name, kb_engine_name_at, NULL));
    if (kb_engine_version(engine, &version, &error) == KB_OK)
        return true;
    cr_assert_not(ci && strcmp(ci, "true") == 0, "%s", error.message);
    return false;
}

void require_engine(const char *name)
{
    if (!has_engine(name))
        cr_skip_test("%s is not installed", name);
}

bool can_read_builtin(const char *text)
{
    if (strstr(text, "ompl-") && shell("kinobench show ompl-sst").code != 0)
        return false;
    if (!strstr(text, "$DYNOBENCH"))
        return !strstr(text, "bullet") || has_engine("bullet");
    const char *root = getenv("KINOBENCH_TEST_DATA");
    return root && *root && setenv("DYNOBENCH", test_data("dynobench"), 1) == 0;
}
